// SPDX-License-Identifier: MIT

use super::*;
use ccb_protocol::list::Mask;

const HEAD: &str = "format = 1\nchip.name = 'lc75808'\n[ports]\n";

/// Each value of each name, with its high ports.
fn names(profile: &Profile) -> Vec<String> {
    let mut lines = Vec::new();
    for port in profile.named_ports() {
        for value in port.values() {
            let high = port.parse(value).unwrap();
            lines.push(format!("{} {value}: {high}", port.name()));
        }
    }
    lines
}

#[test]
fn the_kenwoods_lights_are_on_the_ports_of_kbivas_programs() {
    assert_eq!(
        names(&dot_matrix()),
        ["light off: ", "light green: 3", "light red: 2"]
    );
    assert_eq!(
        names(&fourteen()),
        ["light off: ", "light green: 3", "light red: 4"]
    );
}

#[test]
fn off_is_added_unless_the_file_has_its_own() {
    for (entry, expected) in [
        ("a = 1", &["a off: ", "a on: 1"][..]),
        ("a = 'P1-P2'", &["a off: ", "a on: 1-2"]),
        ("a.both = [1, 4]", &["a off: ", "a both: 1,4"]),
        ("a = { on = [], off = 2 }", &["a on: ", "a off: 2"]),
        ("a = { dim = [], full = 2 }", &["a dim: ", "a full: 2"]),
    ] {
        assert_eq!(names(&parse(&format!("{HEAD}{entry}"))), expected);
    }
}

#[test]
fn a_value_is_read_in_any_spelling_and_told_from_its_own_ports() {
    let profile = parse(&format!("{HEAD}amp = 1\nlight = {{ green = 3, red = 2 }}"));
    let [amp, light] = ["AMP", "Light"].map(|name| profile.named_port(name).unwrap());
    assert_eq!(amp.parse("1"), Ok(Mask(0b001)));
    assert_eq!(light.parse(" Green"), Ok(Mask(0b100)));
    assert_eq!(light.parse("0"), Ok(Mask::NONE));
    assert_eq!(
        light.parse("on").unwrap_err(),
        "light cannot be 'on'; it takes off green red"
    );
    assert_eq!(light.value_at(Mask(0b011)), Some("red"));
    assert_eq!(light.value_at(Mask(0b110)), None);
}

#[test]
fn a_fault_in_a_name_has_its_line_and_cause() {
    let many = format!("[ports.a]\n{}", numbered(17, "v# = 1\n"));
    for (text, expected) in [
        ("a = 5", "4: 'a' must be a whole number from 1 to 4"),
        ("a = '5'", "4: '5' is outside 1-4"),
        ("a = []", "4: 'a' must be at least one port"),
        ("a = {}", "4: 'a' must be at least one port"),
        ("a = 1\nb.x = 1", "5: P1 already belongs to 'a'"),
        ("a = { x = 1, y = 1 }", "4: 'y' and 'x' have the same ports"),
        ("a = { x = 1, X = 2 }", "4: 'X' and 'x' differ only in"),
        ("Refresh-MS = 1", "4: 'Refresh-MS' is the name of a setting"),
        ("'a=b' = 1", "4: 'a=b' holds '='"),
        (&many, "21: more than 16 values for 'a'"),
    ] {
        let error = Profile::parse("p", format!("{HEAD}{text}").as_bytes()).unwrap_err();
        let error = error.to_string();
        assert!(error.starts_with(&format!("p:{expected}")), "{error}");
    }
    let portless = Profile::parse("p", b"format = 1\nchip.name = 'lc75853'\nports.a = 1");
    assert!(portless.unwrap_err().cause().contains("has no ports"));
}
