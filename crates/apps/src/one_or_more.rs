// SPDX-License-Identifier: MIT

//! A value of the file that is one text, or a list of them.

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

#[derive(Clone, Debug, Default)]
pub struct OneOrMore<const MOST: usize>(pub Vec<String>);

impl<'de, const MOST: usize> Deserialize<'de> for OneOrMore<MOST> {
    fn deserialize<D: Deserializer<'de>>(file: D) -> Result<Self, D::Error> {
        file.deserialize_any(Self::default())
    }
}

impl<'de, const MOST: usize> Visitor<'de> for OneOrMore<MOST> {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a string, or a list of them")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Self, E> {
        Ok(Self(vec![text.into()]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(text) = list.next_element()? {
            if self.0.len() == MOST {
                return Err(Error::custom(format!(
                    "the list has more than {MOST} names"
                )));
            }
            self.0.push(text);
        }
        Ok(self)
    }
}
