// SPDX-License-Identifier: MIT

//! The messages that wait on one topic, within limits of size, number and rate.

use ccb_client::MAX_TEXT_BYTES;
use std::{
    cell::{Cell, RefCell},
    collections::VecDeque,
    time::Duration,
};
use tokio::{
    sync::Notify,
    time::{sleep_until, Instant},
};

const MAX_WAITING: usize = 16;
const LEAST_INTERVAL: Duration = Duration::from_millis(50);
/// Drops that follow each other more closely than this share one line of the log.
const QUIET_TIME: Duration = Duration::from_secs(60);

pub struct Inbox {
    pub topic: String,
    takes_retained: bool,
    waiting: RefCell<VecDeque<String>>,
    arrival: Notify,
    next_turn: Cell<Instant>,
    last_drop: Cell<Option<Instant>>,
}

impl Inbox {
    /// It passes over what the broker has retained, which is old news.
    pub fn of_events(topic: String) -> Self {
        Self {
            topic,
            takes_retained: false,
            waiting: RefCell::default(),
            arrival: Notify::new(),
            next_turn: Cell::new(Instant::now()),
            last_drop: Cell::new(None),
        }
    }

    pub fn of_states(topic: String) -> Self {
        Self {
            takes_retained: true,
            ..Self::of_events(topic)
        }
    }

    /// When it is full the oldest goes, so the last message of a flood always counts.
    pub fn put(&self, payload: &[u8], was_retained: bool) {
        if was_retained && !self.takes_retained {
            return;
        }
        if payload.len() > MAX_TEXT_BYTES {
            return self.note_drop(&format!("one has more than {MAX_TEXT_BYTES} bytes"));
        }
        let mut waiting = self.waiting.borrow_mut();
        if waiting.len() == MAX_WAITING {
            waiting.pop_front();
            self.note_drop(&format!("more than {MAX_WAITING} are waiting"));
        }
        waiting.push_back(String::from_utf8_lossy(payload).trim().into());
        self.arrival.notify_one();
    }

    /// Cancelling the wait loses none.
    pub async fn next(&self) -> String {
        while self.waiting.borrow().is_empty() {
            self.arrival.notified().await;
        }
        if Instant::now() < self.next_turn.get() {
            sleep_until(self.next_turn.get()).await;
        }
        self.next_turn.set(Instant::now() + LEAST_INTERVAL);
        self.waiting.borrow_mut().pop_front().unwrap_or_default()
    }

    fn note_drop(&self, why: &str) {
        let last = self.last_drop.replace(Some(Instant::now()));
        if last.is_none_or(|it| it.elapsed() >= QUIET_TIME) {
            log!("mqtt: {}: dropping messages: {why}", self.topic);
        }
    }
}

#[tokio::test]
async fn the_newest_of_a_flood_come_out_in_order_and_at_the_rate() {
    let (inbox, start) = (Inbox::of_events("test".into()), Instant::now());
    for number in 0..100 {
        inbox.put(number.to_string().as_bytes(), false);
    }
    for number in 84..100 {
        assert_eq!(inbox.next().await, number.to_string());
    }
    assert!(start.elapsed() >= Duration::from_millis(750));
}
