// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The keys of a chip.
//!
//! The chip asks for a read by pulling DO low, again and again while a key is held, and never
//! reports a release. [`Scanner`] makes presses and releases of that.

mod line;
mod scan_time;
mod scanner;

pub use scanner::Scanner;

use super::list::Mask;

/// Key rows, KS1 to KS6.
pub const ROWS: u16 = 6;
/// Key columns, KI1 to KI5.
pub const COLUMNS: u16 = 5;
/// Keys, KD1 to KD30.
pub const KEYS: u16 = ROWS * COLUMNS;
/// The default key code of KD1, `KEY_MACRO1`. The other keys follow it.
pub const FIRST_KEY_CODE: u16 = 0x290;
/// How often to look at a DO that has no interrupt, by default.
pub const DEFAULT_POLL_MS: u32 = 10;

/// What is known of a chip's keys before any is pressed.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// The read address.
    pub address: u8,
    /// The keys on rows that scan.
    pub wired: Mask,
    /// One scan at the stated oscillator frequency. [`Scanner`] measures the real one instead.
    pub scan_ns: u64,
    /// Whether to ignore three or more keys at once, which a matrix without diodes can invent.
    pub ghost_filter: bool,
}

/// Why a read was not believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// DO was still low after the read, which should have cleared the request.
    RequestStayed,
    /// The chip asked for a read, and then no key was down.
    NoKey,
    /// A key was down on a row that does not scan.
    UnscannedRow,
    /// SA said that the chip was asleep, and it was not.
    NotAsleep,
}

impl Rejection {
    /// Every cause.
    pub const ALL: [Self; 4] = [
        Self::RequestStayed,
        Self::NoKey,
        Self::UnscannedRow,
        Self::NotAsleep,
    ];

    /// The word in sysfs and on D-Bus.
    pub fn name(self) -> &'static str {
        match self {
            Self::RequestStayed => "request-stayed",
            Self::NoKey => "no-key",
            Self::UnscannedRow => "unscanned-row",
            Self::NotAsleep => "not-asleep",
        }
    }

    /// The cause that [`Self::name`] gives this word for.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|cause| cause.name() == name)
    }
}

/// The reads that were not believed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rejects {
    /// How many there have been. Those of a DO that is known to be faulty are not counted.
    pub count: u32,
    /// Why the latest read was rejected; `None` if it was believed.
    pub cause: Option<Rejection>,
}

impl Rejects {
    /// The name of the cause, or `none`.
    pub fn cause_name(&self) -> &'static str {
        self.cause.map_or("none", Rejection::name)
    }
}
