// SPDX-License-Identifier: MIT

//! A device that remembers what it was asked, and fails when it is told to.

use crate::device::{Control, Device, KeyAccess, Status};
use crate::system::threads::lock;
use ccb_protocol::segments::{Change, Segments};
use std::{
    io::{self, ErrorKind},
    sync::{Mutex, MutexGuard},
};

#[derive(Debug, PartialEq)]
#[allow(clippy::large_enum_variant)] // A test keeps only a few.
pub enum Write {
    Draw(Change),
    Set(Control, u32),
    KeyAccess(KeyAccess),
}

#[derive(Default)]
pub struct Contents {
    pub framebuffer: Segments,
    pub status: Status,
    /// Those that succeeded.
    pub writes: Vec<Write>,
    /// What every write fails with.
    pub failure: Option<ErrorKind>,
}

#[derive(Default)]
pub struct FakeDevice(Mutex<Contents>);

impl FakeDevice {
    pub fn contents(&self) -> MutexGuard<'_, Contents> {
        lock(&self.0)
    }

    fn accept(&self, write: Write) -> io::Result<()> {
        let mut contents = self.contents();
        if let Some(failure) = contents.failure {
            return Err(failure.into());
        }
        contents.writes.push(write);
        Ok(())
    }
}

impl Device for FakeDevice {
    fn framebuffer(&self) -> io::Result<Segments> {
        Ok(self.contents().framebuffer)
    }

    fn status(&self) -> io::Result<Status> {
        Ok(self.contents().status.clone())
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        self.accept(Write::Draw(*change))?;
        change.apply(&mut self.contents().framebuffer);
        Ok(())
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        self.accept(Write::Set(control, value))?;
        self.contents().status.controls.insert(control, value);
        Ok(())
    }

    fn set_key_access(&self, access: KeyAccess) -> io::Result<()> {
        self.accept(Write::KeyAccess(access))
    }
}
