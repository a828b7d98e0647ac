// SPDX-License-Identifier: MIT

//! A character set that the file names, for text that is not UTF-8.

use encoding_rs::Encoding;
use serde::Deserialize;

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub struct Charset(pub &'static Encoding);

impl TryFrom<String> for Charset {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let known = Encoding::for_label(name.as_bytes()).filter(|it| it.is_ascii_compatible());
        let fault =
            || format!("there is no character set {name:?}; try \"cp1251\" or \"iso-8859-2\"");
        known.map(Self).ok_or_else(fault)
    }
}

impl Charset {
    pub fn decode(self, bytes: &[u8]) -> String {
        self.0.decode_without_bom_handling(bytes).0.into()
    }
}
