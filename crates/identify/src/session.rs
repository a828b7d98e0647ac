// SPDX-License-Identifier: MIT

//! The chip and its user during a test, and the frame that the chip is left with.

use crate::{candidate::Packets, Error};
use ccb_protocol::{layout::Packet, transport::Transport};
use std::{fmt::Display, time::Duration};

/// The only chip on the lines that we drive.
const CHIP: usize = 0;
/// Three scans of the slowest chip, and as much again.
const SILENCE: Duration = Duration::from_millis(250);
const POLL: Duration = Duration::from_millis(2);

/// The person at the panel. All waiting is done here, so that they can interrupt it.
pub trait User {
    /// Shows a line.
    fn tell(&mut self, line: &str);

    /// The next line that is typed, if one comes within `time`.
    fn answer_within(&mut self, time: Duration) -> Result<Option<String>, Error>;

    /// Waits, and leaves what is typed for later.
    fn pause(&mut self, time: Duration) -> Result<(), Error>;
}

pub struct Session<'a, T> {
    wire: &'a mut T,
    pub user: &'a mut dyn User,
    address: u8,
    /// The safest frame that is known so far.
    last_frame: Packets,
}

fn wire_error(error: impl Display) -> Error {
    Error::Wire(error.to_string())
}

impl<'a, T: Transport<Error: Display>> Session<'a, T> {
    pub fn new(wire: &'a mut T, user: &'a mut dyn User, address: u8) -> Self {
        Self {
            wire,
            user,
            address,
            last_frame: Packets::new(),
        }
    }

    /// Sets the frame that [`Self::rest`] sends.
    pub fn end_with(&mut self, frame: Packets) {
        self.last_frame = frame;
    }

    pub fn rest(&mut self) -> Result<(), Error> {
        // The frame is sent even if the reset line has failed.
        let reset = self.hold_in_reset(true);
        self.send(&self.last_frame.clone()).and(reset)
    }

    /// Does nothing where no reset line is wired.
    pub fn hold_in_reset(&mut self, held: bool) -> Result<(), Error> {
        self.wire.set_reset(CHIP, held).map_err(wire_error)
    }

    fn send(&mut self, frame: &[Packet]) -> Result<(), Error> {
        let mut packets = frame.iter();
        let sent = packets.try_for_each(|packet| self.wire.write(self.address, packet));
        sent.map_err(wire_error)
    }

    /// Sends `frame`, and lets the chip run with it.
    pub fn show(&mut self, frame: &[Packet]) -> Result<(), Error> {
        self.send(frame)?;
        self.hold_in_reset(false)
    }

    /// Waits for the chip to ask for a read, and makes it. Returns `None` if it stays silent.
    pub fn next_read(&mut self) -> Result<Option<u32>, Error> {
        let deadline = self.wire.now() + SILENCE;
        loop {
            // The last look at DO is after the deadline, however late we run.
            let is_late = self.wire.now() >= deadline;
            self.wire.settle().map_err(wire_error)?;
            if !self.wire.data_out().map_err(wire_error)? {
                let word = self.wire.read(self.address.wrapping_add(1));
                return word.map(Some).map_err(wire_error);
            }
            if is_late {
                return Ok(None);
            }
            self.user.pause(POLL)?;
        }
    }
}
