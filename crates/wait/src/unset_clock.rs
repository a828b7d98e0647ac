// SPDX-License-Identifier: MIT

//! Whether the time of day can be believed. A board with no battery clock starts in 1970, or at a
//! date that its maker or systemd has chosen.

use rustix::time::{clock_gettime, ClockId};
use std::{fs, os::unix::fs::MetadataExt};

/// 2020-01-01. Clock chips that have lost their power start before it.
const EARLIEST: i64 = 1_577_836_800;
/// systemd puts a clock that is behind forward to its own release, which is the date of its files,
/// or to the date of the second file.
const EPOCH_FILES: [&str; 2] = ["/usr/lib/systemd/systemd", "/usr/lib/clock-epoch"];
/// How long the kernel may run before systemd does.
const EARLY_BOOT_SECONDS: i64 = 300;

/// False until someone or the network has set the system's clock.
pub fn is_clock_set() -> bool {
    let [now, uptime] = [ClockId::Realtime, ClockId::Boottime].map(|it| clock_gettime(it).tv_sec);
    let mut epochs = EPOCH_FILES.iter().filter_map(|it| fs::metadata(it).ok());
    let has_run_from = |epoch: i64| (0..EARLY_BOOT_SECONDS).contains(&(epoch + 1 - (now - uptime)));
    now >= EARLIEST && !epochs.any(|file| has_run_from(file.mtime()))
}
