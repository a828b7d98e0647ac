// SPDX-License-Identifier: MIT

//! The system's status, in turn with the clock.

mod command;
mod readings;

use crate::bounded::{Bounded, Seconds};
use crate::context::{Context, Failure};
use crate::interlude::{Ending, Interlude, RestSeconds, Turns};
use crate::roles::Roles;
use serde::Deserialize;
use std::{collections::BTreeMap, convert::Infallible, path::PathBuf};

#[derive(Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Settings {
    show: Option<Vec<Item>>,
    seconds: RestSeconds,
    temperature_file: Option<PathBuf>,
    fahrenheit: bool,
    command: Option<String>,
    command_seconds: Seconds,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            show: None,
            seconds: Bounded(2),
            temperature_file: None,
            fahrenheit: false,
            command: None,
            command_seconds: Bounded(5),
        }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "kebab-case")]
enum Item {
    Address,
    Temperature,
    Load,
    Uptime,
    #[serde(skip)]
    Command,
}

impl Settings {
    /// A command takes the place of the usual items, and follows those that the file lists.
    fn items(&self) -> Vec<Item> {
        let mut items = match (&self.show, &self.command) {
            (Some(listed), _) => listed.clone(),
            (None, Some(_)) => Vec::new(),
            (None, None) => vec![Item::Address, Item::Temperature, Item::Load, Item::Uptime],
        };
        items.extend(self.command.as_ref().map(|_| Item::Command));
        items
    }

    async fn texts(
        &self,
        item: Item,
        roles: &Roles,
        complaint: &mut Vec<u8>,
    ) -> Result<Vec<String>, String> {
        match item {
            Item::Address => readings::addresses(),
            Item::Temperature => {
                let celsius = readings::celsius(self.temperature_file.as_deref()).await?;
                Ok(vec![readings::temperature(celsius, self.fahrenheit, roles)])
            }
            Item::Load => Ok(vec![readings::load(roles)?]),
            Item::Uptime => Ok(vec![readings::uptime()?]),
            Item::Command => {
                let command = self.command.as_deref().unwrap_or_default();
                command::lines_of(command, self.command_seconds.as_seconds(), complaint).await
            }
        }
    }
}

pub async fn run(
    settings: &Settings,
    context: &Context,
    turns: &Turns,
) -> Result<Infallible, Failure> {
    let interlude = Interlude::open(context, turns).await?;
    // What was last logged of each. A command's own errors may differ each time, and do not count.
    let mut troubles = BTreeMap::new();
    loop {
        let turn = interlude.wait_for_turn().await?;
        let mut has_shown = false;
        for item in settings.items() {
            if item == Item::Command {
                // It may take long.
                interlude.give_way_to_clock().await?;
            }
            let mut complaint = Vec::new();
            let texts = settings.texts(item, &context.roles, &mut complaint).await;
            let complaint = String::from_utf8_lossy(complaint.trim_ascii());
            let trouble = match &texts {
                Ok(_) if complaint.is_empty() => "",
                Ok(_) => "it complains",
                Err(fault) => fault,
            };
            let old = troubles.insert(item, trouble.to_owned());
            if !trouble.is_empty() && old.as_deref() != Some(trouble) {
                let line = format!(
                    "{}: {trouble}: {complaint}",
                    format!("{item:?}").to_lowercase()
                );
                log!("status: {}", line.trim_end_matches(": "));
            }
            for text in texts.unwrap_or_default() {
                has_shown = true;
                if interlude.show(&text, settings.seconds).await? == Ending::Stale {
                    break;
                }
            }
        }
        drop(turn);
        if !has_shown {
            interlude.clear().await?;
            tokio::time::sleep(settings.seconds.as_seconds()).await;
        }
    }
}
