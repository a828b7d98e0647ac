// SPDX-License-Identifier: MIT

use super::{Order, Remote, Steps};
use crate::music::notice::Notice;
use crate::music::status::{Song, State, Status};
use crate::roles::KeyRole;
use ccb_client::KeyAction::{self, LongPressed, Pressed, Released, Repeated};
use std::{iter::from_fn, time::Duration};

const TAP: &[KeyAction] = &[Pressed, Released];
const HOLD: &[KeyAction] = &[Pressed, Repeated, Repeated, LongPressed, Repeated, Released];

fn playing(volume: u8) -> Status {
    Status {
        state: State::Playing,
        volume: Some(volume),
        duration: Some(Duration::from_secs(100)),
        song: Some(Song::default()),
        ..Status::default()
    }
}

fn remote_with(status: Status) -> Remote {
    let mut remote = Remote::new(Steps {
        volume_percent: 3,
        seek_seconds: 2,
    });
    remote.learn(status, None);
    remote
}

fn orders(remote: &mut Remote, key: KeyRole, actions: &[KeyAction]) -> Vec<Order> {
    actions.iter().for_each(|&action| remote.key(key, action));
    from_fn(|| remote.take_order()).collect()
}

#[test]
fn a_short_press_and_a_long_one_each_do_one_thing() {
    for (key, tapped, held) in [
        (KeyRole::Next, Order::Next, Order::Seek { seconds: 6 }),
        (
            KeyRole::Previous,
            Order::Previous,
            Order::Seek { seconds: -6 },
        ),
        (
            KeyRole::Preset(2),
            Order::PlayPreset(2),
            Order::StorePreset(2),
        ),
        (
            KeyRole::VolumeUp,
            Order::SetVolume(53),
            Order::SetVolume(62),
        ),
        (KeyRole::Mute, Order::SetVolume(0), Order::SetVolume(0)),
        (KeyRole::Play, Order::PlayOrPause, Order::PlayOrPause),
    ] {
        assert_eq!(orders(&mut remote_with(playing(50)), key, TAP), [tapped]);
        assert_eq!(orders(&mut remote_with(playing(50)), key, HOLD), [held]);
    }
}

#[test]
fn on_a_live_stream_a_slow_press_still_skips() {
    let mut remote = remote_with(Status {
        duration: None,
        ..playing(50)
    });
    assert_eq!(orders(&mut remote, KeyRole::Next, HOLD), [Order::Next]);
}

#[test]
fn a_mute_ends_with_any_volume_key_or_another_clients_volume() {
    let muted = || {
        let mut remote = remote_with(playing(50));
        orders(&mut remote, KeyRole::Mute, TAP);
        remote.learn(playing(0), None);
        assert_eq!(remote.take_notices(), [Notice::Muted]);
        remote
    };
    for (key, volume) in [
        (KeyRole::Mute, 50),
        (KeyRole::VolumeUp, 53),
        (KeyRole::VolumeDown, 47),
    ] {
        assert_eq!(orders(&mut muted(), key, TAP), [Order::SetVolume(volume)]);
    }
    let mut remote = muted();
    remote.learn(playing(20), None);
    assert!(!remote.is_muted());
    assert_eq!(remote.take_notices(), [Notice::Volume(20)]);
}

#[test]
fn a_key_that_went_down_while_mpd_was_away_does_nothing_after() {
    for key in [KeyRole::Next, KeyRole::Preset(1), KeyRole::VolumeUp] {
        let mut remote = remote_with(playing(50));
        remote.lose();
        remote.key(key, Pressed);
        remote.learn(playing(50), None);
        assert_eq!(orders(&mut remote, key, &HOLD[1..]), []);
        assert_eq!(remote.take_notices(), [Notice::Away]);
    }
}

/// Keys in any order, against an MPD that answers whenever it likes and sometimes goes.
#[test]
fn however_slow_mpd_is_it_ends_at_the_volume_last_shown() {
    let keys = [
        KeyRole::VolumeUp,
        KeyRole::VolumeDown,
        KeyRole::Mute,
        KeyRole::Next,
        KeyRole::Preset(1),
        KeyRole::Repeat,
    ];
    for seed in 0..500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mpds_volume = random.u8(..=100);
        let mut shown = mpds_volume;
        let mut remote = remote_with(playing(mpds_volume));
        let mut under_way = None;
        let slowness = random.u32(2..200);
        for _ in 0..300 {
            if random.u32(..150) == 0 {
                remote.lose();
                (under_way, shown) = (None, mpds_volume);
            } else if random.u32(..slowness) == 0 {
                if let Some(Order::SetVolume(volume)) = under_way {
                    mpds_volume = volume;
                }
                remote.learn(playing(mpds_volume), None);
                under_way = remote.take_order();
            } else {
                remote.key(random.choice(keys).unwrap(), *random.choice(HOLD).unwrap());
            }
            for notice in remote.take_notices() {
                match notice {
                    Notice::Volume(volume) => shown = volume,
                    Notice::Muted => shown = 0,
                    _ => {}
                }
            }
            assert!(shown <= 100, "seed {seed}");
            assert!(
                remote.status().is_some() || !remote.has_orders(),
                "seed {seed}"
            );
        }
        let waiting = Vec::from_iter(from_fn(|| remote.take_order()));
        let volume_of = |order: &Order| match *order {
            Order::SetVolume(volume) => Some(volume),
            _ => None,
        };
        assert!(waiting.len() <= 17, "seed {seed}");
        assert!(
            waiting.iter().filter_map(volume_of).count() <= 1,
            "seed {seed}"
        );
        let last = under_way
            .iter()
            .chain(&waiting)
            .filter_map(volume_of)
            .next_back();
        assert_eq!(last.unwrap_or(mpds_volume), shown, "seed {seed}");
    }
}
