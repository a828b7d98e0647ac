// SPDX-License-Identifier: MIT

//! The user's terminal. Its signals become errors, so that a test always ends with its safe frame.

use ccb_identify::{Error, User};
use ccb_profile::name::printable;
use nix::{
    poll::{poll, PollFd, PollFlags, PollTimeout},
    sys::{signal::SigSet, signal::Signal, signalfd::SignalFd},
    unistd::read,
};
use std::{
    io::{self, Write},
    os::fd::{AsFd, AsRawFd},
    time::{Duration, Instant},
};

/// What a line has beyond this is dropped.
const MAX_ANSWER_BYTES: usize = 80;
/// Ctrl-Z is among them, since it would leave a trial frame in place.
const STOPS: [Signal; 5] = [
    Signal::SIGINT,
    Signal::SIGTERM,
    Signal::SIGHUP,
    Signal::SIGQUIT,
    Signal::SIGTSTP,
];

pub struct Terminal {
    signals: SignalFd,
    typed: Vec<u8>,
}

impl Terminal {
    /// The program must have only this thread.
    pub fn open() -> io::Result<Self> {
        let mut blocked = SigSet::from_iter(STOPS);
        let signals = SignalFd::new(&blocked)?;
        // In the background, a read then fails and a write goes through, and neither stops us.
        blocked.extend([Signal::SIGTTIN, Signal::SIGTTOU]);
        blocked.thread_block()?;
        Ok(Self {
            signals,
            typed: Vec::new(),
        })
    }

    /// Waits for `time` at most, and tells whether `input` has something to read.
    fn wait(&self, time: Duration, input: Option<&io::Stdin>) -> Result<bool, Error> {
        let watched = [Some(self.signals.as_fd()), input.map(AsFd::as_fd)];
        let watch = |file| PollFd::new(file, PollFlags::POLLIN);
        let mut files: Vec<_> = watched.into_iter().flatten().map(watch).collect();
        let timeout = PollTimeout::try_from(time).unwrap_or(PollTimeout::MAX);
        poll(&mut files, timeout).map_err(|_| Error::Interrupted)?;
        let is_ready = |i: usize| files.get(i).and_then(|file| file.any()) == Some(true);
        match is_ready(0) {
            true => Err(Error::Interrupted),
            false => Ok(is_ready(1)),
        }
    }
}

impl User for Terminal {
    /// Standard output is kept for the result.
    fn tell(&mut self, line: &str) {
        // If the terminal has gone, the next answer fails.
        let _ = writeln!(io::stderr(), "{}", printable(line));
    }

    /// It reads byte by byte, since a buffer would hide a line from `poll`.
    fn answer_within(&mut self, time: Duration) -> Result<Option<String>, Error> {
        let (input, end) = (io::stdin(), Instant::now() + time);
        while let Some(left) = end.checked_duration_since(Instant::now()) {
            if !self.wait(left, Some(&input))? {
                break;
            }
            let mut byte = [0];
            match (read(input.as_raw_fd(), &mut byte), byte) {
                (Ok(0) | Err(_), _) => return Err(Error::NoAnswer),
                (_, [b'\n']) => {
                    let line = std::mem::take(&mut self.typed);
                    return Ok(Some(String::from_utf8_lossy(&line).into()));
                }
                _ if self.typed.len() < MAX_ANSWER_BYTES => self.typed.extend(byte),
                _ => {}
            }
        }
        Ok(None)
    }

    fn pause(&mut self, time: Duration) -> Result<(), Error> {
        self.wait(time, None).map(drop)
    }
}
