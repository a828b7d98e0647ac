// SPDX-License-Identifier: MIT

//! As much of an MPRIS player as the examples use.

use std::{
    collections::HashMap,
    sync::mpsc::{channel, Receiver, Sender},
};
use tokio::sync::oneshot;
use zbus::{interface, object_server::SignalEmitter, zvariant::Value};

struct Deck {
    status: &'static str,
    titles: Vec<&'static str>,
    commands: Sender<&'static str>,
}

#[interface(name = "org.mpris.MediaPlayer2.Player")]
impl Deck {
    fn play_pause(&self) {
        self.commands.send("PlayPause").unwrap();
    }

    async fn next(&mut self, #[zbus(signal_emitter)] emitter: SignalEmitter<'_>) {
        self.titles.rotate_left(1);
        self.metadata_changed(&emitter).await.unwrap();
    }

    async fn previous(&mut self, #[zbus(signal_emitter)] emitter: SignalEmitter<'_>) {
        self.titles.rotate_right(1);
        self.metadata_changed(&emitter).await.unwrap();
    }

    #[zbus(property)]
    fn playback_status(&self) -> &str {
        self.status
    }

    #[zbus(property)]
    fn metadata(&self) -> HashMap<&str, Value<'_>> {
        [
            ("xesam:title", self.titles[0].into()),
            ("xesam:artist", vec!["Me"].into()),
        ]
        .into()
    }
}

/// Is on the bus until it is dropped.
pub struct Player {
    /// Those that change no track.
    pub commands: Receiver<&'static str>,
    _stop: oneshot::Sender<()>,
}

impl Player {
    pub fn start(address: String, titles: &[&'static str]) -> Self {
        Self::named(address, "mock", "Playing", titles)
    }

    pub fn named(
        address: String,
        name: &str,
        status: &'static str,
        titles: &[&'static str],
    ) -> Self {
        let name = format!("org.mpris.MediaPlayer2.{name}");
        let ((sender, commands), (_stop, stopped)) = (channel(), oneshot::channel());
        let deck = Deck {
            status,
            titles: titles.into(),
            commands: sender,
        };
        let serve = async move {
            let builder = zbus::connection::Builder::address(address.as_str())?;
            let builder = builder.name(name)?;
            let _connection = builder
                .serve_at("/org/mpris/MediaPlayer2", deck)?
                .build()
                .await?;
            let _ = stopped.await;
            zbus::Result::Ok(())
        };
        std::thread::spawn(|| {
            let mut runtime = tokio::runtime::Builder::new_current_thread();
            runtime
                .enable_all()
                .build()
                .unwrap()
                .block_on(serve)
                .unwrap();
        });
        Self { commands, _stop }
    }
}
