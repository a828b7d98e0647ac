// SPDX-License-Identifier: MIT

//! A file that a program keeps for itself: TOML with a format number and one table. It is replaced
//! whole, and only if it could be read. A damaged one is set aside.

use crate::atomic::{with_suffix, NewFile};
use crate::{encoding::decode, read::read_file, toml_text};
use ccb_protocol::list::Quoted;
use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    path::{Path, PathBuf},
};
use toml::{Table, Value};

const MAX_FILE_BYTES: usize = 64 * 1024;
const MAX_SET_ASIDE: u32 = 1000;
/// More than Linux follows.
const MAX_LINKS: usize = 64;

/// Why a file's contents cannot be used.
#[derive(Debug, PartialEq)]
pub enum Fault {
    /// No release would read them.
    Damaged(String),
    /// Sound, for all we know.
    Newer(String),
}

/// Reads one kind of file.
pub type Parse<T> = fn(&[u8]) -> Result<T, Fault>;

/// The table called `name`, from a file that must hold just that and this `format`.
pub fn parse_table(bytes: &[u8], format: i64, name: &str) -> Result<Table, Fault> {
    let text = decode("", bytes).map_err(|error| Fault::Damaged(error.without_origin()))?;
    toml_text::check_depth(&text).map_err(|fault| Fault::Damaged(fault.cause))?;
    let mut root: Table =
        toml_text::parse(&text).map_err(|fault| Fault::Damaged(invalid_at(&text, &fault)))?;
    match root.remove("format") {
        Some(Value::Integer(found)) if found == format => {}
        Some(Value::Integer(newer)) if newer > format => {
            return Err(Fault::Newer(format!(
                "format {newer} is newer than this release, which reads format {format}"
            )))
        }
        Some(_) => {
            return Err(Fault::Damaged(format!(
                "format must be the number {format}"
            )))
        }
        None => return Err(Fault::Damaged(format!("format = {format} is missing"))),
    }
    match (root.remove(name), root.keys().next()) {
        (_, Some(key)) => Err(Fault::Damaged(format!("unknown key {}", Quoted(key)))),
        (Some(Value::Table(table)), None) => Ok(table),
        (_, None) => Err(Fault::Damaged(format!("[{name}] is missing"))),
    }
}

/// The line may hold a password, so only a character that looks like another is shown.
fn invalid_at(text: &str, fault: &toml_text::Fault) -> String {
    let (line, rest) = (fault.line_in(text), fault.rest_of_line(text));
    match rest.chars().next().filter(|it| !it.is_ascii()) {
        Some(odd) => format!(
            "line {line} is not valid TOML at '{}'",
            odd.escape_default()
        ),
        None => format!("line {line} is not valid TOML"),
    }
}

/// Where such a file is, or will be.
#[derive(Clone)]
pub struct StateFile {
    folder: PathBuf,
    path: PathBuf,
}

/// What [`StateFile::load`] found.
pub struct Loaded<T> {
    /// Empty if there is no file.
    pub entries: T,
    /// Says so if a damaged file was found, and has been set aside.
    pub notice: Option<String>,
}

impl StateFile {
    /// The folder is made when the file is first written.
    pub fn new(folder: &Path, name: &str) -> Self {
        Self {
            folder: folder.into(),
            path: folder.join(name),
        }
    }

    /// The folder and the name.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Where its contents are. On a read-only root, people link the file to a writable disk.
    fn target(&self) -> PathBuf {
        let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
        let chain = std::iter::successors(Some(self.path.clone()), follow);
        chain.take(MAX_LINKS).last().unwrap_or_default()
    }

    /// An error that names the file. `what` is a verb.
    pub fn error(&self, what: &str, cause: impl std::fmt::Display) -> io::Error {
        io::Error::other(format!("cannot {what} {}: {cause}", self.path.display()))
    }

    /// The outer error is the file system's.
    fn read<T: Default>(&self, parse: Parse<T>) -> io::Result<Result<T, Fault>> {
        match read_file(&self.path, MAX_FILE_BYTES) {
            Ok(bytes) => Ok(parse(&bytes)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Ok(T::default())),
            Err(error) if error.raw_os_error().is_some() => Err(self.error("read", error)),
            Err(too_large_or_no_file) => Ok(Err(Fault::Damaged(too_large_or_no_file.to_string()))),
        }
    }

    /// What can be read of it, without a change or a complaint.
    pub fn peek<T: Default>(&self, parse: Parse<T>) -> T {
        self.read(parse)
            .ok()
            .and_then(Result::ok)
            .unwrap_or_default()
    }

    /// After an error the file is still there, and must not be replaced.
    pub fn load<T: Default>(&self, parse: Parse<T>) -> io::Result<Loaded<T>> {
        match self.read(parse)? {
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
                    entries: T::default(),
                    notice: Some(format!("{damaged}; set aside as {}", aside.display())),
                })
            }
        }
    }

    fn set_aside(&self) -> io::Result<PathBuf> {
        let target = self.target();
        // A link to a device or a folder is the mistake itself.
        let damaged = if target.is_file() {
            &target
        } else {
            &self.path
        };
        for n in 1..=MAX_SET_ASIDE {
            let aside = with_suffix(damaged, &format!(".damaged-{n}"));
            match aside.symlink_metadata() {
                Ok(_taken) => {}
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    fs::rename(damaged, &aside)?;
                    return Ok(aside);
                }
                Err(error) => return Err(error),
            }
        }
        Err(io::Error::other(format!("{MAX_SET_ASIDE} are there")))
    }

    /// Gets the new contents onto the disk, under another name.
    pub fn draft(&self, text: &str) -> io::Result<Draft> {
        let new = make_folder(&self.folder)
            .and_then(|()| NewFile::write(&self.target(), text.as_bytes()));
        Ok(Draft {
            new: new.map_err(|error| self.error("write", error))?,
            file: self.clone(),
        })
    }

    /// Removes the file, which must exist.
    pub fn remove(&self) -> io::Result<()> {
        fs::remove_file(self.target()).map_err(|error| self.error("remove", error))
    }

    /// Makes a replacement or a removal outlast a power cut.
    pub fn sync(&self) -> io::Result<()> {
        let target = self.target();
        let folder = target.parent().unwrap_or(&self.folder);
        sync_folder(folder).map_err(|error| {
            let folder = folder.display();
            io::Error::other(format!(
                "the change is made, but a power cut may undo it: {folder}: {error}"
            ))
        })
    }
}

/// New contents that are not yet in force. Dropping it leaves no trace.
pub struct Draft {
    new: NewFile,
    file: StateFile,
}

impl Draft {
    /// Replaces the file, in one step.
    pub fn put_in_place(self) -> io::Result<()> {
        self.new
            .replace()
            .map_err(|error| self.file.error("replace", error))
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
