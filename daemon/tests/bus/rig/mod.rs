// SPDX-License-Identifier: MIT

//! A private bus, a daemon on it, and ways to wait for them.

mod app;
mod client;
mod player;
mod stand_in;

pub use ::rig::{settles, wait_for, Process, PATIENCE};
pub use app::App;
pub use client::{Client, Update};
pub use player::Player;
pub use stand_in::StandIn;

use ccb_panel::BUS_NAME;
use ccb_profile::{Profile, BUILT_IN};
use ccb_protocol::segments::Segments;
use nix::sys::signal::Signal;
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

pub const TOYOTA: &str = "toyota-86120-08010";
pub const FOURTEEN: &str = "kenwood-kdc-5060r";
/// The panel whose glass reads back as exactly the ASCII that was written.
pub const DOTS: &str = "kenwood-kdc-mp6090r";
/// What the Toyota's factory radio lights for "FM 1 CH 1 87.9", as Roger Cheng captured it.
pub const FM_SEGMENTS: &str = "29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104";

/// Timers so slow that nothing scrolls, blinks or repeats unless a test asks for it.
const STILL: [&str; 5] = [
    "scroll-step-ms",
    "scroll-rest-ms",
    "blink-ms",
    "repeat-delay-ms",
    "long-press-ms",
];

const BUS_CONFIG: &str = r#"<busconfig>
  <type>session</type>
  <listen>ADDRESS</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow send_destination="*"/>
    <allow receive_sender="*"/>
    <allow own="*"/>
  </policy>
  <limit name="max_replies_per_connection">1024</limit>
</busconfig>"#;

/// A folder and a bus. Programs run in the one, and can reach no bus but the other.
pub struct Rig {
    pub daemon: Option<Process>,
    pub bus: Process,
    folder: tempfile::TempDir,
}

impl Rig {
    /// With no daemon yet.
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let config = folder.path().join("bus.conf");
        fs::write(
            &config,
            BUS_CONFIG.replace("ADDRESS", &address(folder.path())),
        )
        .unwrap();
        let mut command = Command::new("dbus-daemon");
        command.args(["--nofork", "--print-address", "--config-file"]);
        let bus = Process::spawn(command.arg(config));
        bus.await_output("guid=");
        let rig = Self {
            daemon: None,
            bus,
            folder,
        };
        rig.configure("");
        rig
    }

    /// With a daemon that simulates `panel`, and a client of it.
    pub fn with(panel: &str) -> (Self, Client) {
        Self::configured(panel, "")
    }

    pub fn configured(panel: &str, config: &str) -> (Self, Client) {
        let mut rig = Self::new();
        rig.configure(config);
        let client = rig.start(&[panel]);
        (rig, client)
    }

    fn configure(&self, config: &str) {
        let unset = STILL.iter().filter(|key| !config.contains(*key));
        let still: Vec<_> = unset.map(|key| format!("{key} = 60000\n")).collect();
        self.write("config.toml", still.concat() + config);
    }

    /// Starts a daemon that reads `config.toml` and the folder `panels`, and waits for its name.
    pub fn start(&mut self, panels: &[&str]) -> Client {
        let mut daemon = self.paneld(panels);
        let client = self.client();
        wait_for("the daemon's name", || {
            assert!(daemon.is_running(), "{}", daemon.errors());
            client.has_owner(BUS_NAME)
        });
        self.daemon = Some(daemon);
        client
    }

    /// Ends the daemon, and waits until its name is free.
    pub fn stop(&mut self, signal: Signal) {
        self.daemon().signal(signal);
        self.daemon().wait();
        let client = self.client();
        wait_for("the daemon's name to go", || !client.has_owner(BUS_NAME));
    }

    pub fn paneld(&self, panels: &[&str]) -> Process {
        let mut command = self.command(env!("CARGO_BIN_EXE_ccb-paneld"));
        command.args([
            "--session",
            "--config",
            "config.toml",
            "--profiles",
            "panels",
        ]);
        Process::spawn(command.args(panels.iter().flat_map(|panel| ["--simulate", panel])))
    }

    pub fn daemon(&mut self) -> &mut Process {
        self.daemon.as_mut().unwrap()
    }

    pub fn address(&self) -> String {
        address(self.folder.path())
    }

    pub fn client(&self) -> Client {
        Client::connect(&self.address())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Replaces a file in one step, as a careful editor does.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path("new"), bytes).unwrap();
        fs::rename(self.path("new"), self.path(name)).unwrap();
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let ours = Path::new(env!("CARGO_BIN_EXE_ccbctl")).parent().unwrap();
        let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(program);
        command
            .current_dir(self.folder.path())
            .env("PATH", path)
            .env("DBUS_SESSION_BUS_ADDRESS", self.address())
            .env("DBUS_SYSTEM_BUS_ADDRESS", address(&self.path("absent")))
            .env("XDG_STATE_HOME", self.path("state"))
            .env("PYTHONDONTWRITEBYTECODE", "1");
        command
    }

    /// Starts `ccbctl --session`. The arguments are split at spaces, and `~` in one is a space.
    pub fn spawn(&self, arguments: &str) -> Process {
        let arguments = arguments.split(' ').map(|word| word.replace('~', " "));
        let mut command = self.command(env!("CARGO_BIN_EXE_ccbctl"));
        Process::spawn(command.arg("--session").args(arguments))
    }

    /// What a `ccbctl` that succeeds prints.
    #[track_caller]
    pub fn ccbctl(&self, arguments: &str) -> String {
        self.spawn(arguments).succeeds()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ccbctl(&format!("--json {arguments}"))).unwrap()
    }

    /// The complaint of a `ccbctl` that fails.
    #[track_caller]
    pub fn refusal(&self, arguments: &str) -> String {
        self.spawn(arguments).fails()
    }
}

fn address(folder: &Path) -> String {
    format!("unix:path={}/socket", folder.display())
}

/// Lights "FM 1 CH 1 87.9" on the Toyota by name.
pub fn tune_to_fm(client: &Client) {
    let update = Update {
        texts: [("main", "87.9"), ("channel", "1")].into(),
        icons: [("FM", true), ("BAND1", true), ("CH", true)].into(),
        ..Update::default()
    };
    client.update(update).unwrap();
}

pub fn built_in(name: &str) -> &'static str {
    BUILT_IN.iter().find(|known| known.0 == name).unwrap().1
}

pub fn parse(toml: &str) -> Profile {
    Profile::parse("test", toml.as_bytes()).unwrap()
}

pub fn list(text: &str) -> Segments {
    Segments::parse(text, 960).unwrap()
}

/// A path from the top of the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
