// SPDX-License-Identifier: MIT

//! One chip that the daemon drives, with the same protocol code as the module. Every call blocks.

use super::contract::{Facts, KeyAccess, Status};
use super::control::{Control, Controls};
use super::wire::Wire;
use ccb_protocol::{
    backoff::Backoff,
    keys::Scanner,
    list::Mask,
    panel::{Panel as ChipPanel, Reset, State, DEFAULT_REFRESH_MS},
    presence::{Event, Presence},
    segments::{Change, Segments},
    time::{Deadline, Instant},
    transport::FRAME_LIMIT,
};
use std::io;

/// How things stand after [`Driver::service`].
#[derive(Default)]
pub struct Serviced {
    pub held: Mask,
    /// With no controls.
    pub status: Status,
    /// When more is due, by the daemon's clock. A wire's own may be simulated.
    pub due: Option<std::time::Instant>,
    /// Whether only an edge brings the next look at the detect line.
    pub awaits_detect_edge: bool,
}

pub struct Driver<W: Wire> {
    pub wire: W,
    pub key_access: KeyAccess,
    chip: ChipPanel,
    scanner: Option<Scanner>,
    presence: Option<Presence>,
    detect_has_moved: bool,
    refresh_ms: u32,
    refreshed: Instant,
    /// A refresh has real-time priority, so it leaves the CPU alone for twice as long as it took.
    rests_until: Instant,
    backoff: Backoff,
    /// Why the latest write failed.
    error: Option<String>,
}

impl<W: Wire> Driver<W> {
    /// Sends a blank frame with these controls. A reset line must have been asserted.
    pub fn new(mut wire: W, facts: &Facts, reset: Reset, controls: &Controls) -> io::Result<Self> {
        let frame_time = wire.time_to_send(facts.config.layout().frame_bits());
        let key_config = facts.config.key_config().filter(|_| facts.has_keys);
        let presence = wire.first_presence()?;
        let mut chip = ChipPanel::with_reset(facts.config.clone(), reset);
        chip.set_present(presence.as_ref().is_none_or(Presence::is_present));
        // From here on, dropping the driver powers the chip down.
        let mut driver = Self {
            wire,
            key_access: KeyAccess::Shared,
            chip,
            scanner: key_config.map(Scanner::new),
            presence,
            detect_has_moved: false,
            refresh_ms: *controls
                .get(&Control::RefreshMs)
                .unwrap_or(&DEFAULT_REFRESH_MS),
            refreshed: Instant::default(),
            rests_until: Instant::default(),
            backoff: Backoff::default(),
            error: None,
        };
        let frame_time = frame_time.map_err(io::Error::other)?;
        if frame_time > FRAME_LIMIT {
            log!(
                "{}: a frame takes over {} ms and may flicker: {} ms at least, with these lines and this clock-hz",
                facts.label,
                FRAME_LIMIT.as_millis(),
                frame_time.as_millis()
            );
        }
        driver.update(|state| {
            for (&control, &value) in controls {
                if let Control::Chip(setting) = control {
                    state.settings[setting] = value as u16;
                }
            }
        })?;
        Ok(driver)
    }

    pub fn framebuffer(&self) -> Segments {
        self.chip.state().framebuffer
    }

    pub fn status(&self) -> Status {
        let value = |control| match control {
            Control::Chip(setting) => (control, self.chip.state().settings[setting].into()),
            _ => (control, self.refresh_ms),
        };
        Status {
            controls: Control::available(self.chip.config()).map(value).collect(),
            ..self.status_without_controls()
        }
    }

    fn status_without_controls(&self) -> Status {
        let scanner = self.scanner.as_ref();
        let reads_fail = scanner.is_some_and(Scanner::is_wire_failing);
        let read_error = reads_fail.then(|| "the keys cannot be read".into());
        Status {
            controls: Controls::new(),
            sleep_ack: scanner.is_some_and(Scanner::sleep_ack),
            key_fault: scanner.is_some_and(Scanner::is_faulty),
            key_rejects: scanner.map(Scanner::rejects).unwrap_or_default(),
            is_absent: !self.chip.is_present(),
            bus_error: self.error.clone().or(read_error),
        }
    }

    pub fn is_failing(&self) -> bool {
        self.backoff.is_failing()
    }

