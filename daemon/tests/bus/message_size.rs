// SPDX-License-Identifier: MIT

//! What a large message costs the daemon.

use crate::rig::*;
use ccb_panel::{BUS_NAME, CONTROL, TEXT};
use zbus::zvariant::Value;

const KIB: usize = 1024;

/// An array in a variant, which takes far more room once decoded than on the wire.
fn array(bytes: usize) -> Value<'static> {
    vec![0u8; bytes].into()
}

/// The error that `call` gets at this size, and the rise of the daemon's peak memory in KiB.
fn cost<T>(bytes: usize, call: impl Fn(&Client, usize) -> Result<T, String>) -> (String, usize) {
    let (mut rig, client) = Rig::with(DOTS);
    // The code that a call runs counts as memory too.
    let _ = call(&client, 1);
    let before = rig.daemon().status("VmHWM");
    let error = call(&client, bytes).err().unwrap();
    let rise = rig.daemon().status("VmHWM").saturating_sub(before);
    client.text("Alive");
    (error, rise as usize)
}

fn in_property(client: &Client, bytes: usize) -> Result<(), String> {
    client.set(CONTROL, "Ports", array(bytes)).map(drop)
}

fn in_option(client: &Client, bytes: usize) -> Result<(), String> {
    client
        .update(Update::text("").option("align", array(bytes)))
        .map(drop)
}

fn in_text(client: &Client, bytes: usize) -> Result<(), String> {
    client
        .call(TEXT, "SetText", ("", "a".repeat(bytes)))
        .map(drop)
}

fn in_path(client: &Client, bytes: usize) -> Result<(), String> {
    let path = format!("/{}", "a".repeat(bytes));
    client
        .call_at(BUS_NAME, &path, TEXT, "ReadProfile", ())
        .map(drop)
}

#[test]
fn four_megabytes_are_refused_at_three_times_their_size_at_most() {
    const TOO_LARGE: &str = "LimitExceeded: a call has at most 128 KiB";
    const SIZE: usize = 4096 * KIB;
    for ((error, rise_kib), expected) in [
        (
            cost(SIZE, in_property),
            "InvalidArgs: a call on a property has at most 4 KiB",
        ),
        (cost(SIZE, in_option), TOO_LARGE),
        (cost(SIZE, in_text), TOO_LARGE),
        (cost(SIZE, in_path), TOO_LARGE),
    ] {
        assert_has(&error, expected);
        assert!(rise_kib * KIB <= 3 * SIZE, "{rise_kib} KiB");
    }
}

#[test]
fn a_message_just_within_the_limits_is_read_and_costs_little() {
    for (error, rise_kib) in [cost(3800, in_property), cost(127 * KIB, in_option)] {
        assert!(!error.contains("KiB"), "{error}");
        assert!(rise_kib < 1536, "{rise_kib} KiB for {error}");
    }
}
