// SPDX-License-Identifier: MIT

//! The pins of a bus, on lines that we have taken.

use crate::{claim::Wanted, obstacle::Obstacle, spi::SpiPlace};
use ccb_profile::overlay::{Signal, Wired};
use ccb_protocol::bus::{drive, Line, Pins};
use gpiocdev::{
    line::{EdgeDetection, Values},
    request::Request,
};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT: Duration = Duration::from_micros(100);

/// Where a panel's lines are.
pub struct PanelLines {
    pub lines: Wired<Wanted>,
    pub spi: Option<SpiPlace>,
}

impl PanelLines {
    pub fn all(&self) -> Vec<&Wanted> {
        self.lines.iter().map(|(_, line)| line).collect()
    }

    pub fn has_data_out(&self) -> bool {
        let polls_miso = self.spi.as_ref().is_some_and(|spi| spi.polls_miso);
        polls_miso || self.lines.get(Signal::DataOut).is_some()
    }

    /// Whether both have `signal`, and on one line.
    pub fn has_as(&self, signal: Signal, other: &Self) -> bool {
        let both = self.lines.get(signal).zip(other.lines.get(signal));
        both.is_some_and(|(ours, theirs)| ours.place == theirs.place)
    }

    /// Whether both have one clock and one data line.
    pub fn is_on_bus_of(&self, other: &Self) -> bool {
        match (&self.spi, &other.spi) {
            (Some(ours), Some(theirs)) => ours.node == theirs.node,
            _ => self.has_as(Signal::Cl, other) && self.has_as(Signal::Di, other),
        }
    }

    /// Marks the lines that a chip on the same bus has too. DO cannot be one, since a request does
    /// not say which chip has made it.
    pub fn share_with(&mut self, neighbour: &Self) -> Result<(), Obstacle> {
        for line in self.lines.values_mut() {
            match neighbour.lines.get(line.signal) {
                Some(theirs) if theirs.place != line.place => {}
                Some(_) if line.signal == Signal::DataOut => {
                    return Err(line.fault("is another chip's too; only one can have keys on it"));
                }
                Some(theirs) if theirs.is_inverted != line.is_inverted => {
                    return Err(line.fault("is inverted for only one of the chips that share it"));
                }
                theirs => line.is_shared |= theirs.is_some(),
            }
        }
        Ok(())
    }
}

#[derive(Clone)]
struct Output {
    request: Arc<Request>,
    offset: u32,
    /// Whether a write can return before the pin has moved.
    may_be_late: bool,
}

impl Output {
    fn take(line: &Wanted, consumer: &str) -> Result<Self, Obstacle> {
        Ok(Self::within(
            line.take_as_output(consumer, &[])?.into(),
            line,
        ))
    }

    fn within(request: Arc<Request>, line: &Wanted) -> Self {
        Self {
            request,
            offset: line.place.offset,
            may_be_late: !line.place.controller.is_an_expander(),
        }
    }
}

#[derive(Clone)]
pub struct Input {
    pub request: Arc<Request>,
    /// Whether its controller reports edges. If not, it has to be polled.
    pub has_edges: bool,
}

impl Input {
    fn take(line: &Wanted, consumer: &str, edges: EdgeDetection) -> Result<Self, Obstacle> {
        let (request, has_edges) = line.take_as_input(consumer, edges)?;
        Ok(Self {
            request: request.into(),
            has_edges,
        })
    }

    pub fn level(&self) -> gpiocdev::Result<bool> {
        self.request.lone_value().map(bool::from)
    }
}

/// The lines may be on several controllers. CL and DI share a request where they can, so that one
/// write sets both.
#[derive(Clone)]
pub struct LinePins {
    ce: Option<Output>,
    /// CL and DI, unless spidev has them.
    clock_and_data: Option<[Output; 2]>,
    reset: Option<Output>,
    pub data_out: Option<Input>,
    pub detect: Option<Input>,
    epoch: Instant,
}

fn take_clock_and_data(cl: &Wanted, di: &Wanted, consumer: &str) -> Result<[Output; 2], Obstacle> {
    if cl.place.controller != di.place.controller {
        return Ok([Output::take(cl, consumer)?, Output::take(di, consumer)?]);
    }
    let request = Arc::new(cl.take_as_output(consumer, &[di])?);
    Ok([cl, di].map(|line| Output::within(request.clone(), line)))
}

