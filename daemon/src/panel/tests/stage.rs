// SPDX-License-Identifier: MIT

//! The scene of a panel with twelve dot cells, which read back exactly. Times are in milliseconds.

use crate::panel::{
    error::Result,
    options::OptionValue,
    pace::Pace,
    scene::{Glass, Picture, Scene, BASE},
    update::Update,
};
use ccb_profile::Profile;
use std::{
    path::Path,
    time::{Duration, Instant},
};

pub type Options<'a> = &'a [(&'a str, OptionValue<'a>)];

pub const CLIENT: &str = "a";
/// With the usual gap it has 17 steps, and so a round of 2,600 ms.
pub const LONG: &str = "abcdefghijklmn";

const PACE: Pace = Pace {
    step: Duration::from_millis(100),
    rest: Duration::from_millis(1000),
    blink: Duration::from_millis(500),
};

pub struct Stage {
    pub scene: Scene,
    pub profile: Profile,
    pub glass: Glass,
    start: Instant,
}

impl Stage {
    pub fn new() -> Self {
        let found = ccb_profile::find(Path::new("/nonexistent"), "kenwood-kdc-mp6090r");
        Self {
            scene: Scene::default(),
            profile: found.unwrap().unwrap().profile,
            glass: Glass::Lit,
            start: Instant::now(),
        }
    }

    fn at(&self, ms: u64) -> Instant {
        self.start + Duration::from_millis(ms)
    }

    /// Updates a layer, and takes the next picture as the writer would.
    pub fn update(&mut self, ms: u64, screen: u32, update: Update<'_>) -> Result {
        let edit = update.check(&self.profile)?;
        self.scene.edit(CLIENT, screen, &edit, self.at(ms))?;
        self.picture(ms);
        Ok(())
    }

    pub fn text_on(&mut self, ms: u64, screen: u32, text: &str, options: Options<'_>) -> Result {
        let update = Update {
            texts: [("", text)].into(),
            options: options.to_vec(),
            ..Update::default()
        };
        self.update(ms, screen, update)
    }

    pub fn text(&mut self, ms: u64, text: &str, options: Options<'_>) {
        self.text_on(ms, BASE, text, options).unwrap();
    }

    /// Opens a screen, and writes on it.
    pub fn cover(&mut self, ms: u64, priority: i32, text: &str) -> u32 {
        let screen = self.scene.open(CLIENT, priority, None).unwrap();
        self.text_on(ms, screen, text, &[]).unwrap();
        screen
    }

    pub fn uncover(&mut self, ms: u64, screen: u32) {
        self.scene.close(CLIENT, screen).unwrap();
        self.picture(ms);
    }

    pub fn picture(&mut self, ms: u64) -> Picture {
        self.scene.picture(self.at(ms), &PACE, self.glass)
    }

    pub fn reads(&mut self, ms: u64) -> String {
        let lit = self.picture(ms).lit;
        self.profile.describe(&lit)
    }

    /// When the picture at `ms` wants the next.
    pub fn moves(&mut self, ms: u64) -> Option<u128> {
        let moves = self.picture(ms).moves?;
        Some((moves - self.start).as_millis())
    }

    /// The tag of each wait that has ended by `ms`, and whether its texts were shown whole.
    pub fn told(&mut self, ms: u64) -> Vec<(u32, bool)> {
        self.picture(ms);
        let shown = self.scene.take_shown_texts();
        shown.iter().map(|it| (it.tag, it.is_whole)).collect()
    }
}
