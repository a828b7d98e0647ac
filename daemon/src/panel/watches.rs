// SPDX-License-Identifier: MIT

//! The clients that wait to hear that their texts have been shown once through.

use super::layer::Layer;
use super::text::WatchId;
use std::sync::Arc;

/// The end of a wait.
#[derive(Clone, Debug, PartialEq)]
pub struct TextShown {
    pub client: Arc<str>,
    pub screen: u32,
    /// The client's own number for the update.
    pub tag: u32,
    /// Otherwise a text went before its round was over.
    pub is_whole: bool,
}

struct Watch {
    id: WatchId,
    client: Arc<str>,
    screen: u32,
    tag: u32,
    /// How many texts count down for it, unless one has gone.
    texts: usize,
}

/// A client has one watch on a layer at most.
#[derive(Default)]
pub struct Watches {
    open: Vec<Watch>,
    last_id: WatchId,
}

impl Watches {
    /// Watches the texts that `mark` marks with the id, and of which it returns the number. The
    /// same tag again goes on with the same watch.
    pub fn open(
        &mut self,
        client: &str,
        screen: u32,
        tag: u32,
        mark: impl FnOnce(WatchId) -> usize,
    ) {
        let is_earlier = |watch: &Watch| &*watch.client == client && watch.screen == screen;
        let place = self.open.iter().position(is_earlier);
        let id = match place.map(|place| self.open.remove(place)) {
            Some(earlier) if earlier.tag == tag => earlier.id,
            _ => {
                self.last_id.0 += 1;
                self.last_id
            }
        };
        self.open.push(Watch {
            id,
            client: client.into(),
            screen,
            tag,
            texts: mark(id),
        });
    }

    pub fn forget_clients(&mut self, is_gone: impl Fn(&str) -> bool) {
        self.open.retain(|watch| !is_gone(&watch.client));
    }

    /// Ends the watches whose texts have been shown, or have gone.
    pub fn take_ended<'a>(
        &mut self,
        layer_of: impl Fn(u32) -> Option<&'a Layer>,
    ) -> Vec<TextShown> {
        let mut ended = Vec::new();
        self.open.retain(|watch| {
            let layer = layer_of(watch.screen);
            let all_there = layer.filter(|it| it.countdowns(watch.id).count() == watch.texts);
            if all_there.is_some_and(|layer| layer.countdowns(watch.id).any(|it| !it.is_over)) {
                return true;
            }
            ended.push(TextShown {
                client: watch.client.clone(),
                screen: watch.screen,
                tag: watch.tag,
                is_whole: all_there.is_some(),
            });
            false
        });
        ended
    }
}
