// SPDX-License-Identifier: MIT

//! Screens, and their owners.

use super::rig::{done, picture, Rig};
use crate::panel::{
    error::Error,
    news::News,
    scene::{Shown, BASE},
};

fn shown(owner: &str, screen: u32) -> News {
    News::Screen(Shown {
        owner: owner.into(),
        screen,
        shown: true,
    })
}

fn hidden(owner: &str, screen: u32) -> News {
    News::Screen(Shown {
        owner: owner.into(),
        screen,
        shown: false,
    })
}

#[tokio::test]
async fn owners_hear_of_their_screens_after_the_picture() {
    let mut rig = Rig::new().await;
    let low = rig.panel.open_screen("a", 1, None).unwrap();
    let high = rig.panel.open_screen("b", 2, None).unwrap();
    rig.text("a", low, "LOW").await.unwrap();
    assert_eq!(
        rig.news(),
        [News::Framebuffer(picture("LOW")), shown("a", low)]
    );
    rig.text("b", high, "HIGH").await.unwrap();
    assert_eq!(
        rig.news(),
        [
            News::Framebuffer(picture("HIGH")),
            shown("b", high),
            hidden("a", low)
        ]
    );
    done(rig.panel.close_screen("b", high)).await.unwrap();
    assert_eq!(
        rig.news(),
        [News::Framebuffer(picture("LOW")), shown("a", low)]
    );
}

#[tokio::test]
async fn a_screen_is_its_owners_alone() {
    let rig = Rig::new().await;
    let screen = rig.panel.open_screen("a", 0, None).unwrap();
    assert!(matches!(
        rig.text("b", screen, "B").await,
        Err(Error::NoSuchScreen(_))
    ));
    assert!(matches!(
        rig.panel.close_screen("b", screen),
        Err(Error::NoSuchScreen(_))
    ));
}

#[tokio::test]
async fn a_client_that_leaves_takes_its_screens_but_not_its_base_text() {
    let mut rig = Rig::new().await;
    let screen = rig.panel.open_screen("a", 0, None).unwrap();
    rig.text("a", BASE, "BASE").await.unwrap();
    rig.text("a", screen, "POPUP").await.unwrap();
    rig.news();
    rig.panel.forget_clients(|client| client == "a");
    assert_eq!(rig.next_news().await, News::Framebuffer(picture("BASE")));
}

#[tokio::test]
async fn a_client_is_new_once_until_it_is_forgotten() {
    let rig = Rig::new().await;
    assert!(rig.panel.note_client("a"));
    assert!(!rig.panel.note_client("a"));
    rig.panel.forget_clients(|client| client == "a");
    assert!(rig.panel.note_client("a"));
}
