// SPDX-License-Identifier: MIT

//! The log, which is standard error.

/// Writes a line to standard error, with whatever a terminal would act on spelled out.
#[macro_export]
macro_rules! log {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let line = ccb_profile::name::printable(&format!($($argument)*));
        // A log that has gone away must not stop the panels.
        let _ = writeln!(std::io::stderr(), "{line}");
    }};
}
