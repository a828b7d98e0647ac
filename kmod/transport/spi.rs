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
    gpio::{Desc, Direction},
    input::BusType,
    spi::{Buffer, Capabilities, ChipSelect, SpiDevice, Transfer, MAX_TRANSFER_BYTES},
    time,
};
use core::time::Duration;
use kernel::prelude::*;

/// The SPI core waits with `ndelay`, which can be two ticks of a 19.2 MHz timer short.
const NDELAY_SHORTFALL_NS: u16 = 105;
const KEY_READ_BYTES: usize = 4;
const WITHOUT_SPI_OR_KEYS: &str =
    "use these pins as an onnn,ccb-gpio bus, or give up the keys with spi-rx-bus-width = <0>";

struct SpiLink {
    device: SpiDevice,
    own_ce: Option<Desc>,
    clock: Clock,
    /// Between an edge of CE and one of CL.
    delay_ns: u16,
    can_receive: bool,
    request: Option<Desc>,
    resets: ResetLines,
}

/// See [`super::Open`].
pub(crate) fn open(bus: &BusDescription<'_>, mut device: SpiDevice) -> Result<KBox<dyn Wire>> {
    let clock = clock(bus, c"spi-max-frequency")?;
    let capabilities = device.capabilities();
    check_layouts(bus, &capabilities)?;
    if !bus.node.has(c"ce-gpios") {
        check_chip_select(bus, &capabilities)?;
    }
    check_controller(bus, &capabilities, clock)?;
    let delay_ns = bus.min_pulse_ns() as u16 + NDELAY_SHORTFALL_NS;
    device.set_default_setup_time(delay_ns);
    device.keep_mosi_low()?;
    let link = SpiLink {
        device,
        own_ce: own_line(&bus.node, c"ce", Direction::Output(false))?,
        clock,
        delay_ns,
        can_receive: capabilities.can_receive,
        request: own_line(&bus.node, c"do", Direction::Input)?,
        resets: ResetLines::take(bus)?,
    };
    Ok(KBox::new(SpiBus::new(link, clock), GFP_KERNEL)?)
}

fn check_layouts(bus: &BusDescription<'_>, capabilities: &Capabilities) -> Result {
    // Where CE is the chip select, the address is in the same message.
    let address_bytes = usize::from(!bus.node.has(c"ce-gpios"));
    let in_a_message = capabilities.max_message_size.saturating_sub(address_bytes);
    let limit = capabilities.max_transfer_size.min(in_a_message);
    for display in &bus.displays {
        let (node, layout) = (&display.node, display.config.layout());
        if let Err(why) = spi::check(layout) {
            return Err(node.refuse(c"onnn,frame-layout", format_args!("{why}")));
        }
        let writes = layout.transfers().map(|transfer| transfer.bit_count() / 8);
        let mut bytes = writes.max().unwrap_or(0);
        if display.keypad.is_some() && capabilities.can_receive {
            bytes = bytes.max(KEY_READ_BYTES);
        }
        if bytes > limit {
            let why = "the SPI controller takes at most";
            return Err(node.fail(
                EINVAL,
                fmt!("a transfer has {bytes} bytes after its address, and {why} {limit}"),
            ));
        }
    }
    Ok(())
}

