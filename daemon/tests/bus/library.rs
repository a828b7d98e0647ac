// SPDX-License-Identifier: MIT

//! `ccb-client`, as the daemon and its panels come and go.

use crate::rig::*;
use ccb_client::{Error, Panel, Update};
use ccb_panel::KEYS;
use nix::sys::signal::{SIGKILL, SIGTERM};

fn with_app(simulated: &str) -> (Rig, Client, App, Panel) {
    let (rig, client) = Rig::with(simulated);
    let app = App::connect(rig.address());
    let panel = app.panel(None);
    (rig, client, app, panel)
}

#[test]
fn finding_fails_at_once_and_waiting_lasts_until_the_panel_comes() {
    let mut rig = Rig::new();
    let app = App::connect(rig.address());
    let found = app.run(Panel::find(&app.client, None));
    assert_eq!(found.err(), Some(Error::NoDaemon));

    let client = app.client.clone();
    let waiting = app
        .runtime
        .spawn(async move { Panel::wait_for(&client, Some(DOTS)).await });
    rig.start(&[TOYOTA]);
    rig.stop(SIGTERM);
    assert!(!waiting.is_finished());
    rig.start(&[TOYOTA, DOTS]);
    let panel = app.run(waiting).unwrap().unwrap();
    assert_eq!(app.run(panel.info()).unwrap().name, "ccb1");
    let unnamed = app.run(Panel::wait_for(&app.client, None));
    assert!(matches!(unnamed, Err(Error::SeveralPanels { .. })));
}

#[test]
fn a_screen_comes_back_with_all_that_was_drawn_on_it() {
    let (mut rig, client, app, panel) = with_app(DOTS);
    let screen = app.screen(&panel, 0, "Old");
    for update in [
        Update::new()
            .icon("ST", true)
            .icon("IN", true)
            .meter("level", 50),
        Update::new().text("main", "New").align("right"),
        Update::new().icon("in", false),
    ] {
        app.run(screen.update(update)).unwrap();
    }
    let refused = Update::new().text("main", "Bad").icon("none", true);
    assert!(matches!(
        app.run(screen.update(refused)),
        Err(Error::Refused { .. })
    ));
    let before = client.glass();
    assert_has(&client.reads(), "New");

    for signal in [SIGTERM, SIGKILL] {
        rig.stop(signal);
        settles(|| *screen.shown().borrow(), false);
        let client = rig.start(&[DOTS]);
        settles(|| client.glass(), before);
        settles(|| *screen.shown().borrow(), true);
    }
}

#[test]
fn screens_stack_as_they_did_and_close_under_their_new_numbers() {
    let (mut rig, _, app, panel) = with_app(DOTS);
    let closed = app.screen(&panel, 9, "Closed");
    let high = app.screen(&panel, 5, "High");
    let _older = app.screen(&panel, 0, "Older");
    let newer = app.screen(&panel, 0, "Newer");
    app.run(closed.close()).unwrap();
    rig.stop(SIGKILL);
    settles(|| panel.is_present(), false);
    let client = rig.start(&[DOTS]);
    app.run(panel.wait_until_present()).unwrap();

    assert_eq!(client.reads(), "High");
    app.run(high.close()).unwrap();
    assert_eq!(client.reads(), "Newer");
    drop(newer);
    settles(|| client.reads(), "Older");
}

#[test]
fn what_is_done_while_the_daemon_is_away_appears_on_its_return() {
    let (mut rig, _, app, panel) = with_app(DOTS);
    rig.stop(SIGKILL);
    assert!(app.run(panel.info()).unwrap_err().is_absence());
    let screen = app.run(panel.open_screen(0)).unwrap();
    app.run(screen.update(Update::new().icon("none", true)))
        .unwrap();
    app.run(screen.update(Update::new().text("", "Later")))
        .unwrap();
    app.run(panel.grab_keys()).unwrap();

    let client = rig.start(&[DOTS]);
    settles(|| client.reads(), "Later");
    assert!(client.keys_are_grabbed());
}

#[test]
fn a_popup_that_has_expired_does_not_come_back() {
    let (mut rig, client, app, panel) = with_app(DOTS);
    let _title = app.screen(&panel, 0, "Title");
    let popup = app.run(panel.open_popup(1, 200)).unwrap();
    app.run(popup.update(Update::new().text("", "Volume")))
        .unwrap();
    settles(|| client.reads(), "Title");
    rig.stop(SIGTERM);
    settles(|| panel.is_present(), false);
    let client = rig.start(&[DOTS]);
    app.run(panel.wait_until_present()).unwrap();
    assert_eq!(client.reads(), "Title");
}

#[test]
fn a_held_key_is_released_once_and_the_grab_comes_back() {
    let (mut rig, mut client, app, panel) = with_app(TOYOTA);
    let mut keys = panel.keys();
    app.run(panel.grab_keys()).unwrap();
    for signal in [SIGTERM, SIGKILL] {
        client.hold(&[25]);
        assert_eq!(app.key(&mut keys), "Pressed 25 power");
        rig.stop(signal);
        assert_eq!(app.key(&mut keys), "Released 25 power");
        client = rig.start(&[TOYOTA]);
        wait_for("the grab", || client.keys_are_grabbed());
    }
    client.tap(12);
    assert_eq!(app.key(&mut keys), "Pressed 12 ch1");

    app.run(panel.ungrab_keys()).unwrap();
    rig.stop(SIGKILL);
    settles(|| panel.is_present(), false);
    let client = rig.start(&[TOYOTA]);
    app.run(panel.wait_until_present()).unwrap();
    assert!(!client.keys_are_grabbed());
}

