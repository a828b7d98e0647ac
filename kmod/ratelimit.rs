// SPDX-License-Identifier: GPL-2.0-only

//! Keeps a recurring message from flooding the log.

use crate::protocol::time::Instant;
use crate::wrappers::time::now;
use core::time::Duration;

/// Allows `BURST` messages in `SECONDS`.
#[derive(Default)]
pub(crate) struct RateLimit<const BURST: u32, const SECONDS: u64> {
    window_end: Instant,
    left: u32,
}

impl<const BURST: u32, const SECONDS: u64> RateLimit<BURST, SECONDS> {
    pub(crate) fn allows(&mut self) -> bool {
        let now = now();
        if now >= self.window_end {
            self.window_end = now + Duration::from_secs(SECONDS);
            self.left = BURST;
        }
        let allowed = self.left > 0;
        self.left = self.left.saturating_sub(1);
        allowed
    }
}
