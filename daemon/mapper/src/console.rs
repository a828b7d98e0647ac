// SPDX-License-Identifier: MIT

//! Lines to and from the user.

use crate::error::{Error, MAX_LINE_BYTES};
use std::io::{BufRead, Read, Write};

pub(crate) struct Console<'a> {
    pub input: &'a mut dyn BufRead,
    pub out: &'a mut dyn Write,
    pub colour: bool,
}

impl Console<'_> {
    fn write(&mut self, text: &str) -> Result<(), Error> {
        let written = self.out.write_all(text.as_bytes());
        written
            .and_then(|()| self.out.flush())
            .map_err(Error::Terminal)
    }

    pub fn say(&mut self, text: &str) -> Result<(), Error> {
        self.write(&format!("{text}\n"))
    }

    pub fn warn(&mut self, text: &str) -> Result<(), Error> {
        self.say(&self.styled("33", &format!("! {text}")))
    }

    pub fn stress(&mut self, text: &str) -> Result<(), Error> {
        self.say(&self.styled("1", text))
    }

    fn styled(&self, style: &str, text: &str) -> String {
        match self.colour {
            true => format!("\x1b[{style}m{text}\x1b[0m"),
            false => text.into(),
        }
    }

    /// The next line, trimmed; `None` at the end of the input.
    pub fn read(&mut self) -> Result<Option<String>, Error> {
        loop {
            self.write("> ")?;
            let mut bytes = Vec::new();
            let mut input = (&mut *self.input).take(MAX_LINE_BYTES as u64 + 1);
            match input
                .read_until(b'\n', &mut bytes)
                .map_err(Error::Terminal)?
            {
                0 => return self.say("").map(|()| None),
                length if length > MAX_LINE_BYTES => return Err(Error::LongLine),
                _ => {}
            }
            match std::str::from_utf8(&bytes) {
                Ok(line) if !line.contains('\0') => {
                    return Ok(Some(line.trim_start_matches('\u{feff}').trim().into()));
                }
                _ => self.warn("That was not UTF-8 text.")?,
            }
        }
    }
}
