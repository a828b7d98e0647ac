// SPDX-License-Identifier: MIT

//! `[players]`, against Debian's mpv and shairport-sync, and python-dbusmock for BlueZ and for
//! players that misbehave.

use super::mpd::server::{wav, Mpd};
use crate::rig::{settles, wait_for, Client, Process, Rig, DOTS};
use nix::sys::signal::Signal;

const PLAYER: &str = "org.mpris.MediaPlayer2.Player";
const PATH: &str = "/org/mpris/MediaPlayer2";
const MOCK: &str = "org.freedesktop.DBus.Mock";

fn follow(rig: &Rig, file: &str) -> Process {
    let apps = rig.apps(file);
    apps.await_error("players: looking");
    apps
}

fn tap(client: &Client, name: &str) {
    client.tap(client.profile().key_by_name(name).unwrap());
}

/// The arguments are split at spaces.
fn busctl(rig: &Rig, arguments: &str) -> String {
    let mut command = rig.command("busctl");
    let output =
        Process::spawn(command.args(["--user", "--"]).args(arguments.split(' '))).succeeds();
    output.trim().into()
}

fn start_mpv(rig: &Rig, client: &Client) -> Process {
    for title in ["One", "Two"] {
        rig.write(
            &format!("{title}.wav"),
            wav(600, &[("IART", b"Al"), ("INAM", title.as_bytes())]),
        );
    }
    let mut command = rig.command("mpv");
    command.args([
        "--no-config",
        "--script=/usr/lib/mpv-mpris/mpris.so",
        "--ao=null",
        "--audio-samplerate=8000",
        "--vo=null",
    ]);
    let mpv = Process::spawn(command.args(["--no-terminal", "--volume=50", "One.wav", "Two.wav"]));
    client.await_text("mpv");
    client.await_text("Al - One");
    mpv
}

fn of_mpv(rig: &Rig, property: &str) -> String {
    busctl(
        rig,
        &format!("get-property org.mpris.MediaPlayer2.mpv {PATH} {PLAYER} {property}"),
    )
}

/// A player that says it is playing `metadata`, given as busctl takes it, and logs its calls.
fn mock_player(rig: &Rig, client: &Client, name: &str, metadata: &str) -> Process {
    let name = format!("org.mpris.MediaPlayer2.{name}");
    let mut command = rig.command("python3");
    let mock = Process::spawn(command.args(["-um", "dbusmock", &name, PATH, PLAYER]));
    wait_for("the mock", || client.has_owner(&name));
    let call = |method: &str| busctl(rig, &format!("call {name} {PATH} {MOCK} {method}"));
    call(&format!("AddProperties sa{{sv}} {PLAYER} 3 PlaybackStatus s Stopped Volume s loud Metadata {metadata}"));
    call(&format!(
        "UpdateProperties sa{{sv}} {PLAYER} 1 PlaybackStatus s Playing"
    ));
    mock
}

#[test]
fn mpv_is_named_shown_and_steered_and_gives_the_glass_back() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Idle");
    let apps = follow(&rig, "[players]");
    let mpv = start_mpv(&rig, &client);
    for (key, shown) in [
        ("seek-right", "Al - Two"),
        ("volume-up", "VOL 52"),
        ("play", "PAUSE"),
    ] {
        tap(&client, key);
        client.await_text(shown);
    }
    assert_eq!(of_mpv(&rig, "Volume"), "d 0.52");
    assert!(apps.sleeps_through(10));
    drop(mpv);
    client.await_text("Idle");
}

#[test]
fn the_keys_go_to_the_one_that_plays_and_a_preset_pauses_it() {
    let ((rig, client), mpd) = (Rig::with(DOTS), Mpd::running());
    let _apps = follow(
        &rig,
        &format!(
            "[players]\n[mpd]\naddress = '{}'\npresets.1 = '2.wav'",
            mpd.tcp()
        ),
    );
    let _mpv = start_mpv(&rig, &client);
    for status in ["Paused", "Playing"] {
        tap(&client, "play");
        settles(|| of_mpv(&rig, "PlaybackStatus"), format!("s \"{status}\""));
    }
    assert_eq!(mpd.status("%state%"), "stopped");
    client.await_text("Al - One");
    tap(&client, "1");
    client.await_text("MPD");
    client.await_text("1979");
    assert_eq!(of_mpv(&rig, "PlaybackStatus"), "s \"Paused\"");
}

