// SPDX-License-Identifier: MIT

//! The subcommands of `ccbctl` that need no daemon.

use crate::rig::*;
use serde_json::json;
use std::fs;

/// The Toyota's factory radio showing "FM 1 CH 1 87.9", as Roger Cheng captured it.
const FM_FRAME: [[u8; 8]; 3] = [
    [0x42, 0x00, 0x00, 0x00, 0xd0, 0xdd, 0x02, 0x00],
    [0x42, 0x70, 0x55, 0x00, 0x00, 0x00, 0x00, 0x80],
    [0x42, 0x06, 0x04, 0x0b, 0x00, 0x00, 0x00, 0x40],
];

/// A rig with `fm.csv`, a capture of two such frames.
fn with_capture() -> Rig {
    let mut levels = vec![[0, 0, 0]];
    for transfer in FM_FRAME.repeat(2) {
        for (i, byte) in transfer.into_iter().enumerate() {
            let ce = u8::from(i > 0);
            for di in (0..8).map(|bit| (byte >> bit) & 1) {
                levels.extend([[ce, 0, di], [ce, 1, di], [ce, 0, di]]);
            }
        }
        levels.push([0, 0, 0]);
    }
    let row = |(us, [ce, cl, di]): (usize, &[u8; 3])| format!("0.{us:06},{di},{ce},{cl}\n");
    let rows: String = levels.iter().enumerate().map(row).collect();
    let rig = Rig::new();
    rig.write("fm.csv", format!("Time [s],red,green,blue\n{rows}"));
    rig
}

#[test]
fn decode_names_the_chip_and_prints_the_transfers() {
    let report = with_capture().ccbctl("decode fm.csv");
    for part in [
        "LC75853N",
        "6 writes",
        "42: 00 00 00 D0 DD 02 00",
        FM_SEGMENTS,
    ] {
        assert_has(&report, part);
    }
}

#[test]
fn decode_reads_the_glass_with_a_profile_by_name_or_file() {
    let rig = with_capture();
    rig.write("mine.toml", built_in(TOYOTA));
    for profile in [TOYOTA, "mine.toml"] {
        assert_has(
            &rig.ccbctl(&format!("decode fm.csv --profile {profile}")),
            "FM 1 CH 1 87.9",
        );
    }
    let report = rig.json("decode fm.csv --profile mine.toml --ce green --cl 2 --di red");
    assert_eq!(
        [&report["writes"], &report["devices"][0]["fits"][0]["chip"]],
        [&json!(6), &json!("lc75853")]
    );
    let mut events = report["events"].as_array().unwrap().iter();
    let state = events.find(|event| event["type"] == "state").unwrap();
    assert!(state["glass"]
        .as_str()
        .unwrap()
        .ends_with("\nFM 1 CH 1 87.9"));
}

#[test]
fn decodes_picture_fits_80_columns() {
    let report = with_capture().ccbctl(&format!("decode fm.csv --profile {TOYOTA}"));
    let rules = report.lines().filter(|line| line.contains('═'));
    assert_eq!(rules.map(|line| line.chars().count()).max(), Some(80));
}

#[test]
fn decode_begins_a_profile_and_replaces_no_file() {
    let rig = with_capture();
    let report = rig.json("decode fm.csv --address 0x42 --write-profile new.toml");
    assert_eq!(report["writes"], 6);
    let written = fs::read_to_string(rig.path("new.toml")).unwrap();
    assert_eq!(parse(&written).config().chip().name, "lc75853");

    rig.write("new.toml", "mine");
    let refusal = rig.refusal("decode fm.csv --write-profile new.toml");
    assert_has(&refusal, "new.toml exists");
    assert_eq!(fs::read_to_string(rig.path("new.toml")).unwrap(), "mine");
}

