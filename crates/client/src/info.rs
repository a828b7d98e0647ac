// SPDX-License-Identifier: MIT

//! A panel's properties at one moment.

use ccb_api::names::{CONTROL, DISPLAY, KEYS, SIMULATOR, TEXT};
use ccb_api::proxies::{Address, Proxies};
use ccb_api::{Error, Result};
use ccb_profile::{name, Profile, Wiring};
use ccb_protocol::{
    property::{Properties as Stated, Property},
    segments::Segments,
};
use std::collections::{BTreeMap, HashMap};
use zbus::{message::Sequence, zvariant::OwnedValue, Connection};

/// An object's properties, by interface and then by name.
pub(crate) type Interfaces = HashMap<String, HashMap<String, OwnedValue>>;

/// A panel, with its properties as they were when it was listed. `docs/dbus.md` describes them.
#[derive(Clone, Debug)]
pub struct PanelInfo {
    /// `ccbN`.
    pub name: String,
    /// The label, which names the profile.
    pub label: String,
    /// The chip, as in `lc75853`.
    pub chip: String,
    /// `module`, `gpio` or `simulated`.
    pub backend: String,
    /// What is stated of the chip, with the bias that it has now. The fields below that repeat it
    /// have the values in force.
    pub wiring: Wiring,
    /// The duty's denominator; 0 if it is not known.
    pub duty: u16,
    /// The bias's denominator, unless the chip has only one.
    pub bias: Option<u16>,
    /// How many output ports there are.
    pub port_count: u16,
    /// How many key rows scan.
    pub key_rows: u16,
    /// The wiring that was left to a default which can harm the glass. Empty from a daemon that
    /// does not tell.
    pub risky_defaults: Vec<String>,
    /// The wire layout, one string for each transfer.
    pub layout: Vec<String>,
    /// How well the layout is known.
    pub layout_evidence: String,
    /// The highest D number.
    pub segment_count: u16,
    /// The segments that reach the glass.
    pub usable: Segments,
    /// What the chip holds.
    pub framebuffer: Segments,
    /// Whether the faceplate is on. True of one that is not detachable.
    pub is_attached: bool,
    /// Why the wire is failing.
    pub bus_error: Option<String>,
    /// The value of each setting, by its sysfs name.
    pub settings: BTreeMap<String, String>,
    /// The values that each setting takes, for a person to read.
    pub choices: BTreeMap<String, String>,
    /// The value of each named port; empty for a mixture of ports that has no name.
    pub port_values: BTreeMap<String, String>,
    /// The settings that have a borrowed value.
    pub held: Vec<HeldSetting>,
    /// The profile's file, or `built-in`.
    pub profile_origin: Option<String>,
    /// What is wrong with the profile's file.
    pub profile_error: Option<String>,
    /// Each field's width in cells.
    pub fields: BTreeMap<String, u16>,
    /// The icons, in the profile's order.
    pub icons: Vec<String>,
    /// Each meter's number of steps.
    pub meters: BTreeMap<String, u16>,
    /// The keys, if there are any.
    pub keys: Option<KeysInfo>,
    /// For calls to the panel.
    pub proxies: Proxies,
    pub(crate) address: Address,
    /// Where the listing stands among the messages received. Earlier signals are old news.
    pub(crate) listed_at: Sequence,
}

/// A setting that has a borrowed value.
#[derive(Clone, Debug)]
pub struct HeldSetting {
    /// The setting, or the named port.
    pub name: String,
    /// The client's name on the bus. It is empty for a lamp that is out because the glass is dark.
    pub holder: String,
    /// What it goes back to.
    pub own_value: String,
}

/// The properties of a panel's keys.
#[derive(Clone, Debug)]
pub struct KeysInfo {
    /// The KD numbers held.
    pub held: Vec<u16>,
    /// The profile's name for each KD number.
    pub names: BTreeMap<u16, String>,
    /// Whether DO is stuck low or floating.
    pub fault: bool,
    /// How many reads were not believed; 0 from a daemon that does not count them.
    pub rejected_reads: u32,
    /// Why the latest read was rejected, or `none`.
    pub reject_cause: String,
}

