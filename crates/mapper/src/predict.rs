// SPDX-License-Identifier: MIT

//! Guesses at whole cells from a stroke or two.
//!
//! A glass is routed by repeating one cell's pattern, moved along the segment pins or, on the far
//! side of the chip, with the pins in reverse. A guess is only ever put to the user as a trial.

use crate::map::{parts_mut, Map, Place};
use ccb_protocol::cell::{Cell, MAX_CELLS};
use ccb_protocol::font::{DOTS, DOT_COLUMNS};
use ccb_protocol::segments::Segments;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A guess must save more answers than checking it takes.
const LEAST_GAIN: usize = 5;
/// The largest step between neighbouring dots that is searched for.
const MAX_DOT_STEP: i32 = 128;

/// Cells by their positions in one field.
pub(crate) type Cells = BTreeMap<u16, Cell>;

pub(crate) struct Predictor<'a> {
    pub map: &'a Map,
    /// The segments with no meaning yet.
    pub pending: Segments,
    /// Display bits on each pin.
    pub duty: i32,
    /// Guesses that failed. One may still be right for another place.
    pub rejected: &'a [(Place, Cell)],
}

impl Predictor<'_> {
    /// A guess at the cell at `place`, and at the unknown cells that may follow it.
    pub fn guess(&self, place: &Place) -> Option<Cells> {
        let all = self.map.cells().into_iter();
        let in_field = all.filter(|(other, _)| other.field == place.field);
        let mut field: Cells = in_field.map(|(at, cell)| (at.position, cell)).collect();
        let partial = field.remove(&place.position)?;

        let mut templates: Vec<_> = field.iter().collect();
        templates.sort_by_key(|(position, _)| position.abs_diff(place.position));
        let copies = templates
            .iter()
            .flat_map(|(_, it)| self.copies(it, &partial));
        let mut guesses = copies.chain(self.grids(&partial));
        let is_new = |guess: &Cell| !self.rejected.contains(&(place.clone(), *guess));
        let cell = guesses.find(|guess| self.completes(guess, &partial) && is_new(guess))?;

        field.insert(place.position, cell);
        Some(self.run(place.position, cell, &field))
    }

    /// `template` moved, and mirrored, so that one part falls where `partial` has it.
    fn copies(&self, template: &Cell, partial: &Cell) -> Vec<Cell> {
        let pairs = template.parts().iter().zip(partial.parts());
        let mut pairs = pairs.map(|(&from, &to)| (i32::from(from), i32::from(to)));
        let Some((from, to)) = pairs.find(|&(from, to)| from != 0 && to != 0) else {
            return Vec::new();
        };
        let (pin, common) = (|d| (d - 1) / self.duty, |d| (d - 1) % self.duty);
        let mirror = |d| (pin(from) + pin(to) - pin(d)) * self.duty + common(d) + 1;
        let copies = [
            renumber(template, |d| d + to - from),
            renumber(template, mirror),
        ];
        copies.into_iter().flatten().collect()
    }

    /// Regular grids through the known dots: the usual ones, or any once the dots fix both steps.
    fn grids(&self, partial: &Cell) -> Vec<Cell> {
        let Cell::Matrix(dots) = partial else {
            return Vec::new();
        };
        let at = |i: usize| ((i % DOT_COLUMNS) as i32, (i / DOT_COLUMNS) as i32);
        let known: Vec<_> = (0..DOTS).filter(|&i| dots[i] != 0).collect();
        let [first, _, ..] = known[..] else {
            return Vec::new();
        };
        let number = |(right, down): (i32, i32), i: usize| {
            let (columns, rows) = (at(i).0 - at(first).0, at(i).1 - at(first).1);
            i32::from(dots[first]) + columns * right + rows * down
        };
        let usual = [(self.duty, 1), (7, 1), (1, 5), (1, self.duty)].into_iter();
        let mut steps: Vec<_> = usual
            .flat_map(|(x, y)| [(x, y), (x, -y), (-x, y), (-x, -y)])
            .collect();
        let fits = |&steps: &(i32, i32)| {
            known
                .iter()
                .all(|&i| number(steps, i) == i32::from(dots[i]))
        };
        let range = || -MAX_DOT_STEP..=MAX_DOT_STEP;
        let any = range().flat_map(|right| range().map(move |down| (right, down)));
        if let [only] = any.filter(fits).take(2).collect::<Vec<_>>()[..] {
            steps = vec![only];
        }
        let grid = |steps| {
            let numbers: Option<Vec<_>> = (0..DOTS).map(|i| d_number(number(steps, i))).collect();
            Cell::from_list(&numbers?).filter(|cell| cell.segments().iter().count() == DOTS)
        };
        steps.into_iter().filter(fits).filter_map(grid).collect()
    }

    /// Whether `guess` agrees with all that is known, and adds enough to be worth asking.
    fn completes(&self, guess: &Cell, partial: &Cell) -> bool {
        let known = partial.segments();
        let new = guess.segments() - known;
        let mut pairs = guess.parts().iter().zip(partial.parts());
        guess.parts().len() == partial.parts().len()
            && pairs.all(|(&guessed, &seen)| guessed == seen || seen == 0 && new.contains(guessed))
            && self.pending.includes(&new)
            && new.iter().count() >= LEAST_GAIN
    }

    /// `cell`, repeated away from its known neighbour for as long as segments are free. The
    /// questions go up through the D numbers, so that is where the free ones are.
    fn run(&self, position: u16, mut cell: Cell, field: &Cells) -> Cells {
        let stride = self.stride(&cell, field);
        let positions: Vec<_> = match field.contains_key(&(position + 1)) {
            true => (1..position).rev().collect(),
            false => (position + 1..=MAX_CELLS as u16).collect(),
        };
        let mut run = Cells::from([(position, cell)]);
        let mut free = self.pending - cell.segments();
        for position in positions
            .into_iter()
            .take_while(|it| !field.contains_key(it))
        {
            match renumber(&cell, |d| d + stride) {
                Some(next) if free.includes(&next.segments()) => cell = next,
                _ => break,
            }
            free = free - cell.segments();
            run.insert(position, cell);
        }
        run
    }

    /// The commonest distance between neighbours that are copies of each other, or else the pins
    /// that `cell` spans.
    fn stride(&self, cell: &Cell, field: &Cells) -> i32 {
        let lowest = |cell: &Cell| i32::from(cell.segments().iter().next().unwrap_or(0));
        let mut counts = BTreeMap::<i32, usize>::new();
        for (position, left) in field {
            let Some(right) = field.get(&(position + 1)) else {
                continue;
            };
            let distance = lowest(right) - lowest(left);
            if renumber(left, |d| d + distance).as_ref() == Some(right) {
                *counts.entry(distance.abs()).or_default() += 1;
            }
        }
        let commonest = counts.into_iter().min_by_key(|&(_, count)| Reverse(count));
        let span = i32::from(cell.segments().iter().last().unwrap_or(0)) - lowest(cell);
        commonest.map_or((span / self.duty + 1) * self.duty, |(distance, _)| distance)
    }
}

fn d_number(n: i32) -> Option<u16> {
    let max = ccb_protocol::segments::MAX_SEGMENTS;
    u16::try_from(n).ok().filter(|d| (1..=max).contains(d))
}

/// The cell with each D number changed, if they all remain D numbers.
fn renumber(cell: &Cell, change: impl Fn(i32) -> i32) -> Option<Cell> {
    let mut cell = *cell;
    for d in parts_mut(&mut cell).iter_mut().filter(|d| **d != 0) {
        *d = d_number(change((*d).into()))?;
    }
    Some(cell)
}
