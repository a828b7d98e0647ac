// SPDX-License-Identifier: MIT

//! The log, which is standard error.

/// Writes a line to standard error, with whatever a terminal would act on spelled out.
#[macro_export]
macro_rules! log {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let line = $crate::printable(&format!($($argument)*));
        // A log that has gone away must not stop the panels.
        let _ = writeln!(std::io::stderr(), "{line}");
    }};
}

/// Leaves out a line that repeats the last, so that a lasting fault cannot fill the log.
#[derive(Debug, Default)]
pub struct QuietLog {
    latest: Option<String>,
}

impl QuietLog {
    /// Logs `line`, unless it was the last.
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
