// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the SPI transport hands to its controller.

use ccb_protocol::bus::Clock;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::panel::{Panel, Reset};
use ccb_protocol::spi::{self, Data, Link, SpiBus};
use ccb_protocol::{chips, transport::Transport};
use std::convert::Infallible;

#[derive(Default)]
struct Recorder(Vec<String>);

impl Link for Recorder {
    type Error = Infallible;

    fn transfer(&mut self, address: u8, data: Data<'_>, hz: u32) -> Result<(), Infallible> {
        self.0.push(match data {
            Data::Out(bytes) => format!("{address:02X} {bytes:02X?} at {hz}"),
            Data::In(room) => {
                // X is 0, then KD1, KD25 and SA.
                room.copy_from_slice(&[0x40, 0, 0, 0x41]);
                format!("{address:02X} read at {hz}")
            }
        });
        Ok(())
    }

    fn send_zeros(&mut self) -> Result<(), Infallible> {
        self.0.push("zeros".into());
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }

    fn set_reset(&mut self, _: usize, _: bool) -> Result<(), Infallible> {
        Ok(())
    }

    fn delay_ns(&mut self, _: u32) {}

    fn now_ns(&mut self) -> u64 {
        0
    }
}

fn bus(hz: u32) -> SpiBus<Recorder> {
    SpiBus::new(Recorder::default(), Clock::new(hz, 160))
}

#[test]
fn every_byte_is_reversed_and_di_is_left_low_only_after_a_write() {
    let mut bus = bus(500_000);
    let rest = |bus: &mut SpiBus<_>| {
        bus.forget_levels();
        bus.settle().unwrap();
    };
    rest(&mut bus);
    let config = Config::new(&chips::LC75822, &Wiring::default()).unwrap();
    let mut panel = Panel::with_reset(config, Reset::Unwired);
    let lit = [1, 10, 53].into_iter().collect();
    panel
        .update(&mut bus, |state| state.framebuffer = lit)
        .unwrap();
    rest(&mut bus);
    rest(&mut bus);
    assert_eq!(
        bus.link.0,
        ["45 [80, 40, 00, 00, 00, 00, 08] at 500000", "zeros"]
    );
}

#[test]
fn keys_are_read_at_100_khz_at_most() {
    for (hz, read) in [
        (3_000_000, "C2 read at 100000"),
        (20_000, "C2 read at 20000"),
    ] {
        let mut bus = bus(hz);
        assert_eq!(bus.read(0x43), Ok(0x8200_0002));
        assert_eq!(bus.link.0, [read]);
    }
}

#[test]
fn every_built_in_layout_is_whole_bytes_and_another_is_named() {
    let check = |chip, wiring| spi::check(Config::new(chip, &wiring).unwrap().layout());
    for chip in chips::ALL {
        for mode in chip.modes {
            let duty = Some(mode.duty.into());
            assert_eq!(
                check(
                    chip,
                    Wiring {
                        duty,
                        ..Wiring::default()
                    }
                ),
                Ok(())
            );
        }
    }
    let wiring = Wiring {
        address: Some(1),
        layout: &["D1-8", "D9-20 1"],
        ..Wiring::default()
    };
    let error = check(&chips::CCB_LCD, wiring).unwrap_err().to_string();
    assert_eq!(
        error,
        "transfer 2 has 13 bits, and SPI sends only whole bytes"
    );
}
