// SPDX-License-Identifier: MIT

//! A program that uses `ccb-client`, inside the test.

use super::PATIENCE;
use ccb_client::{Bus, Client, Keys, Panel, Screen, Update};
use std::future::Future;
use tokio::{runtime::Handle, sync::oneshot};

/// Its runtime has a thread of its own, so the library runs on while the test does other things.
pub struct App {
    pub client: Client,
    pub runtime: Handle,
    _stop: oneshot::Sender<()>,
}

impl App {
    pub fn connect(address: String) -> Self {
        let mut builder = tokio::runtime::Builder::new_current_thread();
        let runtime = builder.enable_all().build().unwrap();
        let client = runtime.block_on(Client::connect(Bus::Address(address)));
        let (stop, stopped) = oneshot::channel();
        let app = Self {
            client: client.unwrap(),
            runtime: runtime.handle().clone(),
            _stop: stop,
        };
        std::thread::spawn(move || runtime.block_on(stopped));
        app
    }

    #[track_caller]
    pub fn run<T>(&self, job: impl Future<Output = T>) -> T {
        let timed = async { tokio::time::timeout(PATIENCE, job).await };
        self.runtime
            .block_on(timed)
            .expect("the library never returned")
    }

    #[track_caller]
    pub fn panel(&self, wanted: Option<&str>) -> Panel {
        self.run(Panel::find(&self.client, wanted)).unwrap()
    }

    /// Opens a screen and writes on it.
    #[track_caller]
    pub fn screen(&self, panel: &Panel, priority: i32, text: &str) -> Screen {
        let screen = self.run(panel.open_screen(priority)).unwrap();
        self.run(screen.update(Update::new().text("", text)))
            .unwrap();
        screen
    }

    /// The next key event, as in `Pressed 25 power`.
    #[track_caller]
    pub fn key(&self, keys: &mut Keys) -> String {
        let event = self.run(keys.next()).unwrap();
        format!("{:?} {} {}", event.action, event.kd, event.name)
    }
}
