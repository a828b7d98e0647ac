// SPDX-License-Identifier: MIT

//! The framebuffer in sysfs.
//!
//! Marks: spi sanitizers sanitizers-spi kernels

use crate::{list, numbers, toyota};
use nix::{
    errno::Errno,
    poll::{poll, PollFd, PollFlags, PollTimeout},
    sys::socket::{self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType},
};
use rig::{chip, meanwhile, wait_for, Board, Dir, Rig, PATIENCE};
use std::{
    fs::File,
    io::Read,
    os::fd::{AsFd, AsRawFd},
    thread,
};

#[test]
fn the_factory_radios_segments_give_its_transfers() {
    let rig = Rig::new(toyota());
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
    assert_eq!(rig.glass(), toyota::SEGMENTS);
    assert_eq!(rig.sysfs.get("segments"), toyota::SEGMENTS);
    let hex = "00 00 00 d0 dd c2 55 01 00 00 60 40 b0 00 00 00";
    assert_eq!(rig.sysfs.get("framebuffer"), hex);

    rig.sends("segments", "");
    assert_eq!(rig.sends("framebuffer", hex), toyota::FRAME);
}

#[test]
fn blank_and_sleep_give_the_factory_radios_transfers() {
    let rig = Rig::new(toyota());
    assert_eq!(rig.sends("blank", 1), toyota::BLANK);
    assert_eq!(rig.sends("sleep", 1), toyota::ASLEEP);
}

// Marks: sanitizers kernels
#[test]
fn sleeping_and_inverted_lines_carry_the_same_transfers() {
    let bus = || toyota().reset().bus();
    for bus in [bus().sim("sim,can-sleep;"), bus().inverted()] {
        let rig = Rig::on(bus);
        assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
        assert_eq!(rig.glass(), toyota::SEGMENTS);
        let mut input = rig.input();
        rig.hold(25);
        input.expect(&[25], true);
    }
}

#[test]
fn the_lists_change_only_what_they_name() {
    let rig = Rig::new(toyota());
    rig.sysfs.set("segments", "1-5");
    rig.sysfs.set("segments_on", "D7,100");
    rig.sysfs.set("segments_off", "2-3");
    assert_eq!(rig.glass(), "1,4-5,7,100");
    rig.sysfs.set("segments_change", "8/1,100");
    assert_eq!(rig.glass(), "4-5,7-8");
}

#[test]
fn only_a_changed_transfer_is_sent() {
    let rig = Rig::new(toyota());
    assert_eq!(rig.sends("segments_on", 43), ["42: 01 00 00 00 00 00 80"]);
    assert_eq!(rig.sends("segments_on", 43), [""; 0]);
    assert_eq!(rig.sends("blank", 0), [""; 0]);
}

#[test]
fn a_bad_write_is_refused_and_changes_nothing() {
    let rig = Rig::new(toyota());
    rig.sends("segments", toyota::SEGMENTS);
    let zeros = |count| "00 ".repeat(count);
    for (name, text, cause) in [
        ("framebuffer", zeros(15) + "zz", "pairs of hex digits"),
        ("framebuffer", zeros(15), "has 16 bytes, not 15"),
        ("framebuffer", zeros(17), "has 16 bytes, not 17"),
        ("framebuffer", zeros(15) + "40", "D127"),
        ("segments", "1,0".into(), "'0' is outside 1-126"),
        ("segments_on", "1,127".into(), "'127' is outside 1-126"),
        ("segments_off", "29,9-3".into(), "'9-3' is reversed"),
        ("segments_change", "1/x".into(), "'x' is not a number"),
        ("refresh_ms", "-1".into(), "'-1' is not 0-86400000 ms"),
    ] {
        assert_eq!(rig.sysfs.try_set(name, &text), Err(Errno::EINVAL), "{text}");
        rig.board.log.expect(cause);
    }
    assert_eq!(
        rig.sysfs.try_set("segments", "1,".repeat(3000)),
        Err(Errno::E2BIG)
    );
    assert_eq!(rig.model.take_transfers(), [""; 0]);
    assert_eq!(rig.sysfs.get("segments"), toyota::SEGMENTS);
}

#[test]
fn the_facts_describe_the_chip() {
    let board = Board::new(&[toyota().bus()]);
    let sysfs = Dir::new("/sys/class/auxdisplay/ccb0");
    let layout = "D1-42 0*4 S0 S1 K0 K1 P0 P1 SC DR 0 0\nD43-84 0*12 0 1\nD85-126 0*12 1 0";
    for (name, value) in [
        ("num_segments", "126"),
        ("chip", "lc75853"),
        ("label", toyota::LABEL),
        ("duty", "3"),
        ("bias", "3"),
        ("layout", layout),
        ("layout_evidence", "capture"),
        ("refresh_ms", "1000"),
    ] {
        assert_eq!(sysfs.get(name), value);
    }
    assert_eq!(sysfs.try_set("duty", 4), Err(Errno::EACCES));
    board
        .log
        .expect("LC75853N at 0x42, 126 segments, layout evidence: capture");
}

