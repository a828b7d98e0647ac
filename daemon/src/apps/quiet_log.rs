// SPDX-License-Identifier: MIT

//! A log that leaves out a line which repeats the last, so that a lasting fault cannot fill it.

#[derive(Default)]
pub struct QuietLog {
    latest: Option<String>,
}

impl QuietLog {
    pub fn write(&mut self, line: String) {
        if self.latest.as_ref() != Some(&line) {
            log!("{line}");
            self.latest = Some(line);
        }
    }

    /// For when the fault has ended, so that its return is logged.
    pub fn forget(&mut self) {
        self.latest = None;
    }
}
