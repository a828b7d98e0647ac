// SPDX-License-Identifier: MIT

//! TOML as a tree that keeps the file's order and knows where each value is.

use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use std::fmt;
use toml::Spanned;

pub(super) enum Value {
    Integer(i64),
    Fraction,
    Flag(bool),
    Text(String),
    List(Vec<Node>),
    Table(Vec<Node>),
}

/// A value, with its key (empty in a list) and its offset in the text.
pub(super) struct Node {
    pub key: String,
    pub offset: usize,
    pub value: Value,
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Builder)
    }
}

struct Builder;

impl<'de> Visitor<'de> for Builder {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a TOML value")
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(Value::Integer(number))
    }

    fn visit_f64<E>(self, _: f64) -> Result<Value, E> {
        Ok(Value::Fraction)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(Value::Flag(flag))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Value, A::Error> {
        let mut nodes = Vec::new();
        while let Some(item) = list.next_element::<Spanned<Value>>()? {
            nodes.push(Node {
                key: String::new(),
                offset: item.span().start,
                value: item.into_inner(),
            });
        }
        Ok(Value::List(nodes))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Value, A::Error> {
        // The key gives the offset, because a table that is only implied has none. A date arrives
        // as a table too, and is the only one whose key has no offset.
        let date = |_| serde::de::Error::custom("a profile holds no dates; put this in quotes");
        let mut nodes = Vec::new();
        while let Some(key) = table.next_key::<Spanned<String>>().map_err(date)? {
            nodes.push(Node {
                offset: key.span().start,
                key: key.into_inner(),
                value: table.next_value()?,
            });
        }
        Ok(Value::Table(nodes))
    }
}
