// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Control1`.

use super::call::{finish, sender};
use super::departures::forget_if_gone;
use super::emitter::{Emitter, Properties};
use super::error::BusError;
use crate::device::{Control, Facts, Status};
use crate::panel::{Audience, Chosen, Entries, News, Panel, Summary};
use ccb_api::names::CONTROL;
use ccb_protocol::{
    list::Mask,
    setting::{Setting, CONTRAST_OFF},
};
use std::{collections::HashMap, sync::Arc};
use zbus::{fdo, interface, message::Header, zvariant::Value, Connection, DBusError, Message};

/// [`CONTRAST_OFF`] as the Contrast property has it.
const CONTRAST_PROPERTY_OFF: i16 = -1;

pub struct Control1 {
    panel: Arc<Panel>,
}

impl Control1 {
    pub fn new(panel: &Arc<Panel>) -> Self {
        Self {
            panel: panel.clone(),
        }
    }

    fn get<T: TryFrom<Value<'static>>>(&self, name: &str) -> fdo::Result<T> {
        let control = self.panel.control(name)?;
        let failed = || fdo::Error::Failed(name.into());
        let value = *self
            .panel
            .status()
            .controls
            .get(&control)
            .ok_or_else(failed)?;
        property_value(control, value)
            .try_into()
            .map_err(|_| failed())
    }

    async fn put(
        &self,
        call: Option<Header<'_>>,
        name: &str,
        value: impl ToString,
    ) -> zbus::Result<()> {
        let written = async {
            let sent = self.panel.set(name, &value.to_string())?;
            match call {
                Some(call) => finish(&call, sent).await,
                None => sent.wait().await,
            }
        };
        written.await.or_else(|error| Err(as_reply(error.into())?))
    }

    fn controls(&self) -> impl Iterator<Item = Control> + '_ {
        let facts = self.panel.facts();
        Control::all(&facts.config, facts.has_lamp)
    }
}

/// zbus keeps the name of a setter's error only in this form, or if the setter takes `&mut self`.
/// Such setters would take turns, a frame each.
fn as_reply(error: fdo::Error) -> zbus::Result<zbus::Error> {
    let unread = Message::method_call("/", "Set")?.build(&())?;
    let why = error.description().map(String::from);
    Ok(zbus::Error::MethodError(
        error.name().to_owned().into(),
        why,
        unread,
    ))
}

#[interface(name = "org.ccbpanel.Control1")]
impl Control1 {
    /// Changes a setting by its sysfs name and text, or a named port.
    async fn set(
        &self,
        #[zbus(header)] call: Header<'_>,
        name: &str,
        value: &str,
    ) -> Result<(), BusError> {
        let sent = self.panel.set(name, value)?;
        Ok(finish(&call, sent).await?)
    }

    /// Changes a setting as Set does, until the caller releases it or leaves the bus.
    async fn hold(
        &self,
        #[zbus(header)] call: Header<'_>,
        #[zbus(connection)] bus: &Connection,
        name: &str,
        value: &str,
    ) -> Result<(), BusError> {
        let sent = self.panel.hold(sender(&call), name, value)?;
        forget_if_gone(bus, &self.panel, sender(&call)).await;
        Ok(finish(&call, sent).await?)
    }

    /// Gives back a setting that the caller holds, or all for an empty name.
    async fn release(&self, #[zbus(header)] call: Header<'_>, name: &str) -> Result<(), BusError> {
        let sent = self.panel.release(sender(&call), name)?;
        Ok(finish(&call, sent).await?)
    }

    /// Keeps the settings as they are over restarts, reboots and rebinds.
    async fn save(&self) -> Result<(), BusError> {
        Ok(self.panel.save().await?)
    }

    /// Changes one setting as Set does and saves it, or does neither.
    async fn set_and_save(&self, name: &str, value: &str) -> Result<(), BusError> {
        Ok(self.panel.set_and_save(name, value).await?)
    }

    /// Forgets a saved setting, or all for an empty name. The panel stays as it is.
    async fn forget(&self, name: &str) -> Result<(), BusError> {
        Ok(self.panel.forget(name).await?)
    }

    /// The properties below that this chip has. GetAll leaves out the others.
    #[zbus(property(emits_changed_signal = "const"))]
    fn available(&self) -> Vec<String> {
        self.controls().map(property_name).collect()
    }

