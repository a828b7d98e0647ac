// SPDX-License-Identifier: MIT

//! The programs in `examples/`.

use crate::rig::*;
use ccb_panel::{BUS_NAME, TEXT};
use nix::sys::signal::{SIGKILL, SIGTERM};

const PLAYER: &str = "org.mpris.MediaPlayer2.mock";
const PLAY: u16 = 19;
const SEEK_LEFT: u16 = 17;
const SEEK_RIGHT: u16 = 12;

fn run(rig: &Rig, example: &str) -> Process {
    let mut command = rig.command(checkout(&format!("examples/{example}")));
    Process::spawn(command.arg("--session"))
}

fn await_the_time(rig: &Rig, client: &Client) {
    let now = || Process::spawn(rig.command("date").arg("+%H:%M")).succeeds();
    wait_for("the time", || client.reads() == now().trim());
}

/// Starts an example, and waits until the bus has told it that there is no daemon.
fn run_too_early(rig: &Rig, example: &str) -> Process {
    let monitor = Process::spawn(rig.command("busctl").args(["--user", "monitor"]));
    wait_for("the monitor", || monitor.errors().contains("Monitoring"));
    let example = run(rig, example);
    monitor.await_output("ErrorName=org.freedesktop.DBus.Error.");
    example
}

/// The example `works` with a daemon that comes late, and after a stop and a crash of it. It says
/// nothing until the bus goes, and then ends with that `farewell`.
fn outlives_the_daemon(example: &str, works: impl Fn(&Rig, &Client), farewell: &str) {
    let mut rig = Rig::new();
    let mut example = run_too_early(&rig, example);
    for end in [SIGTERM, SIGKILL, SIGTERM] {
        let client = rig.start(&[DOTS]);
        works(&rig, &client);
        rig.stop(end);
    }
    assert!(example.is_running());
    assert_eq!([example.output(), example.errors()], ["", ""]);
    rig.bus.signal(SIGTERM);
    let complaint = example.fails();
    assert_has(&complaint, farewell);
    assert!(!complaint.contains("Traceback"), "{complaint}");
}

#[test]
fn the_shell_clock_outlives_the_daemon() {
    outlives_the_daemon("clock.sh", await_the_time, "ccbctl: ");
}

#[test]
fn the_python_clock_outlives_the_daemon() {
    outlives_the_daemon("clock.py", await_the_time, "The bus is not there.");
}

#[test]
fn the_shell_clock_shows_the_time() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut clock = run(&rig, "clock.sh");
    await_the_time(&rig, &client);
    assert!(clock.is_running());
}

#[test]
fn a_fault_that_waiting_cannot_mend_ends_a_clock() {
    let (rig, _client) = Rig::with("lc75853");
    for example in ["clock.sh", "clock.py"] {
        assert_has(&run(&rig, example).fails(), "no profile");
    }
}

#[test]
fn the_python_clock_shows_the_time_until_it_ends() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Base");
    let clock = run(&rig, "clock.py");
    await_the_time(&rig, &client);
    clock.signal(SIGTERM);
    settles(|| client.reads(), "Base");
}

/// Plays three tracks with the panel's keys. `artist` is what comes before each title.
fn play(rig: &Rig, client: &Client, artist: &str) {
    let player = Player::start(rig.address(), &["One", "Кино", "-\"1%\"\\"]);
    settles(|| client.reads(), format!("{artist}One"));
    // Nothing says when an example has begun to listen.
    wait_for("PlayPause", || {
        client.tap(PLAY);
        player.commands.try_recv() == Ok("PlayPause")
    });
    for (key, title) in [
        (SEEK_RIGHT, "Кино"),
        (SEEK_RIGHT, "-\"1%\"\\"),
        (SEEK_LEFT, "Кино"),
    ] {
        client.tap(key);
        settles(|| client.reads(), format!("{artist}{title}"));
    }
    let (name, path) = (PLAYER, "/org/mpris/MediaPlayer2");
    client
        .call_at(name, path, "org.mpris.MediaPlayer2.Player", "Previous", ())
        .unwrap();
    settles(|| client.reads(), format!("{artist}One"));
    drop(player);
    wait_for("the player to go", || !client.has_owner(PLAYER));
}

#[test]
fn now_playing_in_python_follows_a_player_that_comes_and_goes() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Base");
    let _example = run(&rig, "now_playing.py");
    for _ in 0..2 {
        play(&rig, &client, "Me - ");
        settles(|| client.reads(), "Base");
    }
}

#[test]
fn now_playing_in_python_covers_the_clock_only_for_a_player_that_plays() {
    let (rig, client) = Rig::with(DOTS);
    let _idle = Player::named(rig.address(), "idle", "Paused", &["Idle"]);
    let player = Player::start(rig.address(), &["Björk"]);
    let _example = run(&rig, "now_playing.py");
    client.screen(ccb_client::priority::CLOCK, 0, "12:34");
    client.await_text("Me - Björk");
    client.tap(PLAY);
    assert_eq!(player.commands.recv_timeout(PATIENCE), Ok("PlayPause"));
    drop(player);
    client.await_text("12:34");
}

#[test]
fn now_playing_in_python_says_when_there_is_no_session_bus() {
    let (rig, _client) = Rig::with(DOTS);
    let mut command = rig.command(checkout("examples/now_playing.py"));
    command.env("DBUS_SYSTEM_BUS_ADDRESS", rig.address());
    command
        .env_remove("DBUS_SESSION_BUS_ADDRESS")
        .env_remove("DISPLAY");
    let complaint = Process::spawn(&mut command).fails();
    assert_eq!(complaint, "There is no session bus to find players on.\n");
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
fn now_playing_in_shell_outlives_the_daemon() {
    let works = |rig: &Rig, client: &Client| play(rig, client, "");
    outlives_the_daemon("now-playing.sh", works, "ccbctl: ");
}

#[test]
fn now_playing_in_python_outlives_the_daemon() {
    let works = |rig: &Rig, client: &Client| play(rig, client, "Me - ");
    outlives_the_daemon("now_playing.py", works, "The bus is not there.");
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
