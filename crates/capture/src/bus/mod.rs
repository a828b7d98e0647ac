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
use reading::DataIn;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use trial::{Choice, Trial};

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
        let likely = pairs::likely(capture, &timings, &given)?;
        let trials = Trial::run_all(capture, &likely, &timings, catalogue)?;
        let mut accepted = Vec::new();
        let mut first_refusal = None;
        for trial in trials.iter().filter(|trial| trial.pair.is_allowed(&given)) {
            match judge(trial, &given, &timings, catalogue, names) {
                Ok(choice) => accepted.push((trial, choice)),
                Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
            }
        }
        let most_like_a_panel = |&(trial, Choice { reading, .. }): &(&Trial, Choice<'_>)| {
            let is_picked = |&address: &u8| catalogue.picked == Some(address);
            let is_asked_for = (reading.addresses.keys().any(is_picked), reading.is_expected);
            Reverse((
                is_asked_for,
                reading.support(),
                trial.activity.mean_clocks(),
            ))
        };
        let Some((trial, choice)) = accepted.into_iter().min_by_key(most_like_a_panel) else {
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
    timings: &[Timing],
    catalogue: &Catalogue,
    names: &[String],
) -> Result<Choice<'a>, Error> {
    let (activity, timing) = (&trial.activity, timings[trial.pair.cl]);
    let objection = match trial.choose(given, timing) {
        None => "no channel carries an address".into(),
        Some(choice) => match activity.objection(choice.reading, timings, catalogue.picked) {
            None => return Ok(choice),
            Some(objection) => objection,
        },
    };
    // No sample rate would make transfers of a clock that never rests.
    let may_help = !activity.is_clock_free_running();
    let advice = timing.advice().filter(|_| may_help);
    Err(Error::NoBus(format!(
        "channel {} is most like CE, with CL on {}, but {objection}. If it should be CCB, {}. \
         It has {}",
        trial.pair.ce.channel,
        trial.pair.cl,
        advice.unwrap_or("give --ce, --cl, --di and --address".into()),
        list(names)
    )))
}

fn other_enables(trials: &[Trial], panel: &Trial, choice: Choice<'_>) -> Vec<OtherEnable> {
    let other = |trial: &Trial| {
        let reading = trial.reading_like(choice)?;
        let is_beside = trial.activity.is_beside(reading, &panel.activity);
        is_beside.then(|| OtherEnable {
            line: trial.pair.ce,
            addresses: reading.addresses.clone(),
            has_panel: reading.support().fitting > 0,
        })
    };
    let on_the_same_clock = trials.iter().filter(|trial| trial.pair.cl == panel.pair.cl);
    on_the_same_clock.filter_map(other).collect()
}
