// SPDX-License-Identifier: MIT

//! Refuses a message that is too large before zbus decodes it. In a variant, each byte of an array
//! would take over a hundred. It also holds a flood of calls back, since zbus starts a task for each.

use super::{backlog::Backlog, call::wants_reply, error::BusError, link::Link};
use std::{
    io,
    os::{fd::OwnedFd, linux::net::SocketAddrExt, unix::ffi::OsStrExt, unix::net},
    time::{Duration, Instant},
};
use tokio::net::{unix::OwnedReadHalf, UnixStream};
use zbus::{
    address::{transport::UnixSocket, Transport},
    connection::socket::{ReadHalf, Split, WriteHalf},
    connection::Builder,
    fdo,
    message::Type,
    Address, Connection, DBusError, Message,
};

const MAX_MESSAGE_BYTES: usize = 128 * 1024;
/// The one call whose variant zbus decodes by itself.
const MAX_PROPERTY_WRITE_BYTES: usize = 4 * 1024;
/// With this many tasks at work, calls wait. One is still let in after each pause, as those may all
/// be waiting for a slow panel.
const MAX_TASKS: usize = 256;
const PAUSE: Duration = Duration::from_millis(1);
/// This much in the socket, some 80 calls, is a flood even if the tasks keep up.
const FLOOD_BYTES: u64 = 16 * 1024;
/// The system bus lets a client await no more.
const USUAL_AWAITED_REPLIES: usize = 128;
/// Longer than a busy machine keeps the bus from running.
const PACED_TIME: Duration = Duration::from_millis(250);

struct Gate {
    backlog: Backlog,
    /// Until then the rest of a flood may be on its way, so calls leave the backlog one to a pause.
    /// dbus-daemon searches all awaited replies for each of ours, and delivers little meanwhile.
    paced_until: Instant,
    socket: OwnedReadHalf,
    link: Link,
}

impl std::fmt::Debug for Gate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.socket.fmt(f)
    }
}

/// Connects to a bus. Only one on a Unix socket gets the gate, as every usual bus is.
pub async fn connect(address: Address, link: Link) -> zbus::Result<Connection> {
    let socket = match address.transport() {
        Transport::Unix(unix) => match unix.path() {
            UnixSocket::File(path) => Some(net::SocketAddr::from_pathname(path)?),
            UnixSocket::Abstract(name) => {
                Some(net::SocketAddr::from_abstract_name(name.as_bytes())?)
            }
            _ => None,
        },
        _ => None,
    };
    let Some(socket) = socket else {
        return Builder::address(address)?.build().await;
    };
    let stream = net::UnixStream::connect_addr(&socket)?;
    stream.set_nonblocking(true)?;
    let (socket, writer) = UnixStream::from_std(stream)?.into_split();
    let reader: Box<dyn ReadHalf> = Box::new(Gate {
        backlog: Backlog::default(),
        paced_until: Instant::now(),
        socket,
        link,
    });
    let writer: Box<dyn WriteHalf> = Box::new(writer);
    Builder::socket(Split::new(reader, writer)).build().await
}

fn is_busy() -> bool {
    let metrics = tokio::runtime::Handle::current().metrics();
    metrics.num_alive_tasks() >= MAX_TASKS
}

impl Gate {
    fn unread_bytes(&self) -> u64 {
        rustix::io::ioctl_fionread(self.socket.as_ref()).unwrap_or(0)
    }

    /// A call from the backlog, unless the socket is to be read first: another client's call may be
    /// the last of what is arriving.
    async fn next_in_turn(&mut self) -> Option<Message> {
        if self.backlog.is_empty() || !self.backlog.is_full() && self.unread_bytes() > 0 {
            return None;
        }
        if Instant::now() < self.paced_until || is_busy() {
            tokio::time::sleep(PAUSE).await;
        }
        self.backlog.pop()
    }

    /// Calls that want no reply start no flood: the bus does not limit them, so they would fill the backlog.
    fn must_wait(&self, message: &Message) -> bool {
        let wants_reply = wants_reply(message.primary_header());
        let is_flood = || is_busy() || wants_reply && self.unread_bytes() >= FLOOD_BYTES;
        message.message_type() == Type::MethodCall && (!self.backlog.is_empty() || is_flood())
    }

    fn admits(&self, message: &Message) -> bool {
        // A path in the header can be as large as a body.
        let size = message.data().len();
        if size <= MAX_PROPERTY_WRITE_BYTES {
            return true;
        }
        let call = message.header();
        let too_large = |what, limit| format!("{what} has at most {} KiB", limit / 1024);
        let refusal = if call
            .interface()
            .is_some_and(|it| it == ccb_api::names::PROPERTIES)
        {
            let why = too_large("a call on a property", MAX_PROPERTY_WRITE_BYTES);
            fdo::Error::InvalidArgs(why).create_reply(&call)
        } else if size > MAX_MESSAGE_BYTES {
            BusError::LimitExceeded(too_large("a call", MAX_MESSAGE_BYTES)).create_reply(&call)
        } else {
            return true;
        };
        if let (Ok(refusal), true) = (refusal, wants_reply(call.primary())) {
            // The link may be waiting for a message that is behind this one.
            let link = self.link.clone();
            tokio::spawn(async move { link.connection().await?.send(&refusal).await.ok() });
        }
        false
    }
}

#[async_trait::async_trait]
impl ReadHalf for Gate {
    async fn receive_message(
        &mut self,
        sequence: u64,
        bytes: &mut Vec<u8>,
        descriptors: &mut Vec<OwnedFd>,
    ) -> zbus::Result<Message> {
        loop {
            if let Some(call) = self.next_in_turn().await {
                return Ok(call);
            }
            let message = self
                .socket
                .receive_message(sequence, bytes, descriptors)
                .await?;
            if !self.admits(&message) {
                continue;
            }
            if !self.must_wait(&message) {
                return Ok(message);
            }
            let wants_reply = wants_reply(message.primary_header());
            if self.backlog.push(message) > USUAL_AWAITED_REPLIES && wants_reply {
                self.paced_until = Instant::now() + PACED_TIME;
            }
        }
    }

    async fn recvmsg(&mut self, buffer: &mut [u8]) -> io::Result<(usize, Vec<OwnedFd>)> {
        self.socket.recvmsg(buffer).await
    }
}
