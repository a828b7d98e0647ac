// SPDX-License-Identifier: MIT

//! One panel's file of saved settings. It is replaced whole, and only if it could be read.

use super::format::{self, Fault, MAX_ENTRIES, MAX_FILE_BYTES};
use super::names::Entries;
use crate::device::Facts;
use std::{
    fs::{self, File},
    io::{self, ErrorKind, Write},
    path::{Path, PathBuf},
};

const MAX_SET_ASIDE: u32 = 1000;

#[derive(Clone)]
pub struct SavedFile {
    folder: PathBuf,
    path: PathBuf,
}

#[derive(Default)]
pub struct Loaded {
    pub entries: Entries,
    /// Says so if a damaged file was found, and has been set aside.
    pub notice: Option<String>,
}

impl SavedFile {
    pub fn new(folder: &Path, facts: &Facts) -> Self {
        Self {
            folder: folder.into(),
            path: folder.join(format::file_name(&facts.label, &facts.place)),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn beside(&self, ending: &str) -> PathBuf {
        let mut path = self.path.clone().into_os_string();
        path.push(ending);
        path.into()
    }

    fn error(&self, what: &str, cause: impl std::fmt::Display) -> io::Error {
        io::Error::other(format!("cannot {what} {}: {cause}", self.path.display()))
    }

    /// The outer error is the file system's.
    fn read(&self) -> io::Result<Result<Entries, Fault>> {
        match ccb_profile::read_file(&self.path, MAX_FILE_BYTES) {
            Ok(bytes) => Ok(format::parse(&bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Ok(Entries::new())),
            Err(error) if error.raw_os_error().is_some() => Err(self.error("read", error)),
            Err(too_large_or_no_file) => Ok(Err(Fault::Damaged(too_large_or_no_file.to_string()))),
        }
    }

    /// What can be read of it, without a change or a complaint.
    pub fn peek(&self) -> Entries {
        self.read().ok().and_then(Result::ok).unwrap_or_default()
    }

    /// After an error the file is still there, and must not be replaced.
    pub fn load(&self) -> io::Result<Loaded> {
        match self.read()? {
            Ok(entries) => Ok(Loaded {
                entries,
                notice: None,
            }),
            Err(Fault::Newer(why)) => Err(self.error("use", why)),
            Err(Fault::Damaged(why)) => {
                let damaged = format!("{} is damaged: {why}", self.path.display());
                let aside = self.set_aside().map_err(|error| {
                    io::Error::other(format!("{damaged}; cannot set it aside: {error}"))
                })?;
                Ok(Loaded {
                    entries: Entries::new(),
                    notice: Some(format!("{damaged}; set aside as {}", aside.display())),
                })
            }
        }
    }

    fn set_aside(&self) -> io::Result<PathBuf> {
        for n in 1..=MAX_SET_ASIDE {
            let aside = self.beside(&format!(".damaged-{n}"));
            match aside.symlink_metadata() {
                Ok(_taken) => {}
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    fs::rename(&self.path, &aside)?;
                    return Ok(aside);
                }
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other(format!("{MAX_SET_ASIDE} are there")))
    }

    /// Gets the new contents onto the disk, under another name.
    pub fn draft(&self, entries: &Entries) -> io::Result<Draft> {
        if entries.len() > MAX_ENTRIES {
            return Err(self.error("write", format!("more than {MAX_ENTRIES} settings")));
        }
        let draft = Draft {
            path: self.beside(&format!(".{}.tmp", std::process::id())),
            file: self.clone(),
        };
        let write = || {
            make_folder(&self.folder)?;
            // A killed daemon with the same process number may have left one.
            let _ = fs::remove_file(&draft.path);
            let mut file = File::create_new(&draft.path)?;
            file.write_all(format::write(entries).as_bytes())?;
            file.sync_all()
        };
        write().map_err(|error| self.error("write", error))?;
        Ok(draft)
    }

    pub fn remove(&self) -> io::Result<()> {
        fs::remove_file(&self.path).map_err(|error| self.error("remove", error))
    }

    /// Makes a replacement or a removal outlast a power cut.
    pub fn sync(&self) -> io::Result<()> {
        sync_folder(&self.folder).map_err(|error| {
            let folder = self.folder.display();
            io::Error::other(format!(
                "the change is made, but a power cut may undo it: {folder}: {error}"
            ))
        })
    }
}

/// New contents that are not yet in force. Dropping it leaves no trace.
pub struct Draft {
    path: PathBuf,
    file: SavedFile,
}

impl Draft {
    pub fn put_in_place(self) -> io::Result<()> {
        fs::rename(&self.path, &self.file.path).map_err(|error| self.file.error("replace", error))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

fn sync_folder(folder: &Path) -> io::Result<()> {
    File::open(Path::new(".").join(folder))?.sync_all()
}

fn make_folder(folder: &Path) -> io::Result<()> {
    let is_missing = |it: &&Path| !Path::new(".").join(it).exists();
    let missing: Vec<_> = folder.ancestors().take_while(is_missing).collect();
    fs::create_dir_all(folder)?;
    let mut parents = missing.into_iter().filter_map(Path::parent);
    parents.try_for_each(sync_folder)
}
