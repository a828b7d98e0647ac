// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! How long the chip takes to scan its keys, measured from its own requests.
//!
//! A read restarts the scan, so the next request comes one scan later at the soonest. A change of
//! keys, or a caller who looks late, only makes that gap longer. So the shortest recent gap is
//! never less than a scan, and a release that waits by it is never early.

use core::time::Duration;

/// 615 periods at 100 kHz, rounded down.
pub(super) const SHORTEST: Duration = Duration::from_millis(6);
/// 800 periods at 19 kHz, rounded up.
const LONGEST: Duration = Duration::from_micros(42_200);
/// How many gaps are remembered. Forgetting lets the estimate follow an oscillator that slows down.
const GAPS: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct ScanTime {
    /// The latest first.
    gaps: [Duration; GAPS],
}

impl ScanTime {
    /// Assumes the slowest chip, until there is a gap to go by.
    pub(super) fn new() -> Self {
        Self {
            gaps: [LONGEST; GAPS],
        }
    }

    /// Takes the time from before one read until the next request was seen.
    pub(super) fn note_gap(&mut self, gap: Duration) {
        // A quarter more is for a caller who polls.
        let is_pause_between_presses = gap > LONGEST + LONGEST / 4;
        if !is_pause_between_presses {
            self.gaps.rotate_right(1);
            self.gaps[0] = gap.clamp(SHORTEST, LONGEST);
        }
    }

    /// How long after a read a silent chip has no key down.
    ///
    /// The chip discards each scan in which a key changes. A contact that bounces can spoil two,
    /// and then the third gives the request. A quarter of a scan more is for drift.
    pub(super) fn silence_of_a_release(&self) -> Duration {
        let scan = self.gaps.into_iter().min().unwrap_or(LONGEST);
        scan + scan + scan + scan / 4
    }
}
