// SPDX-License-Identifier: MIT

//! The variant of an option, decoded without room for a value that no option takes.

use crate::panel::OptionValue;
use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, SeqAccess, Visitor};
use zbus::zvariant::{Signature, Type};

pub struct Variant<'a>(pub OptionValue<'a>);

impl Type for Variant<'_> {
    const SIGNATURE: &'static Signature = &Signature::Variant;
}

impl<'de: 'a, 'a> Deserialize<'de> for Variant<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SignatureAndValue).map(Self)
    }
}

struct SignatureAndValue;

fn next<'de, T: Deserialize<'de>, A: SeqAccess<'de>>(parts: &mut A) -> Result<T, A::Error> {
    parts
        .next_element()?
        .ok_or_else(|| Error::custom("a variant is cut short"))
}

impl<'de> Visitor<'de> for SignatureAndValue {
    type Value = OptionValue<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("a variant")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Self::Value, A::Error> {
        use OptionValue::{Flag, Number, Other, Word};
        let parts = &mut parts;
        Ok(match next::<&str, A>(parts)? {
            "s" => Word(next(parts)?),
            "b" => Flag(next(parts)?),
            // Bindings differ in the type that they give a plain number.
            "y" => Number(next::<u8, A>(parts)?.into()),
            "n" => Number(next::<i16, A>(parts)?.into()),
            "q" => Number(next::<u16, A>(parts)?.into()),
            "i" => Number(next::<i32, A>(parts)?.into()),
            "u" => Number(next::<u32, A>(parts)?.into()),
            "x" => Number(next(parts)?),
            "t" => next::<u64, A>(parts)?.try_into().map_or(Other, Number),
            _ => next::<IgnoredAny, A>(parts).map(|_| Other)?,
        })
    }
}
