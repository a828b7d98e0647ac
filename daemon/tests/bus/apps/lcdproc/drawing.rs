// SPDX-License-Identifier: MIT

//! What reaches the glass.

use super::{Served, BRISK};
use crate::rig::{settles, wait_for, DOTS, FOURTEEN, TOYOTA};
use nix::sys::signal::Signal;

#[test]
fn a_widget_is_on_the_glass_for_as_long_as_its_client_stays() {
    for panel in [TOYOTA, FOURTEEN, DOTS] {
        let served = Served::on(panel);
        served.panel.text("87.9");
        let mut peer = served.showing(&["string 5 2 {  1234  }"]);
        served.panel.await_text("1234");
        peer.tell("widget_set s 1 1 1 5678");
        served.panel.await_text("5678");
        drop(peer);
        served.panel.await_text("87.9");
    }
}

#[test]
fn a_row_scrolls_to_its_end_while_its_numbers_change_and_then_gives_way() {
    let served = Served::with(DOTS, BRISK, "");
    let row = |count| format!("1 1 20 1 h 1 {{{count} Shine On You Crazy Diamond}}");
    let mut peer = served.showing(&[&format!("scroller {}", row(0)), "string 1 2 Floyd"]);
    let mut count = 0;
    for part in ["Shine", "Diamond", "Floyd", "Shine"] {
        wait_for(part, || {
            count += 1;
            peer.tell(&format!("widget_set s 1 {}", row(count)));
            served.panel.main_field().contains(part)
        });
    }
}

#[test]
fn bars_and_icons_have_their_own_places_and_go_when_the_text_is_covered() {
    let served = Served::on(DOTS);
    let mut peer = served.showing(&["icon 1 1 PLAY", "string 3 1 Song", "hbar 1 2 50"]);
    settles(|| served.panel.reads(), "IN Song level 10/20");
    let cover = served.rig.client();
    cover.screen(100, 0, "Cover");
    settles(|| served.panel.reads(), "Cover");
    drop(cover);
    settles(|| served.panel.reads(), "IN Song level 10/20");
    peer.tell("widget_set s 1 1 1 PAUSE");
    peer.tell("widget_del s 3");
    settles(|| served.panel.reads(), "⏸ Song");
}

#[test]
fn a_screens_priority_decides_what_it_covers() {
    const MUSIC: i32 = 30;
    const POPUP: i32 = 60;
    let served = Served::on(DOTS);
    let mut peer = served.showing(&["title Client"]);
    served.panel.await_text("Client");
    for (level, class) in [(MUSIC, "foreground"), (POPUP, "alert")] {
        served.panel.screen(level, 0, "Other");
        assert_eq!(served.panel.main_field(), "Other");
        peer.tell(&format!("screen_set s -priority {class}"));
        served.panel.await_text("Client");
    }
    peer.tell("screen_set s -priority info");
    served.panel.await_text("Other");
}

#[test]
fn the_screens_of_two_clients_take_turns() {
    let served = Served::with(DOTS, BRISK, "");
    let mut peers = ["title One", "title Two"].map(|title| served.showing(&[title]));
    for peer in &mut peers {
        peer.tell("screen_set s -duration 2");
    }
    for text in ["Two", "One", "Two"] {
        served.panel.await_text(text);
    }
    peers[0].lines_until("listen s");
    assert_eq!(peers[0].line().unwrap(), "ignore s");
}

#[test]
fn clients_outlast_the_daemon() {
    let mut served = Served::with(DOTS, BRISK, "");
    let mut peer = served.showing(&["title Before", "string 1 2 Second"]);
    peer.tell("client_add_key -exclusively Enter");
    served.panel.await_text("Before");
    served.rig.stop(Signal::SIGKILL);
    peer.tell("widget_set s 1 Meanwhile");
    served.panel = served.rig.start(&[DOTS]);
    for text in ["Meanwhile", "Second", "Meanwhile"] {
        served.panel.await_text(text);
    }
    served.panel.tap(served.kd("play"));
    assert_eq!(peer.reply(), "key Enter");
}
