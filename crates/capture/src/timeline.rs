// SPDX-License-Identifier: MIT

//! The transfers in order, with repeats folded and each new display state.

use crate::device::Device;
use crate::fit::latch;
use crate::report::{Event, Repeats, Report, Standing};
use crate::state::State;
use crate::survey::Survey;
use crate::wire::{Kind, Transfer};
use ccb_protocol::bus::FRAME_LIMIT_NS;
use ccb_protocol::config::Config;
use ccb_protocol::layout::{Frame, Packet};
use ccb_protocol::list::Mask;
use ccb_protocol::segments::Segments;
use std::collections::BTreeMap;
use std::io;

/// The same keys after a longer pause than this are a new press.
const SAME_PRESS_SECONDS: f64 = 0.2;

/// Follows what one chip holds.
struct Tracker<'a> {
    is_panel: bool,
    config: Option<&'a Config>,
    frame: Frame,
    missing: Mask,
    /// The last write of each transfer; under `None`, the last that is none of them.
    latest: BTreeMap<Option<usize>, Packet>,
    reported: Option<(Frame, Mask)>,
    /// The index and time of the last transfer, while more of its frame may follow.
    open: Option<(usize, f64)>,
}

impl<'a> Tracker<'a> {
    fn new(device: &'a Device) -> Self {
        let config = device.config();
        let transfers = config.map_or(0, |config| config.layout().transfers().len());
        Self {
            is_panel: device.is_panel,
            config,
            frame: Frame::default(),
            missing: Mask::first(transfers as u16),
            latest: BTreeMap::new(),
            reported: None,
            open: None,
        }
    }

    /// Ends the open frame, and returns its time and state if that is new.
    fn close(&mut self) -> Option<(f64, State)> {
        let (_, seconds) = self.open.take()?;
        let now = (self.frame, self.missing);
        if self.reported.replace(now) == Some(now) {
            return None;
        }
        Some((seconds, State::new(self.config?, &self.frame, self.missing)))
    }
}

/// Where events go.
struct Output<'a> {
    report: &'a mut dyn Report,
    glass: Option<&'a dyn Fn(&Segments) -> String>,
    glass_address: Option<u8>,
    repeats: Repeats,
    last_repeat_seconds: f64,
}

impl Output<'_> {
    fn flush_repeats(&mut self) -> io::Result<()> {
        let repeats = std::mem::take(&mut self.repeats);
        if repeats.writes + repeats.reads == 0 {
            return Ok(());
        }
        self.report
            .event(self.last_repeat_seconds, &Event::Repeats(repeats))
    }

    fn transfer(
        &mut self,
        transfer: &Transfer,
        repeat: bool,
        standing: Standing,
    ) -> io::Result<()> {
        if !repeat {
            self.flush_repeats()?;
            let event = Event::Transfer { transfer, standing };
            return self.report.event(transfer.seconds, &event);
        }
        match transfer.kind {
            Kind::Read(..) => self.repeats.reads += 1,
            _ => self.repeats.writes += 1,
        }
        self.last_repeat_seconds = transfer.seconds;
        Ok(())
    }

    fn close(&mut self, tracker: &mut Tracker<'_>) -> io::Result<()> {
        let Some((seconds, state)) = &tracker.close() else {
            return Ok(());
        };
        let seen = if state.visible {
            state.segments
        } else {
            Segments::EMPTY
        };
        let draw = self
            .glass
            .filter(|_| self.glass_address == Some(state.address));
        let glass = draw.map(|draw| draw(&seen));
        self.report.event(*seconds, &Event::State { state, glass })
    }
}

pub struct Timeline<'a> {
    trackers: BTreeMap<u8, Tracker<'a>>,
    last_read: Option<Transfer>,
    output: Output<'a>,
}

impl<'a> Timeline<'a> {
    pub fn new(
        survey: &'a Survey,
        glass: Option<&'a dyn Fn(&Segments) -> String>,
        report: &'a mut dyn Report,
    ) -> Self {
        let devices = survey.devices.iter();
        Self {
            trackers: devices.map(|d| (d.address, Tracker::new(d))).collect(),
            last_read: None,
            output: Output {
                report,
                glass,
                glass_address: survey.glass_address,
                repeats: Repeats::default(),
                last_repeat_seconds: 0.0,
            },
        }
    }

    pub fn push(&mut self, transfer: &Transfer) -> io::Result<()> {
        let overdue = transfer.seconds - FRAME_LIMIT_NS as f64 / 1e9;
        for tracker in self.trackers.values_mut() {
            if tracker.open.is_some_and(|(_, seconds)| seconds < overdue) {
                self.output.close(tracker)?;
            }
        }
        match transfer.kind {
            Kind::Write(address) => self.write(address, transfer),
            Kind::Fragment => self.output.transfer(transfer, false, Standing::Misfit),
            Kind::Read(..) => {
                let repeat = self.last_read.replace(*transfer).is_some_and(|last| {
                    (last.kind, last.damage) == (transfer.kind, transfer.damage)
                        && transfer.seconds - last.seconds < SAME_PRESS_SECONDS
                });
                self.output.transfer(transfer, repeat, Standing::Decoded)
            }
        }
    }

    /// A state is reported when its frame ends, not for each transfer on the way to it.
    fn write(&mut self, address: u8, transfer: &Transfer) -> io::Result<()> {
        let Some(tracker) = self.trackers.get_mut(&address) else {
            return self
                .output
                .transfer(transfer, false, Standing::Misaddressed);
        };
        let mut frame = tracker.frame;
        let config = tracker.config;
        let index = config.and_then(|config| latch(config, &transfer.data, &mut frame));
        if matches!((tracker.open, index), (Some((open, _)), Some(index)) if index <= open) {
            self.output.close(tracker)?;
        }
        let repeat = tracker.latest.insert(index, transfer.data) == Some(transfer.data);
        let standing = match index {
            Some(_) => Standing::Decoded,
            None if tracker.is_panel => Standing::Misfit,
            None => Standing::OtherDevice,
        };
        self.output.transfer(transfer, repeat, standing)?;
        if let Some((config, index)) = config.zip(index) {
            tracker.frame = frame;
            tracker.missing.0 &= !(1 << index);
            tracker.open = Some((index, transfer.seconds));
            if index + 1 == config.layout().transfers().len() {
                self.output.close(tracker)?;
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        for tracker in self.trackers.values_mut() {
            self.output.close(tracker)?;
        }
        self.output.flush_repeats()
    }
}
