// SPDX-License-Identifier: MIT

//! Tests that need the debug kernel's fault injection.
//!
//! Marks: sanitizers sanitizers-spi

use crate::{
    lifetime::{crowded, device, driver},
    toyota,
};
use nix::errno::Errno;
use rig::{divisor, Board, Dir};
use std::{fs::File, os::unix::fs::FileExt};

/// Runs `job` with its `n`th allocation failing, and tells whether it made that many.
fn with_failure<T>(n: u32, job: impl FnOnce() -> T) -> (T, bool) {
    let failslab = Dir::new("/sys/kernel/debug/failslab");
    failslab.set("ignore-gfp-wait", "N");
    failslab.set("verbose", 0);
    let mut options = File::options();
    let counter = options
        .read(true)
        .write(true)
        .open("/proc/thread-self/fail-nth")
        .unwrap();
    counter.write_at(n.to_string().as_bytes(), 0).unwrap();
    let result = job();
    let mut left = [0; 16];
    counter.read_at(&mut left, 0).unwrap();
    counter.write_at(b"0", 0).unwrap();
    (result, left.starts_with(b"0\n"))
}

#[test]
fn a_failed_allocation_at_each_step_of_the_probe_unwinds() {
    // One of each optional part.
    let chip = toyota()
        .wired("onnn,ports = <2>;")
        .reset()
        .detect()
        .with(toyota::CELLS);
    let chip =
        chip.with("onnn,boot-message = \"8\"; wakeup-source; led-0 { onnn,segments = <13>; };");
    let board = Board::new(&[chip.bus().with("clock-frequency = <3000000>;")]);
    driver().set("unbind", device());
    let (mut n, mut failures) = (1, 0);
    loop {
        let (bound, injected) = with_failure(n, || driver().try_set("bind", device()));
        match bound {
            Ok(()) => driver().set("unbind", device()),
            Err(_) => failures += 1,
        }
        assert_eq!(Dir::new("/sys/class/auxdisplay").names(""), [""; 0]);
        assert_eq!(Dir::new("/sys/class/leds").names("ccb"), [""; 0]);
        if !injected {
            assert_eq!(bound, Ok(()));
            println!("{failures} allocations fail the probe");
            break;
        }
        // After each of those comes kmemleak's record of it, which may fail unnoticed.
        n += if bound.is_err() { 2 } else { 1 };
        // A short run samples all but the first, among which are those of the transport.
        if failures > 20 {
            n += 2 * (divisor() as u32 - 1);
        }
    }
    assert!(failures > 20 + 80 / divisor());
    driver().set("bind", device());
    crate::keys::tap(&board.panel(0, 0), &mut board.panel(0, 0).input(), 25);
}

#[test]
fn a_message_without_memory_changes_nothing() {
    let board = Board::new(&[crowded()]);
    let sysfs = board.panel(0, 0).sysfs;
    sysfs.set("message", "17");
    for n in 1.. {
        match with_failure(n, || sysfs.try_set("message", "71")).0 {
            Ok(()) => break,
            Err(error) => assert_eq!((error, &*sysfs.get("message")), (Errno::ENOMEM, "17")),
        }
    }
    assert_eq!(sysfs.get("message"), "71");
}
