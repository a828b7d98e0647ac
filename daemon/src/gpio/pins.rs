// SPDX-License-Identifier: MIT

//! The pins of a bus, on lines that we have taken.

use super::lines::{Obstacle, Wanted};
use super::section::PanelLines;
use ccb_protocol::bus::{Line, Pins};
use gpiocdev::{line::EdgeDetection, request::Request};
use std::time::{Duration, Instant};

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT: Duration = Duration::from_micros(100);

/// Each line is a request of its own, since they may be on several controllers.
pub struct LinePins {
    ce: Request,
    /// These two are absent where spidev has them.
    cl: Option<Request>,
    di: Option<Request>,
    reset: Option<Request>,
    data_out: Option<Request>,
    has_edges: bool,
    epoch: Instant,
}

impl LinePins {
    /// Takes the lines in the name of the program `consumer`, with the chip held in reset.
    pub fn take(lines: &PanelLines, consumer: &str) -> Result<Self, Obstacle> {
        let (data_out, has_edges) = match &lines.data_out {
            Some(line) => match line.take_as_input(consumer, Some(EdgeDetection::FallingEdge)) {
                Ok(request) => (Some(request), true),
                Err(_) => (Some(line.take_as_input(consumer, None)?), false),
            },
            None => (None, false),
        };
        let output = |line: &Wanted| line.take_as_output(consumer);
        Ok(Self {
            reset: lines.reset.as_ref().map(output).transpose()?,
            cl: lines.cl.as_ref().map(output).transpose()?,
            ce: output(&lines.ce)?,
            di: lines.di.as_ref().map(output).transpose()?,
            data_out,
            has_edges,
            epoch: Instant::now(),
        })
    }

    /// DO, if its controller reports its falling edges.
    pub fn line_with_edges(&self) -> Option<&Request> {
        self.data_out.as_ref().filter(|_| self.has_edges)
    }

    fn output(&self, line: Line) -> Option<&Request> {
        match line {
            Line::Ce => Some(&self.ce),
            Line::Cl => self.cl.as_ref(),
            Line::Di => self.di.as_ref(),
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
            .map_or(Ok(()), |output| output.set_lone_value(high.into()))
    }

    /// It is the line itself that is read, so edges keep their order across controllers.
    fn read_back(&mut self, line: Line) {
        if let Some(output) = self.output(line) {
            // A controller that cannot read its outputs leaves no way to wait for a write.
            let _ = output.lone_value();
        }
    }

    fn data_out(&mut self) -> gpiocdev::Result<bool> {
        self.data_out
            .as_ref()
            .map_or(Ok(true), |line| line.lone_value().map(bool::from))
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
