// SPDX-License-Identifier: MIT

//! Earlier forms of [`Subject`] and [`map`], kept for the programs that use them.

use crate::console::Lines;
use crate::error::Error;
use crate::options::{Options, Start};
use crate::panel::{Panel, Subject};
use crate::session::map;
use ccb_profile::Wiring;
use ccb_protocol::{
    property::{Properties, Property},
    segments::Segments,
};
use std::io::{BufRead, Write};

/// A [`Subject`] whose values all count as stated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    /// Its label.
    pub label: String,
    /// Its chip's name.
    pub chip: String,
    /// The duty's denominator; 0 if it is not known.
    pub duty: u16,
    /// The bias's denominator.
    pub bias: Option<u16>,
    /// The number of ports.
    pub ports: u16,
    /// The number of key rows that scan; 0 if there are no keys.
    pub key_rows: u16,
    /// The frame layout from the device tree; empty for the built-in one.
    pub user_layout: Vec<String>,
    /// The segments that reach the glass.
    pub usable: Segments,
}

/// [`map`], from the first segment and with plain lines.
pub fn run(
    panel: &mut dyn Panel,
    facts: &Facts,
    options: &Options,
    input: &mut dyn BufRead,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let input = Lines::Plain(input);
    run_from(Start::FirstSegment, panel, facts, options, input, out)
}

/// [`map`].
pub fn run_from(
    start: Start,
    panel: &mut dyn Panel,
    facts: &Facts,
    options: &Options,
    input: Lines<'_>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let stated = |value: u16| (value != 0).then_some(value.into());
    let wiring = Wiring {
        chip: Some(facts.chip.clone()),
        properties: Properties::from_iter([
            (Property::Duty, stated(facts.duty)),
            (Property::Bias, facts.bias.and_then(stated)),
            (Property::Ports, stated(facts.ports)),
            (Property::KeyRows, stated(facts.key_rows)),
        ]),
        layout: facts.user_layout.clone(),
    };
    let subject = Subject {
        label: facts.label.clone(),
        wiring: wiring.guess_what_was_stated(&[], &facts.usable),
        duty: facts.duty,
        key_rows: facts.key_rows,
        usable: facts.usable,
    };
    map(start, panel, &subject, options, input, out)
}
