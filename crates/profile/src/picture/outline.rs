// SPDX-License-Identifier: MIT

//! The outlines of strokes, dots and marks, in a cell that is 100 high; and of a ring's steps.

use ccb_protocol::cell::Cell;
use ccb_protocol::font::{DOT_COLUMNS, STROKES};
use std::f32::consts::TAU;

/// From one cell to the next. The marks lie in the space after the cell's own width.
pub(super) const PITCH: f32 = 82.0;
pub(super) const WIDTH: f32 = 60.0;
pub(super) const HEIGHT: f32 = 100.0;

pub(super) type Point = (f32, f32);

/// The middle line of each stroke.
#[rustfmt::skip]
const LINES: [(Point, Point); STROKES] = [
    ((6.0, 5.0), (29.0, 5.0)), ((31.0, 5.0), (54.0, 5.0)),
    ((55.0, 6.0), (55.0, 49.0)), ((55.0, 51.0), (55.0, 94.0)),
    ((6.0, 95.0), (29.0, 95.0)), ((31.0, 95.0), (54.0, 95.0)),
    ((5.0, 51.0), (5.0, 94.0)), ((5.0, 6.0), (5.0, 49.0)),
    ((6.0, 50.0), (29.0, 50.0)), ((31.0, 50.0), (54.0, 50.0)),
    ((11.0, 11.0), (26.0, 45.0)), ((30.0, 10.0), (30.0, 49.0)), ((49.0, 11.0), (34.0, 45.0)),
    ((26.0, 55.0), (11.0, 89.0)), ((30.0, 51.0), (30.0, 90.0)), ((34.0, 55.0), (49.0, 89.0)),
];
/// The first halves of `a`, `d` and `g`.
const HALVES: [usize; 3] = [0, 4, 8];
const FIRST_INNER: usize = 10;

/// A bar with pointed ends.
fn bar((x0, y0): Point, (x1, y1): Point, half_width: f32) -> Vec<Point> {
    let scale = half_width / (x1 - x0).hypot(y1 - y0);
    let (dx, dy) = ((x1 - x0) * scale, (y1 - y0) * scale);
    vec![
        (x0, y0),
        (x0 + dx + dy, y0 + dy - dx),
        (x1 - dx + dy, y1 - dy - dx),
        (x1, y1),
        (x1 - dx - dy, y1 - dy + dx),
        (x0 + dx - dy, y0 + dy + dx),
    ]
}

pub(super) fn rectangle(x: f32, y: f32, width: f32, height: f32) -> Vec<Point> {
    let (right, bottom) = (x + width, y + height);
    vec![(x, y), (right, y), (right, bottom), (x, bottom)]
}

/// Each stroke or dot that the cell has, with its D number.
pub(super) fn cell(cell: &Cell) -> Vec<(u16, Vec<Point>)> {
    let parts = cell.parts();
    let is_joined = |i: usize| HALVES.contains(&i) && parts[i] == parts[i + 1];
    let outline = |i: usize| match cell {
        Cell::Matrix(_) => {
            let (column, row) = ((i % DOT_COLUMNS) as f32, (i / DOT_COLUMNS) as f32);
            Some(rectangle(column * 13.6 - 3.0, row * 14.6, 11.8, 12.6))
        }
        Cell::Strokes(_) if i > 0 && is_joined(i - 1) => None,
        Cell::Strokes(_) => {
            let end = LINES[i + usize::from(is_joined(i))].1;
            Some(bar(
                LINES[i].0,
                end,
                if i < FIRST_INNER { 4.6 } else { 3.6 },
            ))
        }
    };
    let present = parts.iter().enumerate().filter(|(_, &d)| d != 0);
    present
        .filter_map(|(i, &d)| Some((d, outline(i)?)))
        .collect()
}

/// A mark before the cell that starts at 0.
pub(super) fn mark(character: char) -> Vec<Vec<Point>> {
    let middle = (WIDTH - PITCH) / 2.0;
    let dot = |y| rectangle(middle - 4.5, y, 9.0, 9.0);
    match character {
        ':' => vec![dot(25.0), dot(66.0)],
        '-' => vec![rectangle(middle - 7.0, 46.5, 14.0, 7.0)],
        '\'' => vec![bar((middle + 2.0, 0.0), (middle - 2.0, 20.0), 3.5)],
        ',' => vec![bar((middle + 2.0, 90.0), (middle - 4.0, 110.0), 3.5)],
        _ => vec![dot(91.0)],
    }
}

/// The point of a circle of radius 1 around 0 that is this many turns clockwise from its top.
pub(super) fn on_circle(turns: f32) -> Point {
    let (sin, cos) = (turns * TAU).sin_cos();
    (sin, -cos)
}

/// One of `count` steps of a ring of radius 1 around 0. Step 0 is at the top.
pub(super) fn ring_step(step: usize, count: usize) -> Vec<Point> {
    const INNER_RADIUS: f32 = 0.7;
    /// The part of its share of the ring that a step fills.
    const FILLED: f32 = 0.75;
    let chords = 48usize.div_ceil(count);
    let outer = (0..=chords).map(|i| {
        let from_middle = (i as f32 / chords as f32 - 0.5) * FILLED;
        on_circle((step as f32 + from_middle) / count as f32)
    });
    let inner = outer.clone().rev();
    let inner = inner.map(|(x, y)| (x * INNER_RADIUS, y * INNER_RADIUS));
    outer.chain(inner).collect()
}
