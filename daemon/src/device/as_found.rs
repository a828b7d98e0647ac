// SPDX-License-Identifier: MIT

//! Who had chosen a device's settings by the time that it was opened.

use super::control::{Control, Controls};
use ccb_protocol::{config::Config as ChipConfig, panel::DEFAULT_REFRESH_MS, setting::Setting};
use std::collections::BTreeSet;

const BIAS: Control = Control::Chip(Setting::Bias);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct AsFound {
    /// What somebody has written since the module's probe, an earlier daemon included.
    pub written: BTreeSet<Control>,
    pub from_device_tree: BTreeSet<Control>,
    /// The values before any write, as far as they can still be told.
    pub at_probe: Controls,
}

impl AsFound {
    /// A chip that the daemon itself is about to start.
    pub fn unused(config: &ChipConfig) -> Self {
        let settings = config.default_settings();
        let default = |control| match control {
            Control::Chip(setting) => (control, settings[setting].into()),
            _ => (control, DEFAULT_REFRESH_MS),
        };
        Self {
            at_probe: Control::available(config).map(default).collect(),
            ..Self::default()
        }
    }

    /// From the lists of names that the module gives.
    pub fn listed(config: &ChipConfig, live: &Controls, written: &str, from_tree: &str) -> Self {
        let controls = |names: &str| -> BTreeSet<_> {
            let find = |name| Control::find(config, false, name).ok();
            names.split_whitespace().filter_map(find).collect()
        };
        let mut found = Self {
            written: controls(written),
            from_device_tree: controls(from_tree),
            ..Self::unused(config)
        };
        for (&control, &value) in live {
            if !found.written.contains(&control) {
                found.at_probe.insert(control, value);
            } else if control == BIAS || found.from_device_tree.contains(&control) {
                found.at_probe.remove(&control);
            }
        }
        found
    }

    /// For a module that gives no lists: whatever is not at its default was written.
    pub fn guessed(config: &ChipConfig, live: &Controls) -> Self {
        let mut found = Self::unused(config);
        for (&control, value) in live {
            if found.at_probe.get(&control) != Some(value) {
                found.written.insert(control);
            }
        }
        // Its default is the device tree's, which such a module does not tell.
        found.at_probe.remove(&BIAS);
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ccb_protocol::{chips::LC75857, config::Wiring};

    const DIVIDER: Control = Control::Chip(Setting::FrameDivider);

    fn config_and_live() -> (ChipConfig, Controls) {
        let config = ChipConfig::new(&LC75857, &Wiring::default()).unwrap();
        let live = [(BIAS, 3), (DIVIDER, 384), (Control::RefreshMs, 0)];
        (config, live.into())
    }

    fn at_probe(found: &AsFound) -> [Option<u32>; 3] {
        [BIAS, DIVIDER, Control::RefreshMs].map(|it| found.at_probe.get(&it).copied())
    }

    #[test]
    fn a_write_hides_only_what_the_device_tree_gave() {
        let (config, live) = config_and_live();
        let listed = |written| AsFound::listed(&config, &live, written, "frame_divider");
        let expected = [Some(3), Some(384), Some(1000)];
        assert_eq!(at_probe(&listed("refresh_ms")), expected);
        let all_written = listed("bias frame_divider refresh_ms of_a_later_module");
        assert_eq!(at_probe(&all_written), [None, None, Some(1000)]);
    }

    #[test]
    fn with_an_older_module_what_differs_from_its_default_was_written() {
        let (config, live) = config_and_live();
        let found = AsFound::guessed(&config, &live);
        assert_eq!(found.written, [DIVIDER, Control::RefreshMs].into());
        assert_eq!(at_probe(&found), [None, Some(768), Some(1000)]);
    }
}
