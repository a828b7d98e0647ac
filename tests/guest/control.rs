// SPDX-License-Identifier: MIT

//! Control bits on the wire, from sysfs and from the device tree. Every row of every table is in
//! `protocol/tests/control_tables.rs`; these show that each setting reaches its bits.

use nix::errno::Errno;
use rig::{chip, Board, Rig};

/// Applies each step in turn, and checks how the transfer with the control bits ends.
fn check(name: &str, steps: &[(&str, &str, &str)]) {
    let rig = Rig::new(chip(name));
    for &(setting, value, end) in steps {
        let sent = rig.sends(setting, value);
        assert!(sent[0].ends_with(end), "{name} {setting} {value}: {sent:?}");
        assert_eq!(rig.sysfs.get(setting), value);
    }
}

#[test]
fn the_lc75852_has_three_sleep_modes_and_blank() {
    let steps = [
        ("sleep", "1", "03"),
        ("wake_rows", "5-6", "01"),
        ("wake_rows", "6", "02"),
        ("blank", "1", "42"),
    ];
    check("lc75852", &steps);
}

#[test]
fn the_lc75853_and_lc75854_add_bias() {
    for name in ["lc75853", "lc75854"] {
        let steps = [
            ("sleep", "1", "C0 00"),
            ("wake_rows", "5-6", "40 00"),
            ("wake_rows", "6", "80 00"),
            ("bias", "2", "80 20"),
        ];
        check(name, &steps);
    }
    check(
        "lc75883",
        &[
            ("sleep", "1", "C0 00"),
            ("bias", "2", "C0 20"),
            ("blank", "1", "C0 30"),
        ],
    );
}

#[test]
fn the_lc75857_has_frame_rates_standby_rows_and_a_key_scan_switch() {
    check(
        "lc75857",
        &[
            ("frame_divider", "576", "00 00 10"),
            ("frame_divider", "384", "00 00 08"),
            ("frame_divider", "288", "00 00 18"),
            ("frame_divider", "192", "00 00 04"),
            ("bias", "2", "00 00 05"),
            ("blank", "1", "00 80 05"),
            ("key_scan", "0", "00 82 05"),
            ("sleep", "1", "20 82 05"),
            ("wake_rows", "6", "60 83 05"),
            ("wake_rows", "none", "E0 82 05"),
        ],
    );
}

#[test]
fn the_lc75808_sends_its_control_transfer_alone() {
    check(
        "lc75808",
        &[
            ("contrast", "0", "42: 3F 40 20"),
            ("contrast", "10", "42: 3F 68 20"),
            ("contrast", "off", "42: 3F 00 20"),
            ("ports", "1,4", "42: 7F 02 20"),
            ("blank", "1", "42: 7F 82 20"),
            ("sleep", "1", "42: 7F 82 21"),
            ("wake_rows", "1,3", "42: 45 82 21"),
        ],
    );
}

#[test]
fn the_lc75823s_bias_bit_is_the_reverse_of_the_lc75824s() {
    check(
        "lc75823",
        &[
            ("bias", "2", "00"),
            ("blank", "1", "20"),
            ("sleep", "1", "60"),
            ("bias", "3", "70"),
        ],
    );
    check(
        "lc75824",
        &[
            ("low_current", "1", "40 00"),
            ("bias", "2", "40 08"),
            ("blank", "1", "40 18"),
            ("sleep", "1", "40 38"),
        ],
    );
}

#[test]
fn the_wiring_reaches_its_control_bits() {
    for (name, wiring, transfer, end) in [
        ("lc75852", "onnn,key-rows = <5>; onnn,ports = <2>;", 0, "28"),
        ("lc75852", "onnn,key-rows = <4>; onnn,ports = <3>;", 0, "14"),
        (
            "lc75853",
            "onnn,key-rows = <4>; onnn,ports = <4>; onnn,bias = <2>;",
            0,
            "2D",
        ),
        (
            "lc75857",
            "onnn,key-rows = <3>; onnn,ports = <1>; onnn,external-clock;",
            0,
            "4C 20",
        ),
        ("lc75857", "onnn,duty = <3>; onnn,ports = <4>;", 0, "10 02"),
        ("lc75808", "onnn,duty = <9>;", 4, "3F 00 22"),
        (
            "lc75808",
            "onnn,duty = <10>; onnn,key-rows = <2>;",
            4,
            "30 00 24",
        ),
        ("lc75824", "onnn,ports = <12>;", 0, "80 01"),
    ] {
        let board = Board::new(&[chip(name).wired(wiring).bus()]);
        let sent = board.model(0, 0).take_transfers();
        assert!(sent[transfer].ends_with(end), "{name} {wiring}: {sent:?}");
    }
}

