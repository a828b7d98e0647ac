// SPDX-License-Identifier: GPL-2.0-only

//! The line display: a message on the character cells, scrolling if it is longer than they are.

use crate::protocol::{
    cell::{draw_line, Cell},
    segments::{Change, Segments},
};
use crate::wrappers::time::after_ms;
use kernel::prelude::*;

/// As in the kernel's line-display library.
const DEFAULT_STEP_MS: u32 = 500;

pub(crate) struct LineDisplay {
    cells: KVec<Cell>,
    mask: Segments,
    message: KVec<u8>,
    position: usize,
    step_ms: u32,
    step_at_ns: Option<u64>,
}

impl LineDisplay {
    pub(crate) fn new(cells: KVec<Cell>) -> Self {
        Self {
            mask: cells
                .iter()
                .fold(Segments::EMPTY, |mask, cell| mask | cell.segments()),
            cells,
            message: KVec::new(),
            position: 0,
            step_ms: DEFAULT_STEP_MS,
            step_at_ns: None,
        }
    }

    pub(crate) fn num_chars(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn message(&self) -> &[u8] {
        &self.message
    }

    pub(crate) fn step_ms(&self) -> u32 {
        self.step_ms
    }

    pub(crate) fn step_at_ns(&self) -> Option<u64> {
        self.step_at_ns
    }

    /// What shows `message` from its start.
    pub(crate) fn draw(&self, message: &[u8]) -> Change {
        Change {
            mask: self.mask,
            lit: draw_line(&self.cells, message, 0),
        }
    }

    /// Keeps a message that has been drawn, to scroll it.
    pub(crate) fn start(&mut self, message: KVec<u8>) {
        self.message = message;
        self.position = 0;
        self.set_step_ms(self.step_ms);
    }

    /// Forgets the message if a writer has drawn on its cells.
    pub(crate) fn yield_to(&mut self, written: &Segments) {
        if self.mask.intersects(written) {
            self.start(KVec::new());
        }
    }

    pub(crate) fn set_step_ms(&mut self, ms: u32) {
        self.step_ms = ms;
        self.step_at_ns = after_ms(ms).filter(|_| self.message.len() > self.cells.len());
    }

    /// Moves the message on by one cell. [`Self::set_step_ms`] starts the wait for the next step.
    pub(crate) fn step(&mut self) -> Change {
        self.position = (self.position + 1)
            .checked_rem(self.message.len())
            .unwrap_or(0);
        Change {
            mask: self.mask,
            lit: draw_line(&self.cells, &self.message, self.position),
        }
    }
}
