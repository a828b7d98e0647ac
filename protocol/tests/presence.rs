// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A detect line that bounces, served as a driver would with an interrupt and without.

use ccb_protocol::presence::{Event, Presence};
use ccb_protocol::time::{Deadline, Instant};

/// Plays a level for each millisecond, from an active line. Returns the events and the looks.
fn play(levels: &[bool], is_polled: bool) -> (Vec<(usize, Event)>, usize) {
    let mut presence = Presence::new(true, is_polled);
    let (mut events, mut looks, mut last, mut has_moved) = (Vec::new(), 0, true, false);
    for (ms, &level) in levels.iter().enumerate() {
        let now = Instant::from_nanos(ms as u64 * 1_000_000);
        has_moved |= !is_polled && level != last;
        last = level;
        if presence.deadline(has_moved).is_due(now) {
            looks += 1;
            let event = presence.look(Some(level), std::mem::take(&mut has_moved), now);
            events.extend(event.map(|event| (ms, event)));
        }
    }
    assert_eq!(presence.deadline(false) == Deadline::Never, !is_polled);
    (events, looks)
}

#[test]
fn a_bouncing_return_is_one_event_within_60_ms_of_its_last_edge() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..2000 {
        let is_polled = round % 2 == 0;
        let (off_at, off_for) = (random.usize(1..50), random.usize(45..90));
        let mut levels = [vec![true; off_at], vec![false; off_for]].concat();
        // A poll cannot see a bounce that falls between two looks.
        let bounce_ms = random.usize(..if is_polled { 40 } else { 300 });
        levels.extend((0..bounce_ms).map(|ms| ms % 8 != 7 && random.bool()));
        let steady_from = levels.iter().rposition(|&level| !level).unwrap() + 1;
        levels.extend([true; 200]);

        let (events, looks) = play(&levels, is_polled);
        let [(removed, Event::Removed), (attached, Event::Attached)] = events[..] else {
            panic!("round {round}: {events:?}");
        };
        assert!(removed - off_at <= 20, "round {round}: {events:?}");
        assert!(
            (steady_from..=steady_from + 60).contains(&attached),
            "round {round}: {events:?}"
        );
        assert!(looks <= levels.len() / 20 + 3, "round {round}");
    }
}

#[test]
fn a_break_that_is_over_by_the_look_still_asks_for_a_frame() {
    let mut presence = Presence::new(true, false);
    let at = |ms: u64| Instant::from_nanos(ms * 1_000_000);
    assert_eq!(presence.look(Some(true), true, at(0)), None);
    assert!(presence.is_present());
    assert_eq!(
        presence.look(Some(true), false, at(40)),
        Some(Event::Attached)
    );
}

#[test]
fn a_line_that_cannot_be_read_is_tried_ever_more_rarely() {
    let (mut presence, mut now) = (Presence::new(true, true), Instant::default());
    for _ in 0..8 {
        assert_eq!(presence.look(None, true, now), None);
        now = presence.deadline(true).instant().unwrap();
    }
    assert!(presence.is_present() && now.as_nanos() > 30_000_000_000);
}
