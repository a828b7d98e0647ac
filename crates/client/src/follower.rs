// SPDX-License-Identifier: MIT

//! The task that follows one panel as it comes and goes, and passes its signals on.

use crate::claims::Claims;
use crate::client::Client;
use crate::info::PanelInfo;
use crate::signals::{PanelSignal, Signal, Signals};
use crate::subscriptions::{KeyAction, KeyEvent};
use ccb_api::proxies::Address;
use ccb_api::{Error, Result};
use std::{collections::BTreeMap, sync::Arc};
use tokio::sync::{mpsc, watch, Mutex};
use zbus::message::Sequence;

pub(crate) type KeyReader = mpsc::UnboundedSender<Result<KeyEvent>>;

/// How a panel is known again. Its number depends on the order in which the panels come, so the
/// label decides, and the number only tells panels with one label apart.
pub(crate) struct Identity {
    name: String,
    label: String,
    label_was_unique: bool,
}

impl Identity {
    pub fn of(panel: &PanelInfo, all: &[PanelInfo]) -> Self {
        let with_label = all.iter().filter(|other| other.label == panel.label);
        Self {
            name: panel.name.clone(),
            label: panel.label.clone(),
            label_was_unique: with_label.count() == 1,
        }
    }

    fn find_among(&self, mut panels: Vec<PanelInfo>) -> Option<PanelInfo> {
        panels.retain(|panel| panel.label == self.label);
        let label_is_enough = self.label_was_unique && panels.len() == 1;
        panels
            .into_iter()
            .find(|panel| label_is_enough || panel.name == self.name)
    }
}

/// Hands key events to every reader, and knows which keys they believe to be down.
pub(crate) struct KeyRelay {
    new_readers: mpsc::UnboundedReceiver<KeyReader>,
    readers: Vec<KeyReader>,
    /// Names by KD number.
    down: BTreeMap<u16, String>,
}

impl KeyRelay {
    pub fn new(new_readers: mpsc::UnboundedReceiver<KeyReader>) -> Self {
        Self {
            new_readers,
            readers: Vec::new(),
            down: BTreeMap::new(),
        }
    }

    fn relay(&mut self, event: KeyEvent) {
        if event.action == KeyAction::Released {
            self.down.remove(&event.kd);
        } else {
            self.down.insert(event.kd, event.name.clone());
        }
        self.tell_readers(Ok(event));
    }

    /// A daemon that is killed cannot do this itself.
    fn release_all(&mut self) {
        for (kd, name) in std::mem::take(&mut self.down) {
            let action = KeyAction::Released;
            self.tell_readers(Ok(KeyEvent { action, kd, name }));
        }
    }

    fn tell_readers(&mut self, news: Result<KeyEvent>) {
        while let Ok(reader) = self.new_readers.try_recv() {
            self.readers.push(reader);
        }
        self.readers
            .retain(|reader| reader.send(news.clone()).is_ok());
    }
}

pub(crate) struct Follower {
    pub client: Client,
    pub identity: Identity,
    pub claims: Arc<Mutex<Claims>>,
    /// `None` from when the panel leaves until its claims have been restored.
    pub address: watch::Sender<Option<Address>>,
    /// When the panel was found at that address.
    pub found_at: Sequence,
    pub keys: KeyRelay,
    pub changed: watch::Sender<()>,
    pub profile_changed: watch::Sender<()>,
    pub setting_changed: watch::Sender<()>,
}

impl Follower {
    /// Runs until the bus goes. The subscriptions learn of that as their channels close.
    pub async fn run(mut self, mut signals: Signals) {
        while let Ok(signal) = signals.next().await {
            let address = self.address.borrow().clone();
            match (signal, address) {
                (Signal::Arrival, None) => self.look_for_panel().await,
                (Signal::DaemonLeft(daemon), Some(ours)) if daemon == ours.daemon => {
                    self.panel_left().await;
                }
                (Signal::Panel(from, signal), Some(ours)) if from == ours => {
                    self.handle(signal).await;
                }
                _ => {}
            }
        }
        self.keys.release_all();
        self.address.send_replace(None);
    }

    async fn handle(&mut self, signal: PanelSignal) {
        match signal {
            PanelSignal::Removed { at } => {
                // An earlier removal was of a panel that had this address before.
                if at > self.found_at {
                    self.panel_left().await;
                }
            }
            PanelSignal::Key(event) => self.keys.relay(event),
            PanelSignal::ScreenShown { number, shown } => {
                self.claims.lock().await.set_shown(number, shown);
            }
            PanelSignal::TextShown {
                number,
                tag,
                is_whole,
            } => {
                self.claims.lock().await.text_shown(number, tag, is_whole);
            }
            PanelSignal::ProfileChanged => self.announce_new_profile(),
            PanelSignal::SettingChanged => self.announce_new_settings(),
            PanelSignal::OtherPropertyChanged => self.changed.send_replace(()),
        }
    }

    async fn panel_left(&mut self) {
        self.address.send_replace(None);
        self.keys.release_all();
        self.claims.lock().await.panel_left();
        self.announce_new_settings();
    }

    async fn look_for_panel(&mut self) {
        let panels = loop {
            match self.client.panels().await {
                Ok(panels) => break panels,
                // A daemon that is there but slow will not announce itself again.
                Err(Error::NoAnswer) => continue,
                Err(_) => return,
            }
        };
        let Some(panel) = self.identity.find_among(panels) else {
            return;
        };
        let grabbed = self.claims.lock().await.panel_returned(panel.proxies).await;
        if let Err(error) = grabbed {
            self.keys.tell_readers(Err(error));
        }
        self.found_at = panel.listed_at;
        self.address.send_replace(Some(panel.address));
        self.announce_new_profile();
    }

    fn announce_new_profile(&self) {
        self.profile_changed.send_replace(());
        self.announce_new_settings();
    }

    fn announce_new_settings(&self) {
        self.setting_changed.send_replace(());
        self.changed.send_replace(());
    }
}
