// SPDX-License-Identifier: MIT

//! A capture that has been looked through, and what can be made of it.

use crate::bus::Bus;
use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::input::Capture;
use crate::options::{Focus, Options};
use crate::report::{Draft, Json, Report, Text};
use crate::survey::Survey;
use crate::timeline::Timeline;
use crate::warnings;
use crate::wire::{self, Kind, Transfer};
use ccb_protocol::segments::Segments;
use std::io::{BufWriter, Write};
use std::path::Path;

/// A capture whose bus and devices have been found.
pub struct Analysis {
    capture: Capture,
    catalogue: Catalogue,
    survey: Survey,
    json: bool,
}

impl Analysis {
    /// Looks through the capture at `path`. One that is not CCB is refused with [`Error::NoBus`].
    pub fn new(path: &Path, options: &Options, focus: &Focus) -> Result<Self, Error> {
        let catalogue = Catalogue::new(options, focus)?;
        let capture = Capture::open(path)?;
        let bus = Bus::find(&capture, options, &catalogue)?;
        let mut survey = Survey::take(&capture, bus, &catalogue)?;
        survey.warnings = warnings::all(&survey, &capture.header, &catalogue);
        Ok(Self {
            capture,
            catalogue,
            survey,
            json: options.json,
        })
    }

    /// Writes the report to `out`.
    ///
    /// `glass` draws the visible segments of each display state. On a bus with several panels it
    /// gets those of the chip that was asked for, or else of the known chip with the most writes.
    pub fn report(
        &self,
        glass: Option<&dyn Fn(&Segments) -> String>,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let out = BufWriter::new(out);
        match self.json {
            true => self.run(glass, &mut Json::new(out)),
            false => self.run(glass, &mut Text(out)),
        }
    }

    /// The beginning of a profile, in TOML: the panel's `[chip]`, and the `[settings]` that the
    /// radio first showed something with.
    pub fn profile(&self) -> Result<String, Error> {
        let no_panel = Error::NoProfile("no panel's layout was found");
        let mut draft = Draft::new(&self.survey).ok_or(no_panel)?;
        if !draft.device.rivals.is_empty() {
            return Err(Error::NoProfile(
                "several chips fit alike; decode names them, and --chip chooses one",
            ));
        }
        self.run(None, &mut draft)?;
        let no_control = Error::NoProfile("the capture never shows valid control bits");
        draft.finish(&self.survey.warnings).ok_or(no_control)
    }

    fn run(
        &self,
        glass: Option<&dyn Fn(&Segments) -> String>,
        report: &mut dyn Report,
    ) -> Result<(), Error> {
        let survey = &self.survey;
        report.begin(survey).map_err(Error::Write)?;
        let mut timeline = Timeline::new(survey, glass, report);
        let show = |transfer: &Transfer| match self.shows(transfer) {
            true => timeline.push(transfer).map_err(Error::Write),
            false => Ok(()),
        };
        wire::replay(&self.capture, &survey.bus, &self.catalogue, show)?;
        timeline.finish().map_err(Error::Write)?;
        report.end(survey).map_err(Error::Write)
    }

    /// Once the user has picked an address, the transfers to others are left out.
    fn shows(&self, transfer: &Transfer) -> bool {
        match (self.catalogue.picked, transfer.kind) {
            (Some(picked), Kind::Write(address)) => address == picked,
            (Some(picked), Kind::Read(address, _)) => address == picked.wrapping_add(1),
            _ => true,
        }
    }
}
