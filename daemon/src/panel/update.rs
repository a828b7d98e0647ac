// SPDX-License-Identifier: MIT

//! An update by name, as a client gives it, and its check against the profile.

use super::error::{Error, Result};
use super::layer::{Edit, FieldText, IconSwitch};
use super::options::{self, OptionValue};
use ccb_api::MAX_TEXT_BYTES;
use ccb_profile::{Field, Icon, Meter, Profile};
use ccb_protocol::{list::Quoted, segments::Change};
use std::collections::BTreeMap;

/// The most texts, icons, meters and options in one update.
const MAX_PARTS: usize = 1024;

#[derive(Default)]
pub struct Update<'a> {
    /// The field "" is the main one.
    pub texts: BTreeMap<&'a str, &'a str>,
    pub icons: BTreeMap<&'a str, bool>,
    /// In percent.
    pub meters: BTreeMap<&'a str, u8>,
    pub options: Vec<(&'a str, OptionValue<'a>)>,
}

impl<'a> Update<'a> {
    pub(super) fn check(&self, profile: &'a Profile) -> Result<Edit<'a>> {
        let parts = self.texts.len() + self.icons.len() + self.meters.len() + self.options.len();
        if parts > MAX_PARTS {
            return Err(Error::LimitExceeded(format!(
                "an update has at most {MAX_PARTS} parts"
            )));
        }
        let mut edit = Edit::default();
        for (&name, &text) in &self.texts {
            edit.texts.push(field_text(profile, name, text)?);
        }
        for (&name, &on) in &self.icons {
            let Some(icon) = profile.icon(name) else {
                return Err(unknown(
                    "icon",
                    name,
                    profile.icons().iter().map(Icon::name),
                ));
            };
            edit.icons.push(IconSwitch {
                segments: icon.segments(),
                on,
            });
        }
        for (&name, &percent) in &self.meters {
            edit.changes.push(meter_change(profile, name, percent)?);
        }
        options::apply(&self.options, &mut edit)?;
        Ok(edit)
    }
}

fn field_text<'a>(profile: &'a Profile, name: &str, text: &'a str) -> Result<FieldText<'a>> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::LimitExceeded(format!(
            "a text has at most {MAX_TEXT_BYTES} bytes"
        )));
    }
    let field = match name {
        "" => profile.default_field(),
        name => profile.field(name),
    };
    match field {
        Some(field) => Ok(FieldText { field, text }),
        None => Err(unknown(
            "field",
            name,
            profile.fields().iter().map(Field::name),
        )),
    }
}

fn meter_change(profile: &Profile, name: &str, percent: u8) -> Result<Change> {
    let Some(meter) = profile.meter(name) else {
        return Err(unknown(
            "meter",
            name,
            profile.meters().iter().map(Meter::name),
        ));
    };
    if percent > 100 {
        return Err(Error::invalid(format!(
            "a meter takes 0-100, not {percent}"
        )));
    }
    Ok(Change {
        mask: meter.segments(),
        lit: meter.draw(percent),
    })
}

fn unknown<'a>(kind: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let mut known: Vec<_> = known.collect();
    if known.is_empty() {
        known.push("none");
    }
    Error::UnknownName(format!(
        "there is no {kind} {}; this panel has {}",
        Quoted(name),
        known.join(", ")
    ))
}