#[test]
fn a_player_that_hangs_or_sends_wrong_types_holds_up_no_other() {
    let (rig, client) = Rig::with(DOTS);
    let apps = follow(&rig, "[players]");
    let odd = mock_player(
        &rig,
        &client,
        "odd",
        "a{sv} 2 xesam:artist ai 1 7 xesam:title s Odd",
    );
    client.await_text("Odd");
    tap(&client, "volume-up");
    client.await_text("NO VOL");
    odd.signal(Signal::SIGSTOP);
    tap(&client, "play");
    let _worse = mock_player(&rig, &client, "worse", "ay 2 1 2");
    client.await_text("worse");
    let _good = mock_player(
        &rig,
        &client,
        "good",
        "a{sv} 2 xesam:artist s Al xesam:title s Hi",
    );
    client.await_text("Al - Hi");
    apps.await_error("players: org.mpris.MediaPlayer2.odd: ");
}

#[test]
fn the_file_limits_the_names() {
    let (rig, client) = Rig::with(DOTS);
    let _apps = follow(&rig, "[players]\nnames = ['Good']");
    let good = mock_player(&rig, &client, "good.instance7", "a{sv} 1 xesam:title s Hi");
    client.await_text("Hi");
    let _other = mock_player(&rig, &client, "other", "a{sv} 1 xesam:title s Boo");
    busctl(&rig, &format!("call org.mpris.MediaPlayer2.good.instance7 {PATH} {MOCK} AddMethod sssss {PLAYER} Next   pass"));
    tap(&client, "seek-right");
    good.await_output("Next");
}

#[test]
fn shairport_sync_is_found_and_takes_its_volume_by_a_method() {
    let (rig, client) = Rig::with(DOTS);
    rig.write("airplay.conf", "");
    // It listens on every address, so it gets a network of its own. The rig has no Avahi.
    let mut command = rig.command("unshare");
    command.args(["--map-current-user", "--net", "shairport-sync"]);
    let bus = command
        .get_envs()
        .find(|it| it.0 == "DBUS_SESSION_BUS_ADDRESS")
        .unwrap()
        .1
        .unwrap()
        .to_owned();
    command.env("DBUS_SYSTEM_BUS_ADDRESS", bus);
    let _airplay = Process::spawn(command.args(["-c", "airplay.conf", "-o", "dummy"]));
    wait_for("its name", || {
        client.has_owner("org.mpris.MediaPlayer2.ShairportSync")
    });
    let monitor = Process::spawn(rig.command("busctl").args(["--user", "monitor"]));
    monitor.await_error("Monitoring");
    let apps = follow(&rig, "[players]");
    wait_for("the call", || {
        tap(&client, "volume-up");
        monitor.output().contains("Member=SetVolume")
    });
    tap(&client, "play");
    monitor.await_output("Member=PlayPause");
    assert!(
        !apps.errors().contains("ShairportSync"),
        "{}",
        apps.errors()
    );
}

/// The members are those of BlueZ's org.bluez.MediaPlayer.rst and org.bluez.MediaTransport.rst.
#[test]
fn a_phone_plays_through_bluez() {
    const PHONE: &str = "/org/bluez/hci0/dev_11_22_33_44_55_66";
    const MEDIA: &str = "org.bluez.MediaPlayer1";
    let (rig, client) = Rig::with(DOTS);
    client.text("Idle");
    let _apps = follow(&rig, "[players]");
    let mut command = rig.command("python3");
    let bluez =
        Process::spawn(command.args(["-um", "dbusmock", "--session", "--template", "bluez5"]));
    wait_for("BlueZ", || client.has_owner("org.bluez"));
    let call =
        |path: &str, method: &str| busctl(&rig, &format!("call org.bluez {path} {MOCK} {method}"));
    let add = |name: &str, rest: &str| {
        call(
            "/",
            &format!("AddObject ssa{{sv}}a(ssss) {PHONE}/{name} {rest}"),
        )
    };
    add(
        "fd0",
        &format!("org.bluez.MediaTransport1 2 Device o {PHONE} Volume q 64 0"),
    );
    add(
        "player0",
        &format!("{MEDIA} 2 Device o {PHONE} Status s stopped 2 Pause   pass Next   pass"),
    );
    let player = format!("{PHONE}/player0");
    call(
        &player,
        &format!("UpdateProperties sa{{sv}} {MEDIA} 1 Status s playing"),
    );
    client.await_text("Bluetooth");
    call(&player, &format!("AddProperty ssv {MEDIA} Track a{{sv}} 0"));
    busctl(
        &rig,
        &format!("set-property org.bluez {player} {MEDIA} Track a{{sv}} 2 Artist s Al Title s Hi"),
    );
    client.await_text("Al - Hi");
    for key in ["seek-right", "play", "volume-up"] {
        tap(&client, key);
    }
    let volume = format!("get-property org.bluez {PHONE}/fd0 org.bluez.MediaTransport1 Volume");
    settles(|| busctl(&rig, &volume), "q 66");
    bluez.await_output(" Next");
    bluez.await_output(" Pause");
    drop(bluez);
    client.await_text("Idle");
}
