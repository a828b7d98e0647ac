// SPDX-License-Identifier: MIT

//! The loop that asks, listens and saves.

use crate::answer::yes_or_no;
use crate::console::{Console, Lines};
use crate::draft::Draft;
use crate::error::{shown, Error};
use crate::files::{Files, Progress};
use crate::finder;
use crate::known::KnownGlass;
use crate::meters::Shown;
use crate::options::{Options, Start};
use crate::panel::{Panel, Subject};
use crate::prompt::{self, KEY_SECONDS};
use crate::state::{Input, Question, State};
use ccb_profile::name::printable;
use ccb_profile::picture;
use ccb_protocol::cell::draw_line;
use ccb_protocol::chips;
use ccb_protocol::segments::Segments;
use std::io::Write;
use std::time::Duration;

const COLUMNS: usize = 80;
/// Wrong presses before a key is given up, so that a stuck one cannot hold the session.
const PRESS_TRIES: usize = 5;
/// The most earlier presses that are thrown away before a key is asked for.
const MAX_STALE_PRESSES: usize = 1024;
/// How long a port is low before it goes high, and the longest that a meter takes over a step.
const STEP_TIME: Duration = Duration::from_millis(400);
/// The longest that a meter takes to fill.
const FILL_TIME: Duration = Duration::from_secs(6);

/// Maps `panel` by asking on `out` and reading lines from `input`, and writes the profile.
///
/// It resumes an earlier session for the same output. It returns `Ok` once the profile is written
/// or the user types `quit`, having said which, and it leaves the glass dark.
pub fn map(
    start: Start,
    panel: &mut dyn Panel,
    subject: &Subject,
    options: &Options,
    input: Lines<'_>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let ports = check_device(subject)?;
    let files = Files::new(options, subject, ports)?;
    let Progress { to_try, answers } = files.load()?.unwrap_or_else(|| Progress {
        to_try: match start {
            Start::KnownGlass => KnownGlass::all_for(subject),
            Start::FirstSegment => Vec::new(),
        },
        answers: Vec::new(),
    });
    let state = replay(subject, &to_try, ports, &answers, &files)?;
    // Better to learn now that the folder cannot be written.
    files.save(&to_try, &answers, state.is_accepted)?;
    let colour = options.colour;
    let mut session = Session {
        panel,
        console: Console { input, out, colour },
        options,
        files,
        to_try: &to_try,
        answers,
        state,
    };
    let outcome = session.converse();
    // The outcome matters more than a glass that stays lit.
    let _ = session.restore_ports();
    let _ = session.panel.light(&Segments::EMPTY);
    outcome
}

/// Makes sure, before the first question, that the answers will make a profile. Returns the number
/// of ports that the wiring has.
fn check_device(subject: &Subject) -> Result<u16, Error> {
    let mut state = State::new(subject, &[]);
    state.address = chips::find(subject.chip()).map(|chip| chip.address.unwrap_or(0));
    let profile = Draft::new(&state)?.profile;
    let extra = subject.usable - profile.config().usable();
    if !extra.is_empty() {
        return Err(Error::Device(format!("its wiring has no segments {extra}")));
    }
    Ok(profile.config().ports())
}

fn replay<'a>(
    subject: &'a Subject,
    to_try: &'a [KnownGlass],
    ports: u16,
    answers: &[Input],
    files: &Files<'_>,
) -> Result<State<'a>, Error> {
    let mut state = State::new(subject, to_try);
    state.ports.count = ports;
    for (n, answer) in (1..).zip(answers) {
        let misfit = |_| files.unusable(format!("answer {n} does not fit its question"));
        state.answer(answer).map_err(misfit)?;
    }
    Ok(state)
}

struct Session<'a, 'b> {
    panel: &'a mut dyn Panel,
    console: Console<'a, 'b>,
    options: &'a Options,
    files: Files<'a>,
    to_try: &'a [KnownGlass],
    answers: Vec<Input>,
    state: State<'a>,
}

