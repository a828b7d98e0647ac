// SPDX-License-Identifier: MIT

//! The answers, written as a profile.

use crate::error::Error;
use crate::map::{Meaning, Place, Shape, MAIN};
use crate::state::State;
use ccb_files::toml_text::{key, string};
use ccb_profile::{name, stroke_mask, Profile, FORMAT};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::{DOTS, DOT_COLUMNS, STROKE_NAMES};
use ccb_protocol::property::Property;
use ccb_protocol::segments::Segments;
use std::collections::BTreeMap;

/// The most characters that a profile's `credit` may have.
const MAX_CREDIT: usize = 1000;
/// Sizes in the picture.
const CELL_WIDTH: usize = 80;
const FIELD_HEIGHT: usize = 100;
const ROW_PITCH: usize = 125;

pub(crate) struct Draft {
    pub text: String,
    pub profile: Profile,
    /// What the answers leave open. The text has these as comments too.
    pub doubts: Vec<String>,
}

/// The map, gathered by the things on the glass.
#[derive(Default)]
struct Gathered<'a> {
    marks: BTreeMap<(&'a Place, &'a str), Segments>,
    icons: BTreeMap<&'a str, Segments>,
    unused: Segments,
}

impl<'a> Gathered<'a> {
    fn new(state: &'a State<'_>) -> Self {
        let mut all = Self::default();
        for (&d, meaning) in &state.map.0 {
            match meaning {
                Meaning::Unused => all.unused.set(d, true),
                Meaning::Part(..) | Meaning::Step(..) => {}
                Meaning::Mark(place, mark) => {
                    all.marks.entry((place, mark)).or_default().set(d, true)
                }
                Meaning::Icons(names) => {
                    for name in names {
                        all.icons.entry(name).or_default().set(d, true);
                    }
                }
            }
        }
        all
    }
}

impl Draft {
    /// Writes the profile, and loads it to be sure that it loads.
    pub fn new(state: &State<'_>) -> Result<Self, Error> {
        let all = Gathered::new(state);
        let title: String = name::printable(&state.subject.label)
            .chars()
            .take(200)
            .collect();
        let mut text = format!(
            "format = {FORMAT}\ntitle = {}\nevidence = \"Written by ccbctl map\"\n",
            string(&title)
        );
        if let Some(credit) = credit(state) {
            text += &format!("credit = {}\n", string(&credit));
        }
        let mut doubts = Vec::new();
        text += &chip(state);
        text += &fields(state, &all, &mut doubts);
        text += &table("fields.main.glyphs", glyphs(state));
        let icons = all.icons.iter();
        text += &table("icons", icons.map(|(name, set)| (*name, segments(set))));
        let meters = state.map.meters().into_iter();
        text += &table(
            "meters",
            meters.map(|(name, it)| (name, list(it.iter().map(segments)))),
        );
        let keys = state.keys.named.iter();
        text += &table(
            "keys",
            keys.map(|(name, kd)| (name.as_str(), kd.to_string())),
        );
        text += &table("ports", state.ports.entries());
        doubts.extend(state.ports.doubt());

        let unused = (!all.unused.is_empty()).then(|| format!("Unused or skipped: {}", all.unused));
        for remark in doubts.iter().chain(&unused) {
            text += &format!("\n# {remark}\n");
        }
        let profile = Profile::parse("", text.as_bytes());
        let profile = profile.map_err(|error| Error::Device(error.cause().into()))?;
        Ok(Self {
            text,
            profile,
            doubts,
        })
    }
}

/// Who mapped the characters that were taken over, as long as one of them is left.
fn credit(state: &State<'_>) -> Option<String> {
    let known = state.recognised?;
    let cells = state.map.cells();
    if !cells.values().any(|cell| known.cells.contains(cell)) {
        return None;
    }
    let sources = known.sources.iter();
    let sources: Vec<_> = sources
        .map(|it| format!("{} ({})", it.name, it.credit))
        .collect();
    let credit = format!(
        "The characters of {MAIN} are those of {}",
        sources.join("; ")
    );
    Some(credit.chars().take(MAX_CREDIT).collect())
}

/// Those of the known glass, as long as the main field has just its cells.
fn glyphs<'a>(state: &State<'a>) -> Vec<(&'a str, String)> {
    let cells = state.map.cells();
    let main = cells.iter().filter(|(place, _)| place.field == MAIN);
    let main: Vec<_> = main.map(|(_, &cell)| cell).collect();
    let known = state.recognised.filter(|known| known.cells == main);
    let glyphs = known.into_iter().flat_map(|known| &known.glyphs);
    glyphs
        .map(|(character, glyph)| (character.as_str(), glyph.to_string()))
        .collect()
}

