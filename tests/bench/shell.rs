// SPDX-License-Identifier: MIT

//! Text from a shell: a process for each line, against one that reads them all.

use crate::{daemon::toyota, figure, now_ns, target, task};
use rig::{pause_ms, wait_for, Rig, Service};
use std::{
    io::Write,
    process::{Command, Stdio},
};

const ROUNDS: usize = 50;

fn ccbctl_text(argument: &str) -> Command {
    let mut command = Command::new("ccbctl");
    command.args(["text", argument]);
    command
}

/// The mean time from the start of `show` to the last edge of the frame, for a changing frequency.
fn to_glass_ns(rig: &Rig, mut show: impl FnMut(&str)) -> f64 {
    let mut delay_ns = |round: usize| {
        let text = format!("{}.{}", 88 + round / 10, round % 10);
        let start = now_ns();
        show(&text);
        // Looking any sooner would take the CPU from what is measured.
        pause_ms(100);
        wait_for("the text", || rig.model.number("latched_ns") > start);
        (rig.model.number("latched_ns") - start) as f64
    };
    // The first includes the start of a stream, and loading the program.
    delay_ns(0);
    (1..=ROUNDS).map(delay_ns).sum::<f64>() / ROUNDS as f64
}

pub fn stdin() {
    let rig = Rig::on(toyota());
    let _service = Service::start("");
    let process = to_glass_ns(&rig, |text| {
        assert!(ccbctl_text(text).status().unwrap().success());
    });

    let mut stream = ccbctl_text("--stdin")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = stream.stdin.take().unwrap();
    let line = to_glass_ns(&rig, |text| {
        input.write_all(format!("{text}\n").as_bytes()).unwrap();
    });
    figure("A ccbctl text process to last edge", process / 1e3, "us");
    figure("A line of text --stdin to last edge", line / 1e3, "us");
    target("  against the process", line / process, "x", 0.1);

    let peak_mb = || task::peak_mb(stream.id());
    let mut feed_mb = |count| (0..count).for_each(|_| input.write_all(&[b'8'; 1_000_000]).unwrap());
    feed_mb(1);
    let warm = peak_mb();
    feed_mb(20);
    target(
        "  its growth over a line of 20 MB",
        peak_mb() - warm,
        "MB",
        0.1,
    );
    drop(input);
    assert!(stream.wait().unwrap().success());
}
