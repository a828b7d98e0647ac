// SPDX-License-Identifier: MIT

//! All that is known of one panel, and every way in which it can change. Nothing here waits, reads
//! a clock or touches a device.

use super::error::{Error, Result};
use super::journal::Borrowed;
use super::key_router::Audience;
use super::key_timer::KeySet;
use super::layer::Edit;
use super::loans::{Loan, Loans, Step};
use super::pace::Pace;
use super::profile_choice::Chosen;
use super::scene::{Checkpoint, Glass, Listed, Scene, Shown};
use super::settings::Level;
use super::waiters::{Sent, Waiters};
use super::watches::TextShown;
use crate::device::{Control, Controls, KeyAccess, Status};
use ccb_protocol::{
    segments::{Change, Segments},
    setting::Setting,
};
use ccb_wait::sooner;
use std::{
    collections::{BTreeMap, BTreeSet},
    mem::{replace, take},
    time::{Duration, Instant},
};

/// The latest value that was asked of a control, and all who have asked since it was last written.
#[derive(Default)]
pub struct ControlJob {
    pub level: Level,
    pub waiters: Waiters,
}

pub struct GrabJob {
    pub audience: Audience,
    pub waiters: Waiters,
}

impl GrabJob {
    pub fn access(&self, always_grabs: bool) -> KeyAccess {
        match self.audience {
            Audience::Everyone if !always_grabs => KeyAccess::Shared,
            _ => KeyAccess::Exclusive,
        }
    }
}

pub struct DrawJob {
    /// What to write. It may be nothing.
    pub change: Change,
    /// The layers that it shows.
    pub layers: Checkpoint,
    /// The segments that screens decide, and the base layer beneath.
    pub covered: Segments,
    pub beneath: Segments,
    /// When the picture next changes by itself.
    pub next: Option<Instant>,
    pub waiters: Waiters,
}

/// What the writer has yet to do.
#[derive(Default)]
struct Pending {
    draw: Waiters,
    controls: BTreeMap<Control, ControlJob>,
    loans: Waiters,
    grab: Waiters,
    framebuffer_is_stale: bool,
    status_is_stale: bool,
}

#[derive(Default)]
pub struct State {
    /// Every segment that the chip has.
    all: Segments,
    scene: Scene,
    /// The layers as they last reached the glass.
    on_glass: Checkpoint,
    framebuffer: Segments,
    status: Status,
    chosen: Chosen,
    pub loans: Loans,
    held: KeySet,
    /// Who hears of new presses: one client, while it has the grab.
    key_audience: Audience,
    /// The clients that have asked for a screen, a setting or the keys, until they leave.
    clients: BTreeSet<String>,
    pending: Pending,
    /// The writer has stopped, so that nothing more can be asked of it.
    is_closed: bool,
}

impl State {
    /// Adopts the glass and the settings, but for what the last daemon's clients had `borrowed`.
    pub fn new(
        segment_count: u16,
        framebuffer: Segments,
        status: Status,
        borrowed: &Borrowed,
    ) -> Self {
        let (mut scene, base) = (Scene::default(), borrowed.uncover(framebuffer));
        scene.adopt(base, &base);
        Self {
            loans: Loans::left_behind(&borrowed.settings, &status.controls),
            all: Segments::first(segment_count),
            on_glass: scene.checkpoint(),
            scene,
            framebuffer,
            status,
            ..Self::default()
        }
    }

    pub fn framebuffer(&self) -> Segments {
        self.framebuffer
    }

    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn chosen(&self) -> &Chosen {
        &self.chosen
    }

    pub fn held(&self) -> KeySet {
        self.held.clone()
    }

    pub fn screens(&self) -> Vec<Listed> {
        self.scene.list()
    }

    /// The settings as they would be if none were held.
    pub fn own_controls(&self) -> Controls {
        self.loans.own_values(self.status.controls.clone())
    }

    /// Whether a lamp would light nothing, on a glass with these segments.
    pub fn needs_no_lamp(&self, glass: &Segments) -> bool {
        self.is_dark() || self.status.is_absent || self.scene.is_blanked_out(glass)
    }

    pub fn key_audience(&self) -> Audience {
        self.key_audience.clone()
    }

    /// The base layer with nothing moving.
    pub fn still(&self) -> Segments {
        self.scene.still()
    }
}

/// What clients ask for.
impl State {
    fn check_open(&self) -> Result {
        if self.is_closed {
            return Err(Error::gone());
        }
        Ok(())
    }

    pub fn edit(
        &mut self,
        client: &str,
        screen: u32,
        edit: &Edit<'_>,
        now: Instant,
    ) -> Result<Sent> {
        self.check_open()?;
        self.scene.edit(client, screen, edit, now)?;
        Ok(self.pending.draw.add())
    }

