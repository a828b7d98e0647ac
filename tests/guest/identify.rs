// SPDX-License-Identifier: MIT

//! `ccbctl identify` against models whose layout is not the driver's.

use crate::{dbus::Served, lifetime::driver, numbers};
use ccb_identify::family;
use ccb_protocol::chips;
use nix::{
    sys::signal::{kill, Signal},
    unistd::Pid,
};
use rig::{chip, pause_ms, try_sh, wait_for, Board, Bus, Chip, Dir, Rig};
use std::{
    collections::HashSet,
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
};

const SPLIT_AT_48: [&str; 2] = ["D1-48 S0 S1 K0 K1 P0 P1 SC 0", "D49-90 0*13 1"];

fn quoted(layout: &[impl AsRef<str>]) -> String {
    let strings: Vec<_> = layout
        .iter()
        .map(|it| format!("{:?}", it.as_ref()))
        .collect();
    strings.join(", ")
}

/// A chip that has this layout, of which the driver is not told.
fn really(name: &str, duty: u16, layout: &[impl AsRef<str>]) -> Chip {
    let layout = format!("onnn,frame-layout = {};", quoted(layout));
    chip(name)
        .wired(&format!("onnn,duty = <{duty}>;"))
        .glass(&layout)
}

/// Wrong trials are violations, so [`User::identify`] looks for harm by itself.
fn bound(bus: Bus) -> Rig {
    let mut rig = Rig::on(bus);
    rig.board.allows_violations = true;
    rig
}

#[derive(Clone, Copy)]
enum Mishap {
    /// At the first trial with a 1 in it.
    Release,
    /// While the glass is lit.
    Signal(Signal),
}

/// Sees only the questions and the glass.
struct User {
    model: Dir,
    all_segments: usize,
    transfers_in_a_frame: u64,
    key: u16,
    mishap: Option<Mishap>,
}

impl User {
    fn at(rig: &Rig) -> Self {
        Self {
            model: rig.model.clone(),
            all_segments: numbers(&rig.sysfs.get("usable_segments")).len(),
            transfers_in_a_frame: rig.sysfs.get("layout").lines().count() as u64,
            key: 11,
            mishap: None,
        }
    }

