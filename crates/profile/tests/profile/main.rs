// SPDX-License-Identifier: MIT

//! Profiles, through the crate's public interface.

mod faults;
mod files;
mod first_release;
mod format;
mod glyphs;
mod maps;
mod numbers;
mod overlay;
mod panels;
mod pictures;
mod ports;
mod settings;
mod text;

use ccb_profile::{Align, Profile, BUILT_IN};
use ccb_protocol::segments::{Segments, MAX_SEGMENTS};

const FORMAT_1: &str = include_str!("../fixtures/format-1.toml");

fn parse(text: &str) -> Profile {
    Profile::parse("p.toml", text.as_bytes()).unwrap()
}

fn toyota() -> Profile {
    parse(BUILT_IN[0].1)
}

fn dot_matrix() -> Profile {
    parse(BUILT_IN[1].1)
}

fn fourteen() -> Profile {
    parse(BUILT_IN[2].1)
}

fn built_in(name: &str) -> Profile {
    parse(BUILT_IN.iter().find(|known| known.0 == name).unwrap().1)
}

fn all_profiles() -> Vec<Profile> {
    let texts = BUILT_IN.iter().map(|known| known.1);
    texts.chain([FORMAT_1]).map(parse).collect()
}

fn list(text: &str) -> Segments {
    Segments::parse(text, MAX_SEGMENTS).unwrap()
}

fn draw(profile: &Profile, field: &str, text: &str) -> Segments {
    let field = profile.field(field).unwrap();
    field.lay_out(text, Align::Auto).draw(0)
}

/// What the factory radio lights for "FM 1 CH 1 87.9".
fn factory_frame() -> Segments {
    list("29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104")
}

/// `text` again and again, with its `#` counting from 1.
fn numbered(count: u16, text: &str) -> String {
    (1..=count)
        .map(|n| text.replace('#', &n.to_string()))
        .collect()
}
