// SPDX-License-Identifier: MIT

//! Text as UTF-8 in lines, however it was saved; or the name of what the file is instead.

use super::source::{GZIP_MAGIC, ZIP_MAGIC};
use crate::Error;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// How much of a file's start is looked at.
const HEAD_BYTES: u64 = 4096;
/// The shortest line that is taken for many rows.
const MIN_JOINED_ROWS_BYTES: usize = 1024;

pub const SALEAE_ADVICE: &str =
    "in Logic, choose File > Export Data, and save the channels' raw data as CSV";
pub const UNPACK_ADVICE: &str = "unpack it first";
const UTF32: (&str, &str) = ("UTF-32 text", "save it as UTF-8 or UTF-16");

/// How files start that people mistake for an export: what they are, and what to do.
const OTHER_KINDS: [(&[u8], (&str, &str)); 9] = [
    (ZIP_MAGIC, ("a ZIP archive inside gzip", UNPACK_ADVICE)),
    (GZIP_MAGIC, ("gzip inside gzip", UNPACK_ADVICE)),
    (b"\xfd7zXZ", ("an xz archive", UNPACK_ADVICE)),
    (b"\x28\xb5\x2f\xfd", ("a zstd archive", UNPACK_ADVICE)),
    (b"7z\xbc\xaf", ("a 7z archive", UNPACK_ADVICE)),
    (b"<SALEAE>", ("a Saleae binary export", SALEAE_ADVICE)),
    (
        b"\x89PNG",
        ("a PNG image", "export the channels as VCD or CSV"),
    ),
    (b"\xff\xfe\0\0", UTF32),
    (b"\0\0\xfe\xff", UTF32),
];

/// UTF-16 as UTF-8. Only a channel's name could need a surrogate pair, so those are replaced.
struct Utf16 {
    file: Box<dyn BufRead>,
    unit: fn([u8; 2]) -> u16,
}

impl Read for Utf16 {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        let mut pair = [0; 2];
        // The BufReader in front never offers less room than a character needs.
        while buffer.len() - filled >= 3 {
            match self.file.read_exact(&mut pair) {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => break,
                result => result?,
            }
            let c = char::from_u32((self.unit)(pair).into());
            let c = c.unwrap_or(char::REPLACEMENT_CHARACTER);
            filled += c.encode_utf8(&mut buffer[filled..]).len();
        }
        Ok(filled)
    }
}

/// Rows that `separator` ends, as lines.
struct Rows {
    text: Box<dyn Read>,
    separator: u8,
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.text.read(buffer)?;
        let ends = buffer[..count].iter_mut().filter(|b| **b == self.separator);
        ends.for_each(|end| *end = b'\n');
        Ok(count)
    }
}

/// sigrok's `record` option puts all the rows in one line. Past the titles, that has only digits
/// and two separators, of which the rarer ends the rows.
fn row_separator(line: &[u8]) -> Option<u8> {
    if line.len() < MIN_JOINED_ROWS_BYTES {
        return None;
    }
    let rows = &line[line.len() / 2..];
    let mut marks: Vec<_> = rows.iter().filter(|b| !b.is_ascii_digit()).collect();
    marks.sort();
    let mut kinds: Vec<_> = marks.chunk_by(|a, b| a == b).collect();
    kinds.sort_by_key(|kind| kind.len());
    match kinds[..] {
        [rarer, _] => Some(*rarer[0]),
        _ => None,
    }
}

fn take_head(bytes: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    let outcome = bytes.take(HEAD_BYTES).read_to_end(&mut head);
    outcome.map(|_| head).map_err(Error::Read)
}

fn rejoin(head: Vec<u8>, rest: impl Read + 'static) -> Box<dyn BufRead> {
    Box::new(BufReader::new(Cursor::new(head).chain(rest)))
}

pub fn utf8(mut bytes: Box<dyn Read>) -> Result<Box<dyn BufRead>, Error> {
    let head = take_head(&mut bytes)?;
    if let Some((_, (kind, advice))) = OTHER_KINDS.iter().find(|kind| head.starts_with(kind.0)) {
        return Err(Error::Unsupported(kind, advice));
    }
    let utf16_unit: Option<fn([u8; 2]) -> u16> = match head[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(u16::from_be_bytes),
        _ => None,
    };
    let mut text = rejoin(head, bytes);
    if let Some(unit) = utf16_unit {
        text = Box::new(BufReader::new(Utf16 { file: text, unit }));
    }

    let mut head = take_head(&mut text)?;
    if head.iter().take(512).any(|&byte| byte == 0) {
        return Err(Error::WrongKind("a binary file"));
    }
    if head.starts_with("\u{feff}".as_bytes()) {
        head.drain(..3);
    }
    let last_end = head.iter().rposition(|b| matches!(b, b'\n' | b'\r'));
    let last_line = head.split_off(last_end.map_or(0, |end| end + 1));
    let separator = row_separator(&last_line);
    let text = Box::new(Cursor::new(last_line).chain(text));
    Ok(match separator {
        Some(separator) => rejoin(head, Rows { text, separator }),
        None => rejoin(head, text),
    })
}
