// SPDX-License-Identifier: MIT

//! A server, its clock, and short ways to talk to it.

use ccb_lcdproc::{Abilities, ClientId, Line, Options, Server, Sign};
use std::time::{Duration, Instant};

pub struct Bench {
    pub server: Server,
    pub now: Instant,
}

impl Bench {
    /// On a panel with a meter and a play icon.
    pub fn new() -> Self {
        let panel = Abilities {
            has_meter: true,
            fits_seconds: true,
            signs: [Sign::Play].into(),
        };
        Self::with(Options::default(), panel)
    }

    pub fn with(options: Options, panel: Abilities) -> Self {
        Self {
            server: Server::new(options, panel),
            now: Instant::now(),
        }
    }

    pub fn connect(&mut self) -> ClientId {
        self.server.connect(self.now).unwrap()
    }

    pub fn greeted(&mut self) -> ClientId {
        let client = self.connect();
        self.say(client, "hello");
        client
    }

    /// What waits for the client, with ` / ` between the lines.
    pub fn heard(&mut self, client: ClientId) -> String {
        let output = self.server.take_output(client);
        let output = String::from_utf8_lossy(&output);
        Vec::from_iter(output.lines()).join(" / ")
    }

    pub fn say(&mut self, client: ClientId, lines: impl AsRef<[u8]>) -> String {
        let bytes = [lines.as_ref(), b"\n"].concat();
        self.server.receive(client, &bytes, self.now);
        self.heard(client)
    }

    #[track_caller]
    pub fn obeys(&mut self, client: ClientId, lines: &str) -> String {
        let heard = self.say(client, lines);
        assert!(!heard.contains("huh?"), "{lines}: {heard}");
        heard
    }

    /// Adds a screen with these widgets, each a kind and its arguments. They are named 1, 2, and so on.
    #[track_caller]
    pub fn screen(&mut self, client: ClientId, name: &str, widgets: &[&str]) -> String {
        let mut lines = format!("screen_add {name}");
        for (number, widget) in (1..).zip(widgets) {
            let (kind, arguments) = widget.split_once(' ').unwrap();
            lines += &format!("\nwidget_add {name} {number} {kind}");
            lines += &format!("\nwidget_set {name} {number} {arguments}");
        }
        self.obeys(client, &lines)
    }

    /// A client with the one screen `s`.
    #[track_caller]
    pub fn showing(&mut self, widgets: &[&str]) -> ClientId {
        let client = self.greeted();
        self.screen(client, "s", widgets);
        client
    }

    pub fn wait(&mut self, ms: u64) {
        self.now += Duration::from_millis(ms);
        self.server.advance(self.now);
    }

    #[track_caller]
    pub fn line(&self) -> Line {
        self.server.line().unwrap()
    }

    #[track_caller]
    pub fn text(&self) -> String {
        self.line().text
    }

    /// Does the panel's part: tells the server, if it waits, that the text has been shown through.
    #[track_caller]
    pub fn read(&mut self) -> String {
        let line = self.line();
        if line.is_awaited {
            self.server.shown_through(line.turn, self.now);
        }
        line.text
    }

    /// The texts of one round.
    pub fn round(&mut self) -> Vec<String> {
        let mut texts = vec![self.read()];
        while self.text() != texts[0] {
            texts.push(self.read());
            assert!(texts.len() < 100, "{texts:?}");
        }
        texts
    }
}
