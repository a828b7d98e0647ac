// SPDX-License-Identifier: GPL-2.0-only

//! Keeps a recurring message from flooding the log.

use crate::wrappers::time::now_ns;

/// Allows `BURST` messages in `SECONDS`.
#[derive(Default)]
pub(crate) struct RateLimit<const BURST: u32, const SECONDS: u64> {
    window_end_ns: u64,
    left: u32,
}

impl<const BURST: u32, const SECONDS: u64> RateLimit<BURST, SECONDS> {
    pub(crate) fn allows(&mut self) -> bool {
        let now_ns = now_ns();
        if now_ns >= self.window_end_ns {
            self.window_end_ns = now_ns + SECONDS * 1_000_000_000;
            self.left = BURST;
        }
        let allowed = self.left > 0;
        self.left = self.left.saturating_sub(1);
        allowed
    }
}
