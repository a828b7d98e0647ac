// SPDX-License-Identifier: GPL-2.0-only

//! A bus whose bits an SPI controller clocks.
//!
//! CE is the chip select, and a transfer is one message. Where the controller cannot send with its
//! chip select off, CE is a line of our own, and a transfer is two messages on a locked bus.

use super::properties::{clock, own_line};
use super::{reset_lines::ResetLines, DataOut, Wire};
use crate::description::BusDescription;
use crate::protocol::{
    bus::Clock,
    panel::Reset,
    spi::{self, Data, Link, SpiBus},
};
use crate::wrappers::{
    gpio::{self, Desc},
    spi::{Abilities, ChipSelect, Direction, Peripheral, Sharing, Step, Turn},
    time,
};
use kernel::prelude::*;

/// The SPI core waits with `ndelay`, which can be two ticks of a 19.2 MHz timer short.
const NDELAY_SHORTFALL_NS: u16 = 105;

struct SpiLink {
    peripheral: Peripheral,
    own_ce: Option<Desc>,
    hz: u32,
    /// Between an edge of CE and one of CL.
    pause_ns: u16,
    can_receive: bool,
    request: Option<Desc>,
    resets: ResetLines,
}

/// See [`super::Open`].
pub(crate) fn open(bus: &BusDescription<'_>, mut peripheral: Peripheral) -> Result<KBox<dyn Wire>> {
    let clock = clock(bus, c"spi-max-frequency")?;
    let abilities = peripheral.abilities()?;
    check_layouts(bus, &abilities)?;
    if !bus.node.has(c"ce-gpios") {
        check_chip_select(bus, &abilities)?;
    }
    check_controller(bus, &abilities, clock)?;
    let pause_ns = bus.min_pulse_ns() as u16 + NDELAY_SHORTFALL_NS;
    peripheral.set_default_setup_time(pause_ns)?;
    peripheral.keep_mosi_low()?;
    let link = SpiLink {
        peripheral,
        own_ce: own_line(&bus.node, c"ce", gpio::Direction::Output(false))?,
        hz: clock.hz(),
        pause_ns,
        can_receive: abilities.can_receive,
        request: own_line(&bus.node, c"do", gpio::Direction::Input)?,
        resets: ResetLines::take(bus)?,
    };
    Ok(KBox::new(SpiBus::new(link, clock), GFP_KERNEL)?)
}

fn check_layouts(bus: &BusDescription<'_>, abilities: &Abilities) -> Result {
    for display in &bus.displays {
        let (node, layout) = (&display.node, display.config.layout());
        if let Err(why) = spi::check(layout) {
            return Err(node.refuse(c"onnn,frame-layout", format_args!("{why}")));
        }
        let lengths = layout.transfers().map(|transfer| transfer.bit_count() / 8);
        let (bytes, limit) = (lengths.max().unwrap_or(0), abilities.max_step_bytes);
        if bytes > limit {
            let why = "the SPI controller sends at most";
            return Err(node.fail(
                EINVAL,
                fmt!("a transfer has {bytes} bytes, and {why} {limit}"),
            ));
        }
    }
    Ok(())
}

fn check_chip_select(bus: &BusDescription<'_>, abilities: &Abilities) -> Result {
    let why = match abilities.chip_select {
        _ if !abilities.can_send_unselected => {
            "this SPI controller cannot send an address with its chip select off; put CE on another line, in ce-gpios"
        }
        ChipSelect::Native => "CE must be a GPIO line, in ce-gpios or in the SPI controller's cs-gpios",
        ChipSelect::ActiveLowGpio => {
            "CE must be active high: give spi-cs-high to each node with this reg, even a disabled one, before the controller starts"
        }
        ChipSelect::ActiveHighGpio => return Ok(()),
    };
    Err(bus.node.fail(EINVAL, fmt!("{why}")))
}