    pub fn draw(&mut self, change: &Change) -> io::Result<()> {
        self.update(|state| change.apply(&mut state.framebuffer))
    }

    pub fn set(&mut self, control: Control, value: u32) -> io::Result<()> {
        match control {
            Control::Chip(setting) => {
                self.update(|state| state.settings[setting] = value as u16)?
            }
            Control::RefreshMs => self.refresh_ms = value,
            Control::Brightness => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(())
    }

    fn update(&mut self, change: impl FnOnce(&mut State)) -> io::Result<()> {
        let sent = self.chip.update(&mut self.wire, change);
        self.note(&sent);
        sent.map_err(io::Error::other)
    }

    fn note(&mut self, sent: &Result<(), W::Error>) {
        self.error = sent.as_ref().err().map(ToString::to_string);
        match sent {
            Ok(()) => self.backoff.succeed(self.wire.now()),
            Err(_) => self.backoff.fail(self.wire.now()),
        }
    }

    /// Does what is due.
    pub fn service(&mut self) -> Serviced {
        let next_look = self.watch_faceplate();
        if self.next_refresh().is_due(self.wire.now()) {
            self.refresh();
        }
        let next_scan = self.scan_keys();
        let next = Deadline::soonest([self.next_refresh(), next_look, next_scan]);
        let time_left = next.instant().map(|at| at.since(self.wire.now()));
        Serviced {
            held: self.scanner.as_ref().map_or(Mask::NONE, Scanner::held),
            status: self.status_without_controls(),
            due: time_left.map(|left| std::time::Instant::now() + left),
            awaits_detect_edge: next_look == Deadline::Never,
        }
    }

    fn next_refresh(&self) -> Deadline {
        if self.backoff.is_failing() {
            Deadline::At(self.backoff.pause_ends())
        } else if self.chip.is_present() {
            Deadline::after_period(self.refreshed, self.refresh_ms).not_before(self.rests_until)
        } else {
            Deadline::Never
        }
    }

    fn refresh(&mut self) {
        let start = self.wire.now();
        let sent = self.chip.refresh(&mut self.wire);
        self.note(&sent);
        self.refreshed = self.wire.now();
        self.rests_until = self.refreshed + 2 * self.refreshed.since(start);
    }

    /// Nobody has been watching DO, so a request that waits there may be of any age.
    pub fn forget_waiting_request(&mut self) {
        self.scanner.iter_mut().for_each(Scanner::restart);
    }

    /// Returns when to do so again.
    fn watch_faceplate(&mut self) -> Deadline {
        let Some(presence) = &mut self.presence else {
            return Deadline::Never;
        };
        self.detect_has_moved |= self.wire.take_detect_edges();
        let mut event = None;
        if presence
            .deadline(self.detect_has_moved)
            .is_due(self.wire.now())
        {
            let has_moved = std::mem::take(&mut self.detect_has_moved);
            event = presence.look(self.wire.detect_level(), has_moved, self.wire.now());
        }
        let next_look = presence.deadline(self.detect_has_moved);
        if let Some(event) = event {
            self.chip.set_present(event == Event::Attached);
            self.forget_waiting_request();
            self.refresh();
        }
        next_look
    }

    /// Returns when to do so again.
    fn scan_keys(&mut self) -> Deadline {
        let Some(scanner) = &mut self.scanner else {
            return Deadline::Never;
        };
        if !self.chip.is_present() {
            self.wire.report(Mask::NONE);
            return Deadline::Never;
        }
        if self.wire.take_edges() && !scanner.is_faulty() {
            scanner.count_interrupt(self.wire.now());
        }
        if self.wire.was_unwatched() {
            scanner.restart();
        }
        scanner.service(&mut self.wire, self.chip.is_asleep());
        self.wire.report(match self.key_access {
            KeyAccess::Shared => scanner.held(),
            KeyAccess::Exclusive => Mask::NONE,
        });
        Deadline::soonest([scanner.deadline(), self.wire.next_look()])
    }
}

/// Leaves the chip as the module does when it is unbound, unless it shows something.
impl<W: Wire> Drop for Driver<W> {
    fn drop(&mut self) {
        if self.chip.state().framebuffer.is_empty() {
            let _ = self.chip.power_down(&mut self.wire);
        }
    }
}
