// SPDX-License-Identifier: MIT

//! A faceplate that is off, and a wire that fails. The module and the daemon both tell of them.

use super::report::Report;

pub fn check(panel: &str, is_attached: bool, error: Option<&str>, report: &mut Report) {
    if !is_attached {
        report.problem(
            "faceplate",
            format!("{panel}: the faceplate is off"),
            "Put it back. If it is on, check the detect line's wiring and its polarity.",
        );
    }
    if let Some(error) = error {
        report.problem(
            "wire",
            format!("{panel}: the bus is failing: {error}"),
            "Its GPIO or SPI controller gives errors. Check an expander's power and wires, and \
            see: sudo dmesg",
        );
    }
}
