// SPDX-License-Identifier: MIT

//! The task that carries a panel's jobs to its device, one at a time.

use super::error::{Error, Result};
use super::handle::Panel;
use super::journal::Journal;
use super::loans::{Lent, Loan, DAEMON};
use super::news::News;
use super::policy::Policy;
use super::settings::Level;
use crate::device::{Control, Device};
use crate::system::threads::blocking;
use ccb_files::QuietLog;
use ccb_protocol::segments::{Change, Segments};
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
    /// When to try again to give a setting back.
    next_loan: Option<Instant>,
    journal: Journal,
    /// The segments that screens decided in the last picture.
    covered: Segments,
    /// The last write failed, and that has been logged.
    failures: QuietLog,
}

impl Writer {
    pub fn new(
        panel: Arc<Panel>,
        device: Arc<dyn Device>,
        policy: Arc<Policy>,
        journal: Journal,
    ) -> Self {
        Self {
            panel,
            device,
            policy,
            next_draw: None,
            next_loan: None,
            covered: journal.borrowed().covered,
            journal,
            failures: QuietLog::default(),
        }
    }

    pub async fn run(mut self, mut stop: oneshot::Receiver<Ending>) {
        let ending = loop {
            tokio::select! {
                biased;
                ending = &mut stop => break ending,
                () = self.panel.wait_for_work() => {}
                () = ccb_wait::until(ccb_wait::sooner(self.next_draw, self.next_loan)) => {}
            }
            self.set_controls().await;
            self.read_framebuffer_if_stale().await;
            self.grab().await;
            self.draw().await;
            // The picture may have put a lamp out, or lit it.
            let _ = self.lend().await;
            self.tell_of_shown_texts().await;
        };
        self.panel.state().close();
        if ending == Ok(Ending::Farewell) {
            self.panel.state().loans.end(|_| true);
            self.panel.state().loans.hold_lamps(Vec::new());
            let settings = self.take_loan_steps().await;
            if settings.and(self.draw_last_picture().await).is_err() {
                return;
            }
        }
        self.journal.remove();
    }

    async fn on_device<T: Send + 'static>(
        &self,
        job: impl FnOnce(&dyn Device) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let device = self.device.clone();
        Ok(blocking(move || job(&*device)).await?)
    }

    /// The status is read before anyone is answered, so that a caller finds its own setting there.
    async fn set_controls(&mut self) {
        let jobs = self.panel.state().take_control_jobs();
        let mut answers = Vec::new();
        for (control, job) in jobs {
            let level = self.panel.state().loans.under_lamps(control, job.level);
            let outcome = self.set(control, level).await;
            if outcome.is_ok() {
                self.panel.state().loans.note_set(control, job.level);
                self.note_loans(None);
            }
            answers.push((job.waiters, outcome));
        }
        let holders = self.panel.state().take_loan_waiters();
        let is_stale = self.panel.state().take_status_is_stale();
        if is_stale || !answers.is_empty() || !holders.is_empty() {
            self.read_status().await;
        }
        holders.answer(&self.lend().await);
        for (waiters, outcome) in answers {
            waiters.answer(&outcome);
        }
    }

    async fn set(&self, control: Control, level: Level) -> Result {
        self.on_device(move |device| level.write(device, control))
            .await
    }

    /// Brings the held settings into line with the clients, and the lamps with the glass.
    async fn lend(&mut self) -> Result {
        let (facts, chosen) = (self.panel.facts(), self.panel.chosen());
        let mut lamps = chosen.names(facts).lamps_out().peekable();
        let are_out =
            lamps.peek().is_some() && self.panel.state().needs_no_lamp(&facts.config.usable());
        let lamps = lamps.filter(|_| are_out);
        let lamps = lamps
            .map(|(target, level)| Loan::new(DAEMON, target, level))
            .collect();
        self.panel.state().loans.hold_lamps(lamps);
        self.take_loan_steps().await
    }

    async fn take_loan_steps(&mut self) -> Result {
        self.next_loan = None;
        let steps = self.panel.state().loan_steps();
        let mut outcome = Ok(());
        for step in &steps {
            self.note_loans(Some((step.control, step.then)));
            let written = match step.write {
                Some(level) => self.set(step.control, level).await,
                None => Ok(()),
            };
            match written {
                Ok(()) => self.panel.state().loans.step_done(step),
                Err(error) => {
                    self.panel.state().loans.step_failed(step);
                    if !matches!(error, Error::Busy(_)) {
                        self.next_loan = Some(Instant::now() + RETRY);
                    }
                    outcome = Err(error);
                }
            }
        }
        if !steps.is_empty() {
            self.read_status().await;
        }
        self.note_loans(None);
        outcome
    }

    fn note_loans(&mut self, coming: Option<(Control, Lent)>) {
        let lent = self.panel.state().loans.lent().chain(coming).collect();
        self.journal.note_settings(lent);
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
        let access = job.access(self.policy.grabs_keys);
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
        self.note_picture(job.covered, job.beneath, &job.change);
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
        self.covered = job.covered;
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

    /// Comes before the write.
    fn note_picture(&mut self, covered: Segments, beneath: Segments, change: &Change) {
        let mut pictures = [self.panel.framebuffer(); 2];
        change.apply(&mut pictures[1]);
        self.journal
            .note_glass(self.covered | covered, beneath, pictures);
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
    async fn draw_last_picture(&self) -> Result {
        let chosen = self.panel.chosen();
        let farewell = chosen
            .profile()
            .and_then(|profile| self.policy.farewell_picture(profile));
        let lit = farewell.unwrap_or_else(|| self.panel.state().still());
        let mask = lit ^ self.panel.framebuffer();
        let (name, written) = (self.panel.name(), self.write(Change { mask, lit }).await);
        written.inspect_err(|error| log!("{name}: cannot write the last picture: {error}"))
    }
}
