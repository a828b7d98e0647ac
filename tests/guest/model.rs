// SPDX-License-Identifier: MIT

//! The model itself, clocked by hand through the GPIO character device with no driver.

use crate::{bytes, toyota};
use gpiocdev::{line::Value, Request};
use rig::{pause_ms, wait_for, Board, Dir};
use std::time::{Duration, Instant};

const CE: u32 = 0;
const CL: u32 = 1;
const DI: u32 = 2;
const DO: u32 = 3;

struct Master {
    lines: Request,
    rests_high: bool,
    model: Dir,
    board: Board,
}

impl Master {
    fn new(rests_high: bool) -> Self {
        let board = Board::new(&[toyota().bus().undriven().flawless()]);
        let mut builder = Request::builder();
        builder.on_chip(board.gpiochip(0));
        builder.with_lines(&[CE, CL, DI]).as_output(Value::Inactive);
        builder.with_line(DO).as_input();
        let master = Self {
            lines: builder.request().unwrap(),
            rests_high,
            model: board.model(0, 0),
            board,
        };
        master.set(CL, rests_high);
        master
    }

    fn set(&self, line: u32, level: bool) {
        self.lines.set_value(line, level.into()).unwrap();
        let start = Instant::now();
        while start.elapsed() < Duration::from_micros(2) {}
    }

    fn data_out(&self) -> bool {
        self.lines.value(DO).unwrap().into()
    }

    /// Clocks out a byte, and returns what the rising edges saw on DO.
    fn byte(&self, byte: u8) -> u8 {
        (0..8).fold(0, |seen, bit| {
            self.set(CL, false);
            self.set(DI, (byte >> bit) & 1 != 0);
            let level = self.data_out();
            self.set(CL, true);
            self.set(CL, self.rests_high);
            seen | (u8::from(level) << bit)
        })
    }

    fn transfer(&self, transfer: &str) -> Vec<u8> {
        let bytes = bytes(transfer);
        self.byte(bytes[0]);
        self.set(CE, true);
        let seen = bytes[1..].iter().map(|&byte| self.byte(byte)).collect();
        self.set(CE, false);
        seen
    }

    fn frame(&self) {
        for transfer in toyota::FRAME {
            self.transfer(transfer);
        }
    }

    fn read_kd25(&self) -> Vec<u8> {
        self.frame();
        self.model.set("keys", 25);
        wait_for("the read request", || !self.data_out());
        self.transfer("43: 00 00 00 00")
    }

    fn flags(mut self, violation: &str) {
        self.board.allows_violations = true;
        assert_eq!(self.model.get("last_violation"), violation);
    }
}

#[test]
fn the_captured_bytes_light_the_listed_segments_with_cl_resting_low_or_high() {
    for rests_high in [false, true] {
        let master = Master::new(rests_high);
        for transfer in toyota::FRAME {
            assert_eq!(master.model.get("glass"), "");
            master.transfer(transfer);
        }
        assert_eq!(master.model.get("glass"), toyota::SEGMENTS);
    }
}

#[test]
fn kd25_reads_as_in_the_capture() {
    let mut seen = Master::new(true).read_kd25();
    seen[3] &= 0x7f; // The last bit is undefined.
    assert_eq!(seen, [0x00, 0x00, 0x00, 0x01]);
}

#[test]
fn kd25_comes_one_bit_later_with_cl_resting_low() {
    let mut seen = Master::new(false).read_kd25();
    seen[0] &= 0xfe; // The first bit is undefined.
    assert_eq!(seen, [0x00, 0x00, 0x00, 0x02]);
}

#[test]
fn a_release_is_never_reported() {
    let master = Master::new(false);
    master.read_kd25();
    master.model.set("keys", "");
    if !master.data_out() {
        master.transfer("43: 00 00 00 00");
    }
    pause_ms(200);
    assert!(master.data_out());
}

#[test]
fn a_too_fast_clock_is_flagged() {
    let master = Master::new(false);
    // No system call is as quick as 160 ns here, so the chip is made slower.
    master.model.set("fault", "min-pulse-ns 4000000000");
    master.set(CL, true);
    master.set(CL, false);
    master.flags("Timing(ClockHigh)");
}

#[test]
fn a_short_transfer_is_flagged() {
    let master = Master::new(false);
    master.transfer("42: 00 00 00 D0 DD 02");
    master.flags("Length");
}

#[test]
fn a_read_with_no_request_is_flagged() {
    let master = Master::new(false);
    master.frame();
    master.transfer("43: 00 00 00 00");
    master.flags("ReadWithoutRequest");
}
