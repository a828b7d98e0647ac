// SPDX-License-Identifier: MIT

//! Hosts as the file names them, and their addresses.

use std::{
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr},
};
use tokio::process::Command;

const MAX_HOST_BYTES: usize = 253;

/// Takes an IPv6 address out of its brackets too.
pub fn split_port(text: &str) -> (&str, Option<&str>) {
    let is_all_host = text.parse::<Ipv6Addr>().is_ok() || text.ends_with(']');
    let (host, port) = match text.rsplit_once(':') {
        Some((host, port)) if !is_all_host => (host, Some(port)),
        _ => (text, None),
    };
    let bare = host.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    (bare.unwrap_or(host), port)
}

pub fn is_host(text: &str) -> bool {
    let is_name = text.len() <= MAX_HOST_BYTES
        && text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || ".-_".contains(c));
    is_name || text.parse::<Ipv6Addr>().is_ok()
}

/// A static program cannot safely load the system's resolver modules, such as the one for `.local`,
/// since they belong to another glibc. So the system's own `getent` looks a name up.
pub async fn look_up(host: &str) -> io::Result<Vec<IpAddr>> {
    if let Ok(ip) = host.parse() {
        return Ok(vec![ip]);
    }
    if host.eq_ignore_ascii_case("localhost") {
        return Ok(vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()]);
    }
    let mut getent = Command::new("getent");
    let answer = getent
        .args(["ahosts", host])
        .kill_on_drop(true)
        .output()
        .await;
    let answer = answer.map_err(|error| io::Error::other(format!("cannot run getent: {error}")))?;
    let mut found = Vec::from_iter(
        String::from_utf8_lossy(&answer.stdout)
            .lines()
            .filter_map(|line| line.split_whitespace().next()?.parse::<IpAddr>().ok()),
    );
    found.dedup();
    if found.is_empty() {
        return Err(io::Error::other("no host of that name was found"));
    }
    Ok(found)
}
