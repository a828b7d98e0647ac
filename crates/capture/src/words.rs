// SPDX-License-Identifier: MIT

//! Phrases that the report and its warnings share.

use crate::device::Device;
use crate::fit::Fit;
use ccb_protocol::config::Config;

pub fn count(n: u64, noun: &str) -> String {
    let plural = match noun.ends_with("ch") {
        true => "es",
        false => "s",
    };
    format!("{n} {noun}{}", if n == 1 { "" } else { plural })
}

/// The chip, and its duty where that is known.
pub fn chip(config: &Config) -> String {
    let part = config.chip().part;
    let with_duty = |duty| format!("{part} at 1/{duty} duty");
    config.duty().map_or(part.into(), with_duty)
}

/// How well a layout explains the writes that were just counted.
pub fn fit(fit: &Fit) -> String {
    format!(
        "{} fits {} of them, with {} (layout evidence: {})",
        chip(&fit.config),
        fit.writes,
        count(fit.whole_frames(), "whole frame"),
        fit.config.evidence().name()
    )
}

/// That the capture does not settle which chip the device is, if so.
pub fn rivals(device: &Device) -> Option<String> {
    let best = chip(device.config()?);
    let rivals: Vec<_> = device.rivals.iter().map(chip).collect();
    let rivals = rivals.join(" and the ");
    (!rivals.is_empty()).then(|| {
        format!("the {best} and the {rivals} fit alike; read the chip's marking, and give --chip")
    })
}
