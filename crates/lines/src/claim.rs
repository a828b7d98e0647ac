// SPDX-License-Identifier: MIT

//! Takes lines from the kernel, and knows when their controllers have gone.

use super::{controller::obstacle_at, finder::Place, obstacle::Obstacle};
use ccb_profile::overlay::Signal;
use gpiocdev::{
    line::{EdgeDetection, Value},
    request::{Builder, Request},
    Chip,
};

/// A line to take.
pub struct Wanted {
    pub signal: Signal,
    pub place: Place,
    pub is_inverted: bool,
    /// Whether another chip on its bus has taken it already.
    pub is_shared: bool,
}

impl Wanted {
    /// Takes it and `others` of its controller as one request, and returns once they are low.
    pub fn take_as_output(&self, consumer: &str, others: &[&Self]) -> Result<Request, Obstacle> {
        let mut builder = self.builder(consumer);
        for line in [self].iter().chain(others) {
            line.add_to(&mut builder).as_output(Value::Inactive);
        }
        let request = self.take(&mut builder)?;
        // No read of another controller would wait for this write.
        let _ = request.value(self.place.offset);
        Ok(request)
    }

    /// Takes it with these edges if its controller can report them, and tells whether it can.
    pub fn take_as_input(
        &self,
        consumer: &str,
        edges: EdgeDetection,
    ) -> Result<(Request, bool), Obstacle> {
        let take = |edges: Option<EdgeDetection>| {
            let mut builder = self.builder(consumer);
            self.take(
                self.add_to(&mut builder)
                    .as_input()
                    .with_edge_detection(edges),
            )
        };
        match take(Some(edges)) {
            Ok(request) => Ok((request, true)),
            Err(_) => Ok((take(None)?, false)),
        }
    }

    fn builder(&self, consumer: &str) -> Builder {
        let mut builder = Request::builder();
        builder
            .on_chip(&self.place.controller.node)
            .with_consumer(consumer);
        builder
    }

    fn add_to<'b>(&self, builder: &'b mut Builder) -> &'b mut Builder {
        let builder = builder.with_line(self.place.offset);
        match self.is_inverted {
            true => builder.as_active_low(),
            false => builder.as_active_high(),
        }
    }

    fn take(&self, builder: &mut Builder) -> Result<Request, Obstacle> {
        builder.request().map_err(|error| self.obstacle(&error))
    }

    fn obstacle(&self, error: &gpiocdev::Error) -> Obstacle {
        match obstacle_at(&self.place.controller.node, error) {
            Obstacle::Fault(_) => self.fault(&format!("cannot be taken: {error}")),
            awaited => awaited,
        }
    }

    pub(crate) fn fault(&self, what: &str) -> Obstacle {
        Obstacle::Fault(format!("{}: {} {what}", self.signal.key(), self.place))
    }
}

/// The controllers of a panel's lines. While one is held open, no other can get its number.
pub struct Claim(Vec<Chip>);

impl Claim {
    /// Checks that the lines differ and are free, and so moves none of them for nothing.
    pub fn new(lines: &[&Wanted]) -> Result<Self, Obstacle> {
        let mut chips: Vec<Chip> = Vec::new();
        for (i, line) in lines.iter().enumerate() {
            if let Some(twin) = lines[..i].iter().find(|other| other.place == line.place) {
                return Err(line.fault(&format!("is {} too", twin.signal.key())));
            }
            let (controller, obstacle) = (&line.place.controller, |error| line.obstacle(&error));
            let chip = Chip::from_path(&controller.node).map_err(obstacle)?;
            // Another may have got the number since the line was found.
            if chip.info().map_err(obstacle)?.label != controller.label {
                return Err(Obstacle::Awaited(controller.to_string()));
            }
            let state = chip.line_info(line.place.offset).map_err(obstacle)?;
            if state.used && !line.is_shared && !state.consumer.is_empty() {
                return Err(Obstacle::InUse {
                    line: format!("{}: {}", line.signal.key(), line.place),
                    consumer: state.consumer,
                });
            }
            if !chips.iter().any(|held| held.path() == chip.path()) {
                chips.push(chip);
            }
        }
        Ok(Self(chips))
    }

    /// Whether every controller is still there.
    pub fn is_intact(&self) -> bool {
        self.0.iter().all(|chip| chip.info().is_ok())
    }
}
