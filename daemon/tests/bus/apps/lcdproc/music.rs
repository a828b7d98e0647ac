// SPDX-License-Identifier: MIT

//! The server beside the other applications.

use super::Served;
use crate::apps::mpd::server::Mpd;
use crate::rig::{settles, DOTS};

/// With every application on, and a song playing.
fn beside(mpd: &Mpd) -> Served {
    mpd.mpc(&["play", "2"]);
    let others = format!(
        "[clock]\n[status]\n[night]\nblank = false\n[mpd]\naddress = '{}'\nvolume-step = 10",
        mpd.tcp()
    );
    let served = Served::with(DOTS, "", &others);
    served.panel.await_text("1979");
    served
}

#[test]
fn a_key_goes_to_a_client_or_to_the_music_and_never_to_both() {
    let mpd = Mpd::running();
    let served = beside(&mpd);
    let mut peer = served.greeted();
    peer.tell("client_add_key -exclusively Up");
    // A shared key is not taken by a client with no screen.
    peer.tell("client_add_key Down");
    for key in ["volume-up", "volume-up"] {
        served.panel.tap(served.kd(key));
        assert_eq!(peer.reply(), "key Up");
    }
    served.panel.tap(served.kd("volume-down"));
    settles(|| mpd.volume(), 40);

    peer.tell("client_del_key Up");
    served.panel.tap(served.kd("volume-up"));
    settles(|| mpd.volume(), 50);
    assert_eq!(peer.ask("noop"), "noop complete");
}

#[test]
fn a_client_rises_over_the_music_and_sinks_again() {
    let mpd = Mpd::running();
    let served = beside(&mpd);
    let mut peer = served.showing(&["title Client", "hbar 1 2 50"]);
    for (class, text) in [("foreground", "Over"), ("alert", "Top")] {
        peer.tell(&format!("screen_set s -priority {class}"));
        peer.tell(&format!("widget_set s 1 {text}"));
        served.await_part(&format!("{text} level 10/20"));
    }
    peer.tell("screen_set s -priority info");
    served.panel.await_text("1979");
    assert!(!served.apps.errors().contains("trying again"));
}
