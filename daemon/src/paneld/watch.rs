// SPDX-License-Identifier: MIT

//! Waiting, with no polling, for files to change and devices to come and go.

use nix::sys::{
    inotify::{AddWatchFlags, InitFlags, Inotify, InotifyEvent},
    socket::{self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType},
};
use std::{
    io,
    os::fd::{AsFd, AsRawFd, OwnedFd},
    path::Path,
    time::Instant,
};
use tokio::io::{unix::AsyncFd, Interest};

/// Waits until `at`, or for ever.
pub async fn until(at: Option<Instant>) {
    match at {
        Some(at) => tokio::time::sleep_until(at.into()).await,
        None => std::future::pending().await,
    }
}

/// Waits for a reason to look at sysfs again, or for ever.
pub async fn devices_changed(devices: Option<&Devices>) {
    match devices {
        Some(devices) => devices.changed().await,
        None => std::future::pending().await,
    }
}

/// Lets tokio wait until `fd` is readable.
#[allow(deprecated)] // The unsoundness is in types whose descriptor can change, which this cannot.
pub fn readable(fd: &impl AsFd) -> io::Result<AsyncFd<OwnedFd>> {
    AsyncFd::with_interest(fd.as_fd().try_clone_to_owned()?, Interest::READABLE)
}

pub struct Files {
    inotify: Inotify,
    ready: AsyncFd<OwnedFd>,
}

impl Files {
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

    /// Watches the files of `folder`, or until it exists, the nearest folder above it that does.
    pub fn watch_folder(&self, folder: &Path) {
        let changes = AddWatchFlags::IN_CLOSE_WRITE
            | AddWatchFlags::IN_ATTRIB
            | AddWatchFlags::IN_CREATE
            | AddWatchFlags::IN_DELETE
            | AddWatchFlags::IN_MOVE
            | AddWatchFlags::IN_MOVE_SELF;
        let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
        if !folder
            .ancestors()
            .any(|path| self.inotify.add_watch(path, changes).is_ok())
        {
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

/// The kernel's uevents, and udev's once it has set a device's permissions.
pub struct Devices(AsyncFd<OwnedFd>);

impl Devices {
    pub fn new() -> io::Result<Self> {
        const KERNEL_AND_UDEV: u32 = 0b11;
        let fd = socket::socket(
            AddressFamily::Netlink,
            SockType::Datagram,
            SockFlag::SOCK_NONBLOCK | SockFlag::SOCK_CLOEXEC,
            SockProtocol::NetlinkKObjectUEvent,
        )?;
        socket::bind(fd.as_raw_fd(), &NetlinkAddr::new(0, KERNEL_AND_UDEV))?;
        Ok(Self(readable(&fd)?))
    }

    /// A message is only a hint. Nothing in it is trusted.
    async fn changed(&self) {
        const MARK: &[u8] = b"/auxdisplay/ccb";
        let mut message = [0; 2048];
        loop {
            let receive = |fd: &OwnedFd| {
                Ok(socket::recv(
                    fd.as_raw_fd(),
                    &mut message,
                    MsgFlags::empty(),
                )?)
            };
            match self.0.async_io(Interest::READABLE, receive).await {
                Ok(len)
                    if !message[..len]
                        .windows(MARK.len())
                        .any(|bytes| bytes == MARK) => {}
                // An error means that messages were lost.
                _ => return,
            }
        }
    }
}
