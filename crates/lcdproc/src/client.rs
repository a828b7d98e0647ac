// SPDX-License-Identifier: MIT

//! One connection: what it has made, and what waits to be sent to it.

use crate::limits::{CLIENTS, LINE_BYTES, OUTPUT_BYTES, TIME_TO_GREET};
use crate::lines::Lines;
use crate::screen::Screen;
use crate::widget::Widget;
use crate::words::{self, Refusal};
use std::collections::BTreeMap;
use std::time::Instant;

/// Names a connection. None is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub(crate) u64);

/// Why the server has finished with a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Ending {
    /// It said `bye`.
    #[error("it said bye")]
    Bye,
    /// There was no room for it.
    #[error("there are {CLIENTS} clients already")]
    TooManyClients,
    /// It did not say `hello` in time.
    #[error("no hello came in {} seconds", TIME_TO_GREET.as_secs())]
    NoGreeting,
    /// It spoke HTTP or something binary, as a browser does for a web page.
    #[error("this is an LCDproc server, and that is another protocol")]
    OtherProtocol,
    /// It sent too long a line.
    #[error("a line has at most {LINE_BYTES} bytes")]
    LineTooLong,
    /// It does not read what it is sent.
    #[error("it does not read its replies")]
    NotReading,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    Connected { greet_by: Instant },
    Greeted,
    Ended(Ending),
}

pub struct Client {
    pub stage: Stage,
    pub lines: Lines,
    pub output: Vec<u8>,
    /// By a number that rises with each new one.
    pub screens: BTreeMap<u64, Screen>,
    screens_made: u64,
}

impl Client {
    pub fn new(now: Instant) -> Self {
        Self {
            stage: Stage::Connected {
                greet_by: now + TIME_TO_GREET,
            },
            lines: Lines::default(),
            output: Vec::new(),
            screens: BTreeMap::new(),
            screens_made: 0,
        }
    }

    pub fn ending(&self) -> Option<Ending> {
        match self.stage {
            Stage::Ended(ending) => Some(ending),
            _ => None,
        }
    }

    pub fn greet_by(&self) -> Option<Instant> {
        match self.stage {
            Stage::Connected { greet_by } => Some(greet_by),
            _ => None,
        }
    }

    pub fn send(&mut self, line: &str) {
        if self.ending().is_some() {
            return;
        }
        self.output.extend(words::bytes(line).chain([b'\n']));
        if self.output.len() > OUTPUT_BYTES {
            self.output = Vec::new();
            self.stage = Stage::Ended(Ending::NotReading);
        }
    }

    pub fn refuse(&mut self, why: &str) {
        self.send(&format!("huh? {why}"));
    }

    pub fn answer(&mut self, outcome: Result<(), Refusal>) {
        match outcome {
            Ok(()) => self.send("success"),
            Err(why) => self.refuse(&why),
        }
    }

    pub fn end(&mut self, ending: Ending) {
        if ending != Ending::Bye {
            self.refuse(&ending.to_string());
        }
        self.stage = Stage::Ended(ending);
    }

    pub fn add_screen(&mut self, screen: Screen) {
        self.screens_made += 1;
        self.screens.insert(self.screens_made, screen);
    }

    pub fn screen(&mut self, name: &str) -> Option<&mut Screen> {
        self.screens.values_mut().find(|screen| screen.name == name)
    }

    pub fn widgets(&self) -> impl Iterator<Item = &Widget> {
        self.screens.values().flat_map(|screen| &screen.widgets)
    }
}
