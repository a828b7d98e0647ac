// SPDX-License-Identifier: MIT

//! From a knob's events to detents.

use evdev::{raw_stream::RawDevice, AbsoluteAxisCode, EventSummary, InputEvent, RelativeAxisCode};

/// The most that one event counts for.
const MAX_DETENTS: i64 = 1000;

pub enum Knob {
    Relative(RelativeAxisCode),
    Absolute {
        axis: AbsoluteAxisCode,
        position: i64,
        /// From its lowest position to its highest.
        span: i64,
    },
}

impl Knob {
    /// The device's dial or wheel, or else its first axis.
    pub fn of(device: &RawDevice) -> Option<Self> {
        if let Some(axes) = device.supported_relative_axes() {
            let mut round = [RelativeAxisCode::REL_DIAL, RelativeAxisCode::REL_WHEEL].into_iter();
            let axis = round.find(|&it| axes.contains(it)).or(axes.iter().next());
            return axis.map(Self::Relative);
        }
        let (axis, state) = device.get_absinfo().ok()?.next()?;
        Some(Self::Absolute {
            axis,
            position: state.value().into(),
            span: i64::from(state.maximum()) - i64::from(state.minimum()),
        })
    }

    /// Those down count as negative.
    pub fn detents(&mut self, event: InputEvent) -> i64 {
        let detents = match (self, event.destructure()) {
            (Self::Relative(own), EventSummary::RelativeAxis(_, axis, by)) if *own == axis => {
                by.into()
            }
            (
                Self::Absolute {
                    axis: own,
                    position,
                    span,
                },
                EventSummary::AbsoluteAxis(_, axis, to),
            ) if *own == axis => the_short_way(
                i64::from(to) - std::mem::replace(position, to.into()),
                *span,
            ),
            _ => 0,
        };
        detents.clamp(-MAX_DETENTS, MAX_DETENTS)
    }
}

/// A jump over more than half of the span is a knob that has rolled over. The kernel's
/// `rotary-encoder` then skips its highest position, and other drivers do not.
fn the_short_way(jump: i64, span: i64) -> i64 {
    match span > 2 && 2 * jump.abs() > span {
        true => -jump.signum() * (span - jump.abs()).max(1),
        false => jump,
    }
}

#[test]
fn a_knob_that_rolls_over_goes_on_the_same_way() {
    let jumps = [1, -1, 5, -23, 23, -24, -21];
    assert_eq!(
        jumps.map(|it| the_short_way(it, 24)),
        [1, -1, 5, 1, -1, 1, 3]
    );
}
