// SPDX-License-Identifier: MIT

//! The task that carries a panel's jobs to its device, one at a time.

use super::error::{Error, Result};
use super::handle::Panel;
use super::news::News;
use super::policy::Policy;
use crate::device::Device;
use crate::system::threads::blocking;
use ccb_files::QuietLog;
use ccb_protocol::segments::Change;
use std::{
    io,
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::sync::oneshot;

/// How soon a picture that the wire refused is tried again.
const RETRY: Duration = Duration::from_secs(1);

/// Why a panel stops.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// The daemon is leaving, and draws a last picture.
    Farewell,
    DeviceGone,
}

pub struct Writer {
    panel: Arc<Panel>,
    device: Arc<dyn Device>,
    policy: Arc<Policy>,
    /// When to draw even if nobody asks.
    next_draw: Option<Instant>,
    /// The last write failed, and that has been logged.
    failures: QuietLog,
}

impl Writer {
    pub fn new(panel: Arc<Panel>, device: Arc<dyn Device>, policy: Arc<Policy>) -> Self {
        Self {
            panel,
            device,
            policy,
            next_draw: None,
            failures: QuietLog::default(),
        }
    }

    pub async fn run(mut self, mut stop: oneshot::Receiver<Ending>) {
        let ending = loop {
            tokio::select! {
                biased;
                ending = &mut stop => break ending,
                () = self.panel.wait_for_work() => {}
                () = ccb_wait::until(self.next_draw) => {}
            }
            self.set_controls().await;
            self.read_framebuffer_if_stale().await;
            self.grab().await;
            self.draw().await;
            self.tell_of_shown_texts().await;
        };
        self.panel.state().close();
        if ending == Ok(Ending::Farewell) {
            self.draw_last_picture().await;
        }
    }

    async fn on_device<T: Send + 'static>(
        &self,
        job: impl FnOnce(&dyn Device) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let device = self.device.clone();
        Ok(blocking(move || job(&*device)).await?)
    }

    /// The status is read before anyone is answered, so that a caller finds its own setting there.
    async fn set_controls(&self) {
        let jobs = self.panel.state().take_control_jobs();
        let mut answers = Vec::new();
        for (control, job) in jobs {
            let level = job.level;
            let outcome = self
                .on_device(move |device| level.write(device, control))
                .await;
            answers.push((job.waiters, outcome));
        }
        let is_stale = self.panel.state().take_status_is_stale();
        if is_stale || !answers.is_empty() {
            self.read_status().await;
        }
        for (waiters, outcome) in answers {
            waiters.answer(&outcome);
        }
    }

    async fn read_status(&self) {
        // A read fails only when the device has gone, and the manager hears of that.
        let Ok(new) = self.on_device(|device| device.status()).await else {
            return;
        };
        let old = self.panel.state().replace_status(new.clone());
        self.panel.tell(News::Status { old, new }).await;
        self.panel.tell_summary().await;
    }

    async fn read_framebuffer_if_stale(&self) {
        let is_stale = self.panel.state().take_framebuffer_is_stale();
        if !is_stale {
            return;
        }
        let Ok(glass) = self.on_device(|device| device.framebuffer()).await else {
            return;
        };
        let has_changed = self.panel.state().adopt(glass);
        if has_changed {
            self.panel.tell(News::Framebuffer(glass)).await;
        }
    }

    async fn grab(&self) {
        let Some(job) = self.panel.state().take_grab_job() else {
            return;
        };
        let access = job.access();
        let outcome = self
            .on_device(move |device| device.set_key_access(access))
            .await;
        if outcome.is_err() {
            self.panel.state().grab_failed(&job);
        }
        job.waiters.answer(&outcome);
    }

    async fn draw(&mut self) {
        let job = self
            .panel
            .state()
            .take_draw_job(Instant::now(), &self.policy.pace);
        self.next_draw = job.next;
        if !job.change.mask.is_empty() {
            if let Err(error) = self.write(job.change).await {
                self.note_failure(&error);
                let later_waiters = self.panel.state().roll_back();
                let outcome = Err(error);
                job.waiters.answer(&outcome);
                later_waiters.answer(&outcome);
                return;
            }
            self.failures.forget();
        }
        self.panel.state().reached_glass(job.layers);
        let screen_changes = self.panel.state().take_screen_changes();
        for shown in screen_changes {
            self.panel.tell(News::Screen(shown)).await;
        }
        job.waiters.answer(&Ok(()));
    }

    async fn tell_of_shown_texts(&self) {
        let shown_texts = self.panel.state().take_shown_texts();
        for shown in shown_texts {
            self.panel.tell(News::Text(shown)).await;
        }
    }

    fn note_failure(&mut self, error: &Error) {
        self.failures
            .write(format!("{}: cannot write: {error}", self.panel.name()));
        self.next_draw = Some(Instant::now() + RETRY);
    }

    /// Sends `change`, and tells of the framebuffer that results.
    async fn write(&self, change: Change) -> Result {
        self.on_device(move |device| device.draw(&change)).await?;
        let changed = self.panel.state().written(&change);
        if let Some(framebuffer) = changed {
            self.panel.tell(News::Framebuffer(framebuffer)).await;
        }
        Ok(())
    }

    /// The farewell, or else the base layer with nothing moving.
    async fn draw_last_picture(&self) {
        let chosen = self.panel.chosen();
        let farewell = chosen
            .profile()
            .and_then(|profile| self.policy.farewell_picture(profile));
        let lit = farewell.unwrap_or_else(|| self.panel.state().still());
        let mask = lit ^ self.panel.framebuffer();
        if let Err(error) = self.write(Change { mask, lit }).await {
            log!(
                "{}: cannot write the last picture: {error}",
                self.panel.name()
            );
        }
    }
}
