// SPDX-License-Identifier: MIT

//! The listening socket, and a task for each client.

use super::{connection, hub::Hub};
use crate::context::Failure;
use ccb_files::QuietLog;
use ccb_lcdproc::Ending;
use std::{convert::Infallible, net::SocketAddr, rc::Rc, time::Duration};
use tokio::{net::TcpListener, task::JoinSet, time::sleep};

/// After an error such as having too many files open, which would come again at once.
const PAUSE: Duration = Duration::from_millis(250);

pub async fn bind(address: SocketAddr) -> Result<TcpListener, Failure> {
    let listener = TcpListener::bind(address).await;
    let listener = listener.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    log!("lcdproc: listening on {}", listener.local_addr()?);
    if !address.ip().is_loopback() {
        log!("lcdproc: whoever reaches that address can draw on the panel and hear its keys");
    }
    Ok(listener)
}

pub async fn accept_clients(listener: &TcpListener, hub: &Rc<Hub>) -> Result<Infallible, Failure> {
    let mut connections = JoinSet::new();
    let mut troubles = QuietLog::default();
    loop {
        tokio::select! {
            accepted = listener.accept() => match accepted {
                Ok((stream, peer)) => {
                    let served = connection::serve(stream, hub.clone());
                    connections.spawn_local(async move { (peer, served.await) });
                    // One that is refused has closed before the next is taken.
                    tokio::task::yield_now().await;
                }
                Err(error) => {
                    troubles.write(format!("lcdproc: cannot accept a client: {error}"));
                    sleep(PAUSE).await;
                }
            },
            Some(closed) = connections.join_next() => match closed? {
                (_, None | Some(Ending::Bye)) => {}
                (peer, Some(why)) => {
                    troubles.write(format!("lcdproc: dropped a client at {}: {why}", peer.ip()));
                }
            },
        }
    }
}
