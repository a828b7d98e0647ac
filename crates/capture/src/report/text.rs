// SPDX-License-Identifier: MIT

//! The report for people.

use super::{payload, Event, Report, Standing};
use crate::device::Device;
use crate::state::State;
use crate::survey::Survey;
use crate::wire::{Kind, Transfer};
use crate::words::{self, count};
use ccb_sim::receiver;
use std::io::{self, Write};

/// As wide as the column of times.
const INDENT: &str = "              ";

pub struct Text<W>(pub W);

impl<W: Write> Text<W> {
    fn panel(&mut self, device: &Device) -> io::Result<()> {
        let (out, address) = (&mut self.0, device.address);
        let writes = count(device.writes, "write");
        writeln!(out, "address {address:02X}: {writes}")?;
        if let Some(rivals) = words::rivals(device) {
            writeln!(out, "  unsure: {rivals}")?;
        }
        for (i, fit) in device.fits.iter().enumerate() {
            let label = if i == 0 { "chip" } else { "also" };
            writeln!(out, "  {label}: {}", words::fit(fit))?;
        }
        if device.fits.is_empty() {
            writeln!(out, "  no known chip fits")?;
        }
        if let Some(nearest) = &device.nearest {
            writeln!(out, "  nearest: {}", words::fit(nearest))?;
        }
        if let Some(config) = &device.skeleton {
            let lines = config.layout().transfers();
            let lines = Vec::from_iter(lines.map(|line| format!("\"{line}\""))).join(", ");
            let heading = "a skeleton, in which control bits count as display bits";
            writeln!(out, "  {heading}:")?;
            writeln!(out, "    compatible = \"onnn,ccb-lcd\";")?;
            writeln!(out, "    reg = <{address:#04x}>;")?;
            writeln!(out, "    onnn,frame-layout = {lines};")?;
        }
        Ok(())
    }

    fn other_devices(&mut self, survey: &Survey) -> io::Result<()> {
        let out = &mut self.0;
        for device in survey.devices.iter().filter(|device| !device.is_panel) {
            let (address, writes) = (device.address, count(device.writes, "transfer"));
            write!(out, "other device at {address:02X}: {writes}")?;
            match device.fits.first() {
                Some(fit) => writeln!(out, "; {}", words::fit(fit))?,
                None => writeln!(out)?,
            }
        }
        for other in &survey.bus.other_enables {
            let (channel, name) = (other.line.channel, survey.name(other.line));
            for (address, &transfers) in &other.addresses {
                let transfers = count(transfers, "transfer");
                writeln!(out, "other device at {address:02X}, with its own CE = {channel} '{name}': {transfers}")?;
            }
        }
        Ok(())
    }

    fn transfer(&mut self, transfer: &Transfer, standing: Standing) -> io::Result<()> {
        let (address, note) = match transfer.kind {
            Kind::Write(address) => {
                let note = match standing {
                    Standing::Decoded => "",
                    Standing::Misfit => "  does not fit",
                    Standing::OtherDevice => "  other device",
                    Standing::Misaddressed => "  damaged address",
                };
                (Some(address), note.into())
            }
            Kind::Fragment => (None, "  no whole address".into()),
            Kind::Read(address, keys) => {
                let answer = match (transfer.damage, keys) {
                    (Some(damage), _) => format!("damaged: {damage}"),
                    (_, None) => "without DO".into(),
                    (_, Some(keys)) if !keys.requested => "with no request, so invalid".into(),
                    (_, Some(keys)) if keys.held.0 == 0 => "no key".into(),
                    (_, Some(keys)) => {
                        let held = keys.held.iter().map(|kd| format!("KD{kd}"));
                        let words = held.chain(keys.sleep_ack.then(|| "in sleep".into()));
                        words.collect::<Vec<_>>().join(" ")
                    }
                };
                (Some(address), format!("  read {answer}"))
            }
        };
        let data = payload(transfer);
        writeln!(self.0, "{}{note}", receiver::Transfer { address, data })
    }

    fn state(&mut self, state: &State, glass: Option<&str>) -> io::Result<()> {
        let out = &mut self.0;
        write!(out, "state of {:02X}:", state.address)?;
        for (name, value) in &state.control {
            write!(out, " {name}={value}")?;
        }
        if state.missing.0 != 0 {
            write!(out, " (transfer {} not seen yet)", state.missing)?;
        }
        match state.segments.is_empty() {
            true => writeln!(out, "\n{INDENT}segments: none")?,
            false => writeln!(out, "\n{INDENT}segments: {}", state.segments)?,
        }
        // A picture may be as wide as the terminal, so it is not indented.
        let mut picture = glass.unwrap_or_default().lines();
        picture.try_for_each(|line| writeln!(out, "{}", line.trim_end()))
    }
}

impl<W: Write> Report for Text<W> {
    fn begin(&mut self, survey: &Survey) -> io::Result<()> {
        write!(self.0, "{} channels:", survey.format)?;
        for (role, line) in survey.bus.lines() {
            let role = role.to_uppercase();
            let Some(line) = line else {
                write!(self.0, " no {role},")?;
                continue;
            };
            let note = if line.inverted { " (inverted)" } else { "" };
            let (channel, name) = (line.channel, survey.name(line));
            write!(self.0, " {role} = {channel} '{name}'{note},")?;
        }
        writeln!(self.0, " CL rests {}", survey.totals.clock_rest())?;
        survey.panels().try_for_each(|panel| self.panel(panel))?;
        self.other_devices(survey)?;
        writeln!(self.0, "\n     seconds")
    }

    fn event(&mut self, seconds: f64, event: &Event<'_>) -> io::Result<()> {
        write!(self.0, "{seconds:12.6}  ")?;
        match event {
            Event::Transfer(transfer, standing) => self.transfer(transfer, *standing),
            Event::State { state, glass } => self.state(state, glass.as_deref()),
            Event::Repeats(repeats) => {
                let kinds = [(repeats.writes, "write"), (repeats.reads, "read")];
                let kinds = kinds.iter().filter(|kind| kind.0 > 0);
                let counts: Vec<_> = kinds.map(|&(n, noun)| count(n, noun)).collect();
                writeln!(self.0, "... {} repeated", counts.join(" and "))
            }
        }
    }

    fn end(&mut self, survey: &Survey) -> io::Result<()> {
        let (out, totals) = (&mut self.0, &survey.totals);
        let (writes, reads) = (count(totals.writes, "write"), count(totals.reads, "read"));
        write!(out, "\n{writes}, {reads}")?;
        if totals.fragments > 0 {
            write!(out, ", {}", count(totals.fragments, "fragment"))?;
        }
        for (kd, &reads) in &totals.keys {
            write!(out, "\nKD{kd} in {}", count(reads, "read"))?;
        }
        writeln!(out)?;
        for warning in &survey.warnings {
            writeln!(out, "warning: {warning}")?;
        }
        out.flush()
    }
}
