// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Text1`.

use super::{finish, forget_if_gone, sender};
use crate::error::{Error, Result};
use crate::layer::{Edit, MAX_TEXT_BYTES};
use crate::{panel::Panel, profiles::Chosen, scene::BASE};
use ccb_profile::{Field, Found, Icon, Meter, Profile};
use ccb_protocol::{list::Quoted, segments::Change};
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Duration,
};
use zbus::{interface, message::Header, object_server::SignalEmitter, zvariant::Value, Connection};

/// The most texts, icons, meters and options in one update.
const MAX_ELEMENTS: usize = 1024;

pub fn origin(chosen: &Chosen) -> String {
    chosen
        .found
        .as_ref()
        .map(|found| found.origin.clone())
        .unwrap_or_default()
}

pub fn fields(chosen: &Chosen) -> HashMap<String, u16> {
    let fields = chosen.profile().into_iter().flat_map(Profile::fields);
    fields
        .map(|field| (field.name().into(), field.width() as u16))
        .collect()
}

pub fn icons(chosen: &Chosen) -> Vec<String> {
    chosen
        .profile()
        .into_iter()
        .flat_map(Profile::icons)
        .map(|icon| icon.name().into())
        .collect()
}

pub fn meters(chosen: &Chosen) -> HashMap<String, u16> {
    let meters = chosen.profile().into_iter().flat_map(Profile::meters);
    meters
        .map(|meter| (meter.name().into(), meter.steps() as u16))
        .collect()
}

/// An update as it arrives.
#[derive(Default)]
struct Update<'a> {
    texts: BTreeMap<&'a str, &'a str>,
    icons: BTreeMap<&'a str, bool>,
    meters: BTreeMap<&'a str, u8>,
    options: BTreeMap<&'a str, Value<'a>>,
}

fn unknown<T>(kind: &str, name: &str, all: &[T], name_of: fn(&T) -> &str) -> Error {
    let names: Vec<_> = all.iter().map(name_of).collect();
    let names = if names.is_empty() {
        "none".into()
    } else {
        names.join(", ")
    };
    Error::UnknownName(format!(
        "there is no {kind} {}; this panel has {names}",
        Quoted(name)
    ))
}

impl<'a> Update<'a> {
    fn check(&self, profile: &'a Profile) -> Result<Edit<'a>> {
        if self.texts.len() + self.icons.len() + self.meters.len() + self.options.len()
            > MAX_ELEMENTS
        {
            return Err(Error::LimitExceeded(format!(
                "an update has at most {MAX_ELEMENTS} parts"
            )));
        }
        let mut edit = Edit::default();
        for (&name, &text) in &self.texts {
            if text.len() > MAX_TEXT_BYTES {
                return Err(Error::LimitExceeded(format!(
                    "a text has at most {MAX_TEXT_BYTES} bytes"
                )));
            }
            let field = if name.is_empty() {
                profile.default_field()
            } else {
                profile.field(name)
            };
            let field =
                field.ok_or_else(|| unknown("field", name, profile.fields(), Field::name))?;
            edit.texts.push((field, text));
        }
        for (&name, &on) in &self.icons {
            let icon = profile
                .icon(name)
                .ok_or_else(|| unknown("icon", name, profile.icons(), Icon::name))?;
            edit.icons.push((icon.segments(), on));
        }
        for (&name, &percent) in &self.meters {
            let meter = profile
                .meter(name)
                .ok_or_else(|| unknown("meter", name, profile.meters(), Meter::name))?;
            if percent > 100 {
                return Err(Error::invalid(format!(
                    "a meter takes 0-100, not {percent}"
                )));
            }
            edit.changes.push(Change {
                mask: meter.segments(),
                lit: meter.draw(percent),
            });
        }
        for (&name, value) in &self.options {
            match (name, value) {
                ("align", Value::Str(align)) => {
                    edit.align = align.parse().map_err(Error::invalid)?
                }
                ("blink", &Value::Bool(blink)) => edit.blink = blink,
                ("clear", &Value::Bool(clear)) => edit.clear = clear,
                _ => {
                    let (name, known) = (Quoted(name), "align (s), blink (b) and clear (b)");
                    return Err(Error::invalid(format!(
                        "bad option {name}; there are {known}"
                    )));
                }
            }
        }
        Ok(edit)
    }
}

pub struct Text(pub Arc<Panel>);

impl Text {
    fn found(&self) -> Result<Arc<Found>> {
        let Chosen { found, error } = self.0.state().chosen.clone();
        found.ok_or_else(|| {
            let (label, folder) = (Quoted(&self.0.facts.label), self.0.profile_folder.display());
            Error::NoProfile(match error.is_empty() {
                true => {
                    format!("there is no profile for {label} in {folder}; ccbctl map makes one")
                }
                false => error,
            })
        })
    }

