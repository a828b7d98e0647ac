// SPDX-License-Identifier: MIT

//! A program that a test runs, and that never outlives it.

use crate::{pause_ms, sh, wait::becomes_true, wait_for};
use nix::{
    sys::signal::{kill, killpg, Signal},
    unistd::Pid,
};
use std::{
    fs,
    io::Write,
    os::unix::process::CommandExt,
    process::{Child, Command, ExitStatus, Stdio},
};
use tempfile::NamedTempFile;

pub struct Process {
    child: Child,
    output: NamedTempFile,
    errors: NamedTempFile,
}

fn read(file: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap()).into()
}

#[track_caller]
fn await_in(file: &NamedTempFile, part: &str) {
    let has_come = becomes_true(|| read(file).contains(part));
    assert!(has_come, "no {part:?} in:\n{}", read(file));
}

impl Process {
    /// Starts a shell command. Its errors are part of its output.
    pub fn start(command: &str) -> Self {
        let line = format!("exec </dev/null 2>&1; exec {command}");
        Self::spawn(Command::new("sh").args(["-c", &line]))
    }

    pub fn spawn(command: &mut Command) -> Self {
        let [output, errors] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let child = command
            .stdin(Stdio::piped())
            .stdout(output.reopen().unwrap())
            .stderr(errors.reopen().unwrap())
            .process_group(0)
            .spawn();
        let child = child.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Self {
            child,
            output,
            errors,
        }
    }

    pub fn output(&self) -> String {
        read(&self.output)
    }

    pub fn errors(&self) -> String {
        read(&self.errors)
    }

    #[track_caller]
    pub fn await_output(&self, part: &str) {
        await_in(&self.output, part);
    }

    #[track_caller]
    pub fn await_error(&self, part: &str) {
        await_in(&self.errors, part);
    }

    pub fn type_in(&mut self, text: &str) {
        self.feed(text.as_bytes());
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        let input = self.child.stdin.as_mut().unwrap();
        input.write_all(bytes).unwrap();
    }

    pub fn end_input(&mut self) {
        self.child.stdin = None;
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.pid() as i32), signal).unwrap();
    }

    /// A number from `/proc/PID/status`, such as `Threads`.
    pub fn status(&self, name: &str) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.pid())).unwrap();
        let line = status.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }

    /// Whether all its threads sleep through `seconds`, once they have had two to come to rest. The
    /// window is tried once, so a poll with a period up to that long fails.
    pub fn sleeps_through(&self, seconds: u64) -> bool {
        let switches = || {
            sh(&format!(
                "grep -h ctxt_switches /proc/{}/task/*/status",
                self.pid()
            ))
        };
        let stays_asleep = |seconds| {
            let before = switches();
            pause_ms(1000 * seconds);
            switches() == before
        };
        becomes_true(|| stays_asleep(2)) && stays_asleep(seconds)
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a program to end", || !self.is_running());
        self.child.wait().unwrap()
    }

    /// Waits for success, and returns the output.
    #[track_caller]
    pub fn succeeds(&mut self) -> String {
        assert!(self.wait().success(), "{}", self.output());
        self.output()
    }

    /// Waits for a refusal, which a panic is not, and returns the complaint.
    #[track_caller]
    pub fn fails(&mut self) -> String {
        let status = self.wait();
        assert!(matches!(status.code(), Some(1 | 2)), "{status}");
        self.errors()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Once it has been waited for, its number may be another program's.
        if self.is_running() {
            let _ = killpg(Pid::from_raw(self.pid() as i32), Signal::SIGKILL);
            let _ = self.child.wait();
        }
        if std::thread::panicking() {
            eprintln!(
                "process {} printed:\n{}{}",
                self.pid(),
                self.output(),
                self.errors()
            );
        }
    }
}
