// SPDX-License-Identifier: MIT

//! Where profiles come from: files, the administrator's folder, and those built in.

use crate::{decode_text, name, Error, Profile, MAX_FILE_BYTES};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

macro_rules! built_in {
    ($($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../../panels/", $name, ".toml")))),*]
    };
}

/// The name and text of each profile that ships with the product.
pub const BUILT_IN: &[(&str, &str)] = built_in![
    "toyota-86120-08010",
    "kenwood-kdc-mp6090r",
    "kenwood-kdc-5060r",
    "roadstar-cd-354mp",
    "h-buster-hbd-2300mp",
    "watermark-td-2100mp3",
    "scott-mcx80",
    "clarion-drx7375r-text",
    "clarion-drx7375r-dots",
    "honda-accord-cd",
    "sony-lc75826"
];

/// The profile that a label picks.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    /// The profile.
    pub profile: Profile,
    /// Its path, or `built-in`.
    pub origin: String,
    /// Its TOML, decoded.
    pub text: String,
}

/// Reads a regular file of at most `limit` bytes.
pub fn read_file(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    // Opening a FIFO would wait for a writer.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        let kib = limit / 1024;
        return Err(io::Error::other(format!("larger than {kib} KiB")));
    }
    Ok(bytes)
}

impl Found {
    fn parse(origin: &str, bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self {
            profile: Profile::parse(origin, bytes)?,
            origin: origin.into(),
            text: decode_text(bytes).map_err(|cause| Error::new(origin, None, cause))?,
        })
    }

    fn load(path: &Path) -> Result<Self, Error> {
        let origin = path.to_string_lossy();
        let bytes =
            read_file(path, MAX_FILE_BYTES).map_err(|cause| Error::new(&origin, None, cause))?;
        Self::parse(&origin, &bytes)
    }
}

impl Profile {
    /// Reads a profile from a regular file.
    pub fn load(path: &Path) -> Result<Self, Error> {
        Found::load(path).map(|found| found.profile)
    }
}

/// Finds `LABEL.toml` in `folder`, which need not exist, or else the built-in profile of that
/// name. Letter case does not matter.
pub fn find(folder: &Path, label: &str) -> Result<Option<Found>, Error> {
    let file = file_in(folder, &format!("{label}.toml"))
        .map_err(|cause| Error::new(&folder.to_string_lossy(), None, cause))?;
    if let Some(path) = file {
        return Found::load(&path).map(Some);
    }
    let built_in = BUILT_IN.iter().find(|(own, _)| name::same(own, label));
    built_in
        .map(|(_, text)| Found::parse("built-in", text.as_bytes()))
        .transpose()
}

/// Compares `wanted` with the folder's entries and never joins it to the path, so it cannot lead
/// out of the folder.
fn file_in(folder: &Path, wanted: &str) -> io::Result<Option<PathBuf>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        entries => entries?,
    };
    let mut alike = Vec::new();
    for entry in entries {
        match entry?.file_name().into_string() {
            Ok(file) if file == wanted => return Ok(Some(folder.join(file))),
            Ok(file) if name::same(&file, wanted) => alike.push(file),
            _ => {}
        }
    }
    alike.sort();
    match alike.as_slice() {
        [] => Ok(None),
        [file] => Ok(Some(folder.join(file))),
        [a, b, ..] => Err(io::Error::other(format!(
            "{a} and {b} differ only in letter case; remove one"
        ))),
    }
}
