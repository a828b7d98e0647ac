// SPDX-License-Identifier: MIT

//! One panel: its chip, its glass and its keys.

use crate::{name, Field, Icon, Key, Meter, NamedPort};
use crate::{released::Stated, wiring::Wiring};
use ccb_protocol::config::Config;
use ccb_protocol::segments::Segments;

/// A checked profile.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    pub(crate) title: String,
    pub(crate) credit: String,
    pub(crate) evidence: String,
    pub(crate) chip: WiredChip,
    pub(crate) fields: Vec<Field>,
    pub(crate) icons: Vec<Icon>,
    pub(crate) meters: Vec<Meter>,
    pub(crate) keys: Vec<Key>,
    pub(crate) ports: Vec<NamedPort>,
    pub(crate) settings: Vec<(String, String)>,
}

/// A chip's stated wiring, and the configuration that follows from it.
#[derive(Clone, Debug)]
pub(crate) struct WiredChip {
    pub wiring: Wiring,
    pub config: Config,
    /// For [`Profile::stated`].
    pub stated: Stated,
}

impl PartialEq for WiredChip {
    fn eq(&self, other: &Self) -> bool {
        let pins = |it: &Self| it.config.uses_all_segment_pins();
        (&self.wiring.chip, &self.stated, pins(self))
            == (&other.wiring.chip, &other.stated, pins(other))
    }
}

impl Profile {
    /// What the panel is; may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Who mapped it; may be empty.
    pub fn credit(&self) -> &str {
        &self.credit
    }

    /// How well the map is known; may be empty.
    pub fn evidence(&self) -> &str {
        &self.evidence
    }

    /// The chip as this panel wires it.
    pub fn config(&self) -> Config {
        self.chip.config.clone()
    }

    /// The part of that wiring which the file states.
    pub fn wiring(&self) -> &Wiring {
        &self.chip.wiring
    }

    /// [`Self::wiring`], in its earlier form.
    pub fn stated(&self) -> &Stated {
        &self.chip.stated
    }

    /// Every segment that the profile names.
    pub fn segments(&self) -> Segments {
        let fields = self.fields.iter().map(Field::segments);
        let icons = self.icons.iter().map(Icon::segments);
        let meters = self.meters.iter().map(Meter::segments);
        Segments::union(fields.chain(icons).chain(meters))
    }

    /// The text fields, in the file's order.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The icons, in the file's order.
    pub fn icons(&self) -> &[Icon] {
        &self.icons
    }

    /// The meters, in the file's order.
    pub fn meters(&self) -> &[Meter] {
        &self.meters
    }

    /// The named keys, in the file's order.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    /// The settings that the panel starts with, by their names and text in sysfs or in `[ports]`.
    pub fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings.iter().map(|(name, text)| (&**name, &**text))
    }

    /// The names of the output ports, in the file's order.
    pub fn named_ports(&self) -> &[NamedPort] {
        &self.ports
    }

    /// The ports of this name, in any letter case.
    pub fn named_port(&self, name: &str) -> Option<&NamedPort> {
        self.ports.iter().find(|it| name::same(it.name(), name))
    }

    /// The field of this name, in any letter case.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|it| name::same(it.name(), name))
    }

    /// The icon of this name, in any letter case.
    pub fn icon(&self, name: &str) -> Option<&Icon> {
        self.icons.iter().find(|it| name::same(it.name(), name))
    }

    /// The meter of this name, in any letter case.
    pub fn meter(&self, name: &str) -> Option<&Meter> {
        self.meters.iter().find(|it| name::same(it.name(), name))
    }

    /// The field `main`, or else the first.
    pub fn default_field(&self) -> Option<&Field> {
        self.field("main").or(self.fields.first())
    }

    /// The name of key KD`kd`.
    pub fn key_name(&self, kd: u16) -> Option<&str> {
        let key = self.keys.iter().find(|key| key.kd == kd)?;
        Some(&key.name)
    }

    /// The KD number of the key of this name, in any letter case.
    pub fn key_by_name(&self, name: &str) -> Option<u16> {
        let key = self.keys.iter().find(|key| name::same(&key.name, name))?;
        Some(key.kd)
    }
}
