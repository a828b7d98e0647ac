// SPDX-License-Identifier: MIT

//! What sysfs says of the module's panels.

use crate::{panel_number, CLASS_FOLDER};
use ccb_protocol::{
    chips,
    config::{Config as ChipConfig, Wiring},
    defaults::RiskyDefault,
};
use std::{
    fs,
    io::{self, ErrorKind},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

/// A panel's folder in sysfs.
pub struct Listed {
    /// The N of `ccbN`.
    pub number: u32,
    /// A panel that was bound again has a new one.
    pub inode: u64,
    pub folder: PathBuf,
}

/// The module's panels, by rising number.
pub fn list() -> Vec<Listed> {
    let identify = |entry: fs::DirEntry| {
        Some(Listed {
            number: panel_number(entry.file_name().to_str()?)?,
            inode: fs::metadata(entry.path()).ok()?.ino(),
            folder: entry.path(),
        })
    };
    // There is no such folder until the module is loaded.
    let Ok(entries) = fs::read_dir(CLASS_FOLDER) else {
        return Vec::new();
    };
    let mut panels: Vec<_> = entries.flatten().filter_map(identify).collect();
    panels.sort_unstable_by_key(|panel| panel.number);
    panels
}

/// Puts the path into an error's message.
pub fn error_at(path: &Path) -> impl FnOnce(io::Error) -> io::Error + '_ {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// An attribute's value, if the chip has it.
pub fn read(folder: &Path, name: &str) -> io::Result<Option<String>> {
    let path = folder.join(name);
    match fs::read_to_string(&path) {
        Ok(text) => Ok(Some(text.trim_end_matches('\n').into())),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error_at(&path)(error)),
    }
}

pub fn invalid(why: impl ToString) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, why.to_string())
}

/// Whether its faceplate is off. A panel that is not detachable has no such file.
pub fn is_absent(folder: &Path) -> io::Result<bool> {
    Ok(read(folder, "present")?.as_deref() == Some("0"))
}

/// Why its bus is failing. An older module has no such file.
pub fn bus_error(folder: &Path) -> io::Result<Option<String>> {
    let errno = read(folder, "bus_error")?.and_then(|text| text.parse().ok());
    let errno = errno.filter(|&errno| errno != 0);
    Ok(errno.map(|errno| io::Error::from_raw_os_error(errno).to_string()))
}

pub fn read_config(folder: &Path) -> io::Result<ChipConfig> {
    let text = |name| read(folder, name).map(Option::unwrap_or_default);
    let number = |name| text(name).map(|text| text.parse().ok());
    let chip = text("chip")?;
    let chip = chips::find(&chip).ok_or_else(|| invalid(format!("unknown chip '{chip}'")))?;
    let layout = text("layout")?;
    let layout: Vec<_> = layout.lines().collect();
    let defaults = text("risky_defaults")?;
    let is_stated = |default: RiskyDefault| defaults.split(' ').all(|name| name != default.name());
    let wiring = Wiring {
        address: u32::from_str_radix(text("address")?.trim_start_matches("0x"), 16).ok(),
        duty: number("duty")?.filter(|_| is_stated(RiskyDefault::Duty)),
        ports: number("num_ports")?,
        key_rows: number("key_rows")?.filter(|_| is_stated(RiskyDefault::KeyRows)),
        bias: number("bias")?,
        layout: if text("layout_evidence")? == "user" {
            &layout
        } else {
            &[]
        },
        ..Wiring::default()
    };
    let config = ChipConfig::new(chip, &wiring).map_err(invalid)?;
    Ok(with_more_pins(&config, wiring, &text("usable_segments")?).unwrap_or(config))
}

/// `onnn,all-segment-pins` shows only in the usable segments, as does a clock on the last pin.
fn with_more_pins(plain: &ChipConfig, wiring: Wiring<'_>, usable: &str) -> Option<ChipConfig> {
    [false, true].into_iter().find_map(|external_clock| {
        let wiring = Wiring {
            external_clock,
            ..wiring
        };
        let mut config = ChipConfig::new(plain.chip(), &wiring).ok()?;
        config.use_all_segment_pins().ok()?;
        (config.usable().to_string() == usable).then_some(config)
    })
}
