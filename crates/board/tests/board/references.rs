// SPDX-License-Identifier: MIT

//! How an overlay refers to a controller, also when an earlier overlay is in the tree.

use super::*;
use ccb_profile::overlay::{write_connected, Connection, Reference};
use ccb_profile::Profile;

fn source(fit: Fit) -> Result<String, String> {
    let profile = Profile::parse("x", b"format = 1\nchip.name = 'lc75823'").unwrap();
    let connection = Connection {
        label: "x".into(),
        clock_hz: None,
        bus: fit.bus,
        lines: fit.lines,
    };
    write_connected(&profile, &connection).map_err(|error| error.to_string())
}

/// The tree that runs once a panel's overlay, with CE on PC8, is applied to one with no phandle
/// for its controller.
fn with_a_panel() -> Tree {
    let folder = tempfile::tempdir().unwrap();
    let base = blob(ALLWINNER, Symbols::Without);
    let overlay = source(fit_ce(&load(&base).unwrap(), "PC8").unwrap()).unwrap();
    std::fs::write(folder.path().join("base"), base).unwrap();
    std::fs::write(
        folder.path().join("panel"),
        compile(&overlay, Symbols::Without),
    )
    .unwrap();
    let mut merge = Command::new("fdtoverlay");
    merge.args(["-i", "base", "-o", "merged", "panel"]);
    assert!(merge.current_dir(&folder).status().unwrap().success());
    read(&folder.path().join("merged")).unwrap()
}

#[test]
fn a_label_is_best_and_a_phandle_in_use_is_left_alone() {
    let nodes = format!("{ALLWINNER} led {{ gpios = <&pio 0 0 0>; }};");
    let ce = |symbols| source(fit_ce(&tree(&nodes, symbols), "PC8").unwrap()).unwrap();
    assert!(ce(Symbols::With).contains("ce-gpios = <&pio 2 8 0>;\n"));
    let unlabelled = ce(Symbols::Without);
    assert!(
        unlabelled.contains("ce-gpios = <0x1 2 8 0>; /* /pinctrl@1c20800 */"),
        "{unlabelled}"
    );
    assert!(!unlabelled.contains("ccb_gpio"), "{unlabelled}");
    assert!(unlabelled.contains("/* Only for the tree that it was fitted to"));
}

#[test]
fn an_overlay_that_replaces_another_needs_nothing_of_it() {
    let fit = fit_ce(&with_a_panel(), "PC9").unwrap();
    let new_label = Reference::NewLabel {
        label: "ccb_gpio_0".into(),
        path: "/pinctrl@1c20800".into(),
    };
    assert_eq!((fit.lines.ce.controller, fit.bus), (new_label, 1));
    assert_eq!(
        fit.warnings,
        ["the tree already has a panel on these lines, /ccb; load this overlay instead of that one's"]
    );
}

#[test]
fn a_second_panel_gets_its_own_node_and_keeps_the_first_ones_phandle() {
    let lines = Signals {
        ce: "PA0".into(),
        cl: "PA1".into(),
        di: "PA2".into(),
        data_out: None,
        reset: None,
    };
    let fit = fit(&with_a_panel(), &lines, None).unwrap();
    assert!(fit.warnings[0].contains("only when loaded after that of /ccb"));
    let source = source(fit).unwrap();
    assert!(source.contains("\tccb-2 {\n"), "{source}");
    assert!(source.contains("<&ccb_gpio_0 0 0 0>"), "{source}");
    assert!(!source.contains("ccb_gpio_0:"), "{source}");
}

#[test]
fn a_trees_names_never_become_source() {
    let mut bytes = blob(
        r#"__symbols__ { a-b = "/one-two-three"; };
        one-two-three { gpio-controller; #gpio-cells = <2>; gpio-line-names = "a"; phandle = <9>; };
        four-five-six { gpio-controller; #gpio-cells = <2>; gpio-line-names = "b"; };"#,
        Symbols::Without,
    );
    let fitted = |bytes: &[u8], ce| source(fit_ce(&load(bytes).unwrap(), ce).unwrap());
    assert!(fitted(&bytes, "a").unwrap().contains("<0x9 0 0>"));
    for name in [b"\x01one-two-three", b"\x01four-five-six"] {
        let at = bytes.windows(name.len()).position(|it| it == name).unwrap();
        bytes[at + 1..][..13].copy_from_slice(b"*/ };\n/ { x; ");
    }
    assert!(fitted(&bytes, "a").unwrap().contains("/* /_/ _;"));
    assert!(fitted(&bytes, "b").is_err());
}
