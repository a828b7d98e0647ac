// SPDX-License-Identifier: MIT

//! The `[mqtt]` application: the panel as topics on a broker, and as a device of Home Assistant.
//!
//! `broker` fills the inboxes and publishes the retained messages. The loops here, and `panel`,
//! empty the one and write the other. None waits for another, so the glass outlives the broker.

mod broker;
mod discovery;
mod inbox;
mod lamp;
mod panel;
mod settings;
mod topics;

pub use settings::Settings;

use crate::context::{Context, Failure};
use crate::{picture::Picture, supervisor::keep_running};
use ccb_client::priority;
use std::convert::Infallible;
use topics::Topics;

/// Home Assistant refuses a longer state.
const MAX_STATE_CHARACTERS: usize = 255;

pub async fn run(settings: &Settings, context: &Context) -> Result<Infallible, Failure> {
    let topics = &Topics::new(settings);
    tokio::select! {
        failed = show_text(context, topics) => failed,
        failed = show_notifications(settings, context, topics) => failed,
        failed = panel::run(settings, context, topics) => failed,
        never = keep_running("mqtt", || broker::run(settings, context, topics)) => match never {},
    }
}

async fn show_text(context: &Context, topics: &Topics) -> Result<Infallible, Failure> {
    let screen = context.panel.open_screen(priority::MQTT_TEXT).await?;
    let mut text = String::new();
    loop {
        let state = String::from_iter(text.chars().take(MAX_STATE_CHARACTERS));
        topics.retain(topics.own(topics::TEXT), state);
        text = topics.text.next().await;
        let picture = match text.as_str() {
            "" => Picture::cleared(),
            text => Picture::new().text(text),
        };
        screen.update(picture).await?;
    }
}

async fn show_notifications(
    settings: &Settings,
    context: &Context,
    topics: &Topics,
) -> Result<Infallible, Failure> {
    let screen = context
        .panel
        .open_screen(priority::MQTT_NOTIFICATION)
        .await?;
    let rest_ms = settings.notification_seconds.0 * 1000;
    loop {
        let text = topics.notification.next().await;
        if text.is_empty() {
            continue;
        }
        let picture = Picture::new().text(&text).scroll_rest_ms(rest_ms);
        screen.show(picture).await?.wait().await?;
        screen.update(Picture::cleared()).await?;
    }
}
