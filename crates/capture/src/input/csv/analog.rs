// SPDX-License-Identifier: MIT

//! Levels from voltages, in whatever unit.

/// A column that swings less than this part of the widest swing is noise on a steady line.
const MIN_SWING: f64 = 0.2;
/// How far past its middle a column must go to change level, as a part of its swing.
const HYSTERESIS: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    pub middle: f64,
    margin: f64,
}

impl Threshold {
    /// For a column with this lowest and highest value, among others with theirs. A steady line
    /// takes the threshold of the widest.
    pub fn new(own: (f64, f64), all: &[(f64, f64)]) -> Self {
        let swing = |(low, high): (f64, f64)| high - low;
        let wider = |a, &b| if swing(a) > swing(b) { a } else { b };
        let widest = all.iter().fold(own, wider);
        let is_steady = swing(own) < MIN_SWING * swing(widest);
        let range = if is_steady { widest } else { own };
        Self {
            middle: (range.0 + range.1) / 2.0,
            margin: HYSTERESIS * swing(range).abs(),
        }
    }

    /// The level as `Sample::set` takes it: near the middle it stays as it was.
    pub fn level(self, value: f64) -> &'static str {
        if value > self.middle + self.margin {
            "1"
        } else if value < self.middle - self.margin {
            "0"
        } else {
            "x"
        }
    }
}
