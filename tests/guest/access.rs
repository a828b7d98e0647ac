// SPDX-License-Identifier: MIT

//! The shipped bus policy, on a real dbus-daemon and dbus-broker.

use crate::{dbus::Served, toyota};
use ccb_api::names::KEYS;
use nix::sys::signal::Signal;
use rig::{sh, try_sh, wait_for, Board, Client, Process, Service};

const PANEL: &str = "org.ccbpanel.Daemon1 /org/ccbpanel/ccb0";

fn by(user: &str, command: &str) -> String {
    format!("/usr/bin/setpriv --reuid={user} --regid={user} --init-groups {command}")
}

#[test]
fn only_root_and_the_group_may_change_or_read_anything() {
    let served = Served::by_module(toyota());
    let commands = [
        format!("busctl call {PANEL} org.ccbpanel.Text1 SetIcon sb FM true"),
        format!("busctl set-property {PANEL} org.ccbpanel.Control1 Bias q 2"),
        format!("busctl get-property {PANEL} org.ccbpanel.Keys1 Held"),
        format!("busctl call {PANEL} org.freedesktop.DBus.Properties GetAll s org.ccbpanel.Keys1"),
        format!("busctl call {PANEL} org.ccbpanel.Keys1 Grab"),
        "busctl call org.ccbpanel.Daemon1 /org/ccbpanel org.freedesktop.DBus.ObjectManager GetManagedObjects".into(),
    ];
    for command in &commands {
        let refusal = try_sh(&by("outsider", command)).unwrap_err();
        assert!(refusal.contains("Access denied"), "{command}: {refusal}");
    }
    assert_eq!(served.model.take_transfers(), [""; 0]);
    assert!(try_sh(&by("outsider", "ccbctl doctor"))
        .unwrap_err()
        .contains("adduser"));

    for command in &commands {
        sh(&by("member", command));
    }
    assert_eq!(served.glass(), "104");
}

/// A member of the group and an outsider, who listen to every signal.
struct Listeners {
    member: Process,
    outsider: Process,
}

impl Listeners {
    fn start() -> Self {
        // Refused as a monitor, dbus-monitor falls back to a match rule.
        let listen = |user| Process::start(&by(user, "dbus-monitor --system type=signal"));
        let both = Self {
            member: listen("member"),
            outsider: listen("outsider"),
        };
        both.hear("Before");
        both
    }

    fn hear(&self, mark: &str) {
        wait_for("the monitors", || {
            sh(&format!("busctl emit /mark org.example.Mark {mark}"));
            self.member.output().contains(mark) && self.outsider.output().contains(mark)
        });
    }

    #[track_caller]
    fn only_the_member_hears(&self, text: &str) {
        wait_for(text, || self.member.output().contains(text));
        self.hear("After");
        let overheard = self.outsider.output();
        assert!(!overheard.contains("/org/ccbpanel"), "{overheard}");
    }
}

#[test]
fn an_outsider_sees_no_key_signal_or_property_change() {
    let served = Served::by_module(toyota());
    let listeners = Listeners::start();
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", 25);
    signals.key();
    listeners.only_the_member_hears("\"Held\"");
    assert!(listeners.member.output().contains("member=Pressed"));
}

fn an_outsider_hears_nothing_of_a_start_or_a_reconnection(start_bus: fn() -> Process) {
    let board = Board::new(&[toyota().bus()]);
    board.panel(0, 0).sysfs.set("segments", toyota::SEGMENTS);
    board.panel(0, 0).hold(25);
    let (mut bus, listeners) = (start_bus(), Listeners::start());
    let daemon = Service::start_daemon("");
    listeners.only_the_member_hears("\"Framebuffer\"");

    // The listeners have to be on the new bus first.
    daemon.signal(Signal::SIGSTOP);
    bus.signal(Signal::SIGTERM);
    bus.wait();
    let (_bus, listeners) = (start_bus(), Listeners::start());
    daemon.signal(Signal::SIGCONT);
    Client::new().wait_for_panel();
    listeners.only_the_member_hears("\"Framebuffer\"");
}

#[test]
fn an_outsider_hears_nothing_of_a_start_or_a_reconnection_under_dbus_daemon() {
    an_outsider_hears_nothing_of_a_start_or_a_reconnection(Service::start_bus);
}

#[test]
fn an_outsider_hears_nothing_of_a_start_or_a_reconnection_under_dbus_broker() {
    an_outsider_hears_nothing_of_a_start_or_a_reconnection(Service::start_broker);
}