struct Properties(Interfaces);

impl Properties {
    fn has(&self, interface: &str) -> bool {
        self.0.contains_key(interface)
    }

    fn get<T: TryFrom<OwnedValue>>(&self, interface: &str, name: &str) -> Result<T> {
        let missing = || Error::Other(format!("the panel has no {name}"));
        let value = self.0.get(interface).and_then(|all| all.get(name));
        let value = value.ok_or_else(missing)?.clone();
        value.try_into().map_err(|_| missing())
    }

    fn sorted<K: Ord, V>(&self, interface: &str, name: &str) -> Result<BTreeMap<K, V>>
    where
        HashMap<K, V>: TryFrom<OwnedValue>,
    {
        let unsorted: HashMap<K, V> = self.get(interface, name)?;
        Ok(unsorted.into_iter().collect())
    }

    fn unless_empty(&self, interface: &str, name: &str) -> Result<Option<String>> {
        let text: String = self.get(interface, name)?;
        Ok(Some(text).filter(|text| !text.is_empty()))
    }

    fn framebuffer(&self) -> Result<Segments> {
        let bytes: Vec<u8> = self.get(DISPLAY, "Framebuffer")?;
        Segments::from_bytes(&bytes, self.get(DISPLAY, "SegmentCount")?)
            .map_err(|error| Error::Other(error.to_string()))
    }

    fn wiring(&self, usable: &Segments) -> Result<Wiring> {
        let mut wiring = Wiring {
            chip: Some(self.get(DISPLAY, "Chip")?),
            ..Wiring::default()
        };
        if self.get::<String>(DISPLAY, "LayoutEvidence")? == "user" {
            wiring.layout = self.get(DISPLAY, "Layout")?;
        }
        if let Ok(stated) = self.get::<String>(DISPLAY, "Wiring") {
            wiring.properties = Stated::from_text(&stated);
        } else {
            let number = |name| self.get::<u16>(DISPLAY, name).ok().filter(|&it| it != 0);
            wiring.properties = Stated::from_iter([
                (
                    Property::Address,
                    self.get::<u8>(DISPLAY, "Address").ok().map(u32::from),
                ),
                (Property::Duty, number("Duty").map(u32::from)),
                (Property::Ports, number("PortCount").map(u32::from)),
                (Property::KeyRows, number("KeyRows").map(u32::from)),
            ]);
            let risky: Vec<String> = self.get(DISPLAY, "RiskyDefaults").unwrap_or_default();
            let risky = Vec::from_iter(risky.iter().map(String::as_str));
            wiring = wiring.guess_what_was_stated(&risky, usable);
        }
        if let Ok(bias) = self.get::<u16>(CONTROL, "Bias") {
            wiring.properties[Property::Bias] = Some(bias.into());
        }
        Ok(wiring)
    }

    /// An older daemon holds none.
    fn held(&self) -> Vec<HeldSetting> {
        let rows: Vec<(String, String, String)> = self.get(CONTROL, "Held").unwrap_or_default();
        let setting = |(name, holder, own_value)| HeldSetting {
            name,
            holder,
            own_value,
        };
        rows.into_iter().map(setting).collect()
    }

    fn keys(&self) -> Result<Option<KeysInfo>> {
        if !self.has(KEYS) {
            return Ok(None);
        }
        Ok(Some(KeysInfo {
            held: self.get(KEYS, "Held")?,
            names: self.sorted(KEYS, "Names")?,
            fault: self.get(KEYS, "Fault")?,
            rejected_reads: self.get(KEYS, "RejectedReads").unwrap_or(0),
            reject_cause: self.get(KEYS, "RejectCause").unwrap_or("none".into()),
        }))
    }
}

