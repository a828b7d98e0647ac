// SPDX-License-Identifier: MIT

//! Other programs.

use crate::wait_for;
use nix::{
    sys::signal::{kill, Signal},
    unistd::Pid,
};
use std::{
    fs::{self, File},
    process::{Child, Command, ExitStatus, Stdio},
    sync::atomic::{AtomicU32, Ordering::Relaxed},
};

/// Runs a shell command, and returns its output, or all that it printed if it fails.
pub fn try_sh(command: &str) -> Result<String, String> {
    let output = Command::new("sh").args(["-c", command]).output().unwrap();
    let text = |bytes| String::from_utf8_lossy(bytes).trim_end().to_owned();
    match output.status.success() {
        true => Ok(text(&output.stdout)),
        false => Err(text(&output.stdout) + &text(&output.stderr)),
    }
}

#[track_caller]
pub fn sh(command: &str) -> String {
    match try_sh(command) {
        Ok(output) => output,
        Err(output) => panic!("{command} failed: {output}"),
    }
}

/// All that `ccbctl doctor` says, on one line.
pub fn doctor() -> String {
    let report = try_sh("ccbctl doctor").unwrap_or_else(|report| report);
    Vec::from_iter(report.split_whitespace()).join(" ")
}

/// A command in the background, which is killed on drop.
pub struct Process {
    child: Child,
    output: String,
}

impl Process {
    pub fn start(command: &str) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let output = format!("/tmp/output-{}", COUNT.fetch_add(1, Relaxed));
        let file = File::create(&output).unwrap();
        let child = Command::new("sh")
            .args(["-c", &format!("exec {command}")])
            .stdin(Stdio::null())
            .stdout(file.try_clone().unwrap())
            .stderr(file)
            .spawn()
            .unwrap();
        Self { child, output }
    }

    pub fn pid(&self) -> u32 {
        self.child.id()
    }

    /// All that it has printed so far.
    pub fn output(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.output).unwrap()).into()
    }

    pub fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.pid() as i32), signal).unwrap();
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        wait_for("a process to end", || !self.is_running());
        self.child.wait().unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("process {} printed:\n{}", self.pid(), self.output());
        }
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
