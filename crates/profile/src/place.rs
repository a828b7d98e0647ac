// SPDX-License-Identifier: MIT

//! Where each item lies in the picture, and the order in which the glass is read.

use crate::{rect::Rect, Field, Icon, Meter, Profile};

/// The height of an unplaced field when no placed one sets the scale.
const FIELD_HEIGHT: u32 = 100;
/// The least width of the rows of unplaced items, in field heights.
const ROW_FIELD_HEIGHTS: u32 = 9;

#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Field(&'a Field),
    Icon(&'a Icon),
    Meter(&'a Meter),
}

impl Item<'_> {
    fn at(&self) -> Option<Rect> {
        match self {
            Self::Field(field) => field.at,
            Self::Icon(icon) => icon.at,
            Self::Meter(meter) => meter.at,
        }
    }

    /// A width and height that suit the item, beside fields that are `unit` high.
    fn natural_size(&self, unit: u32) -> (u32, u32) {
        let (count, percent_each, percent_high) = match self {
            Self::Field(field) => (field.width(), 80, 100),
            Self::Icon(icon) => (icon.label.chars().count(), 18, 22),
            Self::Meter(meter) if meter.is_ring() => (1, 100, 100),
            Self::Meter(meter) => (meter.steps(), 14, 22),
        };
        let part = |percent: u32| (unit * percent).div_ceil(100);
        (count as u32 * part(percent_each), part(percent_high))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub item: Item<'a>,
    pub at: Rect,
}

/// Every item with its box. Those that the profile does not place fill rows below the others:
/// first the fields, then the icons and meters.
fn placed(profile: &Profile) -> Vec<Placed<'_>> {
    let fields: Vec<_> = profile.fields.iter().map(Item::Field).collect();
    let icons = profile.icons.iter().map(Item::Icon);
    let small: Vec<_> = icons
        .chain(profile.meters.iter().map(Item::Meter))
        .collect();
    let items = fields.iter().chain(&small);
    let mut all: Vec<_> = items
        .filter_map(|&item| item.at().map(|at| Placed { item, at }))
        .collect();

    let heights = fields.iter().filter_map(Item::at).map(|at| at.height);
    let unit = heights.max().unwrap_or(FIELD_HEIGHT);
    let space = unit.div_ceil(4);
    let given = Rect::around(all.iter().map(|placed| placed.at));
    let unplaced = fields.iter().filter(|field| field.at().is_none());
    let row_width = unplaced
        .map(|field| field.natural_size(unit).0 + 3 * unit)
        .chain(given.map(|given| given.width))
        .fold(ROW_FIELD_HEIGHTS * unit, u32::max);
    let (left, mut next_row) = given.map_or((0, 0), |given| (given.x, given.bottom() + space));
    for group in [fields, small] {
        let (mut x, mut y) = (0, next_row);
        for item in group.into_iter().filter(|item| item.at().is_none()) {
            let (width, height) = item.natural_size(unit);
            if x > 0 && x + width > row_width {
                (x, y) = (0, next_row);
            }
            let at = Rect {
                x: left + x,
                y,
                width,
                height,
            };
            all.push(Placed { item, at });
            (x, next_row) = (x + width + height, next_row.max(at.bottom() + space));
        }
    }
    all
}

/// The items in reading order: bands from the top, each from the left. Items whose heights
/// overlap are in one band.
pub(crate) fn bands(profile: &Profile) -> Vec<Vec<Placed<'_>>> {
    let mut all = placed(profile);
    all.sort_by_key(|placed| placed.at.y);
    let mut bands: Vec<Vec<Placed<'_>>> = Vec::new();
    let mut bottom = 0;
    for placed in all {
        match bands.last_mut() {
            Some(band) if placed.at.y < bottom => band.push(placed),
            _ => bands.push(vec![placed]),
        }
        bottom = bottom.max(placed.at.bottom());
    }
    for band in &mut bands {
        band.sort_by_key(|placed| placed.at.x);
    }
    bands
}
