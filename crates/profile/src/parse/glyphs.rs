// SPDX-License-Identifier: MIT

//! A `[fields.NAME.glyphs]` table.

use super::node::Result;
use super::tree::{Node, Value};
use crate::row::{only, Glyph};
use crate::{name, stroke_mask};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::{DOT_COLUMNS, DOT_ROWS};
use ccb_protocol::list::Quoted;
use std::collections::BTreeMap;

const MAX_GLYPHS: usize = 512;

pub(super) fn parse(node: &Node, cells: &[Cell]) -> Result<BTreeMap<char, Glyph>> {
    let entries = node.entries()?;
    if let Some(extra) = entries.get(MAX_GLYPHS) {
        return Err(extra.fault(format!("more than {MAX_GLYPHS} glyphs in one field")));
    }
    let matrices = cells.iter().filter(|cell| matches!(cell, Cell::Matrix(_)));
    let matrices = matrices.count();
    let mut glyphs = BTreeMap::new();
    for entry in entries {
        let key = Quoted(&entry.key);
        let character = only(entry.key.chars())
            .filter(|&c| !c.is_whitespace() && !name::is_control(c))
            .ok_or_else(|| entry.fault(format!("{key} is not one visible character")))?;
        let [strokes, dots] = match entry.value {
            Value::Text(_) => [Some(entry), None],
            Value::List(_) => [None, Some(entry)],
            Value::Table(_) => entry.table(["strokes", "dots"])?,
            _ => return Err(entry.must_be("strokes, as in \"a b f g\", or seven rows of dots")),
        };
        let fault = match (strokes, dots) {
            (None, None) => Some("gives neither strokes nor dots"),
            (Some(_), _) if matrices == cells.len() => Some("has strokes, but the cells have dots"),
            (_, Some(_)) if matrices == 0 => Some("has dots, but the cells have strokes"),
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(entry.fault(format!("the glyph for {key} {fault}")));
        }
        let glyph = Glyph {
            strokes: strokes.map(stroke_shape).transpose()?,
            dots: dots.map(dot_shape).transpose()?,
        };
        glyphs.insert(character, glyph);
    }
    Ok(glyphs)
}

fn stroke_shape(node: &Node) -> Result<u64> {
    let mut names = node
        .text()?
        .split([' ', ','])
        .filter(|name| !name.is_empty());
    names.try_fold(0, |shape, name| match stroke_mask(name) {
        Some(mask) => Ok(shape | u64::from(mask)),
        None => Err(node.fault(format!(
            "{} is not a stroke; name them as in \"a b f g\"",
            Quoted(name)
        ))),
    })
}

fn dot_shape(node: &Node) -> Result<u64> {
    let rows = node.list()?;
    if rows.len() != DOT_ROWS {
        return Err(node.must_be(format!("{DOT_ROWS} rows of dots")));
    }
    let mut shape = 0;
    for (y, row) in rows.iter().enumerate() {
        let dots = row.text()?.as_bytes();
        if dots.len() != DOT_COLUMNS || dots.iter().any(|dot| !b"#.".contains(dot)) {
            return Err(row.must_be(format!("{DOT_COLUMNS} of # and ., as in \".###.\"")));
        }
        for (x, &dot) in dots.iter().enumerate() {
            shape |= u64::from(dot == b'#') << (y * DOT_COLUMNS + x);
        }
    }
    Ok(shape)
}