#[test]
fn decode_reads_by_the_profiles_layout_unless_another_chip_is_named() {
    let rig = with_capture();
    let layout = r#"["D1-40 0*16", "D41-94 0 1", "D95-148 1 0"]"#;
    let chip = format!("name = 'ccb-lcd'\naddress = 0x42\nframe-layout = {layout}");
    rig.write("own.toml", format!("format = 1\n[chip]\n{chip}\n"));
    let best = |flags: &str| {
        let report = rig.json(&format!("decode fm.csv --profile own.toml{flags}"));
        let fit = &report["devices"][0]["fits"][0];
        json!([fit["evidence"], fit["writes"]])
    };
    // The first transfer has a 1 where this layout has zeros.
    assert_eq!(best(" --address 42h"), json!(["user", 4]));
    assert_eq!(best(" --chip lc75853"), json!(["capture", 6]));
}

#[test]
fn decode_fails_on_another_protocol_and_proposes_nothing() {
    let rig = Rig::new();
    let row = |us: u32| {
        format!(
            "0.{us:06},{},{},{}\n",
            u8::from(us % 64 > 47),
            u8::from(us % 64 < 48 && us % 2 == 1),
            us / 6 % 2
        )
    };
    let rows: String = (0..640).map(row).collect();
    rig.write("spi.csv", format!("Time [s],CS,SCK,MOSI\n{rows}"));
    let refusal = rig.refusal("decode spi.csv --write-profile new.toml");
    assert_has(&refusal, "spi.csv: not CCB");
    assert!(!rig.path("new.toml").exists());
}

#[test]
fn decode_names_what_is_wrong() {
    let rig = with_capture();
    rig.write("empty.vcd", "");
    for (arguments, complaint) in [
        ("empty.vcd", "empty.vcd: the file is empty"),
        ("absent.vcd", "absent.vcd: "),
        ("fm.csv --chip lc1", "'lc1' is not one of "),
        (
            "fm.csv --profile camry",
            "there is no profile 'camry'; built in are toyota",
        ),
        ("fm.csv --profile absent.toml", "absent.toml: No such file"),
        ("fm.csv --ce pink", "pink"),
        ("fm.csv --address 41", "the capture has 42"),
        ("fm.csv --write-profile no/new.toml", "no/new.toml: No such"),
    ] {
        assert_has(&rig.refusal(&format!("decode {arguments}")), complaint);
    }
}

#[test]
fn an_overlay_holds_the_options_and_compiles() {
    let rig = Rig::new();
    for (profile, _) in ccb_profile::BUILT_IN {
        let pins = "--ce 8 --cl 11 --di 10 --do 9 --reset 25 --gpio gpio2 --clock 100000";
        let source = rig.ccbctl(&format!("overlay {profile} {pins}"));
        for part in [
            "ce-gpios = <&gpio2 8 ",
            "cl-gpios = <&gpio2 11 ",
            "di-gpios = <&gpio2 10 ",
            "do-gpios = <&gpio2 9 ",
            "reset-gpios = <&gpio2 25 ",
            "clock-frequency = <100000>",
            &format!("label = \"{profile}\""),
        ] {
            assert_has(&source, part);
        }
        rig.write("panel.dtso", source);
        let arguments = "-@ -I dts -O dtb -o panel.dtbo panel.dtso".split(' ');
        Process::spawn(rig.command("dtc").args(arguments)).succeeds();
    }
}

