// SPDX-License-Identifier: MIT

//! Debian's real Mopidy in MPD's place, and as an MPRIS player.

use super::server::{free_port, wav};
use super::station::Station;
use super::{section, Radio, BRIEF_POPUPS};
use crate::rig::{settles, wait_for, Process, Rig, DOTS};
use std::net::TcpStream;

/// Runs it on the rig's bus, with `song.wav`, and returns its port.
fn start(rig: &Rig) -> (Process, u16) {
    let (port, folder) = (free_port(), rig.path("mopidy").display().to_string());
    rig.write(
        "mopidy/song.wav",
        wav(600, &[("IART", b"Abba"), ("INAM", b"SOS")]),
    );
    let config = format!(
        "[core]\ncache_dir = {folder}\nconfig_dir = {folder}\ndata_dir = {folder}\n\
        [audio]\noutput = fakesink sync=true\nmixer_volume = 50\n[http]\nenabled = false\n\
        [file]\nmedia_dirs = {folder}\n[m3u]\nenabled = false\n\
        [mpd]\nhostname = 127.0.0.1\nport = {port}\nzeroconf =\n"
    );
    rig.write("mopidy.conf", config);
    let mut command = rig.command("mopidy");
    // As the manual says, since Debian 13's Mopidy fails as it looks into a stream.
    command.args(["--option", "stream/metadata_blacklist=http*"]);
    let mopidy = Process::spawn(
        command
            .args(["--config", "mopidy.conf"])
            .env("HOME", &folder),
    );
    wait_for("Mopidy", || TcpStream::connect(("127.0.0.1", port)).is_ok());
    (mopidy, port)
}

fn mpc(rig: &Rig, port: u16, arguments: &[&str]) -> String {
    let mut command = rig.command("mpc");
    command.args(["--host", "127.0.0.1", "--port", &port.to_string()]);
    Process::spawn(command.args(arguments))
        .succeeds()
        .trim()
        .into()
}

#[test]
fn presets_and_stations_work_as_on_mpd() {
    let ((rig, client), station) = (Rig::with(DOTS), Station::on_air("Alpha"));
    let (_mopidy, port) = start(&rig);
    let song = format!("file://{}", rig.path("mopidy/song.wav").display());
    let [live, list, gone] = ["live", "live.pls", "gone"].map(|it| station.url(it));
    let presets = format!(
        "{BRIEF_POPUPS}presets = {{ 1 = '{live}', 2 = '{song}', 3 = '{list}', 4 = '{gone}' }}"
    );
    let apps = rig.apps(&section(&format!("127.0.0.1:{port}"), &presets));
    apps.await_error("mpd: connected");
    let radio = Radio { apps, client, rig };
    mpc(&radio.rig, port, &["repeat", "on"]);
    station.announce(b"One");
    for (key, shown) in [("2", "Abba - SOS"), ("volume-up", "VOL 52"), ("1", "One")] {
        radio.tap(key);
        radio.shows(shown);
    }
    station.set_down(true);
    radio.shows("CONNECTING");
    station.announce(b"Two");
    station.set_down(false);
    radio.shows("Two");
    for (key, shown) in [("4", "ERROR NO SOUND"), ("3", "Two"), ("2", "Abba - SOS")] {
        radio.tap(key);
        radio.shows(shown);
    }
    settles(
        || mpc(&radio.rig, port, &["status", "%length% %repeat%"]),
        "1 on",
    );
}

#[test]
fn it_is_an_mpris_player_that_is_not_shown_while_it_is_idle() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Idle");
    let (_mopidy, port) = start(&rig);
    let apps = rig.apps("[players]");
    apps.await_error("players: looking");
    let radio = Radio { apps, client, rig };
    let song = format!("file://{}", radio.rig.path("mopidy/song.wav").display());
    mpc(&radio.rig, port, &["add", &song]);
    radio.shows("Idle");
    mpc(&radio.rig, port, &["play"]);
    radio.shows("Abba - SOS");
    radio.tap("volume-up");
    settles(|| mpc(&radio.rig, port, &["status", "%volume%"]), "52%");
}
