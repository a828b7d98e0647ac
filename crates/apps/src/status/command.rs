// SPDX-License-Identifier: MIT

//! The administrator's own command. It is given nothing from a client or a song.

use nix::{
    sys::signal::{killpg, Signal},
    unistd::Pid,
};
use std::{io, process::Stdio, time::Duration};
use tokio::{io::AsyncReadExt, process::Command};

const MAX_OUTPUT_BYTES: usize = 16 * 1024;
const MAX_LINES: usize = 16;

/// Ends a command, and all that it has started, when dropped.
struct Group(Pid);

impl Drop for Group {
    fn drop(&mut self) {
        let _ = killpg(self.0, Signal::SIGKILL);
    }
}

/// The lines that the command prints, without empty ones. Its errors go to our log.
pub async fn lines_of(command: &str, limit: Duration) -> Result<Vec<String>, String> {
    let output = match tokio::time::timeout(limit, output_of(command)).await {
        Ok(output) => output.map_err(|error| error.to_string())?,
        Err(_) => return Err(format!("it took more than {} s", limit.as_secs())),
    };
    let output = String::from_utf8_lossy(&output).replace('\0', " ");
    let lines = output
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let lines: Vec<_> = lines.map(String::from).collect();
    if lines.len() > MAX_LINES {
        return Err(format!("it printed more than {MAX_LINES} lines"));
    }
    Ok(lines)
}

async fn output_of(command: &str) -> io::Result<Vec<u8>> {
    let mut child = Command::new("/bin/sh")
        .args(["-c", command])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .process_group(0)
        .spawn()?;
    let group = child.id().map(|id| Group(Pid::from_raw(id as i32)));
    let mut output = Vec::new();
    if let Some(pipe) = child.stdout.take() {
        let mut limited = pipe.take(MAX_OUTPUT_BYTES as u64 + 1);
        limited.read_to_end(&mut output).await?;
    }
    if output.len() > MAX_OUTPUT_BYTES {
        let kib = MAX_OUTPUT_BYTES / 1024;
        return Err(io::Error::other(format!("it printed more than {kib} KiB")));
    }
    let status = child.wait().await?;
    // Its number may be another program's from now on.
    std::mem::forget(group);
    match status.success() {
        true => Ok(output),
        false => Err(io::Error::other(format!("it ended with {status}"))),
    }
}