#[test]
fn a_grab_that_another_client_took_first_is_reported() {
    let (mut rig, _, app, panel) = with_app(TOYOTA);
    let mut keys = panel.keys();
    app.run(panel.grab_keys()).unwrap();

    // Blocking the runtime lets the other client win the race.
    let (blocked, is_blocked) = std::sync::mpsc::channel();
    let (resume, resumed) = std::sync::mpsc::channel::<()>();
    app.runtime.spawn(async move {
        blocked.send(()).unwrap();
        resumed.recv()
    });
    is_blocked.recv().unwrap();
    rig.stop(SIGKILL);
    let rival = rig.start(&[TOYOTA]);
    rival.call(KEYS, "Grab", ()).unwrap();
    drop(resume);

    let error = app.run(keys.next()).unwrap_err();
    assert_has(&error.to_string(), "has the keys");
}

#[test]
fn a_panel_is_known_again_by_its_label_and_not_its_number() {
    let (mut rig, _, app, panel) = with_app(DOTS);
    let _screen = app.screen(&panel, 0, "12");
    rig.stop(SIGTERM);
    settles(|| panel.is_present(), false);
    let other = rig.start(&[TOYOTA, DOTS]);
    app.run(panel.wait_until_present()).unwrap();
    assert_eq!(rig.json("show -p ccb1")["reads"], "12");
    assert_eq!(other.reads(), "");
}

#[test]
fn a_panel_that_comes_later_than_the_daemons_name_is_restored() {
    let (mut rig, _, app, panel) = with_app(DOTS);
    let screen = app.screen(&panel, 0, "Title");
    app.run(panel.grab_keys()).unwrap();
    rig.stop(SIGKILL);

    let (behind, glass) = Rig::with(DOTS);
    let daemon = app
        .run(StandIn::start(&rig.address(), &behind.address()))
        .unwrap();
    settles(|| daemon.listings(), 1);
    assert!(!panel.is_present());
    app.run(daemon.add_panel()).unwrap();
    settles(|| glass.reads(), "Title");
    assert!(glass.keys_are_grabbed());

    app.run(panel.wait_until_present()).unwrap();
    app.run(daemon.remove_panel()).unwrap();
    settles(|| panel.is_present(), false);
    app.run(screen.update(Update::new().text("", "Back")))
        .unwrap();
    assert_eq!(glass.reads(), "Title");
    app.run(daemon.add_panel()).unwrap();
    settles(|| glass.reads(), "Back");
}

#[test]
fn a_daemon_of_the_first_release_is_understood() {
    let (rig, (behind, _)) = (Rig::new(), Rig::with(TOYOTA));
    let app = App::connect(rig.address());
    let daemon = app
        .run(StandIn::start(&rig.address(), &behind.address()))
        .unwrap();
    app.run(daemon.add_panel()).unwrap();
    for command in ["list", "doctor", "show", "keys --held"] {
        assert_eq!(rig.ccbctl(command), behind.ccbctl(command));
    }
}

#[test]
fn subscriptions_end_with_the_bus() {
    let (rig, client, app, panel) = with_app(TOYOTA);
    let (mut keys, mut profile_changes) = (panel.keys(), panel.profile_changes());
    client.hold(&[25]);
    assert_eq!(app.key(&mut keys), "Pressed 25 power");
    rig.bus.signal(SIGKILL);
    assert_eq!(app.key(&mut keys), "Released 25 power");
    assert_eq!(app.run(keys.next()), Err(Error::BusGone));
    assert_eq!(app.run(profile_changes.next()), Err(Error::BusGone));
    assert_eq!(app.run(panel.wait_until_present()), Err(Error::BusGone));
}

#[test]
fn the_proxies_read_write_and_name_their_errors() {
    let (_rig, _, app, panel) = with_app(TOYOTA);
    let control = app.run(panel.info()).unwrap().proxies.control;
    app.run(control.set_blank(true)).unwrap();
    assert_eq!(app.run(control.blank()), Ok(true));
    assert!(app.run(panel.info()).unwrap().is_on("blank"));
    let Err(Error::Refused { name, .. }) = app.run(control.set_contrast(3)) else {
        panic!("this chip has no contrast");
    };
    assert_eq!(name, "org.freedesktop.DBus.Error.NotSupported");
}

#[test]
fn a_screen_fails_once_the_bus_has_followed_the_daemon() {
    let (mut rig, _client) = Rig::with(DOTS);
    let app = App::connect(rig.address());
    let panel = app.panel(None);
    let screen = app.screen(&panel, 0, "1");
    rig.stop(SIGKILL);
    wait_for("the panel to go", || !panel.is_present());
    rig.bus.signal(SIGKILL);
    let update = || app.run(screen.update(Update::new().text("", "2")));
    settles(update, Err(Error::BusGone));
}

#[test]
fn a_zero_byte_in_a_text_is_a_space() {
    let (_rig, client, app, panel) = with_app(DOTS);
    let _screen = app.screen(&panel, 0, "a\0b");
    assert_eq!(client.reads(), "a b");
}
