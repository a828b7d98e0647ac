// SPDX-License-Identifier: MIT

use super::*;

#[test]
fn names_reproduce_the_factory_radio() {
    let toyota = toyota();
    let mut lit = draw(&toyota, "main", "87.9") | draw(&toyota, "channel", "1");
    for icon in ["FM", "band1", "Ch"] {
        lit |= toyota.icon(icon).unwrap().segments();
    }
    assert_eq!(lit, factory_frame());
    assert_eq!(toyota.describe(&lit), "FM 1 CH 1 87.9");
}

#[test]
fn each_panel_names_all_its_known_segments() {
    assert_eq!(toyota().segments(), list("13-23,25-105"));
    assert_eq!(
        list("1-480") - dot_matrix().segments(),
        list("312,320,328,336")
    );
    assert_eq!(fourteen().segments(), list("13-138,140-168"));
    assert_eq!(fourteen().config().usable(), list("13-168"));
}

#[test]
fn each_panel_has_credit_a_main_field_and_keys() {
    let facts = [toyota(), dot_matrix(), fourteen()].map(|profile| {
        assert!(profile.credit().starts_with("Mapped by"));
        (profile.field("main").unwrap().width(), profile.keys().len())
    });
    assert_eq!(facts, [(7, 15), (12, 20), (8, 18)]);
    assert_eq!(toyota().key_name(25), Some("power"));
    assert_eq!(toyota().key_name(1), None);
    assert_eq!(fourteen().key_by_name("Volume-Up"), Some(11));
}

#[test]
fn a_dot_matrix_column_is_the_byte_that_the_public_program_sends() {
    let lit = draw(&dot_matrix(), "main", "H");
    let bytes: Vec<_> = lit.bytes(48).collect();
    assert_eq!(bytes, [0x7f, 0x08, 0x08, 0x08, 0x7f, 0x00]);
}

#[test]
fn icons_that_share_a_segment_read_apart() {
    let toyota = toyota();
    assert_eq!(toyota.describe(&list("102,105")), "2");
    assert_eq!(toyota.describe(&list("102")), "");
    assert_eq!(toyota.describe(&list("85,87-92")), "12");
}

#[test]
fn every_file_is_built_in_with_credit_evidence_and_a_main_field() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../panels");
    let manual = include_str!("../../../../docs/profiles.md");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), BUILT_IN.len());
    for (name, text) in BUILT_IN {
        let profile = parse(text);
        assert!(profile.credit().starts_with("Mapped by"), "{name}");
        assert!(!profile.evidence().is_empty(), "{name}");
        assert!(profile.field("main").is_some(), "{name}");
        assert!(manual.contains(&format!("../panels/{name}.toml")), "{name}");
    }
}
