// SPDX-License-Identifier: MIT

//! Giving settings their values for the night, and their own back by day.

use ccb_client::{Error, Panel, PanelInfo, Result};
use serde::Deserialize;
use std::{cell::RefCell, collections::BTreeMap, time::Duration};

const EXIT_TIMEOUT: Duration = Duration::from_secs(3);

/// A setting's value, as `ccbctl control` takes it.
#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Level(String);

impl TryFrom<toml::Value> for Level {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> std::result::Result<Self, Self::Error> {
        match value {
            toml::Value::String(text) => Ok(Self(text)),
            toml::Value::Integer(number) => Ok(Self(number.to_string())),
            toml::Value::Boolean(on) => Ok(Self(u8::from(on).to_string())),
            _ => Err("a setting is a number, a text, true or false"),
        }
    }
}

/// One setting that the night has changed, by its sysfs name and text.
struct Dimmed {
    by_day: String,
    at_night: String,
}

/// It outlasts the application, so that a restart of that does not take the night's values for the
/// day's. It remembers the settings that changed, not those that were named: a named port changes
/// `ports`, and may have been in a mixture that has no name.
#[derive(Default)]
pub struct Dimmer {
    /// `None` unless it is dimmed.
    panel: RefCell<Option<Panel>>,
    /// The settings before a dimming that has not finished, since a signal can cut it short.
    before: RefCell<Option<BTreeMap<String, String>>>,
    dimmed: RefCell<BTreeMap<String, Dimmed>>,
}

impl Dimmer {
    /// A value that the panel refuses is logged, and the others are still set.
    pub(super) async fn dim(&self, panel: &Panel, levels: &BTreeMap<String, Level>) -> Result {
        if levels.is_empty() {
            return Ok(());
        }
        self.panel.replace(Some(panel.clone()));
        let before = panel.info().await?;
        self.note_changes(&before);
        self.before.replace(Some(before.settings));
        for (name, Level(value)) in levels {
            match before.proxies.control.set(name, value).await {
                Err(Error::Refused { why, .. }) => log!("night: dim: {name}: {why}"),
                outcome => outcome?,
            }
        }
        self.note_changes(&panel.info().await?);
        Ok(())
    }

    /// Finishes the record of a dimming, if there is one to finish.
    fn note_changes(&self, now: &PanelInfo) {
        for (name, by_day) in self.before.take().unwrap_or_default() {
            if let Some(at_night) = now.settings.get(&name).filter(|&it| *it != by_day) {
                let at_night = at_night.clone();
                self.dimmed
                    .borrow_mut()
                    .insert(name, Dimmed { by_day, at_night });
            }
        }
    }

    /// A setting that someone has changed since stays as it is.
    pub(super) async fn restore(&self) -> Result {
        let Some(panel) = self.panel.borrow().clone() else {
            return Ok(());
        };
        let now = panel.info().await?;
        self.note_changes(&now);
        for (name, by_day) in self.still_dimmed(&now) {
            now.proxies.control.set(&name, &by_day).await?;
        }
        self.dimmed.take();
        self.panel.take();
        Ok(())
    }

    fn still_dimmed(&self, now: &PanelInfo) -> Vec<(String, String)> {
        let dimmed = self.dimmed.borrow();
        let untouched = dimmed
            .iter()
            .filter(|(name, it)| now.settings.get(*name) == Some(&it.at_night));
        untouched
            .map(|(name, it)| (name.clone(), it.by_day.clone()))
            .collect()
    }

    pub async fn restore_before_exit(&self) {
        let restored = tokio::time::timeout(EXIT_TIMEOUT, self.restore()).await;
        if let Err(error) = restored.unwrap_or(Err(Error::NoAnswer)) {
            log!("night: the panel stays dimmed: {error}");
        }
    }
}
