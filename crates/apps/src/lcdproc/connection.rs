// SPDX-License-Identifier: MIT

//! One client's socket.

use super::hub::Hub;
use ccb_lcdproc::{ClientId, Ending};
use nix::sys::socket::{setsockopt, sockopt};
use std::{io, rc::Rc, time::Duration};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
    sync::Notify,
    time::timeout,
};

/// How much of one client is read before the others have their turn.
const SHARE_BYTES: usize = 1024;
/// How long a client's socket may stay too full for its replies. It is not read meanwhile.
const PATIENCE: Duration = Duration::from_secs(10);
/// The silence after which the kernel asks whether the client's machine is still there.
const KEEP_ALIVE_SECONDS: u32 = 60;

/// Serves a client to the end. If that was the server's choice, it returns the reason.
pub async fn serve(mut stream: TcpStream, hub: Rc<Hub>) -> Option<Ending> {
    let (client, notifier) = match hub.connect() {
        Ok(connected) => connected,
        Err(why) => {
            // The client may have gone already.
            let _ = send(&mut stream, format!("huh? {why}\n").as_bytes()).await;
            return Some(why);
        }
    };
    let outcome = converse(&mut stream, &hub, client, &notifier).await;
    hub.disconnect(client);
    match outcome {
        Ok(ending) => ending,
        Err(error) if error.kind() == io::ErrorKind::TimedOut => Some(Ending::NotReading),
        Err(_reset) => None,
    }
}

async fn send(stream: &mut TcpStream, bytes: &[u8]) -> io::Result<()> {
    timeout(PATIENCE, stream.write_all(bytes)).await?
}

async fn converse(
    stream: &mut TcpStream,
    hub: &Hub,
    client: ClientId,
    notifier: &Notify,
) -> io::Result<Option<Ending>> {
    stream.set_nodelay(true)?;
    setsockopt(stream, sockopt::KeepAlive, &true)?;
    setsockopt(stream, sockopt::TcpKeepIdle, &KEEP_ALIVE_SECONDS)?;
    let mut buffer = [0; SHARE_BYTES];
    loop {
        tokio::select! {
            count = stream.read(&mut buffer) => match count? {
                0 => return Ok(None),
                count => hub.change(|server, now| server.receive(client, &buffer[..count], now)),
            },
            () = notifier.notified() => {}
        }
        let (output, ending) = hub.take_news(client);
        send(stream, &output).await?;
        if ending.is_some() {
            return Ok(ending);
        }
        tokio::task::yield_now().await;
    }
}
