// SPDX-License-Identifier: MIT

//! A panel as the layers above see it. A client is any name that stays the same between its calls.

use super::error::{Error, Result};
use super::key_router::Audience;
use super::key_timer::KeySet;
use super::layer::Edit;
use super::loans::Loan;
use super::news::{Listener, News};
use super::profile_choice::Chosen;
use super::scene::Listed;
use super::settings::{HeldSetting, Keeper, Level, Summary};
use super::state::State;
use super::update::Update;
use super::waiters::Sent;
use crate::device::{Control, Faceplate, Facts, Status};
use crate::system::threads::lock;
use ccb_profile::{name, Found};
use ccb_protocol::{
    list::Quoted,
    segments::{Change, Segments},
};
use std::{
    path::{Path, PathBuf},
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, Instant},
};
use tokio::sync::Notify;

pub struct Panel {
    name: String,
    facts: Facts,
    faceplate: Option<Arc<dyn Faceplate>>,
    profile_folder: PathBuf,
    keeper: Keeper,
    listener: Box<dyn Listener>,
    state: Mutex<State>,
    work: Notify,
}

/// What can be read.
impl Panel {
    /// `ccbN`.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// Only a simulated panel has one.
    pub fn faceplate(&self) -> Option<Arc<dyn Faceplate>> {
        self.faceplate.clone()
    }

    pub fn profile_folder(&self) -> &Path {
        &self.profile_folder
    }

    pub fn framebuffer(&self) -> Segments {
        self.state().framebuffer()
    }

    pub fn status(&self) -> Status {
        self.state().status().clone()
    }

    /// From the top down.
    pub fn screens(&self) -> Vec<Listed> {
        self.state().screens()
    }

    pub fn held(&self) -> KeySet {
        self.state().held()
    }

    pub fn chosen(&self) -> Chosen {
        self.state().chosen().clone()
    }

    /// The profile in use, or why there is none.
    pub fn found(&self) -> Result<Arc<Found>> {
        let Chosen { found, error } = self.chosen();
        match found {
            Some(found) => Ok(found),
            None if error.is_empty() => Err(Error::NoProfile(format!(
                "there is no profile for {} in {}; ccbctl map makes one",
                Quoted(&self.facts.label),
                self.profile_folder.display()
            ))),
            None => Err(Error::NoProfile(error)),
        }
    }

    /// The named ports, and the settings that are saved or held.
    pub fn summary(&self) -> Summary {
        let (chosen, live) = (self.chosen(), self.status().controls);
        let names = chosen.names(&self.facts);
        let mut summary = self.keeper.summary(names, &self.facts.as_found, &live);
        let state = self.state();
        let own = state.own_controls();
        summary.held.extend(state.loans.all().map(|loan| {
            let target = names.find(&loan.name).ok();
            HeldSetting {
                name: loan.name.clone(),
                client: loan.client.clone(),
                own_value: target.and_then(|it| it.show(&own)).unwrap_or_default(),
            }
        }));
        summary
    }

    /// One of this chip's controls, by any spelling of its name.
    pub fn control(&self, name: &str) -> Result<Control> {
        Control::find(&self.facts.config, self.facts.has_lamp, name).map_err(Error::NotSupported)
    }
}

/// What can be asked for.
impl Panel {
    /// Changes texts, icons and meters by name.
    pub fn update(&self, client: &str, screen: u32, update: &Update<'_>) -> Result<Sent> {
        let found = self.found()?;
        let edit = update.check(&found.profile)?;
        self.edit(client, screen, &edit)
    }

    /// Changes segments by number, which needs no profile.
    pub fn draw(&self, client: &str, screen: u32, change: Change) -> Result<Sent> {
        let edit = Edit {
            changes: vec![change],
            ..Edit::default()
        };
        self.edit(client, screen, &edit)
    }

    /// With a `lifetime`, the screen empties that long after each update.
    pub fn open_screen(
        &self,
        client: &str,
        priority: i32,
        lifetime: Option<Duration>,
    ) -> Result<u32> {
        self.state().open_screen(client, priority, lifetime)
    }

    pub fn close_screen(&self, client: &str, screen: u32) -> Result<Sent> {
        self.request(|state| state.close_screen(client, screen))
    }