impl Session<'_, '_> {
    fn converse(&mut self) -> Result<(), Error> {
        let label = printable(&self.state.subject.label);
        let output = shown(&self.options.output);
        self.console
            .stress(&format!("Mapping {label} into {output}"))?;
        self.console.say(&prompt::help())?;
        if !self.answers.is_empty() {
            let count = self.answers.len();
            self.console
                .say(&format!("Resuming after answer {count}."))?;
        }
        loop {
            if matches!(self.state.question(), Question::Done) {
                return self.finish();
            }
            if matches!(self.state.question(), Question::Press(_)) {
                self.learn_key()?;
                continue;
            }
            if !self.raise_port()? {
                self.take(Input::Pressed(None))?;
                continue;
            }
            self.ask()?;
            let progress = &self.files.progress;
            let is_accepted = self.state.is_accepted;
            let line = match self.console.read()? {
                Some(line) => line,
                None if is_accepted => return self.finish(),
                None => return Err(Error::Ended(progress.clone())),
            };
            let is_review = matches!(self.state.question(), Question::Review);
            let wants_names = matches!(self.state.question(), Question::KeyNames);
            match line.to_lowercase().as_str() {
                "?" | "help" => self.console.say(&prompt::help())?,
                "undo" => self.undo()?,
                "quit" => {
                    let saved = format!("Saved in {}. The same command resumes.", shown(progress));
                    return self.console.say(&saved);
                }
                word if is_review && yes_or_no(word) == Some(true) => {
                    let is_done = matches!(self.state.last_question(), Question::Done);
                    if is_done || self.panel.faceplate().is_none() {
                        return self.finish();
                    }
                    self.take(Input::Typed(line))?;
                    self.console.say(prompt::LAST_QUESTIONS)?;
                }
                "again" if is_accepted => {}
                "skip rest" if is_accepted => return self.finish(),
                // Not in `State`, which must still replay saved answers that name such a key.
                word if wants_names && yes_or_no(word) == Some(true) => {
                    self.console.warn(prompt::YES_IS_NO_NAME)?;
                }
                word if wants_names && yes_or_no(word) == Some(false) => {
                    self.take(Input::Typed(String::new()))?;
                }
                _ => {
                    self.take(Input::Typed(line))?;
                }
            }
        }
    }

    /// Writes the profile. Knobs and buttons are no part of it, so they come afterwards.
    fn finish(&mut self) -> Result<(), Error> {
        self.files.finish(&Draft::new(&self.state)?.text)?;
        let label = &self.state.subject.label;
        self.console.say(&format!(
            "Wrote {}.\nTo use it, copy it to /etc/ccb-panel/panels/{}.toml.",
            shown(&self.options.output),
            printable(label)
        ))?;
        self.restore_ports()?;
        let taken = Vec::from_iter(self.state.keys.named.iter().map(|key| key.0.clone()));
        match self.panel.faceplate().and_then(|it| it.inputs()) {
            Some(inputs) => finder::find(inputs, label, &taken, &mut self.console),
            None => Ok(()),
        }
    }

    fn restore_ports(&mut self) -> Result<(), Error> {
        match self.panel.faceplate().map(|it| it.restore_ports()) {
            Some(Err(error)) => self.console.warn(&format!(
                "The ports could not be put back: {}",
                printable(&error.to_string())
            )),
            _ => Ok(()),
        }
    }

    /// Takes the port in question, if any, from low to high. Returns false if it cannot.
    fn raise_port(&mut self) -> Result<bool, Error> {
        let Question::Port(port) = self.state.question() else {
            return self.restore_ports().map(|()| true);
        };
        // The daemon keeps a lamp off while the glass is empty.
        let lit = self.state.subject.usable;
        self.panel.light(&lit).map_err(Error::Panel)?;
        let Some(faceplate) = self.panel.faceplate() else {
            return Ok(false);
        };
        let raised = faceplate.set_port(port, false).and_then(|()| {
            faceplate.pause(STEP_TIME);
            faceplate.set_port(port, true)
        });
        if let Err(error) = &raised {
            let cause = printable(&error.to_string());
            self.console
                .warn(&format!("P{port} is left out: {cause}"))?;
        }
        Ok(raised.is_ok())
    }

    /// Fills the meter step by step, unless one step is in question. Returns what is to stay lit.
    fn show_meter(&mut self, meter: &Shown) -> Result<Segments, Error> {
        if let Some(index) = meter.to_place {
            return Ok(meter.steps[index]);
        }
        self.console.say(&format!("Watch {} fill.", meter.name))?;
        let pause = STEP_TIME.min(FILL_TIME / meter.steps.len() as u32);
        let mut lit = Segments::EMPTY;
        for &step in &meter.steps {
            self.panel.light(&lit).map_err(Error::Panel)?;
            if let Some(faceplate) = self.panel.faceplate() {
                faceplate.pause(pause);
            }
            lit |= step;
        }
        Ok(lit)
    }

