// SPDX-License-Identifier: MIT

//! What the daemon adds: latency, wake-ups, CPU time and memory.

use crate::{figure, mean_ns, memory::hold_flat, now_ns, target, task, wire::kenwood};
use ccb_api::names::{CONTROL, DISPLAY, TEXT};
use nix::{
    poll::{poll, PollFd, PollFlags, PollTimeout},
    unistd::gettid,
};
use rig::{chip, pause_ms, sh, Board, Bus, Client, Dir, Rig, Service};
use std::{
    collections::HashMap,
    fs::File,
    os::{fd::AsFd, unix::fs::FileExt},
};
use zbus::zvariant::Value;

/// The model's flaws would only add the simulator's own work to the figures.
pub fn toyota() -> Bus {
    chip("lc75853").label("toyota-86120-08010").bus().flawless()
}

/// Turns D1 on or off, which is one transfer.
fn toggle(client: &Client, round: usize) {
    let lists: [&[u16]; 2] = [&[1], &[]];
    client.call(
        DISPLAY,
        "SetSegments",
        &(lists[round % 2], lists[1 - round % 2]),
    );
}

pub fn call() {
    const ROUNDS: usize = 100;
    let rig = Rig::on(toyota());
    let file = File::create(rig.sysfs.0.join("segments")).unwrap();
    let to_last_edge = |job: &dyn Fn(usize)| {
        let delays = (0..ROUNDS).map(|round| {
            pause_ms(5);
            let start = now_ns();
            job(round);
            (rig.model.number("latched_ns") - start) as f64
        });
        delays.sum::<f64>() / ROUNDS as f64
    };
    let wire = to_last_edge(&|round| file.write_all_at([b"1", b" "][round % 2], 0).unwrap());
    let (_service, client) = (Service::start(""), Client::new());
    let empty = mean_ns(ROUNDS, |_| {
        drop(client.call("org.freedesktop.DBus.Peer", "Ping", &()))
    });
    let call = to_last_edge(&|round| toggle(&client, round));
    figure("An empty D-Bus call", empty / 1e3, "us");
    figure("Wire time of one transfer", wire / 1e3, "us");
    target(
        "D-Bus call to last edge",
        call / 1e3,
        "us",
        (1.5 * empty + wire) / 1e3,
    );
}

pub fn idle() {
    let rig = Rig::on(toyota());
    let (service, client) = (Service::start(""), Client::new());
    client.call(TEXT, "SetText", &("", "87.9"));
    let mut input = rig.input();
    for (keys, down) in [("25", true), ("", false)] {
        rig.hold(keys);
        input.expect(&[25], down);
    }
    pause_ms(1000);

    let (driver, daemon) = (task::named("ccb-0"), service.daemon.pid());
    let before = [driver, daemon].map(task::wake_ups);
    pause_ms(600_000);
    target(
        "Wake-ups in ten idle minutes: driver",
        task::wake_ups(driver) - before[0],
        "",
        0.0,
    );
    target("  daemon", task::wake_ups(daemon) - before[1], "", 0.0);
}

pub fn scroll() {
    let (_board, sysfs) = kenwood(500_000);
    target(
        "  the whole guest's CPU",
        scrolling_percent(&sysfs),
        "%",
        5.0,
    );
}

/// The CPU that scrolling takes, on the Kenwood that has this folder.
pub fn scrolling_percent(sysfs: &Dir) -> f64 {
    const STEPS: usize = 40;
    let (_service, client) = (
        Service::start("scroll-step-ms = 50\nscroll-rest-ms = 50"),
        Client::new(),
    );
    client.call(
        TEXT,
        "SetText",
        &(
            "",
            "The quick brown fox jumps over the lazy dog. ".repeat(20),
        ),
    );
    let file = File::open(sysfs.0.join("framebuffer")).unwrap();
    let step = |_| {
        file.read_at(&mut [0; 512], 0).unwrap();
        poll(
            &mut [PollFd::new(file.as_fd(), PollFlags::POLLPRI)],
            PollTimeout::NONE,
        )
        .unwrap();
    };
    (0..3).for_each(step);
    let step_ns = mean_ns(STEPS, step);
    figure("Scrolling 480 segments: steps a second", 1e9 / step_ns, "");
    100.0 * busy_share(step_ns as u64 * STEPS as u64)
}

/// The share of some time that is taken from a thread which gives way to everything else. The
/// kernel's own idle time is too coarse.
fn busy_share(time_ns: u64) -> f64 {
    const GAP_NS: u64 = 1000;
    let watch = move || {
        sh(&format!("chrt -i -p 0 {}", gettid()));
        let start = now_ns();
        let (mut last, mut lost) = (start, 0);
        while last - start < time_ns {
            let gap = now_ns() - last;
            last += gap;
            lost += if gap > GAP_NS { gap } else { 0 };
        }
        lost as f64 / (last - start) as f64
    };
    std::thread::spawn(watch).join().unwrap()
}

/// The time of an update, where ten clients a panel each own a screen.
fn update_ns(panels: usize) -> f64 {
    let board = Board::new(&vec![toyota(); panels]);
    (0..panels).for_each(|bus| drop(board.panel(bus, 0).quiet()));
    let _service = Service::start("");
    let clients: Vec<_> = (0..10 * panels).map(|n| Client::of(n % panels)).collect();
    let open = |client: &Client| {
        client
            .call(TEXT, "OpenScreen", &(0, 0u32))
            .body()
            .deserialize()
            .unwrap()
    };
    let screens: Vec<u32> = clients.iter().map(open).collect();
    let update = |round: usize| {
        let (n, text) = (round % clients.len(), (round / clients.len()).to_string());
        let (icons, meters) = (HashMap::<&str, bool>::new(), HashMap::<&str, u8>::new());
        let update = (
            screens[n],
            HashMap::from([("", text)]),
            icons,
            meters,
            HashMap::<&str, Value>::new(),
        );
        clients[n].call(TEXT, "Update", &update);
    };
    mean_ns(500, update)
}

pub fn scale() {
    let (one, ten) = (update_ns(1), update_ns(10));
    figure("An update with one panel and ten clients", one / 1e3, "us");
    target(
        "  ten panels and 100 clients, against that",
        ten / one,
        "x",
        1.5,
    );
}

pub fn memory() {
    let _board = kenwood(3_125_000);
    let (service, client) = (Service::start(""), Client::new());
    let call = |round: usize| match round % 4 {
        0 => drop(client.call(TEXT, "SetText", &("", round.to_string()))),
        1 => drop(client.try_call(CONTROL, "Set", &("bias", "9")).unwrap_err()),
        2 => drop(client.get::<Vec<u8>>(DISPLAY, "Framebuffer")),
        _ => toggle(&client, round / 4),
    };
    hold_flat("the daemon", service.daemon.pid(), 6.0, "calls", call);
}
