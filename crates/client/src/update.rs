// SPDX-License-Identifier: MIT

//! The arguments of `Text1.Update`.

use crate::call::call;
use ccb_api::proxies::{text::TextProxy, Proxies};
use ccb_api::Result;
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
    restart: Option<bool>,
    /// The options that are numbers, by name.
    numbers: BTreeMap<&'static str, i64>,
    pub(crate) clears: bool,
}

impl Update {
    /// An update that changes nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows text in a field. The field `""` is the main one. A zero byte becomes a space, since the
    /// bus disconnects whoever sends one.
    pub fn text(mut self, field: &str, text: &str) -> Self {
        self.texts.insert(field.into(), text.replace('\0', " "));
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

    /// How long what blinks is on, and then off: 10 to 60,000 ms.
    pub fn blink_ms(self, ms: u32) -> Self {
        self.number("blink-ms", ms)
    }

    /// The time between the texts' scroll steps: 10 to 60,000 ms.
    pub fn scroll_step_ms(self, ms: u32) -> Self {
        self.number("scroll-step-ms", ms)
    }

    /// How long the texts rest at their start: 10 to 60,000 ms.
    pub fn scroll_rest_ms(self, ms: u32) -> Self {
        self.number("scroll-rest-ms", ms)
    }

    /// The blank cells between a scrolling text's end and its start: at most 100.
    pub fn scroll_gap(self, cells: u32) -> Self {
        self.number("scroll-gap", cells)
    }

    /// Whether the texts scroll from their start, or carry on from where the old ones were. Without
    /// this, a text carries on if only its numbers have changed.
    pub fn restart(mut self, restart: bool) -> Self {
        self.restart = Some(restart);
        self
    }

    pub(crate) fn notify(self, tag: u32) -> Self {
        self.number("notify", tag)
    }

    fn number(mut self, option: &'static str, number: impl Into<i64>) -> Self {
        self.numbers.insert(option, number.into());
        self
    }

    /// Empties the layer first.
    pub fn clear(mut self) -> Self {
        self.clears = true;
        self
    }

    /// Draws on the base layer, which belongs to no client and so is not restored.
    pub async fn draw_on_base(&self, panel: &Proxies) -> Result {
        match self.as_plain_text() {
            // This call is much quicker to encode and decode.
            Some(arguments) => call(panel.text.inner(), "SetText", &arguments).await,
            None => self.send(&panel.text, BASE_LAYER).await,
        }
    }

    /// The field and its text, if the update says no more than `SetText` can.
    fn as_plain_text(&self) -> Option<(&str, &str)> {
        let (field, text) = self.texts.first_key_value()?;
        let mut plain = Self::new().text(field, text);
        plain.align = self.align.clone().filter(|how| how == "auto");
        (*self == plain).then_some((field, text))
    }

    /// Replaces the panel's own pop-up, which lasts for `ms`, up to an hour, even if the program
    /// ends. It belongs to no client and so is not restored.
    pub async fn pop_up(&self, panel: &Proxies, priority: i32, ms: u32) -> Result {
        let popup = self.clone().number("popup-ms", ms);
        let popup = popup.number("popup-priority", priority);
        popup.send(&panel.text, BASE_LAYER).await
    }

    pub(crate) async fn send(&self, proxy: &TextProxy<'_>, screen: u32) -> Result {
        let mut options = BTreeMap::new();
        for (option, is_set) in [("blink", self.blink), ("clear", self.clears)] {
            if is_set {
                options.insert(option, Value::from(true));
            }
        }
        if let Some(align) = &self.align {
            options.insert("align", Value::from(align.as_str()));
        }
        if let Some(restart) = self.restart {
            options.insert("restart", Value::from(restart));
        }
        for (&option, &number) in &self.numbers {
            options.insert(option, Value::from(number));
        }
        let arguments = (screen, &self.texts, &self.icons, &self.meters, &options);
        call(proxy.inner(), "Update", &arguments).await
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

    pub(crate) fn shares_a_field_with(&self, other: &Self) -> bool {
        let is_shared = |ours: &String| other.texts.keys().any(|theirs| name::same(ours, theirs));
        self.texts.keys().any(is_shared)
    }

    pub(crate) fn names_nothing(&self) -> bool {
        self.texts.is_empty() && self.icons.is_empty() && self.meters.is_empty()
    }
}
