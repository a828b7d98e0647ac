// SPDX-License-Identifier: GPL-2.0-only

//! Traces a wire's transfers, and keeps a wire that fails from being used all the time.

use crate::protocol::{backoff::Backoff, layout::Packet, time::Instant, transport::Transport};
use crate::ratelimit::RateLimit;
use crate::transport::Wire;
use crate::wrappers::{time::now, trace};
use core::time::Duration;
use kernel::{device::Device, prelude::*, sync::aref::ARef};

pub(crate) struct Monitor {
    pub(crate) wire: KBox<dyn Wire>,
    dev: ARef<Device>,
    /// Of writes. The key scanner has its own.
    pub(crate) backoff: Backoff,
    last_error: Error,
    /// Enough for somebody at a shell, and too few for a program to flood the log.
    writers_tries: RateLimit<8, 600>,
}

impl Monitor {
    pub(crate) fn new(dev: &Device, wire: KBox<dyn Wire>) -> Self {
        Self {
            wire,
            dev: dev.into(),
            backoff: Backoff::default(),
            last_error: EIO,
            writers_tries: RateLimit::default(),
        }
    }

    pub(crate) fn last_error(&self) -> Error {
        self.last_error
    }

    /// Lets a writer try the wire during a pause, unless too many have.
    pub(crate) fn admit_writer(&mut self) {
        if self.is_paused() && self.writers_tries.allows() {
            self.backoff.end_pause();
        }
    }

    fn is_paused(&self) -> bool {
        self.backoff.is_failing() && now() < self.backoff.pause_ends()
    }

    /// Notes how a write went.
    pub(crate) fn count(&mut self, result: Result) -> Result {
        match self.remember(result) {
            Ok(()) if !self.backoff.is_failing() => {}
            Ok(()) => self.backoff.succeed(now()),
            Err(_) if self.is_paused() => {}
            Err(_) => self.backoff.fail(now()),
        }
        result
    }

    fn remember<T>(&mut self, result: Result<T>) -> Result<T> {
        result.inspect_err(|&error| self.last_error = error)
    }
}

impl Transport for Monitor {
    type Error = Error;

    fn write(&mut self, address: u8, packet: &Packet) -> Result {
        if self.is_paused() {
            return Err(self.last_error);
        }
        let result = self.wire.write(address, packet);
        trace::write(&self.dev, address, packet.bytes(), result.err());
        self.count(result)
    }

    fn read(&mut self, address: u8) -> Result<u32> {
        let result = self.wire.read(address);
        let bytes = result.unwrap_or(0).to_le_bytes();
        trace::key_read(&self.dev, address, &bytes, result.err());
        self.remember(result)
    }

    fn settle(&mut self) -> Result {
        let result = self.wire.settle();
        self.remember(result)
    }

    fn data_out(&mut self) -> Result<bool> {
        let result = self.wire.data_out();
        self.remember(result)
    }

    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result {
        if self.is_paused() {
            return Err(self.last_error);
        }
        let result = self.wire.set_reset(chip, asserted);
        self.count(result)
    }

    fn forget_levels(&mut self) {
        self.wire.forget_levels();
    }

    fn time_to_send(&mut self, bits: u32) -> Result<Duration> {
        self.wire.time_to_send(bits)
    }

    fn now(&mut self) -> Instant {
        now()
    }
}