fn check_controller(bus: &BusDescription<'_>, abilities: &Abilities, clock: Clock) -> Result {
    let refuse = |why| Err(bus.node.fail(EINVAL, fmt!("{why}")));
    if !abilities.is_in_mode_0 {
        return refuse(
            "the bus runs in mode 0: remove spi-cpol, spi-cpha, spi-lsb-first and spi-3wire",
        );
    }
    if !abilities.can_send {
        return refuse("the SPI controller has no MOSI for this device");
    }
    if bus.node.has(c"do-gpios") && !abilities.can_receive {
        return refuse("do-gpios: keys are read through MISO, and there is none");
    }
    let has_keys = bus.displays.iter().any(|display| display.keypad.is_some());
    let (what, hz) = match has_keys && abilities.can_receive {
        true => ("keys are read", spi::read_clock(clock).hz()),
        false => ("the bus runs", clock.hz()),
    };
    let min_hz = abilities.min_hz;
    if hz < min_hz {
        let why = "the SPI controller goes no slower than";
        return Err(bus
            .node
            .fail(EINVAL, fmt!("{what} at {hz} Hz, and {why} {min_hz} Hz")));
    }
    Ok(())
}

impl SpiLink {
    fn with_ce_low<'a>(&self, direction: Direction<'a>) -> Step<'a> {
        Step {
            direction,
            selects: self.own_ce.is_some(),
            hz: self.hz,
            pause_ns: self.pause_ns,
        }
    }

    fn run<const N: usize>(&mut self, steps: [Step<'_>; N]) -> Result {
        self.peripheral
            .take_turn(Sharing::BetweenMessages)?
            .run(steps)
    }
}

/// Each step ends with its pause, so only the one after CE's rise is ours.
fn run_around(turn: &mut Turn<'_>, ce: &Desc, address: Step<'_>, data: Step<'_>) -> Result {
    // The last write to it may have failed.
    ce.set(false)?;
    ce.read_back();
    turn.run([address])?;
    ce.set(true)?;
    ce.read_back();
    time::delay_ns(data.pause_ns.into());
    let sent = turn.run([data]);
    let lowered = ce.set(false);
    ce.read_back();
    sent.and(lowered)
}

impl Link for SpiLink {
    type Error = Error;

    fn transfer(&mut self, address: u8, data: Data<'_>, data_hz: u32) -> Result {
        let address = [address];
        let data = Step {
            direction: match data {
                Data::Out(bytes) => Direction::Send(bytes),
                Data::In(room) => Direction::Receive(room),
            },
            selects: true,
            hz: data_hz,
            pause_ns: self.pause_ns,
        };
        let address = self.with_ce_low(Direction::Send(&address));
        let Some(ce) = &self.own_ce else {
            return self.run([address, data]);
        };
        run_around(
            &mut self.peripheral.take_turn(Sharing::None)?,
            ce,
            address,
            data,
        )
    }

    fn send_zeros(&mut self) -> Result {
        let step = self.with_ce_low(Direction::Send(&[0]));
        self.run([step])
    }

    fn data_out(&mut self) -> Result<bool> {
        if let Some(line) = &self.request {
            return line.level();
        }
        let mut samples = [0];
        let step = self.with_ce_low(Direction::Receive(&mut samples));
        self.run([step])?;
        Ok(samples[0] & 1 != 0)
    }

    fn set_reset(&mut self, display: usize, asserted: bool) -> Result {
        self.resets.set(display, asserted)?;
        self.resets.read_back(display);
        Ok(())
    }

    fn delay_ns(&mut self, ns: u32) {
        time::delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        time::now().as_nanos()
    }
}

impl Wire for SpiBus<SpiLink> {
    fn data_out_wiring(&self) -> DataOut<'_> {
        match &self.link.request {
            Some(line) => DataOut::Line(line),
            None if self.link.can_receive => DataOut::Miso,
            None => DataOut::Unwired,
        }
    }

    fn reset_of(&self, display: usize) -> Reset {
        self.link.resets.wiring_of(display)
    }
}
