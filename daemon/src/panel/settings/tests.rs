// SPDX-License-Identifier: MIT

//! The rules of precedence and the file's format, with no panel.

use super::format::{self, file_name};
use super::{snapshot, Entries, Names, Start};
use crate::device::{AsFound, Control, Controls};
use ccb_files::state_file::Fault;
use ccb_profile::Profile;
use ccb_protocol::{config::Config as ChipConfig, setting::Setting};

const FORMAT_1: &str = include_str!("../../../tests/saved-format-1.toml");
const CONTRAST: Control = Control::Chip(Setting::Contrast);

/// From words such as `contrast=5`.
fn entries(text: &str) -> Entries {
    let pairs = text.split_whitespace().filter_map(|it| it.split_once('='));
    pairs.map(|(a, b)| (a.into(), b.into())).collect()
}

struct Radio {
    profile: Profile,
    config: ChipConfig,
    found: AsFound,
}

impl Radio {
    fn new() -> Self {
        let text =
            "format = 1\nchip.name = 'lc75808'\nports = { amp = 1, light = { green = 3, red = 2 } }
            settings = { contrast = 5, light = 'red' }";
        let profile = Profile::parse("test", text.as_bytes()).unwrap();
        let config = profile.config();
        Self {
            found: AsFound::unused(&config),
            profile,
            config,
        }
    }

    fn names(&self) -> Names<'_> {
        Names {
            config: &self.config,
            has_lamp: false,
            profile: Some(&self.profile),
        }
    }

    fn start(&self, saved: &Entries) -> Controls {
        Start::new(self.names(), &self.found, saved).controls(&self.found)
    }

    /// The contrast and the high ports.
    fn starts_with(&self, saved: &str) -> String {
        let controls = self.start(&entries(saved));
        let show = |control: Control| control.show(controls[&control]);
        [CONTRAST, Control::Chip(Setting::Ports)]
            .map(show)
            .join(" ")
    }

    /// What is saved after a start with `saved`, and these changes.
    fn snapshot(&self, saved: &str, changes: &str) -> Entries {
        let mut saved = entries(saved);
        let mut live = self.start(&saved);
        for (name, text) in entries(changes) {
            self.set(&mut live, &name, &text);
        }
        snapshot(self.names(), &self.found, &live, &mut saved);
        saved
    }

    fn set(&self, live: &mut Controls, name: &str, text: &str) {
        let (target, level) = self.names().parse(name, text).unwrap();
        live.insert(target.control(), level.over(live[&target.control()]));
    }
}

#[test]
fn saved_values_come_before_the_device_tree_and_that_before_the_profile() {
    let mut radio = Radio::new();
    assert_eq!(radio.starts_with(""), "5 2");
    radio.found.from_device_tree.insert(CONTRAST);
    radio.found.at_probe.insert(CONTRAST, 3);
    assert_eq!(radio.starts_with(""), "3 2");
    assert_eq!(radio.starts_with("contrast=off"), "off 2");
}

#[test]
fn a_name_changes_its_own_ports_and_comes_before_a_list_of_all() {
    let radio = Radio::new();
    assert_eq!(radio.starts_with("amp=on"), "5 1-2");
    assert_eq!(radio.starts_with("ports=4"), "5 4");
    assert_eq!(radio.starts_with("light=green ports=2,4"), "5 3-4");
}

#[test]
fn a_saved_list_of_ports_replaces_saved_names_but_not_the_reverse() {
    let radio = Radio::new();
    let record = |saved, name, text| {
        let (target, level) = radio.names().parse(name, text).unwrap();
        let mut saved = entries(saved);
        radio.names().record(target, level, &mut saved);
        saved
    };
    assert_eq!(record("amp=on x=1", "Ports", "P4"), entries("ports=4 x=1"));
    let expected = entries("amp=off ports=4");
    assert_eq!(record("AMP=on ports=4", "amp", "0"), expected);
}

#[test]
fn a_snapshot_adds_only_what_is_worth_it_and_loses_nothing() {
    for (saved, changes, expected) in [
        ("", "", ""),
        ("", "blank=1 sleep=1", ""),
        ("", "contrast=7 light=green", "contrast=7 light=green"),
        ("", "ports=2-3", "ports=2-3"),
        ("blank=1", "blank=0", "blank=0"),
        ("Contrast=7", "contrast=5", "contrast=5"),
        ("bias=2", "", "bias=2"),
    ] {
        let snapshot = Radio::new().snapshot(saved, changes);
        assert_eq!(snapshot, entries(expected), "{saved} / {changes}");
    }
}

