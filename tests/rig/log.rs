// SPDX-License-Identifier: MIT

//! The kernel's log, from one moment on.

use crate::wait::becomes_true;
use nix::fcntl::OFlag;
use std::{
    fs::File,
    io::{ErrorKind, Read, Seek, SeekFrom},
    os::unix::fs::OpenOptionsExt,
    sync::Mutex,
};

pub struct Log(Mutex<(File, Vec<String>)>);

impl Log {
    pub fn from_now() -> Self {
        let mut options = File::options();
        options.read(true).custom_flags(OFlag::O_NONBLOCK.bits());
        let mut file = options.open("/dev/kmsg").unwrap();
        file.seek(SeekFrom::End(0)).unwrap();
        Self(Mutex::new((file, Vec::new())))
    }

    /// The messages so far that hold `text`.
    pub fn with(&self, text: &str) -> Vec<String> {
        let (file, lines) = &mut *self.0.lock().unwrap();
        let mut record = [0; 2048];
        loop {
            match file.read(&mut record) {
                Ok(len) => {
                    let record = String::from_utf8_lossy(&record[..len]);
                    let message = record.split_once(';').unwrap().1;
                    lines.push(message.lines().next().unwrap_or_default().into());
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => panic!("cannot read the kernel's log: {error}"),
            }
        }
        let found = lines.iter().filter(|line| line.contains(text));
        found.cloned().collect()
    }

    #[track_caller]
    pub fn expect(&self, text: &str) {
        let has_come = becomes_true(|| !self.with(text).is_empty());
        assert!(has_come, "no {text:?} in {:#?}", self.with(""));
    }
}