    /// Lights the glass for the next question, and puts it.
    fn ask(&mut self) -> Result<(), Error> {
        self.console.say("")?;
        let lit = match self.state.question() {
            Question::Known(known) => {
                self.console.say(self.picture_of(known)?.trim_end())?;
                known.lit()
            }
            Question::Segment(d) => Segments::from_iter([d]),
            Question::Range(range) => range,
            Question::Trial(trial) => trial.lit(),
            Question::Review => self.review()?,
            Question::Meter(meter) => self.show_meter(&meter)?,
            Question::Port(_) => self.state.subject.usable,
            Question::Address | Question::KeyNames | Question::Press(_) | Question::Done => {
                Segments::EMPTY
            }
        };
        self.panel.light(&lit).map_err(Error::Panel)?;
        let (context, question) = prompt::question(&self.state);
        if !context.is_empty() {
            self.console.say(context.trim_end())?;
        }
        self.console.stress(&question)
    }

    /// The test text, as it would look on that glass.
    fn picture_of(&self, known: &KnownGlass) -> Result<String, Error> {
        let mut supposed = self.state.clone();
        supposed.learn_characters(known);
        let profile = Draft::new(&supposed)?.profile;
        let colour = self.options.colour;
        Ok(picture::terminal(&profile, &known.lit(), COLUMNS, colour))
    }

    /// Draws the profile with each character showing its position, and returns what is lit.
    fn review(&mut self) -> Result<Segments, Error> {
        let Draft {
            profile, doubts, ..
        } = Draft::new(&self.state)?;
        let mut lit = profile.segments();
        for field in profile.fields() {
            let digits = Vec::from_iter("1234567890".bytes().cycle().take(field.width()));
            lit.blend(&field.segments(), &draw_line(field.cells(), &digits, 0));
        }
        let picture = picture::terminal(&profile, &lit, COLUMNS, self.options.colour);
        self.console.say(picture.trim_end())?;
        doubts
            .iter()
            .try_for_each(|doubt| self.console.warn(doubt))?;
        Ok(lit)
    }

    /// Applies and saves an answer, or says why not. Returns whether it was taken.
    fn take(&mut self, input: Input) -> Result<bool, Error> {
        match self
            .check_port_name(&input)
            .and_then(|()| self.state.answer(&input))
        {
            Ok(remark) => {
                self.answers.push(input);
                self.save()?;
                remark.map_or(Ok(()), |remark| self.console.say(&remark))?;
                Ok(true)
            }
            Err(advice) => self.console.warn(&advice).map(|()| false),
        }
    }

    /// The profile's own reader knows which names a port may have.
    fn check_port_name(&self, input: &Input) -> Result<(), String> {
        if !matches!(self.state.question(), Question::Port(_)) {
            return Ok(());
        }
        let mut supposed = self.state.clone();
        supposed.answer(input)?;
        match Draft::new(&supposed) {
            Err(Error::Device(cause)) => Err(format!("{cause}.")),
            _ => Ok(()),
        }
    }

    fn save(&self) -> Result<(), Error> {
        self.files
            .save(self.to_try, &self.answers, self.state.is_accepted)
    }

    fn learn_key(&mut self) -> Result<(), Error> {
        for _ in 0..MAX_STALE_PRESSES {
            if self
                .panel
                .next_key(Duration::ZERO)
                .map_err(Error::Panel)?
                .is_none()
            {
                break;
            }
        }
        for _ in 0..PRESS_TRIES {
            self.console.stress(&prompt::question(&self.state).1)?;
            let pressed = self.panel.next_key(Duration::from_secs(KEY_SECONDS));
            if self.take(Input::Pressed(pressed.map_err(Error::Panel)?))? {
                return Ok(());
            }
        }
        self.take(Input::Pressed(None)).map(drop)
    }

    /// Takes back the last typed line, and the presses that followed it.
    fn undo(&mut self) -> Result<(), Error> {
        let mut answers = self.answers.iter().enumerate().rev();
        let last = answers.find_map(|(i, answer)| match answer {
            Input::Typed(line) => Some((i, printable(line))),
            Input::Pressed(_) => None,
        });
        let Some((kept, line)) = last else {
            return self.console.warn("There is nothing to undo.");
        };
        self.answers.truncate(kept);
        let (subject, ports) = (self.state.subject, self.state.ports.count);
        self.state = replay(subject, self.to_try, ports, &self.answers, &self.files)?;
        self.save()?;
        self.console.say(&format!("Took back '{line}'."))
    }
}
