// SPDX-License-Identifier: MIT

//! Where profiles come from: files, the administrator's folder, and those built in.

use crate::parse::MAX_FILE_BYTES;
use crate::{name, profile::Profile};
use ccb_files::{decode, read_file, Error};
use std::fs;
use std::io::{self, ErrorKind};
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

/// The administrator's profiles.
pub const PROFILE_FOLDER: &str = "/etc/ccb-panel/panels";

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

impl Found {
    fn parse(origin: &str, bytes: &[u8]) -> Result<Self, Error> {
        Ok(Self {
            profile: Profile::parse(origin, bytes)?,
            origin: origin.into(),
            text: decode(origin, bytes)?,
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

/// The profile that a command-line argument means: a file if it looks like one, else a name in
/// `folder` or among the built-in ones. Returns the folder to look in and the name.
pub fn profile_place(argument: &str, folder: &Path) -> (PathBuf, String) {
    let path = Path::new(argument);
    let is_file = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    match (path.parent(), path.file_stem()) {
        (Some(parent), Some(stem)) if is_file => {
            (Path::new(".").join(parent), stem.to_string_lossy().into())
        }
        _ => (folder.into(), argument.into()),
    }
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
