// SPDX-License-Identifier: MIT

//! Output ports by name.

use crate::name;
use ccb_protocol::config::Config;
use ccb_protocol::list::{Mask, Quoted};
use ccb_protocol::setting::Setting;

pub(crate) const OFF: &str = "off";
pub(crate) const ON: &str = "on";

/// One or more output ports that work one thing, such as a light that is off, green or red.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedPort {
    pub(crate) name: String,
    /// Each value, with the ports that are then high.
    pub(crate) values: Vec<(String, Mask)>,
}

impl NamedPort {
    /// The name, as the file spells it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values that it takes, as in `off`, `green` and `red`.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.values.iter().map(|(value, _)| value.as_str())
    }

    /// Whether it is named as the glass's lamp, which goes out while nothing can be seen.
    pub fn is_lamp(&self) -> bool {
        let names = ["light", "backlight", "lamp"];
        names.iter().any(|it| name::same(it, &self.name))
    }

    /// Every port that it works.
    pub fn ports(&self) -> Mask {
        let masks = self.values.iter().map(|(_, high)| high);
        masks.flat_map(|high| high.iter()).collect()
    }

    /// Whether a chip that is wired so has all its ports.
    pub fn fits(&self, config: &Config) -> bool {
        self.ports().without(Mask::first(config.ports())).is_empty()
    }

    /// The ports that are high for a value in any letter case, or why it is none. `1`, `true` and
    /// the like stand for `on`, and their opposites for `off`.
    pub fn parse(&self, text: &str) -> Result<Mask, String> {
        let find = |wanted: &str| self.values.iter().find(|it| name::same(&it.0, wanted));
        let as_switch = || match Setting::Blank.parse(text)? {
            0 => find(OFF),
            1 => find(ON),
            _ => None,
        };
        match find(text.trim()).or_else(as_switch) {
            Some(&(_, high)) => Ok(high),
            None => Err(format!(
                "{} cannot be {}; it takes {}",
                self.name,
                Quoted(text),
                Vec::from_iter(self.values()).join(" ")
            )),
        }
    }

    /// Its value while these ports are high, unless that mixture has no name.
    pub fn value_at(&self, high: Mask) -> Option<&str> {
        let own = high.within(self.ports());
        let (value, _) = self.values.iter().find(|(_, mask)| *mask == own)?;
        Some(value)
    }
}