impl LinePins {
    /// Takes the lines in the name of the program `consumer`, with the chip held in reset.
    pub fn take(lines: &PanelLines, consumer: &str) -> Result<Self, Obstacle> {
        Self::take_beside(lines, consumer, &[])
    }

    /// Like [`Self::take`], but a line that one of `neighbours` has is borrowed from it.
    pub fn take_beside(
        lines: &PanelLines,
        consumer: &str,
        neighbours: &[(&PanelLines, &Self)],
    ) -> Result<Self, Obstacle> {
        let line = |signal| lines.lines.get(signal);
        let lender = |signal| {
            let mut neighbours = neighbours.iter();
            neighbours.find_map(|&(theirs, pins)| lines.has_as(signal, theirs).then_some(pins))
        };
        let input = |signal, edges| {
            line(signal)
                .map(|it| Input::take(it, consumer, edges))
                .transpose()
        };
        let output = |signal| {
            line(signal)
                .map(|it| Output::take(it, consumer))
                .transpose()
        };
        Ok(Self {
            data_out: input(Signal::DataOut, EdgeDetection::FallingEdge)?,
            detect: match lender(Signal::Detect) {
                // An edge reaches only one reader.
                Some(pins) => pins.detect.clone().map(|line| Input {
                    has_edges: false,
                    ..line
                }),
                None => input(Signal::Detect, EdgeDetection::BothEdges)?,
            },
            reset: match lender(Signal::Reset) {
                Some(pins) => pins.reset.clone(),
                None => output(Signal::Reset)?,
            },
            clock_and_data: match (lender(Signal::Cl), line(Signal::Cl), line(Signal::Di)) {
                (Some(pins), ..) => pins.clock_and_data.clone(),
                (None, Some(cl), Some(di)) => Some(take_clock_and_data(cl, di, consumer)?),
                _ => None,
            },
            ce: match lender(Signal::Ce) {
                Some(pins) => pins.ce.clone(),
                None => output(Signal::Ce)?,
            },
            epoch: Instant::now(),
        })
    }

    fn output(&self, line: Line) -> Option<&Output> {
        match line {
            Line::Ce => self.ce.as_ref(),
            Line::Cl => self.clock_and_data.as_ref().map(|[cl, _]| cl),
            Line::Di => self.clock_and_data.as_ref().map(|[_, di]| di),
            Line::Reset(_) => self.reset.as_ref(),
        }
    }
}

impl Pins for LinePins {
    type Error = gpiocdev::Error;

    fn set(&mut self, line: Line, level: bool) -> gpiocdev::Result<()> {
        let is_active_low = matches!(line, Line::Reset(_));
        let high = level != is_active_low;
        self.output(line)
            .map_or(Ok(()), |it| it.request.set_value(it.offset, high.into()))
    }

    /// It is the line itself that is read, so edges keep their order across controllers.
    fn read_back(&mut self, line: Line) {
        if let Some(output) = self.output(line).filter(|it| it.may_be_late) {
            // A controller that cannot read its outputs leaves no way to wait for a write.
            let _ = output.request.value(output.offset);
        }
    }

    fn lower_clock_and_set_data(&mut self, level: bool) -> gpiocdev::Result<()> {
        match &self.clock_and_data {
            Some([cl, di]) if Arc::ptr_eq(&cl.request, &di.request) => {
                let levels = [(cl.offset, false.into()), (di.offset, level.into())];
                cl.request.set_values(&Values::from_iter(levels))?;
                self.read_back(Line::Cl);
                Ok(())
            }
            _ => drive(self, Line::Cl, false).and_then(|()| drive(self, Line::Di, level)),
        }
    }

    fn data_out(&mut self) -> gpiocdev::Result<bool> {
        self.data_out.as_ref().map_or(Ok(true), Input::level)
    }

    fn delay_ns(&mut self, ns: u32) {
        let (start, wait) = (Instant::now(), Duration::from_nanos(ns.into()));
        if wait > SPIN_LIMIT {
            std::thread::sleep(wait);
        }
        while start.elapsed() <= wait {
            std::hint::spin_loop();
        }
    }

    fn now_ns(&mut self) -> u64 {
        self.epoch.elapsed().as_nanos() as u64
    }
}
