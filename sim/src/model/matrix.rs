// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key matrix.

use crate::protocol::keys::{COLUMNS, ROWS};
use crate::protocol::list::Mask;

/// The columns that `keys` connect to a row, counted from 1.
fn columns_of(keys: Mask, row: u16) -> Mask {
    Mask(keys.0 >> ((row - 1) * COLUMNS)).within(Mask::first(COLUMNS))
}

fn keys_at(row: u16, columns: Mask) -> Mask {
    Mask(columns.0 << ((row - 1) * COLUMNS))
}

/// Those of `keys` that are on one of `rows`.
pub(super) fn on_rows(keys: Mask, rows: Mask) -> Mask {
    let row_of = |kd: u16| (kd - 1) / COLUMNS + 1;
    keys.iter()
        .filter(|&kd| rows.contains(row_of(kd)))
        .collect()
}

/// What a matrix without diodes shows: two rows that share a column share all their columns.
pub(super) fn with_ghosts(pressed: Mask) -> Mask {
    let mut closed = pressed;
    for through in 1..=ROWS {
        for row in 1..=ROWS {
            let columns = columns_of(closed, through);
            if !columns.within(columns_of(closed, row)).is_empty() {
                closed.0 |= keys_at(row, columns).0;
            }
        }
    }
    closed
}
