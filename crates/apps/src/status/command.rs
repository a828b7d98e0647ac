// SPDX-License-Identifier: MIT

//! The administrator's own command. It is given nothing from a client or a song.

use nix::{
    sys::{
        prctl::set_child_subreaper,
        signal::{kill, killpg, Signal},
        wait::waitpid,
    },
    unistd::{getpgrp, getpid, Pid},
};
use std::{fs, io, process::Stdio, time::Duration};
use tokio::{
    io::{AsyncRead, AsyncReadExt},
    process::{Child, Command},
};

const MAX_OUTPUT_BYTES: usize = 16 * 1024;
const MAX_LINES: usize = 16;
/// Of what it prints as errors, this much is logged.
const MAX_COMPLAINT_BYTES: u64 = 200;

/// Ends the shell and its process group, if the application is dropped while they run.
struct Group(Pid);

impl Drop for Group {
    fn drop(&mut self) {
        let _ = killpg(self.0, Signal::SIGKILL);
    }
}

/// The lines that the command prints, without empty ones. The start of its errors goes in `complaint`.
pub async fn lines_of(
    command: &str,
    limit: Duration,
    complaint: &mut Vec<u8>,
) -> Result<Vec<String>, String> {
    let output = output_of(command, limit, complaint).await;
    let output = output.map_err(|error| error.to_string())?;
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

async fn output_of(command: &str, limit: Duration, complaint: &mut Vec<u8>) -> io::Result<Vec<u8>> {
    // What the shell leaves behind then becomes our child, whatever group it has moved to.
    set_child_subreaper(true)?;
    let mut shell = Command::new("/bin/sh")
        .args(["-c", command])
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0)
        .spawn()?;
    let group = shell.id().map(|id| Group(Pid::from_raw(id as i32)));
    let pipes = shell.stdout.take().zip(shell.stderr.take());
    let (output, errors) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
    let run = async {
        tokio::try_join!(
            read_output(output),
            read_errors(errors, complaint),
            finish(&mut shell)
        )
    };
    let outcome = tokio::time::timeout(limit, run).await;
    // Once the shell has ended, its number may be another program's.
    std::mem::forget(group);
    if !matches!(outcome, Ok(Ok(_))) {
        let _ = shell.start_kill();
        finish(&mut shell).await?;
    }
    let too_slow = |_| io::Error::other(format!("it took more than {} s", limit.as_secs()));
    match outcome.map_err(too_slow)?? {
        (output, (), status) if status.success() => Ok(output),
        (.., status) => Err(io::Error::other(format!("it ended with {status}"))),
    }
}

async fn read_output(pipe: impl AsyncRead + Unpin) -> io::Result<Vec<u8>> {
    let mut output = Vec::new();
    if pipe
        .take(MAX_OUTPUT_BYTES as u64 + 1)
        .read_to_end(&mut output)
        .await?
        > MAX_OUTPUT_BYTES
    {
        let kib = MAX_OUTPUT_BYTES / 1024;
        return Err(io::Error::other(format!("it printed more than {kib} KiB")));
    }
    Ok(output)
}

async fn read_errors(mut pipe: impl AsyncRead + Unpin, start: &mut Vec<u8>) -> io::Result<()> {
    (&mut pipe)
        .take(MAX_COMPLAINT_BYTES)
        .read_to_end(start)
        .await?;
    tokio::io::copy(&mut pipe, &mut tokio::io::sink())
        .await
        .map(drop)
}

/// Waits for the shell, and ends all that it has left running.
async fn finish(shell: &mut Child) -> io::Result<std::process::ExitStatus> {
    let status = shell.wait().await?;
    let end_strays = || {
        // As each ends, its own children become ours.
        while let Some(stray) = find_stray() {
            if kill(stray, Signal::SIGKILL)
                .and_then(|()| waitpid(stray, None))
                .is_err()
            {
                break;
            }
        }
    };
    tokio::task::spawn_blocking(end_strays).await?;
    Ok(status)
}

/// A child of ours in another process group. Our own helpers, such as `getent`, stay in ours.
fn find_stray() -> Option<Pid> {
    let (us, our_group) = (getpid().to_string(), getpgrp().to_string());
    fs::read_dir("/proc").ok()?.flatten().find_map(|entry| {
        let process = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read(entry.path().join("stat")).ok()?;
        let stat = String::from_utf8_lossy(&stat);
        // After its name come its state, its parent and its group.
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace().skip(1);
        (fields.next()? == us && fields.next()? != our_group).then(|| Pid::from_raw(process))
    })
}
