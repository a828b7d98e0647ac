// SPDX-License-Identifier: MIT

//! A panel that outlasts the daemon.

use crate::claims::Claims;
use crate::client::{choose, Client};
use crate::follower::{Follower, Identity, KeyReader, KeyRelay};
use crate::hold::Hold;
use crate::info::PanelInfo;
use crate::screen::Screen;
use crate::signals::Signals;
use crate::subscriptions::{Changes, KeepFollowing, Keys};
use ccb_api::proxies::Address;
use ccb_api::{Error, Result};
use std::sync::Arc;
use tokio::{
    runtime::Handle,
    sync::{mpsc, watch, Mutex},
    task::JoinSet,
};

/// One panel, followed through the daemon's restarts and its own absences.
///
/// A task does the following, so the runtime must not be blocked. Clones share the task, which
/// runs until they and their screens and subscriptions have all been dropped.
#[derive(Clone)]
pub struct Panel {
    client: Client,
    claims: Arc<Mutex<Claims>>,
    address: watch::Receiver<Option<Address>>,
    new_key_readers: mpsc::UnboundedSender<KeyReader>,
    changed: watch::Receiver<()>,
    profile_changed: watch::Receiver<()>,
    setting_changed: watch::Receiver<()>,
    following: KeepFollowing,
}

impl Panel {
    /// The panel that [`Client::panel`] picks. Fails at once if it or the daemon is missing.
    pub async fn find(client: &Client, wanted: Option<&str>) -> Result<Self> {
        // Listening comes before looking, or a change between the two would be missed.
        let signals = client.listen().await?;
        let (panel, identity) = look(client, wanted).await?;
        Ok(Self::follow(client, panel, identity, signals))
    }

    /// Like [`Panel::find`], but waits for as long as the daemon or the panel is missing.
    pub async fn wait_for(client: &Client, wanted: Option<&str>) -> Result<Self> {
        let mut signals = client.listen().await?;
        loop {
            match look(client, wanted).await {
                Ok((panel, identity)) => return Ok(Self::follow(client, panel, identity, signals)),
                Err(error) if error.is_absence() => signals.wait_for_arrival().await?,
                Err(error) => return Err(error),
            }
        }
    }

    fn follow(client: &Client, panel: PanelInfo, identity: Identity, signals: Signals) -> Self {
        let (new_key_readers, waiting_readers) = mpsc::unbounded_channel();
        let follower = Follower {
            client: client.clone(),
            identity,
            claims: Arc::new(Mutex::new(Claims::new(panel.proxies))),
            address: watch::Sender::new(Some(panel.address)),
            found_at: panel.listed_at,
            keys: KeyRelay::new(waiting_readers),
            changed: watch::Sender::new(()),
            profile_changed: watch::Sender::new(()),
            setting_changed: watch::Sender::new(()),
        };
        Self {
            client: client.clone(),
            claims: follower.claims.clone(),
            address: follower.address.subscribe(),
            new_key_readers,
            changed: follower.changed.subscribe(),
            profile_changed: follower.profile_changed.subscribe(),
            setting_changed: follower.setting_changed.subscribe(),
            following: Arc::new(JoinSet::from_iter([follower.run(signals)])),
        }
    }

    /// Whether the panel is there, with the screens and the grab in place.
    pub fn is_present(&self) -> bool {
        self.address.borrow().is_some()
    }

    /// Waits until [`Panel::is_present`].
    pub async fn wait_until_present(&self) -> Result {
        let mut address = self.address.clone();
        let present = address.wait_for(Option::is_some).await;
        present.map(drop).map_err(|_| Error::BusGone)
    }

    /// The properties as they are now. While the panel is away, the error [is an
    /// absence](Error::is_absence).
    pub async fn info(&self) -> Result<PanelInfo> {
        let address = self.address.borrow().clone().ok_or(Error::PanelGone)?;
        let mut panels = self.client.panels().await?.into_iter();
        panels
            .find(|panel| panel.address == address)
            .ok_or(Error::PanelGone)
    }

    /// Opens an empty screen. The higher priority is on top, and of equal ones the newer.
    pub async fn open_screen(&self, priority: i32) -> Result<Screen> {
        const NEVER: u32 = 0;
        self.open_popup(priority, NEVER).await
    }

    /// Opens a screen that empties `expiry_ms` after each update, and stays open.
    pub async fn open_popup(&self, priority: i32, expiry_ms: u32) -> Result<Screen> {
        let (set_shown, shown) = watch::channel(false);
        let mut claims = self.claims.lock().await;
        Ok(Screen {
            id: claims.open_screen(priority, expiry_ms, set_shown).await?,
            claims: self.claims.clone(),
            shown,
            address: self.address.clone(),
            runtime: Handle::current(),
            _following: self.following.clone(),
        })
    }

    /// Gives a setting or a named port a value, until the hold is dropped. It is never saved.
    pub async fn hold(&self, setting: &str, value: &str) -> Result<Hold> {
        Ok(Hold {
            id: self.claims.lock().await.hold(setting, value).await?,
            claims: self.claims.clone(),
            runtime: Handle::current(),
            _following: self.following.clone(),
        })
    }

    /// Sends new presses to this client alone, until it ungrabs or leaves the bus.
    pub async fn grab_keys(&self) -> Result {
        self.claims.lock().await.grab().await
    }

    /// Ends the grab.
    pub async fn ungrab_keys(&self) -> Result {
        self.claims.lock().await.ungrab().await
    }

    /// Subscribes to the keys.
    pub fn keys(&self) -> Keys {
        let (reader, events) = mpsc::unbounded_channel();
        // If the bus has gone, the reader is dropped here and `Keys::next` says so.
        let _ = self.new_key_readers.send(reader);
        Keys {
            events,
            _following: self.following.clone(),
        }
    }

    /// Subscribes to changes of any property. The panel's leaving and its return count too.
    pub fn changes(&self) -> Changes {
        Changes::from_now(&self.changed, &self.following)
    }

    /// Subscribes to changes of the profile. The panel's return counts too.
    pub fn profile_changes(&self) -> Changes {
        Changes::from_now(&self.profile_changed, &self.following)
    }

    /// Subscribes to changes of the settings and named ports. A new profile, the panel's leaving
    /// and its return count too.
    pub fn setting_changes(&self) -> Changes {
        Changes::from_now(&self.setting_changed, &self.following)
    }
}

async fn look(client: &Client, wanted: Option<&str>) -> Result<(PanelInfo, Identity)> {
    let panels = client.panels().await?;
    let panel = choose(&panels, wanted)?;
    Ok((panel.clone(), Identity::of(panel, &panels)))
}
