// SPDX-License-Identifier: MIT

//! Finds the knobs and buttons that have wires of their own, by having them turned and pressed.

use crate::answer::{self, yes_or_no};
use crate::console::{Console, Lines};
use crate::error::Error;
use crate::inputs::{Action, InputDevice, InputEvent, Inputs, Opened};
use crate::prompt::{KEY_SECONDS, YES_IS_NO_NAME};
use crate::sections::Sections;
use ccb_profile::name::{self, printable};
use ccb_protocol::list::Quoted;
use std::io::Write;
use std::time::{Duration, Instant};

const MAX_NAMES_ON_A_LINE: usize = 64;
/// The most events that are read at a time, so that a noisy device cannot hold the session.
const MAX_EVENTS: usize = 1024;
/// A turn is over once the knob has rested this long.
const REST: Duration = Duration::from_millis(500);

const NO_DEVICE: &str = "\
There is no input device to search for a knob or buttons. If the faceplate has any with
wires of their own, load an overlay for them (see ccbctl overlay --help), and then run:
ccbctl map --inputs";
const DENIED: &str = "\
You may not open some input devices. If the faceplate's knob or buttons are among them,
join the group input, or run: sudo ccbctl map --inputs";

/// Has the knobs and buttons of the panel with this label turned and pressed, and prints the daemon's
/// sections for them. It refuses the names in `taken`. The end of the input skips what is left.
pub fn find_inputs(
    inputs: &mut dyn Inputs,
    label: &str,
    taken: &[String],
    input: Lines<'_>,
    out: &mut dyn Write,
    colour: bool,
) -> Result<(), Error> {
    find(inputs, label, taken, &mut Console { input, out, colour })
}

pub(crate) fn find(
    inputs: &mut dyn Inputs,
    label: &str,
    taken: &[String],
    console: &mut Console<'_, '_>,
) -> Result<(), Error> {
    let Opened { devices, denied } = inputs.open();
    let keypad = format!("{label} keys");
    let may_be_a_part = |device: &InputDevice| !device.is_the_machines && device.name != keypad;
    let mut has_any = false;
    // At once, since the user may try a power button as soon as there is talk of buttons.
    for (index, device) in devices.iter().enumerate().filter(|it| may_be_a_part(it.1)) {
        match inputs.grab(index) {
            Ok(()) => has_any = true,
            Err(error) => console.warn(&format!(
                "{} is left out: {error}. ccb-paneld keeps a device that a section names.",
                printable(&device.name)
            ))?,
        }
    }
    if denied > 0 {
        console.say(DENIED)?;
    } else if !has_any {
        console.say(NO_DEVICE)?;
    }
    if !has_any {
        return Ok(());
    }
    let mut finder = Finder {
        inputs,
        console,
        taken,
        sections: Sections::default(),
    };
    finder.converse()?;
    match finder.sections.to_toml(label, &devices).trim_end() {
        "" => Ok(()),
        sections => console.say(&format!(
            "\nAdd this to /etc/ccb-panel/ccb-paneld.toml, and restart ccb-paneld:\n{sections}"
        )),
    }
}

#[derive(Clone, Copy)]
enum Part {
    Knob,
    Button,
}

impl Part {
    fn question(self) -> &'static str {
        match self {
            Self::Knob => {
                "Which knobs are left to find? Name each for its job, as in: volume, tune"
            }
            Self::Button => {
                "Which buttons are left to find? Call a knob's own knob, as in: knob, power"
            }
        }
    }

    /// The names of the keys that a part of this name makes.
    fn key_names(self, name: &str) -> Vec<String> {
        match self {
            Self::Knob => detents(name).into(),
            Self::Button => vec![name.into()],
        }
    }
}

fn detents(knob: &str) -> [String; 2] {
    [format!("{knob}-down"), format!("{knob}-up")]
}

struct Finder<'f, 'a, 'b> {
    inputs: &'f mut dyn Inputs,
    console: &'f mut Console<'a, 'b>,
    taken: &'f [String],
    sections: Sections,
}

