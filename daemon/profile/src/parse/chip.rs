// SPDX-License-Identifier: MIT

//! The `[chip]` table.

use super::node::Result;
use super::tree::Node;
use crate::profile::{Stated, WiredChip};
use ccb_protocol::chips;
use ccb_protocol::list::Quoted;

pub(super) fn parse(node: &Node) -> Result<WiredChip> {
    let [name, address, duty, bias, ports, key_rows, oscillator, clock, ghosts, layout, all_pins] =
        node.table([
            "name",
            "address",
            "duty",
            "bias",
            "ports",
            "key-rows",
            "oscillator-hz",
            "external-clock",
            "ghost-filter",
            "frame-layout",
            "all-segment-pins",
        ])?;
    let name = node.required(name, "name")?;
    let given = name.text()?;
    let chip = chips::find(given).ok_or_else(|| {
        let known = chips::ALL.map(|chip| chip.name).join(", ");
        name.fault(format!("unknown chip {}; use {known}", Quoted(given)))
    })?;

    let number = |node: Option<&Node>| node.map(|node| node.number(0..=u32::MAX)).transpose();
    let flag = |node: Option<&Node>| node.map_or(Ok(false), Node::flag);
    let transfers = layout.map_or(Ok(&[][..]), Node::list)?;
    let transfers: Vec<_> = transfers.iter().map(Node::text).collect::<Result<_>>()?;
    let stated = Stated {
        address: number(address)?,
        duty: number(duty)?,
        bias: number(bias)?,
        ports: number(ports)?,
        key_rows: number(key_rows)?,
        oscillator_hz: number(oscillator)?,
        external_clock: flag(clock)?,
        ghost_filter: flag(ghosts)?,
        layout: transfers.iter().map(|&line| line.into()).collect(),
    };
    let entries = node.entries()?;
    let config = stated
        .check_with_pins(chip, flag(all_pins)?)
        .map_err(|(key, why)| {
            let entry = entries.iter().find(|entry| entry.is(key)).unwrap_or(node);
            entry.fault(why)
        })?;
    Ok(WiredChip { stated, config })
}
