// SPDX-License-Identifier: MIT

//! Needs `dtc` and `fdtget`, from device-tree-compiler.

use super::*;
use ccb_profile::overlay::{write, Options};
use std::process::Command;

const BUS: &str = "/fragment@0/__overlay__/ccb";

fn options() -> Options {
    Options {
        label: "radio".into(),
        ce: 8,
        cl: 11,
        di: 10,
        data_out: Some(9),
        ..Options::default()
    }
}

/// An overlay that compiled with no warning.
struct Compiled {
    folder: tempfile::TempDir,
    address: u8,
}

impl Compiled {
    fn new(profile: &Profile, options: &Options) -> Self {
        let compiled = Self {
            folder: tempfile::tempdir().unwrap(),
            address: profile.config().address(),
        };
        let source = write(profile, options).unwrap();
        std::fs::write(compiled.folder.path().join("o.dtso"), source).unwrap();
        compiled.run(
            "dtc",
            &["-@", "-I", "dts", "-O", "dtb", "-o", "o.dtbo", "o.dtso"],
        );
        compiled
    }

    fn run(&self, program: &str, arguments: &[&str]) -> String {
        let mut command = Command::new(program);
        let output = command.args(arguments).current_dir(&self.folder).output();
        let output = output.expect("install device-tree-compiler");
        assert_eq!(String::from_utf8_lossy(&output.stderr), "");
        assert!(output.status.success());
        let text = String::from_utf8(output.stdout).unwrap();
        text.trim_end_matches('\n').into()
    }

    /// A property of the display or a node below it, as `fdtget`'s type `kind`.
    fn get(&self, kind: &str, child: &str, property: &str) -> String {
        let node = format!("{BUS}/display@{:x}/{child}", self.address);
        self.run("fdtget", &["-t", kind, "o.dtbo", &node, property])
    }
}

#[test]
fn a_small_panel_gives_this_source() {
    let profile = parse(
        "format = 1\ntitle = 'Clock'\nchip = { name = 'lc75808', key-rows = 1 }
        fields.main.cells = [{ b = 1, c = 2 }]\nicons.'AM PM' = '3-4'
        keys.up = { kd = 27, code = 'key_up' }",
    );
    let options = Options {
        reset: Some(25),
        clock_hz: Some(100_000),
        ..options()
    };
    let expected = r#"/* Clock */
/dts-v1/;
/plugin/;

&{/} {
    ccb {
        compatible = "onnn,ccb-gpio";
        ce-gpios = <&gpio 8 0>;
        cl-gpios = <&gpio 11 0>;
        di-gpios = <&gpio 10 0>;
        do-gpios = <&gpio 9 0>;
        clock-frequency = <100000>;
        #address-cells = <1>;
        #size-cells = <0>;

        display@42 {
            compatible = "onnn,lc75808";
            reg = <0x42>;
            label = "radio";
            reset-gpios = <&gpio 25 1>;
            /* Check duty, which the profile leaves out: the default of 1/8 duty puts DC on a glass that uses COM9. */
            onnn,duty = <8>;
            onnn,bias = <4>;
            onnn,ports = <4>;
            onnn,key-rows = <1>;
            linux,keymap =
                <0x050002a9>,
                <0x05010067>, /* up */
                <0x050202ab>,
                <0x050302ac>,
                <0x050402ad>;
            onnn,cells =
                <7 0 1 2 0 0 0 0>;

            led-0 {
                label = "AM_PM";
                onnn,segments = <3 4>;
            };
        };
    };
};
"#;
    assert_eq!(
        write(&profile, &options).unwrap(),
        expected.replace("    ", "\t")
    );
}

#[test]
fn compiled_cells_are_the_default_fields_cells() {
    for profile in all_profiles() {
        let numbers = Compiled::new(&profile, &options()).get("u", "", "onnn,cells");
        let mut numbers = numbers.split(' ').map(|n| n.parse::<u16>().unwrap());
        let mut cells = Vec::new();
        while let Some(count) = numbers.next() {
            let list: Vec<_> = numbers.by_ref().take(count.into()).collect();
            cells.push(ccb_protocol::cell::Cell::from_list(&list).unwrap());
        }
        assert_eq!(cells, profile.default_field().unwrap().cells());
    }
}

