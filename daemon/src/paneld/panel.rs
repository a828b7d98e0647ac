// SPDX-License-Identifier: MIT

//! One panel, as its clients see it.
//!
//! A call changes the state at once and then waits for the writer, which sends the sum of all
//! calls so far. So there is no queue for a flood to fill, and a call waits for two frames at most.

use crate::bus::{Link, Signals};
use crate::config::Config;
use crate::control::Control;
use crate::device::{blocking, lock, simulated::Faceplate, Device, Event, Facts, Status};
use crate::error::{Error, Result};
use crate::keys::{Action, Keys, Timing};
use crate::layer::Edit;
use crate::profiles::Chosen;
use crate::scene::Scene;
use crate::watch;
use ccb_protocol::{list::Mask, segments::Segments};
use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
    sync::{Arc, Mutex, MutexGuard},
    time::Instant,
};
use tokio::sync::{mpsc, oneshot, Notify};

pub type Waiter = oneshot::Sender<Result>;

/// For each key that is down, the client that had the grab when it was pressed. Whoever hears of a
/// press hears of its release, however the grab changes in between.
type Audiences = BTreeMap<u16, Option<String>>;

/// The outcome of a call, once it is on the wire.
pub struct Sent(oneshot::Receiver<Result>);

impl Sent {
    pub async fn wait(self) -> Result {
        self.0.await.unwrap_or_else(|_| Err(Error::gone()))
    }
}

/// What the writer has yet to do.
#[derive(Default)]
pub struct Pending {
    pub drawers: Vec<Waiter>,
    pub controls: BTreeMap<Control, (u32, Vec<Waiter>)>,
    pub grabbers: Vec<Waiter>,
    pub read_framebuffer: bool,
    pub read_status: bool,
}

#[derive(Default)]
pub struct State {
    pub scene: Scene,
    /// `None` once the writer has stopped.
    pub pending: Option<Pending>,
    pub framebuffer: Segments,
    pub status: Status,
    pub chosen: Chosen,
    pub held: Mask,
    /// The client that has the keys to itself.
    pub grabber: Option<String>,
    /// The clients that have asked for a screen or the keys, until they leave.
    pub clients: BTreeSet<String>,
}

pub struct Panel {
    pub name: String,
    pub facts: Facts,
    pub device: Arc<dyn Device>,
    pub faceplate: Option<Faceplate>,
    pub profile_folder: PathBuf,
    pub signals: Signals,
    pub wake: Notify,
    state: Mutex<State>,
}

