// SPDX-License-Identifier: MIT

//! `Keys1`, with the keys of the chip model.

use crate::rig::*;
use ccb_panel::{KEYS, SIMULATOR};

#[test]
fn presses_and_releases_carry_the_profiles_names() {
    let (_rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    client.hold(&[25]);
    client.hold(&[1, 25]);
    client.hold(&[]);
    let expected = [
        "Pressed 25 power",
        "Pressed 1 KD1",
        "Released 1 KD1",
        "Released 25 power",
    ];
    assert_eq!(expected.map(|_| signals.key()), expected);
    assert_eq!(client.get::<u32>(SIMULATOR, "Violations"), 0);
}

#[test]
fn the_keys_held_are_announced() {
    let (_rig, client) = Rig::with(DOTS);
    let mut signals = client.listen();
    client.tap(19);
    let seen = [(); 2].map(|()| signals.changed::<Vec<u16>>(KEYS, "Held"));
    assert_eq!(seen, [vec![19], vec![]]);
}

#[test]
fn a_held_key_repeats_and_is_long_once() {
    let config = "repeat-delay-ms = 30\nrepeat-ms = 20\nlong-press-ms = 100";
    let (_rig, client) = Rig::configured(TOYOTA, config);
    let mut signals = client.listen();
    client.hold(&[28]);
    let mut seen = [(); 12].map(|()| signals.key()).to_vec();
    client.hold(&[]);
    while !seen.last().unwrap().starts_with("Released") {
        seen.push(signals.key());
    }
    seen.dedup();
    let expected = ["Pressed", "Repeated", "LongPressed", "Repeated", "Released"];
    assert_eq!(seen, expected.map(|action| format!("{action} 28 tune-up")));
}

#[test]
fn a_grab_keeps_the_keys_from_others_until_it_ends() {
    let (rig, client) = Rig::with(TOYOTA);
    let grabber = rig.client();
    let (mut public, mut held, mut private) = (client.listen(), client.listen(), grabber.listen());
    grabber.call(KEYS, "Grab", ()).unwrap();
    for method in ["Grab", "Ungrab"] {
        assert_has(&client.call(KEYS, method, ()).unwrap_err(), "Busy: ");
    }
    client.tap(12);
    assert_eq!(
        [private.key(), private.key()],
        ["Pressed 12 ch1", "Released 12 ch1"]
    );
    grabber.call(KEYS, "Ungrab", ()).unwrap();
    client.tap(17);
    assert_eq!(public.key(), "Pressed 17 ch2");
    assert_eq!(held.changed::<Vec<u16>>(KEYS, "Held"), [17]);
}

#[test]
fn a_grab_ends_with_its_client() {
    let (rig, client) = Rig::with(TOYOTA);
    rig.client().call(KEYS, "Grab", ()).unwrap();
    wait_for("the keys", || client.call(KEYS, "Grab", ()).is_ok());
    let mut signals = client.listen();
    client.tap(12);
    assert_eq!(signals.key(), "Pressed 12 ch1");
}

#[test]
fn a_release_goes_to_those_who_heard_the_press() {
    let (rig, client) = Rig::with(TOYOTA);
    let (grabber, mut public) = (rig.client(), client.listen());
    client.hold(&[12]);
    grabber.call(KEYS, "Grab", ()).unwrap();
    client.hold(&[17]);
    grabber.call(KEYS, "Ungrab", ()).unwrap();
    client.hold(&[22]);
    let expected = ["Pressed 12 ch1", "Released 12 ch1", "Pressed 22 ch3"];
    assert_eq!(expected.map(|_| public.key()), expected);
}

#[test]
fn a_held_key_is_released_when_the_daemon_stops() {
    let (mut rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    client.hold(&[25]);
    rig.daemon().signal(nix::sys::signal::SIGTERM);
    assert_eq!(
        [signals.key(), signals.key()],
        ["Pressed 25 power", "Released 25 power"]
    );
}

#[test]
fn a_key_that_no_chip_has_is_refused() {
    let (_rig, client) = Rig::with(TOYOTA);
    let error = client.call(SIMULATOR, "Hold", vec![1u16, 31]).unwrap_err();
    assert_eq!(error, "InvalidArgument: KD31 is outside 1-30");
}

#[test]
fn a_chip_without_keys_has_no_keys_interface() {
    let (rig, client) = Rig::with("lc75823");
    assert_has(
        &client.call(KEYS, "Grab", ()).unwrap_err(),
        "UnknownInterface",
    );
    assert_has(&rig.refusal("keys"), "this panel has no keys");
}
