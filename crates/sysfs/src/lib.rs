// SPDX-License-Identifier: MIT

//! What sysfs says of the module's panels.

#![forbid(unsafe_code)]

use ccb_api::names::panel_number;
use ccb_profile::Wiring;
use ccb_protocol::{
    config::Config,
    property::{Properties, Property},
    segments::{Segments, MAX_SEGMENTS},
};
use std::{
    fs,
    io::{self, ErrorKind},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
};

/// Where the module's panels appear.
pub const CLASS_FOLDER: &str = "/sys/class/auxdisplay";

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

/// The chip as the device tree wires it, with the bias that it has now.
pub fn read_config(folder: &Path) -> io::Result<Config> {
    let text = |name| read(folder, name).map(Option::unwrap_or_default);
    let number = |name| text(name).map(|text| text.parse().ok());
    let mut wiring = Wiring {
        chip: read(folder, "chip")?,
        ..Wiring::default()
    };
    if text("layout_evidence")? == "user" {
        wiring.layout = text("layout")?.lines().map(String::from).collect();
    }
    if let Some(stated) = read(folder, "wiring")? {
        wiring.properties = Properties::from_text(&stated);
    } else {
        let address = u32::from_str_radix(text("address")?.trim_start_matches("0x"), 16);
        wiring.properties = Properties::from_iter([
            (Property::Address, address.ok()),
            (Property::Duty, number("duty")?),
            (Property::Ports, number("num_ports")?),
            (Property::KeyRows, number("key_rows")?),
        ]);
        let usable = Segments::parse(&text("usable_segments")?, MAX_SEGMENTS).map_err(invalid)?;
        let risky = text("risky_defaults")?;
        wiring = wiring.guess_what_was_stated(&Vec::from_iter(risky.split(' ')), &usable);
    }
    wiring.properties[Property::Bias] = number("bias")?.or(wiring.properties[Property::Bias]);
    wiring.check().map_err(invalid)
}
