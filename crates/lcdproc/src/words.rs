// SPDX-License-Identifier: MIT

//! A line, cut into words as LCDd does it.
//!
//! The protocol has no encoding. A word holds one `char` for each byte, so that a name goes back to
//! its client as it came. Only [`text`] decides what the bytes mean.

use crate::limits::{NAME_BYTES, TEXT_BYTES, WORDS};
use crate::text::cut;

/// Why a command is refused: what follows `huh?`.
pub type Refusal = String;

/// The words of a line, or `None` if a quote or an escape is left open, or there are too many.
pub fn split(mut line: &[u8]) -> Option<Vec<String>> {
    let mut words = Vec::new();
    while !skip_blanks(line).is_empty() {
        if words.len() == WORDS {
            return None;
        }
        words.push(take_word(&mut line)?);
    }
    Some(words)
}

/// The first `count` words, and the rest of the line.
pub fn split_first(mut line: &[u8], count: usize) -> Option<(Vec<String>, &[u8])> {
    let words: Option<_> = (0..count).map(|_| take_word(&mut line)).collect();
    Some((words?, line))
}

/// All between the first quotation mark and the last, for clients that escape none in a title.
pub fn loosely_quoted(rest: &[u8]) -> Option<String> {
    let inside = rest.trim_ascii().strip_prefix(b"\"")?.strip_suffix(b"\"")?;
    let mut bytes = inside.iter().copied();
    let mut word = String::new();
    while let Some(byte) = bytes.next() {
        word.push(match byte {
            b'\\' => escaped(bytes.next()?),
            _ => byte.into(),
        });
    }
    Some(word)
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

fn skip_blanks(line: &[u8]) -> &[u8] {
    &line[line.iter().take_while(|&&byte| is_blank(byte)).count()..]
}

/// A quote may open in the middle of a word, and its close ends the word.
fn take_word(line: &mut &[u8]) -> Option<String> {
    let mut bytes = skip_blanks(line).iter();
    let mut word = String::new();
    let mut closing_quote = None;
    loop {
        match (bytes.next().copied(), closing_quote) {
            (None, Some(_)) => return None,
            (None, None) => break,
            (Some(b'\\'), _) => word.push(escaped(*bytes.next()?)),
            (Some(byte), Some(quote)) if byte == quote => break,
            (Some(byte), None) if is_blank(byte) => break,
            (Some(b'"'), None) => closing_quote = Some(b'"'),
            (Some(b'{'), None) => closing_quote = Some(b'}'),
            (Some(byte), _) => word.push(byte.into()),
        }
    }
    *line = bytes.as_slice();
    Some(word)
}

fn escaped(byte: u8) -> char {
    match byte {
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        _ => byte.into(),
    }
}

/// The bytes that a word was made from.
pub fn bytes(word: &str) -> impl Iterator<Item = u8> + '_ {
    word.chars().map(|c| u8::try_from(c).unwrap_or(b'?'))
}

/// Decodes bytes that are not UTF-8.
pub type Charset = dyn Fn(&[u8]) -> String + Send + Sync;

pub fn latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// A word as text to show: UTF-8 if it can be, or else in `charset`. Controls become spaces.
pub fn text(word: &str, charset: &Charset) -> String {
    let utf8 = String::from_utf8(bytes(word).collect());
    let decoded = utf8.unwrap_or_else(|error| charset(error.as_bytes()));
    cut(&decoded.replace(char::is_control, " "), TEXT_BYTES).into()
}

/// The number that a word starts with, or 0, as C's `atoi` gives it. A large one saturates.
pub fn number(word: &str) -> i32 {
    let word = word.trim_start_matches(' ');
    let sign = if word.starts_with('-') { -1 } else { 1 };
    let unsigned = word.strip_prefix(['-', '+']).unwrap_or(word);
    let digits = unsigned.bytes().take_while(u8::is_ascii_digit);
    sign * digits.fold(0i32, |sum, digit| {
        sum.saturating_mul(10).saturating_add((digit - b'0').into())
    })
}

/// Like [`number`], for a word that must start with a digit.
pub fn unsigned(word: &str) -> Option<u16> {
    let starts_well = word.starts_with(|c: char| c.is_ascii_digit());
    starts_well.then(|| number(word).try_into().unwrap_or(u16::MAX))
}

/// An option's dash may be left out.
pub fn option(word: &str) -> &str {
    word.strip_prefix('-').unwrap_or(word)
}

/// A name that may be kept, and sent back in a line.
pub fn name(word: &str) -> Result<String, Refusal> {
    if word.chars().count() > NAME_BYTES {
        Err(format!("A name has at most {NAME_BYTES} bytes"))
    } else if word.contains(|c: char| c.is_ascii_control()) {
        Err("A name has no control characters".into())
    } else {
        Ok(word.into())
    }
}

/// A word that is short and printable, to repeat in a refusal.
pub fn echo(word: &str) -> String {
    let printable = |c| if matches!(c, ' '..='~') { c } else { '?' };
    word.chars().take(40).map(printable).collect()
}
