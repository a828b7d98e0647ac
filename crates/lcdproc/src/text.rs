// SPDX-License-Identifier: MIT

//! Text that was laid out for a wide display, made fit for a narrow one.

/// At most `bytes` of `text`, in whole characters.
pub fn cut(text: &str, bytes: usize) -> &str {
    let mut ends = (0..=bytes.min(text.len())).rev();
    &text[..ends.find(|&end| text.is_char_boundary(end)).unwrap_or(0)]
}

/// What clients draw as the empty part of a bar.
pub fn is_filler(c: char) -> bool {
    matches!(c, ' ' | '-' | '_' | '.')
}

/// A row without its padding and decoration. It is empty if there was nothing else.
pub fn tidy(row: &str) -> String {
    if row.chars().all(|c| c == ' ' || c.is_ascii_punctuation()) {
        return String::new();
    }
    let mut tidied = String::new();
    let mut is_wide_gap = false;
    for word in without_empty_gauges(row).split(' ') {
        if word.is_empty() || is_rule(word) {
            is_wide_gap = true;
            continue;
        }
        // With one space between them, two numbers could be taken for a time with a dark colon.
        let parts_numbers = tidied.ends_with(is_digit) && word.starts_with(is_digit);
        if is_wide_gap && parts_numbers {
            tidied.push(' ');
        }
        if !tidied.is_empty() {
            tidied.push(' ');
        }
        tidied.push_str(word);
        is_wide_gap = false;
    }
    tidied
}

fn is_digit(c: char) -> bool {
    c.is_ascii_digit()
}

/// As in `## Title ##`. Two dashes stay, since they often stand for a missing value.
fn is_rule(word: &str) -> bool {
    let is_all = |mark| word.chars().all(|c| c == mark);
    word.len() >= 2 && word != "--" && "#=*-_~".chars().any(is_all)
}

/// Takes out the brackets that a bar is drawn between.
fn without_empty_gauges(mut row: &str) -> String {
    let mut kept = String::new();
    while let Some((before, inside)) = row.split_once('[') {
        kept.push_str(before);
        let after = inside.trim_start_matches(is_filler).strip_prefix(']');
        kept.push_str(if after.is_some() { "  " } else { "[" });
        row = after.unwrap_or(inside);
    }
    kept + row
}

/// `17:38` for `17:38:04`, whether its colons are lit or dark. Any other text is left as it is.
pub fn without_seconds(time: &str) -> &str {
    let separators = [':', ' '];
    let lengths = Vec::from_iter(time.split(separators).map(str::len));
    match (&lengths[..], time.rsplit_once(separators)) {
        ([1 | 2, 2, 2], Some((minutes, _))) => minutes,
        _ => time,
    }
}

/// Whether two texts differ only in their values: numbers, units of one letter, and punctuation.
pub fn say_the_same(old: &str, new: &str) -> bool {
    fn wording(text: &str) -> impl Iterator<Item = char> + '_ {
        let with_previous = text.chars().zip(" ".chars().chain(text.chars()));
        let kept = with_previous.filter(|&(c, previous)| {
            let is_unit = c.is_ascii_alphabetic() && is_digit(previous);
            !(is_unit || is_digit(c) || c == ' ' || c.is_ascii_punctuation())
        });
        kept.map(|(c, _)| c)
    }
    wording(old).eq(wording(new))
}

/// Keeps a blinking colon lit if its time stands among other things, as in `Dec 24 2026 17 38 05`.
/// There the panel cannot tell a dark colon from a space, and the digits would jump. Hours and
/// minutes alone may blink.
pub fn with_steady_colons(old: &str, new: String) -> String {
    const LONGEST_TIME: usize = "12:34".len();
    let is_bare_time = new.trim().len() <= LONGEST_TIME && !new.contains(char::is_alphabetic);
    if is_bare_time || old.len() != new.len() || !say_the_same(old, &new) {
        return new;
    }
    let is_in_time = |text: &str, at: usize, middle: u8| {
        matches!(
            text.as_bytes().get(at.wrapping_sub(1)..at + 3),
            Some(&[b'0'..=b'9', found, b'0'..=b'5', b'0'..=b'9']) if found == middle
        )
    };
    let has_gone_dark = |at| is_in_time(old, at, b':') && is_in_time(&new, at, b' ');
    let steady = |(at, c)| if has_gone_dark(at) { ':' } else { c };
    new.char_indices().map(steady).collect()
}
