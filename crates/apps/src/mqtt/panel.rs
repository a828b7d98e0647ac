// SPDX-License-Identifier: MIT

//! Following the daemon: whether the panel is there, what it has, and its lamp.

use super::lamp::{Lamp, OFF, ON};
use super::topics::{Topics, AVAILABILITY, LAMP, LAMP_VALUE, OFFLINE, ONLINE};
use super::{discovery, Settings};
use crate::context::{Context, Failure};
use crate::faceplate::any_change;
use ccb_client::{Error, Panel, PanelInfo};
use ccb_files::QuietLog;
use std::convert::Infallible;

pub async fn run(
    settings: &Settings,
    context: &Context,
    topics: &Topics,
) -> Result<Infallible, Failure> {
    let panels = &context.panel.panels;
    let mut changes = Vec::from_iter(panels.iter().map(Panel::setting_changes));
    let (mut lamp, mut log) = (None, QuietLog::default());
    loop {
        let infos = match read_all(panels).await {
            Err(absence) if absence.is_absence() => {
                topics.retain(topics.own(AVAILABILITY), OFFLINE);
                any_change(&mut changes).await?;
                continue;
            }
            infos => infos?,
        };
        let lamp_of = |(panel, info)| Lamp::of(panel, info, context.roles.profile(panel));
        lamp = infos
            .iter()
            .enumerate()
            .find_map(lamp_of)
            .map(|it| it.after(lamp));
        if let Some(lamp) = &lamp {
            topics.retain(topics.own(LAMP), if lamp.is_on { ON } else { OFF });
            topics.retain(topics.own(LAMP_VALUE), &lamp.lit_value);
        }
        if let Some(prefix) = &settings.discovery_prefix.0 {
            let (id, model) = (&settings.id.0, &infos[context.roles.main_panel()].label);
            let message = discovery::message(id, model, &context.roles, lamp.as_ref(), topics);
            topics.retain(format!("{prefix}/device/ccb-panel-{id}/config"), message);
        }
        topics.retain(topics.own(AVAILABILITY), ONLINE);
        tokio::select! {
            // A message is judged by the lamp as it is now.
            biased;
            changed = any_change(&mut changes) => changed?,
            message = topics.lamp.next() => {
                if let Err(why) = set_lamp(lamp.as_ref(), &infos, &message).await {
                    log.write(format!("mqtt: {}: {why}", topics.lamp.topic));
                }
            }
        }
    }
}

async fn read_all(panels: &[Panel]) -> Result<Vec<PanelInfo>, Error> {
    let mut infos = Vec::new();
    for panel in panels {
        infos.push(panel.info().await?);
    }
    Ok(infos)
}

async fn set_lamp(lamp: Option<&Lamp>, infos: &[PanelInfo], message: &str) -> Result<(), Failure> {
    let lamp = lamp.ok_or("this panel has no lamp")?;
    let value = lamp.value_for(message);
    let value = value.map_err(|choices| format!("the lamp takes only {choices}"))?;
    let control = &infos[lamp.panel].proxies.control;
    Ok(control.set(&lamp.setting, &value).await?)
}
