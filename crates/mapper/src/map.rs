// SPDX-License-Identifier: MIT

//! What each segment has turned out to be.

use ccb_profile::{name, MAX_FIELDS, MAX_METERS};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::{DOTS, STROKES};
use ccb_protocol::segments::{Segments, MAX_SEGMENTS};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// The field of a character whose field is not named.
pub(crate) const MAIN: &str = "main";

/// A character's place: its field, and its position counted from 1 at the left.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub field: String,
    pub position: u16,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "character {} of {}", self.position, self.field)
    }
}

/// Some of a cell's strokes or dots, as glyph bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub dots: bool,
    pub bits: u64,
}

impl Shape {
    /// The parts of `cell` whose D numbers pass `test`.
    pub fn of(cell: &Cell, test: impl Fn(u16) -> bool) -> Self {
        let parts = cell.parts().iter().enumerate();
        Self {
            dots: matches!(cell, Cell::Matrix(_)),
            bits: parts.fold(0, |bits, (i, &d)| {
                bits | (u64::from(d != 0 && test(d)) << i)
            }),
        }
    }

    pub fn has(self, part: usize) -> bool {
        (self.bits >> part) & 1 != 0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Meaning {
    Unused,
    Part(Place, Shape),
    /// A mark, by its name in a profile, after the character at this place.
    Mark(Place, &'static str),
    Icons(Vec<String>),
    /// A meter, and a number that orders its steps.
    Step(String, u32),
}

impl Meaning {
    fn field(&self) -> &[String] {
        match self {
            Self::Part(place, _) | Self::Mark(place, _) => std::slice::from_ref(&place.field),
            _ => &[],
        }
    }

    fn icons(&self) -> &[String] {
        match self {
            Self::Icons(names) => names,
            _ => &[],
        }
    }

    fn meter(&self) -> &[String] {
        match self {
            Self::Step(meter, _) => std::slice::from_ref(meter),
            _ => &[],
        }
    }
}

/// The meaning of each segment that has one.
#[derive(Clone, Default)]
pub(crate) struct Map(pub BTreeMap<u16, Meaning>);

impl Map {
    pub fn known(&self) -> Segments {
        self.0.keys().copied().collect()
    }

    /// The cells, as far as they are known.
    pub fn cells(&self) -> BTreeMap<&Place, Cell> {
        let mut cells = BTreeMap::new();
        for (&d, meaning) in &self.0 {
            let Meaning::Part(place, shape) = meaning else {
                continue;
            };
            let cell = cells.entry(place).or_insert(match shape.dots {
                true => Cell::Matrix([0; DOTS]),
                false => Cell::Strokes([0; STROKES]),
            });
            for (i, part) in parts_mut(cell).iter_mut().enumerate() {
                if shape.has(i) {
                    *part = d;
                }
            }
        }
        cells
    }

    /// Each meter's steps, from the lowest.
    pub fn meters(&self) -> BTreeMap<&str, Vec<Segments>> {
        let mut meters = BTreeMap::<&str, BTreeMap<u32, Segments>>::new();
        for (&d, meaning) in &self.0 {
            if let Meaning::Step(meter, step) = meaning {
                let steps = meters.entry(meter).or_default();
                steps.entry(*step).or_default().set(d, true);
            }
        }
        let meters = meters.into_iter();
        meters
            .map(|(name, steps)| (name, steps.into_values().collect()))
            .collect()
    }

    /// Records what the user saw, unless it contradicts the map. Returns it with its names spelled
    /// as they were the first time.
    pub fn learn(&mut self, d: u16, mut meaning: Meaning) -> Result<Meaning, String> {
        match &mut meaning {
            Meaning::Unused => {}
            Meaning::Part(place, _) | Meaning::Mark(place, _) => {
                let field = std::slice::from_mut(&mut place.field);
                self.respell(field, Meaning::field, MAX_FIELDS, "fields")?;
            }
            Meaning::Icons(names) => {
                self.respell(names, Meaning::icons, MAX_SEGMENTS.into(), "icons")?;
            }
            Meaning::Step(meter, step) => {
                self.respell(
                    std::slice::from_mut(meter),
                    Meaning::meter,
                    MAX_METERS,
                    "meters",
                )?;
                if *step == 0 {
                    *step = self.last_step(meter) + 1;
                }
            }
        }
        if let Meaning::Part(place, shape) = &meaning {
            self.check_part(place, *shape)?;
        }
        self.0.insert(d, meaning.clone());
        Ok(meaning)
    }

    /// Records every segment of a cell that the user has confirmed.
    pub fn learn_cell(&mut self, place: &Place, cell: &Cell) {
        for d in cell.segments().iter() {
            let shape = Shape::of(cell, |other| other == d);
            self.0.insert(d, Meaning::Part(place.clone(), shape));
        }
    }

    fn respell(
        &self,
        given: &mut [String],
        names_of: fn(&Meaning) -> &[String],
        max: usize,
        kind: &str,
    ) -> Result<(), String> {
        let known: BTreeSet<_> = self.0.values().flat_map(names_of).collect();
        let mut count = known.len();
        for name in given {
            match known.iter().find(|known| name::same(known, name)) {
                Some(&known) => name.clone_from(known),
                None => count += 1,
            }
        }
        if count > max {
            return Err(format!("A profile has at most {max} {kind}."));
        }
        Ok(())
    }

    fn last_step(&self, meter: &str) -> u32 {
        let steps = self.0.values().filter_map(|meaning| match meaning {
            Meaning::Step(name, step) if name == meter => Some(*step),
            _ => None,
        });
        steps.max().unwrap_or(0)
    }

    fn check_part(&self, place: &Place, shape: Shape) -> Result<(), String> {
        for (d, meaning) in &self.0 {
            let fault = match meaning {
                Meaning::Part(other, _) if other != place => continue,
                Meaning::Part(_, other) if other.dots != shape.dots => {
                    format!("D{d} is in {place} too, and a character has strokes or dots, not both")
                }
                Meaning::Part(_, other) if other.bits & shape.bits != 0 => {
                    format!("That part of {place} is already D{d}")
                }
                _ => continue,
            };
            return Err(format!("{fault}. If that was a slip, type: redo {d}"));
        }
        Ok(())
    }
}

pub(crate) fn parts_mut(cell: &mut Cell) -> &mut [u16] {
    match cell {
        Cell::Strokes(strokes) => strokes,
        Cell::Matrix(dots) => dots,
    }
}
