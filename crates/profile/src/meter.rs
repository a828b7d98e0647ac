// SPDX-License-Identifier: MIT

//! Bar graphs and rings.

use crate::rect::Rect;
use ccb_protocol::segments::Segments;

/// Steps that light one after another as a level rises.
#[derive(Clone, Debug, PartialEq)]
pub struct Meter {
    pub(crate) name: String,
    pub(crate) steps: Vec<Segments>,
    pub(crate) at: Option<Rect>,
}

impl Meter {
    /// The name that applications use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The segments of all its steps.
    pub fn segments(&self) -> Segments {
        Segments::union(self.steps.iter().copied())
    }

    /// The number of steps, at least 1.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// Lights the nearest number of steps, and at least one for any level above 0.
    pub fn draw(&self, percent: u8) -> Segments {
        let nearest = (usize::from(percent) * self.steps() + 50) / 100;
        let count = nearest.max(usize::from(percent > 0));
        Segments::union(self.steps.iter().take(count).copied())
    }

    /// Whether the pictures draw it as a ring: its name has that word, and it has no long, thin
    /// box. A key for this would make earlier releases refuse the profile.
    pub(crate) fn is_ring(&self) -> bool {
        let mut words = self.name.split(|c: char| !c.is_alphabetic());
        let is_thin = |at: Rect| at.width.max(at.height) > 2 * at.width.min(at.height);
        words.any(|word| word.eq_ignore_ascii_case("ring")) && !self.at.is_some_and(is_thin)
    }

    /// Whether each step is lit.
    pub(crate) fn levels<'a>(&'a self, lit: &'a Segments) -> impl Iterator<Item = bool> + 'a {
        self.steps.iter().map(|step| lit.intersects(step))
    }
}
