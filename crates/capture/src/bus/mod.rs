// SPDX-License-Identifier: MIT

//! Which channel is which line, and whether they are a CCB bus at all.
//!
//! Only the edges decide. Names mislead, as people call DI and DO after either end of the wire.

mod activity;
mod data_out;
mod given;
mod pairs;
mod reading;
mod trial;
mod verdict;

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::input::Capture;
use crate::options::Options;
use crate::signal::{Line, Timing};
use given::{list, Given};
use pairs::Pairs;
use reading::{DataIn, Reading};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use trial::{Choice, Trial};
use verdict::Traffic;

/// The lines of the panel.
pub struct Bus {
    pub ce: Line,
    pub cl: Line,
    pub di: DataIn,
    pub data_out: Option<Line>,
    /// The pace of CL.
    pub timing: Timing,
    pub other_enables: Vec<OtherEnable>,
}

/// The CE of other chips that share CL and DI.
pub struct OtherEnable {
    pub line: Line,
    /// How many transfers went to each address.
    pub addresses: BTreeMap<u8, u64>,
    /// Whether a known LCD driver is among them.
    pub has_panel: bool,
}

fn traffic<'a>(trial: &'a Trial, reading: &'a Reading) -> Traffic<'a> {
    Traffic {
        pair: trial.pair,
        activity: &trial.activity,
        reading,
    }
}

impl Bus {
    pub fn find(
        capture: &Capture,
        options: &Options,
        catalogue: &Catalogue,
    ) -> Result<Self, Error> {
        let names = &capture.header.names;
        if names.len() < 3 {
            return Err(Error::NoBus(format!(
                "CE, CL and DI need 3 one-bit channels, and the file has {}",
                names.len()
            )));
        }
        let given = Given::new(names, options)?;
        let timings = Timing::measure(capture)?;
        let Pairs { likely, cut_line } = Pairs::find(capture, &timings, &given)?;
        if !likely.iter().any(|pair| pair.is_allowed(&given)) {
            return Err(cut_line.map_or_else(|| no_pair(names, &timings), Error::CutBeforeTransfer));
        }

        let trials = Trial::run_all(capture, &likely, &timings, catalogue)?;
        let mut accepted = Vec::new();
        let mut first_refusal = None;
        for trial in trials.iter().filter(|trial| trial.pair.is_allowed(&given)) {
            match judge(trial, &given, timings[trial.pair.cl], catalogue, names) {
                Ok(choice) => accepted.push((trial, choice)),
                Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
            }
        }
        let most_like_a_panel =
            accepted
                .into_iter()
                .min_by_key(|(trial, Choice { reading, .. })| {
                    let has_picked = catalogue
                        .picked
                        .is_some_and(|a| reading.addresses.contains_key(&a));
                    Reverse((
                        has_picked,
                        reading.is_expected,
                        reading.support(),
                        trial.activity.mean_clocks(),
                    ))
                });
        let Some((trial, choice)) = most_like_a_panel else {
            return Err(first_refusal.unwrap_or_else(|| no_pair(names, &timings)));
        };
        Ok(Self {
            ce: trial.pair.ce,
            cl: choice.cl,
            di: choice.reading.di,
            data_out: choice.data_out,
            timing: timings[trial.pair.cl],
            other_enables: other_enables(&trials, trial, choice),
        })
    }

    /// Each line with its name in the report.
    pub fn lines(&self) -> [(&'static str, Option<Line>); 4] {
        [
            ("ce", Some(self.ce)),
            ("cl", Some(self.cl)),
            ("di", Some(self.di.line)),
            ("do", self.data_out),
        ]
    }

    /// The names of the lines that are inverted.
    pub fn inverted(&self) -> Vec<&'static str> {
        let name = |(name, line): (_, Option<Line>)| line?.inverted.then_some(name);
        self.lines().into_iter().filter_map(name).collect()
    }
}

fn no_pair(names: &[String], timings: &[Timing]) -> Error {
    let moving = timings.iter().filter(|timing| timing.pulse_seconds > 0.0);
    let fastest = moving.min_by(|a, b| a.pulse_seconds.total_cmp(&b.pulse_seconds));
    let otherwise = match fastest.and_then(|timing| timing.advice()) {
        Some(advice) => format!("it is truncated, or {advice}"),
        None => "it is truncated, or lacks a line".into(),
    };
    Error::NoBus(format!(
        "no channel pulses after 8 clocks of another, as CE does for each transfer. If it should \
         be CCB, {otherwise}. It has {}",
        list(names)
    ))
}

/// How to read the trial's transfers, if they are CCB.
fn judge<'a>(
    trial: &'a Trial,
    given: &Given,
    timing: Timing,
    catalogue: &Catalogue,
    names: &[String],
) -> Result<Choice<'a>, Error> {
    let objection = match trial.choose(given, timing) {
        None => "no channel carries an address".into(),
        Some(choice) => match traffic(trial, choice.reading).objection(catalogue.picked) {
            None => return Ok(choice),
            Some(objection) => objection,
        },
    };
    Err(Error::NoBus(format!(
        "channel {} is most like CE, with CL on {}, but {objection}. If it should be CCB, {}. \
         It has {}",
        trial.pair.ce.channel,
        trial.pair.cl,
        timing
            .advice()
            .unwrap_or("give --ce, --cl, --di and --address".into()),
        list(names)
    )))
}

fn other_enables(trials: &[Trial], panel: &Trial, choice: Choice<'_>) -> Vec<OtherEnable> {
    let other = |trial: &Trial| {
        let reading = trial.reading_like(choice)?;
        let is_beside = traffic(trial, reading).is_beside(&panel.activity);
        is_beside.then(|| OtherEnable {
            line: trial.pair.ce,
            addresses: reading.addresses.clone(),
            has_panel: reading.support().fitting > 0,
        })
    };
    let on_the_same_clock = trials.iter().filter(|trial| trial.pair.cl == panel.pair.cl);
    on_the_same_clock.filter_map(other).collect()
}
