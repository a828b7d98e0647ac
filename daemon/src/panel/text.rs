// SPDX-License-Identifier: MIT

//! A text in its field, and how far it has scrolled. Its time passes only while it is in view.
//!
//! A round is a rest at step 0, and then the other steps. For a text that fits, it is the rest.

use super::likeness::differ_only_in_numbers;
use super::pace::{Pace, Periods, Stopwatch};
use ccb_profile::{Align, Field, Line};
use ccb_protocol::segments::Segments;
use ccb_wait::sooner;
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// How an update wants its texts shown. `None` leaves it to the daemon.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Style {
    pub align: Align,
    pub step: Option<Duration>,
    pub rest: Option<Duration>,
    /// Blank cells between the end and the start.
    pub gap: Option<usize>,
}

/// Names a client's wish to hear that its texts have been shown.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct WatchId(pub u64);

/// Times one whole round, for a client that waits.
#[derive(Clone, Copy)]
pub struct Countdown {
    pub watch: WatchId,
    pub is_over: bool,
    in_view: Stopwatch,
}

/// The part of a text that time does not change.
struct Layout {
    field: String,
    mask: Segments,
    words: String,
    style: Style,
    line: Line,
}

#[derive(Clone)]
pub struct Text {
    layout: Arc<Layout>,
    step: usize,
    in_step: Stopwatch,
    countdown: Option<Countdown>,
}

impl Text {
    pub fn new(field: &Field, words: &str, style: Style) -> Self {
        let line = match style.gap {
            Some(gap) => field.lay_out_with_gap(words, style.align, gap),
            None => field.lay_out(words, style.align),
        };
        Self {
            layout: Arc::new(Layout {
                field: field.name().into(),
                mask: field.segments(),
                words: words.into(),
                style,
                line,
            }),
            step: 0,
            in_step: Stopwatch::default(),
            countdown: None,
        }
    }

    pub fn field(&self) -> &str {
        &self.layout.field
    }

    pub fn mask(&self) -> Segments {
        self.layout.mask
    }

    pub fn countdown(&self) -> Option<Countdown> {
        self.countdown
    }

    /// What is lit at its start.
    pub fn start(&self) -> Segments {
        self.layout.line.draw(0)
    }

    /// What is lit, unless it is at its start.
    pub fn scrolled(&self) -> Option<Segments> {
        (self.step > 0).then(|| self.layout.line.draw(self.step))
    }

    fn steps(&self) -> usize {
        self.layout.line.steps()
    }

    fn scrolls(&self) -> bool {
        self.steps() > 1
    }

    pub fn differs_only_in_numbers_from(&self, old: &Self) -> bool {
        differ_only_in_numbers(&old.layout.words, &self.layout.words)
    }

    /// Takes over the place and the countdown of `old`.
    pub fn carry_on_from(&mut self, old: &Self) {
        self.countdown = old.countdown;
        if old.scrolls() && self.scrolls() {
            self.step = self.step_most_like(old);
            self.in_step = old.in_step;
        }
    }

    /// A text may have grown or shrunk before the part in view, or after it. So the step is as far
    /// from the start as it was, or as far from the end: whichever changes less of the glass.
    fn step_most_like(&self, old: &Self) -> usize {
        if old.step == 0 || old.steps() == self.steps() {
            return old.step;
        }
        let from_start = old.step.min(self.steps() - 1);
        let from_end = self.steps().saturating_sub(old.steps() - old.step).max(1);
        let on_glass = old.layout.line.draw(old.step);
        let changes = |step| (self.layout.line.draw(step) ^ on_glass).iter().count();
        if changes(from_end) < changes(from_start) {
            from_end
        } else {
            from_start
        }
    }

    /// The same text in a field that may have changed, from where it was last drawn.
    pub fn laid_out_again(&self, field: &Field) -> Self {
        let mut text = Self::new(field, &self.layout.words, self.layout.style);
        text.carry_on_from(self);
        text.in_step.abandon_lap();
        if let Some(countdown) = &mut text.countdown {
            countdown.in_view.abandon_lap();
        }
        text
    }

    /// Starts to time a round, unless it is timing one for `watch` already.
    pub fn count_down_for(&mut self, watch: WatchId) {
        if self.countdown.is_none_or(|running| running.watch != watch) {
            self.countdown = Some(Countdown {
                watch,
                is_over: false,
                in_view: Stopwatch::default(),
            });
        }
    }

    /// Moves on to `now`. Returns when it should next be advanced, if it stays in view.
    pub fn advance(&mut self, now: Instant, is_in_view: bool, usual: &Pace) -> Option<Instant> {
        let style = self.layout.style;
        let pace = Pace {
            step: style.step.unwrap_or(usual.step),
            rest: style.rest.unwrap_or(usual.rest),
            ..*usual
        };
        let round = time_of_step(self.steps(), &pace);
        let mut next = None;
        if self.scrolls() {
            self.in_step.advance(now, is_in_view);
            next = Some(now + self.take_steps(round, &pace));
        }
        if let Some(countdown) = self.countdown.as_mut().filter(|it| !it.is_over) {
            countdown.in_view.advance(now, is_in_view);
            let left = round.saturating_sub(countdown.in_view.elapsed);
            countdown.is_over = left.is_zero();
            next = sooner(next, (!countdown.is_over).then(|| now + left));
        }
        next.filter(|_| is_in_view)
    }

    /// Takes the steps that are due, and returns the time until the next.
    fn take_steps(&mut self, round: Duration, pace: &Pace) -> Duration {
        let played = time_of_step(self.step, pace) + self.in_step.elapsed;
        let into_round = Periods::of(round, played).remainder;
        self.step = match into_round.checked_sub(pace.rest) {
            Some(moving) => 1 + Periods::of(pace.step, moving).whole as usize,
            None => 0,
        };
        self.in_step.elapsed = into_round - time_of_step(self.step, pace);
        time_of_step(self.step + 1, pace) - into_round
    }
}

/// How far into a round a step starts.
fn time_of_step(step: usize, pace: &Pace) -> Duration {
    match step {
        0 => Duration::ZERO,
        _ => pace.rest + pace.step * (step as u32 - 1),
    }
}
