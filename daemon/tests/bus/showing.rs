// SPDX-License-Identifier: MIT

//! Hearing that a text has been shown once through, on the bus and through `ccb-client`.

use crate::rig::{self, *};
use ccb_client::{Error, Update};
use ccb_panel::TEXT;
use nix::sys::signal::{SIGKILL, SIGTERM};
use zbus::zvariant::Value;

fn brief(text: &str) -> Update {
    let update = Update::new().text("", text);
    update.scroll_rest_ms(10).scroll_step_ms(10)
}

#[test]
fn the_caller_is_told_with_its_tag_of_any_integer_type() {
    let (_rig, client) = Rig::configured(DOTS, "scroll-rest-ms = 10");
    let mut signals = client.listen();
    let tags: [Value<'_>; 7] = [
        0u8.into(),
        1i16.into(),
        2u16.into(),
        3i32.into(),
        4u32.into(),
        5i64.into(),
        6u64.into(),
    ];
    for (number, tag) in (0..).zip(tags) {
        let update = rig::Update::text("Short").option("notify", tag);
        client.update(update).unwrap();
        assert_eq!(signals.text_shown(), (0, number, true));
    }
}

#[test]
fn a_covered_text_is_through_only_after_it_has_been_uncovered() {
    let (rig, client) = Rig::with(DOTS);
    let app = App::connect(rig.address());
    let screen = app.screen(&app.panel(None), 0, "");
    let cover = client.screen(1, 0, "Cover");
    let mut showing = app.run(screen.show(brief("A title too long"))).unwrap();
    let waiting = app.runtime.spawn(async move { showing.wait().await });

    // A text in view that takes longer.
    let mut signals = client.listen();
    let longer = rig::Update::text("Cover").on(cover).option("notify", 1u32);
    client
        .update(longer.option("scroll-rest-ms", 500u32))
        .unwrap();
    assert_eq!(signals.text_shown(), (cover, 1, true));
    assert!(!waiting.is_finished());

    client.call(TEXT, "CloseScreen", cover).unwrap();
    assert_eq!(app.run(waiting).unwrap(), Ok(true));
}

#[test]
fn a_wait_ends_when_its_text_goes_or_the_bus_does() {
    let (rig, _client) = Rig::with(DOTS);
    let app = App::connect(rig.address());
    let panel = app.panel(None);
    let screen = app.screen(&panel, 0, "");
    let slow = || Update::new().text("", "Slow");

    let mut showing = app.run(screen.show(slow())).unwrap();
    app.run(screen.update(brief("Other"))).unwrap();
    assert_eq!(app.run(showing.wait()), Ok(false));

    let mut first = app.run(screen.show(slow())).unwrap();
    let mut second = app.run(screen.show(brief("Next"))).unwrap();
    assert_eq!(app.run(first.wait()), Ok(false));
    assert_eq!(app.run(second.wait()), Ok(true));
    assert_eq!(app.run(second.wait()), Ok(true));

    let popup = app.run(panel.open_popup(1, 10)).unwrap();
    let mut showing = app.run(popup.show(slow())).unwrap();
    assert_eq!(app.run(showing.wait()), Ok(false));

    let mut showing = app.run(screen.show(slow())).unwrap();
    rig.bus.signal(SIGTERM);
    assert_eq!(app.run(showing.wait()), Err(Error::BusGone));
}

#[test]
fn a_wait_lasts_through_new_numbers_and_a_restart() {
    let (mut rig, client) = Rig::with(DOTS);
    let app = App::connect(rig.address());
    let screen = app.screen(&app.panel(None), 0, "");
    client.screen(1, 0, "Cover");
    let mut showing = app.run(screen.show(brief("Load 1"))).unwrap();
    app.run(screen.update(brief("Load 2"))).unwrap();
    rig.stop(SIGKILL);
    let client = rig.start(&[DOTS]);
    assert_eq!(app.run(showing.wait()), Ok(true));
    assert_eq!(client.reads(), "Load 2");

    rig.stop(SIGKILL);
    let mut showing = app.run(screen.show(brief("Meanwhile"))).unwrap();
    let client = rig.start(&[DOTS]);
    assert_eq!(app.run(showing.wait()), Ok(true));
    assert_eq!(client.reads(), "Meanwhile");
}
