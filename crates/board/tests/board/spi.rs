// SPDX-License-Identifier: MIT

//! A panel on an SPI controller.

use crate::{tree, Symbols, ALLWINNER};
use ccb_board::{fit_spi, SpiFit, SpiSpellings};

fn fit(symbols: Symbols, controller: &str, ce: &str, reset: &str) -> Result<SpiFit, String> {
    let nodes = format!(
        r#"{ALLWINNER} aliases {{ spi3 = "/spi@1"; }};
        first: spi@1 {{
            compatible = "a"; status = "disabled"; pinctrl-0 = <&spi_pins>;
            spidev@0 {{ reg = <0>; }}; off@0 {{ reg = <0>; status = "disabled"; }}; other@1 {{ reg = <1>; }};
        }};
        spi@2 {{ compatible = "a"; }};
        spi@3 {{ compatible = "a"; flash@0 {{ reg = <0>; }}; }};"#
    );
    let spellings = SpiSpellings {
        controller,
        ce,
        data_out: None,
        reset: Some(reset),
    };
    fit_spi(&tree(&nodes, symbols), spellings, None).map_err(|error| error.to_string())
}

#[test]
fn a_controller_goes_by_any_name_and_is_written_by_its_label_or_else_its_path() {
    for name in ["first", "SPI3", "spi@1", "/spi@1"] {
        assert_eq!(
            fit(Symbols::With, name, "PA1", "PA2").unwrap().controller,
            "first"
        );
    }
    assert_eq!(
        fit(Symbols::Without, "spi3", "PA1", "PA2")
            .unwrap()
            .controller,
        "/spi@1"
    );
    let error = fit(Symbols::With, "spi", "PA1", "PA2").unwrap_err();
    assert_eq!(
        error,
        "the tree has no SPI controller 'spi'; it has first, spi@2, spi@3"
    );
}

#[test]
fn what_is_in_the_way_is_named() {
    let fitted = fit(Symbols::With, "first", "PC2", "PA2").unwrap();
    assert_eq!(fitted.displaced, ["spidev@0"]);
    let [pin, device] = &fitted.warnings[..] else {
        panic!("{fitted:?}");
    };
    assert!(pin.contains("/spi@1 claims in its pinctrl-0"), "{pin}");
    assert!(device.contains("turns off spidev@0"), "{device}");
    let error = fit(Symbols::With, "spi@3", "PA1", "PA2").unwrap_err();
    assert!(error.starts_with("'flash@0' has chip select 0"), "{error}");
    let bare = fit(Symbols::With, "spi@2", "PA1", "PA2").unwrap();
    assert!(bare.warnings[0].contains("gives /spi@2 no pins"));
    let error = fit(Symbols::With, "first", "PA1", "pio:1").unwrap_err();
    assert!(error.starts_with("CE and reset are both on"), "{error}");
}
