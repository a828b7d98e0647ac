// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Earlier forms of public functions, kept for the programs that call them.

use super::bus::{Bus, Line, Pins};
use super::config::Config;
use super::keys::{self, Scanner};
use super::layout::Packet;
use super::panel::{Panel, Reset};
use super::time::Instant;
use super::transport::Transport;

impl Panel {
    /// [`Panel::with_reset`], for a line that is the chip's own.
    pub fn new(config: Config, reset: Option<Line>) -> Self {
        match reset {
            Some(Line::Reset(chip)) => Self::with_reset(config, Reset::Own(chip)),
            _ => Self::with_reset(config, Reset::Unwired),
        }
    }
}

impl Scanner {
    /// [`Scanner::deadline`], in nanoseconds.
    pub fn deadline_ns(&self) -> Option<u64> {
        self.deadline().instant().map(Instant::as_nanos)
    }

    /// [`Scanner::count_interrupt`], in nanoseconds.
    pub fn note_interrupt(&mut self, now_ns: u64) {
        self.count_interrupt(Instant::from_nanos(now_ns));
    }
}

impl keys::Config {
    /// 2.53 stated scans, which are two with the oscillator 20% slow.
    pub fn release_ns(&self) -> u64 {
        self.scan_ns * 81 / 32
    }
}

impl<P: Pins> Bus<P> {
    /// [`Transport::write`].
    pub fn write(&mut self, address: u8, packet: &Packet) -> Result<(), P::Error> {
        Transport::write(self, address, packet)
    }

    /// [`Transport::read`].
    pub fn read(&mut self, address: u8) -> Result<u32, P::Error> {
        Transport::read(self, address)
    }

    /// [`Transport::settle`].
    pub fn settle(&mut self) -> Result<(), P::Error> {
        Transport::settle(self)
    }

    /// [`Transport::forget_levels`].
    pub fn forget_levels(&mut self) {
        Transport::forget_levels(self);
    }
}
