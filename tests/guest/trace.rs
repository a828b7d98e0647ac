// SPDX-License-Identifier: MIT

//! The tracepoints.
//!
//! Marks: spi kernels

use crate::{keys::tap, lifetime::device, toyota};
use rig::{sh, Dir, Rig};

#[test]
fn transfers_key_reads_and_their_errors_are_traced() {
    let mut rig = Rig::new(toyota());
    rig.board.allows_violations = true;
    let tracing = Dir::new("/sys/kernel/tracing");
    if !tracing.has("trace") {
        sh("mount -t tracefs none /sys/kernel/tracing");
    }
    tracing.set("events/ccb_panel/enable", 1);
    rig.sysfs.set("segments", toyota::SEGMENTS);
    tap(&rig, &mut rig.input(), 25);
    rig.model.set("fault", "fail-after 0");
    rig.sysfs.try_set("segments", 1).unwrap_err();
    tracing.set("events/ccb_panel/enable", 0);

    let trace = tracing
        .get("trace")
        .replace(&format!(" {} ", device()), " ");
    let events = trace
        .lines()
        .filter_map(|line| Some(line.split_once(": ccb_")?.1));
    let events = Vec::from_iter(events);
    assert_eq!(
        events[..3],
        [
            "write: address=0x42 data=[00 00 00 d0 dd 02 00] error=0",
            "write: address=0x42 data=[70 55 00 00 00 00 80] error=0",
            "write: address=0x42 data=[06 04 0b 00 00 00 40] error=0",
        ]
    );
    // The first bit means nothing, and KD25 is the 26th.
    let read = events[3].replace("[01", "[00");
    assert_eq!(read, "key_read: address=0x43 data=[00 00 00 02] error=0");
    assert!(events.last().unwrap().ends_with("error=-5"), "{trace}");
}
