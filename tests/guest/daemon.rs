// SPDX-License-Identifier: MIT

//! The daemon as a service over the module: devices, other writers, and restarts.
//!
//! Marks: sanitizers

use crate::gpio_lines::section;
use crate::{dbus::Served, lifetime::driver, list, numbers, toyota};
use ccb_api::names::{CONTROL, DISPLAY, KEYS, TEXT};
use nix::sys::signal::Signal;
use rig::{meanwhile, pause_ms, settles, sh, wait_for, Board, Client, Input, Rig, Service};
use std::collections::HashMap;
use zbus::zvariant::OwnedValue;

#[test]
fn it_starts_with_no_panel_and_follows_them() {
    let (_service, client) = (Service::start(""), Client::new());
    assert!(!client.sees_panel());
    for _ in 0..2 {
        let rig = Rig::new(toyota());
        client.wait_for_panel();
        client.call(TEXT, "SetIcon", &("FM", true));
        assert_eq!(rig.glass(), "104");
        drop(rig);
        wait_for("the panel to go", || !client.sees_panel());
    }
}

#[test]
fn held_keys_are_released_when_the_device_goes() {
    let served = Served::by_module(toyota());
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", 25);
    assert_eq!(signals.key(), "Pressed 25 power");
    driver().set("unbind", "ccb-0");
    assert_eq!(signals.key(), "Released 25 power");
    driver().set("bind", "ccb-0");
    assert_eq!(signals.key(), "Pressed 25 power");
}

#[test]
fn it_recovers_from_a_dropped_evdev_queue() {
    let served = Served::by_module(toyota());
    let (panel, mut signals) = (served.board.panel(0, 0), served.client.signals(KEYS));
    let mut input = panel.input();
    panel.hold(25);
    assert_eq!(signals.key(), "Pressed 25 power");
    input.expect(&[25], true);

    served.service.daemon.signal(Signal::SIGSTOP);
    panel.hold("");
    input.expect(&[25], false);
    let chord: Vec<_> = (1..=10).collect();
    for _ in 0..10 {
        panel.hold(list(&chord));
        input.expect(&chord, true);
        panel.hold("");
        input.expect(&chord, false);
    }
    panel.hold(19);
    input.expect(&[19], true);
    served.service.daemon.signal(Signal::SIGCONT);
    // The chords in between are lost, which shows that the queue did overflow.
    assert_eq!(
        [signals.key(), signals.key()],
        ["Released 25 power", "Pressed 19 fm"]
    );
}

#[test]
fn writes_to_sysfs_show_in_the_properties_and_are_not_fought_over() {
    let served = Served::by_module(toyota());
    let (client, sysfs) = (&served.client, served.board.panel(0, 0).sysfs);
    client.call(TEXT, "SetText", &("", "A TITLE THAT SCROLLS"));
    let mut signals = client.signals("org.freedesktop.DBus.Properties");
    sysfs.set("segments", 23);
    let mut expected = vec![0u8; 16];
    expected[2] = 0x40;
    settles(|| client.get::<Vec<u8>>(DISPLAY, "Framebuffer"), expected);
    pause_ms(2500);
    assert_eq!(served.glass(), "23");

    sysfs.set("bias", 2);
    let bias = std::iter::repeat_with(|| signals.message()).find_map(|signal| {
        let body: (String, HashMap<String, OwnedValue>, Vec<String>) =
            signal.body().deserialize().unwrap();
        body.1.get("Bias").map(|bias| u16::try_from(bias).unwrap())
    });
    assert_eq!((bias, client.get::<u16>(CONTROL, "Bias")), (Some(2), 2));
}

#[test]
fn killed_in_mid_update_it_leaves_a_whole_picture_and_adopts_it() {
    let mut served = Served::by_module(toyota());
    let pictures = ["1-60", "61-120"];
    let draw = |client: &Client, i: usize| {
        let _ = client.try_call(
            DISPLAY,
            "SetSegments",
            &(numbers(pictures[i]), numbers(pictures[1 - i])),
        );
    };
    for round in 0..5 {
        draw(&served.client, 0);
        meanwhile(&[&|| (0..2).for_each(|i| draw(&served.client, i))], || {
            pause_ms(50 + 7 * round);
            served.service.daemon.signal(Signal::SIGKILL);
        });
        served.service.daemon.wait();
        let left = served.glass();
        assert!(pictures.contains(&&*left), "{left}");
        served.model.take_transfers();
        served.service.daemon = Service::start_daemon("");
        assert_eq!(sh("ccbctl segments"), left);
        assert_eq!(served.model.take_transfers(), [""; 0]);
    }
}

#[test]
fn it_comes_back_when_the_bus_daemon_does() {
    let mut served = Served::by_module(toyota());
    served.client.call(TEXT, "SetIcon", &("FM", true));
    served.service.bus.signal(Signal::SIGTERM);
    served.service.bus.wait();
    served.service.bus = Service::start_bus();
    let client = Client::new();
    client.wait_for_panel();
    client.call(TEXT, "SetIcon", &("AM", true));
    assert_eq!(served.glass(), "103-104");
}

#[test]
fn it_greets_and_says_farewell() {
    let board = Board::new(&[toyota().bus()]);
    let mut service = Service::start("greeting = '1'\nfarewell = '7'");
    // The first digit's strokes b and c, and then a too.
    board.model(0, 0).settles("glass", "74,78");
    service.daemon.signal(Signal::SIGTERM);
    assert!(service.daemon.wait().success());
    assert_eq!(board.model(0, 0).get("glass"), "74,78,84");
}

#[test]
fn a_grab_keeps_the_keys_from_other_readers_of_evdev() {
    let served = Served::by_module(toyota());
    let (mut input, grabber) = (served.board.panel(0, 0).input(), Client::new());
    let mut signals = grabber.signals(KEYS);
    grabber.call(KEYS, "Grab", &());
    served.model.set("keys", 25);
    assert_eq!(signals.key(), "Pressed 25 power");
    input.expect_none(100);
}

#[test]
fn grab_keys_keeps_them_from_those_readers_with_no_clients_grab() {
    let check = |served: Served| {
        let (mut input, client) = (Input::named(toyota::KEYPAD), &served.client);
        let mut signals = client.signals(KEYS);
        for (keys, signal) in [("25", "Pressed 25 power"), ("", "Released 25 power")] {
            served.model.set("keys", keys);
            assert_eq!(signals.key(), signal);
            client.call(KEYS, "Grab", &());
            client.call(KEYS, "Ungrab", &());
        }
        input.expect_none(100);
    };
    let grab = "grab-keys = true\n".to_owned();
    check(Served::new(Board::new(&[toyota().bus()]), &grab));
    let lines = section("gpiochip = 'sim-0'\nce = 0\ncl = 1\ndi = 2\ndo = 3");
    check(Served::new(Served::bare_lines(toyota()), &(grab + &lines)));
}
