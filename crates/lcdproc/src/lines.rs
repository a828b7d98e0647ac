// SPDX-License-Identifier: MIT

//! A stream of bytes, cut into lines.

use crate::limits::LINE_BYTES;

/// A line has passed [`LINE_BYTES`].
pub struct TooLong;

/// Keeps the start of a line until its end arrives.
#[derive(Default)]
pub struct Lines {
    unfinished: Vec<u8>,
}

impl Lines {
    /// Takes bytes from `input` up to the end of a line, which is LF, CR or NUL, or else all of them.
    pub fn next(&mut self, input: &mut &[u8]) -> Result<Option<Vec<u8>>, TooLong> {
        let end = input
            .iter()
            .position(|byte| matches!(byte, b'\n' | b'\r' | 0));
        let (part, rest) = input.split_at(end.unwrap_or(input.len()));
        if self.unfinished.len() + part.len() > LINE_BYTES {
            return Err(TooLong);
        }
        self.unfinished.extend_from_slice(part);
        *input = rest.get(1..).unwrap_or_default();
        Ok(end.map(|_| std::mem::take(&mut self.unfinished)))
    }
}