    /// Returns the result, or else all that was said. The glass must end unharmed and dark.
    fn identify(&self, arguments: &[&str]) -> Result<String, String> {
        let mut dc_frames = self.model.number("dc_frames");
        let mut command = Command::new("ccbctl");
        command.arg("identify").args(arguments);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let (mut keyboard, screen) = (child.stdin.take().unwrap(), child.stderr.take().unwrap());
        let mut said = String::new();
        for line in BufReader::new(screen).lines().map(Result::unwrap) {
            said += &format!("{line}\n");
            if line.contains("press Enter") {
                // As it went, the driver sent a frame in its own layout.
                assert_eq!(self.model.get("dc"), "0");
                dc_frames = self.model.number("dc_frames");
                self.model.set("keys", self.key);
                self.model.take_transfers();
                writeln!(keyboard).unwrap();
                if let Some(Mishap::Release) = self.mishap {
                    wait_for("the walk", || {
                        self.model.get("transfers").contains(" 20 00 00")
                    });
                    self.model.set("keys", "");
                }
            } else if line.starts_with("Let go") {
                self.model.set("keys", "");
            } else if let (true, Some(Mishap::Signal(signal))) =
                (line.ends_with("[y/n]"), self.mishap)
            {
                wait_for("light", || !self.model.get("glass").is_empty());
                kill(Pid::from_raw(child.id() as i32), signal).unwrap();
            } else if line.ends_with("[y/n]") {
                writeln!(keyboard, "{}", if self.sees(&line) { "y" } else { "n" }).unwrap();
            }
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!(self.model.number("dc_frames"), dc_frames);
        assert_eq!(
            ["dc", "ports", "glass"].map(|it| self.model.get(it)),
            ["0", "", ""]
        );
        match output.status.code() {
            Some(0) => Ok(String::from_utf8(output.stdout).unwrap()),
            Some(1) => Err(said),
            _ => panic!("{}: {said}", output.status),
        }
    }

    /// Watches the glass until it has been as asked, or for three more frames.
    fn sees(&self, question: &str) -> bool {
        let sent = || self.model.number("transfer_count");
        let enough = sent() + 3 * self.transfers_in_a_frame;
        let mut pictures = HashSet::new();
        loop {
            pictures.insert(numbers(&self.model.get("glass")));
            let has = |count: usize| pictures.iter().filter(|it| it.len() == count).count();
            let is_so = match question {
                _ if question.contains("any segment") => has(0) == 1 && pictures.len() > 1,
                _ if question.contains("in turn") => has(self.all_segments / 2) == 2,
                _ => has(0) == 1 && has(self.all_segments) == 1,
            };
            if is_so || sent() >= enough {
                return is_so;
            }
            pause_ms(40);
        }
    }
}

/// The places of the port and clock bits in a transfer, counted from 0, and its length.
fn places_of_port_and_clock_bits(transfer: &str) -> (Vec<usize>, usize) {
    let (mut places, mut length) = (Vec::new(), 0);
    for token in transfer.split(' ') {
        if token.starts_with('P') || token == "OC" {
            places.push(length);
        }
        length += match (token.strip_prefix("0*"), token.strip_prefix('D')) {
            (Some(count), _) => count.parse().unwrap(),
            (_, Some(range)) if range.contains('-') => numbers(range).len(),
            _ => 1,
        };
    }
    (places, length)
}

fn assert_no_port_or_clock_bit(model: &Dir, layout: &[String]) {
    for (places, length) in layout.iter().map(|it| places_of_port_and_clock_bits(it)) {
        let sent = model.get("transfers");
        let sent: Vec<_> = sent.lines().map(crate::bytes).collect();
        let alike = sent
            .iter()
            .filter(|it| it[0] != 0x43 && it.len() == 1 + length / 8);
        assert_ne!(alike.clone().count(), 0);
        for bytes in alike {
            let is_set = |&place: &usize| bytes[1 + place / 8] & (1 << (place % 8)) != 0;
            assert!(!places.iter().any(is_set), "{bytes:02X?}");
        }
    }
}

fn finds_each_layout(name: &str, duty: u16, count: usize) {
    let layouts = family(chips::find(name).unwrap(), duty);
    assert_eq!(layouts.len(), count);
    for (i, layout) in layouts.iter().enumerate() {
        let has_reset = i % 2 == 0;
        let chip = really(name, duty, layout);
        let rig = bound(if has_reset { chip.reset() } else { chip }.bus());
        let key = if has_reset { 30 } else { 11 };
        let report = User {
            key,
            ..User::at(&rig)
        }
        .identify(&["--json"]);
        let report = report.unwrap_or_else(|said| panic!("{layout:?}: {said}"));
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        assert_eq!(report["layout"], serde_json::json!(layout));
        assert_eq!(report["built_in"], i == 0);
        assert_eq!(driver().has("ccb-0"), i == 0);
        assert_no_port_or_clock_bit(&rig.model, layout);
    }
}

#[test]
fn each_layout_of_the_lc75852_is_found() {
    finds_each_layout("lc75852", 2, 9);
}

#[test]
fn each_layout_of_the_lc75857_is_found() {
    finds_each_layout("lc75857", 4, 10);
}

#[test]
fn each_layout_of_the_lc75808_is_found() {
    finds_each_layout("lc75808", 9, 3);
    finds_each_layout("lc75808", 10, 3);
}

#[test]
fn each_layout_of_the_lc75822_is_found() {
    finds_each_layout("lc75822", 1, 1);
    finds_each_layout("lc75822", 2, 3);
}

#[test]
fn the_printed_property_makes_the_driver_work_even_through_inverters() {
    let chip = really("lc75852", 2, &SPLIT_AT_48).reset();
    let rig = bound(chip.clone().bus().inverted());
    let printed = User::at(&rig).identify(&["--panel", "CCB0"]).unwrap();
    let to_send = format!("LC75852 at 1/2 duty: {}\n", quoted(&SPLIT_AT_48));
    assert!(printed.ends_with(&to_send), "{printed}");
    // S0, S1 and SC, in the last byte.
    let transfers = rig.model.take_transfers();
    let last = ["42: 00 00 00 00 00 00 43", "42: 00 00 00 00 00 00 80"];
    assert_eq!(transfers[transfers.len() - 2..], last);
    drop(rig);

    let property = printed.lines().find(|line| line.contains("onnn,")).unwrap();
    let rig = Rig::new(chip.with(property));
    rig.sysfs.set("segments", "46-49");
    assert_eq!(rig.glass(), "46-49");
}

#[test]
fn a_mishap_ends_with_a_safe_frame_and_its_name() {
    let outside = ["D1-42 S0 S1 K0 K1 P0 P1 SC 0*7", "D43-90 0*7 1"];
    for (layout, mishap, message) in [
        (outside, None, "bit 43 of 56 puts it to sleep"),
        (SPLIT_AT_48, Some(Mishap::Release), "the key was released"),
        (
            SPLIT_AT_48,
            Some(Mishap::Signal(Signal::SIGINT)),
            "interrupted",
        ),
        (
            SPLIT_AT_48,
            Some(Mishap::Signal(Signal::SIGTSTP)),
            "interrupted",
        ),
    ] {
        let rig = bound(really("lc75852", 2, &layout).bus());
        let said = User {
            mishap,
            ..User::at(&rig)
        }
        .identify(&[])
        .unwrap_err();
        assert!(said.contains(message), "{said}");
        assert!(!driver().has("ccb-0"));

        let (_, command) = said.split_once("To bind it: ").unwrap();
        rig::sh(&command.lines().next().unwrap().replace("sudo ", ""));
        assert!(driver().has("ccb-0"));
    }
}

#[test]
fn a_gpio_section_is_tested_once_the_daemon_has_let_go() {
    let mut board = Served::bare_lines(really("lc75852", 2, &SPLIT_AT_48));
    board.allows_violations = true;
    let (gpiochip, model) = (board.gpiochip(0), board.model(0, 0));
    let lines = "ce = 0\ncl = 1\ndi = 2\ndo = 3";
    let section = format!("[[gpio]]\nchip = 'lc75852'\ngpiochip = '{gpiochip}'\n{lines}");
    std::fs::write("/tmp/identify.toml", &section).unwrap();
    let user = User {
        model,
        all_segments: 86,
        transfers_in_a_frame: 2,
        key: 11,
        mishap: None,
    };
    let served = Served::new(board, &section);
    let said = user
        .identify(&["--config", "/tmp/identify.toml"])
        .unwrap_err();
    assert!(said.contains("systemctl stop ccb-paneld"), "{said}");
    let Served { service, board, .. } = served;
    drop(service);
    let printed = user.identify(&["--config", "/tmp/identify.toml"]).unwrap();
    assert!(printed.contains(&format!("frame-layout = [{}]", quoted(&SPLIT_AT_48))));
    drop(board);
}

#[test]
fn sections_are_numbered_after_the_modules_panels() {
    let _rig = Rig::new(chip("lc75852"));
    let section = "[[gpio]]\nchip = 'lc75852'\ngpiochip = 'absent'\nce = 0\ncl = 1\ndi = 2";
    std::fs::write("/tmp/identify.toml", section).unwrap();
    for (name, cause) in [("ccb0", "there is no panel"), ("ccb1", "'absent'")] {
        let command = format!("ccbctl identify --config /tmp/identify.toml --panel {name}");
        let said = rig::try_sh(&command).unwrap_err();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_panel_that_cannot_be_tested_stays_bound() {
    let two_chips = chip("lc75852").bus().and(chip("lc75823"));
    for (bus, message) in [
        (crate::toyota().bus(), "nothing to settle"),
        (
            chip("lc75852").bus().without("do"),
            "its DO has to be wired",
        ),
        (two_chips, "several panels"),
    ] {
        let _board = Board::new(&[bus]);
        let said = try_sh("ccbctl identify").unwrap_err();
        assert!(said.contains(message), "{said}");
        assert!(driver().has("ccb-0"));
    }
}
