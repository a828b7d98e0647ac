// SPDX-License-Identifier: MIT

//! A scripted person in front of the chip model.
//!
//! They see what the session prints and what the model's glass shows. The true profile stands in
//! for their eyes: it says which shape each visible segment has.

use ccb_mapper::{Facts, Panel};
use ccb_profile::{Field, Profile, MARKS};
use ccb_protocol::bus::{Bus, Clock, DEFAULT_CLOCK_HZ};
use ccb_protocol::cell::{draw_line, Cell};
use ccb_protocol::font::STROKE_NAMES;
use ccb_protocol::list::Mask;
use ccb_protocol::segments::Segments;
use ccb_sim::{bench::Bench, model::Model};
use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::Duration;

pub struct Desk {
    truth: Profile,
    driver: ccb_protocol::panel::Panel,
    bus: Bus<Bench>,
    /// What was printed since the last line was typed.
    screen: String,
    pub typed: Vec<String>,
    /// The user walks away once this many lines are typed.
    pub patience: usize,
}

/// The desk, as the session's panel, input and output.
#[derive(Clone)]
pub struct User(pub Rc<RefCell<Desk>>);

pub fn facts(truth: &Profile) -> Facts {
    let config = truth.config();
    Facts {
        label: "radio".into(),
        chip: config.chip().name.into(),
        duty: config.duty().unwrap_or(0),
        bias: None,
        ports: config.ports(),
        key_rows: config.key_rows(),
        user_layout: Vec::new(),
        usable: config.usable(),
    }
}

impl User {
    pub fn new(truth: &Profile) -> Self {
        let config = truth.config();
        let clock = Clock::new(DEFAULT_CLOCK_HZ, config.chip().min_pulse_ns);
        let model = Model::new(config.clone());
        Self(Rc::new(RefCell::new(Desk {
            truth: truth.clone(),
            driver: ccb_protocol::panel::Panel::new(config, None),
            bus: Bus::new(Bench { model, now_ns: 0 }, clock),
            screen: String::new(),
            typed: Vec::new(),
            patience: 2000,
        })))
    }
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> &'a str {
    let (_, rest) = text.rsplit_once(before).unwrap();
    rest.split_once(after).unwrap().0
}

impl Desk {
    fn reply(&self) -> String {
        assert!(!self.screen.contains("! "), "{}", self.screen);
        let glass = self.bus.pins.model.glass() & self.truth.segments();
        let question = self.screen.lines().rev().nth(1).unwrap();
        if question.ends_with("What do you see?") {
            self.describe(glass)
        } else if question.contains("Do you see anything?") {
            if glass.is_empty() { "n" } else { "y" }.into()
        } else if question.starts_with("Does the glass read") {
            let text = between(question, "read ", ",").as_bytes();
            let reads = |field: &Field| glass == draw_line(field.cells(), text, 0);
            if self.truth.default_field().is_some_and(reads) {
                "y"
            } else {
                "n"
            }
            .into()
        } else if question.starts_with("[check") {
            self.compare(glass)
        } else if question.starts_with("Which keys are there?") {
            let names: Vec<_> = self
                .truth
                .keys()
                .iter()
                .map(|it| it.name.as_str())
                .collect();
            names.join(", ")
        } else if question.starts_with("Which keys are left") {
            String::new()
        } else {
            assert!(question.starts_with("Write the profile?"), "{question}");
            "y".into()
        }
    }

    fn describe(&self, glass: Segments) -> String {
        let truth = &self.truth;
        let mut fields = truth.fields().iter();
        if let Some(field) = fields.find(|it| it.segments().intersects(&glass)) {
            return format!("{} {}", field.name(), part_of(field, glass));
        }
        let mut meters = truth.meters().iter();
        if let Some(meter) = meters.find(|it| it.segments().intersects(&glass)) {
            let reaches = |step: &usize| {
                meter
                    .draw((step * 100 / meter.steps()) as u8)
                    .intersects(&glass)
            };
            return format!("meter {} {}", meter.name(), (1..).find(reaches).unwrap());
        }
        let icons = truth
            .icons()
            .iter()
            .filter(|it| it.segments().intersects(&glass));
        match icons.map(|icon| icon.name()).collect::<Vec<_>>() {
            names if names.is_empty() => "n".into(),
            names => format!("icon {}", names.join(", ")),
        }
    }

