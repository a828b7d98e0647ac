// SPDX-License-Identifier: MIT

//! Waiting for devices to come and go.

use ccb_wait::readable;
use nix::sys::socket::{
    self, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType,
};
use std::{
    io,
    os::fd::{AsRawFd, OwnedFd},
};
use tokio::io::{unix::AsyncFd, Interest};

/// The kernel's uevents, and udev's once it has set a device's permissions.
pub struct Uevents(AsyncFd<OwnedFd>);

impl Uevents {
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

    /// Waits for a message that holds one of `marks`. It is only a hint: nothing in it is trusted.
    pub async fn mention(&self, marks: &[&[u8]]) {
        let mut message = [0; 2048];
        loop {
            let receive = |fd: &OwnedFd| {
                let len = socket::recv(fd.as_raw_fd(), &mut message, MsgFlags::empty())?;
                Ok(len)
            };
            let Ok(len) = self.0.async_io(Interest::READABLE, receive).await else {
                // Messages were lost, and one of them may have held it.
                return;
            };
            let holds = |mark: &&[u8]| message[..len].windows(mark.len()).any(|part| part == *mark);
            if marks.iter().any(holds) {
                return;
            }
        }
    }
}
