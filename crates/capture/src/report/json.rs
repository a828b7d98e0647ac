// SPDX-License-Identifier: MIT

//! The report for scripts: one JSON document, written an event at a time.
//!
//! Members about flaws and other devices are left out where there are none.

use super::{payload, Event, Report, Standing};
use crate::bus::OtherEnable;
use crate::device::Device;
use crate::fit::Fit;
use crate::signal::Line;
use crate::survey::Survey;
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
        "frames": fit.whole_frames(),
    })
}

fn device(device: &Device, is_flawed: bool) -> Value {
    let skeleton = device.skeleton.as_ref().map(|config| {
        let lines = config.layout().transfers();
        Value::from_iter(lines.map(|line| line.to_string()))
    });
    let mut value = json!({
        "address": device.address,
        "writes": device.writes,
        "fits": Value::from_iter(device.fits.iter().map(fit)),
        "skeleton": skeleton,
    });
    if let Some(nearest) = device.nearest.as_ref().filter(|_| is_flawed) {
        value["nearest"] = fit(nearest);
    }
    if !device.is_panel {
        value["other_device"] = true.into();
    }
    value
}

fn channel(survey: &Survey, line: Line) -> Value {
    json!({"index": line.channel, "name": survey.name(line)})
}

fn other_enable(survey: &Survey, other: &OtherEnable) -> Value {
    let entry = |(address, transfers)| json!({"address": address, "transfers": transfers});
    let mut value = channel(survey, other.line);
    value["addresses"] = other.addresses.iter().map(entry).collect();
    value
}

fn transfer(transfer: &Transfer, standing: Standing) -> Value {
    let fits = standing == Standing::Decoded;
    let mut value = match transfer.kind {
        Kind::Write(address) => json!({"type": "write", "address": address, "fits": fits}),
        Kind::Fragment => json!({"type": "fragment"}),
        Kind::Read(address, keys) => {
            let valid = transfer.valid_keys();
            json!({
                "type": "read",
                "address": address,
                "requested": keys.map(|keys| keys.requested),
                "keys": valid.map(|keys| Value::from_iter(keys.held.iter())),
                "sleep_ack": valid.map(|keys| keys.sleep_ack),
            })
        }
    };
    let misaddressed =
        (standing == Standing::Misaddressed).then_some("its address has extra clocks");
    if let Some(damage) = transfer.damage.or(misaddressed) {
        value["damage"] = damage.into();
    }
    value["bits"] = transfer.data.len().into();
    value["bytes"] = payload(transfer).to_string().into();
    value
}

impl<W: Write> Report for Json<W> {
    fn begin(&mut self, survey: &Survey) -> io::Result<()> {
        let (totals, warnings) = (&survey.totals, &survey.warnings);
        let lines = survey.bus.lines().into_iter();
        let channels = lines.map(|(name, line)| (name, line.map(|line| channel(survey, line))));
        let devices = survey
            .devices
            .iter()
            .map(|d| device(d, !warnings.is_empty()));
        let keys = totals.keys.iter();
        let keys = keys.map(|(kd, reads)| json!({"key": kd, "reads": reads}));
        let mut members = vec![
            ("format", json!(survey.format)),
            ("channels", Value::from_iter(channels)),
            ("clock_rests", json!(totals.clock_rest())),
            ("devices", devices.collect()),
            ("writes", json!(totals.writes)),
            ("reads", json!(totals.reads)),
            ("fragments", json!(totals.fragments)),
            ("keys", keys.collect()),
            ("warnings", json!(warnings)),
        ];
        let (inverted, others) = (survey.bus.inverted(), &survey.bus.other_enables);
        if survey.flaws.glitches > 0 {
            members.push(("glitches", json!(survey.flaws.glitches)));
        }
        if !inverted.is_empty() {
            members.push(("inverted", json!(inverted)));
        }
        if !others.is_empty() {
            let others = others.iter().map(|other| other_enable(survey, other));
            members.push(("other_enables", others.collect()));
        }
        writeln!(self.out, "{{")?;
        for (name, value) in members {
            writeln!(self.out, "\"{name}\":{value},")?;
        }
        write!(self.out, "\"events\":[")
    }

    fn event(&mut self, seconds: f64, event: &Event<'_>) -> io::Result<()> {
        let mut value = match event {
            Event::Transfer(t, standing) => transfer(t, *standing),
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