    /// Each setting that this chip has, by its sysfs name and text.
    #[zbus(property)]
    fn settings(&self) -> HashMap<String, String> {
        texts(&self.panel.status())
    }

    /// The values that each setting takes, for a person to read.
    #[zbus(property(emits_changed_signal = "const"))]
    fn choices(&self) -> HashMap<String, String> {
        let config = &self.panel.facts().config;
        self.controls()
            .map(|control| (control.name().into(), control.choices(config)))
            .collect()
    }

    /// The profile's names for ports, each with the values that it takes.
    #[zbus(property)]
    fn named_ports(&self) -> Vec<(String, Vec<String>)> {
        named_ports(&self.panel.chosen(), self.panel.facts())
    }

    /// The value of each named port; empty for a mixture of ports that has no name.
    #[zbus(property)]
    fn named_port_values(&self) -> HashMap<String, String> {
        dictionary(&self.panel.summary().port_values)
    }

    /// The saved settings, by name and text.
    #[zbus(property)]
    fn saved(&self) -> HashMap<String, String> {
        dictionary(&self.panel.summary().saved)
    }

    /// Each held setting's name, its holder, and the value that it goes back to. The holder is
    /// empty for a lamp that is out because the glass is dark.
    #[zbus(property)]
    fn held(&self) -> Vec<(String, String, String)> {
        held(&self.panel.summary())
    }

    /// What is wrong with the saved settings or their file; empty if nothing is.
    #[zbus(property)]
    fn saved_error(&self) -> String {
        self.panel.summary().saved_error
    }

    /// All segments off. The framebuffer is kept.
    #[zbus(property)]
    fn blank(&self) -> fdo::Result<bool> {
        self.get("blank")
    }

    #[zbus(property)]
    async fn set_blank(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: bool,
    ) -> zbus::Result<()> {
        self.put(call, "blank", value).await
    }

    /// The oscillator and the LCD drive are stopped. The framebuffer is kept.
    #[zbus(property)]
    fn sleep(&self) -> fdo::Result<bool> {
        self.get("sleep")
    }

    #[zbus(property)]
    async fn set_sleep(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: bool,
    ) -> zbus::Result<()> {
        self.put(call, "sleep", value).await
    }

    /// The bias's denominator.
    #[zbus(property)]
    fn bias(&self) -> fdo::Result<u16> {
        self.get("bias")
    }

    #[zbus(property)]
    async fn set_bias(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: u16,
    ) -> zbus::Result<()> {
        self.put(call, "bias", value).await
    }

    /// The datasheet's contrast step, or -1 for the contrast circuit off.
    #[zbus(property)]
    fn contrast(&self) -> fdo::Result<i16> {
        self.get("contrast")
    }

    #[zbus(property)]
    async fn set_contrast(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: i16,
    ) -> zbus::Result<()> {
        let text = match value {
            CONTRAST_PROPERTY_OFF => "off".into(),
            step => step.to_string(),
        };
        self.put(call, "contrast", text).await
    }

    /// Oscillator periods in an LCD frame.
    #[zbus(property)]
    fn frame_divider(&self) -> fdo::Result<u16> {
        self.get("frame_divider")
    }

    #[zbus(property)]
    async fn set_frame_divider(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: u16,
    ) -> zbus::Result<()> {
        self.put(call, "frame_divider", value).await
    }

    /// Low-current drive.
    #[zbus(property)]
    fn low_current(&self) -> fdo::Result<bool> {
        self.get("low_current")
    }

    #[zbus(property)]
    async fn set_low_current(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: bool,
    ) -> zbus::Result<()> {
        self.put(call, "low_current", value).await
    }

    /// Whether keys are scanned.
    #[zbus(property)]
    fn key_scan(&self) -> fdo::Result<bool> {
        self.get("key_scan")
    }

    #[zbus(property)]
    async fn set_key_scan(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: bool,
    ) -> zbus::Result<()> {
        self.put(call, "key_scan", value).await
    }

    /// The KS numbers whose keys work in sleep.
    #[zbus(property)]
    fn wake_rows(&self) -> fdo::Result<Vec<u16>> {
        self.get("wake_rows")
    }

    #[zbus(property)]
    async fn set_wake_rows(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: Vec<u16>,
    ) -> zbus::Result<()> {
        self.put(call, "wake_rows", list(&value)).await
    }

    /// The ports that are high.
    #[zbus(property)]
    fn ports(&self) -> fdo::Result<Vec<u16>> {
        self.get("ports")
    }

