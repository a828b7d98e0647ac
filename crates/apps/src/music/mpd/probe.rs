// SPDX-License-Identifier: MIT

//! Waits for a station's host to answer. MPD would wait too, but it takes no command meanwhile.

use crate::music::station::authority;
use crate::network::{is_host, look_up, split_port};
use std::{io, net::SocketAddr, time::Duration};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

const PATIENCE: Duration = Duration::from_secs(10);

/// Whether the host was quick to answer or to refuse. MPD finds out which, and why.
pub async fn is_prompt(uri: &str) -> bool {
    tokio::time::timeout(PATIENCE, knock(uri)).await.is_ok()
}

async fn knock(uri: &str) -> io::Result<()> {
    let is_plain = uri.starts_with("http://");
    let Some(authority) = authority(uri).filter(|_| is_plain || uri.starts_with("https://")) else {
        return Ok(());
    };
    let (host, port) = split_port(authority);
    let port = port.map_or(Ok(if is_plain { 80 } else { 443 }), str::parse);
    let (true, Ok(port)) = (is_host(host), port) else {
        return Ok(());
    };
    let hosts = look_up(host).await?.into_iter();
    let choices = Vec::from_iter(hosts.map(|ip| SocketAddr::new(ip, port)));
    // A broken IPv6 route drops everything, and MPD would not wait for it.
    let is_v4 = |it: &&SocketAddr| it.is_ipv4();
    let first = choices.iter().find(is_v4).or(choices.first());
    let mut stream = TcpStream::connect(first.ok_or(io::ErrorKind::NotFound)?).await?;
    if is_plain {
        let request = format!("HEAD / HTTP/1.0\r\nHost: {authority}\r\n\r\n");
        stream.write_all(request.as_bytes()).await?;
        stream.read_u8().await?;
    }
    Ok(())
}
