// SPDX-License-Identifier: MIT

//! The lines of a text file, whatever its encoding and line ends.

use crate::Error;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

/// The longest line, in bytes of UTF-8.
const MAX_LINE: usize = 65_536;

/// How files start that people mistake for an export.
const OTHER_KINDS: [(&[u8], &str); 6] = [
    (
        b"PK\x03\x04",
        "a ZIP archive, such as a .sal or .sr session",
    ),
    (b"<SALEAE>", "a Saleae binary export"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xfe\0\0", "UTF-32 text, not UTF-8 or UTF-16"),
    (b"\0\0\xfe\xff", "UTF-32 text, not UTF-8 or UTF-16"),
];

/// UTF-16 as UTF-8. Only a channel's name could need a surrogate pair, so those are replaced.
struct Utf16 {
    file: BufReader<File>,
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

/// A reader that holds one line at a time.
pub struct Lines {
    reader: Box<dyn BufRead>,
    bytes: Vec<u8>,
    text: String,
    number: u64,
    /// The byte that ended the line; `None` if the end of the file did.
    ending: Option<u8>,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self, Error> {
        // Opening a pipe would wait for a writer.
        let metadata = fs::metadata(path).map_err(Error::Read)?;
        if metadata.is_dir() {
            return Err(Error::WrongKind("a directory"));
        }
        if !metadata.is_file() {
            return Err(Error::WrongKind("a pipe or device, not a saved file"));
        }
        let mut file = BufReader::new(File::open(path).map_err(Error::Read)?);
        let head = file.fill_buf().map_err(Error::Read)?;
        if let Some((_, kind)) = OTHER_KINDS.iter().find(|kind| head.starts_with(kind.0)) {
            return Err(Error::WrongKind(kind));
        }
        let utf16 = |file, unit| Box::new(BufReader::new(Utf16 { file, unit }));
        let mut reader: Box<dyn BufRead> = match head {
            [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] => utf16(file, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] => utf16(file, u16::from_be_bytes),
            _ => Box::new(file),
        };
        let head = reader.fill_buf().map_err(Error::Read)?;
        if head.iter().take(512).any(|&byte| byte == 0) {
            return Err(Error::WrongKind("a binary file"));
        }
        if head.starts_with("\u{feff}".as_bytes()) {
            reader.consume(3);
        }
        Ok(Self {
            reader,
            bytes: Vec::new(),
            text: String::new(),
            number: 0,
            ending: None,
        })
    }

    /// Moves to the next line that is not blank, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool, Error> {
        while self.read_line()? {
            self.text.clear();
            self.text
                .push_str(String::from_utf8_lossy(&self.bytes).trim());
            if !self.text.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read_line(&mut self) -> Result<bool, Error> {
        let after_cr = self.ending.take() == Some(b'\r');
        if after_cr && self.reader.fill_buf().map_err(Error::Read)?.first() == Some(&b'\n') {
            self.reader.consume(1);
        }
        self.bytes.clear();
        self.number += 1;
        while self.ending.is_none() {
            let buffer = self.reader.fill_buf().map_err(Error::Read)?;
            if buffer.is_empty() {
                return Ok(!self.bytes.is_empty());
            }
            let end = buffer.iter().position(|b| matches!(b, b'\n' | b'\r'));
            self.bytes.extend(&buffer[..end.unwrap_or(buffer.len())]);
            self.ending = end.map(|end| buffer[end]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.reader.consume(used);
            if self.bytes.len() > MAX_LINE {
                return Err(self.error(format!("longer than the limit of {MAX_LINE} bytes")));
            }
        }
        Ok(true)
    }

    /// The line, without white space at its ends.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line's number, from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether the file ends inside this line.
    pub fn is_unfinished(&self) -> bool {
        self.ending.is_none()
    }

    /// An error in this line.
    pub fn error(&self, cause: String) -> Error {
        Error::Malformed {
            line: self.number,
            cause,
        }
    }
}