    #[zbus(property)]
    async fn set_ports(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: Vec<u16>,
    ) -> zbus::Result<()> {
        self.put(call, "ports", list(&value)).await
    }

    /// The period of the full resend; 0 for never.
    #[zbus(property)]
    fn refresh_ms(&self) -> fdo::Result<u32> {
        self.get("refresh_ms")
    }

    #[zbus(property)]
    async fn set_refresh_ms(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: u32,
    ) -> zbus::Result<()> {
        self.put(call, "refresh_ms", value).await
    }

    /// The lamp's, from 0 to 100.
    #[zbus(property)]
    fn brightness(&self) -> fdo::Result<u32> {
        self.get("brightness")
    }

    #[zbus(property)]
    async fn set_brightness(
        &self,
        #[zbus(header)] call: Option<Header<'_>>,
        value: u32,
    ) -> zbus::Result<()> {
        self.put(call, "brightness", value).await
    }
}

pub async fn announce(emitter: &Emitter, facts: &Facts, news: &News) {
    let values = match news {
        News::Status { old, new } => return announce_settings(emitter, old, new).await,
        News::Profile(chosen) => {
            Properties::from([("NamedPorts", named_ports(chosen, facts).into())])
        }
        News::Summary { old, new } => changes_in_summary(old, new),
        _ => return,
    };
    emitter.changed(&Audience::Everyone, CONTROL, values).await;
}

fn changes_in_summary(old: &Summary, new: &Summary) -> Properties<'static> {
    let mut values = Properties::new();
    if new.port_values != old.port_values {
        values.insert("NamedPortValues", dictionary(&new.port_values).into());
    }
    if new.saved != old.saved {
        values.insert("Saved", dictionary(&new.saved).into());
    }
    if new.saved_error != old.saved_error {
        values.insert("SavedError", new.saved_error.clone().into());
    }
    if new.held != old.held {
        values.insert("Held", held(new).into());
    }
    values
}

fn held(summary: &Summary) -> Vec<(String, String, String)> {
    let all = summary.held.iter().cloned();
    all.map(|it| (it.name, it.client, it.own_value)).collect()
}

fn dictionary(entries: &Entries) -> HashMap<String, String> {
    entries.clone().into_iter().collect()
}

async fn announce_settings(emitter: &Emitter, old: &Status, new: &Status) {
    let mut changed = Vec::new();
    for (&control, &value) in &new.controls {
        if old.controls.get(&control) != Some(&value) {
            changed.push((property_name(control), property_value(control, value)));
        }
    }
    if changed.is_empty() {
        return;
    }
    let mut values = Properties::from([("Settings", texts(new).into())]);
    for (name, value) in &changed {
        values.insert(name, value.clone());
    }
    emitter.changed(&Audience::Everyone, CONTROL, values).await;
}

fn named_ports(chosen: &Chosen, facts: &Facts) -> Vec<(String, Vec<String>)> {
    chosen
        .names(facts)
        .ports()
        .map(|port| (port.name().into(), port.values().map(Into::into).collect()))
        .collect()
}

/// `WakeRows` for `wake_rows`.
fn property_name(control: Control) -> String {
    let capitalise = |word: &str| word[..1].to_uppercase() + &word[1..];
    control.name().split('_').map(capitalise).collect()
}

/// A control's value in the type of its property.
fn property_value(control: Control, value: u32) -> Value<'static> {
    let Control::Chip(setting) = control else {
        return value.into();
    };
    if setting.is_flag() {
        return (value != 0).into();
    }
    match setting {
        Setting::WakeRows | Setting::Ports => Mask(value).iter().collect::<Vec<_>>().into(),
        Setting::Contrast if value == u32::from(CONTRAST_OFF) => CONTRAST_PROPERTY_OFF.into(),
        Setting::Contrast => (value as i16).into(),
        _ => (value as u16).into(),
    }
}

fn texts(status: &Status) -> HashMap<String, String> {
    status
        .controls
        .iter()
        .map(|(control, &value)| (control.name().into(), control.show(value)))
        .collect()
}

/// A list as text. One that is longer than any valid list is cut, and stays invalid.
fn list(numbers: &[u16]) -> String {
    let items: Vec<_> = numbers
        .iter()
        .take(ccb_protocol::list::MAX_TEXT)
        .map(u16::to_string)
        .collect();
    items.join(",")
}