#[test]
fn all_the_wiring_reaches_the_tree() {
    let compiled = Compiled::new(&parse(FORMAT_1), &options());
    let names = [
        "duty",
        "bias",
        "ports",
        "key-rows",
        "oscillator-hz",
        "external-clock",
        "ghost-filter",
    ];
    let values = names.map(|name| compiled.get("u", "", &format!("onnn,{name}")));
    assert_eq!(values, ["4", "2", "1", "4", "40000", "", ""]);
    assert!(compiled
        .get("s", "", "onnn,frame-layout")
        .ends_with("D125-164 0*22 1 1"));
    assert!(compiled
        .get("x", "", "linux,keymap")
        .starts_with("200029a 2010073 "));
}

#[test]
fn wiring_that_the_profile_leaves_to_a_default_is_written_out() {
    let profile = parse("format = 1\nchip.name = 'lc75857'");
    let compiled = Compiled::new(&profile, &options());
    let names = ["duty", "bias", "ports", "key-rows"];
    let values = names.map(|name| compiled.get("u", "", &format!("onnn,{name}")));
    assert_eq!(values, ["4", "3", "0", "6"]);
    let source = write(&profile, &options()).unwrap();
    assert!(source.contains("/* Check key-rows, "), "{source}");
    assert!(!write(&toyota(), &options()).unwrap().contains("/* Check"));
}

#[test]
fn there_is_no_keymap_without_do_or_without_keys() {
    let without_do = Options {
        data_out: None,
        ..options()
    };
    assert!(!write(&toyota(), &without_do).unwrap().contains("keymap"));
    let keyless = parse("format = 1\nchip.name = 'pt6523'");
    assert!(!write(&keyless, &options()).unwrap().contains("keymap"));
}

#[test]
fn any_names_compile_and_stay_text() {
    let long = "Ж".repeat(39);
    let profile = parse(&format!(
        r#"format = 1
        title = '*/ /include/ "x" \'
        chip.name = 'lc75853'
        keys.'*/ }}; ??/' = 1
        [icons]
        'a"b' = 1
        'a\b' = 2
        a_b = 3
        'Тон/♥' = 4
        '{long}1' = 5
        '{long}2' = 6"#
    ));
    let label = "\"; }; \\x41 é??/ /*";
    let compiled = Compiled::new(
        &profile,
        &Options {
            label: label.into(),
            ..options()
        },
    );
    assert_eq!(compiled.get("s", "", "label"), label);
    let labels = [0, 1, 2, 3, 4, 5].map(|i| compiled.get("s", &format!("led-{i}"), "label"));
    assert_eq!(labels[..4], ["a_b-2", "a_b-3", "a_b", "Ton_hearts"]);
    assert_eq!(labels[4..], ["Zh".repeat(20), "Zh".repeat(19) + "-2"]);
}

#[test]
fn bad_options_are_refused_by_cause() {
    let fault = |change: fn(&mut Options)| {
        let mut options = options();
        change(&mut options);
        write(&toyota(), &options).unwrap_err().to_string()
    };
    assert_eq!(
        fault(|o| o.reset = Some(9)),
        "DO and reset are both on pin 9; each needs its own"
    );
    assert_eq!(
        fault(|o| o.ce = 65_536),
        "CE is on pin 65536, but pins end at 65535"
    );
    assert!(fault(|o| o.clock_hz = Some(500)).starts_with("a clock of 500 Hz is below"));
    assert!(fault(|o| o.gpio = "a>; b".into()).starts_with("'a>; b' is not a device-tree label"));
    assert!(fault(|o| o.label = "a\nb".into()).starts_with("the label 'a\\nb' must be 1 to 64"));
    assert!(fault(|o| o.label = "é".repeat(33)).contains("must be 1 to 64 bytes"));

    let icons = crate::numbered(129, "icons.i# = #\n");
    let crowded = parse(&format!("format = 1\nchip.name = 'lc75808'\n{icons}"));
    assert_eq!(
        write(&crowded, &options()).unwrap_err().to_string(),
        "the profile has 129 icons, but a display has at most 128 LEDs"
    );
}

#[test]
fn the_profiles_contrast_and_frame_rate_are_written() {
    let kenwood = Compiled::new(&dot_matrix(), &options());
    assert_eq!(kenwood.get("u", "", "onnn,contrast"), "5");
    let fast = parse("format = 1\nchip.name = 'lc75857'\nsettings.frame-divider = 384");
    let fast = Compiled::new(&fast, &options());
    assert_eq!(fast.get("u", "", "onnn,frame-divider"), "384");
    let off = parse("format = 1\nchip.name = 'lc75808'\nsettings.contrast = 'off'");
    assert!(!write(&off, &options()).unwrap().contains("contrast"));
}
