// SPDX-License-Identifier: MIT

//! `[mpd]`, against Debian's real mpd.

mod alarm;
mod connection;
mod display;
mod keys;
mod mopidy;
mod presets;
pub mod server;
mod station;
mod stations;

use crate::rig::{Client, Process, Rig};
use server::Mpd;

/// A pop-up that the test cannot miss. It hides the title for good.
const LASTING_POPUPS: &str = "popup-seconds = 3600\n";
const BRIEF_POPUPS: &str = "popup-seconds = 1\n";
/// What the base layer shows, in the clock's stead.
const BELOW: &str = "1234";

/// A panel with `ccb-apps` on it.
struct Radio {
    apps: Process,
    client: Client,
    rig: Rig,
}

impl Radio {
    /// Waits until it has connected.
    fn on(panel: &str, mpd: &Mpd, settings: &str) -> Self {
        Self::with_timers(panel, "", mpd, settings)
    }

    /// `timers` are the daemon's. Without them no key repeats and no press is long.
    fn with_timers(panel: &str, timers: &str, mpd: &Mpd, settings: &str) -> Self {
        let radio = Self::start(panel, timers, &mpd.tcp(), settings);
        radio.apps.await_error("mpd: connected");
        radio
    }

    fn start(panel: &str, timers: &str, address: &str, settings: &str) -> Self {
        let (rig, client) = Rig::configured(panel, timers);
        client.text(BELOW);
        let apps = rig.apps(&section(address, settings));
        Self { apps, client, rig }
    }

    /// By the profile's name for it.
    fn key(&self, name: &str) -> u16 {
        self.client.profile().key_by_name(name).unwrap()
    }

    #[track_caller]
    fn tap(&self, name: &str) {
        self.client.tap(self.key(name));
    }

    /// Holds a key down until `wait` returns.
    #[track_caller]
    fn hold(&self, name: &str, wait: impl FnOnce()) {
        self.client.hold(&[self.key(name)]);
        wait();
        self.client.hold(&[]);
    }

    #[track_caller]
    fn shows(&self, text: &str) {
        self.client.await_text(text);
    }

    fn is_lit(&self, icon: &str) -> bool {
        let profile = self.client.profile();
        let icon = profile.icon(icon).unwrap();
        icon.segments().intersects(&self.client.glass())
    }

    fn number(&self) -> String {
        let profile = self.client.profile();
        profile.field("channel").unwrap().read(&self.client.glass())
    }
}

fn section(address: &str, settings: &str) -> String {
    format!("[mpd]\naddress = '{address}'\n{settings}")
}
