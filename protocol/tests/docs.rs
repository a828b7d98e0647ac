// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! `docs/chips.md` says what the chip tables say.

use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};

const PAGE: &str = include_str!("../../docs/chips.md");

/// The lines of the first code block in `text`.
fn block(text: &str) -> Vec<&str> {
    let lines = text.lines().skip_while(|line| !line.starts_with("    "));
    lines.map_while(|line| line.strip_prefix("    ")).collect()
}

#[test]
fn the_page_s_layouts_are_the_built_in_ones() {
    let sections = PAGE.split("\n### ").skip(1);
    let shown = sections.map(|text| (text.lines().next().unwrap().to_owned(), block(text)));
    let built_in = chips::ALL.iter().flat_map(|chip| {
        chip.modes.iter().map(|mode| {
            let heading = format!(
                "{}, 1/{} duty: {}",
                chip.part,
                mode.duty,
                mode.evidence.name()
            );
            (heading, mode.layout.to_vec())
        })
    });
    assert_eq!(shown.collect::<Vec<_>>(), built_in.collect::<Vec<_>>());
}

#[test]
fn the_page_s_table_has_each_chip_s_compatibles_and_address() {
    for chip in chips::ALL {
        let names: Vec<_> = chip.compatibles.iter().map(|c| format!("`{c}`")).collect();
        let address = chip.address.map_or("any".into(), |a| format!("{a:02X}h"));
        let cells = format!("| {} | {address} |", names.join(", "));
        assert!(PAGE.contains(&cells), "{cells}");
    }
}

#[test]
fn the_page_s_overlays_are_accepted() {
    let nodes: Vec<_> = PAGE.split("compatible = \"").skip(1).collect();
    assert_eq!(nodes.len(), 4);
    for node in nodes {
        let node = node.split("};").next().unwrap();
        let mut strings = node.split('"').step_by(2);
        let chip = chips::find(strings.next().unwrap()).unwrap();
        let wiring = Wiring {
            address: u32::from_str_radix(&node.split("<0x").nth(1).unwrap()[..2], 16).ok(),
            layout: &strings.collect::<Vec<_>>(),
            ..Wiring::default()
        };
        let config = Config::new(chip, &wiring).unwrap();
        assert_eq!(config.evidence().name(), "user");
    }
}