#[test]
fn the_refresh_resends_whole_frames_until_it_is_off() {
    let rig = Rig::new(toyota());
    rig.sends("segments", toyota::SEGMENTS);
    rig.sysfs.set("refresh_ms", 20);
    wait_for("three frames", || rig.model.number("transfer_count") >= 9);
    let transfers = rig.sends("refresh_ms", 0);
    assert!(transfers.chunks(3).all(|frame| frame == toyota::FRAME));
    rig::pause_ms(200);
    assert_eq!(rig.model.take_transfers(), [""; 0]);
}

#[test]
fn a_change_wakes_those_who_poll_the_framebuffer() {
    let rig = Rig::new(toyota());
    let mut file = File::open(rig.sysfs.0.join("framebuffer")).unwrap();
    file.read_to_end(&mut Vec::new()).unwrap();
    let mut ready = [PollFd::new(file.as_fd(), PollFlags::POLLPRI)];
    assert_eq!(poll(&mut ready, PollTimeout::ZERO), Ok(0));
    rig.sysfs.set("segments_on", 1);
    assert_eq!(
        poll(&mut ready, PollTimeout::try_from(PATIENCE).unwrap()),
        Ok(1)
    );
}

#[test]
fn the_attributes_exist_before_the_uevent() {
    let protocol = SockProtocol::NetlinkKObjectUEvent;
    let fd = socket::socket(
        AddressFamily::Netlink,
        SockType::Datagram,
        SockFlag::empty(),
        protocol,
    );
    let fd = fd.unwrap();
    socket::bind(fd.as_raw_fd(), &NetlinkAddr::new(0, 1)).unwrap();
    let listener = thread::spawn(move || {
        // At a real-time priority, this runs before the probe goes on.
        let thread = Dir::new("/proc/thread-self").get("stat");
        rig::sh(&format!(
            "chrt -f -p 50 {}",
            thread.split(' ').next().unwrap()
        ));
        let mut message = [0; 2048];
        loop {
            let len = socket::recv(fd.as_raw_fd(), &mut message, MsgFlags::empty()).unwrap();
            let header = message[..len].split(|&byte| byte == 0).next().unwrap();
            if header.starts_with(b"add@") && header.ends_with(b"/auxdisplay/ccb0") {
                return Dir::new("/sys/class/auxdisplay/ccb0").names("");
            }
        }
    });
    rig::pause_ms(500);
    let rig = Rig::new(toyota().with(toyota::CELLS));
    let mut later = rig.sysfs.names("");
    later.retain(|name| !name.starts_with("input"));
    let mut early = listener.join().unwrap();
    early.retain(|name| !name.starts_with("input"));
    assert_eq!(early, later);
}

#[test]
fn concurrent_writers_lose_no_update_and_tear_no_transfer() {
    let bus = chip("lc75854").bus().and(chip("lc75824"));
    let board = Board::new(&[bus.with("clock-frequency = <3000000>;")]);
    let panels = [board.panel(0, 0), board.panel(0, 1)];
    let mut input = panels[0].input();
    panels[0].hold(7);
    input.expect(&[7], true);
    let last = rig::rounds(150);
    thread::scope(|scope| {
        for (panel, share) in panels
            .iter()
            .flat_map(|panel| (0..3).map(move |n| (panel, n)))
        {
            scope.spawn(move || {
                for d in (1..=last).filter(|d| d % 3 == share) {
                    for name in ["segments_on", "segments_off", "segments_on"] {
                        panel.sysfs.set(name, d);
                    }
                }
            });
        }
    });
    for panel in &panels {
        assert_eq!(panel.glass(), format!("1-{last}"));
    }
    input.expect_none(0);
}

#[test]
fn a_reader_never_sees_half_a_write() {
    let rig = Rig::new(toyota());
    let pictures = [1, 2].map(|first| (first..=120).step_by(2).collect::<Vec<u16>>());
    rig.sysfs.set("segments", list(&pictures[0]));
    let write = || {
        pictures
            .iter()
            .for_each(|lit| rig.sysfs.set("segments", list(lit)))
    };
    meanwhile(&[&write, &write], || {
        for _ in 0..100 {
            assert!(pictures.contains(&numbers(&rig.sysfs.get("segments"))));
        }
    });
}

/// The clock is the slowest at which the driver spins, so that the waits outlast the calls.
// Marks: sanitizers kernels
#[test]
fn no_pulse_is_shorter_than_half_a_period() {
    let board = Board::new(&[toyota().bus().with("clock-frequency = <50000>;")]);
    let panel = board.panel(0, 0);
    panel.model.set("fault", "min-pulse-ns 10000");
    for segments in ["1-120", "2,4,6,8", "29,31-33"] {
        panel.sysfs.set("segments", segments);
        assert_eq!(panel.glass(), segments);
    }
    assert_eq!(panel.model.get("violations"), "0");
}
