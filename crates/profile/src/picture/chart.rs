// SPDX-License-Identifier: MIT

//! Every glyph of each kind of cell, as one SVG image for the manual.

use super::outline::{self, HEIGHT, WIDTH};
use super::svg::{escape, GLASS, LIT, UNLIT};
use crate::glyphs;
use ccb_protocol::cell::Cell;
use ccb_protocol::segments::Segments;

const COLUMNS: usize = 33;
/// From one glyph to the next, and from one row to the next.
const ACROSS: usize = 90;
const DOWN: usize = 180;
const MARGIN: usize = 40;
const HEADING: usize = 90;

/// Draws the character set on dots, on 14 strokes and on 7, with each character under its glyph.
pub fn character_chart() -> String {
    let (mut body, mut top) = (String::new(), MARGIN);
    for (parts, title) in [(35, "5 by 7 dots"), (14, "14 strokes"), (7, "7 strokes")] {
        let cell = Cell::from_list(&Vec::from_iter(1..=parts)).expect("a cell has this many parts");
        body += &format!(
            "<text x=\"{MARGIN}\" y=\"{}\" text-anchor=\"start\">{title}</text>\n",
            top + HEADING / 2
        );
        body += &definitions(&cell);
        top += HEADING;
        for row in characters(&cell).chunks(COLUMNS) {
            for (column, &(c, shape)) in row.iter().enumerate() {
                let left = MARGIN + column * ACROSS;
                body += &format!(
                    "<g transform=\"translate({left} {top})\">{}</g>\n",
                    glyph(&cell, c, shape)
                );
            }
            top += DOWN;
        }
    }
    let width = COLUMNS * ACROSS + MARGIN;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {width} {top}\" \
         role=\"img\" font-family=\"DejaVu Sans, sans-serif\" font-size=\"44\" text-anchor=\"middle\" fill=\"#9db4b8\">\n\
         <title>The character set</title>\n<rect width=\"{width}\" height=\"{top}\" fill=\"{GLASS}\"/>\n{body}</svg>\n",
        width / 3,
        top / 3,
    )
}

/// Strokes have one shape for both cases.
fn characters(cell: &Cell) -> Vec<(char, u64)> {
    let has_case = matches!(cell, Cell::Matrix(_));
    let ascii = ('!'..='~').filter(|c| has_case || !c.is_ascii_lowercase());
    let all = ascii.chain(glyphs::characters());
    all.filter_map(|c| Some((c, glyphs::shape(cell, c)?)))
        .collect()
}

/// The unlit cell, which each glyph lies over.
fn definitions(cell: &Cell) -> String {
    let (id, path) = (cell.segments().iter().count(), path(cell, &cell.segments()));
    format!("<defs><path id=\"cell{id}\" fill=\"{UNLIT}\" d=\"{path}\"/></defs>\n")
}

fn glyph(cell: &Cell, c: char, shape: u64) -> String {
    let mut lit = Segments::EMPTY;
    cell.draw(shape, &mut lit);
    format!(
        "<use href=\"#cell{}\"/><path fill=\"{LIT}\" d=\"{}\"/><text x=\"{}\" y=\"{}\">{}</text>",
        cell.segments().iter().count(),
        path(cell, &lit),
        WIDTH / 2.0,
        HEIGHT * 1.5,
        escape(&c.to_string()),
    )
}

fn path(cell: &Cell, lit: &Segments) -> String {
    let outlines = outline::cell(cell)
        .into_iter()
        .filter(|(d, _)| lit.contains(*d));
    let drawn = outlines.map(|(_, points)| match (cell, &points[..]) {
        // There are thousands of dots, so each gets the shortest form.
        (Cell::Matrix(_), [(x, y), ..]) => format!("M{x:.0} {y:.0}h12v12h-12"),
        _ => {
            let points = points.iter().map(|(x, y)| format!("{x:.0} {y:.0}"));
            format!("M{}", Vec::from_iter(points).join(" "))
        }
    });
    drawn.collect()
}
