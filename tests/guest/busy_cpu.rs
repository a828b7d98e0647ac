// SPDX-License-Identifier: MIT

//! Presses on a busy CPU, and the share of it that the driver leaves.
//! Marks: icount

use crate::{dbus::Served, numbers, toyota};
use ccb_api::names::DISPLAY;
use nix::time::{clock_gettime, ClockId};
use rig::{chip, meanwhile, pause_ms, wait_for, Board, Dir, Input, Panel, Process, Rig};
use std::{
    thread,
    time::{Duration, Instant},
};

fn writer(policy: &str, panel: &Panel, last_segment: u16) -> Process {
    let segments = panel.sysfs.0.join("segments").display().to_string();
    Process::start(&format!(
        "chrt {policy} 0 sh -c 'while :; do echo 1-{last_segment} >{segments}; echo >{segments}; done'"
    ))
}

/// Holds a key for 150 ms, at a priority that the busy CPU cannot stretch.
fn tap(model: &Dir, kd: i32) {
    let thread = std::fs::read_link("/proc/thread-self").unwrap();
    let id = thread.file_name().unwrap().to_str().unwrap();
    rig::sh(&format!("chrt -f -p 50 {id}"));
    model.set("keys", kd);
    pause_ms(150);
    model.set("keys", "");
}

/// Once a writer is at work, takes the one CPU and taps each key.
fn no_press_is_lost_on_a_busy_cpu(model: &Dir, mut input: Input) {
    assert_eq!(thread::available_parallelism().unwrap().get(), 1);
    wait_for("the writer", || model.number("transfer_count") > 30);
    let _busy = Process::start("sh -c 'while :; do :; done'");

    // A finger does not wait for its event.
    let mut pressed = Vec::new();
    for kd in 1..=30 {
        thread::scope(|scope| drop(scope.spawn(|| tap(model, kd))));
        while let Some(((scan, _, down), _)) = input.event_within(Duration::from_millis(100)) {
            pressed.extend((down == 1).then_some(scan));
        }
    }
    assert_eq!(pressed, Vec::from_iter(1..=30));
}

#[test]
fn no_press_is_lost_behind_an_idle_priority_writer_on_a_busy_cpu() {
    // At this clock the writer sleeps between edges, and so gives up the CPU while it has the bus.
    let rig = Rig::on(toyota().bus().with("clock-frequency = <20000>;"));
    let input = rig.input();
    let _writer = writer("-i", &rig, 120);
    no_press_is_lost_on_a_busy_cpu(&rig.model, input);
}

#[test]
fn no_press_is_lost_on_the_daemons_own_lines_behind_a_writer_on_a_busy_cpu() {
    let settings = format!("label = '{}'\nclock-hz = 20000", toyota::LABEL);
    let served = Served::on_lines(Served::bare_lines(toyota()), &settings);
    let (input, all, none) = (Input::named(toyota::KEYPAD), numbers("1-120"), Vec::new());
    let write = || {
        for change in [(&all, &none), (&none, &all)] {
            served.client.call(DISPLAY, "SetSegments", &change);
        }
    };
    meanwhile(&[&write], || {
        no_press_is_lost_on_a_busy_cpu(&served.model, input)
    });
}

/// The share of the one CPU that an ordinary task gets beside three buses that spin between edges.
fn share_beside_three_buses(load: impl Fn(&Panel) -> Option<Process>) -> f64 {
    assert_eq!(thread::available_parallelism().unwrap().get(), 1);
    let bus = || {
        chip("lc75808")
            .bus()
            .with("clock-frequency = <50000>; poll-interval = <1>;")
    };
    let board = Board::new(&[bus(), bus(), bus().sim("sim,no-irq;")]);
    let panels = [0, 1, 2].map(|bus| board.panel(bus, 0));
    let _users = panels.each_ref().map(Panel::input);
    let _loads = panels.each_ref().map(load);
    for panel in &panels {
        wait_for("frames", || panel.model.number("transfer_count") > 20);
    }
    let cpu_time = || Duration::from(clock_gettime(ClockId::CLOCK_THREAD_CPUTIME_ID).unwrap());
    let (start, cpu_at_start) = (Instant::now(), cpu_time());
    while start.elapsed() < Duration::from_secs(4) {}
    (cpu_time() - cpu_at_start).as_secs_f64() / start.elapsed().as_secs_f64()
}

#[test]
fn the_shortest_periods_and_held_keys_leave_half_of_the_cpu() {
    let share = share_beside_three_buses(|panel| {
        panel.sysfs.set("refresh_ms", 1);
        panel.hold(25);
        None
    });
    assert!(share >= 0.45, "{share}");
}

#[test]
fn writers_that_borrow_the_threads_priority_leave_half_of_the_cpu() {
    let share = share_beside_three_buses(|panel| Some(writer("-o", panel, 480)));
    // The three writers have an equal right to that half.
    assert!(share >= 0.5 / 4.0, "{share}");
}
