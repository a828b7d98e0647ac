// SPDX-License-Identifier: MIT

//! What a chip holds, in the words of sysfs and the device tree.

use crate::fit::carries;
use ccb_protocol::config::Config;
use ccb_protocol::control::Function;
use ccb_protocol::layout::Frame;
use ccb_protocol::list::Mask;
use ccb_protocol::segments::Segments;
use ccb_protocol::setting::Setting;

const WIRING: [(Function, &str); 5] = [
    (Function::Duty, "onnn,duty"),
    (Function::PortCount, "onnn,ports"),
    (Function::KeyRows, "onnn,key-rows"),
    (Function::ExternalClock, "onnn,external-clock"),
    (Function::AllSegmentPins, "onnn,all-segment-pins"),
];

pub struct State {
    pub address: u8,
    /// The transfers, counted from 1, that the capture has not shown yet.
    pub missing: Mask,
    /// The settings and the wiring that the control bits select. Empty until those have come.
    pub control: Vec<(&'static str, String)>,
    /// The display bits that are 1, on pins that drive the glass.
    pub segments: Segments,
    /// Whether the chip is neither blank nor asleep.
    pub visible: bool,
    /// What the chip holds, once its control bits have come and all mean something.
    pub settled: Option<Frame>,
}

impl State {
    pub fn new(config: &Config, frame: &Frame, missing: Mask) -> Self {
        let chip = config.chip();
        let settings = config.decode(frame);
        let ports = chip.decode(Function::PortCount, frame.control).unwrap_or(0);
        let asleep = settings[Setting::Sleep] != 0;
        let is_told = |&setting: &Setting| match setting {
            Setting::Blank => config.has_blank_bit(),
            Setting::Ports => ports > 0,
            Setting::WakeRows if !asleep => chip.table(Function::StandbyRows).is_some(),
            _ => config.choices(setting).is_some(),
        };
        let shown =
            |setting: Setting| (setting.name(), setting.show(settings[setting]).to_string());
        let mut control: Vec<_> = Setting::ALL
            .into_iter()
            .filter(is_told)
            .map(shown)
            .collect();
        for (function, property) in WIRING {
            let table = chip.table(function).filter(|table| !table.bits.is_empty());
            let value = table.and_then(|table| table.decode(frame.control));
            control.extend(value.map(|value| (property, value.to_string())));
        }
        let undefined = chip
            .tables
            .iter()
            .filter(|t| t.decode(frame.control).is_none());
        let names: Vec<_> = undefined.flat_map(|t| t.bits).map(|b| b.name()).collect();
        if !names.is_empty() {
            control.push(("undefined", names.join(",")));
        }

        let mut transfers = config.layout().transfers().zip(1..);
        let lacks_control =
            transfers.any(|(t, n)| missing.contains(n) && carries(t, chip.control_bits()));
        if lacks_control {
            control.clear();
        }
        Self {
            address: config.address(),
            missing,
            control,
            segments: frame.display & config.usable_under(frame.control),
            visible: settings[Setting::Blank] == 0 && !asleep,
            settled: (!lacks_control && names.is_empty()).then_some(*frame),
        }
    }
}
