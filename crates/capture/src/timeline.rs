// SPDX-License-Identifier: MIT

//! The transfers in order, with repeats folded and each new display state.

use crate::fit::{latch, without_spare_bits, Fit};
use crate::report::{Event, Repeats, Report, Standing};
use crate::state::State;
use crate::survey::Survey;
use crate::wire::{Kind, Transfer};
use ccb_protocol::bus::FRAME_LIMIT_NS;
use ccb_protocol::layout::{Frame, Packet};
use ccb_protocol::list::Mask;
use ccb_protocol::segments::Segments;
use std::collections::BTreeMap;
use std::io;

/// The same keys after a longer pause than this are a new press.
const SAME_PRESS_SECONDS: f64 = 0.2;

/// Follows what one chip holds.
#[derive(Default)]
struct Tracker {
    frame: Frame,
    /// A bit for each transfer that has come at all, and for each of the frame under way.
    seen: u32,
    open: u32,
    /// When the last of those came.
    seconds: f64,
    /// The last write of each transfer; under `None`, the last that is none of them.
    latest: BTreeMap<Option<usize>, Packet>,
    reported: Option<(Frame, u32)>,
}

pub struct Timeline<'a> {
    survey: &'a Survey,
    glass: Option<&'a dyn Fn(&Segments) -> String>,
    report: &'a mut dyn Report,
    /// One for each of the survey's devices.
    trackers: Vec<Tracker>,
    last_read: Option<Transfer>,
    repeats: Repeats,
}

impl<'a> Timeline<'a> {
    pub fn new(
        survey: &'a Survey,
        glass: Option<&'a dyn Fn(&Segments) -> String>,
        report: &'a mut dyn Report,
    ) -> Self {
        Self {
            survey,
            glass,
            report,
            trackers: survey.devices.iter().map(|_| Tracker::default()).collect(),
            last_read: None,
            repeats: Repeats::default(),
        }
    }

    pub fn push(&mut self, transfer: &Transfer) -> io::Result<()> {
        self.end_frames_before(transfer.seconds - FRAME_LIMIT_NS as f64 / 1e9)?;
        match transfer.kind {
            Kind::Write(address) => {
                let mut devices = self.survey.devices.iter();
                match devices.position(|device| device.address == address) {
                    Some(number) => self.write(number, transfer),
                    None => self.show(transfer, false, Standing::Misaddressed),
                }
            }
            Kind::Fragment => self.show(transfer, false, Standing::Misfit),
            Kind::Read(..) => {
                let repeat = self.last_read.replace(*transfer).is_some_and(|last| {
                    (last.kind, last.damage) == (transfer.kind, transfer.damage)
                        && transfer.seconds - last.seconds < SAME_PRESS_SECONDS
                });
                self.show(transfer, repeat, Standing::Decoded)
            }
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.end_frames_before(f64::INFINITY)?;
        self.flush_repeats()
    }

    /// A state is reported when its frame ends, not for each transfer on the way to it. In the
    /// layout's order the last transfer ends a frame; in any other, the one that completes it.
    fn write(&mut self, number: usize, transfer: &Transfer) -> io::Result<()> {
        let (device, tracker) = (&self.survey.devices[number], &mut self.trackers[number]);
        let (config, best) = (device.config(), device.fits.first());
        let data = match best.filter(|fit| fit.with_spare_bits > 0) {
            Some(fit) => without_spare_bits(&fit.config, &transfer.data),
            None => transfer.data,
        };
        let mut frame = tracker.frame;
        let index = config.and_then(|config| latch(config, &data, &mut frame));
        let repeat = tracker.latest.insert(index, transfer.data) == Some(transfer.data);
        let Some((config, index)) = config.zip(index) else {
            return match device.is_panel {
                true => self.show(transfer, repeat, Standing::Misfit),
                false => self.show(transfer, repeat, Standing::OtherDevice),
            };
        };

        let is_in_order = best.is_none_or(Fit::is_in_order);
        let is_again = tracker.open & (1 << index) != 0;
        if is_again || (is_in_order && tracker.open >> index != 0) {
            self.end_frame(number)?;
        }
        self.show(transfer, repeat, Standing::Decoded)?;
        let tracker = &mut self.trackers[number];
        (tracker.frame, tracker.seconds) = (frame, transfer.seconds);
        tracker.seen |= 1 << index;
        tracker.open |= 1 << index;
        let transfers = config.layout().transfers().len();
        let is_whole = tracker.open.count_ones() as usize == transfers;
        if is_whole || (is_in_order && index + 1 == transfers) {
            self.end_frame(number)?;
        }
        Ok(())
    }

    fn end_frames_before(&mut self, seconds: f64) -> io::Result<()> {
        for number in 0..self.trackers.len() {
            if self.trackers[number].open != 0 && self.trackers[number].seconds < seconds {
                self.end_frame(number)?;
            }
        }
        Ok(())
    }

    /// Reports the device's state, if that is new.
    fn end_frame(&mut self, number: usize) -> io::Result<()> {
        let (device, tracker) = (&self.survey.devices[number], &mut self.trackers[number]);
        tracker.open = 0;
        let now = (tracker.frame, tracker.seen);
        let is_new = tracker.reported.replace(now) != Some(now);
        let Some(config) = device.config().filter(|_| is_new) else {
            return Ok(());
        };
        let all = Mask::first(config.layout().transfers().len() as u16);
        let state = &State::new(config, &tracker.frame, Mask(all.0 & !tracker.seen));
        let lit = state.visible.then_some(state.segments).unwrap_or_default();
        let has_glass = self.survey.glass_address == Some(device.address);
        let glass = self.glass.filter(|_| has_glass).map(|draw| draw(&lit));
        let event = Event::State { state, glass };
        self.report.event(tracker.seconds, &event)
    }

    fn show(&mut self, transfer: &Transfer, repeat: bool, standing: Standing) -> io::Result<()> {
        if !repeat {
            self.flush_repeats()?;
            let event = Event::Transfer(transfer, standing);
            return self.report.event(transfer.seconds, &event);
        }
        match transfer.kind {
            Kind::Read(..) => self.repeats.reads += 1,
            _ => self.repeats.writes += 1,
        }
        self.repeats.last_seconds = transfer.seconds;
        Ok(())
    }

    fn flush_repeats(&mut self) -> io::Result<()> {
        let repeats = std::mem::take(&mut self.repeats);
        if repeats.writes + repeats.reads == 0 {
            return Ok(());
        }
        let event = Event::Repeats(repeats);
        self.report.event(repeats.last_seconds, &event)
    }
}
