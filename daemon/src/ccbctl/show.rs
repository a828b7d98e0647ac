// SPDX-License-Identifier: MIT

//! `show`: the glass, in the terminal or as SVG.

use crate::settings::{numbers, settings};
use crate::{cli, client::Panel, Result};
use ccb_panel::TEXT;
use ccb_profile::{picture, Profile};
use clap::ColorChoice;
use serde_json::json;
use std::{
    io::{stdout, IsTerminal, Write},
    time::Duration,
};

pub fn columns() -> usize {
    terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into())
}

pub fn wants_colour() -> bool {
    stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn draw(
    panel: &Panel,
    profile: Option<&Profile>,
    options: &cli::Show,
    json: bool,
) -> Result<String> {
    let settings = settings(panel)?;
    let dark = ["sleep", "blank"]
        .into_iter()
        .find(|&name| settings.get(name).is_some_and(|on| on == "1"));
    let lit = if dark.is_some() {
        Default::default()
    } else {
        panel.framebuffer()? & panel.usable()?
    };
    let colour = options.colour == ColorChoice::Always
        || options.colour == ColorChoice::Auto && wants_colour();
    let reads = profile.map(|profile| profile.describe(&lit));
    Ok(match profile {
        _ if json => json!({ "segments": numbers(&lit), "reads": reads, "dark": dark }).to_string(),
        Some(profile) if options.svg => picture::svg(profile, &lit).trim_end().into(),
        Some(profile) => {
            let caption = dark
                .map(|why| format!("({why})"))
                .or(reads)
                .unwrap_or_default();
            format!(
                "{}\n{caption}",
                picture::terminal(profile, &lit, columns(), colour).trim_end()
            )
        }
        None => format!("No profile, so no picture. Lit: {lit}"),
    })
}

/// The rows of a terminal that a picture takes. Only its last line, the caption, can wrap.
fn rows(picture: &str, columns: usize) -> usize {
    let caption = picture.rsplit('\n').next().unwrap_or_default();
    picture.matches('\n').count() + caption.chars().count().div_ceil(columns).max(1)
}

pub fn run(first: Panel, options: &cli::Show, json: bool) -> Result {
    let load = |panel: &Panel| match panel.get::<String>(TEXT, "Profile")?.is_empty() {
        true if !options.svg => Ok(None),
        _ => panel.profile().map(Some),
    };
    let mut profile = load(&first)?;
    if !options.watch {
        say!("{}", draw(&first, profile.as_ref(), options, json)?);
        return Ok(());
    }
    let mut signals = first.signals()?;
    let mut shown = String::new();
    loop {
        let picture = draw(&first.again()?, profile.as_ref(), options, json)?;
        if picture != shown {
            let redraws = stdout().is_terminal() && !json && !shown.is_empty();
            let erase = redraws.then(|| format!("\x1b[{}F\x1b[J", rows(&shown, columns())));
            // In one write, so that it does not flicker.
            let whole = erase.unwrap_or_default() + &picture + "\n";
            stdout().write_all(whole.as_bytes())?;
        }
        shown = picture;
        // All that has piled up makes one picture.
        let mut timeout = Duration::MAX;
        for _ in 0..1000 {
            let Some(signal) = signals.next(timeout)? else {
                break;
            };
            timeout = Duration::ZERO;
            let body = signal.body();
            let changed = body.deserialize::<(
                &str,
                std::collections::HashMap<&str, zbus::zvariant::Value<'_>>,
                Vec<&str>,
            )>();
            if changed.is_ok_and(|(interface, ..)| interface == TEXT) {
                profile = load(&first.again()?)?;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_caption_takes_as_many_rows_as_it_wraps_to() {
        let rows = ["", "1234", "12345"].map(|caption| super::rows(&format!("══\n{caption}"), 4));
        assert_eq!(rows, [2, 2, 3]);
    }
}
