// SPDX-License-Identifier: MIT

//! The lines of a knob, buttons and a lamp.

use super::*;
use ccb_board::{fit_gpio_bus, BusFit};
use ccb_profile::overlay::{write_bus, Display, Signal, Wired};
use ccb_profile::Profile;

/// With CE on PC3, the knob on this line and PA1, and these nodes in the tree.
fn fit_knob(nodes: &str, a: &str, symbols: Symbols) -> Result<BusFit, String> {
    let lines = [
        (Signal::Ce, "PC3"),
        (Signal::KnobA, a),
        (Signal::KnobB, "PA1"),
    ];
    let lines = Wired::new(lines.map(|(signal, line)| (signal, Some(line.into()))));
    let tree = tree(&format!("{ALLWINNER}{nodes}"), symbols);
    fit_gpio_bus(&tree, &lines, None).map_err(|error| error.to_string())
}

fn source(fit: BusFit) -> String {
    let profile = b"format = 1\nchip.name = 'lc75853'\nkeys.volume-up = 30";
    let profile = &Profile::parse("", profile).unwrap();
    write_bus(
        &[Display {
            label: "a",
            profile,
        }],
        &fit.bus,
    )
    .unwrap()
}

#[test]
fn a_knobs_lines_are_checked_as_the_panels_are() {
    let led = "led { gpios = <&pio 0 6 0>; };";
    let fit = |a| fit_knob(led, a, Symbols::With);
    assert_eq!(
        fit("pio:67").unwrap_err(),
        "CE and knob A are both on pio:67; each needs its own line"
    );
    assert!(fit("PQ1")
        .unwrap_err()
        .starts_with("knob A: the tree has no line"));
    assert_eq!(
        fit("PA6").unwrap().warnings,
        ["knob A is on pio:6, which /led claims in its gpios; turn that off or use another line"]
    );
    assert_eq!(
        fit("PL2").unwrap().warnings,
        ["a knob or a button needs a line with an interrupt, and the tree shows none for r_pio"]
    );
}

#[test]
fn a_knob_may_span_controllers_with_no_labels_and_takes_no_name_of_a_key() {
    let source = source(fit_knob("", "spare:4", Symbols::Without).unwrap());
    let lines = "gpios = <0x77 4 17>, <&ccb_gpio_0 0 1 17>; /* /spare */";
    assert!(source.contains(lines), "{source}");
    assert!(
        source.contains(r#"turn = ["knob-down", "knob-up"]"#),
        "{source}"
    );
}

#[test]
fn an_earlier_knob_is_replaced_with_its_lines_or_its_panel_and_otherwise_stays() {
    let earlier = |ce: u32| {
        format!(
            r#"ccb {{ compatible = "onnn,ccb-gpio"; ce-gpios = <&pio 2 {ce} 0>; }};
            knob {{ gpios = <&pio 0 6 17>, <&pio 0 7 17>; }};"#
        )
    };
    for (ce, a, name) in [(3, "PA2", "knob"), (4, "PA7", "knob"), (4, "PA2", "knob-2")] {
        let fit = fit_knob(&earlier(ce), a, Symbols::With).unwrap();
        assert!(fit.warnings.iter().all(|it| it.contains("instead")));
        let source = source(fit);
        assert!(source.contains(&format!("\t{name} {{")), "{source}");
        assert!(source.contains(&format!("device = \"{name}\"")), "{source}");
    }
}
