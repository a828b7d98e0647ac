// SPDX-License-Identifier: MIT

//! The order of each meter's steps, checked by watching it fill.

use crate::answer::yes_or_no;
use crate::map::{Map, Meaning};
use ccb_protocol::list::number;
use ccb_protocol::segments::Segments;

/// The meter in question.
pub(crate) struct Shown {
    pub name: String,
    pub steps: Vec<Segments>,
    /// The index of the step whose place is asked for, once the order has been found wrong.
    pub to_place: Option<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct MeterCheck {
    /// How many meters have been found right.
    passed: usize,
    /// While a meter is being put right: the true place of each step so far, from 1.
    places: Option<Vec<u32>>,
}

impl MeterCheck {
    pub fn shown(&self, map: &Map) -> Option<Shown> {
        let mut meters = map.meters().into_iter().filter(|it| it.1.len() > 1);
        let (name, steps) = meters.nth(self.passed)?;
        Some(Shown {
            name: name.into(),
            steps,
            to_place: self.places.as_ref().map(Vec::len),
        })
    }

    pub fn answer(&mut self, meter: &Shown, line: &str, map: &mut Map) -> Result<(), String> {
        let count = meter.steps.len() as u32;
        let Some(places) = &mut self.places else {
            match yes_or_no(line) {
                Some(true) => self.passed += 1,
                Some(false) => self.places = Some(Vec::new()),
                None if line.eq_ignore_ascii_case("reverse") => {
                    reorder(meter, (1..=count).rev(), map)
                }
                None => return Err("Type y, n, reverse or again.".into()),
            }
            return Ok(());
        };
        let place = number(line).filter(|place| (1..=count).contains(place));
        let place = place.ok_or_else(|| format!("Type a number from 1 to {count}."))?;
        if places.contains(&place) {
            return Err(format!(
                "Another bar is already {place}. If that was a slip, type: undo"
            ));
        }
        places.push(place);
        if places.len() == meter.steps.len() {
            reorder(meter, self.places.take().into_iter().flatten(), map);
        }
        Ok(())
    }
}

fn reorder(meter: &Shown, places: impl Iterator<Item = u32>, map: &mut Map) {
    for (step, place) in meter.steps.iter().zip(places) {
        for d in step.iter() {
            map.0.insert(d, Meaning::Step(meter.name.clone(), place));
        }
    }
}
