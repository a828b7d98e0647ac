// SPDX-License-Identifier: MIT

//! The panel's keys, as clients hear them.

use super::Served;
use crate::parts::{KNOB, ROADSTAR};
use crate::rig::{assert_has, DOTS, FOURTEEN, TOYOTA};

impl Served {
    pub fn kd(&self, key: &str) -> u16 {
        self.panel.profile().key_by_name(key).unwrap()
    }
}

#[test]
fn volume_seek_and_play_are_arrows_and_enter_on_every_panel() {
    let kenwood = "volume-up volume-down seek-left seek-right play";
    let toyota = "fm am tune-down tune-up cd";
    for (panel, keys) in [(TOYOTA, toyota), (FOURTEEN, kenwood), (DOTS, kenwood)] {
        let served = Served::on(panel);
        let mut peer = served.showing(&["title 1", "icon 9 1 PLAY"]);
        peer.tell("client_add_key Up Down Left Right Enter");
        // The icon is lit once the server knows that its text is in view.
        served.await_part(if panel == TOYOTA { "CD" } else { "IN" });
        for (key, name) in keys
            .split(' ')
            .zip(["Up", "Down", "Left", "Right", "Enter"])
        {
            served.panel.tap(served.kd(key));
            assert_eq!(peer.reply(), format!("key {name}"), "{panel}");
        }
    }
}

#[test]
fn a_knob_is_the_arrows_on_a_panel_with_no_keys() {
    let served = Served::with(ROADSTAR, KNOB, "");
    let mut peer = served.greeted();
    peer.tell("client_add_key -exclusively Up Down Enter");
    for (key, name) in [(100, "key Down"), (101, "key Up"), (103, "key Enter")] {
        served.panel.tap(key);
        assert_eq!(peer.reply(), name);
    }
}

#[test]
fn held_volume_repeats_and_held_play_does_not() {
    let served = Served::with(DOTS, "repeat-delay-ms = 20\nrepeat-ms = 20\n", "");
    let mut peer = served.greeted();
    peer.tell("client_add_key -exclusively Up Enter");
    let mut signals = served.panel.listen();
    served.panel.hold(&[served.kd("play")]);
    while !signals.key().starts_with("Repeated") {}
    served.panel.hold(&[]);
    served.panel.hold(&[served.kd("volume-up")]);
    let heard = [(); 4].map(|()| peer.reply());
    assert_eq!(heard, ["key Enter", "key Up", "key Up", "key Up"]);
}

#[test]
fn the_file_names_keys_by_role_or_by_the_panels_name() {
    let file = "[lcdproc.keys]\nplay = ''\nPreset-1 = 'A'\neject = 'Escape'\nlouder = 'B'";
    let served = Served::with(DOTS, "", file);
    let mut peer = served.greeted();
    peer.tell("client_add_key -exclusively Enter A Escape Up");
    for key in ["play", "1", "eject", "volume-up"] {
        served.panel.tap(served.kd(key));
    }
    let heard = [(); 3].map(|()| peer.reply());
    assert_eq!(heard, ["key A", "key Escape", "key Up"]);
    assert_has(&served.apps.errors(), "apps.toml:7: \"louder\" is no key");
}
