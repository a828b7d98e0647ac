// SPDX-License-Identifier: MIT

//! Lines and controllers as the configuration spells them.

use ccb_protocol::list::{number, Quoted};
use serde::{de, Deserialize, Deserializer};
use std::{
    fmt,
    path::{Path, PathBuf},
};

const MAX_LINE_BYTES: usize = 255;

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub enum ControllerSpelling {
    /// A path, or `gpiochipN`.
    Node(PathBuf),
    Label(String),
}

/// Whether a file of `/dev` has a controller's name, `gpiochipN`.
pub fn is_controller_node(name: &str) -> bool {
    name.strip_prefix("gpiochip").and_then(number).is_some()
}

impl Default for ControllerSpelling {
    fn default() -> Self {
        Self::Node("/dev/gpiochip0".into())
    }
}

impl TryFrom<String> for ControllerSpelling {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        if text.is_empty() {
            Err("the GPIO controller's name is empty")
        } else if text.contains('/') {
            Ok(Self::Node(text.into()))
        } else if is_controller_node(&text) {
            Ok(Self::Node(Path::new("/dev").join(text)))
        } else {
            Ok(Self::Label(text))
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum LineSpelling {
    /// On the section's `gpiochip`.
    Number(u32),
    /// `CONTROLLER:N`, or a name. Only the controllers that are present can tell which.
    Text(String),
}

impl LineSpelling {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.is_empty() || text.len() > MAX_LINE_BYTES {
            return Err(format!("a line's name has 1 to {MAX_LINE_BYTES} bytes"));
        }
        if text.contains(char::is_control) {
            return Err("a line's name has no control character".into());
        }
        Ok(number(text).map_or_else(|| Self::Text(text.into()), Self::Number))
    }
}

/// The parts of `CONTROLLER:N`. A label may have colons of its own.
pub fn controller_and_offset(text: &str) -> Option<(ControllerSpelling, u32)> {
    let (controller, offset) = text.rsplit_once(':')?;
    Some((controller.to_owned().try_into().ok()?, number(offset)?))
}

impl fmt::Display for LineSpelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(offset) => offset.fmt(f),
            Self::Text(text) => Quoted(text).fmt(f),
        }
    }
}

impl<'de> Deserialize<'de> for LineSpelling {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NumberOrText)
    }
}

struct NumberOrText;

impl de::Visitor<'_> for NumberOrText {
    type Value = LineSpelling;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a line's number, or its name in quotes")
    }

    fn visit_i64<E: de::Error>(self, offset: i64) -> Result<LineSpelling, E> {
        u32::try_from(offset)
            .map(LineSpelling::Number)
            .map_err(|_| E::invalid_value(de::Unexpected::Signed(offset), &self))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<LineSpelling, E> {
        LineSpelling::parse(text).map_err(E::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::ControllerSpelling::{Label, Node};
    use super::*;

    #[test]
    fn a_controller_is_a_label_a_node_or_a_path() {
        for (text, controller, offset) in [
            ("pinctrl-rp1:8", Label("pinctrl-rp1".into()), 8),
            ("gpio3:5", Label("gpio3".into()), 5),
            ("gpiochip12:0", Node("/dev/gpiochip12".into()), 0),
            ("gpiochips:1", Label("gpiochips".into()), 1),
            ("/dev/gpio/a:b:7", Node("/dev/gpio/a:b".into()), 7),
            ("soc:pinctrl@14:3", Label("soc:pinctrl@14".into()), 3),
        ] {
            assert_eq!(controller_and_offset(text), Some((controller, offset)));
        }
        for name in ["GPIO8", ":8", "gpio3:", "gpio3:-1", "led:red"] {
            assert_eq!(controller_and_offset(name), None, "{name}");
        }
    }

    #[test]
    fn any_label_and_offset_come_apart_again() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let len = random.usize(1..32);
            let mut letter = || random.choice(['a', '7', ':', '@', '.', ' ', 'ß']).unwrap();
            let label: String = (0..len).map(|_| letter()).collect();
            let offset = random.u32(..);
            let text = format!("{label}:{offset}");
            assert_eq!(controller_and_offset(&text), Some((Label(label), offset)));
            assert_eq!(LineSpelling::parse(&text), Ok(LineSpelling::Text(text)));
        }
    }
}
