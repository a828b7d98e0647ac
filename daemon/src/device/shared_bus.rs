// SPDX-License-Identifier: MIT

//! One chip's use of lines that other chips may be on too. They take turns by the transfer.

use crate::system::inheriting_mutex::InheritingMutex;
use ccb_protocol::{layout::Packet, time::Instant, transport::Transport};
use std::{sync::Arc, time::Duration};

/// The lock of a bus. It counts the turns that have been taken.
pub type BusLock = Arc<InheritingMutex<u64>>;

pub struct SharedBus<T> {
    pub bus: T,
    lock: BusLock,
    last_turn: u64,
}

impl<T: Transport> SharedBus<T> {
    pub fn new(bus: T, lock: BusLock) -> Self {
        Self {
            bus,
            lock,
            last_turn: 0,
        }
    }

    fn in_turn<R>(&mut self, job: impl FnOnce(&mut T) -> R) -> R {
        let mut turns = self.lock.lock();
        if *turns != self.last_turn {
            self.bus.forget_levels();
        }
        *turns += 1;
        self.last_turn = *turns;
        job(&mut self.bus)
    }
}

impl<T: Transport> Transport for SharedBus<T> {
    type Error = T::Error;

    fn write(&mut self, address: u8, packet: &Packet) -> Result<(), T::Error> {
        self.in_turn(|bus| bus.write(address, packet))
    }

    fn read(&mut self, address: u8) -> Result<u32, T::Error> {
        self.in_turn(|bus| bus.read(address))
    }

    fn settle(&mut self) -> Result<(), T::Error> {
        self.in_turn(T::settle)
    }

    fn data_out(&mut self) -> Result<bool, T::Error> {
        self.in_turn(T::data_out)
    }

    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result<(), T::Error> {
        self.in_turn(|bus| bus.set_reset(chip, asserted))
    }

    fn forget_levels(&mut self) {
        self.bus.forget_levels();
    }

    fn time_to_send(&mut self, bits: u32) -> Result<Duration, T::Error> {
        self.in_turn(|bus| bus.time_to_send(bits))
    }

    fn now(&mut self) -> Instant {
        self.bus.now()
    }
}
