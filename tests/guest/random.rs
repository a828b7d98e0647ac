// SPDX-License-Identifier: MIT

//! Seeded random input to every sysfs attribute and D-Bus method.
//!
//! Marks: sanitizers

use crate::{dbus::Served, numbers, toyota};
use ccb_api::names::{CONTROL, DISPLAY, KEYS, TEXT};
use fastrand::Rng;
use nix::errno::Errno;
use rig::{chip, Client, Rig};
use std::{collections::BTreeMap, fs, os::unix::fs::PermissionsExt};
use zbus::zvariant::Value;

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "0", "1", "2", "3", "6", "10", "126", "127", "192", "65535", "65536", "4294967296", "-", ",", "/",
    " ", "\n", "\t", "D", "KS", "P", "off", "none", "ff", "00", "1/", "0x", "%s", "é", "\u{feff}", "1-6",
    "main", "channel", "FM", "blank", "bias", "align", "clear", "right", "Кино",
];

fn text(random: &mut Rng) -> String {
    let count = [1, 1, 1, 2, 3, 8, 2000][random.usize(..7)];
    (0..count)
        .map(|_| WORDS[random.usize(..WORDS.len())])
        .collect()
}

#[test]
fn every_attribute_takes_or_refuses_random_writes() {
    let mut random = Rng::with_seed(5);
    for name in ["lc75808", "lc75824", "lc75857"] {
        let bus = chip(name)
            .wired("onnn,ports = <4>;")
            .with(toyota::CELLS)
            .bus();
        let rig = Rig::on(bus.with("clock-frequency = <3000000>;"));
        let mut names = rig.sysfs.names("");
        names.retain(|name| {
            let file = rig.sysfs.0.join(name).metadata().unwrap();
            name != "uevent" && file.is_file() && file.permissions().mode() & 0o200 != 0
        });
        let bytes_of = |name| fs::read(rig.sysfs.0.join(name)).unwrap();
        let state = || ["framebuffer", "message"].map(bytes_of);
        for name in &names {
            for _ in 0..rig::rounds(100) {
                let mut bytes = text(&mut random).into_bytes();
                if random.u8(..8) == 0 {
                    bytes.iter_mut().for_each(|byte| *byte ^= random.u8(..));
                }
                let before = state();
                if let Err(error) = rig.sysfs.write(name, &bytes) {
                    assert!(
                        [Errno::EINVAL, Errno::E2BIG].contains(&error),
                        "{name}: {error}"
                    );
                    assert_eq!(state(), before);
                }
                // A short period would leave little of the bus for the rest of the test.
                rig.sysfs.set("scroll_step_ms", 0);
                rig.sysfs.set("refresh_ms", 0);
            }
        }
        for (name, value) in [("blank", 0), ("sleep", 0), ("segments", 40)] {
            rig.sysfs.set(name, value);
        }
        assert_eq!(rig.glass(), "40");
    }
}

fn some<T>(random: &mut Rng, mut item: impl FnMut(&mut Rng) -> T) -> impl Iterator<Item = T> {
    let count = [0, 0, 1, 1, 2, 16][random.usize(..6)];
    (0..count)
        .map(|_| item(random))
        .collect::<Vec<_>>()
        .into_iter()
}

fn value(random: &mut Rng) -> Value<'static> {
    match random.u8(..6) {
        0 => random.bool().into(),
        1 => random.u16(..5).into(),
        2 => random.i16(..).into(),
        3 => random.u32(..).into(),
        4 => some(random, |random| random.u16(..8))
            .collect::<Vec<_>>()
            .into(),
        _ => text(random).into(),
    }
}

fn map<T>(random: &mut Rng, item: fn(&mut Rng) -> T) -> BTreeMap<String, T> {
    some(random, |random| (text(random), item(random))).collect()
}

fn call(client: &Client, r: &mut Rng) -> Result<(), String> {
    let segments = |r: &mut Rng| some(r, |r| r.u16(..130)).collect::<Vec<_>>();
    let reply = match r.u8(..15) {
        0 => client.try_call(DISPLAY, "SetSegments", &(segments(r), segments(r))),
        1 => client.try_call(
            DISPLAY,
            "SetFramebuffer",
            &some(r, |r| r.u8(..64)).collect::<Vec<_>>(),
        ),
        2 => client.try_call(DISPLAY, "Clear", &()),
        3 => client.try_call(CONTROL, "Set", &(text(r), text(r))),
        4 => client.try_call(
            TEXT,
            "SetText",
            &(["", "channel", "x"][r.usize(..3)], text(r)),
        ),
        5 => client.try_call(TEXT, "SetIcon", &(text(r), r.bool())),
        6 => client.try_call(TEXT, "SetMeter", &(text(r), r.u8(..))),
        7 | 8 => {
            let parts = (
                map(r, text),
                map(r, Rng::bool),
                map(r, |r| r.u8(..)),
                map(r, value),
            );
            client.try_call(
                TEXT,
                "Update",
                &(r.u32(..9), parts.0, parts.1, parts.2, parts.3),
            )
        }
        9 => client.try_call(
            TEXT,
            "OpenScreen",
            &(r.i32(..), [0, 1, u32::MAX][r.usize(..3)]),
        ),
        10 => client.try_call(TEXT, "CloseScreen", &r.u32(..20)),
        11 => client.try_call(KEYS, ["Grab", "Ungrab"][r.usize(..2)], &()),
        12 => client.try_call(TEXT, "ReadProfile", &()),
        13 => client.try_call(
            DISPLAY,
            "SetScreenSegments",
            &(r.u32(..9), segments(r), segments(r)),
        ),
        _ => {
            let names = [
                "Blank",
                "Sleep",
                "Bias",
                "Contrast",
                "WakeRows",
                "Ports",
                "RefreshMs",
                "Settings",
            ];
            return client.try_set(CONTROL, names[r.usize(..8)], value(r));
        }
    };
    reply.map(drop)
}

#[test]
fn every_method_takes_or_refuses_random_arguments() {
    let served = Served::by_module(toyota());
    let (client, mut random) = (Client::new(), Rng::with_seed(6));
    for _ in 0..rig::rounds(1000) {
        if let Err(error) = call(&client, &mut random) {
            let named = error.starts_with("org.")
                && !error.contains("NoReply")
                && !error.contains("ServiceUnknown");
            assert!(named, "{error}");
        }
    }
    drop(client);
    served.client.call(CONTROL, "Set", &("blank", "0"));
    served.client.call(CONTROL, "Set", &("sleep", "0"));
    served.client.call(DISPLAY, "Clear", &());
    served.client.call(
        DISPLAY,
        "SetSegments",
        &(numbers(toyota::SEGMENTS), numbers("")),
    );
    served.model.settles("glass", toyota::SEGMENTS);
}