#[test]
fn an_overlay_has_a_knob_buttons_and_a_lamp_on_either_kind_of_bus() {
    let rig = Rig::new();
    let parts = "--knob 17,27 --button key_power=22 --button 28=23 --lamp 18";
    let expected = r#"
&{/} {
	knob {
		compatible = "rotary-encoder";
		gpios = <&gpio 17 17>, <&gpio 27 17>;
		linux,axis = <7>;
		rotary-encoder,relative-axis;
		rotary-encoder,steps-per-period = <1>;
	};

	ccb-buttons {
		compatible = "gpio-keys";
		label = "buttons";

		button-28 {
			gpios = <&gpio 23 17>;
			linux,code = <28>;
		};

		button-116 {
			gpios = <&gpio 22 17>;
			linux,code = <116>;
		};
	};

	ccb-lamp {
		compatible = "gpio-leds";

		led-0 {
			label = "panel-lamp";
			gpios = <&gpio 18 0>;
			default-state = "on";
		};
	};
};

/* These sections of /etc/ccb-panel/ccb-paneld.toml join them to the panel:

[[input]]
device = "knob"
turn = ["volume-down", "volume-up"]

[[input]]
device = "buttons"
keys = { KEY_ENTER = "knob", KEY_POWER = "power" }

[[lamp]]
device = "leds/panel-lamp"
*/
"#;
    for bus in ["--cl 11 --di 10", "--spi spi0"] {
        let command = format!("overlay roadstar-cd-354mp --no-base --ce 8 {bus}");
        let source = rig.ccbctl(&format!("{command} {parts}"));
        assert_eq!(source, rig.ccbctl(&command) + expected);
        rig.write("panel.dtso", source);
        let arguments = "-@ -I dts -O dtb -o panel.dtbo panel.dtso".split(' ');
        Process::spawn(rig.command("dtc").args(arguments)).succeeds();

        let source = rig.ccbctl(&format!("{command} --lamp-low 0 --knob 1,2 --knob-steps 2"));
        assert_has(&source, "gpios = <&gpio 0 1>;");
        assert_has(&source, "steps-per-period = <2>;");
    }
}

#[test]
fn an_overlay_names_what_is_wrong_with_a_knob_a_button_or_a_lamp() {
    let rig = Rig::new();
    for (options, cause) in [
        ("--knob 17", "a knob has two lines"),
        ("--knob 1,2,3", "a knob has two lines"),
        ("--knob 17,17", "knob A and knob B are both on pin 17"),
        ("--knob 17,8", "CE and knob B are both on pin 8"),
        ("--knob 1,2 --knob-steps 3", "1, 2 or 4"),
        ("--button 22", "as in KEY_POWER=22"),
        ("--button POWER=22", "'POWER' is not a key code"),
        ("--button 0=22", "key codes are 1 to 767"),
        ("--button 768=22", "key codes are 1 to 767"),
        (
            "--button 116=1 --button KEY_POWER=2",
            "two buttons have the key code 116",
        ),
        (
            "--button 116=1 --lamp 1",
            "a button and the lamp are both on pin 1",
        ),
        ("--lamp 65536", "pins end at 65535"),
        (
            "--lamp PA6",
            "the lamp: the line 'PA6' needs the board's device tree",
        ),
    ] {
        let command = format!("overlay {TOYOTA} --no-base --ce 8 --cl 11 --di 10 {options}");
        assert_has(&rig.refusal(&command), cause);
    }
}

#[test]
fn an_overlay_puts_several_profiles_on_one_bus() {
    let rig = Rig::new();
    let [text, dots] = ["clarion-drx7375r-text", "clarion-drx7375r-dots"];
    let overlay = "overlay --no-base --ce 8 --cl 11 --di 10 --do 9";
    rig.write(
        "panel.dtso",
        rig.ccbctl(&format!("{overlay} {text} {dots}")),
    );
    let arguments = "-@ -I dts -O dtb -o panel.dtbo panel.dtso".split(' ');
    Process::spawn(rig.command("dtc").args(arguments)).succeeds();
    for (address, property, expected) in [
        ("41", "label", text),
        ("41", "compatible", "onnn,lc75824"),
        ("42", "label", dots),
        ("42", "compatible", "onnn,lc75854"),
    ] {
        let node = format!("/fragment@0/__overlay__/ccb/display@{address}");
        let mut fdtget = rig.command("fdtget");
        let read = fdtget.args(["panel.dtbo", &node, property]).output();
        assert_eq!(read.unwrap().stdout, format!("{expected}\n").as_bytes());
    }

    rig.write(
        "at43.toml",
        "format = 1\nchip = { name = 'ccb-lcd', address = 0x43, frame-layout = ['D1-8'] }",
    );
    for (profiles, cause) in [
        (
            format!("{dots} {text} {TOYOTA}"),
            "'clarion-drx7375r-dots' and 'toyota-86120-08010' both answer at address 0x42",
        ),
        (format!("{dots} at43.toml"), "both answer at address 0x43"),
        ([text; 9].join(" "), "at most 8 displays"),
        (format!("{text} camry"), "there is no profile 'camry'"),
    ] {
        assert_has(&rig.refusal(&format!("{overlay} {profiles}")), cause);
    }
    let labelled = format!("{overlay} {text} {dots} --label mine");
    let mut ccbctl = rig.command(env!("CARGO_BIN_EXE_ccbctl"));
    let refused = ccbctl.args(labelled.split(' ')).output().unwrap();
    assert_eq!(refused.status.code(), Some(2));
    assert_has(&String::from_utf8_lossy(&refused.stderr), "--label");
}

