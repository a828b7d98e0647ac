// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What harms the glass.
//!
//! A port or a key row holds one level. Awake, the commons swing about their middle, so either
//! level is DC. Asleep, the commons are low, so only a high pin is.

use crate::protocol::config::Config;
use crate::protocol::control::Function;
use crate::protocol::keys::ROWS;
use crate::protocol::layout::Frame;
use crate::protocol::list::Mask;
use crate::protocol::setting::Setting;

/// Whether a chip that holds `frame` puts DC on a glass that is wired as `glass` says.
pub(super) fn gets_dc(glass: &Config, frame: &Frame) -> bool {
    let chip = glass.chip();
    let count = |function| chip.decode(function, frame.control).unwrap_or(0);
    let shared_rows = Mask::first(chip.keys.as_ref().map_or(0, |scan| scan.shared_rows));
    let segment_rows = |key_rows: u16| shared_rows.within(Mask::first(ROWS - key_rows));

    let ports_on_glass =
        Mask::first(count(Function::PortCount)).without(Mask::first(glass.ports()));
    let rows_on_glass =
        segment_rows(glass.key_rows()).without(segment_rows(count(Function::KeyRows)));

    let settings = glass.decode(frame);
    if settings[Setting::Sleep] == 0 {
        let has_other_duty = chip
            .decode(Function::Duty, frame.control)
            .is_some_and(|duty| Some(duty) != glass.duty());
        return has_other_duty || !ports_on_glass.is_empty() || !rows_on_glass.is_empty();
    }
    let any_high =
        |pins: Mask, setting| !pins.within(Mask(u32::from(settings[setting]))).is_empty();
    any_high(ports_on_glass, Setting::Ports) || any_high(rows_on_glass, Setting::WakeRows)
}
