// SPDX-License-Identifier: MIT

//! Warnings of lines that something else has.

use super::*;

fn warnings(nodes: &str, ce: &str) -> Vec<String> {
    let tree = tree(&format!("{ALLWINNER}{nodes}"), Symbols::Without);
    fit_ce(&tree, ce).unwrap().warnings
}

#[test]
fn each_kind_of_claim_is_named_and_the_next_line_is_free() {
    let expander = |body| format!("io {{ gpio-controller; #gpio-cells = <2>; {body} }};");
    for (nodes, taken, free, claim) in [
        (
            "led { gpios = <&pio 0 6 0>; };".into(),
            "PA6",
            "PA7",
            "/led claims in its gpios",
        ),
        (
            "vcc { gpio = <&r_pio 0 2 0>; };".into(),
            "PL2",
            "PA2",
            "/vcc claims in its gpio;",
        ),
        (
            "spi { cs-gpios = <0>, <0x77 9 0>, <&pio 2 3 0>; };".into(),
            "PC3",
            "PC4",
            "/spi claims in its cs-gpios",
        ),
        (
            "spi { pinctrl-0 = <&spi_pins>; };".into(),
            "PC2",
            "PC1",
            "/spi claims in its pinctrl-0",
        ),
        (
            "i2c { interrupt-parent = <&pio>; touch { interrupts = <6 10 8>; }; };".into(),
            "PG10",
            "PG11",
            "/i2c/touch claims in its interrupts",
        ),
        (
            "wifi { interrupts-extended = <&pio 6 10 8>; };".into(),
            "PG10",
            "PA6",
            "/wifi claims in its interrupts-extended",
        ),
        (
            expander("hog { gpio-hog; gpios = <1 0>, <4 0>; };"),
            "io:4",
            "io:0",
            "/io/hog claims",
        ),
        (
            expander("gpio-reserved-ranges = <2 3>;"),
            "io:4",
            "io:5",
            "gpio-reserved-ranges",
        ),
    ] {
        let said = warnings(&nodes, taken);
        assert!(said.len() == 1 && said[0].contains(claim), "{said:?}");
        assert_eq!(warnings(&nodes, free), [""; 0], "{nodes}");
    }
}

#[test]
fn a_warning_gives_the_signal_and_the_line() {
    assert_eq!(
        warnings("led { gpios = <&pio 2 8 0>; };", "PC8"),
        ["CE is on pio:72, which /led claims in its gpios; turn that off or use another line"]
    );
}

#[test]
fn what_is_disabled_or_unused_claims_nothing() {
    let disabled = r#"spi { status = "disabled"; pinctrl-0 = <&spi_pins>;
        flash { reset-gpios = <&pio 2 0 0>; }; };"#;
    assert_eq!(warnings(disabled, "PC0"), [""; 0]);
    assert_eq!(warnings("", "PC0"), [""; 0]);
}

#[test]
fn an_amlogic_soc_with_no_table_says_what_it_cannot_see() {
    let soc = r#"pinctrl@4 { compatible = "amlogic,meson-s4-periphs-pinctrl";
        bank { gpio-controller; #gpio-cells = <2>; }; };"#;
    assert!(warnings(soc, "bank:1")[0].contains("does not say which pins"));
}
