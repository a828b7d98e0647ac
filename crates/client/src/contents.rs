// SPDX-License-Identifier: MIT

//! What a screen shows, as the calls that would draw it again.

use crate::update::Update;
use ccb_api::proxies::Proxies;
use ccb_api::Result;
use ccb_protocol::segments::Change;
use std::time::{Duration, Instant};

/// One call that draws on a screen.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Drawing {
    Update(Update),
    Segments(Box<Change>),
}

impl Drawing {
    pub async fn send(&self, panel: &Proxies, screen: u32) -> Result {
        match self {
            Self::Update(update) => update.send(&panel.text, screen).await,
            Self::Segments(change) => {
                let on: Vec<u16> = (change.mask & change.lit).iter().collect();
                let off: Vec<u16> = (change.mask - change.lit).iter().collect();
                panel.display.set_screen_segments(screen, &on, &off).await
            }
        }
    }

    fn give_way_to(&mut self, newer: &Self) {
        match (self, newer) {
            (Self::Update(older), Self::Update(newer)) => older.give_way_to(newer),
            (Self::Segments(older), Self::Segments(newer)) => {
                older.mask = older.mask - newer.mask;
                older.lit = older.lit - newer.mask;
            }
            _ => {}
        }
    }

    fn clears(&self) -> bool {
        matches!(self, Self::Update(update) if update.clears)
    }

    fn draws_nothing(&self) -> bool {
        match self {
            Self::Update(update) => update.names_nothing(),
            Self::Segments(change) => change.mask.is_empty(),
        }
    }
}

/// The calls stay apart and in order, because each has its own options and their parts may
/// overlap on the glass. Each part is kept only in the latest call that names it, so the list
/// does not grow with the number of updates.
#[derive(Clone)]
pub(crate) struct Contents {
    drawings: Vec<Drawing>,
    /// How long after each update the daemon empties the screen.
    lifetime: Option<Duration>,
    expires_at: Option<Instant>,
}

impl Contents {
    pub fn new(lifetime: Option<Duration>) -> Self {
        Self {
            drawings: Vec::new(),
            lifetime,
            expires_at: None,
        }
    }

    pub fn add(&mut self, drawing: Drawing, now: Instant) {
        if drawing.clears() || self.has_expired(now) {
            self.drawings.clear();
        }
        for older in &mut self.drawings {
            older.give_way_to(&drawing);
        }
        self.drawings.push(drawing);
        self.drawings.retain(|drawing| !drawing.draws_nothing());
        self.expires_at = self.lifetime.map(|lifetime| now + lifetime);
    }

    /// The calls that draw what the screen shows at `now`.
    pub fn drawings(&self, now: Instant) -> &[Drawing] {
        if self.has_expired(now) {
            &[]
        } else {
            &self.drawings
        }
    }

    fn has_expired(&self, now: Instant) -> bool {
        self.expires_at.is_some_and(|expiry| expiry <= now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(field: &str, text: &str) -> Drawing {
        Drawing::Update(Update::new().text(field, text))
    }

    fn segments(on: &str, off: &str) -> Drawing {
        let change = Change::parse(&format!("{on}/{off}"), 100).unwrap();
        Drawing::Segments(Box::new(change))
    }

    fn kept_of(drawings: impl IntoIterator<Item = Drawing>) -> Vec<Drawing> {
        let (mut contents, now) = (Contents::new(None), Instant::now());
        for drawing in drawings {
            contents.add(drawing, now);
        }
        contents.drawings(now).to_vec()
    }

    #[test]
    fn only_the_latest_of_many_updates_is_kept() {
        let updates = (0..=1000).map(|n| text(["main", "MAIN"][n % 2], &n.to_string()));
        assert_eq!(kept_of(updates), [text("main", "1000")]);
    }

    #[test]
    fn the_rest_of_an_older_update_keeps_its_options() {
        let blinking_icon = Update::new().icon("FM", true).blink(true);
        let first = Drawing::Update(blinking_icon.clone().text("", "1"));
        let kept = kept_of([first, text("", "2")]);
        assert_eq!(kept, [Drawing::Update(blinking_icon), text("", "2")]);
    }

    #[test]
    fn segments_give_way_to_newer_segments() {
        let kept = kept_of([
            segments("1-2", "3"),
            segments("3", "2"),
            segments("", "2-3"),
        ]);
        assert_eq!(kept, [segments("1", ""), segments("", "2-3")]);
    }

    #[test]
    fn clearing_forgets_everything() {
        let clear = Drawing::Update(Update::new().clear());
        assert_eq!(kept_of([text("", "1"), segments("1", ""), clear]), []);
    }

    #[test]
    fn what_has_expired_does_not_come_back() {
        let start = Instant::now();
        let after = |seconds| start + Duration::from_secs(seconds);
        let mut contents = Contents::new(Some(Duration::from_secs(2)));
        contents.add(text("a", "1"), after(0));
        contents.add(text("b", "2"), after(1));
        assert_eq!(
            contents.drawings(after(2)),
            [text("a", "1"), text("b", "2")]
        );
        assert_eq!(contents.drawings(after(3)), []);
        contents.add(text("c", "3"), after(3));
        assert_eq!(contents.drawings(after(3)), [text("c", "3")]);
    }
}
