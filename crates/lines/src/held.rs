// SPDX-License-Identifier: MIT

//! Finds a line by the name under which a driver holds it.

use super::controller::{obstacle_at, Survey};
use super::{finder::Place, obstacle::Obstacle};
use gpiocdev::Chip;

pub struct Held {
    pub place: Place,
    pub is_active_low: bool,
}

/// The line that `consumer` holds, if it holds one.
pub fn held_by(consumer: &str) -> Result<Option<Held>, Obstacle> {
    for controller in Survey::take().controllers {
        let unusable = |error| obstacle_at(&controller.node, &error);
        let chip = Chip::from_path(&controller.node).map_err(unusable)?;
        for offset in 0..controller.line_names.len() as u32 {
            let line = chip.line_info(offset).map_err(unusable)?;
            if line.consumer == consumer {
                return Ok(Some(Held {
                    place: Place { controller, offset },
                    is_active_low: line.active_low,
                }));
            }
        }
    }
    Ok(None)
}
