// SPDX-License-Identifier: MIT

//! The shipped bus policy, on a real dbus-daemon.

use crate::{dbus::Served, toyota};
use ccb_panel::KEYS;
use rig::{sh, try_sh, wait_for, Process};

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

#[test]
fn an_outsider_sees_no_key_signal_or_property_change() {
    let served = Served::by_module(toyota());
    // Refused as a monitor, dbus-monitor falls back to a match rule.
    let listen = |user| Process::start(&by(user, "dbus-monitor --system type=signal"));
    let (member, outsider) = (listen("member"), listen("outsider"));
    let both_hear = |text: &str| {
        wait_for("the monitors", || {
            sh(&format!("busctl emit /mark org.example.Mark {text}"));
            member.output().contains(text) && outsider.output().contains(text)
        });
    };
    both_hear("Before");
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", 25);
    signals.key();
    wait_for("the member to see the key", || {
        member.output().contains("\"Held\"")
    });
    both_hear("After");
    assert!(member.output().contains("member=Pressed"));
    assert!(
        !outsider.output().contains("/org/ccbpanel"),
        "{}",
        outsider.output()
    );
}
