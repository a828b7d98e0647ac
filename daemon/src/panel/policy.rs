// SPDX-License-Identifier: MIT

//! What the administrator has chosen for every panel.

use super::key_timer::KeyTiming;
use super::layer::{Edit, FieldText};
use super::pace::Pace;
use ccb_profile::{Align, Profile};
use ccb_protocol::segments::Segments;

pub struct Policy {
    /// Empty for none.
    pub greeting: String,
    /// Empty for none.
    pub farewell: String,
    pub pace: Pace,
    /// Whether the keys are kept from the console and other readers of evdev.
    pub grabs_keys: bool,
    pub key_timing: KeyTiming,
}

impl Policy {
    /// What to draw at the start on a glass that shows `shown`. The greeting, even an empty one,
    /// replaces the farewell. Any other picture is someone's work.
    pub(super) fn greet<'a>(&'a self, profile: &'a Profile, shown: Segments) -> Option<Edit<'a>> {
        let says_farewell = self.farewell_picture(profile) == Some(shown);
        let awaits_greeting = shown.is_empty() && !self.greeting.is_empty();
        if !says_farewell && !awaits_greeting {
            return None;
        }
        let greeting = FieldText {
            field: profile.default_field()?,
            text: &self.greeting,
        };
        Some(Edit {
            texts: vec![greeting],
            ..Edit::default()
        })
    }

    pub(super) fn farewell_picture(&self, profile: &Profile) -> Option<Segments> {
        if self.farewell.is_empty() {
            return None;
        }
        let line = profile
            .default_field()?
            .lay_out(&self.farewell, Align::Auto);
        Some(line.draw(0))
    }
}
