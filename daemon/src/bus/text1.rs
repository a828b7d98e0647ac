// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Text1`.

use super::call::{finish, sender};
use super::daemon1::full_path;
use super::departures::forget_if_gone;
use super::emitter::{Emitter, Properties};
use super::{error::BusError, option_value::Variant};
use crate::panel::{Audience, Chosen, News, Panel, Update, BASE};
use ccb_api::{names::TEXT, proxies::text::ScreenRow};
use ccb_profile::Profile;
use ccb_protocol::segments::Segments;
use std::{
    collections::{BTreeMap, HashMap},
    sync::Arc,
    time::Duration,
};
use zbus::{interface, message::Header, object_server::SignalEmitter, Connection};

pub struct Text1 {
    panel: Arc<Panel>,
}

impl Text1 {
    pub fn new(panel: &Arc<Panel>) -> Self {
        Self {
            panel: panel.clone(),
        }
    }

    async fn apply(
        &self,
        call: &Header<'_>,
        screen: u32,
        update: &Update<'_>,
    ) -> Result<(), BusError> {
        let sent = self.panel.update(sender(call), screen, update)?;
        Ok(finish(call, sent).await?)
    }
}

#[interface(name = "org.ccbpanel.Text1")]
impl Text1 {
    /// Shows text on the base layer. The field "" is the main one. Long text scrolls.
    async fn set_text(
        &self,
        #[zbus(header)] call: Header<'_>,
        field: &str,
        text: &str,
    ) -> Result<(), BusError> {
        let update = Update {
            texts: [(field, text)].into(),
            ..Update::default()
        };
        self.apply(&call, BASE, &update).await
    }

    /// Turns an icon of the base layer on or off.
    async fn set_icon(
        &self,
        #[zbus(header)] call: Header<'_>,
        icon: &str,
        on: bool,
    ) -> Result<(), BusError> {
        let update = Update {
            icons: [(icon, on)].into(),
            ..Update::default()
        };
        self.apply(&call, BASE, &update).await
    }

    /// Fills a meter of the base layer to 0-100 percent.
    async fn set_meter(
        &self,
        #[zbus(header)] call: Header<'_>,
        meter: &str,
        percent: u8,
    ) -> Result<(), BusError> {
        let update = Update {
            meters: [(meter, percent)].into(),
            ..Update::default()
        };
        self.apply(&call, BASE, &update).await
    }

    /// Changes several things at once, on one of the caller's screens or on 0, the base layer.
    /// Options: "align" (s: auto, left, right or centre), "blink" (b: all that this call names),
    /// "clear" (b: start from an empty layer), "restart" (b: scroll from the start, or carry on),
    /// "scroll-step-ms", "scroll-rest-ms", "blink-ms", "scroll-gap" (u: cells), "notify" (u: a tag
    /// for TextShown), "popup-ms" (u: replace the panel's own pop-up), "popup-priority" (i).
    async fn update(
        &self,
        #[zbus(header)] call: Header<'_>,
        screen: u32,
        texts: BTreeMap<&str, &str>,
        icons: BTreeMap<&str, bool>,
        meters: BTreeMap<&str, u8>,
        options: BTreeMap<&str, Variant<'_>>,
    ) -> Result<(), BusError> {
        let update = Update {
            texts,
            icons,
            meters,
            options: options
                .iter()
                .map(|(&name, value)| (name, value.0))
                .collect(),
        };
        self.apply(&call, screen, &update).await
    }

    /// Opens an empty screen, which covers what it names of lower screens and of the base layer.
    /// Unless expiry_ms is 0, it empties that long after each update. It closes with its client.
    #[zbus(out_args("screen"))]
    async fn open_screen(
        &self,
        #[zbus(header)] call: Header<'_>,
        #[zbus(connection)] bus: &Connection,
        priority: i32,
        expiry_ms: u32,
    ) -> Result<u32, BusError> {
        let lifetime = (expiry_ms != 0).then(|| Duration::from_millis(expiry_ms.into()));
        let screen = self.panel.open_screen(sender(&call), priority, lifetime)?;
        forget_if_gone(bus, &self.panel, sender(&call)).await;
        Ok(screen)
    }

    /// Closes one of the caller's screens.
    async fn close_screen(
        &self,
        #[zbus(header)] call: Header<'_>,
        screen: u32,
    ) -> Result<(), BusError> {
        let sent = self.panel.close_screen(sender(&call), screen)?;
        Ok(finish(&call, sent).await?)
    }

    /// Every client's screens, from the top: number, owner, priority, whether any of it is on the
    /// glass, and the segments and names that it covers. The main field is among those as "" too.
    #[zbus(out_args("screens"))]
    fn list_screens(&self) -> Vec<ScreenRow> {
        let chosen = self.panel.chosen();
        let rows = self.panel.screens().into_iter().map(|it| {
            let names = chosen
                .profile()
                .map(|profile| names_within(profile, &it.mask));
            let segments = it.mask.iter().collect();
            (
                it.id,
                it.owner,
                it.priority,
                it.is_shown,
                segments,
                names.unwrap_or_default(),
            )
        });
        rows.collect()
    }

