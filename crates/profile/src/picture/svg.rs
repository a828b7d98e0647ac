// SPDX-License-Identifier: MIT

//! The glass as an SVG image.

use super::outline::{self, Point, HEIGHT, PITCH, WIDTH};
use crate::place::{self, Item};
use crate::rect::Rect;
use crate::{Field, Meter, Profile};
use ccb_protocol::segments::Segments;

const PIXELS_WIDE: f32 = 960.0;
pub(super) const GLASS: &str = "#0c1a1d";
pub(super) const LIT: &str = "#7df5e1";
pub(super) const UNLIT: &str = "#172d31";
/// A monospace character's advance and the height of its capitals, at a font size of 100.
const ADVANCE: f32 = 60.2;
const CAPITALS: f32 = 73.0;

/// The elements of one colour.
#[derive(Default)]
struct Layer {
    path: String,
    labels: String,
}

/// The unlit layer, and the lit one that lies over it.
#[derive(Default)]
struct Drawing([Layer; 2]);

impl Drawing {
    fn polygon(&mut self, lit: bool, points: impl IntoIterator<Item = Point>) {
        let points: Vec<_> = points
            .into_iter()
            .map(|(x, y)| format!("{x:.1} {y:.1}"))
            .collect();
        self.0[usize::from(lit)].path += &format!("M{}Z", points.join(" "));
    }

    fn field(&mut self, field: &Field, at: Rect, lit: &Segments) {
        let natural = (field.width() - 1) as f32 * PITCH + WIDTH;
        let (scale_x, scale_y) = (at.width as f32 / natural, at.height as f32 / HEIGHT);
        let mut add = |cell: usize, on: bool, points: Vec<Point>| {
            let moved = points.into_iter().map(|(x, y)| {
                let x = at.x as f32 + (cell as f32 * PITCH + x) * scale_x;
                (x, at.y as f32 + y * scale_y)
            });
            self.polygon(on, moved);
        };
        for (i, cell) in field.cells().iter().enumerate() {
            for (d, points) in outline::cell(cell) {
                add(i, lit.contains(d), points);
            }
        }
        for mark in field.marks() {
            for points in outline::mark(mark.character) {
                add(mark.gap, lit.intersects(&mark.segments), points);
            }
        }
    }

    /// Bars from the left, or from the bottom in a box that is taller than it is wide.
    fn meter(&mut self, meter: &Meter, at: Rect, lit: &Segments) {
        let [x, y, width, height] = [at.x, at.y, at.width, at.height].map(|n| n as f32);
        let pitch = width.max(height) / meter.steps() as f32;
        for (i, on) in meter.levels(lit).enumerate() {
            let (start, size) = (i as f32 * pitch, pitch * 0.75);
            let bar = match height > width {
                true => outline::rectangle(x, y + height - start - size, width, size),
                false => outline::rectangle(x + start, y, size, height),
            };
            self.polygon(on, bar);
        }
    }

    fn ring(&mut self, meter: &Meter, at: Rect, lit: &Segments) {
        let [x, y, width, height] = [at.x, at.y, at.width, at.height].map(|n| n as f32);
        let in_box =
            |(dx, dy): Point| (x + (1.0 + dx) * width / 2.0, y + (1.0 + dy) * height / 2.0);
        for (i, on) in meter.levels(lit).enumerate() {
            self.polygon(
                on,
                outline::ring_step(i, meter.steps()).into_iter().map(in_box),
            );
        }
    }

    /// Stretches the text with a transform, because not every renderer knows `textLength`.
    fn label(&mut self, text: &str, at: Rect, lit: bool) {
        let scale_x = at.width as f32 / (text.chars().count() as f32 * ADVANCE);
        let scale_y = at.height as f32 / CAPITALS;
        self.0[usize::from(lit)].labels += &format!(
            "<text transform=\"matrix({scale_x:.3} 0 0 {scale_y:.3} {} {})\">{}</text>\n",
            at.x,
            at.bottom(),
            escape(text)
        );
    }
}

/// Draws the glass, with its unlit segments faint. The image's title is what it reads as.
pub fn svg(profile: &Profile, lit: &Segments) -> String {
    let items: Vec<_> = place::bands(profile).into_iter().flatten().collect();
    let mut drawing = Drawing::default();
    for placed in &items {
        match placed.item {
            Item::Field(field) => drawing.field(field, placed.at, lit),
            Item::Meter(meter) if meter.is_ring() => drawing.ring(meter, placed.at, lit),
            Item::Meter(meter) => drawing.meter(meter, placed.at, lit),
            Item::Icon(icon) => {
                drawing.label(&icon.label, placed.at, icon.is_shown(&profile.icons, lit));
            }
        }
    }

    let bounds = Rect::around(items.iter().map(|placed| placed.at));
    let [x, y, width, height] = bounds.map_or([0.0, 0.0, 700.0, 100.0], |at| {
        [at.x, at.y, at.width, at.height].map(|n| n as f32)
    });
    let tallest = items.iter().map(|placed| placed.at.height).max();
    let margin = tallest.map_or(HEIGHT, |height| height as f32) * 0.3;
    let (x, y) = (x - margin, y - margin);
    let (width, height) = (width + 2.0 * margin, height + 2.0 * margin);
    let pixels = PIXELS_WIDE / width.max(height);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" \
         viewBox=\"{x:.1} {y:.1} {width:.1} {height:.1}\" role=\"img\" \
         font-family=\"DejaVu Sans Mono, Menlo, monospace\" font-size=\"100\" font-weight=\"bold\">\n\
         <title>{}</title>\n<desc>{}</desc>\n\
         <rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" \
         rx=\"{:.1}\" fill=\"{GLASS}\"/>\n",
        (width * pixels).max(1.0),
        (height * pixels).max(1.0),
        escape(&profile.describe(lit)),
        escape(&profile.title),
        margin / 2.0,
    );
    for (Layer { path, labels }, colour) in drawing.0.iter().zip([UNLIT, LIT]) {
        svg += &format!("<g fill=\"{colour}\">\n<path d=\"{path}\"/>\n{labels}</g>\n");
    }
    svg + "</svg>\n"
}

/// For use between tags. Profiles hold no control characters.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
