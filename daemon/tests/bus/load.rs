// SPDX-License-Identifier: MIT

//! Clients that flood the daemon, or stop reading.

use crate::rig::*;
use ccb_panel::{CONTROL, KEYS, TEXT};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use zbus::zvariant::Value;

/// Calls of every kind that changes something, sent without waiting, and then one that waits.
fn flood(client: &Client, rounds: u32) {
    for n in 0..rounds {
        client.send(false, TEXT, "SetText", ("channel", (n % 10).to_string()));
        client.send(false, CONTROL, "Set", ("contrast", (n % 10).to_string()));
        let property = (CONTROL, "RefreshMs", Value::U32(1000 + n));
        client.send(false, "org.freedesktop.DBus.Properties", "Set", property);
        client.send(false, TEXT, "OpenScreen", (0, 0u32));
        client.send(false, KEYS, "Grab", ());
        client.send(false, KEYS, "Ungrab", ());
    }
    client.call(TEXT, "SetText", ("channel", "")).unwrap();
}

#[test]
fn a_client_is_served_while_another_floods() {
    let (rig, client) = Rig::with(DOTS);
    let (flooder, done) = (rig.client(), AtomicBool::new(false));
    let profile = client.profile();
    let mut signals = client.listen();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            wait_for("the other client", || {
                flood(&flooder, 20);
                done.load(Relaxed)
            })
        });
        signals.frame();
        for text in ["One", "Two", "Three"] {
            client.text(text);
            assert_eq!(profile.field("main").unwrap().read(&client.glass()), text);
        }
        done.store(true, Relaxed);
    });
}

#[test]
fn a_flood_is_applied_in_order_and_grows_neither_memory_nor_threads() {
    let (mut rig, client) = Rig::with(DOTS);
    flood(&client, 100);
    let before_kib = rig.daemon().status("RssAnon");
    flood(&client, 1000);
    assert_eq!(client.reads(), "");
    assert_eq!(client.get::<i16>(CONTROL, "Contrast"), 9);
    assert_eq!(client.get::<u32>(CONTROL, "RefreshMs"), 1999);
    let grown_kib = rig.daemon().status("RssAnon").saturating_sub(before_kib);
    assert!(grown_kib < 2048, "{grown_kib} KiB");
    assert!(rig.daemon().status("Threads") <= 8);
}

#[test]
fn property_writes_that_wait_for_replies_share_frames() {
    let (mut rig, client) = Rig::with(DOTS);
    let (writer, mut signals) = (rig.client(), client.listen());
    rig.daemon().signal(nix::sys::signal::SIGSTOP);
    for n in 1..=500 {
        let property = (CONTROL, "RefreshMs", Value::U32(10_000 + n));
        writer.send(true, "org.freedesktop.DBus.Properties", "Set", property);
    }
    rig.daemon().signal(nix::sys::signal::SIGCONT);
    let changes = std::iter::repeat_with(|| signals.changed::<u32>(CONTROL, "RefreshMs"));
    let written = changes.take_while(|&ms| ms != 10_500);
    let frames = std::collections::BTreeSet::from_iter(written).len();
    assert!(frames < 250, "{frames} frames");
}

#[test]
fn another_client_s_call_overtakes_a_flood_of_property_writes() {
    let (mut rig, client) = Rig::with(DOTS);
    let writer = rig.client();
    rig.daemon().signal(nix::sys::signal::SIGSTOP);
    let set = |client: &Client, property: &str, value: Value| {
        let body = (CONTROL, property, value);
        client.send(true, "org.freedesktop.DBus.Properties", "Set", body);
    };
    (10_001..=11_000).for_each(|ms| set(&writer, "RefreshMs", Value::U32(ms)));
    // The bus has queued a client's calls once it answers this.
    assert!(!writer.has_owner("org.example.Nobody"));
    set(&client, "RefreshMs", Value::U32(5000));
    set(&client, "Contrast", Value::I16(9));
    assert!(!client.has_owner("org.example.Nobody"));
    rig.daemon().signal(nix::sys::signal::SIGCONT);
    settles(|| client.get::<i16>(CONTROL, "Contrast"), 9);
    // In the bus's order, the other client would have had the last word.
    settles(|| writer.get::<u32>(CONTROL, "RefreshMs"), 11_000);
}

#[test]
fn a_refused_property_write_keeps_its_error_s_name() {
    let (_rig, client) = Rig::with(TOYOTA);
    let errors = [
        client.set(CONTROL, "Bias", 9u16),
        client.set(CONTROL, "Brightness", 9u32),
    ];
    for (error, name) in errors.into_iter().zip(["InvalidArgs", "NotSupported"]) {
        assert_has(
            &error.unwrap_err(),
            &format!("org.freedesktop.DBus.Error.{name}: "),
        );
    }
}

#[test]
fn a_client_that_stops_reading_holds_up_no_other() {
    let (mut rig, client) = Rig::with(DOTS);
    let sleeper = rig.client();
    let _unread = sleeper.listen();
    sleeper.screen(0, 0, "Asleep");
    // With the daemon stopped, every reply comes after the sleeper's last look at its socket.
    // Together they are several times what a socket holds.
    rig.daemon().signal(nix::sys::signal::SIGSTOP);
    (0..300).for_each(|_| sleeper.send(true, TEXT, "ReadProfile", ()));
    rig.daemon().signal(nix::sys::signal::SIGCONT);
    let mut signals = client.listen();
    client.screen(1, 0, "Awake");
    assert_eq!(client.reads(), "Awake");
    client.hold(&[19]);
    assert_eq!(signals.key(), "Pressed 19 play");
}
