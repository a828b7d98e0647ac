// SPDX-License-Identifier: MIT

//! A screen's widgets, turned into rows that each make sense alone.

mod strip;

use crate::limits::{COLUMNS, TEXT_BYTES};
use crate::options::{Abilities, Options, Sign, CELL_HEIGHT};
use crate::screen::{RowPath, Screen};
use crate::text::{cut, without_seconds};
use crate::widget::{Content, Icon, Placed};
use std::collections::{BTreeMap, BTreeSet};
use strip::{percent, Strip};

/// So many vertical bars make a graph.
const GRAPH_BARS: usize = 4;
/// The columns of a big digit.
const DIGIT_WIDTH: u16 = 3;
/// Big digits take every row, so they come before the first.
const BIG_DIGITS_ROW: u16 = 0;

pub struct Row {
    pub path: RowPath,
    pub text: String,
    /// How full its bar is, in percent.
    pub bar: Option<u8>,
}

#[derive(Default)]
pub struct View {
    /// In order, and none without text.
    pub rows: Vec<Row>,
    /// The bar for the rows that have none of their own.
    pub bar: Option<u8>,
    pub signs: BTreeSet<Sign>,
}

/// A screen, or the inside of a frame.
#[derive(Clone)]
struct Area {
    path: RowPath,
    width: u16,
    height: u16,
}

/// A widget that is in sight.
struct Visible<'a> {
    row: RowPath,
    row_width: u16,
    placed: &'a Placed,
}

pub fn view(screen: &Screen, options: &Options, panel: &Abilities) -> View {
    let widgets = visible(screen);
    let signs = widgets.iter().filter_map(|it| match it.placed.content {
        Content::Icon(Icon::Sign(sign)) => panel.signs.get(&sign).copied(),
        _ => None,
    });
    let mut view = View {
        signs: signs.collect(),
        ..View::default()
    };
    let digits = big_digits(&widgets, panel);
    if !digits.is_empty() {
        view.add_row(vec![BIG_DIGITS_ROW], digits, None);
    }
    let is_wanted = |path: &RowPath| options.rows.as_ref().is_none_or(|it| it.contains(&path[0]));
    let graph_end = end_of_graph(&widgets);
    for row in widgets.chunk_by(|a, b| a.row == b.row) {
        let (path, strip) = (&row[0].row, draw_row(row, graph_end, panel));
        let (text, bar) = (strip.text(), strip.bar());
        if text.is_empty() {
            view.bar = view.bar.or(bar);
        }
        let text = match bar {
            Some(full) if !panel.has_meter && !text.contains('%') => format!("{text} {full}%"),
            _ => text,
        };
        if !text.is_empty() && is_wanted(path) {
            view.add_row(path.clone(), text, bar);
        }
    }
    view.bar = view.bar.or_else(|| newest_vertical_bar(&widgets));
    view
}

impl View {
    fn add_row(&mut self, path: RowPath, text: String, bar: Option<u8>) {
        let text = cut(text.trim_start(), TEXT_BYTES).trim_end().into();
        self.rows.push(Row { path, text, bar });
    }
}

/// Row by row, and in each the oldest first.
fn visible(screen: &Screen) -> Vec<Visible<'_>> {
    let whole = Area {
        path: RowPath::new(),
        width: screen.width,
        height: screen.height,
    };
    let mut frames = BTreeMap::new();
    let mut found = Vec::new();
    for widget in &screen.widgets {
        let area = match &widget.frame {
            Some(frame) => frames.get(frame),
            None => Some(&whole),
        };
        let (Some(area), Some(placed)) = (area, &widget.placed) else {
            continue;
        };
        if placed.x == 0 || !(1..=area.height).contains(&placed.y) {
            continue;
        }
        let (row, row_width) = ([&area.path[..], &[placed.y]].concat(), area.width);
        if let Content::Frame { width, height } = placed.content {
            let inside = Area {
                path: row,
                width: width.min(COLUMNS),
                height,
            };
            frames.insert(&widget.name, inside);
        } else {
            found.push(Visible {
                row,
                row_width,
                placed,
            });
        }
    }
    found.sort_by(|a, b| a.row.cmp(&b.row));
    found
}

fn draw_row<'a>(widgets: &[Visible<'a>], graph_end: Option<u16>, panel: &Abilities) -> Strip<'a> {
    let is_scale =
        |x, text: &str| graph_end.is_some_and(|end| x >= end) && text.trim().parse::<u32>().is_ok();
    let mut strip = Strip::new(widgets[0].row_width);
    for widget in widgets {
        let x = widget.placed.x;
        match &widget.placed.content {
            Content::String(text) if is_scale(x, text) => {}
            Content::String(text) => strip.write(x, text.chars()),
            Content::Boxed { right, text } => strip.write_in_box(x, *right, text),
            Content::HorizontalBar { pixels } => strip.add_bar(x, *pixels),
            Content::Icon(icon) => strip.write(x, [icon.character(&panel.signs)]),
            Content::VerticalBar { .. } | Content::Number(_) | Content::Frame { .. } => {}
        }
    }
    strip
}

/// Each with its place and its pixels.
fn vertical_bars<'a>(widgets: &'a [Visible]) -> impl Iterator<Item = (&'a Placed, i32)> {
    widgets.iter().filter_map(|it| match it.placed.content {
        Content::VerticalBar { pixels } => Some((it.placed, pixels)),
        _ => None,
    })
}

/// A graph's last column. The numbers from there on are its scale.
fn end_of_graph(widgets: &[Visible]) -> Option<u16> {
    let is_graph = vertical_bars(widgets).count() >= GRAPH_BARS;
    let end = vertical_bars(widgets).map(|(bar, _)| bar.x).max();
    end.filter(|_| is_graph)
}

/// A graph's newest value is on its right. A bar may rise to the top of the screen.
fn newest_vertical_bar(widgets: &[Visible]) -> Option<u8> {
    let (bar, pixels) = vertical_bars(widgets).max_by_key(|(bar, _)| bar.x)?;
    Some(percent(
        pixels,
        usize::from(bar.y) * usize::from(CELL_HEIGHT),
    ))
}

fn big_digits(widgets: &[Visible], panel: &Abilities) -> String {
    let by_column = widgets.iter().filter_map(|it| match it.placed.content {
        Content::Number(character) => Some((it.placed.x, character)),
        _ => None,
    });
    let mut text = String::new();
    let mut previous = None;
    for (x, character) in BTreeMap::from_iter(by_column) {
        // A colon that blinks by being hidden leaves a gap.
        if previous.is_some_and(|previous| x - previous > DIGIT_WIDTH) {
            text.push(' ');
        }
        text.push(character);
        previous = Some(x);
    }
    // A clock is of more use standing still than scrolling.
    match panel.fits_seconds {
        true => text.trim().into(),
        false => without_seconds(text.trim()).into(),
    }
}
