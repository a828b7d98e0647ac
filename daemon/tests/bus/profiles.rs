// SPDX-License-Identifier: MIT

//! Which profile a panel uses, as files come, change and go.

use crate::rig::*;
use ccb_panel::{CONTROL, DISPLAY, KEYS, TEXT};
use std::{collections::HashMap, fs};

const FILE: &str = "panels/toyota-86120-08010.toml";

/// A profile of the Toyota's chip with one digit, from D`first`, and one icon.
fn small(first: u16, icon: &str) -> String {
    let strokes: Vec<_> = (first..first + 7).collect();
    format!(
        "format = 1\n[chip]\nname = \"lc75853\"\n[fields.main]\ncells = [{strokes:?}]\n\
         [icons]\n\"{icon}\" = 100\n[keys]\nenter = 25\n"
    )
}

fn icons(client: &Client) -> Vec<String> {
    client.get(TEXT, "Icons")
}

#[test]
fn a_file_overrides_the_built_in_profile_until_it_is_removed() {
    let mut rig = Rig::new();
    rig.write(FILE, small(1, "OWN"));
    let client = rig.start(&[TOYOTA]);
    assert_eq!(client.get::<String>(TEXT, "Profile"), FILE);
    assert_eq!(icons(&client), ["OWN"]);
    fs::remove_dir_all(rig.path("panels")).unwrap();
    settles(|| client.get::<String>(TEXT, "Profile"), "built-in");
    rig.write(FILE, small(1, "BACK"));
    settles(|| icons(&client), ["BACK"]);
}

#[test]
fn a_changed_file_redraws_the_text_and_renames_the_keys() {
    let (rig, client) = Rig::with(TOYOTA);
    client.text("1");
    let mut signals = client.listen();
    rig.write(FILE, small(1, "NEW"));
    assert_eq!(signals.changed::<Vec<String>>(TEXT, "Icons"), ["NEW"]);
    let names: HashMap<u16, String> = signals.changed(KEYS, "Names");
    assert_eq!(names, [(25, "enter".into())].into());
    settles(|| client.glass(), list("2-3"));
    fs::write(rig.path(FILE), small(11, "NEW")).unwrap();
    settles(|| client.glass(), list("12-13"));
    client.hold(&[25]);
    assert_eq!(signals.key(), "Pressed 25 enter");
}

#[test]
fn a_faulty_file_is_reported_and_the_last_good_one_stays() {
    let mut rig = Rig::new();
    rig.write(FILE, small(1, "GOOD"));
    let client = rig.start(&[TOYOTA]);
    let mut signals = client.listen();
    rig.write(FILE, small(1, "BAD").replace("100", "127"));
    let error: String = signals.changed(TEXT, "ProfileError");
    assert!(
        error.starts_with(&format!("{FILE}:7: ")) && error.contains("127"),
        "{error}"
    );
    assert_has(&rig.daemon().errors(), &error);
    client.call(TEXT, "SetIcon", ("GOOD", true)).unwrap();
    assert_eq!(client.glass(), list("100"));
    rig.write(FILE, small(1, "MENDED"));
    assert_eq!(signals.changed::<String>(TEXT, "ProfileError"), "");
    assert_eq!(icons(&client), ["MENDED"]);
}

#[test]
fn a_profile_of_a_larger_chip_is_refused() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    rig.write(FILE, built_in(FOURTEEN));
    let error: String = signals.changed(TEXT, "ProfileError");
    assert_has(&error, "uses D127, and this LC75853N has 126 segments");
    assert_eq!(client.get::<String>(TEXT, "Profile"), "built-in");
}

#[test]
fn files_from_other_editors_load_the_same() {
    let text = built_in(TOYOTA);
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let variants: [(&str, Vec<u8>); 4] = [
        ("panels/radio.toml", marked.clone().into()),
        ("panels/radio.toml", utf16(u16::to_le_bytes)),
        ("panels/radio.toml", utf16(u16::to_be_bytes)),
        ("panels/RADIO.TOML", text.to_uppercase().into()),
    ];
    for (file, bytes) in variants {
        let mut rig = Rig::new();
        rig.write(file, bytes);
        let client = rig.start(&["radio"]);
        tune_to_fm(&client);
        assert_eq!(client.glass(), list(FM_SEGMENTS));
        assert_eq!(client.reads(), "FM 1 CH 1 87.9");
    }
}

#[test]
fn read_profile_gives_only_the_sections_of_the_first_release() {
    let (_rig, client) = Rig::with(DOTS);
    let read = |method| -> String {
        let reply = client.call(TEXT, method, ()).unwrap();
        reply.body().deserialize().unwrap()
    };
    assert_eq!(read("ReadWholeProfile"), built_in(DOTS));
    let older: toml::Table = read("ReadProfile").parse().unwrap();
    assert_eq!(
        Vec::from_iter(older.keys()),
        ["chip", "credit", "evidence", "fields", "format", "icons", "keys", "meters", "title"]
    );
}

#[test]
fn a_simulated_file_is_followed_wherever_it_is() {
    let mut rig = Rig::new();
    rig.write("drafts/mine.toml", small(1, "ONE"));
    let client = rig.start(&["drafts/mine.toml"]);
    assert_eq!(client.get::<String>(DISPLAY, "Label"), "mine");
    rig.write("drafts/mine.toml", small(1, "TWO"));
    settles(|| icons(&client), ["TWO"]);
}

#[test]
fn without_a_profile_all_but_names_work() {
    let (rig, client) = Rig::with("lc75853");
    let error = client.call(TEXT, "SetText", ("", "1")).unwrap_err();
    assert_has(
        &error,
        "NoProfile: there is no profile for 'lc75853' in panels",
    );
    client
        .call(DISPLAY, "SetSegments", (vec![9u16], vec![1u16]))
        .unwrap();
    client.set(CONTROL, "Bias", 2u16).unwrap();
    assert_eq!(client.glass(), list("9"));
    let mut signals = client.listen();
    client.hold(&[25]);
    assert_eq!(signals.key(), "Pressed 25 KD25");

    rig.write("panels/lc75853.toml", small(1, "LATE"));
    settles(|| icons(&client), ["LATE"]);
    client.text("1");
    assert_eq!(client.glass(), list("2-3,9"));
}