    async fn apply(&self, call: &Header<'_>, screen: u32, update: Update<'_>) -> Result<()> {
        let found = self.found()?;
        let edit = update.check(&found.profile)?;
        finish(call, self.0.edit(sender(call), screen, &edit)).await
    }
}

#[interface(name = "org.ccbpanel.Text1")]
impl Text {
    /// Shows text on the base layer. The field "" is the main one. Long text scrolls.
    async fn set_text(
        &self,
        #[zbus(header)] call: Header<'_>,
        field: &str,
        text: &str,
    ) -> Result<()> {
        self.apply(
            &call,
            BASE,
            Update {
                texts: [(field, text)].into(),
                ..Update::default()
            },
        )
        .await
    }

    /// Turns an icon of the base layer on or off.
    async fn set_icon(&self, #[zbus(header)] call: Header<'_>, icon: &str, on: bool) -> Result<()> {
        self.apply(
            &call,
            BASE,
            Update {
                icons: [(icon, on)].into(),
                ..Update::default()
            },
        )
        .await
    }

    /// Fills a meter of the base layer to 0-100 percent.
    async fn set_meter(
        &self,
        #[zbus(header)] call: Header<'_>,
        meter: &str,
        percent: u8,
    ) -> Result<()> {
        self.apply(
            &call,
            BASE,
            Update {
                meters: [(meter, percent)].into(),
                ..Update::default()
            },
        )
        .await
    }

    /// Changes several things at once, on one of the caller's screens or on 0, the base layer.
    /// Options: "align" (s: auto, left, right or centre), "blink" (b: all that this call names),
    /// "clear" (b: start from an empty layer).
    async fn update(
        &self,
        #[zbus(header)] call: Header<'_>,
        screen: u32,
        texts: BTreeMap<&str, &str>,
        icons: BTreeMap<&str, bool>,
        meters: BTreeMap<&str, u8>,
        options: BTreeMap<&str, Value<'_>>,
    ) -> Result<()> {
        self.apply(
            &call,
            screen,
            Update {
                texts,
                icons,
                meters,
                options,
            },
        )
        .await
    }

    /// Opens an empty screen, which covers what it names of lower screens and of the base layer.
    /// Unless expiry_ms is 0, it empties that long after each update. It closes with its client.
    #[zbus(out_args("screen"))]
    async fn open_screen(
        &self,
        #[zbus(header)] call: Header<'_>,
        #[zbus(connection)] bus: &Connection,
        priority: i32,
        expiry_ms: u32,
    ) -> Result<u32> {
        let lifetime = (expiry_ms != 0).then(|| Duration::from_millis(expiry_ms.into()));
        let screen = self
            .0
            .state()
            .scene
            .open(sender(&call), priority, lifetime)?;
        forget_if_gone(bus, &self.0, sender(&call)).await;
        Ok(screen)
    }

    /// Closes one of the caller's screens.
    async fn close_screen(&self, #[zbus(header)] call: Header<'_>, screen: u32) -> Result<()> {
        finish(
            &call,
            self.0
                .change_scene(|scene| scene.close(sender(&call), screen)),
        )
        .await
    }

    /// The TOML of the profile in use.
    #[zbus(out_args("toml"))]
    fn read_profile(&self) -> Result<String> {
        Ok(self.found()?.text.clone())
    }

    /// Tells a screen's owner that some of it is now on the glass, or none of it is.
    #[zbus(signal)]
    async fn screen_shown(
        emitter: &SignalEmitter<'_>,
        screen: u32,
        shown: bool,
    ) -> zbus::Result<()>;

    /// The file of the profile in use, "built-in", or "" for none.
    #[zbus(property)]
    fn profile(&self) -> String {
        origin(&self.0.state().chosen)
    }

    /// What is wrong with the profile's file, or "".
    #[zbus(property)]
    fn profile_error(&self) -> String {
        self.0.state().chosen.error.clone()
    }

    /// Each field's name and width in cells.
    #[zbus(property)]
    fn fields(&self) -> HashMap<String, u16> {
        fields(&self.0.state().chosen)
    }

    /// The icons' names.
    #[zbus(property)]
    fn icons(&self) -> Vec<String> {
        icons(&self.0.state().chosen)
    }

    /// Each meter's name and number of steps.
    #[zbus(property)]
    fn meters(&self) -> HashMap<String, u16> {
        meters(&self.0.state().chosen)
    }
}
