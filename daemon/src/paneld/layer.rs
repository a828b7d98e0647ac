// SPDX-License-Identifier: MIT

//! What one client has drawn, and how it moves with time.

use ccb_profile::{Align, Field, Line, Profile};
use ccb_protocol::segments::{Change, Segments};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// The longest text, in bytes of UTF-8.
pub const MAX_TEXT_BYTES: usize = 1024;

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
    pub texts: Vec<(&'a Field, &'a str)>,
    pub icons: Vec<(Segments, bool)>,
    /// Meters, and segments by number.
    pub changes: Vec<Change>,
}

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

    /// The scroll step at `now`, and when the next one starts.
    fn step(&self, now: Instant, pace: &Pace) -> (usize, Option<Instant>) {
        let moves = self.line.steps() as u32 - 1;
        if moves == 0 {
            return (0, None);
        }
        let (_, into_round) = periods(now - self.since, pace.rest + pace.step * moves);
        match into_round.checked_sub(pace.rest) {
            None => (0, Some(now + pace.rest - into_round)),
            Some(moving) => {
                let (steps, into_step) = periods(moving, pace.step);
                (1 + steps as usize, Some(now + pace.step - into_step))
            }
        }
    }
}

/// How many whole periods fit in `time`, and what is left.
fn periods(time: Duration, period: Duration) -> (u128, Duration) {
    let (time, period) = (time.as_nanos(), period.as_nanos());
    (time / period, Duration::from_nanos((time % period) as u64))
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
        for &(field, text) in &edit.texts {
            let same = |old: &&Arc<Text>| {
                (old.field.as_str(), old.text.as_str(), old.align)
                    == (field.name(), text, edit.align)
            };
            let kept = old.texts.iter().find(same).cloned();
            let text = kept.unwrap_or_else(|| Text::new(field, text, edit.align, now));
            named |= text.mask;
            self.put(text);
        }
        for &(icon, on) in &edit.icons {
            let mut icons = std::mem::take(&mut self.icons);
            icons.retain(|other| *other != icon);
            icons.extend(on.then_some(icon));
            let lit = icons.iter().fold(Segments::EMPTY, |all, &icon| all | icon);
            self.draw(&Change { mask: icon, lit });
            self.icons = icons;
            named |= icon;
        }
        if edit.blink {
            self.blinking |= named;
            let unchanged = old.blinking.includes(&named);
            self.blinking_since = old.blinking_since.filter(|_| unchanged).or(Some(now));
        }
        named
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
        let (texts, blinking) = (std::mem::take(&mut self.texts), self.blinking);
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
    pub fn render(
        &self,
        visible: &Segments,
        now: Instant,
        pace: &Pace,
    ) -> (Segments, Option<Instant>) {
        let mut lit = self.still();
        let mut next: Option<Instant> = None;
        for text in self
            .texts
            .iter()
            .filter(|text| text.mask.intersects(visible))
        {
            let (step, until) = text.step(now, pace);
            if step > 0 {
                lit.blend(&text.mask, &text.line.draw(step));
            }
            next = next.into_iter().chain(until).min();
        }
        let blinks = (self.blinking & lit).intersects(visible);
        if let Some(since) = self.blinking_since.filter(|_| blinks) {
            let (phases, into_phase) = periods(now - since, pace.blink);
            if phases % 2 == 1 {
                lit = lit - self.blinking;
            }
            next = next
                .into_iter()
                .chain([now + pace.blink - into_phase])
                .min();
        }
        (lit, next)
    }
}
