// SPDX-License-Identifier: MIT

//! Waits for a reason to look for panels again.

use crate::device::sysfs;
use crate::system::{inotify::FileWatch, uevents::Uevents};
use ccb_lines::is_controller_node;
use nix::sys::inotify::InotifyEvent;
use std::{io, path::Path};

/// The last is any driver's binding, since a controller may refuse its lines until its supply has one.
const MARKS_WITH_GPIO: [&[u8]; 5] = [
    sysfs::UEVENT_MARK,
    b"/gpiochip",
    b"/spidev",
    b"/misc/uinput",
    b"bind@",
];

pub struct DeviceWatch {
    uevents: Uevents,
    /// Only for `[[gpio]]` panels. No uevent tells of a `chown` by hand, or of a static node.
    nodes: Option<FileWatch>,
}

impl DeviceWatch {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            uevents: Uevents::new()?,
            nodes: None,
        })
    }

    /// Watches GPIO controllers, spidev and uinput too.
    pub fn include_gpio(&mut self) -> io::Result<()> {
        let nodes = FileWatch::new()?;
        nodes.watch_nodes(Path::new("/dev"))?;
        self.nodes = Some(nodes);
        Ok(())
    }

    pub async fn changed(&self) {
        let Some(nodes) = &self.nodes else {
            return self.uevents.mention(&[sysfs::UEVENT_MARK]).await;
        };
        futures_lite::future::or(self.uevents.mention(&MARKS_WITH_GPIO), node_changed(nodes)).await;
    }
}

async fn node_changed(nodes: &FileWatch) {
    while let Ok(events) = nodes.changed().await {
        if events.iter().any(may_concern_us) {
            return;
        }
    }
    // The uevents remain.
    std::future::pending().await
}

/// An event with no name says that others were lost.
fn may_concern_us(event: &InotifyEvent) -> bool {
    let name = event.name.as_ref().map(|name| name.to_string_lossy());
    name.is_none_or(|name| {
        name == "uinput" || name.starts_with("spidev") || is_controller_node(&name)
    })
}
