// SPDX-License-Identifier: MIT

//! From the keys held to presses, repeats, long presses and releases.

use ccb_wait::sooner;
use std::{
    collections::{BTreeMap, BTreeSet},
    time::{Duration, Instant},
};

/// A key, by its number in the datasheet, or from 100 up for one of another input device.
pub type Kd = u16;
pub type KeySet = BTreeSet<Kd>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Pressed,
    Repeated,
    LongPressed,
    Released,
}

#[derive(Clone, Copy)]
pub struct KeyTiming {
    pub repeat_delay: Duration,
    pub repeat: Duration,
    pub long_press: Duration,
}

struct Hold {
    repeat_at: Instant,
    /// `None` once the long press has been reported.
    long_at: Option<Instant>,
}

pub struct KeyTimer {
    timing: KeyTiming,
    held: BTreeMap<Kd, Hold>,
}

impl KeyTimer {
    pub fn new(timing: KeyTiming) -> Self {
        Self {
            timing,
            held: BTreeMap::new(),
        }
    }

    /// Releases first, then presses.
    pub fn hold(&mut self, keys: &KeySet, now: Instant) -> Vec<(Kd, Action)> {
        let was_held: KeySet = self.held.keys().copied().collect();
        let mut actions = Vec::new();
        for &kd in was_held.difference(keys) {
            self.held.remove(&kd);
            actions.push((kd, Action::Released));
        }
        for &kd in keys.difference(&was_held) {
            let hold = Hold {
                repeat_at: now + self.timing.repeat_delay,
                long_at: Some(now + self.timing.long_press),
            };
            self.held.insert(kd, hold);
            actions.push((kd, Action::Pressed));
        }
        actions
    }

    /// When [`Self::tick`] next has something to report.
    pub fn deadline(&self) -> Option<Instant> {
        let next = |hold: &Hold| sooner(Some(hold.repeat_at), hold.long_at);
        self.held.values().filter_map(next).min()
    }

    /// What is due. Repeats that were missed are not made up for.
    pub fn tick(&mut self, now: Instant) -> Vec<(Kd, Action)> {
        let mut actions = Vec::new();
        for (&kd, hold) in &mut self.held {
            if hold.repeat_at <= now {
                hold.repeat_at = now + self.timing.repeat;
                actions.push((kd, Action::Repeated));
            }
            if hold.long_at.is_some_and(|at| at <= now) {
                hold.long_at = None;
                actions.push((kd, Action::LongPressed));
            }
        }
        actions
    }
}

#[cfg(test)]
mod tests {
    use super::{Action::*, *};
    use ccb_protocol::list::Mask;

    fn ms(ms: u64) -> Duration {
        Duration::from_millis(ms)
    }

    fn keys() -> KeyTimer {
        KeyTimer::new(KeyTiming {
            repeat_delay: ms(500),
            repeat: ms(200),
            long_press: ms(800),
        })
    }

    #[test]
    fn a_held_key_repeats_and_is_long_once() {
        let (mut keys, start) = (keys(), Instant::now());
        assert_eq!(keys.hold(&[25].into(), start), [(25, Pressed)]);
        let mut seen = Vec::new();
        while let Some(at) = keys.deadline().filter(|&at| at < start + ms(1200)) {
            seen.extend(
                keys.tick(at)
                    .into_iter()
                    .map(|(_, action)| ((at - start).as_millis(), action)),
            );
        }
        let expected = [
            (500, Repeated),
            (700, Repeated),
            (800, LongPressed),
            (900, Repeated),
            (1100, Repeated),
        ];
        assert_eq!(seen, expected);
        assert_eq!(keys.hold(&[].into(), start + ms(1200)), [(25, Released)]);
        assert_eq!(keys.deadline(), None);
    }

    #[test]
    fn every_action_lies_between_a_press_and_its_release() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut keys, mut now, mut down) = (keys(), Instant::now(), 0);
        for _ in 0..5000 {
            now += ms(random.u64(..600));
            let held = Mask(random.u32(..16));
            for (kd, action) in [keys.tick(now), keys.hold(&held.iter().collect(), now)].concat() {
                assert_eq!(Mask(down).contains(kd), action != Pressed);
                if matches!(action, Pressed | Released) {
                    down ^= Mask::only(kd).0;
                }
            }
            assert_eq!(down, held.0);
        }
    }
}
