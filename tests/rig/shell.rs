// SPDX-License-Identifier: MIT

//! Shell commands.

use std::process::Command;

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
