// SPDX-License-Identifier: MIT

//! Every chip and duty, real panels' bytes, and layouts from the device tree.
//!
//! Marks: spi

use crate::{bytes, list, numbers};
use rig::{chip, Board, Rig};

/// A transfer of `len` bytes that are 0 but for the first and the last.
fn transfer(address: &str, len: usize, first: &str, last: &str) -> String {
    format!("{address}: {first}{} {last}", " 00".repeat(len - 2))
}

/// A chip at one duty: the evidence, the segments that reach the glass, the first D number of each
/// transfer, and with those lit, the address, length and last byte of each transfer.
struct Mode(
    &'static str,
    u8,
    &'static str,
    &'static str,
    &'static str,
    &'static str,
    usize,
    &'static [&'static str],
);

#[rustfmt::skip]
const MODES: [Mode; 18] = [
    Mode("lc75808", 8, "code", "1-480", "1,121,241,361", "42", 16, &["00", "80", "40", "C0"]),
    Mode("lc75808", 9, "inferred", "1-540", "1,136,271,406", "42", 18, &["00", "80", "40", "C0"]),
    Mode("lc75808", 10, "inferred", "1-600", "1,151,301,451", "42", 20, &["00", "80", "40", "C0"]),
    Mode("lc75822", 1, "inferred", "1-53", "1", "A2", 7, &["00"]),
    Mode("lc75822", 2, "inferred", "1-52,54-105", "1,54", "A2", 7, &["20", "80"]),
    Mode("lc75823", 3, "datasheet", "1-156", "1", "41", 20, &["10"]),
    Mode("lc75824", 4, "datasheet", "1-204", "1,53,105,157", "41", 8, &["00", "80", "40", "C0"]),
    Mode("lc75826", 4, "code", "1-200", "1,53,105,153", "41", 9, &["00", "80", "40", "C0"]),
    Mode("lc75847", 3, "datasheet", "1-318", "1,109,214", "85", 16, &["04", "80", "40"]),
    Mode("lc75847", 4, "datasheet", "1-420", "1,109,213,317", "85", 16, &["00", "80", "40", "C0"]),
    Mode("lc75852", 2, "assumed", "1-86", "1,46", "42", 7, &["00", "80"]),
    Mode("lc75853", 3, "capture", "1-120", "1,43,85", "42", 7, &["00", "80", "40"]),
    Mode("lc75854", 4, "datasheet", "1-156", "1,45,85,125", "42", 7, &["00", "80", "40", "C0"]),
    Mode("lc75857", 3, "code", "1-117", "1,43,85", "42", 8, &["02", "80", "40"]),
    Mode("lc75857", 4, "inferred", "1-152", "1,45,85,125", "42", 8, &["00", "80", "40", "C0"]),
    Mode("lc75874", 4, "datasheet", "1-264", "1,69,137,201", "45", 10, &["00", "80", "40", "C0"]),
    Mode("lc75878", 8, "inferred", "1-600", "1,121,241,361,481", "4B", 16, &["00", "80", "40", "C0", "20"]),
    Mode("lc75883", 3, "code", "1-165", "1,58,115", "42", 9, &["00", "80", "40"]),
];

#[test]
fn every_chip_and_duty_is_driven_at_its_top_clock() {
    let mut random = fastrand::Rng::with_seed(1);
    for Mode(name, duty, evidence, usable, firsts, address, len, lasts) in MODES {
        println!("{name} at 1/{duty}");
        let chip = chip(name).wired(&format!("onnn,duty = <{duty}>;")).reset();
        let rig = Rig::on(chip.bus().with("clock-frequency = <100000000>;"));
        let top_hz = if name == "lc75822" {
            2_000_000
        } else {
            3_125_000
        };
        rig.board
            .log
            .expect(&format!("too fast; using {top_hz} Hz"));
        assert_eq!(rig.sysfs.get("layout_evidence"), evidence);
        let doubts = rig
            .board
            .log
            .with(&format!("this layout is {evidence}"))
            .len();
        assert_eq!(doubts == 1, ["assumed", "inferred"].contains(&evidence));

        let expected = lasts.iter().map(|last| transfer(address, len, "01", last));
        // It gets whole frames, and has a transfer of control bits alone.
        let expected = expected.chain((name == "lc75878").then(|| "4B: 00 A0".into()));
        assert_eq!(rig.sends("segments", firsts), expected.collect::<Vec<_>>());

        let count = rig.sysfs.number("num_segments") as u16;
        rig.sysfs.set("segments", format!("1-{count}"));
        assert_eq!(rig.glass(), usable);
        for _ in 0..5 {
            let mut lit: Vec<_> = (1..=count).filter(|_| random.bool()).collect();
            rig.sysfs.set("segments", list(&lit));
            let usable = numbers(usable);
            lit.retain(|d| usable.contains(d));
            assert_eq!(numbers(&rig.glass()), lit);
        }
    }
}

