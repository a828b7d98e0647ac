// SPDX-License-Identifier: MIT

//! Where MPD listens, and a socket to there.

use crate::network::{is_host, look_up, split_port};
use nix::sys::socket::{setsockopt, sockopt};
use serde::Deserialize;
use std::{
    fmt, io,
    net::{Ipv4Addr, SocketAddr},
    num::NonZeroU16,
    path::PathBuf,
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpStream, UnixStream},
};

const DEFAULT_PORT: u16 = 6600;
/// The size of `sun_path`, less its closing zero.
const MAX_PATH_BYTES: usize = 107;

/// The kernel asks after a silent host, so one that has vanished is missed within a minute.
const SILENCE_S: u32 = 30;
const PROBE_INTERVAL_S: u32 = 10;
const PROBES: u32 = 3;

pub trait Socket: AsyncRead + AsyncWrite + Unpin {}
impl<T: AsyncRead + AsyncWrite + Unpin> Socket for T {}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub enum Address {
    Tcp { host: String, port: u16 },
    Unix(PathBuf),
}

impl Default for Address {
    fn default() -> Self {
        Self::Tcp {
            host: Ipv4Addr::LOCALHOST.to_string(),
            port: DEFAULT_PORT,
        }
    }
}

/// No complaint repeats the text, which may be in `MPD_HOST`'s form, with a password.
impl TryFrom<String> for Address {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.starts_with('/') {
            return match text.len() {
                ..=MAX_PATH_BYTES => Ok(Self::Unix(text.into())),
                _ => Err(format!(
                    "a socket's path has at most {MAX_PATH_BYTES} bytes"
                )),
            };
        }
        if text.contains('@') {
            return Err("an address has no @; a password goes in password".into());
        }
        let (host, port) = split_port(&text);
        if !is_host(host) {
            return Err("an address is HOST, HOST:PORT, or a socket's path from /".into());
        }
        let port = match port.map(str::parse::<NonZeroU16>) {
            None => DEFAULT_PORT,
            Some(Ok(port)) => port.get(),
            Some(Err(_)) => return Err("a port is a number from 1 to 65535".into()),
        };
        let host = host.into();
        Ok(Self::Tcp { host, port })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tcp { host, port } if host.contains(':') => write!(f, "[{host}]:{port}"),
            Self::Tcp { host, port } => write!(f, "{host}:{port}"),
            Self::Unix(path) => path.display().fmt(f),
        }
    }
}

impl Address {
    /// Whether MPD runs on this machine, and so reaches the hosts that we do.
    pub fn is_local(&self) -> bool {
        match self {
            Self::Tcp { host, .. } => {
                host.eq_ignore_ascii_case("localhost")
                    || host
                        .parse()
                        .is_ok_and(|it: std::net::IpAddr| it.is_loopback())
            }
            Self::Unix(_) => true,
        }
    }

    pub async fn connect(&self) -> io::Result<Box<dyn Socket>> {
        Ok(match self {
            Self::Tcp { host, port } => Box::new(connect_tcp(host, *port).await?),
            Self::Unix(path) => Box::new(UnixStream::connect(path).await?),
        })
    }
}

async fn connect_tcp(host: &str, port: u16) -> io::Result<TcpStream> {
    let hosts = look_up(host).await?.into_iter();
    let choices = Vec::from_iter(hosts.map(|ip| SocketAddr::new(ip, port)));
    let stream = TcpStream::connect(choices.as_slice()).await?;
    stream.set_nodelay(true)?;
    setsockopt(&stream, sockopt::KeepAlive, &true)?;
    setsockopt(&stream, sockopt::TcpKeepIdle, &SILENCE_S)?;
    setsockopt(&stream, sockopt::TcpKeepInterval, &PROBE_INTERVAL_S)?;
    setsockopt(&stream, sockopt::TcpKeepCount, &PROBES)?;
    Ok(stream)
}

#[cfg(test)]
mod tests {
    use super::*;
    use nix::sys::socket::getsockopt;
    use std::net::TcpListener;

    fn parse(text: &str) -> Result<String, String> {
        Address::try_from(text.to_string()).map(|address| address.to_string())
    }

    #[test]
    fn an_address_is_a_host_with_or_without_a_port_or_a_path() {
        for (text, means) in [
            ("radio.local", "radio.local:6600"),
            ("10.0.0.2:6601", "10.0.0.2:6601"),
            ("::1", "[::1]:6600"),
            ("[::1]", "[::1]:6600"),
            ("[fd00::2]:7", "[fd00::2]:7"),
            ("/run/mpd/socket", "/run/mpd/socket"),
        ] {
            assert_eq!(parse(text).as_deref(), Ok(means));
        }
        assert_eq!(Address::default().to_string(), "127.0.0.1:6600");
    }

    #[test]
    fn a_bad_address_says_what_is_wrong_and_is_not_repeated() {
        for (text, why) in [
            ("", "HOST:PORT"),
            ("-secret", "HOST:PORT"),
            ("~/secret/socket", "HOST:PORT"),
            ("secret:0", "1 to 65535"),
            ("secret:65536", "1 to 65535"),
            ("secret@radio", "a password goes in password"),
            (&"/secret".repeat(16), "at most 107 bytes"),
        ] {
            let said = parse(text).unwrap_err();
            assert!(said.contains(why) && !said.contains("secret"), "{said}");
        }
    }

    #[tokio::test]
    async fn a_name_leads_to_a_socket_that_the_kernel_keeps_alive() {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = server.local_addr().unwrap();
        // Only getent understands the last, and it asks no name server for it.
        for host in ["127.0.0.1", "LocalHost", "127.1"] {
            let stream = connect_tcp(host, address.port()).await.unwrap();
            assert_eq!(stream.peer_addr().unwrap(), address);
            assert_eq!(getsockopt(&stream, sockopt::KeepAlive), Ok(true));
            assert_eq!(getsockopt(&stream, sockopt::TcpKeepIdle), Ok(30));
        }
    }
}
