// SPDX-License-Identifier: MIT

//! A bus whose bits spidev clocks. It cannot send with its chip select off, so CE is a GPIO line.

use super::obstacle::Obstacle;
use ccb_protocol::{
    bus::{self, Clock, Line, Pins},
    spi::{read_clock, Data, Link, SpiBus},
};
use spidev::{SpiModeFlags, Spidev, SpidevOptions, SpidevTransfer};
use std::{
    fs,
    io::{self, ErrorKind},
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

/// What a section says of its SPI device.
#[derive(Clone, Debug)]
pub struct SpiPlace {
    pub node: PathBuf,
    /// DO's request shows only on MISO.
    pub polls_miso: bool,
}

/// An open device, set up for the bus.
pub struct SpiDevice {
    spidev: Spidev,
    polls_miso: bool,
    pub identity: NodeIdentity,
}

/// Tells a device's node from one that has since taken its name.
#[derive(Clone)]
pub struct NodeIdentity {
    node: PathBuf,
    inode: u64,
}

impl NodeIdentity {
    pub fn is_still_there(&self) -> bool {
        fs::metadata(&self.node).is_ok_and(|now| now.ino() == self.inode)
    }
}

fn obstacle_at(node: &Path, error: io::Error) -> Obstacle {
    let node = node.display();
    match error.kind() {
        ErrorKind::NotFound => Obstacle::Awaited(node.to_string()),
        ErrorKind::PermissionDenied => Obstacle::Awaited(format!(
            "permission to use {node}, which 71-ccb-panel-gpio.rules gives"
        )),
        _ => Obstacle::Fault(format!("spi: {node} is no SPI device in mode 0: {error}")),
    }
}

impl SpiDevice {
    pub fn open(place: &SpiPlace) -> Result<Self, Obstacle> {
        let open = || {
            let mut spidev = Spidev::open(&place.node)?;
            let mut options = SpidevOptions::new();
            spidev.configure(options.mode(SpiModeFlags::SPI_MODE_0).bits_per_word(8))?;
            let identity = NodeIdentity {
                node: place.node.clone(),
                inode: spidev.inner().metadata()?.ino(),
            };
            Ok(Self {
                spidev,
                polls_miso: place.polls_miso,
                identity,
            })
        };
        open().map_err(|error| obstacle_at(&place.node, error))
    }

    /// Says why the controller cannot clock a key read slowly enough. CE must be low.
    pub fn check_key_reads(&self, clock: Clock) -> Result<(), String> {
        let (clock, mut room) = (read_clock(clock), [0; 32]);
        let (node, khz) = (self.identity.node.display(), clock.hz() / 1000);
        let half_the_time = Duration::from_nanos(clock.duration_ns(room.len() * 4));
        let start = Instant::now();
        let fault = match self.shift(Data::In(&mut room), clock.hz()) {
            Err(error) => format!("cannot go down to {khz} kHz, so no key can be read: {error}"),
            Ok(()) if start.elapsed() < half_the_time => {
                format!("runs faster than the {khz} kHz that it is asked for, so keys may be lost")
            }
            Ok(()) => return Ok(()),
        };
        Err(format!("{node} {fault}; give cl and di in place of spi"))
    }

    /// `pins` has CE, and whichever of the reset line and DO are wired.
    pub fn into_bus<P>(self, pins: P, clock: Clock, min_pulse_ns: u32) -> SpiBus<SpiLink<P>>
    where
        P: Pins<Error = gpiocdev::Error>,
    {
        let link = SpiLink {
            pins,
            device: self,
            hz: clock.hz(),
            min_pulse_ns,
            ce_may_be_high: false,
        };
        SpiBus::new(link, clock)
    }

    fn shift(&self, data: Data<'_>, hz: u32) -> io::Result<()> {
        let mut transfer = match data {
            Data::Out(bytes) => SpidevTransfer::write(bytes),
            Data::In(room) => SpidevTransfer::read(room),
        };
        transfer.speed_hz = hz;
        self.spidev.transfer(&mut transfer)
    }
}

pub struct SpiLink<P> {
    pub pins: P,
    device: SpiDevice,
    hz: u32,
    min_pulse_ns: u32,
    /// After a write to CE has failed.
    ce_may_be_high: bool,
}

impl<P: Pins<Error = gpiocdev::Error>> SpiLink<P> {
    fn drive(&mut self, line: Line, level: bool) -> io::Result<()> {
        bus::drive(&mut self.pins, line, level).map_err(io::Error::other)
    }

    fn set_ce(&mut self, level: bool) -> io::Result<()> {
        self.pins.delay_ns(self.min_pulse_ns);
        self.ce_may_be_high = true;
        self.drive(Line::Ce, level)?;
        self.ce_may_be_high = level;
        self.pins.delay_ns(self.min_pulse_ns);
        Ok(())
    }
}

impl<P: Pins<Error = gpiocdev::Error>> Link for SpiLink<P> {
    type Error = io::Error;

    fn transfer(&mut self, address: u8, data: Data<'_>, data_hz: u32) -> io::Result<()> {
        if self.ce_may_be_high {
            self.set_ce(false)?;
        }
        self.device.shift(Data::Out(&[address]), self.hz)?;
        self.set_ce(true)?;
        let shifted = self.device.shift(data, data_hz);
        self.set_ce(false).and(shifted)
    }

    fn send_zeros(&mut self) -> io::Result<()> {
        self.device.shift(Data::Out(&[0]), self.hz)
    }

    fn data_out(&mut self) -> io::Result<bool> {
        if !self.device.polls_miso {
            return self.pins.data_out().map_err(io::Error::other);
        }
        let mut samples = [0];
        self.device.shift(Data::In(&mut samples), self.hz)?;
        Ok(samples[0] & 1 != 0)
    }

    fn set_reset(&mut self, chip: usize, asserted: bool) -> io::Result<()> {
        self.drive(Line::Reset(chip), asserted)
    }

    fn delay_ns(&mut self, ns: u32) {
        self.pins.delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.pins.now_ns()
    }
}
