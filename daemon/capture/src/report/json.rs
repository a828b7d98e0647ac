// SPDX-License-Identifier: MIT

//! The report for scripts: one JSON document, written an event at a time.

use super::{payload, Event, Report};
use crate::fit::Fit;
use crate::survey::{Device, Survey};
use crate::wire::{Kind, Transfer};
use serde_json::{json, Value};
use std::io::{self, Write};

pub struct Json<W> {
    out: W,
    separator: &'static str,
}

impl<W> Json<W> {
    pub fn new(out: W) -> Self {
        Self { out, separator: "" }
    }
}

fn fit(fit: &Fit) -> Value {
    json!({
        "chip": fit.config.chip().name,
        "part": fit.config.chip().part,
        "duty": fit.config.duty(),
        "evidence": fit.config.evidence().name(),
        "writes": fit.writes,
        "frames": fit.frames,
    })
}

fn device(device: &Device) -> Value {
    let skeleton = device.skeleton.as_ref().map(|config| {
        let lines = config.layout().transfers();
        Value::from_iter(lines.map(|line| line.to_string()))
    });
    json!({
        "address": device.address,
        "writes": device.writes,
        "fits": Value::from_iter(device.fits.iter().map(fit)),
        "skeleton": skeleton,
    })
}

fn transfer(transfer: &Transfer, fits: bool) -> Value {
    let mut value = match transfer.kind {
        Kind::Write(address) => json!({"type": "write", "address": address, "fits": fits}),
        Kind::Fragment => json!({"type": "fragment"}),
        Kind::Read(address, keys) => {
            let valid = keys.filter(|keys| keys.requested);
            json!({
                "type": "read",
                "address": address,
                "requested": keys.map(|keys| keys.requested),
                "keys": valid.map(|keys| Value::from_iter(keys.held.iter())),
                "sleep_ack": valid.map(|keys| keys.sleep_ack),
            })
        }
    };
    value["bits"] = transfer.data.len().into();
    value["bytes"] = payload(transfer).to_string().into();
    value
}

impl<W: Write> Report for Json<W> {
    fn begin(&mut self, survey: &Survey) -> io::Result<()> {
        let totals = &survey.totals;
        let channels = survey.lines.iter().map(|(line, channel)| {
            let channel = channel.as_ref();
            (*line, channel.map(|c| json!({"index": c.0, "name": c.1})))
        });
        let keys = totals.keys.iter();
        let keys = keys.map(|(kd, reads)| json!({"key": kd, "reads": reads}));
        let members = [
            ("format", json!(survey.format)),
            ("channels", Value::from_iter(channels)),
            ("clock_rests", json!(totals.clock_rest())),
            ("devices", survey.devices.iter().map(device).collect()),
            ("writes", json!(totals.writes)),
            ("reads", json!(totals.reads)),
            ("fragments", json!(totals.fragments)),
            ("keys", keys.collect()),
            ("warnings", json!(survey.warnings)),
        ];
        writeln!(self.out, "{{")?;
        for (name, value) in members {
            writeln!(self.out, "\"{name}\":{value},")?;
        }
        write!(self.out, "\"events\":[")
    }

    fn event(&mut self, seconds: f64, event: &Event<'_>) -> io::Result<()> {
        let mut value = match event {
            Event::Transfer { transfer: t, fits } => transfer(t, *fits),
            Event::Repeats(repeats) => {
                json!({"type": "repeats", "writes": repeats.writes, "reads": repeats.reads})
            }
            Event::State { state, glass } => json!({
                "type": "state",
                "address": state.address,
                "missing": Value::from_iter(state.missing.iter()),
                "control": Value::from_iter(state.control.iter().cloned()),
                "segments": Value::from_iter(state.segments.iter()),
                "visible": state.visible,
                "glass": glass,
            }),
        };
        value["seconds"] = json!((seconds * 1e9).round() / 1e9);
        let separator = std::mem::replace(&mut self.separator, ",");
        write!(self.out, "{separator}\n{value}")
    }

    fn end(&mut self, _: &Survey) -> io::Result<()> {
        writeln!(self.out, "\n]}}")?;
        self.out.flush()
    }
}
