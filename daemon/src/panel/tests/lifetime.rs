// SPDX-License-Identifier: MIT

//! A panel's first and last pictures.

use super::rig::{done, picture, Rig, Setup};
use crate::panel::{error::Error, news::News, scene::BASE, writer::Ending};
use ccb_protocol::segments::Segments;

async fn polite_rig(glass: Segments) -> Rig {
    Rig::with(Setup {
        glass,
        greeting: "HELLO",
        farewell: "BYE",
        ..Setup::default()
    })
    .await
}

#[tokio::test]
async fn the_greeting_replaces_a_blank_glass_or_the_farewell_and_nothing_else() {
    for (before, after) in [("", "HELLO"), ("BYE", "HELLO"), ("RADIO", "RADIO")] {
        let rig = polite_rig(picture(before)).await;
        assert_eq!(rig.glass(), picture(after), "from '{before}'");
    }
}

#[tokio::test]
async fn with_no_greeting_the_farewell_is_erased() {
    let rig = Rig::with(Setup {
        glass: picture("BYE"),
        farewell: "BYE",
        ..Setup::default()
    })
    .await;
    assert_eq!(rig.glass(), Segments::EMPTY);
}

#[tokio::test]
async fn the_farewell_is_drawn_and_told_before_the_panel_has_stopped() {
    let mut rig = polite_rig(Segments::EMPTY).await;
    rig.stop(Ending::Farewell).await;
    assert_eq!(rig.glass(), picture("BYE"));
    assert_eq!(rig.news(), [News::Framebuffer(picture("BYE"))]);
}

#[tokio::test]
async fn with_no_farewell_the_base_layer_is_left() {
    let mut rig = Rig::new().await;
    let screen = rig.panel.open_screen("a", 0, None).unwrap();
    rig.text("a", BASE, "BASE").await.unwrap();
    rig.text("a", screen, "POPUP").await.unwrap();
    rig.stop(Ending::Farewell).await;
    assert_eq!(rig.glass(), picture("BASE"));
}

#[tokio::test]
async fn a_device_that_has_gone_gets_no_farewell_and_fails_every_call() {
    let mut rig = polite_rig(Segments::EMPTY).await;
    rig.stop(Ending::DeviceGone).await;
    assert_eq!(rig.text("a", BASE, "LATE").await, Err(Error::gone()));
    assert_eq!(done(rig.panel.set("blank", "1")).await, Err(Error::gone()));
    assert_eq!(done(rig.panel.grab("a")).await, Err(Error::gone()));
    assert_eq!(rig.writes(), []);
}