#[test]
fn a_whole_blank_frame_comes_before_reset_ends() {
    // The model counts a violation if RES rises before every transfer has arrived.
    let board = Board::new(&[chip("lc75852").reset().bus()]);
    let model = board.model(0, 0);
    let blank = ["42: 00 00 00 00 00 00 00", "42: 00 00 00 00 00 00 80"];
    assert_eq!(model.take_transfers()[..2], blank);
    assert_eq!(model.get("running"), "1");
}

#[test]
fn the_lc75822s_second_half_never_goes_without_the_first() {
    let rig = Rig::new(chip("lc75822").wired("onnn,duty = <2>;"));
    let first = "A2: 00 00 00 00 00 00 20";
    assert_eq!(
        rig.sends("segments", 54),
        [first, "A2: 01 00 00 00 00 00 80"]
    );
    assert_eq!(rig.sends("segments_on", 1), ["A2: 01 00 00 00 00 00 20"]);
}

#[test]
fn the_lc75822_blanks_by_inh_or_else_by_an_empty_frame() {
    let rig = Rig::new(chip("lc75822").reset());
    rig.sends("segments", 1);
    assert_eq!(rig.sends("blank", 1), [""; 0]);
    assert_eq!(rig.glass(), "");
    rig.sysfs.set("blank", 0);
    assert_eq!(rig.glass(), "1");
    drop(rig);

    let rig = Rig::new(chip("lc75822"));
    rig.sends("segments", 1);
    assert_eq!(rig.sends("blank", 1), ["A2: 00 00 00 00 00 00 00"]);
    assert_eq!(rig.sends("blank", 0), ["A2: 01 00 00 00 00 00 00"]);
}

/// The bytes of kbiva's programs.
#[test]
fn the_kenwood_mp6090r_gets_hello_world() {
    let frame = [
        "42: 7F 08 08 08 7F 38 54 54 54 18 00 41 7F 40 00 00",
        "42: 00 41 7F 40 00 38 44 44 44 38 00 00 00 00 00 80",
        "42: 3C 40 30 40 3C 38 44 44 44 38 7C 08 04 04 08 40",
        "42: 00 41 7F 40 00 38 44 44 48 7F 00 00 5F 00 00 C0",
    ];
    let columns = frame
        .iter()
        .flat_map(|transfer| bytes(transfer)[1..16].to_vec());
    let hex: Vec<_> = columns.map(|byte| format!("{byte:02x}")).collect();
    let rig = Rig::new(chip("lc75808"));
    assert_eq!(rig.sends("framebuffer", hex.join(" ")), frame);
    assert_eq!(rig.sends("contrast", 5), ["42: 3F 54 20"]);
    assert_eq!(rig.sends("ports", 2), ["42: BF 54 20"]);
    assert_eq!(rig.sends("ports", 3), ["42: 3F 55 20"]);
}

#[test]
fn the_kenwood_5060r_gets_its_blank_frame_and_leds() {
    let board = Board::new(&[chip("lc75883")
        .wired("onnn,key-rows = <5>; onnn,ports = <4>;")
        .reset()
        .bus()]);
    let blank = ["0E", "80", "40"].map(|last| transfer("42", 9, "00", last));
    assert_eq!(board.model(0, 0).take_transfers()[..3], blank);
    let panel = board.panel(0, 0).quiet();
    assert_eq!(panel.sends("ports", 3), ["42: 40 00 00 00 00 00 00 00 0E"]);
    assert_eq!(panel.sends("ports", 4), ["42: 00 02 00 00 00 00 00 00 0E"]);
}

#[test]
fn the_clarion_pair_shares_a_bus() {
    let keys = chip("lc75854").wired("onnn,key-rows = <5>; onnn,bias = <2>;");
    let board = Board::new(&[keys.bus().and(chip("lc75824").wired("onnn,bias = <2>;"))]);
    let blank = ["22", "80", "40", "C0"].map(|last| transfer("42", 7, "00", last));
    assert_eq!(board.model(0, 0).take_transfers()[..4], blank);
    let blank = ["08", "80", "40", "C0"].map(|last| transfer("41", 8, "00", last));
    assert_eq!(board.model(0, 1).take_transfers()[..4], blank);

    let (first, second) = (board.panel(0, 0), board.panel(0, 1));
    first.sysfs.set("segments", "5");
    second.sysfs.set("segments", "204");
    assert_eq!([first.glass(), second.glass()], ["5", "204"]);
    crate::keys::tap(&first, &mut first.input(), 11);
}

#[test]
fn several_buses_coexist() {
    let board = Board::new(&["lc75853", "lc75853", "lc75808"].map(|name| chip(name).bus()));
    let panels = [0, 1, 2].map(|bus| board.panel(bus, 0));
    for (d, panel) in (1..).zip(&panels) {
        panel.sysfs.set("segments", d);
    }
    assert_eq!(
        panels.each_ref().map(|panel| panel.glass()),
        ["1", "2", "3"]
    );
    let mut bystander = panels[0].input();
    crate::keys::tap(&panels[1], &mut panels[1].input(), 4);
    bystander.expect_none(0);
}

