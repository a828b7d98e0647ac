// SPDX-License-Identifier: MIT

//! How lines are spelled.

use super::*;
use ccb_profile::overlay::Reference;

/// The controller's label or path, and the cells.
fn found(tree: &Tree, ce: &str) -> String {
    let line = fit_ce(tree, ce).unwrap().lines.ce;
    let (Reference::Label(name)
    | Reference::Phandle { path: name, .. }
    | Reference::NewLabel { path: name, .. }) = line.controller;
    format!("{name} {:?}", line.cells)
}

fn refusal(tree: &Tree, ce: &str) -> String {
    fit_ce(tree, ce).unwrap_err()
}

fn rockchip(aliases: &str) -> Tree {
    let bank = |address| {
        format!(
            r#"gpio@{address} {{ compatible = "rockchip,gpio-bank"; gpio-controller; #gpio-cells = <2>; }};"#
        )
    };
    let banks = ["ff00", "10000", "20000"].map(bank).join("");
    let nodes = format!("aliases {{ {aliases} }}; pinctrl {{ {banks} }};");
    tree(&nodes, Symbols::Without)
}

#[test]
fn an_allwinner_line_is_a_bank_and_a_pin_however_it_is_spelled() {
    let tree = tree(ALLWINNER, Symbols::With);
    for spelling in [
        "PC8",
        "pc08",
        "72",
        "+72",
        "pio:72",
        "&PIO:72",
        "gpio:72",
        "/pinctrl@1c20800:72",
    ] {
        assert_eq!(found(&tree, spelling), "pio [2, 8]", "{spelling}");
    }
    assert_eq!(found(&tree, "PL2"), "r_pio [0, 2]");
    assert_eq!(found(&tree, "PM31"), "r_pio [1, 31]");
}

#[test]
fn the_usual_labels_hold_in_a_tree_that_has_none() {
    let tree = tree(ALLWINNER, Symbols::Without);
    assert_eq!(found(&tree, "r_pio:2"), "/pinctrl@1f02c00 [0, 2]");
    assert_eq!(found(&tree, "5"), "/pinctrl@1c20800 [0, 5]");
}

#[test]
fn rockchip_banks_count_by_address_unless_they_have_aliases() {
    assert_eq!(found(&rockchip(""), "GPIO0_A5"), "/pinctrl/gpio@ff00 [5]");
    assert_eq!(found(&rockchip(""), "gpio2_d7"), "/pinctrl/gpio@20000 [31]");
    let aliased = rockchip(r#"gpio6 = "/pinctrl/gpio@ff00";"#);
    assert_eq!(found(&aliased, "GPIO6_B1"), "/pinctrl/gpio@ff00 [9]");
    assert_eq!(found(&aliased, "gpio6:9"), "/pinctrl/gpio@ff00 [9]");
}

#[test]
fn a_line_goes_by_the_boards_name_and_its_controller_by_an_alias() {
    let tree = tree(
        r#"aliases { header = "/gpio@1"; };
        gpio@1 { gpio-controller; #gpio-cells = <2>;
            gpio-line-names = "", "PIN_24", "led", "LED", "NC", "NC", "red:1"; };"#,
        Symbols::Without,
    );
    for (spelling, line) in [
        ("pin_24", 1),
        ("led", 2),
        ("LED", 3),
        ("red:1", 6),
        ("header:9", 9),
    ] {
        assert_eq!(found(&tree, spelling), format!("/gpio@1 [{line}]"));
    }
    assert_eq!(
        refusal(&tree, "NC"),
        "CE: 'NC' could be any of header:4, header:5"
    );
    assert!(refusal(&tree, "").starts_with("CE: the tree has no line ''"));
}

#[test]
fn the_boards_name_for_a_pin_goes_before_the_socs_as_in_the_daemon() {
    let expander =
        r#"gpio@1 { gpio-controller; #gpio-cells = <2>; gpio-line-names = "", "PC8"; };"#;
    let tree = tree(&format!("{ALLWINNER}{expander}"), Symbols::Without);
    assert_eq!(found(&tree, "PC8"), "/gpio@1 [1]");
}

#[test]
fn a_wrong_line_is_refused_with_what_the_board_has() {
    let allwinner = tree(ALLWINNER, Symbols::Without);
    let hint = "write a pin's name, like PC8, or CONTROLLER:N, with one of pio, r_pio, /spare";
    for name in ["PC32", "PZ1", "Pé", "P", "GPIO8", "pio:", "-1"] {
        let refusal = refusal(&allwinner, name);
        assert!(
            refusal.starts_with("CE: the tree has no line '"),
            "{refusal}"
        );
        assert!(refusal.ends_with(hint), "{refusal}");
    }
    assert_eq!(
        refusal(&allwinner, "gpio3:1"),
        format!("CE: the tree has no GPIO controller 'gpio3'; {hint}")
    );
    assert_eq!(
        refusal(&rockchip(""), "gpio1:32"),
        "CE: gpio1 has no line 32: it has 32, from 0"
    );
    assert!(refusal(&rockchip(""), "GPIO1_A8").contains("no line 'GPIO1_A8'"));
    assert!(refusal(&rockchip(""), "8").starts_with("CE: a number alone does not say"));
    assert_eq!(
        refusal(&allwinner, "/spare:2"),
        "CE and DI are both on /spare:2; each needs its own line"
    );
}

#[test]
fn a_controller_that_cannot_be_used_is_refused() {
    let tree = tree(
        r#"i2c { status = "disabled"; off: gpio@20 { gpio-controller; #gpio-cells = <2>; }; };
        odd: gpio@1 { gpio-controller; #gpio-cells = <3>; };
        small: gpio@2 { gpio-controller; #gpio-cells = <2>; ngpios = <8>; };"#,
        Symbols::With,
    );
    assert_eq!(refusal(&tree, "off:0"), "CE: off is disabled in the tree");
    assert!(refusal(&tree, "odd:0").starts_with("CE: odd has #gpio-cells = 3"));
    assert!(refusal(&tree, "small:8").contains("it has 8"));
    assert!(refusal(&tree, "spare:99999999999").contains("it has 65536"));
}
