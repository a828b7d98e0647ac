// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key state machine.
//!
//! Keys are up once DO has stayed high for longer than the chip can take to ask again. That is
//! decided only by looking at DO after the deadline, never by the deadline alone: however late the
//! caller runs, a held key does not flicker.

use super::super::backoff::Backoff;
use super::super::list::Mask;
use super::super::time::{Deadline, Instant};
use super::super::transport::Transport;
use super::line::{Health, Interrupts};
use super::scan_time::{self, ScanTime};
use super::{Config, Rejection, Rejects, KEYS};
use core::time::Duration;

/// Samples that must agree before a level of DO is believed.
const SAMPLES: usize = 8;
/// How soon DO is looked at again after an impossible answer.
const RETRY: Duration = Duration::from_millis(5);
/// How often a faulty DO is looked at.
const FAULTY_POLL: Duration = Duration::from_millis(100);

/// What a read says.
#[derive(Clone, Copy, Debug, Default)]
struct Reading {
    keys: Mask,
    sleep_ack: bool,
}

impl Reading {
    fn from_wire(word: u32) -> Self {
        Self {
            keys: Mask(word >> 1).within(Mask::first(KEYS)),
            sleep_ack: word >> (KEYS + 1) != 0,
        }
    }

    /// A faceplate that is pulled off in mid-read leaves ones from there on, through KD30 and SA.
    fn may_be_cut_short(self) -> bool {
        self.sleep_ack && self.keys.contains(KEYS) && self.keys.len() > 1
    }
}

/// What a look at DO found.
enum Answer {
    /// No request.
    Quiet,
    /// DO changed between samples.
    Unsteady,
    /// A request from before the scanner was watching. Reading it has cleared it.
    Stale,
    Rejected(Rejection),
    /// A request, first seen at this time.
    Read(Reading, Instant),
}

/// The keys of one chip.
#[derive(Clone, Debug)]
pub struct Scanner {
    config: Config,
    held: Mask,
    /// The last read that was believed.
    last: Reading,
    /// When that read began, if no other has restarted the chip's scan since.
    scan_started: Option<Instant>,
    scan_time: ScanTime,
    release_at: Instant,
    /// While this is set, DO is left alone until then.
    retry: Deadline,
    /// A request stays until it is read, so one that is there at first may be of any age.
    request_is_stale: bool,
    was_asleep: bool,
    /// A scan that began in sleep may still end with SA set until this time.
    sleep_ack_until: Instant,
    health: Health,
    /// A wire that fails says nothing of DO's health.
    backoff: Backoff,
    interrupts: Interrupts,
    rejects: Rejects,
}

impl Scanner {
    /// A scanner with no key held, for a chip that may have been asleep. It does not report a
    /// request that is already waiting; a key that is still down asks again.
    pub fn new(config: Config) -> Self {
        Self {
            config,
            held: Mask::NONE,
            last: Reading::default(),
            scan_started: None,
            scan_time: ScanTime::new(),
            release_at: Instant::default(),
            retry: Deadline::Never,
            request_is_stale: true,
            was_asleep: true,
            sleep_ack_until: Instant::default(),
            health: Health::Healthy,
            backoff: Backoff::default(),
            interrupts: Interrupts::default(),
            rejects: Rejects::default(),
        }
    }

    /// Starts again as [`Self::new`] does, for when nobody has been watching DO. What is known of
    /// the line, SA and the scan time stays.
    pub fn restart(&mut self) {
        self.held = Mask::NONE;
        self.last.keys = Mask::NONE;
        self.scan_started = None;
        self.request_is_stale = true;
        self.was_asleep = true;
        self.interrupts.forget();
        self.backoff = Backoff::default();
        self.retry = match self.is_faulty() {
            true => Deadline::NOW,
            false => Deadline::Never,
        };
    }

    /// After [`Self::restart`], has a waiting request reported after all: it woke the system.
    pub fn keep_waiting_request(&mut self) {
        self.request_is_stale = false;
    }

    /// The KD numbers held.
    pub fn held(&self) -> Mask {
        self.held
    }

    /// Whether no key is down, not even one that is ignored, and nothing is being tried again.
    pub fn is_idle(&self) -> bool {
        self.last.keys.is_empty() && self.deadline() == Deadline::Never
    }

    /// SA of the last read: whether the chip was asleep when the key was pressed.
    pub fn sleep_ack(&self) -> bool {
        self.last.sleep_ack
    }

    /// Whether DO is stuck or floating. Its interrupt should be left off meanwhile.
    pub fn is_faulty(&self) -> bool {
        self.health.is_faulty()
    }

    /// Whether the wire failed at the latest look.
    pub fn is_wire_failing(&self) -> bool {
        self.backoff.is_failing()
    }

    /// The reads that were not believed.
    pub fn rejects(&self) -> Rejects {
        self.rejects
    }

    /// When [`Self::service`] is due even if DO does not fall.
    pub fn deadline(&self) -> Deadline {
        match self.retry {
            Deadline::At(_) => self.retry,
            Deadline::Never if self.held.is_empty() => Deadline::Never,
            Deadline::Never => Deadline::At(self.release_at),
        }
    }

    /// Counts an interrupt from DO.
    pub fn count_interrupt(&mut self, now: Instant) {
        self.interrupts.note(now);
        if self.interrupts.are_a_storm() {
            self.health = Health::Faulty;
            self.ignore_the_line(now);
        }
    }

