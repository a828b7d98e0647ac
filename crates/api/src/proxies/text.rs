// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Text1`.

#![allow(
    missing_docs,
    reason = "zbus leaves the arguments of signals undocumented"
)]

use crate::error::Result;
use std::collections::{BTreeMap, HashMap};
use zbus::zvariant::Value;

/// A screen's number, owner and priority, whether it is shown, and the segments and names that it covers.
pub type ScreenRow = (u32, String, i32, bool, Vec<u16>, Vec<String>);

/// Text, icons, meters and screens.
#[zbus::proxy(
    interface = "org.ccbpanel.Text1",
    default_service = "org.ccbpanel.Daemon1",
    gen_blocking = false
)]
pub trait Text {
    /// Shows text on the base layer. The field "" is the main one. Long text scrolls.
    fn set_text(&self, field: &str, text: &str) -> Result<()>;

    /// Turns an icon of the base layer on or off.
    fn set_icon(&self, icon: &str, on: bool) -> Result<()>;

    /// Fills a meter of the base layer to 0-100 percent.
    fn set_meter(&self, meter: &str, percent: u8) -> Result<()>;

    /// Changes several things at once, on one of the caller's screens or on 0, the base layer.
    /// Options: "align" (s: auto, left, right or centre), "blink" (b: all that this call names),
    /// "clear" (b: start from an empty layer), "restart" (b: scroll from the start, or carry on),
    /// "scroll-step-ms", "scroll-rest-ms", "blink-ms", "scroll-gap" (u: cells), "notify" (u: a tag
    /// for TextShown), "popup-ms" (u: replace the panel's own pop-up), "popup-priority" (i).
    fn update(
        &self,
        screen: u32,
        texts: &BTreeMap<String, String>,
        icons: &BTreeMap<String, bool>,
        meters: &BTreeMap<String, u8>,
        options: &BTreeMap<&str, Value<'_>>,
    ) -> Result<()>;

    /// Opens an empty screen, which covers what it names of lower screens and of the base layer.
    /// Unless expiry_ms is 0, it empties that long after each update. It closes with its client.
    fn open_screen(&self, priority: i32, expiry_ms: u32) -> Result<u32>;

    /// Closes one of the caller's screens.
    fn close_screen(&self, screen: u32) -> Result<()>;

    /// Every client's screens, from the top.
    fn list_screens(&self) -> Result<Vec<ScreenRow>>;

    /// The TOML of the profile in use, less the sections that the first release refuses.
    fn read_profile(&self) -> Result<String>;

    /// The TOML of the profile in use, with every section.
    fn read_whole_profile(&self) -> Result<String>;

    /// Tells a screen's owner that some of it is now on the glass, or none of it is.
    #[zbus(signal)]
    fn screen_shown(&self, screen: u32, shown: bool) -> zbus::Result<()>;

    /// Tells the caller of an Update with "notify" that its texts have been shown once through, or
    /// else that one of them went before that.
    #[zbus(signal)]
    fn text_shown(&self, screen: u32, tag: u32, whole: bool) -> zbus::Result<()>;

    /// Each field's name and width in cells.
    #[zbus(property)]
    fn fields(&self) -> Result<HashMap<String, u16>>;

    /// The icons' names.
    #[zbus(property)]
    fn icons(&self) -> Result<Vec<String>>;

    /// Each meter's name and number of steps.
    #[zbus(property)]
    fn meters(&self) -> Result<HashMap<String, u16>>;

    /// The file of the profile in use, "built-in", or "" for none.
    #[zbus(property)]
    fn profile(&self) -> Result<String>;

    /// What is wrong with the profile's file, or "".
    #[zbus(property)]
    fn profile_error(&self) -> Result<String>;

    /// The folder in which a file named after the label overrides the built-in profile.
    #[zbus(property(emits_changed_signal = "const"))]
    fn profile_folder(&self) -> Result<String>;
}