    /// Sets a control or a named port by its name and text.
    pub fn set(&self, name: &str, text: &str) -> Result<Sent> {
        let chosen = self.chosen();
        let (target, level) = chosen.names(&self.facts).parse(name, text)?;
        self.set_level(target.control(), level)
    }

    /// Like [`Self::set`], until `client` releases it or leaves.
    pub fn hold(&self, client: &str, name: &str, text: &str) -> Result<Sent> {
        let chosen = self.chosen();
        let (target, level) = chosen.names(&self.facts).parse(name, text)?;
        self.request(|state| state.hold(Loan::new(client, target, level)))
    }

    /// Releases one of the client's settings, or all for an empty name.
    pub fn release(&self, client: &str, name: &str) -> Result<Sent> {
        let is_named = |own: &str| name::same(own, name) || name::same_setting(own, name);
        let is_meant = |loan: &Loan| name.is_empty() || is_named(&loan.name);
        self.request(|state| state.release(|loan| loan.client == client && is_meant(loan)))
    }

    /// Gives the keys to `client` alone.
    pub fn grab(&self, client: &str) -> Result<Sent> {
        self.request(|state| state.direct_keys(client, Audience::Client(client.into())))
    }

    /// Gives the keys back to everyone.
    pub fn ungrab(&self, client: &str) -> Result<Sent> {
        self.request(|state| state.direct_keys(client, Audience::Everyone))
    }

    /// Remembers a client until it is forgotten, and tells whether it is new.
    pub fn note_client(&self, client: &str) -> bool {
        self.state().note_client(client)
    }

    /// Takes the screens, settings and keys from each client that `is_gone`.
    pub fn forget_clients(&self, is_gone: impl Fn(&str) -> bool) {
        let had_any = self.state().forget_clients(&is_gone);
        if had_any {
            self.wake_writer();
        }
    }

    pub async fn reload_profile(&self) {
        let old = self.chosen();
        let new = old.reloaded(&self.profile_folder, &self.facts.label, &self.facts.config);
        if new == old {
            return;
        }
        match (&new.found, new.error.as_str()) {
            (Some(found), "") => log!("{}: profile {}", self.name, found.origin),
            (None, "") => log!("{}: no profile", self.name),
            (_, error) => log!("{}: {error}", self.name),
        }
        let needs_drawing = self.state().choose(new.clone());
        if needs_drawing {
            self.wake_writer();
        }
        self.tell(News::Profile(new)).await;
        self.tell_summary().await;
    }

    /// Changes the state, and wakes the writer.
    fn request(&self, change: impl FnOnce(&mut State) -> Result<Sent>) -> Result<Sent> {
        let sent = change(&mut self.state())?;
        self.wake_writer();
        Ok(sent)
    }
}

/// For the panel's own tasks.
impl Panel {
    pub(super) fn new(
        name: String,
        facts: Facts,
        faceplate: Option<Arc<dyn Faceplate>>,
        profile_folder: &Path,
        keeper: Keeper,
        listener: Box<dyn Listener>,
        state: State,
    ) -> Self {
        Self {
            name,
            facts,
            faceplate,
            profile_folder: profile_folder.into(),
            keeper,
            listener,
            state: Mutex::new(state),
            work: Notify::new(),
        }
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub(super) fn edit(&self, client: &str, screen: u32, edit: &Edit<'_>) -> Result<Sent> {
        self.request(|state| state.edit(client, screen, edit, Instant::now()))
    }

    pub(super) fn keeper(&self) -> &Keeper {
        &self.keeper
    }

    pub(super) fn set_level(&self, control: Control, level: Level) -> Result<Sent> {
        self.request(|state| state.set(control, level))
    }

    /// Does nothing if it is the same as before.
    pub(super) async fn tell_summary(&self) {
        let new = self.summary();
        let old = self.keeper.note_told(new.clone());
        if new.saved_error != old.saved_error && !new.saved_error.is_empty() {
            log!("{}: {}", self.name, new.saved_error);
        }
        if new != old {
            self.tell(News::Summary { old, new }).await;
        }
    }

    pub(super) fn wake_writer(&self) {
        self.work.notify_one();
    }

    pub(super) async fn wait_for_work(&self) {
        self.work.notified().await;
    }

    pub(super) async fn tell(&self, news: News) {
        self.listener.hear(&self.facts, &news).await;
    }
}