fn check_chip_select(bus: &BusDescription<'_>, capabilities: &Capabilities) -> Result {
    let why = match capabilities.chip_select {
        _ if !capabilities.has_cs_off => {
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

fn check_controller(bus: &BusDescription<'_>, capabilities: &Capabilities, clock: Clock) -> Result {
    let refuse = |why| Err(bus.node.fail(EINVAL, fmt!("{why}")));
    if !capabilities.is_in_mode_0 {
        return refuse(
            "the bus runs in mode 0: remove spi-cpol, spi-cpha, spi-lsb-first and spi-3wire",
        );
    }
    if !capabilities.can_send {
        return refuse("the SPI controller has no MOSI for this device");
    }
    if bus.node.has(c"do-gpios") && !capabilities.can_receive {
        return refuse("do-gpios: keys are read through MISO, and there is none");
    }
    let (what, hz, way_out) = match bus.has_keypad() && capabilities.can_receive {
        true => (
            "keys are read",
            spi::read_clock(clock).hz(),
            WITHOUT_SPI_OR_KEYS,
        ),
        false => ("the bus runs", clock.hz(), "raise spi-max-frequency"),
    };
    let min_hz = capabilities.min_speed_hz;
    if hz < min_hz {
        let why = "the SPI controller goes no slower than";
        return Err(bus.node.fail(
            EINVAL,
            fmt!("{what} at {hz} Hz, and {why} {min_hz} Hz; {way_out}"),
        ));
    }
    Ok(())
}

/// With a tenth to spare, for a divider that is rounded the wrong way.
fn is_faster(real_hz: u32, asked_hz: u32) -> bool {
    real_hz > asked_hz + asked_hz / 10
}

impl SpiLink {
    fn with_ce_low<'a>(&self, buffer: Buffer<'a>) -> Transfer<'a> {
        Transfer {
            buffer,
            cs_off: self.own_ce.is_none(),
            speed_hz: self.clock.hz(),
            delay_ns: self.delay_ns,
        }
    }

    /// Times zeros with CE low, on which no chip acts. The time includes the SPI core's own, so the
    /// clock is at least as fast as the result.
    fn measure_hz(&mut self, asked_hz: u32) -> Result<u32> {
        const TRIES: usize = 3;
        /// Sending a byte for each of these takes 2.5 ms.
        const HZ_FOR_A_BYTE: u32 = 3200;
        let most = self.device.capabilities().max_transfer_size;
        let count = ((asked_hz / HZ_FOR_A_BYTE) as usize).min(most);
        let count = count.clamp(1, MAX_TRANSFER_BYTES);
        let zeros = [0; MAX_TRANSFER_BYTES].get(..count).unwrap_or_default();
        let mut least = Duration::from_millis(999);
        for _ in 0..TRIES {
            let transfer = Transfer {
                speed_hz: asked_hz,
                ..self.with_ce_low(Buffer::Tx(zeros))
            };
            let start = time::now();
            self.device.sync([transfer])?;
            least = least.min(time::now().since(start));
        }
        let bit_ns = least.subsec_nanos() / (8 * count as u32);
        Ok(1_000_000_000 / bit_ns.max(1))
    }
}

fn drive(line: &Desc, level: bool) -> Result {
    line.set(level)?;
    line.read_back();
    Ok(())
}

impl Link for SpiLink {
    type Error = Error;

    fn transfer(&mut self, address: u8, data: Data<'_>, data_hz: u32) -> Result {
        let address = [address];
        let address = self.with_ce_low(Buffer::Tx(&address));
        let data = Transfer {
            buffer: match data {
                Data::Out(bytes) => Buffer::Tx(bytes),
                Data::In(room) => Buffer::Rx(room),
            },
            cs_off: false,
            speed_hz: data_hz,
            delay_ns: self.delay_ns,
        };
        let Some(ce) = &self.own_ce else {
            return self.device.sync([address, data]);
        };
        // Each transfer ends with its delay, so only the one after CE's rise is ours.
        self.device.with_bus_lock(|bus| {
            // The last write to it may have failed.
            drive(ce, false)?;
            bus.sync(address)?;
            drive(ce, true)?;
            time::delay_ns(data.delay_ns.into());
            let sent = bus.sync(data);
            sent.and(drive(ce, false))
        })
    }

    fn send_zeros(&mut self) -> Result {
        if let Some(ce) = &self.own_ce {
            drive(ce, false)?;
        }
        self.device.sync([self.with_ce_low(Buffer::Tx(&[0]))])
    }

    fn data_out(&mut self) -> Result<bool> {
        if let Some(line) = &self.request {
            return line.level();
        }
        let mut samples = [0];
        self.device
            .sync([self.with_ce_low(Buffer::Rx(&mut samples))])?;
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

    fn bus_type(&self) -> BusType {
        BusType::Spi
    }

    fn check_clock(&mut self, bus: &BusDescription<'_>) -> Result {
        let link = &mut self.link;
        let reads_keys = bus.has_keypad() && link.can_receive;
        let asked_hz = match reads_keys {
            true => spi::read_clock(link.clock).hz(),
            false => link.clock.hz(),
        };
        let real_hz = link.measure_hz(asked_hz);
        let real_hz =
            real_hz.map_err(|error| bus.node.cannot("send to the SPI controller", error))?;
        if !is_faster(real_hz, asked_hz) {
            return Ok(());
        }
        let what = "the SPI controller was asked for";
        // An emulated controller takes no time, and yet knows the clock that it would give.
        let claims_it = link
            .device
            .effective_speed_hz()
            .is_some_and(|hz| !is_faster(hz, asked_hz));
        if reads_keys && !claims_it {
            return Err(bus.node.fail(
                EINVAL,
                fmt!("{what} {asked_hz} Hz and gives {real_hz} Hz or more, which loses keys; try spi-max-frequency = <100000>, {WITHOUT_SPI_OR_KEYS}"),
            ));
        }
        dev_warn!(
            bus.node.dev,
            "{what} {asked_hz} Hz and gives {real_hz} Hz or more; if segments or keys are wrong, use these pins as an onnn,ccb-gpio bus\n"
        );
        Ok(())
    }
}
