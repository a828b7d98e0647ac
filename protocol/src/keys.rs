// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key state machine.
//!
//! The chip asks for a read by pulling DO low, again and again while a key is held, and never
//! reports a release. So keys are up once DO has stayed high for longer than two scans. That is
//! decided only by looking at DO after the deadline, never by the deadline alone: however late the
//! caller runs, a held key does not flicker.
//!
//! A stuck or floating DO breaks rules that a chip keeps, and is then polled slowly and ignored
//! until it keeps them again.

use super::bus::{Bus, Pins};
use super::list::Mask;

/// Key rows, KS1 to KS6.
pub const ROWS: u16 = 6;
/// Key columns, KI1 to KI5.
pub const COLUMNS: u16 = 5;
/// Keys, KD1 to KD30.
pub const KEYS: u16 = ROWS * COLUMNS;
/// The default key code of KD1, `KEY_MACRO1`. The other keys follow it.
pub const FIRST_KEY_CODE: u16 = 0x290;
/// How often to look at a DO that has no interrupt, by default.
pub const DEFAULT_POLL_MS: u32 = 10;

/// No chip scans faster than this, even with its fastest oscillator.
const SHORTEST_SCAN_NS: u64 = 7_000_000;
/// Samples that must agree before a level of DO is believed.
const SAMPLES: usize = 8;
/// Impossible answers in a row that make the line faulty, and good ones that clear it.
const STRIKES: u8 = 3;
const RETRY_NS: u64 = 5_000_000;
const FAULTY_POLL_NS: u64 = 100_000_000;
/// More interrupts than this in the window, with no good read among them, make the line faulty.
const STORM_INTERRUPTS: u32 = 32;
const STORM_WINDOW_NS: u64 = 100_000_000;

/// What a [`Scanner`] needs to know of its chip.
#[derive(Clone, Copy, Debug)]
pub struct Config {
    /// The read address.
    pub address: u8,
    /// The keys on rows that scan.
    pub wired: Mask,
    /// One scan at the stated oscillator frequency.
    pub scan_ns: u64,
    /// Whether to ignore three or more keys at once, which a matrix without diodes can invent.
    pub ghost_filter: bool,
}

impl Config {
    /// Two scans with the oscillator 20% slow are 2.5 scans; this is 2.53.
    pub fn release_ns(&self) -> u64 {
        2 * self.scan_ns + (self.scan_ns >> 1) + (self.scan_ns >> 5)
    }
}

enum Answer {
    Quiet,
    Keys(Mask, bool),
    Impossible,
}

/// The keys of one chip.
#[derive(Clone, Debug)]
pub struct Scanner {
    config: Config,
    held: Mask,
    last_read: Mask,
    sleep_ack: bool,
    release_at_ns: u64,
    retry_at_ns: Option<u64>,
    /// A scan that began in sleep may still end with SA set until this time.
    sleep_ack_until_ns: u64,
    was_asleep: bool,
    faulty: bool,
    /// Answers in a row that speak against the present value of `faulty`.
    strikes: u8,
    interrupts: u32,
    window_end_ns: u64,
}

impl Scanner {
    /// A scanner with no key held, for a chip that may have been asleep.
    pub fn new(config: Config) -> Self {
        Self {
            config,
            held: Mask(0),
            last_read: Mask(0),
            sleep_ack: false,
            release_at_ns: 0,
            retry_at_ns: None,
            sleep_ack_until_ns: 0,
            was_asleep: true,
            faulty: false,
            strikes: 0,
            interrupts: 0,
            window_end_ns: 0,
        }
    }

    /// Starts again with no key held, as after a system sleep. What is known of DO and SA stays.
    pub fn restart(&mut self) {
        *self = Self {
            sleep_ack: self.sleep_ack,
            faulty: self.faulty,
            retry_at_ns: self.faulty.then_some(0),
            ..Self::new(self.config)
        };
    }

    /// The KD numbers held.
    pub fn held(&self) -> Mask {
        self.held
    }

    /// SA of the last read: whether the chip was asleep when the key was pressed.
    pub fn sleep_ack(&self) -> bool {
        self.sleep_ack
    }

    /// Whether DO is stuck or floating. Its interrupt should be left off meanwhile.
    pub fn is_faulty(&self) -> bool {
        self.faulty
    }

