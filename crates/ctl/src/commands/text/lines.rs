// SPDX-License-Identifier: MIT

//! Cuts a stream of bytes into texts that the daemon takes, in flat memory.

use super::decoding::decode;
use ccb_client::MAX_TEXT_BYTES;
use std::io::{self, BufRead, Bytes};

/// Too long even without a byte-order mark at its start and a part of a character at its end.
const ENOUGH_BYTES: usize = MAX_TEXT_BYTES + 8;

#[derive(Debug, PartialEq)]
pub struct InputLine {
    pub text: String,
    pub was_cut: bool,
}

impl InputLine {
    fn new(bytes: &[u8]) -> Self {
        let mut text = decode(bytes);
        let was_cut = text.len() > MAX_TEXT_BYTES;
        while text.len() > MAX_TEXT_BYTES {
            text.pop();
        }
        Self { text, was_cut }
    }
}

/// A line ends with LF, CRLF or CR, or where it passes the limit. None waits for a later byte.
pub struct Lines<R> {
    bytes: Bytes<R>,
    is_first: bool,
    follows_cr: bool,
    /// The line was cut, and its end has yet to come.
    is_skipping: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(input: R) -> Self {
        Self {
            bytes: input.bytes(),
            is_first: true,
            follows_cr: false,
            is_skipping: false,
        }
    }

    pub fn next_line(&mut self) -> io::Result<Option<InputLine>> {
        let Some(bytes) = self.next_bytes()? else {
            return Ok(None);
        };
        let is_first = std::mem::take(&mut self.is_first);
        if is_first && matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
            let why = "it is UTF-16; pass it through iconv -f UTF-16 -t UTF-8";
            return Err(io::Error::other(why));
        }
        Ok(Some(InputLine::new(&bytes)))
    }

    fn next_bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        for byte in &mut self.bytes {
            let byte = byte?;
            // D-Bus cannot carry it.
            if byte == 0 {
                continue;
            }
            let follows_cr = std::mem::replace(&mut self.follows_cr, byte == b'\r');
            match byte {
                b'\n' if follows_cr => {}
                b'\n' | b'\r' if self.is_skipping => self.is_skipping = false,
                b'\n' | b'\r' => return Ok(Some(line)),
                _ if self.is_skipping => {}
                _ => line.push(byte),
            }
            if line.len() == ENOUGH_BYTES {
                self.is_skipping = true;
                return Ok(Some(line));
            }
        }
        Ok(Some(line).filter(|line| !line.is_empty()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<InputLine> {
        let mut lines = Lines::new(bytes);
        std::iter::from_fn(|| lines.next_line().unwrap()).collect()
    }

    #[test]
    fn any_line_ending_gives_the_same_lines() {
        for bytes in [
            &b"a\n\nb\n"[..],
            b"a\n\nb",
            b"a\r\n\r\nb\r\n",
            b"a\r\rb\r",
            b"\xef\xbb\xbfa\r\n\r\nb",
            b"a\0\r\0\n\0\r\0\n\0b\0\r\0\n\0",
        ] {
            let texts: Vec<_> = lines(bytes).into_iter().map(|line| line.text).collect();
            assert_eq!(texts, ["a", "", "b"], "{bytes:?}");
        }
    }

    #[test]
    fn a_line_is_cut_between_characters_and_only_past_the_limit() {
        let mut random = fastrand::Rng::with_seed(14);
        for _ in 0..500 {
            let mut text = "x".repeat(random.usize(1000..1025));
            text.extend(
                (0..random.usize(..12)).map(|_| random.choice(['a', 'é', '€', '🎵']).unwrap()),
            );
            let mark = random.choice(["", "\u{feff}"]).unwrap();
            let found = lines(format!("{mark}{text}\r\nnext").as_bytes());
            let kept = (0..=1024).rev().find_map(|end| text.get(..end)).unwrap();
            assert_eq!(found.len(), 2);
            assert_eq!((&*found[0].text, found[0].was_cut), (kept, kept != text));
            assert_eq!((&*found[1].text, found[1].was_cut), ("next", false));
        }
    }

    #[test]
    fn latin_1_is_cut_by_its_length_in_utf_8() {
        let expected = InputLine {
            text: "é".repeat(512),
            was_cut: true,
        };
        assert_eq!(lines(&[0xe9; 600]), [expected]);
    }

    #[test]
    fn an_endless_line_comes_without_its_end() {
        let mut lines = Lines::new(io::BufReader::new(io::repeat(b'x')));
        assert_eq!(lines.next_line().unwrap().unwrap().text, "x".repeat(1024));
    }

    #[test]
    fn utf_16_is_named() {
        let error = Lines::new(&b"\xff\xfea\0\n\0"[..]).next_line().unwrap_err();
        assert!(error.to_string().contains("iconv -f UTF-16"));
    }
}