#[test]
fn clones_bind_by_their_own_or_a_fallback_compatible() {
    for (compatible, name) in [
        (r#""princeton,pt6523", "onnn,lc75823""#, "lc75823"),
        (r#""silan,sc75823""#, "lc75823"),
        (r#""example,unheard-of", "onnn,lc75824""#, "lc75824"),
    ] {
        assert_eq!(
            Rig::new(chip(name).compatible(compatible))
                .sysfs
                .get("chip"),
            name
        );
    }
}

#[test]
fn a_frame_layout_replaces_the_built_in_one() {
    let layout = r#"onnn,frame-layout = "D1-48 S0 S1 K0 K1 P0 P1 SC 0", "d49-90 0*13 1";"#;
    let rig = Rig::new(chip("lc75852").wired(layout));
    assert_eq!(rig.sysfs.get("layout_evidence"), "user");
    let frame = ["42: 00 00 00 00 00 80 00", "42: 01 00 00 00 00 00 80"];
    assert_eq!(rig.sends("segments", "48-49"), frame);
    assert_eq!(rig.glass(), "48-49");
}

#[test]
fn a_layout_alone_drives_an_unknown_chip() {
    let layout = r#"onnn,frame-layout = "D1-36 0*7 1 SC BU 0 0", "D37-72 0*10 0 1";"#;
    let rig = Rig::new(chip("ccb-lcd").at(0x45).wired(layout));
    let second = "45: 01 00 00 00 00 80";
    assert_eq!(
        rig.sends("segments", "2,37"),
        ["45: 02 00 00 00 00 08", second]
    );
    assert_eq!(rig.sends("blank", 1), ["45: 02 00 00 00 00 18", second]);
    assert_eq!(rig.sends("sleep", 1), ["45: 02 00 00 00 00 38", second]);
    assert!(!rig.sysfs.has("bias") && !rig.has_input());
}

#[test]
fn a_layout_and_key_rows_give_an_unknown_chip_keys() {
    let layout =
        r#"onnn,key-rows = <5>; onnn,frame-layout = "D1-56 0*14 0 0", "D57-112 0*14 0 1";"#;
    let rig = Rig::new(chip("ccb-lcd").at(0x50).wired(layout));
    crate::keys::tap(&rig, &mut rig.input(), 30);
    let transfers = rig.model.take_transfers();
    assert!(transfers[0].starts_with("51:"), "{transfers:?}");
    assert_eq!(rig.sysfs.get("usable_segments"), "1-112");
}

/// The control bits of djraszit's program.
#[test]
fn the_sonys_lc75826_gets_its_backlight_and_last_pins() {
    let wiring = "onnn,bias = <2>; onnn,ports = <1>; onnn,all-segment-pins;";
    let rig = Rig::new(chip("lc75826").wired(wiring));
    rig.sends("ports", 1);
    let frame = [
        "41: 01 00 00 00 00 00 00 E0 00",
        "41: 00 00 00 00 00 00 00 00 80",
        "41: 00 00 00 00 00 00 00 00 40",
        "41: 00 00 00 00 00 00 80 00 C0",
    ];
    assert_eq!(rig.sends("segments", 208), frame);
    assert_eq!([rig.glass(), rig.model.get("ports")], ["208", "1"]);

    let _service = rig::Service::start("");
    rig::sh("ccbctl segments 201-208");
    assert_eq!(rig.glass(), "201-208");
}

#[test]
fn the_chips_without_keys_get_each_control_bit() {
    // The wiring, the transfer that has the control bits, and its end after each setting in turn.
    #[rustfmt::skip]
    let cases: [(_, _, _, &[_]); 4] = [
        ("lc75826", "onnn,ports = <8>; onnn,external-clock;", 0, &[
            ("blank", 1, "04 18"), ("sleep", 1, "04 38"), ("bias", 2, "44 38"),
        ]),
        ("lc75847", "onnn,ports = <1>;", 0, &[
            ("contrast", 1, "60 00"), ("contrast", 6, "A0 01"), ("bias", 2, "A0 03"),
            ("frame_divider", 192, "A0 0B"), ("blank", 1, "A0 1B"), ("sleep", 1, "A0 3B"),
        ]),
        ("lc75874", "onnn,ports = <8>;", 0, &[
            ("bias", 2, "80 08"), ("blank", 1, "80 18"), ("sleep", 1, "80 38"),
        ]),
        ("lc75878", "", 5, &[
            ("ports", 2, "02 A0"), ("contrast", 5, "52 A1"), ("blank", 1, "52 A3"),
            ("sleep", 1, "52 A7"),
        ]),
    ];
    for (name, wiring, transfer, steps) in cases {
        let rig = Rig::new(chip(name).wired(wiring));
        for &(setting, value, end) in steps {
            let sent = rig.sends(setting, value);
            assert!(sent[transfer].ends_with(end), "{name} {setting}: {sent:?}");
        }
    }
}
