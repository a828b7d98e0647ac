// SPDX-License-Identifier: MIT

//! Starts a panel on a fake device.
//!
//! Tests run on one thread, so the panel's tasks do nothing until a test awaits.

use super::fake_device::{FakeDevice, Write};
use crate::device::{Event, Facts, Opened};
use crate::panel::{
    error::Result,
    handle::Panel,
    key_timer::KeyTiming,
    news::{Heard, Listener, News},
    pace::Pace,
    policy::Policy,
    running::Running,
    update::Update,
    waiters::Sent,
    writer::Ending,
};
use ccb_profile::{Align, Profile};
use ccb_protocol::segments::Segments;
use std::{io::ErrorKind, mem::take, path::Path, sync::Arc, time::Duration};
use tempfile::TempDir;
use tokio::{sync::mpsc, task::JoinSet};

pub const KENWOOD: &str = "kenwood-kdc-5060r";
/// So long that nothing scrolls, blinks or repeats during a test.
const AN_HOUR: Duration = Duration::from_secs(3600);
/// Only keeps a test that has failed from hanging.
const PATIENCE: Duration = Duration::from_secs(60);

struct Recorder(mpsc::UnboundedSender<News>);

impl Listener for Recorder {
    fn hear<'a>(&'a self, _: &'a Facts, news: &'a News) -> Heard<'a> {
        Box::pin(async move {
            // As a bus may, so that a panel which did not wait would be found out.
            tokio::task::yield_now().await;
            let _ = self.0.send(news.clone());
        })
    }
}

pub fn profile() -> Profile {
    let found = ccb_profile::find(Path::new("/nonexistent"), KENWOOD);
    found.unwrap().unwrap().profile
}

/// The main field, showing `text`.
pub fn picture(text: &str) -> Segments {
    let line = profile()
        .default_field()
        .unwrap()
        .lay_out(text, Align::Auto);
    line.draw(0)
}

pub struct Setup {
    pub label: &'static str,
    pub glass: Segments,
    pub greeting: &'static str,
    pub farewell: &'static str,
}

impl Default for Setup {
    fn default() -> Self {
        Self {
            label: KENWOOD,
            glass: Segments::EMPTY,
            greeting: "",
            farewell: "",
        }
    }
}

impl Setup {
    fn policy(&self) -> Policy {
        Policy {
            greeting: self.greeting.into(),
            farewell: self.farewell.into(),
            grabs_keys: false,
            pace: Pace {
                step: AN_HOUR,
                rest: AN_HOUR,
                blink: AN_HOUR,
            },
            key_timing: KeyTiming {
                repeat_delay: AN_HOUR,
                repeat: AN_HOUR,
                long_press: AN_HOUR,
            },
        }
    }
}

pub struct Rig {
    pub panel: Arc<Panel>,
    pub device: Arc<FakeDevice>,
    pub profile_folder: TempDir,
    pub state_folder: TempDir,
    running: Option<Running>,
    events: Option<mpsc::Sender<Event>>,
    news: mpsc::UnboundedReceiver<News>,
}

impl Rig {
    pub async fn new() -> Self {
        Self::with(Setup::default()).await
    }

    /// Returns once the start is over, with its news and writes forgotten.
    pub async fn with(setup: Setup) -> Self {
        let device = Arc::new(FakeDevice::default());
        device.contents().framebuffer = setup.glass;
        let (event_sender, events) = mpsc::channel(1);
        let opened = Opened {
            device: device.clone(),
            facts: Facts::new(
                setup.label.into(),
                profile().config(),
                "fake",
                "here".into(),
            ),
            faceplate: None,
            events,
            tasks: JoinSet::new(),
        };
        let profile_folder = TempDir::new().unwrap();
        let state_folder = TempDir::new().unwrap();
        let (news_sender, news) = mpsc::unbounded_channel();
        let listener = Box::new(Recorder(news_sender));
        let policy = Arc::new(setup.policy());
        let running = Running::start(
            "ccb0".into(),
            opened,
            profile_folder.path(),
            Some(state_folder.path()),
            policy,
            listener,
        );
        let running = running.await.unwrap();
        let mut rig = Self {
            panel: running.panel().clone(),
            device,
            profile_folder,
            state_folder,
            running: Some(running),
            events: Some(event_sender),
            news,
        };
        rig.settle().await;
        rig.news();
        rig.writes();
        rig
    }

    /// Waits until the writer has done all that was asked, by asking it to draw nothing.
    pub async fn settle(&self) {
        done(self.panel.draw("", 0, Default::default()))
            .await
            .unwrap();
    }

    pub async fn stop(&mut self, ending: Ending) {
        self.events = None;
        self.running.take().unwrap().stop(ending).await;
    }

    pub fn ask_for_text(&self, client: &str, screen: u32, text: &str) -> Result<Sent> {
        let update = Update {
            texts: [("", text)].into(),
            ..Update::default()
        };
        self.panel.update(client, screen, &update)
    }

    pub async fn text(&self, client: &str, screen: u32, text: &str) -> Result {
        done(self.ask_for_text(client, screen, text)).await
    }

    pub fn glass(&self) -> Segments {
        self.device.contents().framebuffer
    }

    pub fn fail_with(&self, failure: Option<ErrorKind>) {
        self.device.contents().failure = failure;
    }

    pub async fn send(&self, event: Event) {
        self.events.as_ref().unwrap().send(event).await.unwrap();
    }

    /// The writes since the last call.
    pub fn writes(&self) -> Vec<Write> {
        take(&mut self.device.contents().writes)
    }

    /// The news that is out already.
    pub fn news(&mut self) -> Vec<News> {
        std::iter::from_fn(|| self.news.try_recv().ok()).collect()
    }

    pub async fn next_news(&mut self) -> News {
        let news = tokio::time::timeout(PATIENCE, self.news.recv()).await;
        news.expect("no news came").unwrap()
    }
}

/// The outcome of a call, once it is on the wire.
pub async fn done(sent: Result<Sent>) -> Result {
    let outcome = tokio::time::timeout(PATIENCE, sent?.wait()).await;
    outcome.expect("no answer came")
}
