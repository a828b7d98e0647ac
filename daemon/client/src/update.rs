// SPDX-License-Identifier: MIT

//! The arguments of `Text1.Update`.

use crate::error::Result;
use crate::proxies::{text::TextProxy, Proxies};
use ccb_profile::name;
use std::collections::BTreeMap;
use zbus::zvariant::Value;

const BASE_LAYER: u32 = 0;

/// Texts, icons and meters that change together, in one frame.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Update {
    texts: BTreeMap<String, String>,
    icons: BTreeMap<String, bool>,
    meters: BTreeMap<String, u8>,
    align: Option<String>,
    blink: bool,
    pub(crate) clears: bool,
}

impl Update {
    /// An update that changes nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows text in a field. The field `""` is the main one.
    pub fn text(mut self, field: &str, text: &str) -> Self {
        self.texts.insert(field.into(), text.into());
        self
    }

    /// Switches an icon.
    pub fn icon(mut self, icon: &str, on: bool) -> Self {
        self.icons.insert(icon.into(), on);
        self
    }

    /// Fills a meter to 0-100 percent.
    pub fn meter(mut self, meter: &str, percent: u8) -> Self {
        self.meters.insert(meter.into(), percent);
        self
    }

    /// Aligns the texts: `auto`, `left`, `right` or `centre`.
    pub fn align(mut self, how: &str) -> Self {
        self.align = Some(how.into());
        self
    }

    /// Whether all that this update names blinks.
    pub fn blink(mut self, blink: bool) -> Self {
        self.blink = blink;
        self
    }

    /// Empties the layer first.
    pub fn clear(mut self) -> Self {
        self.clears = true;
        self
    }

    /// Draws on the base layer, which belongs to no client and so is not restored.
    pub async fn draw_on_base(&self, panel: &Proxies) -> Result {
        self.send(&panel.text, BASE_LAYER).await
    }

    pub(crate) async fn send(&self, proxy: &TextProxy<'_>, screen: u32) -> Result {
        let mut options = BTreeMap::from([
            ("blink", Value::from(self.blink)),
            ("clear", Value::from(self.clears)),
        ]);
        if let Some(align) = &self.align {
            options.insert("align", Value::from(align.as_str()));
        }
        proxy
            .update(screen, &self.texts, &self.icons, &self.meters, &options)
            .await
    }

    /// Leaves out whatever `newer` writes over.
    pub(crate) fn give_way_to(&mut self, newer: &Self) {
        fn remove_named<T>(older: &mut BTreeMap<String, T>, newer: &BTreeMap<String, T>) {
            older.retain(|old, _| !newer.keys().any(|new| name::same(old, new)));
        }
        remove_named(&mut self.texts, &newer.texts);
        remove_named(&mut self.icons, &newer.icons);
        remove_named(&mut self.meters, &newer.meters);
    }

    pub(crate) fn names_nothing(&self) -> bool {
        self.texts.is_empty() && self.icons.is_empty() && self.meters.is_empty()
    }
}
