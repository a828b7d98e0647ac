// SPDX-License-Identifier: MIT

//! The `[chip]` table.

use super::node::Result;
use super::tree::Node;
use crate::{profile::WiredChip, released::Stated, wiring::Wiring};
use ccb_protocol::{chips, list::Quoted, property::Property};

pub(super) fn parse(node: &Node) -> Result<WiredChip> {
    let keys = [
        &["name"][..],
        &Property::ALL.map(Property::name),
        &[Wiring::LAYOUT_KEY],
    ]
    .concat();
    let entries = node.table_of(&keys)?;
    let entry = |key| entries[keys.iter().position(|&it| it == key)?];

    let name = node.required(entry("name"), "name")?;
    let given = name.text()?;
    let chip = chips::find(given).ok_or_else(|| {
        let known = chips::ALL.map(|chip| chip.name).join(", ");
        name.fault(format!("unknown chip {}; use {known}", Quoted(given)))
    })?;
    let mut wiring = Wiring {
        chip: Some(chip.name.into()),
        ..Wiring::default()
    };
    for transfer in entry(Wiring::LAYOUT_KEY).map_or(Ok(&[][..]), Node::list)? {
        wiring.layout.push(transfer.text()?.into());
    }
    for property in Property::ALL {
        let value = |node: &Node| match property.is_flag() {
            true => node.flag().map(u32::from),
            false => node.number(0..=u32::MAX),
        };
        wiring.properties[property] = entry(property.name()).map(value).transpose()?;
    }
    Ok(WiredChip {
        config: (wiring.check())
            .map_err(|error| entry(error.key()).unwrap_or(node).fault(error))?,
        stated: Stated::of(&wiring),
        wiring,
    })
}
