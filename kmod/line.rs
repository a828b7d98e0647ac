// SPDX-License-Identifier: GPL-2.0-only

//! The line display: a message on the character cells, scrolling if it is longer than they are.

use crate::protocol::{
    cell::{draw_line, Cell},
    segments::{Change, Segments},
    time::Deadline,
};
use crate::wrappers::time::now;
use kernel::prelude::*;

/// As in the kernel's line-display library.
const DEFAULT_STEP_MS: u32 = 500;

pub(crate) struct LineDisplay {
    cells: KVec<Cell>,
    mask: Segments,
    message: KVec<u8>,
    position: usize,
    step_ms: u32,
    next_step: Deadline,
}

impl LineDisplay {
    pub(crate) fn new(described: &[Cell]) -> Result<Self> {
        let mut cells = KVec::new();
        cells.extend_from_slice(described, GFP_KERNEL)?;
        let mut mask = Segments::EMPTY;
        for cell in described {
            mask |= cell.segments();
        }
        Ok(Self {
            cells,
            mask,
            message: KVec::new(),
            position: 0,
            step_ms: DEFAULT_STEP_MS,
            next_step: Deadline::Never,
        })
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

    pub(crate) fn next_step(&self) -> Deadline {
        self.next_step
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
        self.restart_step_timer();
    }

    /// Forgets the message if a writer has drawn on its cells.
    pub(crate) fn yield_to(&mut self, written: &Segments) {
        if self.mask.intersects(written) {
            self.start(KVec::new());
        }
    }

    pub(crate) fn set_step_ms(&mut self, ms: u32) {
        self.step_ms = ms;
        self.restart_step_timer();
    }

    pub(crate) fn restart_step_timer(&mut self) {
        let scrolls = self.message.len() > self.cells.len();
        self.next_step = match scrolls {
            true => Deadline::after_period(now(), self.step_ms),
            false => Deadline::Never,
        };
    }

    /// Moves the message on by one cell, and round to its start.
    pub(crate) fn step(&mut self) -> Change {
        self.position += 1;
        if self.position >= self.message.len() {
            self.position = 0;
        }
        Change {
            mask: self.mask,
            lit: draw_line(&self.cells, &self.message, self.position),
        }
    }
}
