// SPDX-License-Identifier: MIT

//! A station's `.m3u` or `.pls` link. MPD 0.24 can hang for good as it reads one, so curl fetches it.

use crate::music::station::is_stream;
use crate::music::station_list::StationList;
use std::{io, process::Stdio};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::Command;

const MAX_LIST_BYTES: u64 = 64 * 1024;
/// The URL comes on standard input, where other users cannot see its password.
const CURL_OPTIONS: &str =
    "--disable --silent --show-error --fail --location --globoff --proto =http,https --max-time 10 --config -";

pub fn is_link(uri: &str) -> bool {
    let path = uri.split(['?', '#']).next().unwrap_or(uri).to_lowercase();
    is_stream(uri) && (path.ends_with(".m3u") || path.ends_with(".pls"))
}

/// Each attempt gets the list's next stream.
pub async fn stream_of(link: &str, attempt: usize) -> Result<String, String> {
    let bytes = fetch(link).await.map_err(|error| error.to_string())?;
    // An HLS stream is such a list too, which the player follows by itself.
    if bytes.windows(7).any(|it| it == b"#EXT-X-") {
        return Ok(link.into());
    }
    let (list, _) = StationList::parse("the link", &bytes)?;
    let stream = list
        .get(attempt % list.len())
        .ok_or("the link has no stream")?;
    Ok(stream.uri)
}

/// A line of curl's configuration.
fn url_option(link: &str) -> String {
    let escaped = link
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n");
    format!("url = \"{escaped}\"\n")
}

async fn fetch(link: &str) -> io::Result<Vec<u8>> {
    let mut command = Command::new("curl");
    command.args(CURL_OPTIONS.split(' ')).kill_on_drop(true);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let cannot_run = |error| io::Error::other(format!("cannot run curl: {error}"));
    let mut curl = command.spawn().map_err(cannot_run)?;
    if let Some(mut input) = curl.stdin.take() {
        input.write_all(url_option(link).as_bytes()).await?;
    }
    let mut bytes = Vec::new();
    if let Some(output) = curl.stdout.take() {
        output
            .take(MAX_LIST_BYTES + 1)
            .read_to_end(&mut bytes)
            .await?;
    }
    if bytes.len() as u64 > MAX_LIST_BYTES {
        return Err(io::Error::other(format!(
            "the link is over {} KiB",
            MAX_LIST_BYTES / 1024
        )));
    }
    let end = curl.wait_with_output().await?;
    match end.status.success() {
        true => Ok(bytes),
        false => Err(io::Error::other(
            String::from_utf8_lossy(&end.stderr).trim(),
        )),
    }
}

#[test]
fn a_link_cannot_add_an_option() {
    let option = url_option("http://a/\\\"\noutput = b.pls");
    assert_eq!(option, "url = \"http://a/\\\\\\\"\\noutput = b.pls\"\n");
}
