// SPDX-License-Identifier: MIT

//! Waits for a reason to look for panels again.

use crate::system::{inotify::FileWatch, uevents::Uevents};
use crate::{device::sysfs, parts};
use ccb_lines::is_controller_node;
use nix::sys::inotify::InotifyEvent;
use std::{io, path::Path};

/// The last is any driver's binding, since a controller may refuse its lines until its supply has one.
const GPIO_MARKS: [&[u8]; 4] = [b"/gpiochip", b"/spidev", b"/misc/uinput", b"bind@"];

pub struct DeviceWatch {
    uevents: Uevents,
    /// What the uevents that concern us have in them.
    marks: Vec<&'static [u8]>,
    /// Only for `[[gpio]]` panels. No uevent tells of a `chown` by hand, or of a static node.
    nodes: Option<FileWatch>,
}

impl DeviceWatch {
    pub fn new() -> io::Result<Self> {
        Ok(Self {
            uevents: Uevents::new()?,
            marks: vec![sysfs::UEVENT_MARK],
            nodes: None,
        })
    }

    /// Watches GPIO controllers, spidev and uinput too.
    pub fn include_gpio(&mut self) -> io::Result<()> {
        let nodes = FileWatch::new()?;
        nodes.watch_nodes(Path::new("/dev"))?;
        self.nodes = Some(nodes);
        self.marks.extend(GPIO_MARKS);
        Ok(())
    }

    /// Watches input devices and lamps too.
    pub fn include_parts(&mut self) {
        self.marks.extend(parts::UEVENT_MARKS);
    }

    pub async fn changed(&self) {
        let uevent = self.uevents.mention(&self.marks);
        match &self.nodes {
            Some(nodes) => futures_lite::future::or(uevent, node_changed(nodes)).await,
            None => uevent.await,
        }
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
