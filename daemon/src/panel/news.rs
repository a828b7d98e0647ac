// SPDX-License-Identifier: MIT

//! How a panel reports upwards.

use super::{
    key_router::Audience,
    key_timer::{Action, Kd, KeySet},
    profile_choice::Chosen,
    scene::Shown,
    settings::Summary,
    watches::TextShown,
};
use crate::device::{Facts, Status};
use ccb_protocol::segments::Segments;
use std::{future::Future, pin::Pin};

/// Something that has changed.
#[derive(Clone, Debug, PartialEq)]
pub enum News {
    Framebuffer(Segments),
    /// The status was read again. The two may be the same.
    Status {
        old: Status,
        new: Status,
    },
    Summary {
        old: Summary,
        new: Summary,
    },
    Profile(Chosen),
    Screen(Shown),
    Text(TextShown),
    Key {
        to: Audience,
        action: Action,
        kd: Kd,
        name: String,
    },
    /// The held keys whose presses this audience has heard of.
    Held {
        to: Audience,
        keys: KeySet,
    },
}

/// Ends once the news has been passed on.
pub type Heard<'a> = Pin<Box<dyn Future<Output = ()> + Send + 'a>>;

/// The panel waits for its listener. So news keeps its order, never piles up, and is out before the
/// call that caused it is answered.
pub trait Listener: Send + Sync {
    fn hear<'a>(&'a self, facts: &'a Facts, news: &'a News) -> Heard<'a>;
}
