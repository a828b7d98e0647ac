// SPDX-License-Identifier: MIT

//! `text`, `icon` and `meter`: drawing by the profile's names.

use crate::cli::{self, IconState};
use crate::{client::Panel, Result};
use ccb_panel::TEXT;
use ccb_profile::name::printable;
use serde_json::json;
use std::{collections::HashMap, time::Duration};
use zbus::zvariant::Value;

const POPUP_PRIORITY: i32 = 100;

#[derive(Default)]
struct Update<'a> {
    screen: u32,
    texts: HashMap<&'a str, &'a str>,
    icons: HashMap<&'a str, bool>,
    options: HashMap<&'a str, Value<'a>>,
}

impl Update<'_> {
    fn send(self, panel: &Panel) -> Result {
        let meters = HashMap::<&str, u8>::new();
        panel
            .call(
                TEXT,
                "Update",
                &(self.screen, self.texts, self.icons, meters, self.options),
            )
            .map(drop)
    }
}

pub fn text(panel: &Panel, options: &cli::Text) -> Result {
    let open = |ms: u32| -> Result<u32> {
        Ok(panel
            .call(TEXT, "OpenScreen", &(POPUP_PRIORITY, ms))?
            .body()
            .deserialize()?)
    };
    let screen = options.popup_ms.map(open).transpose()?.unwrap_or(0);
    Update {
        screen,
        texts: [(
            options.field.as_deref().unwrap_or(""),
            options.text.as_str(),
        )]
        .into(),
        options: [
            ("align", options.align.as_str().into()),
            ("blink", options.blink.into()),
        ]
        .into(),
        ..Update::default()
    }
    .send(panel)?;
    // A screen goes with its client, so we stay for as long as it should.
    if let Some(ms) = options.popup_ms {
        panel.pause(Duration::from_millis(ms.into()))?;
        panel.call(TEXT, "CloseScreen", &screen)?;
    }
    Ok(())
}

fn list(panel: &Panel, names: Vec<String>, json: bool) -> Result {
    // This fails with the reason if there is no profile.
    panel.call(TEXT, "ReadProfile", &())?;
    if json {
        say!("{}", json!(names));
        return Ok(());
    }
    for name in names {
        say!("{}", printable(&name));
    }
    Ok(())
}

pub fn icon(panel: &Panel, options: &cli::Icon, json: bool) -> Result {
    let Some(name) = &options.name else {
        return list(panel, panel.get(TEXT, "Icons")?, json);
    };
    Update {
        icons: [(name.as_str(), options.state != IconState::Off)].into(),
        options: [("blink", (options.state == IconState::Blink).into())].into(),
        ..Update::default()
    }
    .send(panel)
}

pub fn meter(panel: &Panel, options: &cli::Meter, json: bool) -> Result {
    if let Some(call) = options.name.as_ref().zip(options.percent) {
        return panel.call(TEXT, "SetMeter", &call).map(drop);
    }
    let mut names: Vec<_> = panel
        .get::<HashMap<String, u16>>(TEXT, "Meters")?
        .into_keys()
        .collect();
    names.sort();
    list(panel, names, json)
}
