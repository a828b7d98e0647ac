// SPDX-License-Identifier: MIT

//! Small trees, compiled with `dtc`. `tests/system/boards.sh` has the real ones.

mod claims;
mod files;
mod lines;
mod parts;
mod references;
mod spi;

use ccb_board::{fit, read, Fit, Tree};
use ccb_profile::overlay::Signals;
use std::io::Write;
use std::process::{Command, Stdio};

/// An Allwinner SoC, and a spare controller for the lines that a test does not look at.
const ALLWINNER: &str = r#"
    pio: pinctrl@1c20800 {
        compatible = "allwinner,sun8i-h3-pinctrl";
        gpio-controller; #gpio-cells = <3>; interrupt-controller; #interrupt-cells = <3>;
        spi_pins: spi { pins = "PC0", "PC2"; };
    };
    r_pio: pinctrl@1f02c00 {
        compatible = "allwinner,sun8i-h3-r-pinctrl"; gpio-controller; #gpio-cells = <3>;
    };"#;

#[derive(Clone, Copy)]
enum Symbols {
    With,
    Without,
}

/// A tree with these nodes, and the controller `/spare`.
fn blob(nodes: &str, symbols: Symbols) -> Vec<u8> {
    compile(
        &format!(
            r#"/dts-v1/; / {{ compatible = "test,board"; {nodes}
            spare {{ gpio-controller; #gpio-cells = <2>; phandle = <0x77>; }}; }};"#
        ),
        symbols,
    )
}

fn compile(source: &str, symbols: Symbols) -> Vec<u8> {
    let mut dtc = Command::new("dtc");
    dtc.arg("-q").stdin(Stdio::piped()).stdout(Stdio::piped());
    dtc.args(["-O", "dtb"]);
    dtc.args(matches!(symbols, Symbols::With).then_some("-@"));
    let mut dtc = dtc.spawn().expect("install device-tree-compiler");
    let mut input = dtc.stdin.take().unwrap();
    input.write_all(source.as_bytes()).unwrap();
    drop(input);
    let output = dtc.wait_with_output().unwrap();
    assert!(output.status.success(), "{source}");
    output.stdout
}

fn load(bytes: &[u8]) -> Result<Tree, String> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    read(file.path()).map_err(|error| error.to_string())
}

fn tree(nodes: &str, symbols: Symbols) -> Tree {
    load(&blob(nodes, symbols)).unwrap()
}

/// With CE on this line, and the others on the spare controller.
fn fit_ce(tree: &Tree, ce: &str) -> Result<Fit, String> {
    let lines = Signals {
        ce: ce.into(),
        cl: "spare:1".into(),
        di: "spare:2".into(),
        data_out: None,
        reset: None,
    };
    fit(tree, &lines, None).map_err(|error| error.to_string())
}