impl PanelInfo {
    pub(crate) async fn new(
        connection: &Connection,
        address: Address,
        listed_at: Sequence,
        interfaces: Interfaces,
    ) -> Result<Self> {
        let all = Properties(interfaces);
        let mut proxies = Proxies {
            display: address.proxy(connection).await?,
            control: address.proxy(connection).await?,
            text: address.proxy(connection).await?,
            keys: None,
            simulator: None,
        };
        if all.has(KEYS) {
            proxies.keys = Some(address.proxy(connection).await?);
        }
        if all.has(SIMULATOR) {
            proxies.simulator = Some(address.proxy(connection).await?);
        }
        let usable: Vec<u16> = all.get(DISPLAY, "UsableSegments")?;
        let usable = usable.into_iter().collect();
        Ok(Self {
            name: address.path.rsplit('/').next().unwrap_or_default().into(),
            label: all.get(DISPLAY, "Label")?,
            chip: all.get(DISPLAY, "Chip")?,
            backend: all.get(DISPLAY, "Backend")?,
            wiring: all.wiring(&usable)?,
            duty: all.get(DISPLAY, "Duty")?,
            bias: all.get(CONTROL, "Bias").ok(),
            port_count: all.get(DISPLAY, "PortCount")?,
            key_rows: all.get(DISPLAY, "KeyRows")?,
            risky_defaults: all.get(DISPLAY, "RiskyDefaults").unwrap_or_default(),
            layout: all.get(DISPLAY, "Layout")?,
            layout_evidence: all.get(DISPLAY, "LayoutEvidence")?,
            segment_count: all.get(DISPLAY, "SegmentCount")?,
            usable,
            framebuffer: all.framebuffer()?,
            is_attached: all.get(DISPLAY, "Present").unwrap_or(true),
            bus_error: all.unless_empty(DISPLAY, "BusError").unwrap_or_default(),
            settings: all.sorted(CONTROL, "Settings")?,
            choices: all.sorted(CONTROL, "Choices")?,
            port_values: all.sorted(CONTROL, "NamedPortValues").unwrap_or_default(),
            held: all.held(),
            profile_origin: all.unless_empty(TEXT, "Profile")?,
            profile_error: all.unless_empty(TEXT, "ProfileError")?,
            fields: all.sorted(TEXT, "Fields")?,
            icons: all.get(TEXT, "Icons")?,
            meters: all.sorted(TEXT, "Meters")?,
            keys: all.keys()?,
            proxies,
            address,
            listed_at,
        })
    }

    /// Whether `wanted` is the panel's name or its label, in any letter case.
    pub fn is_named(&self, wanted: &str) -> bool {
        name::same(wanted, &self.name) || name::same(wanted, &self.label)
    }

    /// Whether a switch such as `blank` is on. One that the chip lacks is not.
    pub fn is_on(&self, setting: &str) -> bool {
        self.settings.get(setting).is_some_and(|value| value == "1")
    }

    /// Fetches the profile in use. If there is none, the error says why.
    pub async fn read_profile(&self) -> Result<Profile> {
        let text = &self.proxies.text;
        let toml = match text.read_whole_profile().await {
            Err(error) if error.is_unknown_method() => text.read_profile().await?,
            outcome => outcome?,
        };
        Profile::parse("the daemon's profile", toml.as_bytes())
            .map_err(|error| Error::Other(error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use zbus::zvariant::Value;

    #[test]
    fn keys_are_read_from_a_daemon_that_counts_no_rejects() {
        let values = [
            ("Held", Value::from(vec![25u16])),
            ("Names", HashMap::from([(25u16, "power")]).into()),
            ("Fault", false.into()),
        ];
        let values = values.map(|(name, value)| (name.to_owned(), value.try_into().unwrap()));
        let properties = Properties([(KEYS.to_owned(), values.into())].into());
        let keys = properties.keys().unwrap().unwrap();
        assert_eq!(keys.held, [25]);
        assert_eq!((keys.rejected_reads, &*keys.reject_cause), (0, "none"));
    }
}