    pub fn open_screen(
        &mut self,
        client: &str,
        priority: i32,
        lifetime: Option<Duration>,
    ) -> Result<u32> {
        self.scene.open(client, priority, lifetime)
    }

    pub fn close_screen(&mut self, client: &str, screen: u32) -> Result<Sent> {
        self.check_open()?;
        self.scene.close(client, screen)?;
        Ok(self.pending.draw.add())
    }

    pub fn set(&mut self, control: Control, level: Level) -> Result<Sent> {
        self.check_open()?;
        self.loans.give_way(control, level.mask());
        let job = self.pending.controls.entry(control).or_default();
        job.level = job.level.then(level);
        Ok(job.waiters.add())
    }

    pub fn hold(&mut self, loan: Loan) -> Result<Sent> {
        self.check_open()?;
        self.loans.add(loan);
        Ok(self.pending.loans.add())
    }

    pub fn release(&mut self, is_over: impl Fn(&Loan) -> bool) -> Result<Sent> {
        self.check_open()?;
        self.loans.end(is_over);
        Ok(self.pending.loans.add())
    }

    /// Has new presses go to `audience`, unless another than `client` has the keys.
    pub fn direct_keys(&mut self, client: &str, audience: Audience) -> Result<Sent> {
        if let Audience::Client(grabber) = &self.key_audience {
            if grabber != client {
                return Err(Error::Busy(format!("{grabber} has the keys")));
            }
        }
        self.key_audience = audience;
        self.check_open()?;
        Ok(self.pending.grab.add())
    }

    /// Returns whether the client is new.
    pub fn note_client(&mut self, client: &str) -> bool {
        self.clients.insert(client.into())
    }

    /// Takes the screens, settings and keys from each client that `is_gone`. Tells whether it took any.
    pub fn forget_clients(&mut self, is_gone: &dyn Fn(&str) -> bool) -> bool {
        self.clients.retain(|client| !is_gone(client));
        let had_screens = self.scene.close_all(is_gone);
        let had_settings = self.loans.end(|loan| is_gone(&loan.client));
        let had_keys = matches!(&self.key_audience, Audience::Client(grabber) if is_gone(grabber));
        if had_keys {
            self.key_audience = Audience::Everyone;
            // The writer acts on a grab that has a waiter, even one that does not wait.
            self.pending.grab.add();
        }
        had_screens || had_settings || had_keys
    }

    /// Returns whether the profile itself is another, so that the texts were laid out again.
    pub fn choose(&mut self, chosen: Chosen) -> bool {
        let is_another = chosen.found != self.chosen.found;
        self.chosen = chosen;
        if is_another {
            self.scene.lay_out_again(self.chosen.profile());
        }
        is_another
    }
}

/// What the device reports.
impl State {
    pub fn set_held(&mut self, held: KeySet) {
        self.held = held;
    }

    pub fn mark_framebuffer_stale(&mut self) {
        self.pending.framebuffer_is_stale = true;
    }

    pub fn mark_status_stale(&mut self) {
        self.pending.status_is_stale = true;
    }

    /// Returns the old one.
    pub fn replace_status(&mut self, status: Status) -> Status {
        self.loans.notice_other_writers(&status.controls);
        replace(&mut self.status, status)
    }

    /// Takes over whatever another writer has changed. Returns whether there was anything.
    pub fn adopt(&mut self, glass: Segments) -> bool {
        let changed = glass ^ self.framebuffer;
        if changed.is_empty() {
            return false;
        }
        self.scene.adopt(changed, &glass);
        self.on_glass.adopt(changed, &glass);
        self.framebuffer = glass;
        true
    }
}

/// The writer's jobs, and their outcomes.
impl State {
    pub fn take_control_jobs(&mut self) -> BTreeMap<Control, ControlJob> {
        take(&mut self.pending.controls)
    }

    pub fn loan_steps(&self) -> Vec<Step> {
        self.loans.steps(&self.status.controls)
    }

    pub fn take_loan_waiters(&mut self) -> Waiters {
        take(&mut self.pending.loans)
    }

    pub fn take_status_is_stale(&mut self) -> bool {
        take(&mut self.pending.status_is_stale)
    }

    pub fn take_framebuffer_is_stale(&mut self) -> bool {
        take(&mut self.pending.framebuffer_is_stale)
    }

    pub fn take_grab_job(&mut self) -> Option<GrabJob> {
        if self.pending.grab.is_empty() {
            return None;
        }
        Some(GrabJob {
            audience: self.key_audience(),
            waiters: take(&mut self.pending.grab),
        })
    }

    /// Gives the keys back to everyone, unless they have changed hands since `job`.
    pub fn grab_failed(&mut self, job: &GrabJob) {
        if self.key_audience == job.audience {
            self.key_audience = Audience::Everyone;
        }
    }

