// SPDX-License-Identifier: MIT

//! What an application draws, by role. [`Picture::updates`] finds each part its panel and its name.

use crate::roles::{FieldRole, IconRole, Part, Roles};
use ccb_client::{Update, MAX_TEXT_BYTES};
use std::collections::BTreeMap;

/// Changes that appear together. A part that the faceplate lacks is left out.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Picture {
    clears: bool,
    texts: BTreeMap<FieldRole, String>,
    icons: BTreeMap<IconRole, bool>,
    meter: Option<u8>,
    blinks: bool,
    restarts: Option<bool>,
    rest_ms: Option<u32>,
}

/// As much of `text` as the daemon takes.
pub fn cut_to_limit(text: &str) -> &str {
    let mut end = text.len().min(MAX_TEXT_BYTES);
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    &text[..end]
}

impl Picture {
    /// It adds to what the screen has.
    pub fn new() -> Self {
        Self::default()
    }

    /// It takes the place of what the screen has.
    pub fn cleared() -> Self {
        Self::default().alone()
    }

    /// Has it take the place of what the screen has.
    pub fn alone(self) -> Self {
        Self {
            clears: true,
            ..self
        }
    }

    pub fn text(self, text: &str) -> Self {
        self.field(FieldRole::Main, text)
    }

    pub fn field(mut self, role: FieldRole, text: &str) -> Self {
        self.texts.insert(role, cut_to_limit(text).into());
        self
    }

    pub fn icon(mut self, role: IconRole, on: bool) -> Self {
        self.icons.insert(role, on);
        self
    }

    pub fn meter(mut self, percent: u8) -> Self {
        self.meter = Some(percent);
        self
    }

    pub fn blinking(mut self) -> Self {
        self.blinks = true;
        self
    }

    /// Whether the texts scroll from their start.
    pub fn restart(mut self, restarts: bool) -> Self {
        self.restarts = Some(restarts);
        self
    }

    pub fn scroll_rest_ms(mut self, ms: u32) -> Self {
        self.rest_ms = Some(ms);
        self
    }

    /// The update of each panel that it changes, by the panel's place.
    pub fn updates(&self, roles: &Roles) -> BTreeMap<usize, Update> {
        let mut empty = Update::new().blink(self.blinks);
        if let Some(restarts) = self.restarts {
            empty = empty.restart(restarts);
        }
        if let Some(ms) = self.rest_ms {
            empty = empty.scroll_rest_ms(ms);
        }
        let cleared = (0..roles.panel_count()).filter(|_| self.clears);
        let mut updates = BTreeMap::from_iter(cleared.map(|it| (it, empty.clone().clear())));
        let mut add = |part: Option<&Part>, change: &dyn Fn(Update, &str) -> Update| {
            if let Some(Part { panel, name }) = part {
                let update = updates.remove(panel).unwrap_or_else(|| empty.clone());
                updates.insert(*panel, change(update, name));
            }
        };
        for (&role, text) in &self.texts {
            add(roles.field(role), &|update, name| update.text(name, text));
        }
        for (&role, &on) in &self.icons {
            add(roles.icon(role), &|update, name| update.icon(name, on));
        }
        if let Some(percent) = self.meter {
            add(roles.meter(), &|update, name| update.meter(name, percent));
        }
        updates
    }
}

#[test]
fn a_long_text_is_cut_between_characters() {
    assert_eq!(cut_to_limit("€"), "€");
    assert_eq!(cut_to_limit(&"€".repeat(400)), "€".repeat(341));
}
