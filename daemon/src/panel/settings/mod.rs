// SPDX-License-Identifier: MIT

//! Settings by name, where their values come from, and the files that keep them.
//! `docs/settings.md` has the rules.

mod file;
mod format;
mod keeper;
mod level;
mod names;
mod start;
#[cfg(test)]
mod tests;

pub use ccb_files::state_file::Draft;
pub use file::SavedFile;
pub use keeper::{HeldSetting, Keeper, Summary};
pub use level::Level;
pub use names::{Entries, Names, Target};
pub use start::{snapshot, Start};
