// SPDX-License-Identifier: MIT

//! Line editing and history at the session's prompt.

use nix::sys::signal::{killpg, Signal};
use nix::unistd::getpgrp;
use rustyline::{error::ReadlineError, Config, DefaultEditor};
use std::io;

pub struct Editor(DefaultEditor);

impl Editor {
    pub fn new() -> io::Result<Self> {
        // Without bracketed paste, each pasted line is an answer of its own.
        let config = Config::builder()
            .auto_add_history(true)
            .bracketed_paste(false);
        let editor = DefaultEditor::with_config(config.build());
        editor.map(Self).map_err(io::Error::other)
    }
}

impl ccb_mapper::LineEditor for Editor {
    fn read_line(&mut self, prompt: &str) -> io::Result<Option<String>> {
        loop {
            match self.0.readline(prompt) {
                Ok(line) => return Ok(Some(line)),
                Err(ReadlineError::Eof) => return Ok(None),
                // The editor took Ctrl-C as a key, and has put the terminal back. Do what the
                // terminal would have done, so that a script that called us stops too.
                Err(ReadlineError::Interrupted) => killpg(getpgrp(), Signal::SIGINT)?,
                Err(ReadlineError::Io(error)) => return Err(error),
                Err(error) => return Err(io::Error::other(error)),
            }
        }
    }
}