    pub fn take_draw_job(&mut self, now: Instant, pace: &Pace) -> DrawJob {
        let glass = if self.is_dark() {
            Glass::Dark
        } else {
            Glass::Lit
        };
        let picture = self.scene.picture(now, pace, glass);
        let differs = picture.lit ^ self.framebuffer;
        // What a client named is written even if it looks unchanged: another writer may have been
        // there a moment ago.
        let mask = (differs | picture.named) & self.all;
        DrawJob {
            change: Change {
                mask,
                lit: picture.lit,
            },
            layers: self.scene.checkpoint(),
            covered: self.scene.covered(),
            beneath: self.scene.still(),
            next: sooner(picture.moves, picture.expires),
            waiters: take(&mut self.pending.draw),
        }
    }

    fn is_dark(&self) -> bool {
        let is_on = |setting| self.status.controls.get(&Control::Chip(setting)) == Some(&1);
        is_on(Setting::Blank) || is_on(Setting::Sleep)
    }

    /// Notes that `change` is on the wire. Returns the framebuffer, if that is now another.
    pub fn written(&mut self, change: &Change) -> Option<Segments> {
        let before = self.framebuffer;
        change.apply(&mut self.framebuffer);
        (self.framebuffer != before).then_some(self.framebuffer)
    }

    /// Makes `layers` what [`Self::roll_back`] returns to.
    pub fn reached_glass(&mut self, layers: Checkpoint) {
        self.on_glass = layers;
    }

    /// The screens that have come into view or gone out of it since the last call.
    pub fn take_screen_changes(&mut self) -> Vec<Shown> {
        self.scene.shown()
    }

    /// The waits for texts that have ended since the last call.
    pub fn take_shown_texts(&mut self) -> Vec<TextShown> {
        self.scene.take_shown_texts()
    }

    /// Undoes every update that has not reached the glass. Returns the callers of those that no job
    /// has taken yet.
    pub fn roll_back(&mut self) -> Waiters {
        self.scene.restore(&self.on_glass);
        self.scene.lay_out_again(self.chosen.profile());
        take(&mut self.pending.draw)
    }

    /// Fails the calls that are waiting, and all later ones.
    pub fn close(&mut self) {
        self.is_closed = true;
        self.pending = Pending::default();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::scene::BASE;

    const SECOND: Duration = Duration::from_secs(1);
    const PACE: Pace = Pace {
        step: SECOND,
        rest: SECOND,
        blink: SECOND,
    };

    fn blank_state() -> State {
        State::new(8, Segments::EMPTY, Status::default(), &Borrowed::default())
    }

    fn light_d1() -> Edit<'static> {
        Edit {
            changes: vec![Change::new(Segments::first(1), Segments::EMPTY)],
            ..Edit::default()
        }
    }

    #[test]
    fn a_still_picture_needs_no_timer() {
        let (mut state, now) = (blank_state(), Instant::now());
        state.edit("a", BASE, &light_d1(), now).unwrap();
        assert_eq!(state.take_draw_job(now, &PACE).next, None);
    }

    #[test]
    fn a_dark_glass_needs_a_timer_for_an_expiry_but_not_for_a_blink() {
        for setting in [Setting::Blank, Setting::Sleep] {
            let (mut state, now) = (blank_state(), Instant::now());
            let screen = state.open_screen("a", 0, Some(5 * SECOND)).unwrap();
            let blink = Edit {
                blink: true,
                ..light_d1()
            };
            state.edit("a", screen, &blink, now).unwrap();
            assert_eq!(state.take_draw_job(now, &PACE).next, Some(now + SECOND));
            state.replace_status(Status {
                controls: [(Control::Chip(setting), 1)].into(),
                ..Status::default()
            });
            assert_eq!(state.take_draw_job(now, &PACE).next, Some(now + 5 * SECOND));
        }
    }

    #[test]
    fn a_call_that_came_during_a_failed_write_is_undone_with_it() {
        let (mut state, now) = (blank_state(), Instant::now());
        state.take_draw_job(now, &PACE);
        state.edit("a", BASE, &light_d1(), now).unwrap();
        assert!(!state.roll_back().is_empty());
        assert_eq!(state.take_draw_job(now, &PACE).change.mask, Segments::EMPTY);
    }

    #[test]
    fn a_failed_grab_does_not_take_the_keys_from_a_later_client() {
        let client = |name: &str| Audience::Client(name.into());
        let mut state = blank_state();
        state.direct_keys("a", client("a")).unwrap();
        let job = state.take_grab_job().unwrap();
        state.forget_clients(&|name| name == "a");
        state.direct_keys("b", client("b")).unwrap();
        state.grab_failed(&job);
        assert_eq!(state.key_audience(), client("b"));
    }

    #[tokio::test]
    async fn closing_fails_the_calls_that_wait() {
        let mut state = blank_state();
        let sent = state.set(Control::RefreshMs, Level::whole(0)).unwrap();
        state.close();
        assert_eq!(sent.wait().await, Err(Error::gone()));
    }
}