impl Finder<'_, '_, '_> {
    fn converse(&mut self) -> Result<(), Error> {
        self.console
            .say("\nNow the knobs, buttons and remotes that do not pass through the chip.")?;
        for part in [Part::Knob, Part::Button] {
            loop {
                let question = format!("{} (Enter for none)", part.question());
                self.console.stress(&question)?;
                let line = self.console.read()?;
                let Some(line) = line.filter(|it| !it.eq_ignore_ascii_case("quit")) else {
                    return Ok(());
                };
                if line.is_empty() || yes_or_no(&line) == Some(false) {
                    break;
                }
                match self.names(part, &line) {
                    Ok(names) => names.iter().try_for_each(|name| self.learn(part, name))?,
                    Err(advice) => self.console.warn(&advice)?,
                }
            }
        }
        Ok(())
    }

    fn names(&self, part: Part, line: &str) -> Result<Vec<String>, String> {
        if yes_or_no(line).is_some() {
            return Err(YES_IS_NO_NAME.into());
        }
        if ["?", "help", "undo"].contains(&&*line.to_lowercase()) {
            return Err("Type names with commas between, Enter for none, or quit.".into());
        }
        let names = answer::names(line, MAX_NAMES_ON_A_LINE)?;
        for key in names.iter().flat_map(|name| part.key_names(name)) {
            answer::checked(&key)?;
            if self.sections.has_name(&key) || self.taken.iter().any(|it| name::same(it, &key)) {
                return Err(format!("The panel already has a key {}.", Quoted(&key)));
            }
        }
        Ok(names)
    }

    fn learn(&mut self, part: Part, name: &str) -> Result<(), Error> {
        self.events(Duration::ZERO).for_each(drop);
        let request = match part {
            Part::Knob => format!("Turn {name} clockwise by a few clicks"),
            Part::Button => format!("Press {name}"),
        };
        self.console.stress(&format!(
            "{request}, or wait {KEY_SECONDS} seconds to skip it."
        ))?;
        let outcome = match part {
            Part::Knob => self.learn_knob(name),
            Part::Button => self.learn_button(name),
        };
        match outcome {
            Ok(remark) => self.console.say(&remark),
            Err(advice) => self.console.warn(&advice),
        }
    }

    /// Those that come until there has been none for this long.
    fn events(&mut self, quiet: Duration) -> impl Iterator<Item = InputEvent> + use<'_> {
        let inputs: &mut dyn Inputs = self.inputs;
        std::iter::from_fn(move || inputs.next_event(quiet)).take(MAX_EVENTS)
    }

    /// What `pick` makes of the first event that it wants, if one comes in time.
    fn first<T>(&mut self, pick: impl Fn(InputEvent) -> Option<T>) -> Option<T> {
        let deadline = Instant::now() + Duration::from_secs(KEY_SECONDS);
        loop {
            let left = deadline.checked_duration_since(Instant::now())?;
            if let Some(picked) = pick(self.inputs.next_event(left)?) {
                return Some(picked);
            }
        }
    }

    /// The direction is that of most detents, since a contact may bounce and an axis roll over.
    fn learn_knob(&mut self, name: &str) -> Result<String, String> {
        let detent = |event: InputEvent| match event.action {
            Action::Up => Some((event.device, 1)),
            Action::Down => Some((event.device, -1)),
            Action::Press(_) => None,
        };
        let first = self.first(detent);
        let (device, first) = first.ok_or_else(|| format!("No turn came for {name}."))?;
        let rest = self.events(REST).filter_map(detent);
        let rise: i32 = first + rest.filter(|it| it.0 == device).map(|it| it.1).sum::<i32>();
        if rise == 0 {
            return Err("That went both ways. Name it again, and turn it one way.".into());
        }
        let section = self.sections.0.entry(device).or_default();
        if let Some([down, up]) = &section.turn {
            return Err(format!("That knob is already {down} and {up}."));
        }
        let [down, up] = detents(name);
        section.turn = Some(if rise > 0 { [down, up] } else { [up, down] });
        Ok(format!("That is {name}."))
    }

    fn learn_button(&mut self, name: &str) -> Result<String, String> {
        let press = self.first(|event| match event.action {
            Action::Press(code) => Some((event.device, code)),
            Action::Up | Action::Down => None,
        });
        let (device, code) = press.ok_or_else(|| format!("No press came for {name}."))?;
        // A second press, or a remote's repeat, must not count for the next button.
        self.events(REST / 2).for_each(drop);
        let keys = &mut self.sections.0.entry(device).or_default().keys;
        if let Some(other) = keys.get(&code) {
            return Err(format!("That button, {code}, is already {other}."));
        }
        keys.insert(code.clone(), name.into());
        Ok(format!("That is {code}."))
    }
}