    /// When [`Self::service`] is due even if DO does not fall.
    pub fn deadline_ns(&self) -> Option<u64> {
        self.retry_at_ns
            .or((self.held.0 != 0).then_some(self.release_at_ns))
    }

    /// Counts an interrupt from DO.
    pub fn note_interrupt(&mut self, now_ns: u64) {
        if now_ns >= self.window_end_ns {
            self.window_end_ns = now_ns + STORM_WINDOW_NS;
            self.interrupts = 0;
        }
        self.interrupts = self.interrupts.saturating_add(1);
        if self.interrupts > STORM_INTERRUPTS {
            self.set_faulty(true, now_ns);
        }
    }

    /// Looks at DO, and reads the keys if the chip asks. May be called at any time.
    pub fn service<P: Pins>(&mut self, bus: &mut Bus<P>, asleep: bool) {
        let before_ns = bus.pins.now_ns();
        if asleep || self.was_asleep {
            self.sleep_ack_until_ns = before_ns + 2 * self.config.release_ns();
        }
        self.was_asleep = asleep;
        if self.retry_at_ns.is_some_and(|at| before_ns < at) {
            return;
        }

        let answer = self.ask(bus, before_ns).unwrap_or(Answer::Impossible);
        let after_ns = bus.pins.now_ns();
        let bad = matches!(answer, Answer::Impossible);
        self.strikes = if bad == self.faulty {
            0
        } else {
            self.strikes + 1
        };
        if self.faulty || self.strikes == STRIKES {
            return self.set_faulty(self.faulty != (self.strikes == STRIKES), after_ns);
        }

        self.retry_at_ns = bad.then_some(after_ns + RETRY_NS);
        match answer {
            Answer::Quiet if before_ns >= self.release_at_ns => self.held = Mask(0),
            Answer::Quiet => {}
            // A spoilt read restarts the chip's scan as a good one does.
            Answer::Impossible => self.release_at_ns = after_ns + self.config.release_ns(),
            Answer::Keys(keys, sleep_ack) => {
                self.release_at_ns = after_ns + self.config.release_ns();
                self.interrupts = 0;
                self.sleep_ack = sleep_ack;
                // In sleep SA is 1 anyway, so a chord that ends in KD30 may be the ones that a
                // pulled faceplate leaves. It counts once the next read agrees.
                let count = keys.0.count_ones();
                let cut = sleep_ack && keys.contains(KEYS) && count > 1 && keys != self.last_read;
                let ghost = self.config.ghost_filter && count >= 3;
                self.last_read = keys;
                if !cut && !ghost {
                    self.held = keys;
                }
            }
        }
    }

    fn set_faulty(&mut self, faulty: bool, now_ns: u64) {
        if faulty != self.faulty {
            self.strikes = 0;
            self.interrupts = 0;
        }
        self.faulty = faulty;
        self.held = Mask(0);
        self.retry_at_ns = faulty.then_some(now_ns + FAULTY_POLL_NS);
    }

    fn ask<P: Pins>(&self, bus: &mut Bus<P>, now_ns: u64) -> Result<Answer, P::Error> {
        bus.settle()?;
        if bus.pins.data_out()? {
            let steady = !self.faulty || stays(bus, true)?;
            return Ok(if steady {
                Answer::Quiet
            } else {
                Answer::Impossible
            });
        }
        if !stays(bus, false)? {
            return Ok(Answer::Impossible);
        }

        let word = bus.read(self.config.address)?;
        let keys = Mask((word >> 1) & Mask::first(KEYS).0);
        let sleep_ack = word >> 31 != 0;
        bus.settle()?;
        // The read clears the request, unless we were kept from looking for a whole scan.
        let cleared = stays(bus, true)? || bus.pins.now_ns() - now_ns >= SHORTEST_SCAN_NS;
        // A faceplate pulled off in mid-read leaves ones from there on, and SA is the last bit.
        let possible = cleared
            && keys.0 != 0
            && keys.0 & !self.config.wired.0 == 0
            && (!sleep_ack || now_ns < self.sleep_ack_until_ns);
        Ok(if possible {
            Answer::Keys(keys, sleep_ack)
        } else {
            Answer::Impossible
        })
    }
}

fn stays<P: Pins>(bus: &mut Bus<P>, level: bool) -> Result<bool, P::Error> {
    for _ in 0..SAMPLES {
        if bus.pins.data_out()? != level {
            return Ok(false);
        }
    }
    Ok(true)
}
