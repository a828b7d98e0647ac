// SPDX-License-Identifier: MIT

//! `segments`: the glass by D number, which needs no profile.

use crate::output::{d_numbers, say};
use crate::{failure::Result, globals::Globals};
use ccb_protocol::segments::Segments;
use serde_json::json;

#[derive(clap::Args)]
pub struct Options {
    /// Light these and no others, as in 29,31-33
    #[arg(conflicts_with_all = ["on", "off", "clear"])]
    list: Option<String>,
    /// Light these
    #[arg(long, value_name = "LIST")]
    on: Option<String>,
    /// Clear these
    #[arg(long, value_name = "LIST")]
    off: Option<String>,
    /// Clear all the others
    #[arg(long)]
    clear: bool,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let panel = globals.panel_info().await?;
    let (display, count) = (&panel.proxies.display, panel.segment_count);
    let list = parse(options.list.as_deref(), count)?;
    let on = parse(options.on.as_deref(), count)?;
    let off = parse(options.off.as_deref(), count)?;

    if options.list.is_some() || options.clear {
        let bytes: Vec<u8> = (list | on).bytes(count).collect();
        display.set_framebuffer(&bytes).await?;
    } else if options.on.is_some() || options.off.is_some() {
        display
            .set_segments(&d_numbers(&on), &d_numbers(&off))
            .await?;
    } else if globals.json {
        let segments = d_numbers(&panel.framebuffer);
        let hex = panel.framebuffer.hex(count).to_string();
        say!("{}", json!({ "segments": segments, "framebuffer": hex }));
    } else {
        say!("{}", panel.framebuffer);
    }
    Ok(())
}

/// A list that was not given is empty.
fn parse(list: Option<&str>, count: u16) -> Result<Segments> {
    Segments::parse(list.unwrap_or(""), count).map_err(|error| error.to_string().into())
}
