// SPDX-License-Identifier: MIT

//! Debian's real mpd, with music of the test's own, and mpc to check on it.

use crate::rig::{wait_for, Process};
use nix::sys::signal::Signal;
use std::{
    fs,
    net::TcpListener,
    os::unix::net::UnixStream,
    path::PathBuf,
    process::Command,
    sync::atomic::{AtomicU32, Ordering},
};

/// So long that no song ends during a test. At this rate it is still a small file.
const SONG_SECONDS: u32 = 600;
const SAMPLE_RATE: u32 = 1000;

pub struct Mpd {
    process: Option<Process>,
    folder: tempfile::TempDir,
    password: Option<String>,
    pub port: u16,
}

/// A port that nothing listens on, and that the kernel gives to nobody by chance: it is below the
/// range of ephemeral ones. Each call gives another.
pub fn free_port() -> u16 {
    static TRIED: AtomicU32 = AtomicU32::new(0);
    let next = || {
        let offset =
            (std::process::id() % 100 * 100 + TRIED.fetch_add(1, Ordering::Relaxed)) % 10_000;
        Some(20_000 + offset as u16)
    };
    let is_free = |port: &u16| TcpListener::bind(("127.0.0.1", *port)).is_ok();
    std::iter::from_fn(next).find(is_free).unwrap()
}

/// Silence as a WAV file, with RIFF tags such as `INAM`.
pub fn wav(seconds: u32, tags: &[(&str, &[u8])]) -> Vec<u8> {
    let chunk = |name: &str, body: &[u8]| {
        let size = (body.len() as u32).to_le_bytes();
        [name.as_bytes(), &size, body, &vec![0; body.len() % 2]].concat()
    };
    let rate = SAMPLE_RATE.to_le_bytes();
    let mono_8_bit = [&[1, 0, 1, 0], &rate, &rate, &[1, 0, 8, 0]]
        .map(|it| *it)
        .concat();
    let mut info = b"INFO".to_vec();
    for (name, text) in tags {
        info.extend(chunk(name, &[text, &b"\0"[..]].concat()));
    }
    let body = [
        b"WAVE".to_vec(),
        chunk("fmt ", &mono_8_bit),
        chunk("LIST", &info),
        chunk("data", &vec![128; (seconds * SAMPLE_RATE) as usize]),
    ];
    chunk("RIFF", &body.concat())
}

impl Mpd {
    /// Not yet running. `mixer` is a `mixer_type`.
    pub fn prepare(mixer: &str, password: Option<&str>) -> Self {
        let mpd = Self {
            process: None,
            folder: tempfile::tempdir().unwrap(),
            password: password.map(String::from),
            port: free_port(),
        };
        let (folder, port) = (mpd.folder.path().display(), mpd.port);
        let mut config = format!(
            r#"music_directory "{folder}/music"
db_file "{folder}/database"
state_file "{folder}/state"
bind_to_address "127.0.0.1"
bind_to_address "{folder}/socket"
port "{port}"
zeroconf_enabled "no"
audio_output {{
    type "null"
    name "nothing"
    mixer_type "{mixer}"
}}
"#
        );
        if let Some(password) = password {
            config += &format!("password \"{password}@read,add,control,admin\"\n");
            config += "password \"listener@read\"\n";
        }
        fs::write(mpd.path("mpd.conf"), config).unwrap();
        fs::create_dir(mpd.path("music")).unwrap();
        mpd.record("1.wav", &[("IART", b"Abba"), ("INAM", b"SOS")]);
        mpd.record("2.wav", &[("INAM", b"1979")]);
        mpd.record("Don't.wav", &[]);
        mpd
    }

    /// With `1.wav` and `2.wav` in its queue, stopped, and at a volume of 50.
    pub fn running() -> Self {
        let mut mpd = Self::prepare("software", None);
        mpd.start_with_queue();
        mpd.mpc(&["volume", "50"]);
        mpd
    }

    pub fn record(&self, name: &str, tags: &[(&str, &[u8])]) {
        fs::write(self.path("music").join(name), wav(SONG_SECONDS, tags)).unwrap();
    }

    pub fn start_with_queue(&mut self) {
        self.start();
        self.mpc(&["update", "--wait"]);
        self.mpc(&["add", "1.wav", "2.wav"]);
    }

    pub fn start(&mut self) {
        let mut command = Command::new("mpd");
        command.args(["--no-daemon", "--stderr"]);
        let mut process = Process::spawn(command.arg(self.path("mpd.conf")).env_clear());
        wait_for("mpd's socket", || {
            assert!(process.is_running(), "{}", process.errors());
            UnixStream::connect(self.socket()).is_ok()
        });
        self.process = Some(process);
    }

    pub fn signal(&self, signal: Signal) {
        self.process.as_ref().unwrap().signal(signal);
    }

    /// It saves its state, and carries on from there at the next start.
    pub fn stop(&mut self) {
        self.signal(Signal::SIGTERM);
        self.process.take().unwrap().wait();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn socket(&self) -> String {
        self.path("socket").display().to_string()
    }

    pub fn tcp(&self) -> String {
        format!("127.0.0.1:{}", self.port)
    }

    #[track_caller]
    pub fn mpc(&self, arguments: &[&str]) -> String {
        self.spawn_mpc(arguments).succeeds().trim().into()
    }

    pub fn spawn_mpc(&self, arguments: &[&str]) -> Process {
        let password = self.password.as_ref().map(|it| format!("{it}@"));
        let mut command = Command::new("mpc");
        command.env("MPD_HOST", password.unwrap_or_default() + &self.socket());
        command.env("LC_ALL", "C.UTF-8").args(arguments);
        Process::spawn(&mut command)
    }

    /// `format` has mpc's names, such as `%volume%`.
    #[track_caller]
    pub fn status(&self, format: &str) -> String {
        self.mpc(&["status", format])
    }

    #[track_caller]
    pub fn volume(&self) -> u8 {
        self.status("%volume%")
            .trim_end_matches('%')
            .parse()
            .unwrap()
    }

    /// In seconds.
    #[track_caller]
    pub fn elapsed(&self) -> u32 {
        let time = self.status("%currenttime%");
        let parts = time.split(':').map(|part| part.parse::<u32>().unwrap());
        parts.fold(0, |seconds, part| seconds * 60 + part)
    }

    #[track_caller]
    pub fn current(&self) -> String {
        self.mpc(&["current", "--format", "%file%"])
    }

    #[track_caller]
    pub fn queue(&self) -> Vec<String> {
        let queue = self.mpc(&["playlist", "--format", "%file%"]);
        queue.lines().map(String::from).collect()
    }
}
