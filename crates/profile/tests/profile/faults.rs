// SPDX-License-Identifier: MIT

use super::*;
use ccb_profile::picture;

fn fault(text: &str) -> String {
    let error = Profile::parse("p.toml", text.as_bytes()).unwrap_err();
    error.to_string()
}

#[test]
fn the_format_is_checked_before_anything_else() {
    assert_eq!(
        fault("sparkle = 1\nformat = 2"),
        "p.toml:2: format 2 is newer than this release, which reads format 1"
    );
    assert_eq!(
        fault(""),
        "p.toml:1: 'format' is missing; a profile starts with format = 1"
    );
    assert_eq!(
        fault("format = '1'"),
        "p.toml:1: 'format' must be the number 1"
    );
    assert_eq!(fault("format = 1"), "p.toml:1: '[chip]' is missing");
}

#[test]
fn a_fault_names_its_line_and_cause() {
    // Each text follows three lines of heading.
    #[rustfmt::skip]
    let cases = [
        ("colour = 1", "4: unknown key 'colour'; the keys here are name, address,"),
        ("duty = 4", "4: duty: 4 is not possible; the LC75853N takes 3"),
        ("address = 0x41", "4: address: the LC75853N answers at 0x42, not 0x41"),
        ("duty = 2024-01-01", "4: not valid TOML at '2024-01-01': a profile holds no dates"),
        ("[icons\n", "4: not valid TOML at the end of the line: "),
        ("duty =\u{a0}3", "4: not valid TOML at '\\u{a0}3'"),
        ("[icons]\nA = 127", "5: D127 is outside this chip's D1-D126"),
        ("[icons]\nA = 126", "5: D126 does not reach the glass"),
        ("[icons]\nA = '9-3'", "5: the range '9-3' is reversed"),
        ("[icons]\nA = []", "5: 'A' must be at least one D number"),
        ("[icons]\nA = 1\na = 2", "6: 'a' and 'A' differ only in letter case"),
        ("[icons]\n\"\\u001b[2J\" = 1", "5: '\\u{1b}[2J' holds a control character"),
        ("[icons]\nA = { label = 'x' }", "5: 'segments' is missing from 'A'"),
        ("[icons]\nA = { segments = 1, at = [1, 2] }", "5: 'at' must be [x, y, width, height]"),
        ("[fields.x]\ncells = []", "5: field 'x' has no cells"),
        ("[fields.x]\ncells = [\n[1, 2]]", "6: a cell lists 7, 14, 16 or 35 D numbers, not 2"),
        ("[fields.x]\ncells = [{ a = 1 },\n{ b = 1 }]", "6: D1 already belongs to cell 1 of field 'x'"),
        ("[icons]\nA = 1\n[fields.x]\ncells = [{ a = 1 }]", "5: D1 already belongs to cell 1"),
        ("[fields.x]\ncells = [{ a = 1, a2 = 2 }]", "5: stroke 'a2' is given twice"),
        ("[fields.x]\ncells = [{ a = 1, dot = 2 }]", "5: unknown key 'dot'; a cell has the strokes"),
        ("[fields.x]\ncells = [{ top-left = 1, right = 1, down = 1 }]", "5: these steps give two dots"),
        ("[fields.x]\ncells = [{ a = 1 }]\nalign = 'up'", "6: 'up' is not an alignment"),
        ("[fields.x]\ncells = [{ a = 1 }]\nglyphs.ab = 'a'", "6: 'ab' is not one visible character"),
        ("[fields.x]\ncells = [{ a = 1 }]\nglyphs.x = 'z'", "6: 'z' is not a stroke"),
        ("[fields.x]\ncells = [{ a = 1 }]\nglyphs.x = []", "6: the glyph for 'x' has dots, but"),
        ("[meters]\nm = [1, '1-2']", "5: D1 already belongs to step 1 of meter 'm'"),
        ("[keys]\na = 31", "5: 'a' must be a whole number from 1 to 30"),
        ("[keys]\na = 1\nb = 1", "6: KD1 is already 'a'"),
        ("key-rows = 5\n[keys]\na = 5", "6: KD5 is not scanned: 5 key rows give only 6-30"),
        ("[keys]\na = { kd = 1, code = 'KEY_NOPE' }", "5: unknown key code 'KEY_NOPE'"),
    ];
    for (text, expected) in cases {
        let error = fault(&format!("format = 1\n[chip]\nname = 'lc75853'\n{text}"));
        assert!(error.starts_with(&format!("p.toml:{expected}")), "{error}");
    }
}

#[test]
fn limits_are_enforced() {
    let head = "format = 1\nchip.name = 'lc75808'\n";
    let cells = crate::numbered(65, "{ a = # },");
    assert_eq!(
        fault(&format!("{head}fields.x.cells = [{cells}]")),
        "p.toml:3: more than 64 cells in field 'x'"
    );
    let icons = crate::numbered(961, "icons.i# = 1\n");
    assert_eq!(
        fault(&format!("{head}{icons}")),
        "p.toml:963: more than 960 icons"
    );
    let long = format!("{head}icons.{} = 1", "x".repeat(41));
    assert!(fault(&long).ends_with("is longer than 40 characters"));
    assert!(fault(&format!("{head}x = {}", "[".repeat(100_000))).contains("not valid TOML"));
    assert_eq!(fault(&" ".repeat(262_145)), "p.toml: larger than 256 KiB");
}

#[test]
fn a_damaged_profile_is_refused_on_one_line_or_still_draws() {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut loaded, mut refused) = (0, 0);
    for _ in 0..600 {
        let mut bytes = FORMAT_1.as_bytes().to_vec();
        let at = rng.usize(..bytes.len());
        bytes[at] = *rng.choice(b"0123456789 \n\x1b\"[{-.a\xff").unwrap();
        match Profile::parse("p.toml", &bytes) {
            Ok(profile) => {
                loaded += 1;
                let lit = profile.segments();
                assert!(profile.config().usable().includes(&lit));
                assert!(picture::terminal(&profile, &lit, 80, false).contains('┃'));
            }
            Err(error) => {
                refused += 1;
                assert!(error.line().is_some(), "{error}");
                assert!(!error.to_string().contains(char::is_control), "{error}");
            }
        }
    }
    assert!(loaded > 50 && refused > 50, "{loaded} {refused}");
}