impl Panel {
    /// Adopts what the glass shows.
    pub async fn new(
        name: String,
        device: Arc<dyn Device>,
        facts: Facts,
        faceplate: Option<Faceplate>,
        profile_folder: PathBuf,
        link: &Link,
    ) -> std::io::Result<Arc<Self>> {
        let reader = device.clone();
        let (framebuffer, status) =
            blocking(move || Ok((reader.framebuffer()?, reader.status()?))).await?;
        let mut state = State {
            framebuffer,
            status,
            pending: Some(Pending::default()),
            ..State::default()
        };
        state.scene.adopt(framebuffer, &framebuffer);
        let (signals, wake, state) = (link.signals(&name), Notify::new(), Mutex::new(state));
        let panel = Self {
            name,
            facts,
            device,
            faceplate,
            profile_folder,
            signals,
            wake,
            state,
        };
        panel.reload_profile().await;
        Ok(Arc::new(panel))
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Changes the state, and wakes the writer.
    fn request<T>(&self, change: impl FnOnce(&mut Scene, &mut Pending) -> Result<T>) -> Result<T> {
        let State { scene, pending, .. } = &mut *self.state();
        let result = change(scene, pending.as_mut().ok_or_else(Error::gone)?)?;
        self.wake.notify_one();
        Ok(result)
    }

    pub fn change_scene(&self, change: impl FnOnce(&mut Scene) -> Result) -> Result<Sent> {
        self.request(|scene, pending| {
            change(scene)?;
            Ok(add_waiter(&mut pending.drawers))
        })
    }

    pub fn edit(&self, client: &str, screen: u32, edit: &Edit<'_>) -> Result<Sent> {
        self.change_scene(|scene| scene.edit(client, screen, edit, Instant::now()))
    }

    pub fn set(&self, name: &str, text: &str) -> Result<Sent> {
        let control = Control::find(&self.facts.config, name)?;
        let value = control.parse(&self.facts.config, text)?;
        self.request(|_, pending| {
            let (wanted, waiters) = pending.controls.entry(control).or_default();
            *wanted = value;
            Ok(add_waiter(waiters))
        })
    }

    pub async fn reload_profile(&self) {
        let old = self.state().chosen.clone();
        let new = old.reloaded(&self.profile_folder, &self.facts.label, &self.facts.config);
        if new == old {
            return;
        }
        match (&new.found, new.error.as_str()) {
            (Some(found), "") => log!("{}: profile {}", self.name, found.origin),
            (None, "") => log!("{}: no profile", self.name),
            (_, error) => log!("{}: {error}", self.name),
        }
        self.state().chosen = new.clone();
        if new.found != old.found {
            self.state().scene.lay_out_again(new.profile());
            self.wake.notify_one();
        }
        self.signals
            .profile_changed(&new, self.facts.has_keys)
            .await;
    }

    /// Gives the keys to `client` alone, or back to everyone.
    pub fn grab(&self, client: &str, grab: bool) -> Result<Sent> {
        match &mut self.state().grabber {
            Some(other) if other != client => {
                return Err(Error::Busy(format!("{other} has the keys")))
            }
            grabber => *grabber = grab.then(|| client.to_owned()),
        }
        self.request(|_, pending| Ok(add_waiter(&mut pending.grabbers)))
    }

    /// Takes the screens and the keys from each client that is `gone`.
    pub fn forget_clients(&self, gone: impl Fn(&str) -> bool) {
        self.state().clients.retain(|client| !gone(client));
        if self.state().scene.close_all(&gone) {
            self.wake.notify_one();
        }
        let grabber = self.state().grabber.clone().filter(|client| gone(client));
        if let Some(client) = grabber {
            // A device that has gone is not grabbed either.
            let _ = self.grab(&client, false);
        }
    }

    /// Follows the device until its events end, and then releases any key that is held.
    pub async fn follow(self: Arc<Self>, mut events: mpsc::Receiver<Event>, config: Arc<Config>) {
        let mut keys = Keys::new(Timing {
            repeat_delay: config.repeat_delay_ms.0,
            repeat: config.repeat_ms.0,
            long_press: config.long_press_ms.0,
        });
        let mut audiences = Audiences::new();
        loop {
            let event = tokio::select! {
                biased;
                event = events.recv() => event,
                () = watch::until(keys.deadline()) => {
                    self.announce(&mut audiences, keys.tick(Instant::now())).await;
                    continue;
                }
            };
            match event {
                Some(Event::Keys(held)) => self.hold(&mut keys, &mut audiences, held).await,
                Some(stale) => drop(self.request(|_, pending| {
                    pending.read_framebuffer |= stale == Event::FramebufferChanged;
                    pending.read_status |= stale == Event::StatusChanged;
                    Ok(())
                })),
                None => return self.hold(&mut keys, &mut audiences, Mask(0)).await,
            }
        }
    }

    async fn hold(&self, keys: &mut Keys, audiences: &mut Audiences, held: Mask) {
        self.state().held = held;
        let actions = keys.hold(held, Instant::now());
        for told in self.announce(audiences, actions).await {
            let known = audiences
                .iter()
                .filter(|&(_, to)| to.is_none() || *to == told);
            let known = known.map(|(&kd, _)| kd).collect();
            self.signals.held_changed(told.as_deref(), known).await;
        }
    }

    /// Returns who was told.
    async fn announce(
        &self,
        audiences: &mut Audiences,
        actions: Vec<(u16, Action)>,
    ) -> BTreeSet<Option<String>> {
        let (chosen, grabber) = {
            let state = self.state();
            (state.chosen.clone(), state.grabber.clone())
        };
        let mut told = BTreeSet::new();
        for (kd, action) in actions {
            let to = audiences.entry(kd).or_insert(grabber.clone()).clone();
            if action == Action::Released {
                audiences.remove(&kd);
            }
            let name = chosen.profile().and_then(|profile| profile.key_name(kd));
            let name = name.map_or_else(|| format!("KD{kd}"), String::from);
            self.signals.key(to.as_deref(), action, kd, &name).await;
            told.insert(to);
        }
        told
    }
}

fn add_waiter(waiters: &mut Vec<Waiter>) -> Sent {
    // A caller that wants no reply has already stopped waiting.
    waiters.retain(|waiter| !waiter.is_closed());
    let (waiter, sent) = oneshot::channel();
    waiters.push(waiter);
    Sent(sent)
}
