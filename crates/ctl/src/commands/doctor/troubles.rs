// SPDX-License-Identifier: MIT

//! The faults that the daemon lists itself.

use super::report::{manual, Level, Report};
use super::setup::Setup;

pub fn check(setup: &Setup, simulates: bool, report: &mut Report) {
    // A simulated panel does without its devices.
    let of_a_part = if simulates {
        Level::Note
    } else {
        Level::Problem
    };
    for (kind, what) in &setup.troubles {
        let (level, check, advice) = match kind.as_str() {
            "input" => (
                of_a_part,
                "input",
                "sudo evtest lists the devices, and shows their keys",
            ),
            "lamp" => (
                of_a_part,
                "lamp",
                "The lamps are in /sys/class/leds and /sys/class/backlight",
            ),
            "pins" => (
                Level::Problem,
                "pins",
                "The panel has the line, and that device cannot work",
            ),
            "keys" => (
                Level::Problem,
                "keys",
                "Keys need a slower clock than segments do",
            ),
            "priority" => (
                Level::Note,
                "keys",
                "Start it with its unit, or with LimitRTPRIO=1",
            ),
            // The check of the sections has the others.
            _ => continue,
        };
        let advice = format!(
            "{advice} ({}). After a change, restart ccb-paneld.",
            manual("daemon")
        );
        report.add(level, check, what, &advice);
    }
}
