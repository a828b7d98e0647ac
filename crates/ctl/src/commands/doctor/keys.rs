// SPDX-License-Identifier: MIT

//! Why keys are missing.

use super::report::{manual, Level, Report};
use ccb_client::{KeysInfo, PanelInfo};
use ccb_protocol::keys::Rejection;

/// A faceplate that is pulled off in mid-read spoils one or two.
const REJECTS_OF_A_PROBLEM: u32 = 3;

pub fn check(panel: &PanelInfo, report: &mut Report) {
    let name = &panel.name;
    let Some(keys) = &panel.keys else {
        if panel.key_rows > 0 {
            report.note(
                "keys",
                format!("{name}: DO is not wired, so there are no keys"),
                "Add do-gpios to the overlay, or do to the [[gpio]] section.",
            );
        }
        return;
    };
    if keys.fault {
        report.problem(
            "keys",
            format!("{name}: DO is stuck low or floating"),
            "DO needs a pull-up to 3.3 V. Check that the panel has power, and that DI and DO are \
            not swapped: they are named from the chip's side.",
        );
    } else if keys.rejected_reads > 0 {
        report_rejects(name, keys, report);
    }
}

fn report_rejects(panel: &str, keys: &KeysInfo, report: &mut Report) {
    let what = format!("{panel}: key reads rejected: {}", keys.rejected_reads);
    let Some(cause) = Rejection::named(&keys.reject_cause) else {
        let advice = &format!(
            "A few come of pulling the faceplate off. If the count grows and presses get \
            lost, give DO a stronger pull-up, or slow the clock ({}).",
            manual("wiring")
        );
        report.note("keys", format!("{what}; the latest was good"), advice);
        return;
    };
    let level = if keys.rejected_reads >= REJECTS_OF_A_PROBLEM {
        Level::Problem
    } else {
        Level::Note
    };
    let (why, advice) = explain(cause);
    report.add(
        level,
        "keys",
        format!("{what}; in the latest, {why}"),
        advice,
    );
}

/// What was seen, and what to do.
fn explain(cause: Rejection) -> (&'static str, &'static str) {
    const SLOW_RISE: &str = "DO rises too slowly, or the chip misses the read. Use a pull-up of \
        1 to 4.7 kOhm, a shorter cable or a slower clock, and check CE and CL at the chip.";
    match cause {
        Rejection::RequestStayed => ("DO stayed low afterwards", SLOW_RISE),
        Rejection::NoKey => ("no key was down", SLOW_RISE),
        Rejection::UnscannedRow => (
            "a key was down on a row that does not scan",
            "Check key-rows, and the layout if it is doubtful. Noise on CL shifts the bits too: \
            put a ground wire beside it.",
        ),
        Rejection::NotAsleep => (
            "the chip said that it was asleep, and it should not be",
            "Check the chip's type, and the layout if it is doubtful. Noise on CL shifts the bits \
            too: put a ground wire beside it.",
        ),
    }
}
