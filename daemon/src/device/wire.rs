// SPDX-License-Identifier: MIT

//! What the daemon needs of a transport to drive a chip itself.

use ccb_protocol::{list::Mask, presence::Presence, time::Deadline, transport::Transport};
use std::{io, os::fd::OwnedFd};

/// Each is readable when its line has had an edge, if the controller can tell.
#[derive(Default)]
pub struct Edges {
    pub data_out: Option<OwnedFd>,
    pub detect: Option<OwnedFd>,
}

/// A transport, and what the engine needs besides.
pub trait Wire: Transport<Error: std::error::Error + Send + Sync> + Send + 'static {
    /// Called before each use of the wire.
    fn catch_up(&mut self) {}

    /// Forgets the edges of DO so far, and tells whether there were any.
    fn take_edges(&mut self) -> bool {
        false
    }

    /// Whether DO went unwatched for long since the last call, so that a request may be an old one.
    fn was_unwatched(&mut self) -> bool {
        false
    }

    /// When to look at DO, if no edge will say.
    fn next_look(&mut self) -> Deadline;

    /// `None` if there is no detect line.
    fn first_presence(&mut self) -> io::Result<Option<Presence>> {
        Ok(None)
    }

    /// As [`Self::take_edges`], for the detect line.
    fn take_detect_edges(&mut self) -> bool {
        false
    }

    /// `None` if it cannot be read.
    fn detect_level(&mut self) -> Option<bool> {
        None
    }

    /// Passes the keys on to the rest of the system.
    fn report(&mut self, _held: Mask) {}
}