#[test]
fn an_overlay_with_a_line_used_twice_is_refused() {
    let refusal = Rig::new().refusal(&format!("overlay {TOYOTA} --ce 8 --cl 8 --di 10"));
    assert_has(&refusal, "8");
}

#[test]
fn a_pin_past_the_last_is_refused_on_either_kind_of_bus() {
    for bus in ["--cl 11 --di 10", "--spi spi0"] {
        let refusal = Rig::new().refusal(&format!("overlay {TOYOTA} --no-base --ce 70000 {bus}"));
        assert_has(&refusal, "CE is on pin 70000, but pins end at 65535");
    }
}

#[test]
fn an_overlay_is_fitted_to_a_base_and_its_warnings_stay_out_of_the_source() {
    let rig = Rig::new();
    rig.write(
        "board.dts",
        r#"/dts-v1/; / { pio: pio { compatible = "allwinner,sun8i-h3-pinctrl";
            gpio-controller; #gpio-cells = <3>; }; led { gpios = <&pio 2 8 0>; }; };"#,
    );
    Process::spawn(
        rig.command("dtc")
            .args(["-q", "-@", "-o", "board.dtb", "board.dts"]),
    )
    .succeeds();
    let command = format!("overlay {TOYOTA} --ce PC8 --cl 1 --di pio:2");
    let source = rig.ccbctl(&format!("{command} --base board.dtb"));
    assert_has(&source, "ce-gpios = <&pio 2 8 0>");
    assert!(!source.contains("claims"), "{source}");
    for (options, cause) in [
        ("--base board.dts", "board.dts: this is text"),
        ("--base missing.dtb", "missing.dtb: No such file"),
        (
            "--base board.dtb --do PQ1",
            "DO: the tree has no line 'PQ1'",
        ),
        (
            "--base board.dtb --gpio gpio7",
            "no GPIO controller 'gpio7'",
        ),
        (
            "--no-base",
            "CE: the line 'PC8' needs the board's device tree",
        ),
    ] {
        assert_has(&rig.refusal(&format!("{command} {options}")), cause);
    }
}

#[test]
fn completions_are_scripts_that_know_the_options() {
    let rig = Rig::new();
    for shell in ["zsh", "fish", "bash"] {
        let script = rig.ccbctl(&format!("completions {shell}"));
        assert_has(&script, "lamp-test");
        rig.write(shell, script);
    }
    Process::spawn(rig.command("bash").args(["-n", "./bash"])).succeeds();
}

#[test]
fn every_subcommand_has_a_manual_page_and_a_row_in_the_docs() {
    let rig = Rig::new();
    rig.ccbctl("man share/man1");
    let docs = fs::read_to_string(checkout("docs/ccbctl.md")).unwrap();
    let help = rig.ccbctl("--help");
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").collect();
    assert!(names.contains(&"doctor"), "{help}");
    for name in names {
        let page = fs::read_to_string(rig.path(&format!("share/man1/ccbctl-{name}.1"))).unwrap();
        assert_has(&page, &format!(".TH ccbctl-{name} 1"));
        assert_has(&docs, &format!("| `{name}"));
    }
}
