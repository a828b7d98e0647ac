// SPDX-License-Identifier: MIT

//! Waiting for files to change.

use ccb_wait::readable;
use nix::sys::inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent};
use std::{io, os::fd::OwnedFd, path::Path};
use tokio::io::{unix::AsyncFd, Interest};

pub struct FileWatch {
    inotify: Inotify,
    ready: AsyncFd<OwnedFd>,
}

impl FileWatch {
    pub fn new() -> io::Result<Self> {
        let inotify = Inotify::init(InitFlags::IN_NONBLOCK | InitFlags::IN_CLOEXEC)?;
        Ok(Self {
            ready: readable(&inotify)?,
            inotify,
        })
    }

    /// Watches for writes to the files of a sysfs folder, the kernel's own too.
    pub fn watch_attributes(&self, folder: &Path) -> io::Result<()> {
        self.inotify.add_watch(folder, AddWatchFlags::IN_MODIFY)?;
        Ok(())
    }

    /// Watches for new device nodes in `folder`, and for new owners and modes.
    pub fn watch_nodes(&self, folder: &Path) -> io::Result<()> {
        let changes = AddWatchFlags::IN_CREATE | AddWatchFlags::IN_ATTRIB;
        self.inotify.add_watch(folder, changes)?;
        Ok(())
    }

    /// Watches the files of `folder`, or until it exists, the nearest folder above it that does.
    pub fn watch_folder(&self, folder: &Path) {
        let changes = AddWatchFlags::IN_CLOSE_WRITE
            | AddWatchFlags::IN_ATTRIB
            | AddWatchFlags::IN_CREATE
            | AddWatchFlags::IN_DELETE
            | AddWatchFlags::IN_MOVE
            | AddWatchFlags::IN_MOVE_SELF;
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
        let watch = |path: &Path| self.inotify.add_watch(path, changes).is_ok();
        let is_watched = folder.ancestors().any(watch);
        if !is_watched {
            log!(
                "cannot watch {}; a changed profile needs a restart",
                folder.display()
            );
        }
    }

    pub async fn changed(&self) -> io::Result<Vec<InotifyEvent>> {
        self.ready
            .async_io(Interest::READABLE, |_| Ok(self.inotify.read_events()?))
            .await
    }
}
