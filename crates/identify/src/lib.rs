// SPDX-License-Identifier: MIT

//! Settles a doubtful wire layout on the chip itself. `docs/identify.md` describes the procedure.
//!
//! No frame that is sent has a port or clock bit set in any layout of the [`family`].

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod by_eye;
mod by_key;
mod candidate;
mod error;
mod family;
mod session;

use candidate::Candidate;
use ccb_protocol::{config::Config, transport::Transport};
use session::Session;
use std::fmt::Display;

pub use error::Error;
pub use family::family;
pub use session::User;

/// A test that can be run on a panel.
#[derive(Debug)]
pub struct Test {
    /// The built-in layout first.
    candidates: Vec<Candidate>,
    has_reset: bool,
}

/// Which of the optional lines are wired.
#[derive(Clone, Copy, Debug)]
pub struct Wired {
    /// DO.
    pub data_out: bool,
    /// RES or INH.
    pub reset: bool,
}

/// The layout that the chip has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// One string per transfer.
    pub layout: Vec<String>,
    /// Whether that is the built-in layout.
    pub is_built_in: bool,
}

impl Test {
    /// Checks that the layout of `panel`'s chip is in doubt, and that the wiring allows a test.
    pub fn new(panel: &Config, wired: Wired) -> Result<Self, Error> {
        let (chip, duty) = (panel.chip(), panel.duty().unwrap_or(0));
        let layouts = family(chip, duty);
        let candidates = layouts.iter().map(|layout| Candidate::new(panel, layout));
        let candidates = candidates.collect::<Result<Vec<_>, _>>()?;
        match candidates.first() {
            None => Err(Error::NotInDoubt(chip.part)),
            Some(ours) if ours.sleep_place().is_some() && !wired.data_out => Err(Error::NoDataOut),
            Some(_) => Ok(Self {
                candidates,
                has_reset: wired.reset,
            }),
        }
    }

    /// Runs the test. However it ends, the chip is left dark, and in reset if it can be.
    pub fn run<T>(&self, wire: &mut T, user: &mut dyn User) -> Result<Finding, Error>
    where
        T: Transport<Error: Display>,
    {
        let ours = &self.candidates[0];
        let mut session = Session::new(wire, user, ours.address());
        let found = match ours.sleep_place() {
            Some(_) => by_key::place_control_bits(&mut session, &self.candidates, self.has_reset)
                .and_then(|left| by_eye::split_display_bits(&mut session, left)),
            None => by_eye::try_each(&mut session, &self.candidates),
        };
        if let Ok(found) = found {
            session.end_with(found.at_rest());
        }
        // A wire that has failed matters more than why the test ended.
        session.rest()?;
        found.map(|found| Finding {
            layout: found.layout(),
            is_built_in: found.layout() == ours.layout(),
        })
    }
}
