// SPDX-License-Identifier: MIT

//! The next question, and what an answer does to it. There is no I/O here.

use crate::answer::{self, yes_or_no};
use crate::keys::Keys;
use crate::known::KnownGlass;
use crate::map::{Map, Meaning, Place, MAIN};
use crate::meters::{MeterCheck, Shown};
use crate::panel::Subject;
use crate::ports::Ports;
use crate::predict::Predictor;
use crate::trial::Trial;
use ccb_protocol::cell::Cell;
use ccb_protocol::chips;
use ccb_protocol::list::without_prefix;
use ccb_protocol::segments::{Segments, MAX_SEGMENTS};
use serde::{Deserialize, Serialize};

/// One answer, as it is saved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Input {
    Typed(String),
    /// The KD number of a key; `None` if none was pressed in time, or a port could not be set.
    Pressed(Option<u16>),
}

pub(crate) enum Question<'a> {
    Address,
    /// Whether the test text reads in this pattern.
    Known(&'a KnownGlass),
    Segment(u16),
    /// Whether any of these reaches the glass.
    Range(Segments),
    Trial(&'a Trial),
    KeyNames,
    Press(&'a str),
    Review,
    /// Whether it fills in order, or where one of its steps belongs.
    Meter(Shown),
    Port(u16),
    /// None is left.
    Done,
}

/// The search for the end of a run of unused segments.
#[derive(Clone, Copy, Default)]
enum Sweep {
    #[default]
    Off,
    /// The last segment was unused. One alone is too common to start a search.
    Armed,
    /// Tries this many at once, and twice as many next time.
    Widening(usize),
    /// Something is among this many.
    Narrowing(usize),
}

#[derive(Clone)]
pub(crate) struct State<'a> {
    pub subject: &'a Subject,
    /// Given by the user, for a chip that has none of its own.
    pub address: Option<u8>,
    pub map: Map,
    pub keys: Keys,
    pub ports: Ports,
    /// Whether the user has accepted the glass. The questions about meters and ports come only then,
    /// so that a script that ends with that answer never meets them.
    pub is_accepted: bool,
    meter_check: MeterCheck,
    /// The character that the user spoke of last.
    pub last: Option<Place>,
    /// The known glass whose characters were taken over.
    pub recognised: Option<&'a KnownGlass>,
    untried: Vec<&'a KnownGlass>,
    sweep: Sweep,
    trial: Option<Trial>,
    rejected: Vec<(Place, Cell)>,
}

impl<'a> State<'a> {
    pub fn new(subject: &'a Subject, to_try: &'a [KnownGlass]) -> Self {
        Self {
            subject,
            address: None,
            map: Map::default(),
            keys: Keys::new(subject.key_rows),
            ports: Ports::default(),
            is_accepted: false,
            meter_check: MeterCheck::default(),
            last: None,
            recognised: None,
            untried: to_try.iter().collect(),
            sweep: Sweep::Off,
            trial: None,
            rejected: Vec::new(),
        }
    }

    pub fn pending(&self) -> Segments {
        self.subject.usable - self.map.known()
    }

    pub fn question(&self) -> Question<'_> {
        let chip = chips::find(self.subject.chip());
        if self.address.is_none() && chip.is_some_and(|chip| chip.address.is_none()) {
            return Question::Address;
        }
        if let Some(known) = self.untried.first() {
            return Question::Known(known);
        }
        if let Some(trial) = &self.trial {
            return Question::Trial(trial);
        }
        let count = match self.sweep {
            Sweep::Off | Sweep::Armed => 1,
            Sweep::Widening(count) => count,
            Sweep::Narrowing(count) => count / 2,
        };
        let next: Vec<_> = self.pending().iter().take(count.max(1)).collect();
        match (next.as_slice(), self.keys.awaited()) {
            (&[d], _) => Question::Segment(d),
            ([_, ..], _) => Question::Range(next.into_iter().collect()),
            ([], Some(name)) => Question::Press(name),
            ([], None) if self.is_accepted => self.last_question(),
            ([], None) if self.keys.done => Question::Review,
            ([], None) => Question::KeyNames,
        }
    }

    /// What is left to ask once the glass is accepted.
    pub fn last_question(&self) -> Question<'_> {
        let meter = self.meter_check.shown(&self.map).map(Question::Meter);
        let port = self.ports.awaited().map(Question::Port);
        meter.or(port).unwrap_or(Question::Done)
    }

    /// Takes an answer and says what it taught, if anything is worth saying. A refused answer
    /// changes nothing, and the error says what to type instead.
    pub fn answer(&mut self, input: &Input) -> Result<Option<String>, String> {
        let line = match input {
            Input::Typed(line) => line.as_str(),
            Input::Pressed(None) if self.is_accepted => "",
            Input::Pressed(kd) => return self.keys.press(*kd).map(Some),
        };
        let (word, rest) = answer::split_word(line);
        let is_list =
            |text: &str| without_prefix(text, "D").starts_with(|c: char| c.is_ascii_digit());
        match self.question() {
            Question::Address => self.set_address(line).map(|()| None),
            // A key may well be called "skip".
            Question::KeyNames if word != "redo" || !is_list(rest) => {
                self.keys.name(line).map(|()| None)
            }
            _ if word == "redo" => self.redo(rest).map(|()| None),
            _ if word == "skip" => self.skip(rest).map(Some),
            Question::Review if word == "keys" && self.subject.key_rows > 0 => {
                self.keys.done = false;
                Ok(None)
            }
            Question::Review if yes_or_no(line) == Some(true) => {
                self.is_accepted = true;
                Ok(None)
            }
            Question::Meter(meter) => {
                let taken = self.meter_check.answer(&meter, line, &mut self.map);
                taken.map(|()| None)
            }
            Question::Port(port) => self.ports.answer(port, line),
            Question::Known(_) => self.recognise(line),
            Question::Segment(d) => self.segment(d, line).map(|()| None),
            Question::Range(range) => self.range(range, line).map(|()| None),
            Question::Trial(_) => self.judge(line),
            _ => Err("Type y to write the profile, or undo, redo or quit.".into()),
        }
    }

    fn set_address(&mut self, line: &str) -> Result<(), String> {
        let address = u8::from_str_radix(without_prefix(line, "0x"), 16);
        self.address = Some(address.map_err(|_| "Type two hex digits, as in 42.")?);
        Ok(())
    }

    fn listed(&self, text: &str) -> Result<Segments, String> {
        let usable = self.subject.usable;
        let listed = Segments::parse(text, MAX_SEGMENTS).map_err(|it| format!("Here {it}."))?;
        let listed = Some(listed & usable).filter(|listed| !listed.is_empty());
        listed.ok_or_else(|| format!("List some of the segments {usable}, as in 20 or 20-35."))
    }

    fn redo(&mut self, text: &str) -> Result<(), String> {
        let listed = self.listed(text)?;
        self.map.0.retain(|&d, _| !listed.contains(d));
        (self.sweep, self.trial, self.last) = (Sweep::Off, None, None);
        (self.is_accepted, self.meter_check) = (false, MeterCheck::default());
        Ok(())
    }

    fn skip(&mut self, text: &str) -> Result<String, String> {
        let skipped = match text.eq_ignore_ascii_case("rest") {
            true => self.pending(),
            false => self.listed(text)? & self.pending(),
        };
        if skipped.is_empty() {
            return Err("Those are all answered. To answer one again, use redo.".into());
        }
        self.map
            .0
            .extend(skipped.iter().map(|d| (d, Meaning::Unused)));
        (self.sweep, self.trial) = (Sweep::Off, None);
        self.untried
            .retain(|known| !known.segments().intersects(&skipped));
        Ok(format!("Skipped {skipped}."))
    }

    fn recognise(&mut self, line: &str) -> Result<Option<String>, String> {
        let reads = yes_or_no(line).ok_or("Type y if every character is right, or n.")?;
        let known = self.untried.remove(0);
        if !reads {
            let remark = "This glass is new, so one segment at a time.";
            return Ok(self.untried.is_empty().then(|| remark.into()));
        }
        self.untried.clear();
        self.recognised = Some(known);
        self.learn_characters(known);
        let count = known.segments().iter().count();
        Ok(Some(format!(
            "That settles the text, and {count} segments. Icons, marks and small digits remain;\n\
             to leave them out, type: skip rest"
        )))
    }

    /// Makes the cells of `known` the main field.
    pub fn learn_characters(&mut self, known: &KnownGlass) {
        for (position, cell) in (1..).zip(&known.cells) {
            let field = MAIN.into();
            self.map.learn_cell(&Place { field, position }, cell);
        }
    }

    fn segment(&mut self, d: u16, line: &str) -> Result<(), String> {
        let meaning = answer::meaning(line, self.last.as_ref())?;
        let meaning = self.map.learn(d, meaning)?;
        self.sweep = match (&meaning, self.sweep) {
            (Meaning::Unused, Sweep::Off) => Sweep::Armed,
            (Meaning::Unused, Sweep::Armed) => Sweep::Widening(4),
            _ => Sweep::Off,
        };
        let Meaning::Part(place, _) = meaning else {
            return Ok(());
        };
        let predictor = Predictor {
            map: &self.map,
            pending: self.pending(),
            duty: self.subject.duty.max(1).into(),
            rejected: &self.rejected,
        };
        self.trial = predictor
            .guess(&place)
            .map(|it| Trial::new(&place.field, it));
        self.last = Some(place);
        Ok(())
    }

    fn range(&mut self, range: Segments, line: &str) -> Result<(), String> {
        let count = range.iter().count();
        let seen = yes_or_no(line).ok_or("Type y if anything at all is lit, or n.")?;
        self.sweep = match self.sweep {
            _ if seen => Sweep::Narrowing(count),
            Sweep::Narrowing(among) => Sweep::Narrowing(among - count),
            _ => Sweep::Widening(2 * count),
        };
        if !seen {
            self.map
                .0
                .extend(range.iter().map(|d| (d, Meaning::Unused)));
        }
        Ok(())
    }

    fn judge(&mut self, line: &str) -> Result<Option<String>, String> {
        if let Some(trial) = &mut self.trial {
            self.rejected.extend(trial.answer(line)?);
        }
        let Some(Trial { field, cells, .. }) = self.trial.take_if(|trial| trial.is_over()) else {
            return Ok(None);
        };
        if cells.is_empty() {
            return Ok(Some(
                "The guess was wrong, so one segment at a time again.".into(),
            ));
        }
        let before = self.pending();
        for (position, cell) in cells {
            let field = field.clone();
            self.map.learn_cell(&Place { field, position }, &cell);
        }
        self.last = None;
        let count = (before - self.pending()).iter().count();
        Ok(Some(format!("That settles {count} segments.")))
    }
}
