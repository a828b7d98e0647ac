// SPDX-License-Identifier: MIT

//! The saved progress and the finished profile. Each is replaced whole or not at all.

use crate::error::Error;
use crate::known::KnownGlass;
use crate::options::Options;
use crate::panel::Subject;
use crate::state::Input;
use ccb_files::{decode, read_file, with_suffix, NewFile};
use ccb_protocol::list::Quoted;
use serde::{Deserialize, Serialize};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::PathBuf;

/// Answers mean something only to the questions they were given for. Add a version whenever the
/// order of questions or the predictions change.
const FROM_FIRST_SEGMENT: u32 = 1;
/// The same questions, after those about the glass in `known`.
const FROM_KNOWN_GLASS: u32 = 2;
/// Either of those, and then the questions about meters and ports.
const WITH_METERS_AND_PORTS: u32 = 3;
const MAX_PROGRESS_BYTES: usize = 1024 * 1024;
/// Five for each segment of the largest glass.
const MAX_ANSWERS: usize = 4800;

#[derive(Serialize, Deserialize)]
struct Saved {
    version: u32,
    device: String,
    /// Names of built-in profiles, so that one added later does not shift the answers.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    known: Vec<String>,
    /// The number of ports, once the glass is accepted. Until then, earlier releases can resume.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ports: Option<u16>,
    answers: Vec<Input>,
}

/// All that decides the next question.
pub(crate) struct Progress {
    pub to_try: Vec<KnownGlass>,
    pub answers: Vec<Input>,
}

pub(crate) struct Files<'a> {
    options: &'a Options,
    subject: &'a Subject,
    pub progress: PathBuf,
    /// Everything about the device that the questions depend on.
    device: String,
    ports: u16,
}

fn version(known: &[String], ports: Option<u16>) -> u32 {
    match known {
        _ if ports.is_some() => WITH_METERS_AND_PORTS,
        [] => FROM_FIRST_SEGMENT,
        _ => FROM_KNOWN_GLASS,
    }
}

impl<'a> Files<'a> {
    /// Refuses an output that could not be written at the end.
    pub fn new(options: &'a Options, subject: &'a Subject, ports: u16) -> Result<Self, Error> {
        let output = &options.output;
        let is_special = fs::metadata(output).is_ok_and(|file| !file.is_file());
        let names_folder = output.file_name().is_none() || output.to_string_lossy().ends_with('/');
        if is_special || names_folder {
            let cause = io::Error::other("not the name of a regular file");
            return Err(Error::File(output.clone(), cause));
        }
        if !options.force && output.symlink_metadata().is_ok() {
            return Err(Error::Exists(output.clone()));
        }
        let (chip, duty, key_rows, usable) = (
            subject.chip(),
            subject.duty,
            subject.key_rows,
            subject.usable,
        );
        Ok(Self {
            options,
            subject,
            ports,
            progress: with_suffix(output, ".progress"),
            device: format!("{chip} at duty {duty} with {key_rows} key rows and segments {usable}"),
        })
    }

    pub fn unusable(&self, why: impl Into<String>) -> Error {
        Error::Progress(self.progress.clone(), why.into())
    }

    /// The progress of an earlier session, if there was one.
    pub fn load(&self) -> Result<Option<Progress>, Error> {
        let bytes = match read_file(&self.progress, MAX_PROGRESS_BYTES) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| Error::File(self.progress.clone(), error))?,
        };
        let text = decode("", &bytes).map_err(|error| self.unusable(error.without_origin()))?;
        let saved: Saved = serde_json::from_str(&text)
            .map_err(|error| self.unusable(format!("it is damaged at line {}", error.line())))?;
        match saved.answers.len() {
            0 => Ok(None),
            _ if saved.version != version(&saved.known, saved.ports) => {
                Err(self.unusable("another release wrote it"))
            }
            _ if saved.device != self.device => {
                let device: String = saved.device.chars().take(100).collect();
                Err(self.unusable(format!("it is for another device ({device})")))
            }
            _ if saved.ports.is_some_and(|ports| ports != self.ports) => {
                Err(self.unusable("it is for a device with another number of ports"))
            }
            1..=MAX_ANSWERS => Ok(Some(Progress {
                to_try: self.find_known(&saved.known)?,
                answers: saved.answers,
            })),
            _ => Err(self.unusable(format!("it holds more than {MAX_ANSWERS} answers"))),
        }
    }

    fn find_known(&self, names: &[String]) -> Result<Vec<KnownGlass>, Error> {
        let mut all = KnownGlass::all_for(self.subject);
        let take = |name: &String| {
            let index = all.iter().position(|known| known.is_of(name));
            index.map(|index| all.remove(index)).ok_or_else(|| {
                self.unusable(format!("the glass {} is not known here", Quoted(name)))
            })
        };
        names.iter().map(take).collect()
    }

    pub fn save(
        &self,
        to_try: &[KnownGlass],
        answers: &[Input],
        is_accepted: bool,
    ) -> Result<(), Error> {
        let known: Vec<_> = to_try.iter().map(|known| known.name().into()).collect();
        let ports = is_accepted.then_some(self.ports);
        let saved = Saved {
            version: version(&known, ports),
            known,
            ports,
            device: self.device.clone(),
            answers: answers.to_vec(),
        };
        let write = || {
            let bytes = serde_json::to_vec_pretty(&saved)?;
            if answers.len() > MAX_ANSWERS || bytes.len() > MAX_PROGRESS_BYTES {
                return Err(io::Error::other(format!(
                    "a session holds at most {MAX_ANSWERS} answers and 1 MiB"
                )));
            }
            NewFile::write(&self.progress, &bytes)?.replace()
        };
        write().map_err(|error| Error::File(self.progress.clone(), error))
    }

    /// Writes the profile, and only then lets go of the progress.
    pub fn finish(&self, profile: &str) -> Result<(), Error> {
        let Options { output, force, .. } = self.options;
        let name = if *force {
            NewFile::replace
        } else {
            NewFile::create
        };
        NewFile::write(output, profile.as_bytes())
            .and_then(name)
            .map_err(|error| match error.kind() {
                ErrorKind::AlreadyExists => Error::Exists(output.clone()),
                _ => Error::File(output.clone(), error),
            })?;
        fs::remove_file(&self.progress).map_err(|error| Error::File(self.progress.clone(), error))
    }
}
