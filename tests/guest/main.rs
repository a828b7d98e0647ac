// SPDX-License-Identifier: MIT

//! The module and the daemon through their real interfaces. `scripts/test` runs this in the guest.
//!
//! Expected bytes come from a capture, a public program or a datasheet, worked out by hand.

mod abi;
mod access;
mod apps;
mod borrowed;
mod busy_cpu;
mod chips;
mod clarion;
mod control;
mod daemon;
mod dbus;
mod display;
mod endurance;
mod faceplate;
mod failing_bus;
mod faults;
mod gpio_claims;
mod gpio_lines;
mod gpio_section;
mod gpio_waiting;
mod harm;
mod identify;
mod inputs;
mod keys;
mod leds;
mod lifetime;
mod map_parts;
mod message;
mod model;
mod ports;
mod power;
mod probe;
mod random;
mod recipes;
mod sanitizer;
mod settings;
mod spi;
mod spidev;
mod tools;
mod trace;

use rig::{chip, Chip};

/// The Toyota 86120-08010, and what its factory radio sent in Roger Cheng's capture.
mod toyota {
    pub const LABEL: &str = "toyota-86120-08010";
    /// The name of its input device.
    pub const KEYPAD: &str = "toyota-86120-08010 keys";
    /// "FM 1 CH 1 87.9".
    pub const SEGMENTS: &str = "29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104";
    pub const FRAME: [&str; 3] = [
        "42: 00 00 00 D0 DD 02 00",
        "42: 70 55 00 00 00 00 80",
        "42: 06 04 0B 00 00 00 40",
    ];
    pub const BLANK: [&str; 3] = [
        "42: 00 00 00 00 00 00 10",
        "42: 00 00 00 00 00 00 80",
        "42: 00 00 00 00 00 00 40",
    ];
    pub const ASLEEP: [&str; 3] = [
        "42: 00 00 00 00 00 C0 10",
        "42: 00 00 00 00 00 00 80",
        "42: 00 00 00 00 00 00 40",
    ];
    /// Main digits 6 and 7.
    pub const CELLS: &str = "onnn,cells = <7 36 33 29 31 34 35 32>, <7 27 23 22 25 28 30 26>;";
}

fn toyota() -> Chip {
    chip("lc75853").label(toyota::LABEL)
}

/// The bytes of a transfer as the model prints it, with the address first.
fn bytes(transfer: &str) -> Vec<u8> {
    let words = transfer.split([':', ' ']).filter(|word| !word.is_empty());
    words
        .map(|word| u8::from_str_radix(word, 16).unwrap())
        .collect()
}

/// The numbers of a list such as `1,3-5`.
fn numbers(list: &str) -> Vec<u16> {
    let range = |item: &str| {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        first.parse::<u16>().unwrap()..=last.parse().unwrap()
    };
    list.split(',')
        .filter(|item| !item.is_empty())
        .flat_map(range)
        .collect()
}

fn list(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = numbers.into_iter().map(|n| n.to_string()).collect();
    items.join(",")
}