    /// Holds the printed digits or picture against the glass.
    fn compare(&self, glass: Segments) -> String {
        let (_, claim) = self.screen.rsplit_once("\nCharacter").unwrap();
        let (heading, picture) = claim.split_once('\n').unwrap();
        let words: Vec<_> = heading.trim_start_matches('s').split_whitespace().collect();
        let positions = Segments::parse(words[0], 64).unwrap();
        let field = self.truth.field(words[2]).unwrap();
        let looks_right = |i: usize, cell: &Cell| match words[4] {
            "read:" => field.read(&(glass & cell.segments())) == words[5][i..=i],
            _ => {
                let seen = cell.parts().iter().map(|&d| glass.contains(d));
                seen.eq(read_picture(picture))
            }
        };
        let wrong = positions.iter().enumerate().filter(|&(i, position)| {
            let cell = field.cells().get(usize::from(position) - 1);
            !cell.is_some_and(|cell| looks_right(i, cell))
        });
        match wrong.map(|(_, position)| position).collect::<Segments>() {
            wrong if wrong.is_empty() => "y".into(),
            wrong if wrong == positions => "n".into(),
            wrong => wrong.to_string(),
        }
    }
}

fn part_of(field: &Field, glass: Segments) -> String {
    if let Some(mark) = field
        .marks()
        .iter()
        .find(|it| it.segments.intersects(&glass))
    {
        let (name, _) = MARKS.iter().find(|it| it.1 == mark.character).unwrap();
        return format!("{} {name}", mark.gap);
    }
    let mut cells = (1..).zip(field.cells());
    let (position, cell) = cells
        .find(|(_, it)| it.segments().intersects(&glass))
        .unwrap();
    let lit = cell
        .parts()
        .iter()
        .enumerate()
        .filter(|(_, &d)| glass.contains(d));
    let names = lit.map(|(i, _)| match cell {
        Cell::Strokes(_) => STROKE_NAMES[i].into(),
        Cell::Matrix(_) => format!("r{}c{}", i / 5 + 1, i % 5 + 1),
    });
    format!("{position} {}", names.collect::<Vec<String>>().join(" "))
}

/// Whether each stroke or dot is drawn lit.
fn read_picture(picture: &str) -> Vec<bool> {
    let rows: Vec<Vec<char>> = picture
        .lines()
        .map(|it| it.chars().skip(4).collect())
        .collect();
    if picture.contains("c1 c2") {
        return (0..35).map(|i| rows[i / 5][i % 5 * 3] == '█').collect();
    }
    let row = [0, 0, 1, 3, 4, 4, 3, 1, 2, 2, 1, 1, 1, 3, 3, 3];
    let column = [2, 6, 8, 8, 2, 6, 0, 0, 2, 6, 2, 4, 6, 2, 4, 6];
    (0..16)
        .map(|i| "━┃╲╱".contains(rows[row[i]][column[i]]))
        .collect()
}

impl Panel for User {
    fn light(&mut self, lit: &Segments) -> io::Result<()> {
        let Desk { driver, bus, .. } = &mut *self.0.borrow_mut();
        driver
            .update(bus, |state| state.framebuffer = *lit)
            .unwrap();
        Ok(())
    }

    /// Presses the key that the screen asks for, and reads it over the bus.
    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>> {
        if timeout.is_zero() {
            return Ok(None);
        }
        let Desk {
            truth, bus, screen, ..
        } = &mut *self.0.borrow_mut();
        let kd = truth.key_by_name(between(screen, "Press ", " on the panel"));
        let address = truth.config().key_address().unwrap();
        let mut hold = |keys| {
            bus.pins.model.set_keys(keys, bus.pins.now_ns);
            bus.pins.now_ns += 100_000_000;
            let requested = !bus.pins.model.data_out(bus.pins.now_ns);
            requested.then(|| Mask(bus.read(address).unwrap() >> 1))
        };
        let read = hold(Mask::only(kd.unwrap()));
        hold(Mask(0));
        Ok(read.and_then(|keys| keys.iter().next()))
    }
}

impl Write for User {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().screen += std::str::from_utf8(bytes).unwrap();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for User {
    fn read(&mut self, mut buffer: &mut [u8]) -> io::Result<usize> {
        let mut desk = self.0.borrow_mut();
        if desk.typed.len() >= desk.patience {
            return Ok(0);
        }
        let line = desk.reply();
        desk.screen.clear();
        desk.typed.push(line.clone());
        buffer.write(format!("{line}\n").as_bytes())
    }
}
