// SPDX-License-Identifier: MIT

//! What clients have borrowed of a panel that outlives the daemon, so that the next daemon can give
//! it back if this one is killed. It is kept under `/run`, and written before each change of the
//! device, with both the old state and the new.

use super::loans::Lent;
use super::settings::Level;
use crate::device::{Control, Facts};
use ccb_files::QuietLog;
use ccb_protocol::{config::Config as ChipConfig, segments::Segments};
use std::{
    fs::{self, File},
    io,
    os::unix::fs::FileExt,
    path::PathBuf,
};

const HEADING: &str = "format 1";
/// The file is written over in place, which one system call does whole. Older text may follow this.
const END: &str = "end";
const MAX_FILE_BYTES: usize = 16 * 1024;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Borrowed {
    pub settings: Vec<(Control, Lent)>,
    /// The segments that screens decide.
    pub covered: Segments,
    /// The base layer.
    pub beneath: Segments,
    /// The glass shows one of these.
    pub pictures: [Segments; 2],
}

impl Borrowed {
    /// `glass` without the screens. If another writer has changed what they covered, it is all theirs.
    pub fn uncover(&self, mut glass: Segments) -> Segments {
        if self
            .pictures
            .iter()
            .any(|it| !(*it ^ glass).intersects(&self.covered))
        {
            glass.blend(&self.covered, &self.beneath);
        }
        glass
    }

    fn text(&self, segment_count: u16) -> String {
        let [old, new] = &self.pictures;
        let sets = [&self.covered, &self.beneath, old, new];
        let sets = sets.map(|it| it.hex(segment_count).to_string().replace(' ', ""));
        let mut text = format!("{HEADING}\n{}\n", sets.join(" "));
        for (control, Lent { borrowed, own }) in &self.settings {
            let (name, mask) = (control.name(), borrowed.mask());
            text += &format!("{name} {mask} {} {}\n", borrowed.over(0), own.over(0));
        }
        text + END + "\n"
    }

    fn parse(text: &str, config: &ChipConfig) -> Option<Self> {
        let mut lines = text.lines().take_while(|&line| line != END);
        lines.next().filter(|&line| line == HEADING)?;
        let mut sets = lines.next()?.split(' ');
        let mut set = || Segments::parse_hex(sets.next()?, config.segments()).ok();
        // A lamp is not among the chip's controls: it starts afresh with the daemon.
        let setting = |line: &str| {
            let mut words = line.split(' ');
            let control = Control::find(config, false, words.next()?).ok()?;
            let mask = words.next()?.parse().ok()?;
            let mut level = || Some(Level::within(mask, words.next()?.parse().ok()?));
            let (borrowed, own) = (level()?, level()?);
            Some((control, Lent { borrowed, own }))
        };
        Some(Self {
            covered: set()?,
            beneath: set()?,
            pictures: [set()?, set()?],
            settings: lines.filter_map(setting).collect(),
        })
    }
}

pub struct Journal {
    path: Option<PathBuf>,
    segment_count: u16,
    file: Option<File>,
    written: Borrowed,
    failures: QuietLog,
}

impl Journal {
    /// Reads what the last daemon left.
    pub fn open(facts: &Facts) -> Self {
        let read = |path| {
            let bytes = ccb_files::read_file(path, MAX_FILE_BYTES).ok()?;
            Borrowed::parse(&String::from_utf8_lossy(&bytes), &facts.config)
        };
        Self {
            path: facts.journal.clone(),
            segment_count: facts.config.segments(),
            file: None,
            written: facts.journal.as_deref().and_then(read).unwrap_or_default(),
            failures: QuietLog::default(),
        }
    }

    pub fn borrowed(&self) -> &Borrowed {
        &self.written
    }

    pub fn note_settings(&mut self, settings: Vec<(Control, Lent)>) {
        if self.written.settings != settings {
            self.written.settings = settings;
            self.write();
        }
    }

    pub fn note_glass(&mut self, covered: Segments, beneath: Segments, pictures: [Segments; 2]) {
        let old = &mut self.written;
        let new = (covered, beneath & covered, pictures.map(|it| it & covered));
        if (old.covered, old.beneath, old.pictures) != new {
            (old.covered, old.beneath, old.pictures) = new;
            self.write();
        }
    }

    pub fn remove(&self) {
        // There may never have been anything to note.
        let _ = self.path.as_ref().map(fs::remove_file);
    }

    fn write(&mut self) {
        if let Err(error) = self.try_to_write() {
            let path = self.path.clone().unwrap_or_default();
            self.failures.write(format!(
                "cannot write {}: {error}; screens and held settings would outlast a crash",
                path.display()
            ));
        }
    }

    fn try_to_write(&mut self) -> io::Result<()> {
        let file = match (&mut self.file, &self.path) {
            (_, None) => return Ok(()),
            (Some(file), _) => file,
            (none, Some(path)) => {
                path.parent().map(fs::create_dir_all).transpose()?;
                let mut options = File::options();
                none.insert(
                    options
                        .write(true)
                        .create(true)
                        .truncate(false)
                        .open(path)?,
                )
            }
        };
        file.write_all_at(self.written.text(self.segment_count).as_bytes(), 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ccb_protocol::{chips, config::Wiring, setting::Setting};

    const FORMAT_1: &str = include_str!("../../tests/journal-format-1.txt");

    #[test]
    fn a_journal_of_format_1_gives_back_only_what_nobody_has_written_over() {
        let config = ChipConfig::new(chips::find("lc75853").unwrap(), &Wiring::default()).unwrap();
        let borrowed = Borrowed::parse(FORMAT_1, &config).unwrap();
        let lent = Lent {
            borrowed: Level::whole(2),
            own: Level::whole(3),
        };
        assert_eq!(borrowed.settings, [(Control::Chip(Setting::Bias), lent)]);
        assert!(FORMAT_1.starts_with(&borrowed.text(126)));

        // Screens cover D1 to D4, where the base layer has D1. They lit D2, and then D3.
        let uncovered = |glass| {
            borrowed
                .uncover(Segments::parse(glass, 126).unwrap())
                .to_string()
        };
        assert_eq!(["2", "3,9", "2-4,9"].map(uncovered), ["1", "1,9", "2-4,9"]);
    }
}