#[test]
fn a_setting_that_the_chip_lacks_is_absent() {
    const ALL: &str =
        "blank sleep bias contrast frame_divider low_current key_scan wake_rows ports";
    for (name, settings) in [
        ("lc75808", "blank sleep contrast wake_rows ports"),
        ("lc75822", "blank"),
        ("lc75823", "blank sleep bias"),
        ("lc75824", "blank sleep bias low_current"),
        ("lc75852", "blank sleep wake_rows"),
        ("lc75853", "blank sleep bias wake_rows"),
        (
            "lc75857",
            "blank sleep bias frame_divider key_scan wake_rows",
        ),
    ] {
        let rig = Rig::new(chip(name));
        let present: Vec<_> = ALL.split(' ').filter(|name| rig.sysfs.has(name)).collect();
        assert_eq!(present.join(" "), settings);
    }
}

#[test]
fn an_impossible_value_is_refused_with_the_possible_ones() {
    let rig = Rig::new(chip("lc75857"));
    for (name, value, choices) in [
        ("frame_divider", "100", "768 576 384 288 192"),
        ("bias", "4", "3 2"),
    ] {
        assert_eq!(rig.sysfs.try_set(name, value), Err(Errno::EINVAL));
        rig.board
            .log
            .expect(&format!("{name} cannot be '{value}'; it takes {choices}"));
        assert_eq!(rig.sysfs.get(&format!("{name}_available")), choices);
    }
    assert_eq!(rig.model.take_transfers(), [""; 0]);
}

#[test]
fn blank_and_sleep_keep_the_framebuffer() {
    let rig = Rig::new(chip("lc75853"));
    for setting in ["blank", "sleep"] {
        rig.sysfs.set("segments", 20);
        rig.sysfs.set(setting, 1);
        rig.sysfs.set("segments_on", 90);
        assert_eq!(rig.glass(), "");
        rig.sysfs.set(setting, 0);
        assert_eq!(rig.glass(), "20,90");
    }
}

#[test]
fn pins_of_ports_and_key_rows_are_never_driven_as_segments() {
    let rig = Rig::new(chip("lc75853").wired("onnn,ports = <2>;"));
    let frame = [
        "42: C0 FF FF FF FF 03 08",
        "42: FF FF FF FF FF 03 80",
        "42: FF FF FF FF 0F 00 40",
    ];
    assert_eq!(rig.sends("segments", "1-126"), frame);
    assert_eq!(rig.sysfs.get("usable_segments"), "7-120");
}

#[test]
fn the_device_trees_contrast_is_in_the_first_frame() {
    let board = Board::new(&[chip("lc75808").with("onnn,contrast = <5>;").bus()]);
    let sent = board.model(0, 0).take_transfers();
    // The control transfer of kbiva's program, after four of display bits.
    assert_eq!(sent[4], "42: 3F 54 20");
    let sysfs = board.panel(0, 0).sysfs;
    assert_eq!(sysfs.get("contrast"), "5");
    assert_eq!(sysfs.get("device_tree_settings"), "contrast");
}

#[test]
fn the_device_trees_frame_rate_is_in_the_first_frame() {
    let board = Board::new(&[chip("lc75857").with("onnn,frame-divider = <384>;").bus()]);
    let sent = board.model(0, 0).take_transfers();
    // FC1 alone, which is bit 59.
    assert_eq!(sent[0], "42: 00 00 00 00 00 00 00 08");
    let sysfs = board.panel(0, 0).sysfs;
    assert_eq!(sysfs.get("device_tree_settings"), "frame_divider");
}

#[test]
fn written_settings_lists_the_writes_that_were_taken_since_the_probe() {
    let board = Board::new(&[chip("lc75808").with("onnn,contrast = <5>;").bus()]);
    let sysfs = board.panel(0, 0).sysfs;
    assert_eq!(sysfs.try_set("contrast", 11), Err(Errno::EINVAL));
    assert_eq!(sysfs.get("written_settings"), "");
    for (name, value) in [("refresh_ms", 0), ("contrast", 5), ("blank", 0)] {
        sysfs.set(name, value);
    }
    assert_eq!(sysfs.get("written_settings"), "blank contrast refresh_ms");
}
