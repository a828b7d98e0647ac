// SPDX-License-Identifier: MIT

//! Who hears of the keys, with and without a grab.

use super::fake_device::Write;
use super::rig::{done, Rig};
use crate::device::{Event, KeyAccess};
use crate::panel::{
    error::Error,
    key_router::Audience::{self, Everyone},
    key_timer::{
        Action::{self, Pressed, Released},
        Kd,
    },
    news::News,
    writer::Ending,
};
use std::io::ErrorKind;

/// The profile calls it `fm`.
const FM: Kd = 22;
/// The profile has no name for it.
const KD1: Kd = 1;

fn client(name: &str) -> Audience {
    Audience::Client(name.into())
}

fn key(to: Audience, action: Action, kd: Kd) -> News {
    let name = if kd == FM { "fm" } else { "KD1" }.into();
    News::Key {
        to,
        action,
        kd,
        name,
    }
}

fn held(to: Audience, keys: &[Kd]) -> News {
    News::Held {
        to,
        keys: keys.iter().copied().collect(),
    }
}

/// Has the device report `keys`, and checks the news that follows.
async fn hold(rig: &mut Rig, keys: &[Kd], expected: &[News]) {
    rig.send(Event::Keys(keys.iter().copied().collect())).await;
    for news in expected {
        assert_eq!(rig.next_news().await, *news);
    }
}

#[tokio::test]
async fn a_key_is_told_by_name_and_then_what_is_held() {
    let mut rig = Rig::new().await;
    hold(
        &mut rig,
        &[FM],
        &[key(Everyone, Pressed, FM), held(Everyone, &[FM])],
    )
    .await;
    assert_eq!(rig.panel.held(), [FM].into());
    let rolled_over = [
        key(Everyone, Released, FM),
        key(Everyone, Pressed, KD1),
        held(Everyone, &[KD1]),
    ];
    hold(&mut rig, &[KD1], &rolled_over).await;
}

#[tokio::test]
async fn a_release_goes_to_whoever_heard_the_press() {
    let mut rig = Rig::new().await;
    hold(
        &mut rig,
        &[FM],
        &[key(Everyone, Pressed, FM), held(Everyone, &[FM])],
    )
    .await;
    done(rig.panel.grab("a")).await.unwrap();
    hold(
        &mut rig,
        &[FM, KD1],
        &[
            key(client("a"), Pressed, KD1),
            held(client("a"), &[KD1, FM]),
        ],
    )
    .await;
    hold(
        &mut rig,
        &[KD1],
        &[key(Everyone, Released, FM), held(Everyone, &[])],
    )
    .await;
    done(rig.panel.ungrab("a")).await.unwrap();
    hold(
        &mut rig,
        &[],
        &[key(client("a"), Released, KD1), held(client("a"), &[])],
    )
    .await;
}

#[tokio::test]
async fn one_client_has_the_keys_until_it_leaves() {
    let rig = Rig::new().await;
    done(rig.panel.grab("a")).await.unwrap();
    assert_eq!(rig.writes(), [Write::KeyAccess(KeyAccess::Exclusive)]);
    let busy = Err(Error::Busy("a has the keys".into()));
    assert_eq!(done(rig.panel.grab("b")).await, busy);
    assert_eq!(done(rig.panel.ungrab("b")).await, busy);

    rig.panel.forget_clients(|client| client == "a");
    rig.settle().await;
    assert_eq!(rig.writes(), [Write::KeyAccess(KeyAccess::Shared)]);
    assert_eq!(done(rig.panel.grab("b")).await, Ok(()));
}

#[tokio::test]
async fn a_grab_that_the_device_refuses_leaves_the_keys_to_everyone() {
    let mut rig = Rig::new().await;
    rig.fail_with(Some(ErrorKind::ResourceBusy));
    assert!(matches!(
        done(rig.panel.grab("a")).await,
        Err(Error::Busy(_))
    ));
    hold(&mut rig, &[FM], &[key(Everyone, Pressed, FM)]).await;
}

#[tokio::test]
async fn a_held_key_is_released_when_its_device_goes() {
    let mut rig = Rig::new().await;
    hold(
        &mut rig,
        &[FM],
        &[key(Everyone, Pressed, FM), held(Everyone, &[FM])],
    )
    .await;
    rig.stop(Ending::DeviceGone).await;
    assert_eq!(
        rig.news(),
        [key(Everyone, Released, FM), held(Everyone, &[])]
    );
}
