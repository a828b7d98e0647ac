// SPDX-License-Identifier: MIT

//! What only a `[[gpio]]` panel does. `dbus.rs` has what it shares with the module's.

use crate::{dbus::Served, power::suspend, toyota};
use ccb_api::names::{DISPLAY, KEYS};
use nix::sys::signal::Signal;
use rig::{chip, pause_ms, wait_for};

const TOYOTA: &str = "label = 'toyota-86120-08010'";

#[test]
fn a_setting_leaves_the_rest_of_the_profiles_wiring() {
    for setting in ["bias = 2", "bias = 2\nchip = 'lc75883'"] {
        // This glass would count six key rows as DC.
        let glass = chip("lc75883").wired("onnn,ports = <4>; onnn,key-rows = <5>;");
        let settings = format!("label = 'kenwood-kdc-5060r'\n{setting}");
        let served = Served::on_lines(Served::bare_lines(glass), &settings);
        assert!(served.model.get("settings").contains("bias=2"));
        let wiring = ["PortCount", "KeyRows"].map(|name| served.client.get::<u16>(DISPLAY, name));
        assert_eq!(wiring, [4, 5]);
    }
}

#[test]
fn a_key_tapped_while_the_daemon_stood_still_is_not_reported() {
    let served = Served::on_lines(Served::bare_lines(toyota()), TOYOTA);
    let mut signals = served.client.signals(KEYS);
    served.service.daemon.signal(Signal::SIGSTOP);
    served.model.set("keys", 25);
    wait_for("the request", || served.model.number("do_fell_ns") != 0);
    served.model.set("keys", "");
    pause_ms(1500);
    served.service.daemon.signal(Signal::SIGCONT);
    wait_for("the read", || served.model.get("transfers").contains("43:"));
    served.model.set("keys", 19);
    assert_eq!(signals.key(), "Pressed 19 fm");
}

#[test]
fn a_key_tapped_during_a_suspend_is_not_reported() {
    let served = Served::on_lines(Served::bare_lines(toyota()), TOYOTA);
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", "25 after 3000 for 100");
    assert!(suspend(6), "the key woke the system");
    wait_for("the read", || served.model.get("transfers").contains("43:"));
    served.model.set("keys", 19);
    assert_eq!(signals.key(), "Pressed 19 fm");
}

#[test]
fn slow_lines_get_a_warning() {
    let board = Served::bare_lines(toyota());
    board.model(0, 0).set("fault", "write-us 300");
    let log = Served::on_lines(board, TOYOTA).service.daemon.output();
    assert!(log.contains("a frame takes over 30 ms"), "{log}");
}
