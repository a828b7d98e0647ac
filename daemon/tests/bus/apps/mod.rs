// SPDX-License-Identifier: MIT

//! `ccb-apps`.

mod clock;
mod faceplate;
mod file;
mod lcdproc;
mod mpd;
mod mqtt;
mod night;
mod players;
mod status;
mod together;

use crate::rig::{settles, Client, Process, Rig};
use ccb_profile::Align;

impl Rig {
    /// Starts `ccb-apps --session` with this file. Its state folder is `state/ccb-apps`.
    pub fn apps(&self, file: &str) -> Process {
        self.apps_with(file, &[])
    }

    pub fn apps_with(&self, file: impl AsRef<[u8]>, options: &[&str]) -> Process {
        self.write("apps.toml", file);
        let mut command = self.command(env!("CARGO_BIN_EXE_ccb-apps"));
        command.args(["--session", "--config", "apps.toml"]);
        Process::spawn(command.args(options))
    }
}

impl Client {
    /// What the main field reads as.
    pub fn main_field(&self) -> String {
        self.profile().default_field().unwrap().read(&self.glass())
    }

    /// Waits until the main field shows `text`, or its start, in this panel's glyphs.
    #[track_caller]
    pub fn await_text(&self, text: &str) {
        let profile = self.profile();
        let field = profile.default_field().unwrap();
        let expected = field.read(&field.lay_out(text, Align::Auto).draw(0));
        settles(|| field.read(&self.glass()), expected);
    }
}