#[test]
fn after_any_changes_a_snapshot_starts_the_panel_as_it_is() {
    let (radio, mut rng) = (Radio::new(), fastrand::Rng::with_seed(1));
    let changes = "contrast=5 contrast=off contrast=9 amp=on amp=off light=off light=red \
        light=green ports=none ports=2-3 ports=1,4 wake_rows=6 refresh_ms=0";
    let changes: Vec<_> = changes.split(' ').collect();
    for _ in 0..100 {
        let mut saved = Entries::new();
        let mut live = radio.start(&saved);
        for _ in 0..5 {
            for _ in 0..rng.usize(..3) {
                let (name, text) = rng.choice(&changes).unwrap().split_once('=').unwrap();
                radio.set(&mut live, name, text);
            }
            snapshot(radio.names(), &radio.found, &live, &mut saved);
            assert_eq!(radio.start(&saved), live, "{saved:?}");
        }
    }
}

#[test]
fn format_1_loads_whole_however_it_was_saved() {
    let expected = entries("contrast=7 light=green ports=1 refresh_ms=250 wake_rows=5-6");
    let windows = format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let unquoted = FORMAT_1.replace("\"7\"", "7");
    let texts = [FORMAT_1, &windows, &unquoted].map(str::as_bytes);
    for bytes in texts.into_iter().chain([&utf16[..]]) {
        assert_eq!(format::parse(bytes).unwrap(), expected);
    }
    let body = |text: &str| text.split_once("\nformat").unwrap().1.to_owned();
    assert_eq!(body(&format::write(&expected)), body(FORMAT_1));
}

#[test]
fn a_name_stays_text_in_the_file() {
    let odd = entries(r#"a"b=\ [settings]=''' a.b=#x ışık=yeşil %41=""#);
    assert_eq!(format::parse(format::write(&odd).as_bytes()), Ok(odd));
}

#[test]
fn damage_is_named() {
    for (text, why) in [
        ("", "format = 1 is missing"),
        ("format = 1", "[settings] is missing"),
        ("format = 1\n[settings]\na = \"", "line 3 is not valid TOML"),
        ("format = '1'", "format must be the number 1"),
        ("format\u{a0}= 1", r"line 1 is not valid TOML at '\u{a0}'"),
        ("format = 1\nsettings.a = ''", "'a' has no value"),
        (
            "format = 1\nsettings.a = 'on '",
            "'a' = 'on ' starts or ends with a space",
        ),
        ("format = 1\nsetings.a = 1", "unknown key 'setings'"),
        ("format = 1\nsettings.a = [1]", "'a' must be text in quotes"),
    ] {
        let fault = Fault::Damaged(why.into());
        assert_eq!(format::parse(text.as_bytes()), Err(fault));
    }
}

#[test]
fn a_damaged_file_is_refused_or_can_be_written_again() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut loaded, mut refused) = (0, 0);
    for _ in 0..500 {
        let mut bytes = FORMAT_1.as_bytes().to_vec();
        let at = rng.usize(..bytes.len());
        bytes[at] = *rng.choice(b"09 \0\t\n\x1b\"\\[.a\xff").unwrap();
        let Ok(saved) = format::parse(&bytes) else {
            refused += 1;
            continue;
        };
        loaded += 1;
        assert_eq!(format::parse(format::write(&saved).as_bytes()), Ok(saved));
    }
    assert!(loaded > 50 && refused > 50, "{loaded} {refused}");
}

#[test]
fn any_label_gives_one_name_of_its_own_in_the_folder() {
    assert_eq!(file_name("Radio", "ccb-42"), "radio@ccb-42.toml");
    assert_eq!(file_name("../a", "spi0.0"), "%2E%2E%2Fa@spi0%2E0.toml");
    assert_ne!(file_name("a@b", "c"), file_name("a", "b@c"));
    let [first, second] = ["gpio-1", "gpio-2"].map(|place| file_name(&"/".repeat(99), place));
    assert_ne!(first, second);
    assert_eq!(first.len(), 205);
}
