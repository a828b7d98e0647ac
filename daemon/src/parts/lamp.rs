// SPDX-License-Identifier: MIT

//! The LED or backlight device of one `[[lamp]]` section.

use super::section::LampSection;
use crate::device::FULL_BRIGHTNESS;
use crate::system::trouble::Trouble;
use ccb_files::config_file::ConfigFile;
use std::{
    fs,
    io::{self, ErrorKind},
    os::unix::fs::MetadataExt,
    sync::Arc,
};

pub struct Lamp {
    section: LampSection,
    /// The inode of the device that has the brightness. One that returns has another.
    lit: Option<u64>,
    trouble: Trouble,
    file: Arc<ConfigFile>,
}

/// Rounded up, so that only 0 is dark.
fn level(percent: u32, highest: u32) -> u64 {
    (u64::from(percent) * u64::from(highest)).div_ceil(FULL_BRIGHTNESS.into())
}

impl Lamp {
    pub fn new(section: LampSection, file: Arc<ConfigFile>) -> Self {
        Self {
            section,
            lit: None,
            trouble: Trouble::of_kind("lamp"),
            file,
        }
    }

    /// A lamp that is missing or fails is reported, and gets its brightness when it returns.
    pub fn set(&mut self, percent: u32) {
        self.lit = None;
        let cause = match self.write(percent) {
            Ok(inode) => {
                self.lit = Some(inode);
                return self.trouble.clear();
            }
            Err(error) if error.kind() == ErrorKind::NotFound => "there is no such lamp".into(),
            Err(error) => format!("cannot set the lamp: {error}"),
        };
        let fault = self.file.fault_at(self.section.device.span().start, cause);
        self.trouble.report(fault);
    }

    /// A backlight answers each write with a uevent, so a uevent must not always bring a write.
    pub fn set_if_new(&mut self, percent: u32) {
        if self.lit.is_none() || self.inode().ok() != self.lit {
            self.set(percent);
        }
    }

    fn inode(&self) -> io::Result<u64> {
        Ok(fs::metadata(self.section.folder())?.ino())
    }

    fn write(&self, percent: u32) -> io::Result<u64> {
        let (inode, folder) = (self.inode()?, self.section.folder());
        let highest = fs::read_to_string(folder.join("max_brightness"))?;
        let highest = highest.trim().parse().map_err(io::Error::other)?;
        fs::write(
            folder.join("brightness"),
            level(percent, highest).to_string(),
        )?;
        Ok(inode)
    }
}

#[test]
fn a_lamp_that_only_switches_is_on_at_any_brightness_but_0() {
    assert_eq!([0, 1, 100].map(|percent| level(percent, 1)), [0, 1, 1]);
    assert_eq!(
        [0, 50, 100].map(|percent| level(percent, 255)),
        [0, 128, 255]
    );
}
