// SPDX-License-Identifier: MIT

//! `show`: the glass, in the terminal or as SVG.

use crate::output::{d_numbers, say, terminal_columns, wants_colour};
use crate::{cover::DARKENING_SETTINGS, failure::Result, globals::Globals};
use ccb_client::{Changes, Panel, PanelInfo};
use ccb_profile::{picture, Profile};
use ccb_protocol::segments::Segments;
use clap::ColorChoice;
use serde_json::json;
use std::io::{self, stdout, IsTerminal, Write};

#[derive(clap::Args)]
pub struct Options {
    /// Draw it again whenever it changes
    #[arg(short, long)]
    watch: bool,
    /// Print an SVG image
    #[arg(long, conflicts_with = "watch")]
    svg: bool,
    /// When to use colour
    #[arg(
        long,
        visible_alias = "color",
        value_name = "WHEN",
        default_value = "auto"
    )]
    colour: ColorChoice,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let mut painter = Painter {
        json: globals.json,
        svg: options.svg,
        colour: match options.colour {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => wants_colour(),
        },
        profile: None,
    };
    if options.watch {
        return watch(globals.lasting_panel().await?, painter).await;
    }
    let panel = globals.panel_info().await?;
    painter.load_profile(&panel).await?;
    say!("{}", painter.draw(&panel));
    Ok(())
}

struct Painter {
    json: bool,
    svg: bool,
    colour: bool,
    profile: Option<Profile>,
}

impl Painter {
    async fn load_profile(&mut self, panel: &PanelInfo) -> ccb_client::Result {
        // An SVG cannot do without one, and asking for it gives the reason why there is none.
        self.profile = if panel.profile_origin.is_some() || self.svg {
            Some(panel.read_profile().await?)
        } else {
            None
        };
        Ok(())
    }

    fn draw(&self, panel: &PanelInfo) -> String {
        let why_dark = DARKENING_SETTINGS
            .into_iter()
            .find(|setting| panel.is_on(setting));
        let lit = match why_dark {
            Some(_) => Segments::EMPTY,
            None => panel.framebuffer & panel.usable,
        };
        if self.json {
            let reads = self.profile.as_ref().map(|profile| profile.describe(&lit));
            let segments = d_numbers(&lit);
            return json!({ "segments": segments, "reads": reads, "dark": why_dark }).to_string();
        }
        let Some(profile) = &self.profile else {
            return format!("No profile, so no picture. Lit: {lit}");
        };
        if self.svg {
            return picture::svg(profile, &lit).trim_end().into();
        }
        let glass = picture::terminal(profile, &lit, terminal_columns(), self.colour);
        let caption = match why_dark {
            Some(setting) => format!("({setting})"),
            None => profile.describe(&lit),
        };
        format!("{}\n{caption}", glass.trim_end())
    }
}

async fn watch(panel: Panel, mut painter: Painter) -> Result {
    let (mut changes, mut profile_changes) = (panel.changes(), panel.profile_changes());
    painter.load_profile(&panel.info().await?).await?;
    let in_place = stdout().is_terminal() && !painter.json;
    let mut shown: Option<String> = None;
    loop {
        match draw_afresh(&panel, &mut painter, &mut profile_changes).await {
            Ok(picture) if shown.as_ref() == Some(&picture) => {}
            Ok(picture) => {
                let to_erase = if in_place { shown.as_deref() } else { None };
                print_over(to_erase, &picture)?;
                shown = Some(picture);
            }
            // The last picture stays, so say that it is stale. The next goes below.
            Err(error) if error.is_absence() => {
                if shown.take().is_some() {
                    eprintln!("The panel has gone; waiting for it.");
                }
            }
            Err(error) => return Err(error.into()),
        }
        changes.next().await?;
    }
}

async fn draw_afresh(
    panel: &Panel,
    painter: &mut Painter,
    profile_changes: &mut Changes,
) -> ccb_client::Result<String> {
    let profile_is_stale = profile_changes.take_pending();
    let info = panel.info().await?;
    if profile_is_stale {
        painter.load_profile(&info).await?;
    }
    Ok(painter.draw(&info))
}

fn print_over(old: Option<&str>, picture: &str) -> io::Result<()> {
    const ERASE_BELOW: &str = "\x1b[J";
    let mut text = String::new();
    if let Some(old) = old {
        let cursor_up = format!("\x1b[{}F", rows(old, terminal_columns()));
        text = cursor_up + ERASE_BELOW;
    }
    // In one write, so that it does not flicker.
    stdout().write_all(format!("{text}{picture}\n").as_bytes())
}

/// The rows of a terminal that a picture takes. Only its last line, the caption, can wrap.
fn rows(picture: &str, columns: usize) -> usize {
    let caption = picture.rsplit('\n').next().unwrap_or_default();
    let caption_rows = caption.chars().count().div_ceil(columns).max(1);
    picture.matches('\n').count() + caption_rows
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_caption_takes_as_many_rows_as_it_wraps_to() {
        let rows = ["", "1234", "12345"].map(|caption| super::rows(&format!("══\n{caption}"), 4));
        assert_eq!(rows, [2, 2, 3]);
    }
}
