// SPDX-License-Identifier: MIT

//! `text`: text in a field, for good or as a pop-up.

use crate::{failure::Result, globals::Globals, pause::pause};
use ccb_client::{Panel, Update};
use clap::value_parser;
use std::time::Duration;

const POPUP_PRIORITY: i32 = 100;

#[derive(clap::Args)]
pub struct Options {
    /// The field; the main one if left out
    #[arg(short, long, value_name = "NAME")]
    field: Option<String>,
    /// auto, left, right or centre
    #[arg(short, long, default_value = "auto")]
    align: String,
    /// Blink it
    #[arg(short, long)]
    blink: bool,
    /// Cover what is there for this long, and then bring that back
    #[arg(long, value_name = "MS", value_parser = value_parser!(u32).range(1..))]
    popup_ms: Option<u32>,
    /// The text; long text scrolls
    #[arg(allow_negative_numbers = true)]
    text: String,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let update = Update::new()
        .text(options.field.as_deref().unwrap_or(""), &options.text)
        .align(&options.align)
        .blink(options.blink);
    if let Some(ms) = options.popup_ms {
        return pop_up(&globals.lasting_panel().await?, update, ms).await;
    }
    let panel = globals.panel_info().await?;
    Ok(update.draw_on_base(&panel.proxies).await?)
}

async fn pop_up(panel: &Panel, update: Update, ms: u32) -> Result {
    let screen = panel.open_popup(POPUP_PRIORITY, ms).await?;
    screen.update(update).await?;
    // A screen goes with its client, so we stay for as long as it should.
    pause(Duration::from_millis(ms.into())).await?;
    Ok(screen.close().await?)
}
