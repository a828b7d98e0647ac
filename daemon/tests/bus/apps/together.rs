// SPDX-License-Identifier: MIT

//! Several applications on one panel. `lcdproc/music.rs` has those that share keys.

use super::{lcdproc::Served, mpd::server::Mpd};
use crate::rig::{settles, wait_for, Client, Rig, DOTS};
use std::net::TcpListener;

const CLOCK: &str = "[clock]\ndate = false\n";

#[track_caller]
fn await_clock(panel: &Client) {
    wait_for("the clock", || panel.reads().starts_with("CLOCK "));
}

#[test]
fn a_pop_up_is_over_the_music_and_that_is_over_the_clock() {
    let mpd = Mpd::running();
    let music = format!("[mpd]\naddress = '{}'\npopup-seconds = 1\n", mpd.tcp());
    let served = Served::with(DOTS, "", &format!("{CLOCK}{music}"));
    served.apps.await_error("mpd: connected");
    let panel = &served.panel;
    await_clock(panel);
    mpd.mpc(&["play"]);
    settles(|| panel.reads(), "IN Abba - SOS");

    let (profile, mut frames) = (panel.profile(), panel.listen());
    panel.tap(served.kd("volume-up"));
    wait_for("the volume", || {
        profile.describe(&frames.frame()).contains("VOL 52")
    });
    settles(|| panel.reads(), "IN Abba - SOS");
    mpd.mpc(&["stop"]);
    await_clock(panel);
}

#[test]
fn applications_that_fail_stop_no_other_and_try_again() {
    let (rig, panel) = Rig::with(DOTS);
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, no_mpd) = (taken.local_addr().unwrap(), rig.path("no-mpd"));
    let apps = rig.apps(&format!(
        "{CLOCK}time-seconds = 1\n[status]\ncommand = 'exit 1'\n\
        [mpd]\naddress = {no_mpd:?}\n[lcdproc]\nlisten = '{address}'"
    ));
    for cause in [
        "lcdproc: cannot listen on",
        "no-mpd: No such file",
        "status: command: ",
    ] {
        apps.await_error(cause);
    }
    await_clock(&panel);
    drop(taken);
    apps.await_error(&format!("lcdproc: listening on {address}"));
}
