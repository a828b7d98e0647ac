// SPDX-License-Identifier: MIT

//! The loop that asks, listens and saves.

use crate::answer::yes_or_no;
use crate::console::{Console, Lines};
use crate::draft::Draft;
use crate::error::{shown, Error};
use crate::files::{Files, Progress};
use crate::known::KnownGlass;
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
    check_device(subject)?;
    let files = Files::new(options, subject)?;
    let Progress { to_try, answers } = files.load()?.unwrap_or_else(|| Progress {
        to_try: match start {
            Start::KnownGlass => KnownGlass::all_for(subject),
            Start::FirstSegment => Vec::new(),
        },
        answers: Vec::new(),
    });
    let state = replay(State::new(subject, &to_try), &answers, &files)?;
    // Better to learn now that the folder cannot be written.
    files.save(&to_try, &answers)?;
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
    let _ = session.panel.light(&Segments::EMPTY);
    outcome
}

/// Makes sure, before the first question, that the answers will make a profile.
fn check_device(subject: &Subject) -> Result<(), Error> {
    let mut state = State::new(subject, &[]);
    state.address = chips::find(subject.chip()).map(|chip| chip.address.unwrap_or(0));
    let extra = subject.usable - Draft::new(&state)?.profile.config().usable();
    if !extra.is_empty() {
        return Err(Error::Device(format!("its wiring has no segments {extra}")));
    }
    Ok(())
}

fn replay<'a>(
    mut state: State<'a>,
    answers: &[Input],
    files: &Files<'_>,
) -> Result<State<'a>, Error> {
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
            if matches!(self.state.question(), Question::Press(_)) {
                self.learn_key()?;
                continue;
            }
            self.ask()?;
            let progress = &self.files.progress;
            let line = self.console.read()?;
            let line = line.ok_or_else(|| Error::Ended(progress.clone()))?;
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
                    self.files.finish(&Draft::new(&self.state)?.text)?;
                    return self.console.say(&format!(
                        "Wrote {output}.\nTo use it, copy it to /etc/ccb-panel/panels/{label}.toml."
                    ));
                }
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
            Question::Address | Question::KeyNames | Question::Press(_) => Segments::EMPTY,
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
        match self.state.answer(&input) {
            Ok(remark) => {
                self.answers.push(input);
                self.files.save(self.to_try, &self.answers)?;
                remark.map_or(Ok(()), |remark| self.console.say(&remark))?;
                Ok(true)
            }
            Err(advice) => self.console.warn(&advice).map(|()| false),
        }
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
        let fresh = State::new(self.state.subject, self.to_try);
        self.state = replay(fresh, &self.answers, &self.files)?;
        self.files.save(self.to_try, &self.answers)?;
        self.console.say(&format!("Took back '{line}'."))
    }
}
