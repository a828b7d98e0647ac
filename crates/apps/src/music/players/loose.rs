// SPDX-License-Identifier: MIT

//! A variant from a player, which may be of any type and any size. Only what a player's properties
//! could be is kept.

use crate::picture::cut_to_limit;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use std::collections::BTreeMap;
use zbus::Message;

/// Of a list or a dictionary.
const MAX_ITEMS: usize = 64;

type Properties = BTreeMap<String, Loose>;

#[derive(Default)]
pub enum Loose {
    Text(String),
    Number(f64),
    Flag(bool),
    /// Or the signature and the value of a variant.
    List(Vec<Loose>),
    Dictionary(Properties),
    #[default]
    Nothing,
}

impl Loose {
    /// What is inside a variant.
    fn value(&self) -> &Self {
        match self {
            Self::List(parts) => parts.get(1).unwrap_or(&Self::Nothing),
            _ => &Self::Nothing,
        }
    }

    /// The value in a dictionary of variants.
    pub fn get(&self, key: &str) -> &Self {
        self.entry(key).value()
    }

    /// The value in any other dictionary.
    pub fn entry(&self, key: &str) -> &Self {
        self.entries()
            .find(|it| it.0 == key)
            .map_or(&Self::Nothing, |it| it.1)
    }

    pub fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let entries = match self {
            Self::Dictionary(entries) => Some(entries),
            _ => None,
        };
        entries
            .into_iter()
            .flatten()
            .map(|(key, value)| (key.as_str(), value))
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            _ => "",
        }
    }

    /// Those of a list, or the one that is there in its place.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        match self {
            Self::List(items) => items.iter().map(Self::text),
            one => std::slice::from_ref(one).iter().map(Self::text),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) if number.is_finite() => Some(number),
            _ => None,
        }
    }
}

impl Loose {
    /// A reply's one argument, whatever its type.
    pub fn of(reply: &Message) -> zbus::Result<Self> {
        let body = reply.body();
        Ok(body.data().deserialize_for_signature(body.signature())?.0)
    }
}

impl<'de> Deserialize<'de> for Loose {
    fn deserialize<D: Deserializer<'de>>(body: D) -> Result<Self, D::Error> {
        body.deserialize_any(Self::Nothing)
    }
}

impl<'de> Visitor<'de> for Loose {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("any value")
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Self, E> {
        Ok(Self::Flag(flag))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Self, E> {
        Ok(Self::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Self, E> {
        Ok(Self::Number(number))
    }

    fn visit_str<E>(self, text: &str) -> Result<Self, E> {
        Ok(Self::Text(cut_to_limit(text).into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        let mut items = Vec::new();
        while items.len() < MAX_ITEMS {
            match list.next_element()? {
                Some(item) => items.push(item),
                None => return Ok(Self::List(items)),
            }
        }
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(Self::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut dictionary: A) -> Result<Self, A::Error> {
        let mut entries = Properties::new();
        while let Some(key) = dictionary.next_key::<Self>()? {
            // BlueZ lists every device that it has seen, and a player's objects may come last.
            let is_media = key.text().contains("/player") || key.text().contains("/fd");
            if entries.len() < MAX_ITEMS * (1 + usize::from(is_media)) {
                entries.insert(key.text().into(), dictionary.next_value()?);
            } else {
                dictionary.next_value::<IgnoredAny>()?;
            }
        }
        Ok(Self::Dictionary(entries))
    }
}
