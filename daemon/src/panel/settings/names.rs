// SPDX-License-Identifier: MIT

//! What can be set by name on one panel: the chip's controls, and the profile's ports.

use super::level::Level;
use crate::device::{Control, Controls};
use crate::panel::error::{Error, Result};
use ccb_profile::{NamedPort, Profile};
use ccb_protocol::{config::Config as ChipConfig, list::Mask, setting::Setting};
use std::collections::BTreeMap;

const PORTS: Control = Control::Chip(Setting::Ports);

/// Settings by their names and text. Some may mean nothing to a given panel.
pub type Entries = BTreeMap<String, String>;

#[derive(Clone, Copy, PartialEq)]
pub enum Target<'a> {
    Control(Control),
    Port(&'a NamedPort),
}

impl<'a> Target<'a> {
    pub fn name(self) -> &'a str {
        match self {
            Self::Control(control) => control.name(),
            Self::Port(port) => port.name(),
        }
    }

    pub fn control(self) -> Control {
        match self {
            Self::Control(control) => control,
            Self::Port(_) => PORTS,
        }
    }

    /// Its value as text. A mixture of ports may have none.
    pub fn show(self, controls: &Controls) -> Option<String> {
        let value = *controls.get(&self.control())?;
        match self {
            Self::Control(control) => Some(control.show(value)),
            Self::Port(port) => port.value_at(Mask(value)).map(String::from),
        }
    }

    /// Whether a value for this leaves nothing of an earlier one for `other`.
    fn covers(self, other: Self) -> bool {
        self == other || self == Self::Control(other.control())
    }
}

#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub config: &'a ChipConfig,
    pub has_lamp: bool,
    pub profile: Option<&'a Profile>,
}

impl<'a> Names<'a> {
    /// The profile's names for ports, less those whose ports the chip lacks as it is wired.
    pub fn ports(self) -> impl Iterator<Item = &'a NamedPort> {
        let all = self.profile.map_or(&[][..], Profile::named_ports);
        all.iter().filter(move |port| port.fits(self.config))
    }

    /// The named ports, and then the controls.
    pub fn targets(self) -> impl Iterator<Item = Target<'a>> {
        let controls = Control::all(self.config, self.has_lamp).map(Target::Control);
        self.ports().map(Target::Port).chain(controls)
    }

    pub fn find(self, name: &str) -> Result<Target<'a>> {
        match self.profile.and_then(|profile| profile.named_port(name)) {
            Some(port) if port.fits(self.config) => Ok(Target::Port(port)),
            Some(port) => Err(Error::NotSupported(format!(
                "{} needs ports {}, and this {} is wired with {}",
                port.name(),
                port.ports(),
                self.config.chip().part,
                self.config.ports()
            ))),
            None => match Control::find(self.config, self.has_lamp, name) {
                Ok(control) => Ok(Target::Control(control)),
                Err(list_of_controls) => {
                    let mut known = vec![list_of_controls.as_str()];
                    known.extend(self.ports().map(NamedPort::name));
                    Err(Error::NotSupported(known.join(", ")))
                }
            },
        }
    }

    pub fn parse(self, name: &str, text: &str) -> Result<(Target<'a>, Level)> {
        let target = self.find(name)?;
        let level = match target {
            Target::Control(control) => control.parse(self.config, text).map(Level::whole),
            Target::Port(port) => {
                let within_its_ports = |high: Mask| Level::within(port.ports().0, high.0);
                port.parse(text).map(within_its_ports)
            }
        };
        Ok((target, level.map_err(Error::InvalidArgument)?))
    }

    /// What puts out each lamp.
    pub fn lamps_out(self) -> impl Iterator<Item = (Target<'a>, Level)> {
        let brightness = self.has_lamp.then_some((Control::Brightness.name(), "0"));
        let ports = self.ports().filter(|port| port.is_lamp());
        let all = ports.map(|port| (port.name(), "off")).chain(brightness);
        all.filter_map(move |(name, out)| self.parse(name, out).ok())
    }

    /// Whether `entries` has `target`, in any spelling.
    pub fn is_among(self, target: Target<'_>, entries: &Entries) -> bool {
        entries.keys().any(|name| self.find(name) == Ok(target))
    }

    /// Takes out every spelling of `target`.
    pub fn remove(self, target: Target<'_>, entries: &mut Entries) {
        entries.retain(|name, _| self.find(name) != Ok(target));
    }

    /// Puts in a value, in place of all that it overrides.
    pub fn record(self, target: Target<'_>, level: Level, entries: &mut Entries) {
        entries.retain(|name, _| !self.find(name).is_ok_and(|old| target.covers(old)));
        let alone = Controls::from([(target.control(), level.over(0))]);
        if let Some(text) = target.show(&alone) {
            entries.insert(target.name().into(), text);
        }
    }
}
