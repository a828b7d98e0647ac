// SPDX-License-Identifier: MIT

//! What the kernel says of its GPIO controllers.

use super::{obstacle::Obstacle, spelling::is_controller_node};
use gpiocdev::Chip;
use nix::errno::Errno;
use std::{
    fmt, fs,
    path::{Path, PathBuf},
};

const SYSFS_FOLDER: &str = "/sys/bus/gpio/devices";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controller {
    /// Its character device, by no link.
    pub node: PathBuf,
    pub label: String,
    /// The folder in sysfs of the device that provides it, which outlasts its number.
    pub provider: Option<PathBuf>,
    /// From its device-tree node, if it has one.
    pub compatibles: Vec<String>,
    /// One for each line; empty where it has no name.
    pub line_names: Vec<String>,
}

impl Controller {
    pub fn read(path: &Path) -> Result<Self, Obstacle> {
        let unusable = |error| obstacle_at(path, &error);
        let chip = Chip::from_path(path).map_err(unusable)?;
        let info = chip.info().map_err(unusable)?;
        let folder = Path::new(SYSFS_FOLDER).join(&info.name);
        let compatibles = fs::read_to_string(folder.join("of_node/compatible")).unwrap_or_default();
        let line_name = |offset| chip.line_info(offset).map(|line| line.name);
        Ok(Self {
            node: chip.path().into(),
            label: info.label,
            provider: fs::canonicalize(folder.join("..")).ok(),
            compatibles: compatibles.split_terminator('\0').map(From::from).collect(),
            line_names: (0..info.num_lines)
                .map(|offset| line_name(offset).unwrap_or_default())
                .collect(),
        })
    }

    /// Whether it is on I2C or SPI, where a write returns only once the expander has it.
    pub fn is_an_expander(&self) -> bool {
        let mut devices = self.provider.iter().flat_map(|folder| folder.ancestors());
        devices.any(|device| {
            let bus = fs::read_link(device.join("subsystem")).unwrap_or_default();
            bus.ends_with("bus/i2c") || bus.ends_with("bus/spi")
        })
    }

    pub fn has_line(&self, offset: u32) -> bool {
        (offset as usize) < self.line_names.len()
    }
}

impl fmt::Display for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.label, self.node.display())
    }
}

/// The controllers at one moment.
#[derive(Default)]
pub struct Survey {
    pub controllers: Vec<Controller>,
    /// Whether there are others, whose labels and lines we may not read.
    pub is_partial: bool,
}

impl Survey {
    pub fn take() -> Self {
        let mut survey = Self::default();
        for entry in fs::read_dir("/dev").into_iter().flatten().flatten() {
            // Raspberry Pi OS has a link gpiochip4 to gpiochip0.
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            if is_link || !is_controller_node(&entry.file_name().to_string_lossy()) {
                continue;
            }
            match Controller::read(&entry.path()) {
                Ok(controller) => survey.controllers.push(controller),
                Err(_) => survey.is_partial |= entry.path().exists(),
            }
        }
        survey
    }
}

/// What a failed call on the controller at `path` means.
pub fn obstacle_at(path: &Path, error: &gpiocdev::Error) -> Obstacle {
    /// The kernel's own code for "later", as when a bank's regulator has no driver yet.
    const EPROBE_DEFER: i32 = 517;
    let path = path.display();
    let code = os_error(error);
    match Errno::from_raw(code) {
        Errno::ENOENT | Errno::ENODEV | Errno::ENXIO => Obstacle::Awaited(path.to_string()),
        Errno::EACCES | Errno::EPERM => Obstacle::Awaited(format!(
            "permission to use {path}, which 71-ccb-panel-gpio.rules gives"
        )),
        _ if code == EPROBE_DEFER => Obstacle::Awaited(format!("a driver that {path} needs")),
        _ => Obstacle::Fault(format!("cannot use {path}: {error}")),
    }
}

/// The system call's error number, or 0 if the error is not from one.
fn os_error(error: &gpiocdev::Error) -> i32 {
    match error {
        gpiocdev::Error::Os(errno) => errno.0,
        gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => errno.0,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use gpiocdev_uapi::{Errno, Error::Os};

    #[test]
    fn only_what_time_can_cure_is_waited_for() {
        for (code, meaning) in [
            (2, "waiting for /dev/x"),
            (19, "waiting for /dev/x"),
            (13, "waiting for permission to use /dev/x"),
            (517, "waiting for a driver that /dev/x needs"),
            (5, "cannot use /dev/x: "),
            (22, "cannot use /dev/x: "),
        ] {
            let error = gpiocdev::Error::Uapi(gpiocdev::UapiCall::GetLine, Os(Errno(code)));
            let said = obstacle_at(Path::new("/dev/x"), &error).to_string();
            assert!(said.starts_with(meaning), "{said}");
        }
    }
}