    /// Looks at DO, and reads the keys if the chip asks. May be called at any time.
    pub fn service<T: Transport + ?Sized>(&mut self, wire: &mut T, asleep: bool) {
        let start = wire.now();
        if asleep || self.was_asleep {
            self.sleep_ack_until = start + 2 * self.scan_time.silence_of_a_release();
        }
        self.was_asleep = asleep;
        if self.retry.instant().is_some_and(|retry| start < retry) {
            return;
        }

        let answer = self.ask(wire, start);
        let end = wire.now();
        let Ok(answer) = answer else {
            return self.back_off(end);
        };
        self.backoff.succeed(end);
        let was_faulty = self.is_faulty();
        self.health = match answer {
            Answer::Unsteady | Answer::Rejected(_) => self.health.after_impossible_answer(),
            Answer::Quiet | Answer::Stale | Answer::Read(..) => self.health.after_possible_answer(),
        };
        self.retry = Deadline::Never;
        if !was_faulty {
            self.take(answer, start, end);
        }
        if self.is_faulty() {
            self.ignore_the_line(end);
        }
    }

    fn back_off(&mut self, now: Instant) {
        self.backoff.fail(now);
        if self.backoff.keeps_failing() {
            self.ignore_the_line(now);
            self.request_is_stale = true;
        }
        // The chip may have taken the read, and started a new scan.
        self.scan_started = None;
        self.release_at = now + self.scan_time.silence_of_a_release();
        self.retry = Deadline::At(self.backoff.pause_ends());
    }

    /// Acts on an answer that was asked for at `start` and whole at `end`.
    fn take(&mut self, answer: Answer, start: Instant, end: Instant) {
        match answer {
            Answer::Quiet => {
                self.request_is_stale = false;
                if start >= self.release_at {
                    self.held = Mask::NONE;
                    self.last.keys = Mask::NONE;
                }
                return;
            }
            Answer::Unsteady => self.retry = Deadline::At(end + RETRY),
            Answer::Stale => self.request_is_stale = false,
            Answer::Rejected(cause) => {
                self.rejects.count = self.rejects.count.saturating_add(1);
                self.rejects.cause = Some(cause);
                self.scan_started = None;
                self.retry = Deadline::At(end + RETRY);
            }
            Answer::Read(reading, requested) => self.believe(reading, requested),
        }
        // Even a spoilt read restarts the chip's scan.
        self.release_at = end + self.scan_time.silence_of_a_release();
    }

    fn believe(&mut self, reading: Reading, requested: Instant) {
        if let Some(started) = self.scan_started.replace(requested) {
            self.scan_time.note_gap(requested.since(started));
        }
        self.interrupts.forget();
        self.rejects.cause = None;

        let needs_a_second_read = reading.may_be_cut_short() && reading.keys != self.last.keys;
        let may_hold_a_ghost = self.config.ghost_filter && reading.keys.len() >= 3;
        if !needs_a_second_read && !may_hold_a_ghost {
            self.held = reading.keys;
        }
        self.last = reading;
    }

    fn ignore_the_line(&mut self, now: Instant) {
        self.held = Mask::NONE;
        self.last.keys = Mask::NONE;
        self.scan_started = None;
        self.interrupts.forget();
        self.retry = Deadline::At(now + FAULTY_POLL);
    }

    fn ask<T: Transport + ?Sized>(&self, wire: &mut T, start: Instant) -> Result<Answer, T::Error> {
        wire.settle()?;
        let high = wire.data_out()?;
        if high && !self.is_faulty() {
            return Ok(Answer::Quiet);
        }
        if !stays(wire, high)? {
            return Ok(Answer::Unsteady);
        }
        if high {
            return Ok(Answer::Quiet);
        }

        let requested = wire.now();
        let reading = Reading::from_wire(wire.read(self.config.address)?);
        wire.settle()?;
        let cleared = stays(wire, true)?;
        // After a read that was slow or held up, the chip may be asking again. It then holds DO low,
        // which noise does not.
        let has_had_a_scan = wire.now().since(requested) >= scan_time::SHORTEST;

        Ok(if !(cleared || has_had_a_scan && stays(wire, false)?) {
            Answer::Rejected(Rejection::RequestStayed)
        } else if reading.keys.is_empty() {
            Answer::Rejected(Rejection::NoKey)
        } else if self.request_is_stale {
            Answer::Stale
        } else if reading.keys != reading.keys.within(self.config.wired) {
            Answer::Rejected(Rejection::UnscannedRow)
        } else if reading.sleep_ack && !self.expects_sleep_ack(start) {
            Answer::Rejected(Rejection::NotAsleep)
        } else {
            Answer::Read(reading, requested)
        })
    }

    /// The LC75852 takes SA at the press, so it can stay set for as long as that key is down.
    fn expects_sleep_ack(&self, now: Instant) -> bool {
        let held_since_sleep = self.last.sleep_ack && !self.last.keys.is_empty();
        held_since_sleep || now < self.sleep_ack_until
    }
}

/// Whether DO keeps `level` for several samples.
fn stays<T: Transport + ?Sized>(wire: &mut T, level: bool) -> Result<bool, T::Error> {
    for _ in 0..SAMPLES {
        if wire.data_out()? != level {
            return Ok(false);
        }
    }
    Ok(true)
}
