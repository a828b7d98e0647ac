// SPDX-License-Identifier: MIT

//! Keeps one panel's glass and settings as its clients want them, and follows other writers.

use crate::config::Config;
use crate::control::Control;
use crate::device::{blocking, Device};
use crate::error::{Error, Result};
use crate::layer::Edit;
use crate::panel::{Panel, Pending, Waiter};
use crate::scene::{Checkpoint, BASE};
use crate::watch;
use ccb_profile::Align;
use ccb_protocol::{
    segments::{Change, Segments},
    setting::Setting,
};
use std::{
    mem::take,
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// How soon a picture that the wire refused is tried again.
const RETRY: Duration = Duration::from_secs(1);

pub struct Writer {
    panel: Arc<Panel>,
    config: Arc<Config>,
    all: Segments,
    /// The layers as they last reached the glass.
    on_glass: Checkpoint,
    due: Option<Instant>,
    failing: bool,
}

impl Writer {
    pub fn new(panel: Arc<Panel>, config: Arc<Config>) -> Self {
        let all = Segments::first(panel.facts.config.segments());
        let on_glass = panel.state().scene.checkpoint();
        let writer = Self {
            panel,
            config,
            all,
            on_glass,
            due: None,
            failing: false,
        };
        writer.greet();
        writer
    }

    /// Runs until `stop` is used, which says farewell, or dropped, as when the device has gone.
    pub async fn run(mut self, mut stop: oneshot::Receiver<()>) {
        let farewell = loop {
            tokio::select! {
                biased;
                stopped = &mut stop => break stopped.is_ok(),
                () = self.panel.wake.notified() => {}
                () = watch::until(self.due) => {}
            }
            self.catch_up().await;
        };
        self.panel.state().pending = None;
        if farewell {
            let lit = self
                .farewell()
                .unwrap_or_else(|| self.panel.state().scene.still());
            let mask = lit ^ self.panel.state().framebuffer;
            let change = Change { mask, lit };
            match self.device(move |device| device.draw(&change)).await {
                Ok(()) => self.show(lit).await,
                Err(error) => log!(
                    "{}: cannot write the last picture: {error}",
                    self.panel.name
                ),
            }
        }
    }

    fn farewell(&self) -> Option<Segments> {
        let text = Some(&self.config.farewell.0).filter(|text| !text.is_empty())?;
        let state = self.panel.state();
        Some(
            state
                .chosen
                .profile()?
                .default_field()?
                .lay_out(text, Align::Auto)
                .draw(0),
        )
    }

    /// Greets on a glass that is blank or says farewell. Any other picture is someone's work.
    fn greet(&self) {
        let (shown, chosen) = {
            let state = self.panel.state();
            (state.framebuffer, state.chosen.clone())
        };
        let said_farewell = self.farewell() == Some(shown);
        let greets = shown.is_empty() && !self.config.greeting.0.is_empty();
        let field = chosen.profile().and_then(|profile| profile.default_field());
        if let Some(field) = field.filter(|_| greets || said_farewell) {
            let texts = vec![(field, self.config.greeting.0.as_str())];
            drop(self.panel.edit(
                "",
                BASE,
                &Edit {
                    texts,
                    ..Edit::default()
                },
            ));
        }
    }

    async fn device<T: Send + 'static>(
        &self,
        job: impl FnOnce(&dyn Device) -> std::io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let device = self.panel.device.clone();
        Ok(blocking(move || job(&*device)).await?)
    }

    fn pending<T: Default>(&self, part: impl FnOnce(&mut Pending) -> &mut T) -> T {
        self.panel
            .state()
            .pending
            .as_mut()
            .map(|pending| take(part(pending)))
            .unwrap_or_default()
    }

    async fn catch_up(&mut self) {
        let mut outcomes = Vec::new();
        for (control, (value, waiters)) in self.pending(|pending| &mut pending.controls) {
            outcomes.push((
                self.device(move |device| device.set(control, value)).await,
                waiters,
            ));
        }
        if self.pending(|pending| &mut pending.read_status) || !outcomes.is_empty() {
            self.read_status().await;
        }
        outcomes
            .into_iter()
            .for_each(|(outcome, waiters)| answer(waiters, &outcome));
        if self.pending(|pending| &mut pending.read_framebuffer) {
            self.read_framebuffer().await;
        }
        self.grab().await;
        self.draw().await;
    }

    async fn grab(&self) {
        let waiters = self.pending(|pending| &mut pending.grabbers);
        if waiters.is_empty() {
            return;
        }
        let grabber = self.panel.state().grabber.clone();
        let grab = grabber.is_some();
        let outcome = self.device(move |device| device.grab(grab)).await;
        if outcome.is_err() && self.panel.state().grabber == grabber {
            self.panel.state().grabber = None;
        }
        answer(waiters, &outcome);
    }

    async fn read_status(&self) {
        // A read fails only when the device has gone, and the manager hears of that.
        let Ok(new) = self.device(|device| device.status()).await else {
            return;
        };
        let old = std::mem::replace(&mut self.panel.state().status, new.clone());
        self.panel.signals.status_changed(&old, &new).await;
    }

    async fn read_framebuffer(&mut self) {
        let Ok(new) = self.device(|device| device.framebuffer()).await else {
            return;
        };
        let changed = new ^ self.panel.state().framebuffer;
        if !changed.is_empty() {
            self.panel.state().scene.adopt(changed, &new);
            self.on_glass.adopt(changed, &new);
            self.show(new).await;
        }
    }

    async fn show(&self, framebuffer: Segments) {
        if std::mem::replace(&mut self.panel.state().framebuffer, framebuffer) != framebuffer {
            let bytes = framebuffer
                .bytes(self.panel.facts.config.segments())
                .collect();
            self.panel.signals.framebuffer_changed(bytes).await;
        }
    }

    async fn draw(&mut self) {
        let mut waiters = self.pending(|pending| &mut pending.drawers);
        let (picture, attempt, mut framebuffer, dark) = {
            let mut state = self.panel.state();
            let picture = state.scene.picture(Instant::now(), &self.config.pace());
            let on = |setting| state.status.controls.get(&Control::Chip(setting)) == Some(&1);
            (
                picture,
                state.scene.checkpoint(),
                state.framebuffer,
                on(Setting::Blank) || on(Setting::Sleep),
            )
        };
        self.due = picture
            .moves
            .filter(|_| !dark)
            .into_iter()
            .chain(picture.expires)
            .min();

        // What a client named is written even if it looks unchanged: another writer may have been
        // there a moment ago.
        let mask = (picture.named | (picture.lit ^ framebuffer)) & self.all;
        let change = Change {
            mask,
            lit: picture.lit,
        };
        let outcome = match mask.is_empty() {
            true => Ok(()),
            false => self.device(move |device| device.draw(&change)).await,
        };
        match &outcome {
            Ok(()) => {
                self.failing &= mask.is_empty();
                self.on_glass = attempt;
                change.apply(&mut framebuffer);
                self.show(framebuffer).await;
                let shown = self.panel.state().scene.shown();
                self.panel.signals.screens_shown(shown).await;
            }
            Err(error) => waiters.extend(self.roll_back(error)),
        }
        answer(waiters, &outcome);
    }

    /// Undoes the updates that did not reach the glass, and returns those who came since.
    fn roll_back(&mut self, error: &Error) -> Vec<Waiter> {
        if !std::mem::replace(&mut self.failing, true) {
            log!("{}: cannot write: {error}", self.panel.name);
        }
        self.due = Some(Instant::now() + RETRY);
        let mut state = self.panel.state();
        let chosen = state.chosen.clone();
        state.scene.restore(&self.on_glass);
        state.scene.lay_out_again(chosen.profile());
        drop(state);
        self.pending(|pending| &mut pending.drawers)
    }
}

fn answer(waiters: Vec<Waiter>, outcome: &Result) {
    // A caller may have stopped waiting.
    waiters
        .into_iter()
        .for_each(|waiter| drop(waiter.send(outcome.clone())));
}
