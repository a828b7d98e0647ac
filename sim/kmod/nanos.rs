// SPDX-License-Identifier: GPL-2.0-only

//! Times as text. A 32-bit kernel panics if it prints a `u64`, since that divides it.

use crate::protocol::time::duration_from_nanos;
use core::fmt;

pub(crate) struct Nanos(pub(crate) u64);

impl fmt::Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let time = duration_from_nanos(self.0);
        match (time.as_secs() as u32, time.subsec_nanos()) {
            (0, ns) => write!(f, "{ns}"),
            (seconds, ns) => write!(f, "{seconds}{ns:09}"),
        }
    }
}
