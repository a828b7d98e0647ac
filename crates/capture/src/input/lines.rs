// SPDX-License-Identifier: MIT

//! The lines of a text file, whatever its encoding and line ends.

use super::encoding;
use crate::Error;
use std::io::{BufRead, Read};

/// The longest line, in bytes of UTF-8.
const MAX_LINE: usize = 65_536;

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
    pub fn new(bytes: Box<dyn Read>) -> Result<Self, Error> {
        Ok(Self {
            reader: encoding::utf8(bytes)?,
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
