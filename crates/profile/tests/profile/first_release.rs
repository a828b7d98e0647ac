// SPDX-License-Identifier: MIT

use super::*;
use ccb_profile::Found;

fn for_first_release(text: &str) -> String {
    let found = Found {
        profile: parse(text),
        origin: "p.toml".into(),
        text: text.into(),
    };
    found.text_for_first_release()
}

#[test]
fn a_profile_that_the_first_release_reads_stays_as_it_is() {
    assert_eq!(for_first_release(FORMAT_1), FORMAT_1);
}

#[test]
fn newer_sections_go_in_any_spelling_and_the_rest_keeps_its_order() {
    let (head, chip) = ("format = 1\n", "[CHIP]\nname = 'lc75808'\n");
    let icons = "# Not sorted.\n[icons]\nports = 9\nB = 2\nsettings = 1\n";
    for text in [
        format!("{head}{chip}[ports]\nlight = 3\n{icons}# Dim.\n[settings]\ncontrast = 5\n"),
        format!("{head}{chip}[PORTS.light]\ngreen = 3\n{icons}[PORTS.fan]\non = 1\n"),
        format!("{head}ports.light = 3\nSettings = {{ light = 'on' }}\n{chip}{icons}"),
        format!("'ports' = {{}}\n{head}{chip}[\"settings\"]\n{icons}"),
    ] {
        assert_eq!(for_first_release(&text), format!("{head}{chip}{icons}"));
    }
}

#[test]
fn built_in_profiles_lose_their_ports_and_settings_and_none_of_their_glass() {
    for (_, text) in BUILT_IN {
        let (whole, older) = (parse(text), parse(&for_first_release(text)));
        assert_eq!(
            (older.named_ports().len(), older.settings().count()),
            (0, 0)
        );
        assert_eq!(older.fields(), whole.fields());
        assert_eq!(older.icons(), whole.icons());
        assert_eq!(older.meters(), whole.meters());
        assert_eq!(older.keys(), whole.keys());
    }
}