/// A default that can harm the glass is not written, so that it goes on being warned of.
fn chip(state: &State<'_>) -> String {
    let mut wiring = state.subject.wiring.clone();
    wiring.properties[Property::Address] = state.address.map(u32::from);
    let mut doubts = String::new();
    if let Ok(config) = wiring.check() {
        for property in [Property::Duty, Property::KeyRows] {
            wiring.properties[property] = config.value(property);
        }
        for default in config.risky_defaults() {
            wiring.properties[default.property()] = None;
            let (name, harm) = (default.name(), default.harm(config.chip()));
            doubts += &format!("# Check {name}, which is not given: {harm}.\n");
        }
    }
    format!("\n[chip]\n{}{doubts}", wiring.to_toml())
}

fn fields(state: &State<'_>, all: &Gathered<'_>, doubts: &mut Vec<String>) -> String {
    let cells = state.map.cells();
    // In each field: by position, a cell and then the marks after it.
    let mut fields = BTreeMap::<&str, BTreeMap<(u16, &str), String>>::new();
    for (place, cell) in &cells {
        let items = fields.entry(&place.field).or_default();
        let before = items.keys().next_back().map_or(0, |key| key.0);
        if before + 1 != place.position {
            doubts.push(format!("A character is missing to the left of {place}."));
        }
        items.insert((place.position, ""), self::cell(cell));
    }
    for (&(place, mark), set) in &all.marks {
        let has_cell = cells.contains_key(place) || place.position == 0;
        match fields.get_mut(place.field.as_str()).filter(|_| has_cell) {
            Some(items) => {
                items.insert(
                    (place.position, mark),
                    format!("{{ {mark} = {} }}", segments(set)),
                );
            }
            None => doubts.push(format!(
                "The {mark} on D{set} is left out, because {place} is missing."
            )),
        }
    }
    // Side by side, two fields would look like one. So each gets a row, with the main one on top.
    let mut rows: Vec<_> = fields.keys().copied().collect();
    rows.sort_by_key(|&field| !name::same(field, MAIN));
    let place = |name: &str| {
        let row = rows.iter().position(|&field| field == name)?;
        let width = cells.keys().filter(|place| place.field == name).count() * CELL_WIDTH;
        let top = row * ROW_PITCH;
        (rows.len() > 1).then(|| format!("at = [0, {top}, {width}, {FIELD_HEIGHT}]\n"))
    };
    let field = |(name, items): (&str, BTreeMap<_, String>)| {
        let lines: String = items
            .values()
            .flat_map(|item| ["    ", item, ",\n"])
            .collect();
        let at = place(name).unwrap_or_default();
        format!("\n[fields.{}]\n{at}cells = [\n{lines}]\n", key(name))
    };
    fields.into_iter().map(field).collect()
}

fn cell(cell: &Cell) -> String {
    let parts = cell.parts();
    if let Cell::Matrix(dots) = cell {
        let step = |i: usize| i32::from(dots[i]) - i32::from(dots[0]);
        let (right, down) = (step(1), step(DOT_COLUMNS));
        let regular = |i| (i % DOT_COLUMNS) as i32 * right + (i / DOT_COLUMNS) as i32 * down;
        if cell.segments().iter().count() == DOTS && (0..DOTS).all(|i| step(i) == regular(i)) {
            return format!(
                "{{ top-left = {}, right = {right}, down = {down} }}",
                dots[0]
            );
        }
        return list(dots.iter().map(u16::to_string));
    }
    let mut entries = Vec::new();
    for (half, &d) in STROKE_NAMES.iter().zip(parts).filter(|(_, &d)| d != 0) {
        let whole = half.trim_end_matches(['1', '2']);
        let both = u64::from(stroke_mask(whole).unwrap_or(0));
        let is_whole = Shape::of(cell, |other| other == d).bits & both == both;
        entries.push(format!("{} = {d}", if is_whole { whole } else { half }));
    }
    entries.dedup();
    format!("{{ {} }}", entries.join(", "))
}

/// Nothing if there are no entries.
fn table<'a>(name: &str, entries: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let line = |(name, value)| format!("{} = {value}\n", key(name));
    match entries.into_iter().map(line).collect::<String>() {
        lines if lines.is_empty() => lines,
        lines => format!("\n[{name}]\n{lines}"),
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn segments(set: &Segments) -> String {
    match set.iter().count() {
        1 => set.to_string(),
        _ => format!("\"{set}\""),
    }
}
