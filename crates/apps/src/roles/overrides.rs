// SPDX-License-Identifier: MIT

//! The file's `[roles]`: names of the panel's keys, icons and so on. An empty name means none.

use super::known::{IconRole, KeyRole};
use crate::one_or_more::OneOrMore;
use serde::Deserialize;
use std::{collections::BTreeMap, ops::Range};
use toml::Spanned;

/// The names for one role, and where they stand in the file.
pub type Names = Spanned<OneOrMore<16>>;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Overrides {
    pub keys: BTreeMap<KeyRole, Names>,
    pub icons: BTreeMap<IconRole, Names>,
    pub meter: Option<Spanned<String>>,
    pub number_field: Option<Spanned<String>>,
    pub clock_field: Option<Spanned<String>>,
}

/// A name in the file that cannot be used on this panel.
#[derive(Debug)]
pub struct Unusable {
    pub offset: usize,
    pub cause: String,
}

impl Unusable {
    pub(super) fn new(name: &str, span: Range<usize>, why: &str) -> Self {
        Self {
            offset: span.start,
            cause: format!("{name:?} {why}"),
        }
    }
}

/// What `find` makes of the name, which is that of a `kind` of part.
pub(super) fn look_up<T>(
    name: &str,
    span: Range<usize>,
    kind: &str,
    find: impl Fn(&str) -> Option<T>,
    unusable: &mut Vec<Unusable>,
) -> Option<T> {
    let found = find(name);
    if found.is_none() && !name.is_empty() {
        let why = format!("is no {kind} of this panel; ccbctl info lists them");
        unusable.push(Unusable::new(name, span, &why));
    }
    found
}
