// SPDX-License-Identifier: MIT

//! What one client has drawn, and how it moves with time.

use super::blink::Blinking;
use super::pace::Pace;
use super::text::{Countdown, Style, Text, WatchId};
use ccb_profile::{Field, Profile};
use ccb_protocol::segments::{Change, Segments};
use ccb_wait::sooner;
use std::time::{Duration, Instant};

/// One update, checked against the profile.
#[derive(Default)]
pub struct Edit<'a> {
    /// Start from an empty layer.
    pub clear: bool,
    pub blink: bool,
    /// In place of the daemon's.
    pub blink_period: Option<Duration>,
    pub style: Style,
    /// Whether texts scroll from their start. Otherwise all do but those in which only numbers
    /// have changed.
    pub restart: Option<bool>,
    /// The tag with which to tell the client that the texts have been shown.
    pub notify: Option<u32>,
    /// Replace the panel's own pop-up, for this long.
    pub popup_time: Option<Duration>,
    pub popup_priority: Option<i32>,
    pub texts: Vec<FieldText<'a>>,
    pub icons: Vec<IconSwitch>,
    /// Meters, and segments by number.
    pub changes: Vec<Change>,
}

pub struct FieldText<'a> {
    pub field: &'a Field,
    pub text: &'a str,
}

pub struct IconSwitch {
    pub segments: Segments,
    pub on: bool,
}

/// Segments at one instant.
pub struct Rendered {
    pub lit: Segments,
    /// When a blink next changes them.
    pub blinks: Option<Instant>,
}

#[derive(Clone, Default)]
pub struct Layer {
    /// The segments that the layer decides. Lower layers show through the rest.
    mask: Segments,
    /// What is lit, with each text at its start.
    lit: Segments,
    blinking: Blinking,
    texts: Vec<Text>,
    /// The icons that are on. Two may share a segment, which stays lit while either is on.
    icons: Vec<Segments>,
}

impl Layer {
    pub fn mask(&self) -> Segments {
        self.mask
    }

    /// Draws still segments in place of whatever moved there.
    pub fn draw(&mut self, change: &Change) {
        self.release(&change.mask);
        self.mask |= change.mask;
        change.apply(&mut self.lit);
    }

    /// Gives up segments to the layers below.
    pub fn release(&mut self, region: &Segments) {
        self.mask = self.mask - *region;
        self.blinking.stop(region);
        self.texts.retain(|text| !text.mask().intersects(region));
        self.icons.retain(|icon| !icon.intersects(region));
    }

    /// The whole of each text that `region` cuts into.
    pub fn texts_under(&self, region: &Segments) -> Segments {
        let cut = self
            .texts
            .iter()
            .filter(|text| text.mask().intersects(region));
        cut.fold(Segments::EMPTY, |all, text| all | text.mask())
    }

    /// Applies an update, and returns the segments it names.
    pub fn apply(&mut self, edit: &Edit<'_>, now: Instant) -> Segments {
        let old = self.clone();
        if edit.clear {
            *self = Self::default();
        }
        let mut named = Segments::EMPTY;
        for change in &edit.changes {
            self.draw(change);
            named |= change.mask;
        }
        for wanted in &edit.texts {
            let text = old.text_after(wanted, edit);
            named |= text.mask();
            self.put(text);
        }
        for icon in &edit.icons {
            self.switch(icon);
            named |= icon.segments;
        }
        if edit.blink {
            let beat = old.blinking.beat_at(edit.blink_period, now);
            self.blinking.start(named, beat);
        }
        named
    }

    /// The text that follows whatever this layer has in the field.
    fn text_after(&self, wanted: &FieldText<'_>, edit: &Edit<'_>) -> Text {
        let mut text = Text::new(wanted.field, wanted.text, edit.style);
        if let Some(old) = self.texts.iter().find(|old| old.field() == text.field()) {
            let is_another = || !text.differs_only_in_numbers_from(old);
            if !edit.restart.unwrap_or_else(is_another) {
                text.carry_on_from(old);
            }
        }
        text
    }

    /// Has the texts that `edit` wrote count down for `watch`, and returns how many now do.
    pub fn watch_texts(&mut self, edit: &Edit<'_>, watch: WatchId) -> usize {
        for text in &mut self.texts {
            if edit.texts.iter().any(|it| it.field.name() == text.field()) {
                text.count_down_for(watch);
            }
        }
        self.countdowns(watch).count()
    }

    pub fn countdowns(&self, watch: WatchId) -> impl Iterator<Item = Countdown> + '_ {
        let all = self.texts.iter().filter_map(Text::countdown);
        all.filter(move |countdown| countdown.watch == watch)
    }

    fn switch(&mut self, icon: &IconSwitch) {
        // Set aside, since drawing would forget the icons that share a segment with this one.
        let mut icons = std::mem::take(&mut self.icons);
        icons.retain(|other| *other != icon.segments);
        if icon.on {
            icons.push(icon.segments);
        }
        let lit = icons.iter().fold(Segments::EMPTY, |all, &icon| all | icon);
        self.draw(&Change {
            mask: icon.segments,
            lit,
        });
        self.icons = icons;
    }

    fn put(&mut self, text: Text) {
        self.draw(&Change {
            mask: text.mask(),
            lit: text.start(),
        });
        self.texts.push(text);
    }

    /// Draws the texts again for a changed profile. Those whose field is gone are erased.
    pub fn lay_out_again(&mut self, profile: Option<&Profile>) {
        let texts = std::mem::take(&mut self.texts);
        let blinking = self.blinking.clone();
        for old in &texts {
            self.release(&old.mask());
            self.lit = self.lit - old.mask();
        }
        for old in texts {
            if let Some(field) = profile.and_then(|profile| profile.field(old.field())) {
                self.put(old.laid_out_again(field));
                if let Some(beat) = blinking.beat_of(&old.mask()) {
                    self.blinking.start(field.segments(), beat);
                }
            }
        }
    }

    /// What is lit with nothing moving.
    pub fn still(&self) -> Segments {
        self.lit & self.mask
    }

    /// Moves the texts on to `now`. From then on, time passes for those that are partly `in_view`.
    /// Returns when to do so again.
    pub fn advance(&mut self, in_view: &Segments, now: Instant, pace: &Pace) -> Option<Instant> {
        let mut next = None;
        for text in &mut self.texts {
            let is_in_view = text.mask().intersects(in_view);
            next = sooner(next, text.advance(now, is_in_view, pace));
        }
        next
    }

    /// What is lit of the `uncovered` part at `now`.
    pub fn render(&self, uncovered: &Segments, now: Instant, pace: &Pace) -> Rendered {
        let mut lit = self.still();
        for text in &self.texts {
            if let Some(scrolled) = text.scrolled() {
                lit.blend(&text.mask(), &scrolled);
            }
        }
        lit = lit & *uncovered;
        let blinks = self.blinking.darken(&mut lit, now, pace);
        Rendered { lit, blinks }
    }
}
