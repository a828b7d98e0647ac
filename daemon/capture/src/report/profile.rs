// SPDX-License-Identifier: MIT

//! The beginning of a profile: the panel's chip, and the settings that the radio starts it with.

use super::{Event, Report};
use crate::device::Device;
use crate::state::State;
use crate::survey::Survey;
use crate::words;
use ccb_protocol::chip::Evidence;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::control::Function;
use ccb_protocol::layout::Frame;
use ccb_protocol::setting::Setting;
use std::io;

/// The settings that belong to a panel. The others say what the radio was doing at the time.
const LASTING: [Setting; 4] = [
    Setting::Contrast,
    Setting::FrameDivider,
    Setting::LowCurrent,
    Setting::Ports,
];

/// Watches the states of one panel go by.
pub struct Draft<'a> {
    pub device: &'a Device,
    config: &'a Config,
    /// The first frame of the kind that says most, with whether it was visible and lit. Radios
    /// clear the chip before they set it up.
    start: Option<((bool, bool), Frame)>,
    /// The first frame in sleep, since only that shows which keys wake the chip.
    asleep: Option<Frame>,
}

impl Report for Draft<'_> {
    fn event(&mut self, _: f64, event: &Event<'_>) -> io::Result<()> {
        if let Event::State { state, .. } = event {
            self.watch(state);
        }
        Ok(())
    }
}

impl<'a> Draft<'a> {
    /// A draft for the panel whose glass is drawn, or else for the first one with a layout.
    pub fn new(survey: &'a Survey) -> Option<Self> {
        let with_layout = survey
            .panels()
            .filter_map(|device| Some((device, device.config()?)));
        let (device, config) =
            with_layout.min_by_key(|(device, _)| Some(device.address) != survey.glass_address)?;
        Some(Self {
            device,
            config,
            start: None,
            asleep: None,
        })
    }

    fn watch(&mut self, state: &State) {
        let Some(frame) = state
            .settled
            .filter(|_| state.address == self.device.address)
        else {
            return;
        };
        let worth = (state.visible, state.visible && !state.segments.is_empty());
        if self.start.is_none_or(|(best, _)| worth > best) {
            self.start = Some((worth, frame));
        }
        if self.config.decode(&frame)[Setting::Sleep] != 0 {
            self.asleep.get_or_insert(frame);
        }
    }

    /// The TOML, or `None` if the capture never showed valid control bits.
    pub fn finish(&self, warnings: &[String]) -> Option<String> {
        let (_, frame) = self.start?;
        let mut lines = vec!["format = 1".to_owned(), self.evidence()];
        lines.extend(
            warnings
                .iter()
                .map(|warning| format!("# Warning: {warning}")),
        );
        lines.extend([String::new(), "[chip]".into()]);
        lines.extend(self.chip(&frame));
        let settings = self.settings(&frame);
        if !settings.is_empty() {
            lines.extend([String::new(), "[settings]".into()]);
            lines.extend(settings);
        }
        Some(lines.join("\n") + "\n")
    }

    fn evidence(&self) -> String {
        let writes = words::count(self.device.writes, "write");
        let fit = self
            .device
            .fits
            .first()
            .map_or("No known chip fits them".into(), words::fit);
        format!("evidence = \"\"\"\nFrom a capture of {writes}.\n{fit}.\"\"\"")
    }

    /// The value of `function` in `frame`, if control bits choose it.
    fn chosen(&self, function: Function, frame: &Frame) -> Option<u32> {
        let table = self.config.chip().table(function)?;
        let is_placed = |&bit| self.config.layout().control().contains(bit);
        let has_bits = !table.bits.is_empty() && table.bits.iter().all(is_placed);
        table
            .decode(frame.control)
            .filter(|_| has_bits)
            .map(u32::from)
    }

    fn wiring(&self, frame: &Frame) -> Wiring<'static> {
        let config = self.config;
        let stated_rows = (config.chip().keys_are_optional() && config.key_rows() > 0)
            .then_some(config.key_rows().into());
        Wiring {
            duty: config.duty().map(u32::from),
            bias: self.chosen(Function::Bias, frame),
            ports: self.chosen(Function::PortCount, frame),
            key_rows: self.chosen(Function::KeyRows, frame).or(stated_rows),
            ..Wiring::default()
        }
    }

    fn chip(&self, frame: &Frame) -> Vec<String> {
        let (config, wiring) = (self.config, self.wiring(frame));
        let mut lines = vec![format!("name = \"{}\"", config.chip().name)];
        if config.chip().address.is_none() {
            lines.push(format!("address = {:#04x}", config.address()));
        }
        for (key, value) in [
            ("duty", wiring.duty),
            ("bias", wiring.bias),
            ("ports", wiring.ports),
            ("key-rows", wiring.key_rows),
        ] {
            lines.extend(value.map(|value| format!("{key} = {value}")));
        }
        for (key, function) in [
            ("external-clock", Function::ExternalClock),
            ("all-segment-pins", Function::AllSegmentPins),
        ] {
            let value = self.chosen(function, frame);
            lines.extend(value.map(|value| format!("{key} = {}", value != 0)));
        }
        if self.device.skeleton.is_some() {
            lines.push("# Control bits count as display bits here, and a wrong one can put DC on the glass.".into());
        }
        if config.evidence() == Evidence::User {
            lines.push("frame-layout = [".into());
            lines.extend(
                config
                    .layout()
                    .transfers()
                    .map(|transfer| format!("    \"{transfer}\",")),
            );
            lines.push("]".into());
        }
        lines
    }

    /// Those that the chip takes as the radio wires it.
    fn settings(&self, frame: &Frame) -> Vec<String> {
        let Ok(wired) = Config::new(self.config.chip(), &self.wiring(frame)) else {
            // A chip that only a layout describes has no such settings.
            return Vec::new();
        };
        let lasting = LASTING.map(|setting| (setting, Some(*frame)));
        let line = |(setting, frame): (Setting, Option<Frame>)| {
            // A corrected layout may have left the setting's bits out.
            let follows_segments =
                setting == Setting::Ports && self.config.port_segment(1).is_some();
            if !follows_segments {
                self.config.choices(setting)?;
            }
            let seen = self.config.decode(&frame?)[setting];
            let value = setting
                .show(wired.allowed(setting)?.accept(seen)?)
                .to_string();
            let key = setting.name().replace('_', "-");
            Some(match value.parse::<u16>() {
                Ok(number) => format!("{key} = {number}"),
                Err(_) => format!("{key} = \"{value}\""),
            })
        };
        let all = lasting
            .into_iter()
            .chain([(Setting::WakeRows, self.asleep)]);
        all.filter_map(line).collect()
    }
}
