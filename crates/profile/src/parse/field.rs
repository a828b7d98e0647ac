// SPDX-License-Identifier: MIT

//! A `[fields.NAME]` table.

use super::glass::Glass;
use super::glyphs;
use super::node::Result;
use super::tree::{Node, Value};
use crate::row::Row;
use crate::{stroke_mask, Align, Field, Mark, MARKS};
use ccb_protocol::cell::{Cell, MAX_CELLS};
use ccb_protocol::font::{DOTS, DOT_COLUMNS, STROKES, STROKE_NAMES};
use ccb_protocol::list::Quoted;
use ccb_protocol::segments::MAX_SEGMENTS;
use std::sync::Arc;

const GRID_KEYS: [&str; 3] = ["top-left", "right", "down"];

pub(super) fn parse(node: &Node, glass: &mut Glass) -> Result<Field> {
    let [cells, align, glyphs, at] = node.table(["cells", "align", "glyphs", "at"])?;
    let cells = node.required(cells, "cells")?;
    let name = Quoted(&node.key);
    let mut row = Row::default();
    for item in cells.list()? {
        if starts_with(item, &MARKS.map(|(name, _)| name)) {
            add_marks(item, &mut row, glass, &format!("a mark of field {name}"))?;
            continue;
        }
        if row.cells.len() == MAX_CELLS {
            return Err(item.fault(format!("more than {MAX_CELLS} cells in field {name}")));
        }
        let cell = cell(item, glass)?;
        row.add_cell(cell);
        let owner = format!("cell {} of field {name}", row.cells.len());
        if cell.segments().is_empty() {
            return Err(item.fault(format!("{owner} has no segments")));
        }
        glass.take(item, cell.segments(), owner)?;
    }
    if row.cells.is_empty() {
        return Err(cells.fault(format!("field {name} has no cells")));
    }
    row.marks.sort_by_key(|mark| (mark.gap, mark.character));
    if let Some(glyphs) = glyphs {
        row.glyphs = glyphs::parse(glyphs, &row.cells)?;
    }
    Ok(Field {
        name: node.key.clone(),
        row: Arc::new(row),
        align: match align {
            Some(align) => align.text()?.parse().map_err(|cause| align.fault(cause))?,
            None => Align::Auto,
        },
        at: at.map(Node::rect).transpose()?,
    })
}

/// Whether `item` is a table whose first key is one of `keys`.
fn starts_with(item: &Node, keys: &[&str]) -> bool {
    let first = item.entries().ok().and_then(<[Node]>::first);
    first.is_some_and(|first| keys.iter().any(|key| first.is(key)))
}

fn add_marks(item: &Node, row: &mut Row, glass: &mut Glass, owner: &str) -> Result<()> {
    let gap = row.cells.len();
    let given = item.table(MARKS.map(|(name, _)| name))?;
    for (entry, (name, character)) in given.into_iter().zip(MARKS) {
        let Some(entry) = entry else { continue };
        if row.marks_at(gap).any(|mark| mark.character == character) {
            return Err(entry.fault(format!("a second {name} between the same two cells")));
        }
        let segments = glass.segments(entry)?;
        glass.take(entry, segments, owner.into())?;
        row.marks.push(Mark {
            gap,
            character,
            segments,
        });
    }
    Ok(())
}

fn cell(item: &Node, glass: &Glass) -> Result<Cell> {
    match &item.value {
        Value::List(parts) => {
            let parts = parts.iter().map(|part| glass.part(part));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            Cell::from_list(&parts).ok_or_else(|| {
                let count = parts.len();
                item.fault(format!(
                    "a cell lists 7, 14, 16 or 35 D numbers, not {count}"
                ))
            })
        }
        Value::Table(_) if starts_with(item, &GRID_KEYS) => grid(item, glass),
        Value::Table(strokes) => named_strokes(strokes, glass),
        _ => Err(item.must_be("a cell or a mark, as in [1, 2, 3, 4, 5, 6, 7] or { dot = 8 }")),
    }
}

fn named_strokes(entries: &[Node], glass: &Glass) -> Result<Cell> {
    let mut strokes = [0; STROKES];
    let mut given = 0;
    for entry in entries {
        let key = Quoted(&entry.key);
        let mask = stroke_mask(&entry.key).ok_or_else(|| {
            entry.fault(format!(
                "unknown key {key}; a cell has the strokes a, d, g, {}, and marks ({}) go in \
                 braces of their own",
                STROKE_NAMES.join(", "),
                MARKS.map(|(name, _)| name).join(", ")
            ))
        })?;
        if given & mask != 0 {
            return Err(entry.fault(format!("stroke {key} is given twice")));
        }
        given |= mask;
        let d = glass.part(entry)?;
        for i in (0..STROKES).filter(|i| (mask >> i) & 1 != 0) {
            strokes[i] = d;
        }
    }
    Ok(Cell::Strokes(strokes))
}

/// A dot matrix whose D numbers change by a fixed step from column to column and row to row.
fn grid(item: &Node, glass: &Glass) -> Result<Cell> {
    let [first, right, down] = item.table(GRID_KEYS)?;
    let max = i64::from(MAX_SEGMENTS);
    let first = item.required(first, "top-left")?.number(1..=max)?;
    let right = item.required(right, "right")?.number(-max..=max)?;
    let down = item.required(down, "down")?.number(-max..=max)?;
    let mut dots = [0; DOTS];
    for i in 0..DOTS {
        let (row, column) = ((i / DOT_COLUMNS) as i64, (i % DOT_COLUMNS) as i64);
        let d = glass.check(item, first + column * right + row * down)?;
        if dots.contains(&d) {
            return Err(item.fault(format!("these steps give two dots the number D{d}")));
        }
        dots[i] = d;
    }
    Ok(Cell::Matrix(dots))
}
