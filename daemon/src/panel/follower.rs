// SPDX-License-Identifier: MIT

//! The task that follows a device's events.

use super::handle::Panel;
use super::key_router::{Audience, KeyRouter};
use super::key_timer::{Action, Kd, KeySet, KeyTimer, KeyTiming};
use super::news::News;
use crate::device::Event;
use ccb_protocol::keys::KEYS;
use std::{collections::BTreeSet, sync::Arc, time::Instant};
use tokio::sync::mpsc;

pub struct Follower {
    panel: Arc<Panel>,
    timer: KeyTimer,
    router: KeyRouter,
}

impl Follower {
    pub fn new(panel: Arc<Panel>, timing: KeyTiming) -> Self {
        Self {
            panel,
            timer: KeyTimer::new(timing),
            router: KeyRouter::default(),
        }
    }

    /// Runs until the events end, and then releases any key that is held.
    pub async fn run(mut self, mut events: mpsc::Receiver<Event>) {
        loop {
            tokio::select! {
                // A release that is waiting must not be overtaken by a repeat.
                biased;
                event = events.recv() => match event {
                    Some(event) => self.follow(event).await,
                    None => break,
                },
                () = ccb_wait::until(self.timer.deadline()) => {
                    let actions = self.timer.tick(Instant::now());
                    self.announce(actions).await;
                }
            }
        }
        self.hold(KeySet::new()).await;
    }

    async fn follow(&mut self, event: Event) {
        match event {
            Event::Keys(of_chip) => {
                let mut held = self.panel.held().split_off(&(KEYS + 1));
                held.extend(of_chip.iter());
                self.hold(held).await;
            }
            Event::InputKey { number, is_down } => {
                let mut held = self.panel.held();
                // The wires of a faceplate that is off float.
                match is_down && !self.panel.state().status().is_absent {
                    true => held.insert(number),
                    false => held.remove(&number),
                };
                self.hold(held).await;
            }
            Event::FramebufferChanged => {
                self.panel.state().mark_framebuffer_stale();
                self.panel.wake_writer();
            }
            Event::StatusChanged => {
                self.panel.state().mark_status_stale();
                self.panel.wake_writer();
            }
        }
    }

    async fn hold(&mut self, held: KeySet) {
        let actions = self.timer.hold(&held, Instant::now());
        self.panel.state().set_held(held);
        for to in self.announce(actions).await {
            let keys = self.router.held_for(&to);
            self.panel.tell(News::Held { to, keys }).await;
        }
    }

    /// Returns who was told.
    async fn announce(&mut self, actions: Vec<(Kd, Action)>) -> BTreeSet<Audience> {
        let chosen = self.panel.chosen();
        let presses_to = self.panel.state().key_audience();
        let mut told = BTreeSet::new();
        for (kd, action) in actions {
            let to = self.router.route(kd, action, &presses_to);
            told.insert(to.clone());
            let named = chosen.key_names(self.panel.facts()).find(|key| key.0 == kd);
            let name = named.map_or_else(|| format!("KD{kd}"), |key| key.1.into());
            self.panel
                .tell(News::Key {
                    to,
                    action,
                    kd,
                    name,
                })
                .await;
        }
        told
    }
}
