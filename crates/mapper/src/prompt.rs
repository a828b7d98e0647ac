// SPDX-License-Identifier: MIT

//! The words of the session.

use crate::art;
use crate::map::{Meaning, Shape};
use crate::meters::Shown;
use crate::state::{Question, State};
use crate::trial::{Round, Trial};
use ccb_protocol::segments::Segments;

/// How long a key may take to be pressed.
pub(crate) const KEY_SECONDS: u64 = 15;

const ANSWERS: &str = "\
Segments light one at a time. Type what you see, then Enter:
  n            nothing
  3 a          stroke a of the main text's 3rd character from the left
  b            stroke b of the same character; uc lc if two strokes lit
  3 r2c5       in a character of 5 x 7 dots, row 2 and column 5
  3 dot        a dot after the 3rd character; or colon, comma, dash, apostrophe
  track 1 a    a stroke in another group of characters, which you call track
  icon FM      a word or symbol, or a part of it; icon A, B if two share it
  meter level  the next bar of a meter; meter level 4 for its 4th bar
  meter ring   the same for a ring, clockwise from the top";

const COMMANDS: &str = "\
At any time: undo, redo 20 (ask about D20 again), skip 20-35, skip rest,
? (this help), quit. Every answer is saved, and the same command resumes.";

pub(crate) const LAST_QUESTIONS: &str = "\
First, the meters and the ports. To write the profile without that, type: skip rest";

const PORT_ANSWERS: &str = "\
  n              nothing
  backlight      something came on, which you call backlight
  backlight off  it went off
  light green    one of several colours, or other values, of one thing
  glass          a part of the glass changed
  again          shows it again";

pub(crate) const YES_IS_NO_NAME: &str = "\
Type the keys' names, or Enter if there are no more. For a key that is
really called so, add a comma.";

pub(crate) fn help() -> String {
    let cell = art::cell(Shape {
        dots: false,
        bits: u64::MAX,
    });
    format!("{ANSWERS}\n\n{cell}  A whole bar is a, g or d.\n\n{COMMANDS}")
}

/// What comes before a question, and the question's own line.
pub(crate) fn question(state: &State<'_>) -> (String, String) {
    let left = state.pending().iter().count();
    match state.question() {
        Question::Address => (
            "This chip has no address of its own.\n".into(),
            "What is the display's reg in the device tree, in hex?".into(),
        ),
        Question::Known(known) => (
            format!("This may be glass like that of the {}.\n", known.name()),
            format!(
                "Does the glass read {}, as drawn, with nothing else lit? (y/n)",
                known.test_text()
            ),
        ),
        Question::Segment(d) => (
            cell_so_far(state, d).unwrap_or_default(),
            format!("[{left} left] D{d} is lit. What do you see?"),
        ),
        Question::Range(range) => (
            String::new(),
            format!("[{left} left] Segments {range} are lit. Do you see anything? (y/n)"),
        ),
        Question::Trial(trial) => check(trial),
        Question::KeyNames if state.keys.named.is_empty() => (
            "Now the keys. Name them with commas between, as in: power, volume-up, 1, 2\n\
             You will then press each in turn.\n"
                .into(),
            "Which keys are there? (Enter for none)".into(),
        ),
        Question::KeyNames => (
            String::new(),
            "Which keys are left, or should be pressed again? (Enter for none)".into(),
        ),
        Question::Press(name) => (
            String::new(),
            format!("Press {name} on the panel, or wait {KEY_SECONDS} seconds to skip it."),
        ),
        Question::Review => (
            "The glass should show the same text, and every icon.\n".into(),
            match state.subject.key_rows {
                0 => "Write the profile? (y, undo, redo N or quit)".into(),
                _ => "Write the profile? (y, undo, redo N, keys or quit)".into(),
            },
        ),
        Question::Meter(meter) => (String::new(), about_meter(&meter)),
        Question::Port(port) => (
            PORT_ANSWERS.into(),
            format!(
                "[port {port} of {}] P{port} has gone high. What changed?",
                state.ports.count
            ),
        ),
        Question::Done => Default::default(),
    }
}

fn about_meter(meter: &Shown) -> String {
    let (name, count) = (&meter.name, meter.steps.len());
    match meter.to_place {
        None => format!("Did {name} fill in order, from its lowest bar? (y, n, reverse or again)"),
        Some(_) => format!("One bar of {name} is lit. Which, from the lowest? (1 to {count})"),
    }
}

/// A picture of the character in hand, if the answer before D`d` was about it.
fn cell_so_far(state: &State<'_>, d: u16) -> Option<String> {
    let place = state.last.as_ref()?;
    let (_, before) = state.map.0.range(..d).next_back()?;
    let cell = *state.map.cells().get(place)?;
    let picture = art::cell(Shape::of(&cell, |_| true));
    matches!(before, Meaning::Part(..)).then(|| format!("So far, {place} has:\n{picture}"))
}

fn check(trial: &Trial) -> (String, String) {
    // Positions are written as segments are: 1-4,7.
    let positions: Segments = trial.cells.keys().copied().collect();
    let field = &trial.field;
    let (subject, ask) = match trial.cells.len() {
        1 => (
            format!("Character {positions} of {field}"),
            "Does it? (y/n)",
        ),
        _ => (
            format!("Characters {positions} of {field}"),
            "Do they? (y, n, or the wrong and missing ones, as in 5-8)",
        ),
    };
    let expected = match trial.round() {
        Round::Numbers => {
            let digits = positions.iter().map(|position| (position % 10).to_string());
            format!("{subject} should read: {}\n", digits.collect::<String>())
        }
        Round::Pattern(shape) => format!("{subject} should show:\n{}", art::cell(shape)),
    };
    let lead = match trial.passed {
        0 => "The rest may follow a pattern. Ignore anything else that lights.\n",
        _ => "",
    };
    let (round, rounds) = (trial.passed + 1, trial.rounds.len());
    (
        format!("{lead}{expected}"),
        format!("[check {round} of {rounds}] {ask}"),
    )
}
