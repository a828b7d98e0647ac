// SPDX-License-Identifier: MIT

//! The kernel's uevents, from one moment on.

use nix::sys::socket::{
    bind, recv, socket, AddressFamily, MsgFlags, NetlinkAddr, SockFlag, SockProtocol, SockType,
};
use std::os::fd::{AsRawFd, OwnedFd};

pub struct Uevents(OwnedFd);

impl Uevents {
    pub fn from_now() -> Self {
        const FROM_THE_KERNEL: u32 = 1;
        let (flags, protocol) = (SockFlag::SOCK_NONBLOCK, SockProtocol::NetlinkKObjectUEvent);
        let socket = socket(AddressFamily::Netlink, SockType::Datagram, flags, protocol).unwrap();
        bind(socket.as_raw_fd(), &NetlinkAddr::new(0, FROM_THE_KERNEL)).unwrap();
        Self(socket)
    }

    /// Those of the displays since the last call, each as its action and any `PRESENT=`.
    pub fn take(&self) -> Vec<String> {
        let (mut events, mut buffer) = (Vec::new(), [0; 4096]);
        while let Ok(len) = recv(self.0.as_raw_fd(), &mut buffer, MsgFlags::empty()) {
            let event = String::from_utf8_lossy(&buffer[..len]);
            if event.contains("SUBSYSTEM=auxdisplay") {
                let words = event
                    .split('\0')
                    .filter_map(|word| match word.split_once('=')? {
                        ("ACTION", action) => Some(action),
                        ("PRESENT", _) => Some(word),
                        _ => None,
                    });
                events.push(Vec::from_iter(words).join(" "));
            }
        }
        events
    }
}
