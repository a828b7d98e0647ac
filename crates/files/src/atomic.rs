// SPDX-License-Identifier: MIT

//! Writing a file whole or not at all.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

/// `path` with `suffix` at the end of its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

/// Contents that are on the disk beside their file, under another name. Dropping it leaves no trace.
#[derive(Debug)]
pub struct NewFile {
    temporary: PathBuf,
    path: PathBuf,
}

impl NewFile {
    /// Writes what is to become `path`.
    pub fn write(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        let new = Self {
            temporary: with_suffix(path, &format!(".{}.tmp", std::process::id())),
            path: path.into(),
        };
        // A killed program with the same process number may have left one.
        let _ = fs::remove_file(&new.temporary);
        let mut file = File::create_new(&new.temporary)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        Ok(new)
    }

    /// Gives it its name, in place of any file that has it.
    pub fn replace(self) -> io::Result<()> {
        fs::rename(&self.temporary, &self.path)
    }

    /// Gives it its name, or fails with `AlreadyExists`.
    pub fn create(self) -> io::Result<()> {
        // Unlike a rename, a link fails if the name is taken. FAT has no links.
        match fs::hard_link(&self.temporary, &self.path) {
            Err(_) if self.path.symlink_metadata().is_err() => self.replace(),
            linked => linked,
        }
    }
}

impl Drop for NewFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.temporary);
    }
}
