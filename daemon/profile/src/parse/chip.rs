// SPDX-License-Identifier: MIT

//! The `[chip]` table.

use super::node::Result;
use super::tree::Node;
use crate::profile::{Stated, WiredChip};
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::list::Quoted;

pub(super) fn parse(node: &Node) -> Result<WiredChip> {
    let [name, address, duty, bias, ports, key_rows, oscillator, clock, ghosts, layout] = node
        .table([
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
    let wiring = Wiring {
        address: stated.address,
        duty: stated.duty,
        bias: stated.bias,
        ports: stated.ports,
        key_rows: stated.key_rows,
        oscillator_hz: stated.oscillator_hz,
        external_clock: stated.external_clock,
        ghost_filter: stated.ghost_filter,
        layout: &transfers,
    };
    let entries = node.entries()?;
    let config = Config::new(chip, &wiring).map_err(|error| {
        // The error names a device-tree property. Name the profile's key instead.
        let key = error.property.strip_prefix("onnn,").unwrap_or("address");
        let entry = entries.iter().find(|entry| entry.is(key)).unwrap_or(node);
        entry.fault(error.to_string().replacen(error.property, key, 1))
    })?;
    Ok(WiredChip { stated, config })
}
