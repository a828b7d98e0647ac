// SPDX-License-Identifier: MIT

//! The programs in `examples/`.

use crate::rig::*;
use ccb_panel::{BUS_NAME, TEXT};
use nix::sys::signal::SIGTERM;

const PLAY: u16 = 19;
const SEEK_LEFT: u16 = 17;
const SEEK_RIGHT: u16 = 12;

fn run(rig: &Rig, example: &str) -> Process {
    let mut command = rig.command(checkout(&format!("examples/{example}")));
    Process::spawn(command.arg("--session"))
}

fn await_the_time(rig: &Rig, client: &Client) {
    let now = || Process::spawn(rig.command("date").arg("+%H:%M")).succeeds();
    until("the time", || client.reads() == now().trim());
}

#[test]
fn the_shell_clock_shows_the_time() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut clock = run(&rig, "clock.sh");
    await_the_time(&rig, &client);
    assert!(clock.is_running());
}

#[test]
fn the_python_clock_shows_the_time_until_it_ends() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Base");
    let clock = run(&rig, "clock.py");
    await_the_time(&rig, &client);
    clock.signal(SIGTERM);
    becomes(|| client.reads(), "Base");
}

/// Plays three tracks with the panel's keys. `artist` is what comes before each title.
fn play(rig: &Rig, client: &Client, artist: &str) {
    let player = Player::start(rig.address(), &["One", "Кино", "-\"1%\"\\"]);
    becomes(|| client.reads(), format!("{artist}One"));
    // Nothing says when an example has begun to listen.
    until("PlayPause", || {
        client.tap(PLAY);
        player.commands.try_recv() == Ok("PlayPause")
    });
    for (key, title) in [
        (SEEK_RIGHT, "Кино"),
        (SEEK_RIGHT, "-\"1%\"\\"),
        (SEEK_LEFT, "Кино"),
    ] {
        client.tap(key);
        becomes(|| client.reads(), format!("{artist}{title}"));
    }
    let (name, path) = ("org.mpris.MediaPlayer2.mock", "/org/mpris/MediaPlayer2");
    client
        .call_at(name, path, "org.mpris.MediaPlayer2.Player", "Previous", ())
        .unwrap();
    becomes(|| client.reads(), format!("{artist}One"));
}

#[test]
fn now_playing_in_python_follows_a_player_that_comes_and_goes() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Base");
    let _example = run(&rig, "now_playing.py");
    for _ in 0..2 {
        play(&rig, &client, "Me - ");
        becomes(|| client.reads(), "Base");
    }
}

#[test]
fn now_playing_in_shell_follows_a_player_and_ends_with_the_bus() {
    let (rig, client) = Rig::with(DOTS);
    let mut example = run(&rig, "now-playing.sh");
    play(&rig, &client, "");
    rig.bus.signal(SIGTERM);
    assert_has(&example.fails(), "ccbctl: ");
}

#[test]
fn busctl_alone_shows_a_station() {
    let (rig, client) = Rig::with(TOYOTA);
    let update = "Update ua{ss}a{sb}a{sy}a{sv} 0 2 main 87.9 channel 1 3 FM 1 BAND1 1 CH 1 0 0";
    let mut busctl = rig.command("busctl");
    busctl.args(["--user", "call", BUS_NAME, "/org/ccbpanel/ccb0", TEXT]);
    Process::spawn(busctl.args(update.split(' '))).succeeds();
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}
