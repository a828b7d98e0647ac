// SPDX-License-Identifier: MIT

//! Who else has a panel's lines, on the running system.

use crate::board::{Board, Pin};
use crate::claims;
use crate::fit::bus_of;
use crate::load::{read, RUNNING_TREE};
use ccb_lines::PanelLines;
use std::{fmt, fs, path::Path};

/// An enabled device that the device tree gives a line of the panel.
#[derive(Debug)]
pub struct OtherUser {
    /// The signal, and its line.
    line: String,
    node: String,
    property: String,
    /// Whether a driver has the device now.
    pub has_driver: bool,
}

impl fmt::Display for OtherUser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, node, property) = (&self.line, &self.node, &self.property);
        write!(
            f,
            "{line} belongs to {node}, by its {property}; turn that device off, use another line, \
            or write force-lines = true"
        )
    }
}

/// None on a system with no device tree. A node of the module's is not counted, since the kernel
/// says when the module has a line.
pub fn users_of(lines: &PanelLines) -> Vec<OtherUser> {
    let Ok(tree) = read(Path::new(RUNNING_TREE)) else {
        return Vec::new();
    };
    let (board, mut users) = (Board::new(&tree), Vec::new());
    let folder_of = |path: &str| Path::new(RUNNING_TREE).join(path.trim_start_matches('/'));
    for wanted in lines.all() {
        let place = &wanted.place;
        let mut controllers = board.controllers.iter();
        let Some(controller) =
            controllers.find(|it| Some(folder_of(&it.node.path())) == place.controller.tree_node)
        else {
            continue;
        };
        let line = place.offset;
        let claims = claims::on(&tree, Pin { controller, line }, None);
        for claim in claims.iter().filter(|it| bus_of(it.node).is_none()) {
            let node = claim.node.path();
            users.push(OtherUser {
                line: format!("{}: {place}", wanted.signal.key()),
                property: claim.property.into(),
                has_driver: has_driver(&folder_of(&node)),
                node,
            });
        }
    }
    users
}

fn has_driver(node: &Path) -> bool {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let buses = entries(Path::new("/sys/bus"));
    let mut devices = buses.flat_map(|bus| entries(&bus.path().join("devices")));
    devices.any(|device| {
        let own_node = fs::canonicalize(device.path().join("of_node"));
        own_node.is_ok_and(|it| it == node) && device.path().join("driver").exists()
    })
}
