// SPDX-License-Identifier: MIT

//! Bytes from a shell, as text.

/// What Windows-1252 has at 80h to 9Fh, where Latin-1 has controls.
const WINDOWS_1252: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";

/// UTF-8, in which any other byte is taken as Latin-1. A byte-order mark is dropped.
pub fn decode(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().copied().map(from_latin_1));
    }
    text
}

fn from_latin_1(byte: u8) -> char {
    let place = byte.checked_sub(0x80).map(usize::from);
    let windows = place.and_then(|place| WINDOWS_1252.chars().nth(place));
    windows.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_that_are_not_utf_8_are_latin_1() {
        for (bytes, text) in [
            ("21°C Кино".as_bytes(), "21°C Кино"),
            (b"21\xb0C", "21°C"),
            (b"Gr\xfc\xdfe, d\xe9j\xe0", "Grüße, déjà"),
            (b"\x80 5 \x96 it\x92s \x9f\xa0\xff", "€ 5 – it’s Ÿ\u{a0}ÿ"),
            (b"\xc3\xa9 \xe9", "é é"),
            (b"\xef\xbb\xbfFM", "FM"),
        ] {
            assert_eq!(decode(bytes), text);
        }
    }
}
