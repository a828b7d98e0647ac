// SPDX-License-Identifier: MIT

//! Many presses, and presses on a busy machine. The sanitizers distort time too much for this.

use crate::{dbus::Served, list, numbers, toyota};
use ccb_api::names::DISPLAY;
use nix::time::{clock_gettime, ClockId};
use rig::{chip, meanwhile, pause_ms, wait_for, Board, Dir, Input, Panel, Process, Rig};
use std::{
    thread,
    time::{Duration, Instant},
};

/// Oscillators that the device tree does not state, and the presses that each gets in about the
/// same time.
const PRESSES: [(u32, usize); 5] = [
    (19_000, 200),
    (26_000, 300),
    (38_000, 400),
    (76_000, 500),
    (100_000, 600),
];

/// The fourth corner, if three keys are corners of a rectangle of the matrix.
fn ghost_of(keys: &[i32]) -> Option<i32> {
    let (row, column) = (|kd: i32| (kd - 1) / 5, |kd: i32| (kd - 1) % 5);
    keys.iter().find_map(|&corner| {
        let others = || keys.iter().copied().filter(|&kd| kd != corner);
        let beside = others().find(|&kd| row(kd) == row(corner))?;
        let above = others().find(|&kd| column(kd) == column(corner))?;
        Some(5 * row(above) + column(beside) + 1)
    })
}

/// A third of the presses are chords, of which one key goes up before the others.
fn press_many(panel: &Panel, presses: usize, seed: u64) {
    let (mut input, mut random) = (panel.input(), fastrand::Rng::with_seed(seed));
    for _ in 0..presses {
        let count = [1, 1, 1, 1, 2, 3][random.usize(..6)];
        let mut keys = random.choose_multiple(1..=30, count);
        let ghost = Vec::from_iter(ghost_of(&keys));
        panel.hold(list(&keys));
        input.expect(&[&keys[..], &ghost].concat(), true);
        pause_ms(random.u64(..40));
        if count > 1 {
            let first = keys.pop().unwrap();
            panel.hold(list(&keys));
            input.expect(&[&[first], &ghost[..]].concat(), false);
        }
        panel.hold("");
        input.expect(&keys, false);
    }
    input.expect_none(200);
}

#[test]
fn none_of_2000_presses_under_continuous_writes_is_lost_doubled_or_stuck() {
    let board = &Board::new(&PRESSES.map(|_| toyota().bus()));
    thread::scope(|scope| {
        for (bus, (hz, presses)) in PRESSES.into_iter().enumerate() {
            scope.spawn(move || {
                let panel = board.panel(bus, 0);
                panel.model.set("fault", format!("oscillator-hz {hz}"));
                let write = || {
                    ["1-120", ""]
                        .iter()
                        .for_each(|lit| panel.sysfs.set("segments", lit))
                };
                meanwhile(&[&write], || press_many(&panel, presses, hz.into()));
            });
        }
    });
}

fn writer(policy: &str, panel: &Panel, last_segment: u16) -> Process {
    let segments = panel.sysfs.0.join("segments").display().to_string();
    Process::start(&format!(
        "chrt {policy} 0 sh -c 'while :; do echo 1-{last_segment} >{segments}; echo >{segments}; done'"
    ))
}

/// Holds a key for about 150 ms of the time that the guest really runs. The host may stop the guest
/// for longer than that, which stretches only one of these pauses.
fn tap(model: &Dir, kd: i32) {
    let thread = std::fs::read_link("/proc/thread-self").unwrap();
    let id = thread.file_name().unwrap().to_str().unwrap();
    rig::sh(&format!("chrt -f -p 50 {id}"));
    model.set("keys", kd);
    (0..125).for_each(|_| pause_ms(1));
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
