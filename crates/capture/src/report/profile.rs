// SPDX-License-Identifier: MIT

//! The beginning of a profile: the panel's chip, and the settings that the radio starts it with.

use super::{Event, Report};
use crate::device::Device;
use crate::survey::Survey;
use crate::words;
use ccb_profile::Wiring;
use ccb_protocol::config::Config;
use ccb_protocol::control::Function;
use ccb_protocol::layout::Frame;
use ccb_protocol::property::{Properties, Property};
use ccb_protocol::setting::Setting;
use std::io;

/// The settings that belong to a panel. The others say what the radio was doing at the time.
const LASTING: [Setting; 4] = [
    Setting::Contrast,
    Setting::FrameDivider,
    Setting::LowCurrent,
    Setting::Ports,
];

/// How far a radio has come in starting its display.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    Hidden,
    Empty,
    Lit,
}

/// Watches the states of one panel go by.
pub struct Draft<'a> {
    pub device: &'a Device,
    config: &'a Config,
    /// The first frame of the furthest stage, since radios clear the chip before they set it up.
    start: Option<(Stage, Frame)>,
    /// The first frame in sleep, since only that shows which keys wake the chip.
    asleep: Option<Frame>,
}

impl Report for Draft<'_> {
    fn event(&mut self, _: f64, event: &Event<'_>) -> io::Result<()> {
        let Event::State { state, .. } = event else {
            return Ok(());
        };
        let is_ours = state.address == self.device.address;
        let Some(frame) = state.settled.filter(|_| is_ours) else {
            return Ok(());
        };
        let stage = match (state.visible, state.segments.is_empty()) {
            (false, _) => Stage::Hidden,
            (true, true) => Stage::Empty,
            (true, false) => Stage::Lit,
        };
        if self.start.is_none_or(|(furthest, _)| stage > furthest) {
            self.start = Some((stage, frame));
        }
        if self.config.decode(&frame)[Setting::Sleep] != 0 {
            self.asleep.get_or_insert(frame);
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

    /// The TOML, or `None` if the capture never showed valid control bits.
    pub fn finish(&self, warnings: &[String]) -> Option<String> {
        let (_, frame) = self.start?;
        let mut lines = vec!["format = 1".to_owned(), self.evidence()];
        lines.extend(warnings.iter().map(|text| format!("# Warning: {text}")));
        lines.extend([String::new(), "[chip]".into(), self.chip(&frame)]);
        let settings = self.settings(&frame);
        if !settings.is_empty() {
            lines.extend([String::new(), "[settings]".into()]);
            lines.extend(settings);
        }
        Some(lines.join("\n") + "\n")
    }

    fn evidence(&self) -> String {
        let writes = words::count(self.device.writes, "write");
        let best = self.device.fits.first();
        let fit = best.map_or("No known chip fits them".into(), words::fit);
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

    /// With the chip's own layout.
    fn wiring(&self, frame: &Frame) -> Wiring {
        let config = self.config;
        let chosen =
            |property: Property| (property, self.chosen(property.function()?, frame)).into();
        let mut properties: Properties = Property::ALL.into_iter().filter_map(chosen).collect();
        properties[Property::Duty] = config.value(Property::Duty);
        if config.chip().keys_are_optional() {
            properties[Property::KeyRows] = config.value(Property::KeyRows);
        }
        if config.chip().address.is_none() {
            properties[Property::Address] = config.value(Property::Address);
        }
        Wiring {
            chip: Some(config.chip().name.into()),
            properties,
            layout: Vec::new(),
        }
    }

    fn chip(&self, frame: &Frame) -> String {
        let wiring = Wiring {
            layout: Wiring::of(self.config).layout,
            ..self.wiring(frame)
        };
        let mut table = wiring.to_toml();
        if self.device.skeleton.is_some() {
            table += "# Control bits count as display bits here, and a wrong one can put DC on the glass.";
        }
        table.trim_end().into()
    }

    /// Those that the chip takes as the radio wires it.
    fn settings(&self, frame: &Frame) -> Vec<String> {
        let Ok(wired) = self.wiring(frame).check() else {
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
