// SPDX-License-Identifier: MIT

//! What one client has drawn, and how it moves with time.

use crate::system::wait::sooner;
use ccb_profile::{Align, Field, Line, Profile};
use ccb_protocol::segments::{Change, Segments};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Between scroll steps.
    pub step: Duration,
    /// At the start of a text that scrolls.
    pub rest: Duration,
    /// On, and then off.
    pub blink: Duration,
}

/// One update, checked against the profile.
#[derive(Default)]
pub struct Edit<'a> {
    /// Start from an empty layer.
    pub clear: bool,
    pub blink: bool,
    pub align: Align,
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
    /// When a scroll or blink next changes them.
    pub moves: Option<Instant>,
}

/// A text that is laid out in its field.
struct Text {
    field: String,
    mask: Segments,
    text: String,
    align: Align,
    line: Line,
    since: Instant,
}

impl Text {
    fn new(field: &Field, text: &str, align: Align, since: Instant) -> Arc<Self> {
        Arc::new(Self {
            field: field.name().into(),
            mask: field.segments(),
            text: text.into(),
            align,
            line: field.lay_out(text, align),
            since,
        })
    }

    fn is(&self, wanted: &FieldText<'_>, align: Align) -> bool {
        self.field == wanted.field.name() && self.text == wanted.text && self.align == align
    }

    /// Where the scroll is at `now`. Each round is a rest at step 0, and then the other steps.
    fn scroll(&self, now: Instant, pace: &Pace) -> Scroll {
        let moves = self.line.steps() as u32 - 1;
        if moves == 0 {
            return Scroll {
                step: 0,
                until: None,
            };
        }
        let round = pace.rest + pace.step * moves;
        let into_round = Periods::of(round, now - self.since).remainder;
        if into_round < pace.rest {
            return Scroll {
                step: 0,
                until: Some(now + pace.rest - into_round),
            };
        }
        let steps = Periods::of(pace.step, into_round - pace.rest);
        Scroll {
            step: 1 + steps.whole as usize,
            until: Some(now + pace.step - steps.remainder),
        }
    }
}

struct Scroll {
    step: usize,
    /// When the next step starts.
    until: Option<Instant>,
}

/// A time, divided by a period.
struct Periods {
    whole: u128,
    remainder: Duration,
}

impl Periods {
    fn of(period: Duration, time: Duration) -> Self {
        Self {
            whole: time.as_nanos() / period.as_nanos(),
            remainder: Duration::from_nanos((time.as_nanos() % period.as_nanos()) as u64),
        }
    }
}

#[derive(Clone, Default)]
pub struct Layer {
    /// The segments that the layer decides. Lower layers show through the rest.
    mask: Segments,
    /// What is lit, with each text at its start.
    lit: Segments,
    blinking: Segments,
    blinking_since: Option<Instant>,
    texts: Vec<Arc<Text>>,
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
        self.blinking = self.blinking - *region;
        self.texts.retain(|text| !text.mask.intersects(region));
        self.icons.retain(|icon| !icon.intersects(region));
    }

    /// The whole of each text that `region` cuts into.
    pub fn texts_under(&self, region: &Segments) -> Segments {
        let cut = self
            .texts
            .iter()
            .filter(|text| text.mask.intersects(region));
        cut.fold(Segments::EMPTY, |all, text| all | text.mask)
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
            // The same text again carries on scrolling.
            let text = match old.texts.iter().find(|text| text.is(wanted, edit.align)) {
                Some(same) => same.clone(),
                None => Text::new(wanted.field, wanted.text, edit.align, now),
            };
            named |= text.mask;
            self.put(text);
        }
        for icon in &edit.icons {
            self.switch(icon);
            named |= icon.segments;
        }
        if edit.blink {
            self.blinking |= named;
            // What was blinking already keeps its beat.
            self.blinking_since = match old.blinking_since {
                Some(since) if old.blinking.includes(&named) => Some(since),
                _ => Some(now),
            };
        }
        named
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

    fn put(&mut self, text: Arc<Text>) {
        self.draw(&Change {
            mask: text.mask,
            lit: text.line.draw(0),
        });
        self.texts.push(text);
    }

    /// Draws the texts again for a changed profile. Those whose field is gone are erased.
    pub fn lay_out_again(&mut self, profile: Option<&Profile>) {
        let texts = std::mem::take(&mut self.texts);
        let blinking = self.blinking;
        for old in &texts {
            self.release(&old.mask);
            self.lit = self.lit - old.mask;
        }
        for old in texts {
            if let Some(field) = profile.and_then(|profile| profile.field(&old.field)) {
                self.put(Text::new(field, &old.text, old.align, old.since));
                if blinking.includes(&old.mask) {
                    self.blinking |= field.segments();
                }
            }
        }
    }

    /// What is lit with nothing moving.
    pub fn still(&self) -> Segments {
        self.lit & self.mask
    }

    /// What is lit at `now`, and when the `visible` part next changes.
    pub fn render(&self, visible: &Segments, now: Instant, pace: &Pace) -> Rendered {
        let mut lit = self.still();
        let mut moves = None;
        for text in &self.texts {
            if text.mask.intersects(visible) {
                let scroll = text.scroll(now, pace);
                if scroll.step > 0 {
                    lit.blend(&text.mask, &text.line.draw(scroll.step));
                }
                moves = sooner(moves, scroll.until);
            }
        }
        let blink_is_seen = (self.blinking & lit).intersects(visible);
        if let Some(since) = self.blinking_since.filter(|_| blink_is_seen) {
            let phases = Periods::of(pace.blink, now - since);
            let is_off_phase = phases.whole % 2 == 1;
            if is_off_phase {
                lit = lit - self.blinking;
            }
            moves = sooner(moves, Some(now + pace.blink - phases.remainder));
        }
        Rendered { lit, moves }
    }
}
