// SPDX-License-Identifier: MIT

//! Takes a bus away from the module's driver, and gives it back.

use ccb_sysfs::error_at;
use std::{
    fs, io,
    path::{Path, PathBuf},
};

pub struct Binding {
    driver: PathBuf,
    device: String,
}

impl Binding {
    /// The binding of the bus of the panel that has this folder in sysfs.
    pub fn of_panel(folder: &Path) -> io::Result<Self> {
        let resolve = |path: PathBuf| fs::canonicalize(&path).map_err(error_at(&path));
        let device = resolve(folder.join("device"))?;
        Ok(Self {
            driver: resolve(device.join("driver"))?,
            device: device
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
        })
    }

    pub fn unbind(&self) -> io::Result<()> {
        self.write_to("unbind")
    }

    pub fn bind(&self) -> io::Result<()> {
        self.write_to("bind")
    }

    fn write_to(&self, name: &str) -> io::Result<()> {
        let path = self.driver.join(name);
        fs::write(&path, &self.device).map_err(error_at(&path))
    }

    pub fn command_to_bind(&self) -> String {
        let device = self.device.replace('\'', r"'\''");
        format!("echo '{device}' | sudo tee {}/bind", self.driver.display())
    }
}
