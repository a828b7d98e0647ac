// SPDX-License-Identifier: MIT

//! Typed values from the tree, or a fault that says what was expected.

use super::tree::{Node, Value};
use crate::name;
use crate::rect::Rect;
use ccb_protocol::list::Quoted;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// The largest number in an `at`.
const MAX_COORDINATE: u32 = 10_000;

pub(super) use ccb_files::toml_text::Fault;

pub(super) type Result<T> = std::result::Result<T, Fault>;

impl Node {
    pub fn fault(&self, cause: impl Display) -> Fault {
        Fault {
            offset: self.offset,
            cause: cause.to_string(),
        }
    }

    pub fn must_be(&self, what: impl Display) -> Fault {
        match self.key.as_str() {
            "" => self.fault(format!("each item here must be {what}")),
            key => self.fault(format!("{} must be {what}", Quoted(key))),
        }
    }

    pub fn is(&self, word: &str) -> bool {
        name::is_key(&self.key, word)
    }

    pub fn number<T>(&self, range: RangeInclusive<T>) -> Result<T>
    where
        T: TryFrom<i64> + PartialOrd + Display,
    {
        let number = match self.value {
            Value::Integer(number) => T::try_from(number).ok(),
            _ => None,
        };
        let (min, max) = (range.start(), range.end());
        number
            .filter(|number| range.contains(number))
            .ok_or_else(|| self.must_be(format!("a whole number from {min} to {max}")))
    }

    pub fn flag(&self) -> Result<bool> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub fn text(&self) -> Result<&str> {
        match &self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("text in quotes")),
        }
    }

    pub fn list(&self) -> Result<&[Node]> {
        match &self.value {
            Value::List(items) => Ok(items),
            _ => Err(self.must_be("a list in square brackets")),
        }
    }

    pub fn entries(&self) -> Result<&[Node]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.must_be("a table")),
        }
    }

    /// The entries of a table that may hold only the keys `known`, in that order.
    pub fn table<const N: usize>(&self, known: [&str; N]) -> Result<[Option<&Node>; N]> {
        let found = self.table_of(&known)?;
        Ok(std::array::from_fn(|i| found[i]))
    }

    pub fn table_of(&self, known: &[&str]) -> Result<Vec<Option<&Node>>> {
        let mut found = vec![None; known.len()];
        for entry in self.entries()? {
            let key = Quoted(&entry.key);
            let Some(i) = known.iter().position(|word| entry.is(word)) else {
                let known = known.join(", ");
                return Err(entry.fault(format!("unknown key {key}; the keys here are {known}")));
            };
            if found[i].replace(entry).is_some() {
                return Err(entry.fault(format!("{key} is given twice")));
            }
        }
        Ok(found)
    }

    /// One of this table's entries that must be there.
    pub fn required<'a>(&self, entry: Option<&'a Node>, key: &str) -> Result<&'a Node> {
        entry.ok_or_else(|| match self.key.as_str() {
            "" => self.fault(format!("'{key}' is missing")),
            own => self.fault(format!("'{key}' is missing from {}", Quoted(own))),
        })
    }

    /// The entries of a table of at most `max` named things.
    pub fn named(&self, max: usize) -> Result<&[Node]> {
        let entries = self.entries()?;
        if let Some(extra) = entries.get(max) {
            let kind = self.key.to_ascii_lowercase();
            return Err(extra.fault(format!("more than {max} {kind}")));
        }
        for (i, entry) in entries.iter().enumerate() {
            name::check(&entry.key).map_err(|cause| entry.fault(cause))?;
            let mut earlier = entries[..i].iter();
            if let Some(twin) = earlier.find(|other| name::same(&other.key, &entry.key)) {
                let (a, b) = (Quoted(&entry.key), Quoted(&twin.key));
                return Err(entry.fault(format!("{a} and {b} differ only in letter case")));
            }
        }
        Ok(entries)
    }

    pub fn rect(&self) -> Result<Rect> {
        let [x, y, width, height] = self.list()? else {
            return Err(self.must_be("[x, y, width, height]"));
        };
        Ok(Rect {
            x: x.number(0..=MAX_COORDINATE)?,
            y: y.number(0..=MAX_COORDINATE)?,
            width: width.number(1..=MAX_COORDINATE)?,
            height: height.number(1..=MAX_COORDINATE)?,
        })
    }
}
