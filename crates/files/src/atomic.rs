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

/// Removes the temporary files of `path` whose programs were killed before they could.
fn remove_leftovers(path: &Path) -> Option<()> {
    let prefix = format!("{}.", path.file_name()?.to_string_lossy());
    for entry in fs::read_dir(Path::new(".").join(path.parent()?))
        .ok()?
        .flatten()
    {
        let name = entry.file_name();
        let process = name.to_str().and_then(|it| {
            it.strip_prefix(&prefix)?
                .strip_suffix(".tmp")?
                .parse::<u32>()
                .ok()
        });
        if process.is_some_and(|it| !Path::new(&format!("/proc/{it}")).exists()) {
            let _ = fs::remove_file(entry.path());
        }
    }
    Some(())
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
        remove_leftovers(path);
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

#[test]
fn a_write_removes_only_what_an_ended_program_left_of_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    // No process has a number above 2^22, and process 1 is always there.
    let names = ["a.9999999.tmp", "a.1.tmp", "a.mine.tmp", "b.9999999.tmp"];
    let files = names.map(|name| folder.path().join(name));
    files.iter().for_each(|file| fs::write(file, "").unwrap());
    NewFile::write(&folder.path().join("a"), b"").unwrap();
    assert_eq!(files.map(|it| it.exists()), [false, true, true, true]);
}
