// SPDX-License-Identifier: MIT

//! Screens: several clients on one glass.

use crate::rig::*;
use ccb_panel::{DISPLAY, TEXT};

#[test]
fn the_highest_priority_shows_and_then_the_newest() {
    let (rig, client) = Rig::with(DOTS);
    let other = rig.client();
    client.text("Base");
    let old = client.screen(5, 0, "Old");
    let new = other.screen(5, 0, "New");
    let low = client.screen(-1, 0, "Low");
    for (owner, screen, reads) in [
        (&other, new, "New"),
        (&client, old, "Old"),
        (&client, low, "Low"),
    ] {
        assert_eq!(client.reads(), reads);
        owner.call(TEXT, "CloseScreen", screen).unwrap();
    }
    assert_eq!(client.reads(), "Base");
}

#[test]
fn a_screen_covers_only_what_it_names() {
    let (_rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let screen = client.screen(0, 0, "25");
    assert_eq!(client.reads(), "FM 1 CH 1 25");
    let ch_off = (screen, Vec::<u16>::new(), vec![95u16]);
    client.call(DISPLAY, "SetScreenSegments", ch_off).unwrap();
    assert_eq!(client.reads(), "FM 1 1 25");
    let empty = Update::default().on(screen).option("clear", true);
    client.update(empty).unwrap();
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}

#[test]
fn a_popup_expires_after_each_update_and_the_title_returns() {
    let (_rig, client) = Rig::with(DOTS);
    client.text("Title");
    let (profile, mut frames, mut news) = (client.profile(), client.listen(), client.listen());
    let popup = client.screen(10, 1000, "Volume 7");
    assert_eq!(
        [(); 2].map(|()| news.screen_shown()),
        [(popup, true), (popup, false)]
    );
    client.update(Update::text("Volume 8").on(popup)).unwrap();
    let seen = [(); 4].map(|()| profile.describe(&frames.frame()));
    assert_eq!(seen, ["Volume 7", "Title", "Volume 8", "Title"]);
}

#[test]
fn only_its_owner_is_told_when_a_screen_is_covered_and_shown_again() {
    let (rig, client) = Rig::with(DOTS);
    let other = rig.client();
    let (mut ours, mut theirs) = (client.listen(), other.listen());
    let title = client.screen(0, 0, "Title");
    let menu = other.screen(1, 0, "Menu");
    other.call(TEXT, "CloseScreen", menu).unwrap();
    let seen = [(); 3].map(|()| ours.screen_shown());
    assert_eq!(seen, [(title, true), (title, false), (title, true)]);
    assert_eq!(theirs.screen_shown(), (menu, true));
}

#[test]
fn a_screen_goes_with_its_client_and_the_base_stays() {
    let (rig, client) = Rig::with(DOTS);
    let leaver = rig.client();
    leaver.screen(0, 0, "Screen");
    leaver.text("Base");
    assert_eq!(client.reads(), "Screen");
    drop(leaver);
    settles(|| client.reads(), "Base");
}

#[test]
fn a_client_that_leaves_before_its_calls_are_read_leaves_no_screen() {
    use nix::sys::signal::Signal::{SIGCONT, SIGSTOP};
    let (mut rig, client) = Rig::with(TOYOTA);
    let next_screen = client.screen(0, 0, "") + 1;
    rig.daemon().signal(SIGSTOP);
    let leaver = rig.client();
    leaver.send(false, TEXT, "OpenScreen", (9, 0u32));
    leaver.send(
        false,
        DISPLAY,
        "SetScreenSegments",
        (next_screen, vec![1u16], vec![2u16]),
    );
    leaver.send(false, DISPLAY, "SetSegments", (vec![2u16], vec![1u16]));
    // The bus has passed the calls on by the time it answers.
    assert!(leaver.has_owner(ccb_panel::BUS_NAME));
    drop(leaver);
    rig.daemon().signal(SIGCONT);
    settles(|| client.glass(), list("2"));
}

#[test]
fn a_screen_is_its_owners_alone() {
    let (rig, client) = Rig::with(DOTS);
    let (screen, other) = (client.screen(0, 0, "Mine"), rig.client());
    for reply in [
        other.update(Update::text("Theirs").on(screen)),
        other.call(
            DISPLAY,
            "SetScreenSegments",
            (screen, vec![1u16], vec![2u16]),
        ),
        other.call(TEXT, "CloseScreen", screen),
        client.call(TEXT, "CloseScreen", 0u32),
    ] {
        assert_has(&reply.unwrap_err(), "NoSuchScreen: ");
    }
    assert_eq!(client.reads(), "Mine");
}

#[test]
fn a_client_has_16_screens_and_a_panel_256() {
    let (rig, late) = Rig::with(TOYOTA);
    let open = |client: &Client| client.call(TEXT, "OpenScreen", (0, 0u32));
    let mut clients = Vec::new();
    for _ in 0..16 {
        let client = rig.client();
        (0..16).for_each(|_| drop(open(&client).unwrap()));
        assert_has(&open(&client).unwrap_err(), "LimitExceeded: ");
        clients.push(client);
    }
    assert_has(&open(&late).unwrap_err(), "LimitExceeded: ");
    clients.pop();
    wait_for("room for a screen", || open(&late).is_ok());
}