    /// The TOML of the profile in use, less the sections that the first release refuses.
    #[zbus(out_args("toml"))]
    fn read_profile(&self) -> Result<String, BusError> {
        Ok(self.panel.found()?.text_for_first_release())
    }

    /// The TOML of the profile in use, with every section.
    #[zbus(out_args("toml"))]
    fn read_whole_profile(&self) -> Result<String, BusError> {
        Ok(self.panel.found()?.text.clone())
    }

    /// Tells a screen's owner that some of it is now on the glass, or none of it is.
    #[zbus(signal)]
    async fn screen_shown(
        emitter: &SignalEmitter<'_>,
        screen: u32,
        shown: bool,
    ) -> zbus::Result<()>;

    /// Tells the caller of an Update with "notify" that its texts have been shown once through, or
    /// else that one of them went before that.
    #[zbus(signal)]
    async fn text_shown(
        emitter: &SignalEmitter<'_>,
        screen: u32,
        tag: u32,
        whole: bool,
    ) -> zbus::Result<()>;

    /// The folder in which a file named after the label overrides the built-in profile.
    #[zbus(property(emits_changed_signal = "const"))]
    fn profile_folder(&self) -> String {
        full_path(self.panel.profile_folder())
    }

    /// The file of the profile in use, "built-in", or "" for none.
    #[zbus(property)]
    fn profile(&self) -> String {
        origin(&self.panel.chosen())
    }

    /// What is wrong with the profile's file, or "".
    #[zbus(property)]
    fn profile_error(&self) -> String {
        self.panel.chosen().error
    }

    /// Each field's name and width in cells.
    #[zbus(property)]
    fn fields(&self) -> HashMap<String, u16> {
        fields(&self.panel.chosen())
    }

    /// The icons' names.
    #[zbus(property)]
    fn icons(&self) -> Vec<String> {
        icons(&self.panel.chosen())
    }

    /// Each meter's name and number of steps.
    #[zbus(property)]
    fn meters(&self) -> HashMap<String, u16> {
        meters(&self.panel.chosen())
    }
}

pub async fn announce(emitter: &Emitter, news: &News) {
    match news {
        News::Profile(chosen) => {
            let values = Properties::from([
                ("Profile", origin(chosen).into()),
                ("ProfileError", chosen.error.as_str().into()),
                ("Fields", fields(chosen).into()),
                ("Icons", icons(chosen).into()),
                ("Meters", meters(chosen).into()),
            ]);
            emitter.changed(&Audience::Everyone, TEXT, values).await;
        }
        News::Screen(change) => {
            let owner = Audience::Client(change.owner.to_string());
            let body = (change.screen, change.shown);
            emitter.signal(&owner, TEXT, "ScreenShown", &body).await;
        }
        News::Text(shown) => {
            let client = Audience::Client(shown.client.to_string());
            let body = (shown.screen, shown.tag, shown.is_whole);
            emitter.signal(&client, TEXT, "TextShown", &body).await;
        }
        _ => {}
    }
}

/// The fields, icons and meters that have a segment in `mask`. The main field is `""` too.
fn names_within(profile: &Profile, mask: &Segments) -> Vec<String> {
    let main = profile.default_field().map(|it| ("", it.segments()));
    let fields = profile.fields().iter().map(|it| (it.name(), it.segments()));
    let icons = profile.icons().iter().map(|it| (it.name(), it.segments()));
    let meters = profile.meters().iter().map(|it| (it.name(), it.segments()));
    let all = main.into_iter().chain(fields).chain(icons).chain(meters);
    let within = all.filter(|(_, segments)| segments.intersects(mask));
    within.map(|(name, _)| name.into()).collect()
}

fn origin(chosen: &Chosen) -> String {
    match &chosen.found {
        Some(found) => found.origin.clone(),
        None => String::new(),
    }
}

fn fields(chosen: &Chosen) -> HashMap<String, u16> {
    let fields = chosen.profile().map(Profile::fields).unwrap_or_default();
    fields
        .iter()
        .map(|field| (field.name().into(), field.width() as u16))
        .collect()
}

fn icons(chosen: &Chosen) -> Vec<String> {
    let icons = chosen.profile().map(Profile::icons).unwrap_or_default();
    icons.iter().map(|icon| icon.name().into()).collect()
}

fn meters(chosen: &Chosen) -> HashMap<String, u16> {
    let meters = chosen.profile().map(Profile::meters).unwrap_or_default();
    meters
        .iter()
        .map(|meter| (meter.name().into(), meter.steps() as u16))
        .collect()
}
