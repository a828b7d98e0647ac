// SPDX-License-Identifier: MIT

//! Earlier forms of [`Bus`] and [`write_bus`], kept for the programs that use them.

use super::bus_node::{source, write_bus};
use super::connection::{Bus, Line, Master, Reference};
use super::display::Display;
use super::error::{Error, SpiError};
use super::signal::{Signal, Wired};
use crate::Profile;

/// [`write_bus`] for one display, with all lines on one controller.
pub fn write(profile: &Profile, options: &Options) -> Result<String, Error> {
    write_connected(profile, &options.connection()?)
}

/// [`write_bus`] for one display on GPIO lines.
pub fn write_connected(profile: &Profile, connection: &Connection) -> Result<String, Error> {
    write_shared(profile, &[], connection)
}

/// [`write_bus`] for GPIO lines.
pub fn write_shared(
    profile: &Profile,
    others: &[Display<'_>],
    connection: &Connection,
) -> Result<String, Error> {
    let label = &connection.label;
    source(
        &[&[Display { label, profile }], others].concat(),
        &connection.to_bus(),
    )
}

/// [`write_bus`] for an SPI controller.
pub fn write_on_spi(
    profile: &Profile,
    others: &[Display<'_>],
    connection: &SpiConnection,
) -> Result<String, SpiError> {
    let label = &connection.label;
    write_bus(
        &[&[Display { label, profile }], others].concat(),
        &connection.to_bus(),
    )
}

/// Something for each of a panel's signals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signals<T> {
    /// For CE.
    pub ce: T,
    /// For CL.
    pub cl: T,
    /// For DI.
    pub di: T,
    /// For DO. Without it there are no keys.
    pub data_out: Option<T>,
    /// For RES or INH.
    pub reset: Option<T>,
}

impl<T> Signals<T> {
    /// The same as a [`Wired`].
    pub fn into_wired(self) -> Wired<T> {
        Wired::new([
            (Signal::Ce, Some(self.ce)),
            (Signal::Cl, Some(self.cl)),
            (Signal::Di, Some(self.di)),
            (Signal::DataOut, self.data_out),
            (Signal::Reset, self.reset),
        ])
    }

    /// The signals that are wired, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &T)> {
        let all = [
            ("CE", Some(&self.ce)),
            ("CL", Some(&self.cl)),
            ("DI", Some(&self.di)),
            ("DO", self.data_out.as_ref()),
            ("reset", self.reset.as_ref()),
        ];
        all.into_iter().filter_map(|(name, it)| Some((name, it?)))
    }

    /// Converts each in turn, given its signal's name, and stops at the first error.
    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(&'static str, &T) -> Result<U, E>,
    ) -> Result<Signals<U>, E> {
        let (data_out, reset) = (self.data_out.as_ref(), self.reset.as_ref());
        Ok(Signals {
            ce: convert("CE", &self.ce)?,
            cl: convert("CL", &self.cl)?,
            di: convert("DI", &self.di)?,
            data_out: data_out.map(|it| convert("DO", it)).transpose()?,
            reset: reset.map(|it| convert("reset", it)).transpose()?,
        })
    }

    /// The first two signals that have the same, and what they have.
    pub fn clash(&self) -> Option<(&'static str, &'static str, &T)>
    where
        T: PartialEq,
    {
        self.iter().enumerate().find_map(|(i, (second, it))| {
            let (first, _) = self.iter().take(i).find(|other| other.1 == it)?;
            Some((first, second, it))
        })
    }
}

/// How a panel is connected to any board. [`Options`] is the short form, for one
/// controller with a label and two cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
    /// Which of the board's buses this is, from 1. It gives the node [its name](super::bus_name).
    pub bus: u32,
    /// Each signal's line.
    pub lines: Signals<Line>,
}

impl Connection {
    /// Whether the overlay holds only for the tree that it was fitted to.
    pub fn is_for_one_tree(&self) -> bool {
        self.to_bus().is_for_one_tree()
    }

    fn to_bus(&self) -> Bus {
        let lines = self.lines.clone().into_wired();
        Bus {
            clock_hz: self.clock_hz,
            ..Bus::new(Master::Gpio { number: self.bus }, lines)
        }
    }
}

/// Where DO goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpiDataOut {
    /// To MISO alone, which is polled.
    Miso,
    /// To MISO, and to this line for its interrupt.
    MisoAnd(Line),
}

/// How a panel is connected to an SPI controller. It takes chip select 0, which stays unconnected:
/// with CE on a line of its own, any controller will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpiConnection {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
    /// The controller's label, or its path from `/`.
    pub controller: String,
    /// The names of the controller's nodes that have chip select 0, and are to be turned off.
    pub displaced: Vec<String>,
    /// CE.
    pub ce: Line,
    /// DO. Without it there are no keys.
    pub data_out: Option<SpiDataOut>,
    /// RES or INH.
    pub reset: Option<Line>,
}

impl SpiConnection {
    /// Whether the overlay holds only for the tree that it was fitted to.
    pub fn is_for_one_tree(&self) -> bool {
        self.to_bus().is_for_one_tree()
    }

    fn to_bus(&self) -> Bus {
        let this = self.clone();
        let master = Master::Spi {
            controller: this.controller,
            displaced: this.displaced,
        };
        let request = match this.data_out {
            Some(SpiDataOut::MisoAnd(line)) => Some(line),
            Some(SpiDataOut::Miso) | None => None,
        };
        let lines = [
            (Signal::Ce, Some(this.ce)),
            (Signal::DataOut, request),
            (Signal::Reset, this.reset),
        ];
        Bus {
            polls_miso: self.data_out == Some(SpiDataOut::Miso),
            clock_hz: self.clock_hz,
            ..Bus::new(master, Wired::new(lines))
        }
    }
}

/// How the panel is connected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The GPIO controller's label in the board's device tree.
    pub gpio: String,
    /// The line to CE.
    pub ce: u32,
    /// The line to CL.
    pub cl: u32,
    /// The line to DI.
    pub di: u32,
    /// The line from DO. Without it there are no keys.
    pub data_out: Option<u32>,
    /// The line to RES or INH.
    pub reset: Option<u32>,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
}

/// The controller `gpio`, with a label and pins still to be given.
impl Default for Options {
    fn default() -> Self {
        Self {
            label: String::new(),
            gpio: "gpio".into(),
            ce: 0,
            cl: 0,
            di: 0,
            data_out: None,
            reset: None,
            clock_hz: None,
        }
    }
}

impl Options {
    /// The same in the long form.
    pub fn connection(&self) -> Result<Connection, Error> {
        let pins = Signals {
            ce: self.ce,
            cl: self.cl,
            di: self.di,
            data_out: self.data_out,
            reset: self.reset,
        };
        pins.clone().into_wired().on_controller(&self.gpio)?;
        let lines = pins.try_map(|_, &pin| {
            Ok(Line {
                controller: Reference::Label(self.gpio.clone()),
                cells: vec![pin],
            })
        })?;
        Ok(Connection {
            label: self.label.clone(),
            clock_hz: self.clock_hz,
            bus: 1,
            lines,
        })
    }
}
