// SPDX-License-Identifier: MIT

//! `text`: text in a field, for good, on a screen or as a pop-up.

mod canvas;
mod decoding;
mod lines;
pub mod minus;
mod stream;

use crate::pause::{interruption, pause};
use crate::{failure::Result, globals::Globals, overview};
use canvas::Canvas;
use ccb_client::{Client, Error, Panel, PanelInfo, Screen, Update};
use ccb_profile::name;
use clap::value_parser;
use std::{ffi::OsString, os::unix::ffi::OsStrExt, time::Duration};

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
    /// Blink it, on for this long and then off
    #[arg(long, value_name = "MS")]
    blink_ms: Option<u32>,
    /// The time between scroll steps
    #[arg(long, value_name = "MS")]
    scroll_step_ms: Option<u32>,
    /// How long it rests at its start
    #[arg(long, value_name = "MS")]
    scroll_rest_ms: Option<u32>,
    /// The blank cells between its end and its start
    #[arg(long, value_name = "CELLS")]
    scroll_gap: Option<u32>,
    /// Scroll from the start, even if only numbers have changed
    #[arg(long)]
    restart: bool,
    /// Scroll on from where the old text was, whatever has changed
    #[arg(long, conflicts_with = "restart")]
    no_restart: bool,
    /// Draw on a screen of this priority, for as long as the command runs; pop-ups have 100
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    priority: Option<i32>,
    /// Cover what is there for this long, and then bring that back
    #[arg(long, value_name = "MS", value_parser = value_parser!(u32).range(1..))]
    popup_ms: Option<u32>,
    /// Return at once, and leave the pop-up to the daemon. It replaces the last such pop-up
    #[arg(long, requires = "popup_ms")]
    no_wait: bool,
    /// Cover what is there until the text has been shown once through
    #[arg(long, conflicts_with_all = ["popup_ms", "no_wait", "stdin"])]
    once: bool,
    /// Show each line of standard input as it arrives
    #[arg(long, conflicts_with = "text")]
    stdin: bool,
    /// The text, in one word or several; long text scrolls. One such as -x needs -- before it
    #[arg(required_unless_present = "stdin")]
    text: Vec<OsString>,
}

impl Options {
    fn words(&self) -> String {
        let words = self.text.iter().map(|it| decoding::decode(it.as_bytes()));
        words.collect::<Vec<_>>().join(" ")
    }

    fn update(&self, text: &str) -> Update {
        let mut update = Update::new()
            .text(self.field.as_deref().unwrap_or(""), text)
            .align(&self.align)
            .blink(self.blink || self.blink_ms.is_some());
        if let Some(ms) = self.blink_ms {
            update = update.blink_ms(ms);
        }
        if let Some(ms) = self.scroll_step_ms {
            update = update.scroll_step_ms(ms);
        }
        if let Some(ms) = self.scroll_rest_ms {
            update = update.scroll_rest_ms(ms);
        }
        if let Some(cells) = self.scroll_gap {
            update = update.scroll_gap(cells);
        }
        if self.restart || self.no_restart {
            update = update.restart(self.restart);
        }
        update
    }

    fn needs_screen(&self) -> bool {
        !self.no_wait && (self.priority.is_some() || self.popup_ms.is_some() || self.once)
    }

    fn priority(&self) -> i32 {
        self.priority.unwrap_or(POPUP_PRIORITY)
    }

    /// Where the text goes if it needs no screen.
    fn canvas(&self) -> Canvas {
        match self.popup_ms {
            Some(ms) => Canvas::Popup {
                priority: self.priority(),
                ms,
            },
            None => Canvas::Base,
        }
    }

    fn popup_time(&self) -> Option<Duration> {
        self.popup_ms.map(|ms| Duration::from_millis(ms.into()))
    }
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let update_for = |text: &str| options.update(text);
    let (bus, wanted) = (globals.connect().await?, globals.panel.as_deref());
    let info = bus.panel(wanted).await?;
    if let Some(why) = why_unseen(&bus, &info, &options).await {
        eprintln!(
            "ccbctl: warning: the text cannot be seen: {}",
            name::printable(&why)
        );
    }
    if options.needs_screen() {
        let panel = Panel::find(&bus, wanted).await?;
        let expiry_ms = options.popup_ms.unwrap_or(0);
        let screen = panel.open_popup(options.priority(), expiry_ms).await?;
        if options.stdin {
            stream::to_screen(&screen, update_for, options.popup_time()).await?;
        } else {
            hold(&panel, &screen, &options).await?;
        }
        Ok(screen.close().await?)
    } else if options.stdin {
        let panel = Panel::find(&bus, wanted).await?;
        stream::to_canvas(&panel, options.canvas(), update_for).await
    } else {
        let update = update_for(&options.words());
        Ok(options.canvas().draw(&info.proxies, &update).await?)
    }
}

async fn why_unseen(bus: &Client, panel: &PanelInfo, options: &Options) -> Option<String> {
    if let Some(why) = overview::darkness(panel) {
        return Some(why);
    }
    let is_on_base = !options.needs_screen() && options.popup_ms.is_none();
    let screens = overview::screens(panel).await.ok()?;
    let cover = screens.iter().find(|screen| {
        let is_replaced = options.no_wait && screen.client.is_empty();
        let has_field = match options.field.as_deref() {
            None | Some("") => screen.covers_main_field,
            Some(field) => screen.names.iter().any(|it| name::same(it, field)),
        };
        has_field && !is_replaced && (is_on_base || screen.priority > options.priority())
    })?;
    let (owner, priority) = (cover.owner(bus).await, cover.priority);
    Some(format!(
        "{owner} covers it at priority {priority}; see ccbctl screens"
    ))
}

/// A screen goes with its client, so we stay for as long as it should.
async fn hold(panel: &Panel, screen: &Screen, options: &Options) -> Result {
    let update = options.update(&options.words());
    if options.once {
        let is_whole = screen.show(update).await?.wait().await?;
        if !is_whole {
            return Err("the text was cut short, by a write to sysfs or a new profile".into());
        }
        return Ok(());
    }
    screen.update(update).await?;
    if let Some(time) = options.popup_time() {
        return Ok(pause(time).await?);
    }
    tokio::select! {
        interrupted = interruption() => Ok(interrupted?),
        () = end_of_bus(panel) => Err(Error::BusGone.into()),
    }
}

async fn end_of_bus(panel: &Panel) {
    let mut changes = panel.profile_changes();
    while changes.next().await.is_ok() {}
}
