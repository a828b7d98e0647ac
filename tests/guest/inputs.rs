// SPDX-License-Identifier: MIT

//! `[[input]]`: other input devices' keys and detents as a panel's own.

use crate::{dbus::Served, toyota};
use ccb_api::names::{CONFIG_FILE, KEYS};
use evdev::KeyCode;
use rig::{chip, doctor, settles, sh, try_sh, Board, Client, Gadget, Input, Signals};

const KNOB: &str = "[[input]]\ndevice = 'knob'\nturn = ['down', 'up']\n";
const BUTTONS: &str = "[[input]]\ndevice = 'buttons'\nkeys = { KEY_ENTER = 'ok' }\n";
const DOWN: &str = "100 down";
const UP: &str = "101 up";

fn serve(config: &str) -> (Served, Signals) {
    let served = Served::new(Board::new(&[toyota().bus()]), config);
    let signals = served.client.signals(KEYS);
    (served, signals)
}

fn buttons(served: &Served) -> Gadget {
    let buttons = Gadget::buttons("buttons", &[KeyCode::KEY_ENTER, KeyCode::KEY_1]);
    buttons.await_reader(&served.service.daemon);
    buttons
}

#[track_caller]
fn expect_detents(signals: &mut Signals, count: usize, key: &str) {
    for _ in 0..count {
        assert_eq!(signals.action(), format!("Pressed {key}"));
        assert_eq!(signals.action(), format!("Released {key}"));
    }
}

#[test]
fn a_spin_of_100_detents_loses_none_on_a_chip_with_no_keys() {
    let mut knob = Gadget::relative_knob("knob");
    let served = Served::new(Board::new(&[chip("lc75823").bus()]), KNOB);
    let mut signals = served.client.signals(KEYS);
    knob.await_reader(&served.service.daemon);
    (0..100).for_each(|_| knob.turn_by(1));
    knob.turn_by(-3);
    knob.turn_by(1);
    expect_detents(&mut signals, 100, UP);
    expect_detents(&mut signals, 3, DOWN);
    expect_detents(&mut signals, 1, UP);
}

#[test]
fn an_absolute_knob_counts_from_where_it_stands_and_rolls_over() {
    let mut knob = Gadget::absolute_knob("knob", 21);
    let (served, mut signals) = serve(&KNOB.replace("knob", &knob.node));
    knob.await_reader(&served.service.daemon);
    for position in [23, 0, 1, 0, 23, 0] {
        knob.turn_to(position);
    }
    expect_detents(&mut signals, 4, UP);
    expect_detents(&mut signals, 2, DOWN);
    expect_detents(&mut signals, 1, UP);
}

#[test]
fn a_button_repeats_and_is_long_and_stays_held_beside_the_chips_keys() {
    let (served, mut signals) = serve(BUTTONS);
    let mut buttons = buttons(&served);
    buttons.set_key(KeyCode::KEY_1, true);
    buttons.set_key(KeyCode::KEY_ENTER, true);
    assert_eq!(signals.action(), "Pressed 100 ok");
    assert_eq!(signals.action(), "Repeated 100 ok");
    while signals.action() != "LongPressed 100 ok" {}
    served.model.set("keys", 25);
    assert_eq!(signals.key(), "Pressed 25 power");
    assert_eq!(sh("ccbctl keys --held"), "25,100");
    buttons.set_key(KeyCode::KEY_ENTER, false);
    assert_eq!(signals.key(), "Released 100 ok");
    assert_eq!(sh("ccbctl keys --held"), "25");
}

#[test]
fn other_readers_of_the_device_get_nothing_and_nor_do_other_clients_under_a_grab() {
    let (served, mut bystander) = serve(BUTTONS);
    let (mut buttons, grabber) = (buttons(&served), Client::new());
    let (mut input, mut signals) = (Input::open(&buttons.node), grabber.signals(KEYS));
    grabber.call(KEYS, "Grab", &());
    for (is_down, signal) in [(true, "Pressed 100 ok"), (false, "Released 100 ok")] {
        buttons.set_key(KeyCode::KEY_ENTER, is_down);
        assert_eq!(signals.key(), signal);
    }
    grabber.call(KEYS, "Ungrab", &());
    served.model.set("keys", 25);
    assert_eq!(bystander.key(), "Pressed 25 power");
    buttons.set_key(KeyCode::KEY_ENTER, true);
    assert_eq!(bystander.key(), "Pressed 100 ok");
    input.expect_none(100);
}

#[test]
fn a_device_can_come_late_go_with_a_key_held_and_return() {
    let (served, mut signals) = serve(BUTTONS);
    let missing = format!("{CONFIG_FILE}:3: there is no such input device");
    served.service.daemon.await_output(&missing);
    for _ in 0..2 {
        settles(|| doctor().contains(&missing), true);
        let mut buttons = buttons(&served);
        sh("ccbctl doctor");
        buttons.set_key(KeyCode::KEY_ENTER, true);
        assert_eq!(signals.key(), "Pressed 100 ok");
        drop(buttons);
        assert_eq!(signals.key(), "Released 100 ok");
    }
}

#[test]
fn what_a_device_lacks_is_named_with_its_line_and_the_rest_works() {
    let keys = "[input.keys]\nKEY_ENTER = 'ok'\nKEY_MUTE = 'mute'\nKEY_1 = 'power'";
    let (served, mut signals) = serve(&(KNOB.replace("knob", "buttons") + keys));
    let mut buttons = buttons(&served);
    for fault in [
        "3: the device has no knob to turn",
        "7: the device has no key KEY_MUTE",
        "8: another key is named \"power\" too",
    ] {
        let fault = format!("{CONFIG_FILE}:{fault}");
        served.service.daemon.await_output(&fault);
        assert!(doctor().contains(&fault), "{}", doctor());
    }
    try_sh("ccbctl doctor").unwrap_err();
    buttons.set_key(KeyCode::KEY_ENTER, true);
    assert_eq!(signals.key(), "Pressed 102 ok");
}

#[test]
fn nothing_wakes_for_a_knob_at_rest_or_a_device_that_is_missing() {
    let mut knob = Gadget::relative_knob("knob");
    let (served, mut signals) = serve(&[KNOB, BUTTONS].concat());
    knob.await_reader(&served.service.daemon);
    knob.turn_by(1);
    expect_detents(&mut signals, 1, UP);
    assert!(served.service.daemon.sleeps_through(6));
}
