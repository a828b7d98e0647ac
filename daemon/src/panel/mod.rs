// SPDX-License-Identifier: MIT

//! One panel: what its clients have asked for, and the two tasks that keep its device in step.
//!
//! A call changes the state at once and then waits for the writer, which sends the sum of all
//! calls so far. So there is no queue for a flood to fill, and a call waits for two frames at most.
//! What changes is told to a [`Listener`].

mod blink;
mod error;
mod follower;
mod handle;
mod journal;
mod key_router;
mod key_timer;
mod layer;
mod likeness;
mod loans;
mod news;
mod options;
mod pace;
mod policy;
mod profile_choice;
mod restoring;
mod running;
mod saving;
mod scene;
mod settings;
mod state;
#[cfg(test)]
mod tests;
mod text;
mod update;
mod waiters;
mod watches;
mod writer;

pub use error::Error;
pub use handle::Panel;
pub use key_router::Audience;
pub use key_timer::{Action, KeyTiming};
pub use news::{Heard, Listener, News};
pub use options::OptionValue;
pub use pace::{Pace, PACE_MS};
pub use policy::Policy;
pub use profile_choice::Chosen;
pub use restoring::first_controls;
pub use running::Running;
pub use scene::BASE;
pub use settings::{Entries, Summary};
pub use update::Update;
pub use waiters::Sent;
pub use writer::Ending;
