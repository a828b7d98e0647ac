// SPDX-License-Identifier: MIT

//! Lines to and from the user.

use crate::error::{Error, MAX_LINE_BYTES};
use std::io::{self, BufRead, ErrorKind, Read, Write};

const PROMPT: &str = "> ";
const NOT_TEXT: &str = "That was not UTF-8 text.";

/// A terminal's line editor.
pub trait LineEditor {
    /// Shows `prompt` and returns the line, or `None` at the end of the input. After an error of
    /// the kind [`ErrorKind::InvalidData`], the line is asked for again.
    fn read_line(&mut self, prompt: &str) -> io::Result<Option<String>>;
}

/// Where the user's lines come from.
pub enum Lines<'a> {
    /// A pipe, a file or a terminal as it is.
    Plain(&'a mut dyn BufRead),
    /// A line editor, which shows the prompt itself.
    Edited(&'a mut dyn LineEditor),
}

pub(crate) struct Console<'a, 'b> {
    pub input: Lines<'b>,
    pub out: &'a mut dyn Write,
    pub colour: bool,
}

impl Console<'_, '_> {
    pub fn say(&mut self, text: &str) -> Result<(), Error> {
        write(self.out, &format!("{text}\n"))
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
            let Some(bytes) = self.read_bytes()? else {
                return Ok(None);
            };
            if bytes.len() > MAX_LINE_BYTES {
                return Err(Error::LongLine);
            }
            match std::str::from_utf8(&bytes) {
                Ok(line) if !line.contains('\0') => {
                    return Ok(Some(line.trim_start_matches('\u{feff}').trim().into()));
                }
                _ => self.warn(NOT_TEXT)?,
            }
        }
    }

    fn read_bytes(&mut self) -> Result<Option<Vec<u8>>, Error> {
        loop {
            match &mut self.input {
                Lines::Plain(input) => {
                    write(self.out, PROMPT)?;
                    let mut bytes = Vec::new();
                    let mut input = input.take(MAX_LINE_BYTES as u64 + 1);
                    let length = input.read_until(b'\n', &mut bytes);
                    return match length.map_err(Error::Terminal)? {
                        0 => self.say("").map(|()| None),
                        _ => Ok(Some(bytes)),
                    };
                }
                Lines::Edited(editor) => match editor.read_line(PROMPT) {
                    Ok(line) => return Ok(line.map(String::into_bytes)),
                    Err(error) if error.kind() == ErrorKind::InvalidData => self.warn(NOT_TEXT)?,
                    Err(error) => return Err(Error::Terminal(error)),
                },
            }
        }
    }
}

fn write(out: &mut dyn Write, text: &str) -> Result<(), Error> {
    let written = out.write_all(text.as_bytes());
    written.and_then(|()| out.flush()).map_err(Error::Terminal)
}
