// SPDX-License-Identifier: MIT

//! The file's `[roles]`: names of the panel's keys, icons and so on. An empty name means none.

use super::known::{IconRole, KeyRole};
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

/// A name, and where it stands in the file.
pub type Name = Spanned<String>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Overrides {
    pub keys: BTreeMap<KeyRole, Name>,
    pub icons: BTreeMap<IconRole, Name>,
    pub meter: Option<Name>,
    pub number_field: Option<Name>,
}

/// A name in the file that cannot be used on this panel. Its role then has nothing.
#[derive(Debug)]
pub struct Unusable {
    pub offset: usize,
    pub cause: String,
}

impl Unusable {
    pub(super) fn new(name: &Name, why: &str) -> Self {
        Self {
            offset: name.span().start,
            cause: format!("{:?} {why}", name.get_ref()),
        }
    }
}

/// What `find` makes of the name, which is that of a `kind` of part.
pub(super) fn look_up<T>(
    name: &Name,
    kind: &str,
    find: impl Fn(&str) -> Option<T>,
    unusable: &mut Vec<Unusable>,
) -> Option<T> {
    let found = find(name.get_ref());
    if found.is_none() && !name.get_ref().is_empty() {
        let why = format!("is no {kind} of this panel; ccbctl info lists them");
        unusable.push(Unusable::new(name, &why));
    }
    found
}
