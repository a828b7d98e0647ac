// SPDX-License-Identifier: MIT

//! Which columns are channels, and what those are called.

use super::{analog::Threshold, contents::Column, preamble::Preamble, titles};
use crate::error::printable;
use crate::input::numbered;

/// CE, CL and DI. With as many logic columns that move, the bus is taken to be among them.
const BUS_LINES: usize = 3;
const MIN_PACKED_CHANNELS: u32 = 16;
/// The most columns that a warning names.
const MAX_NAMED: usize = 8;

#[derive(Clone, Copy, Debug)]
pub enum Role {
    Time,
    Logic,
    Analog(Threshold),
    /// All the channels, as one number.
    Packed {
        radix: u32,
    },
    PassedOver,
}

#[derive(Default)]
pub struct Roles {
    pub of_columns: Vec<Role>,
    /// The name of each channel.
    pub names: Vec<String>,
    pub warnings: Vec<String>,
}

impl Roles {
    pub fn assign(preamble: &Preamble, columns: &[Column], time_column: Option<usize>) -> Self {
        let all = columns.iter().enumerate();
        let data: Vec<_> = all
            .filter(|(index, _)| Some(*index) != time_column)
            .collect();
        let chosen = choose(data.iter().map(|(_, column)| *column).collect());
        // sigrok's list lacks only the trigger. If it differs by more, the columns were edited.
        let is_listed = matches!(data.len().checked_sub(preamble.listed.len()), Some(0 | 1));
        let listed = if is_listed { &preamble.listed[..] } else { &[] };
        let mut roles = Self {
            of_columns: vec![Role::Time; columns.len()],
            ..Self::default()
        };
        let (mut thresholds, mut passed_over) = (Vec::new(), Vec::new());
        for (position, (index, column)) in data.into_iter().enumerate() {
            let role = chosen[position];
            let name = own_name(preamble.title(index), column)
                .or_else(|| listed.get(position).cloned())
                .unwrap_or_else(|| numbered(position));
            let shown = format!("'{}'", printable(&name));
            match role {
                Role::Logic => roles.names.push(name),
                Role::Analog(threshold) => {
                    roles.names.push(name);
                    thresholds.push(format!("{shown} at {:.2}", threshold.middle));
                }
                Role::Packed { .. } => {
                    let bits_used = u64::BITS - column.packed_bits.leading_zeros();
                    let channels = bits_used.max(MIN_PACKED_CHANNELS) as usize;
                    roles.names.extend((0..channels).map(numbered));
                }
                Role::Time | Role::PassedOver => passed_over.push(shown),
            }
            roles.of_columns[index] = role;
        }
        roles.warn("analog columns were split into low and high", thresholds);
        roles.warn(
            "columns that hold more than 0 and 1 were passed over",
            passed_over,
        );
        roles
    }

    fn warn(&mut self, what: &str, mut columns: Vec<String>) {
        if columns.len() > MAX_NAMED {
            columns.truncate(MAX_NAMED);
            columns.push("...".into());
        }
        if !columns.is_empty() {
            self.warnings
                .push(format!("{what}: {}", columns.join(", ")));
        }
    }
}

/// The title, unless it tells only what the column holds.
fn own_name(title: &str, column: &Column) -> Option<String> {
    let is_unit = titles::is_logic(title) || (titles::is_volts(title) && !column.is_logic());
    (!title.is_empty() && !is_unit).then(|| title.to_owned())
}

/// The role of each column but the time's, which depends on the others.
fn choose(columns: Vec<&Column>) -> Vec<Role> {
    let count = |is_wanted: fn(&Column) -> bool| columns.iter().filter(|c| is_wanted(c)).count();
    let has_logic_bus = count(|c| c.is_logic() && c.moves()) >= BUS_LINES;
    // Beside other channels, `Data` is the name of one more.
    let has_lone_data = count(|c| c.is_logic() || c.is_voltage() || c.packed_radix.is_some()) == 1;
    let voltages = columns.iter().filter(|column| column.is_voltage());
    let ranges: Vec<_> = voltages.map(|column| column.range()).collect();
    let role = |column: &&Column| match column.packed_radix {
        Some(radix) if has_lone_data => Role::Packed { radix },
        _ if column.is_logic() => Role::Logic,
        _ if column.is_voltage() && !has_logic_bus => {
            Role::Analog(Threshold::new(column.range(), &ranges))
        }
        _ => Role::PassedOver,
    };
    columns.iter().map(role).collect()
}
