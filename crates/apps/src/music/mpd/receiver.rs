// SPDX-License-Identifier: MIT

//! Keeps MPD on the station that the tuner wants.
//!
//! When a song ends or fails, MPD plays the next. So a station is borrowed room: it is the last of
//! the queue, with the modes off that would lead on from there. Both are given back afterwards.

use super::connection::{Connection, Error};
use super::report::Report;
use super::{link, probe};
use crate::music::memory::Modes;
use crate::music::shared::SharedDeck;
use crate::music::station::{without_passwords, Station};
use crate::music::status::State;
use crate::music::tuner::{Reception, Tuner};
use ccb_files::QuietLog;
use futures_lite::FutureExt;
use std::{
    future::Future,
    pin::Pin,
    time::{Duration, Instant},
};
use tokio::time::sleep;

/// After a drop, and then twice as long after each failure.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const ERROR_TIME: Duration = Duration::from_secs(4);
/// A station that has played for this long had recovered.
const HEALTHY_RUN: Duration = Duration::from_secs(5);
/// Mopidy takes a stream before it has opened it, and says nothing if it cannot.
const START_TIME: Duration = Duration::from_secs(6);
const ENDED: &str = "it has ended";

/// What a wait has come to.
enum Step {
    /// The host of this URI answers.
    Open(String),
    Fail(String),
}

/// The station's entry in the queue.
struct Entry {
    id: String,
    playing_since: Option<Instant>,
    /// It has a length, as a podcast does, so that its end is no drop.
    is_finite: bool,
}

/// It lasts as long as one connection, since a new MPD has new ids.
pub struct Receiver<'a> {
    deck: &'a SharedDeck,
    probes: bool,
    /// The tuner's request that is being served.
    request: Option<u64>,
    station: Option<Station>,
    entry: Option<Entry>,
    failures: u32,
    wait: Option<Pin<Box<dyn Future<Output = Step>>>>,
    step: Option<Step>,
    /// The id of the user's song that a station cut short, and how far it had come.
    pub interrupted: Option<(String, Duration)>,
    log: QuietLog,
}

/// MPD's message in a word or two.
fn in_short(cause: &str) -> String {
    let known = [
        ("resolve host", "NO HOST"),
        ("connect", "NO LINK"),
        ("answer", "NO REPLY"),
        ("timed out", "NO REPLY"),
        ("run curl", "NO CURL"),
        ("No such", "NOT FOUND"),
    ];
    let status = ["error: ", "status "]
        .iter()
        .find_map(|it| cause.rsplit_once(it)?.1.get(..3));
    let status = status.filter(|it| it.parse::<u16>().is_ok());
    let words = || known.iter().find(|it| cause.contains(it.0)).map(|it| it.1);
    status.or_else(words).unwrap_or("NO SOUND").into()
}

/// Gives `None` for a command that MPD refuses.
async fn try_to(mpd: &mut Connection, name: &str, arguments: &[&str]) -> Result<Option<()>, Error> {
    match mpd.ask(name, arguments).await {
        Err(error) if error.is_refusal() => Ok(None),
        outcome => outcome.map(|_| Some(())),
    }
}

async fn set_modes(mpd: &mut Connection, old: Modes, new: Modes) -> Result<(), Error> {
    for (name, old, new) in [
        ("repeat", old.repeat, new.repeat),
        ("random", old.random, new.random),
        ("consume", old.consume, new.consume),
    ] {
        if old != new {
            try_to(mpd, name, &[if new { "1" } else { "0" }]).await?;
        }
    }
    Ok(())
}

impl<'a> Receiver<'a> {
    /// Only an MPD on this machine reaches the hosts that we can probe.
    pub fn new(deck: &'a SharedDeck, probes: bool) -> Self {
        Self {
            deck,
            probes,
            request: None,
            station: None,
            entry: None,
            failures: 0,
            wait: None,
            step: None,
            interrupted: None,
            log: QuietLog::default(),
        }
    }

    fn tuner<T>(&self, change: impl FnOnce(&mut Tuner) -> T) -> T {
        self.deck.change(|deck| change(&mut deck.tuner))
    }

    /// Whether MPD's current song is the station.
    fn is_on_entry(&self, report: &Report) -> bool {
        (self.entry.as_ref()).is_some_and(|it| Some(&it.id) == report.id.as_ref())
    }

    /// Does nothing if the keys have chosen another station meanwhile.
    fn report(&self, reception: Reception) {
        if Some(self.deck.peek(|deck| deck.tuner.request())) == self.request {
            self.tuner(|tuner| tuner.reception = reception);
        }
    }

    /// Ends when [`Self::follow`] has something to do that MPD will not announce.
    pub async fn wait_for_work(&mut self) {
        let request = self.request;
        let new_request = self
            .deck
            .until(move |deck| Some(deck.tuner.request()) != request);
        let wait = async {
            match &mut self.wait {
                Some(wait) => self.step = Some(wait.await),
                None => std::future::pending().await,
            }
            self.wait = None;
        };
        new_request.or(wait).await;
    }

    /// Does the next thing that is needed. If there was one, `report` is out of date.
    pub async fn follow(&mut self, mpd: &mut Connection, report: &Report) -> Result<bool, Error> {
        let (request, wanted) = self
            .deck
            .peek(|deck| (deck.tuner.request(), deck.tuner.wanted().cloned()));
        if self.request.is_none() && self.take_stock(mpd, report, request, &wanted).await? {
            return Ok(true);
        }
        if self.request != Some(request) {
            (self.request, self.station) = (Some(request), wanted);
            (self.failures, self.wait, self.step) = (0, None, None);
            self.log.forget();
            self.change_station(mpd, report).await?;
            return Ok(true);
        }
        if self.station.is_none() {
            self.forget_station_for_own_music(report);
            return Ok(false);
        }
        if report.status.state != State::Stopped && !self.is_on_entry(report) {
            self.interrupted = None;
            self.tuner(Tuner::forget);
        } else if report.status.state != State::Stopped {
            return self.keep_playing(mpd, report).await;
        } else if let Some(step) = self.step.take() {
            self.take(step, mpd).await?;
        } else {
            return self.explain_silence(mpd, report).await;
        }
        Ok(true)
    }

    fn forget_station_for_own_music(&mut self, report: &Report) {
        if report.status.state == State::Playing {
            self.interrupted = None;
            if self.deck.peek(|deck| deck.tuner.memory.station.is_some()) {
                self.tuner(|tuner| tuner.memory.station = None);
            }
        }
    }

    /// Looks for the entry of an earlier connection or run. Tells whether it is playing on.
    async fn take_stock(
        &mut self,
        mpd: &mut Connection,
        report: &Report,
        request: u64,
        wanted: &Option<Station>,
    ) -> Result<bool, Error> {
        let queued = self.deck.peek(|deck| deck.tuner.memory.queued.clone());
        if let Some((uri, last)) = queued.zip(report.queue_length.checked_sub(1)) {
            let song = mpd.ask("playlistinfo", &[&last.to_string()]).await?;
            let id = song
                .find("Id")
                .filter(|_| song.find("file").map(without_passwords) == Some(uri));
            self.entry = id.map(|id| Entry::new(id, Some(Instant::now())));
        }
        // With a later request, the user has chosen something since the start.
        let is_recalled = request == 0
            || self
                .deck
                .peek(|deck| deck.tuner.reception == Reception::Playing);
        let is_as_it_was = is_recalled && wanted.is_some() && report.status.state != State::Stopped;
        if is_as_it_was {
            (self.request, self.station) = (Some(request), wanted.clone());
        }
        Ok(is_as_it_was)
    }

    async fn change_station(&mut self, mpd: &mut Connection, report: &Report) -> Result<(), Error> {
        let is_ours = self.is_on_entry(report);
        if report.status.state != State::Stopped && (is_ours || self.station.is_some()) {
            if let Some(id) = report.id.clone().filter(|_| !is_ours) {
                self.interrupted = Some((id, report.status.elapsed));
            }
            try_to(mpd, "stop", &[]).await?;
        }
        self.remove_entry(mpd).await?;
        match self.station.clone() {
            Some(station) => {
                self.tuner(|tuner| {
                    if tuner.reception == Reception::Playing {
                        tuner.reception = Reception::Connecting;
                    }
                });
                self.try_after(Duration::ZERO, station.uri);
            }
            None => {
                if let Some(own) = self.deck.peek(|deck| deck.tuner.memory.modes) {
                    set_modes(mpd, report.modes, own.or(report.modes)).await?;
                    self.tuner(|tuner| tuner.memory.modes = None);
                }
            }
        }
        Ok(())
    }

    pub async fn remove_entry(&mut self, mpd: &mut Connection) -> Result<(), Error> {
        if let Some(entry) = self.entry.take() {
            try_to(mpd, "deleteid", &[&entry.id]).await?;
        }
        self.tuner(|tuner| tuner.memory.queued = None);
        Ok(())
    }

    fn try_after(&mut self, pause: Duration, uri: String) {
        let (probes, attempt) = (self.probes, self.failures as usize);
        self.wait = Some(Box::pin(async move {
            sleep(pause).await;
            let uri = match link::is_link(&uri) {
                true => match link::stream_of(&uri, attempt).await {
                    Ok(stream) => stream,
                    Err(cause) => return Step::Fail(cause),
                },
                false => uri,
            };
            match !probes || probe::is_prompt(&uri).await {
                true => Step::Open(uri),
                false => Step::Fail("the host does not answer".into()),
            }
        }));
    }

    async fn take(&mut self, step: Step, mpd: &mut Connection) -> Result<(), Error> {
        let outcome = match step {
            Step::Open(uri) => self.open(&uri, mpd).await,
            Step::Fail(cause) => Err(Error::Refused(cause)),
        };
        match outcome {
            Err(Error::Refused(cause) | Error::NotPermitted(cause)) => self.fail(mpd, &cause).await,
            outcome => outcome,
        }
    }

    async fn open(&mut self, uri: &str, mpd: &mut Connection) -> Result<(), Error> {
        let modes = mpd.status().await?.modes;
        self.tuner(|tuner| tuner.memory.queued = Some(without_passwords(uri)));
        self.borrow_modes(mpd, modes).await?;
        let added = mpd.ask("addid", &[uri]).await?;
        let id = added.find("Id").ok_or(Error::NotMpd)?;
        self.entry = Some(Entry::new(id, None));
        self.wait = Some(Box::pin(async {
            sleep(START_TIME).await;
            Step::Fail("it does not start".into())
        }));
        mpd.ask("playid", &[id]).await.map(drop)
    }

    /// Notes on the disk which modes the user has on, and then turns them off.
    async fn borrow_modes(&mut self, mpd: &mut Connection, modes: Modes) -> Result<(), Error> {
        self.tuner(|tuner| {
            tuner.memory.modes = Some(modes.or(tuner.memory.modes.unwrap_or_default()))
        });
        if modes != Modes::default() {
            self.deck.save().await;
        }
        set_modes(mpd, modes, Modes::default()).await
    }

    async fn keep_playing(&mut self, mpd: &mut Connection, report: &Report) -> Result<bool, Error> {
        (self.wait, self.step) = (None, None);
        let Some(entry) = &mut self.entry else {
            return Ok(false);
        };
        entry.playing_since.get_or_insert_with(Instant::now);
        entry.is_finite = report.status.duration.is_some();
        let (id, last) = (entry.id.clone(), report.queue_length.saturating_sub(1));
        if report.position < last
            && try_to(mpd, "moveid", &[&id, &last.to_string()])
                .await?
                .is_some()
        {
            return Ok(true);
        }
        if report.modes != Modes::default() {
            self.borrow_modes(mpd, report.modes).await?;
        }
        self.report(Reception::Playing);
        Ok(false)
    }

    /// MPD is stopped, and no wait has ended.
    async fn explain_silence(
        &mut self,
        mpd: &mut Connection,
        report: &Report,
    ) -> Result<bool, Error> {
        let Some(entry) = &self.entry else {
            return Ok(false);
        };
        let must_go_on = self.deck.peek(|deck| deck.tuner.must_go_on);
        if try_to(mpd, "playlistid", &[&entry.id]).await?.is_none() {
            // The user has cleared the queue.
            self.tuner(Tuner::turn_off);
        } else if let Some(error) = &report.status.error {
            self.fail(mpd, error).await?;
        } else if entry.playing_since.is_none() {
            return Ok(false);
        } else if self.is_on_entry(report) || entry.is_finite && !must_go_on {
            self.tuner(Tuner::turn_off);
        } else {
            self.fail(mpd, ENDED).await?;
        }
        Ok(true)
    }

    async fn fail(&mut self, mpd: &mut Connection, cause: &str) -> Result<(), Error> {
        let played = self
            .entry
            .as_ref()
            .and_then(|it| it.playing_since)
            .map(|it| it.elapsed());
        self.remove_entry(mpd).await?;
        try_to(mpd, "clearerror", &[]).await?;
        let Some(station) = self.station.clone() else {
            return Ok(());
        };
        self.failures = match played {
            Some(time) if time >= HEALTHY_RUN => 0,
            _ => self.failures + 1,
        };
        let pause = LONGEST_PAUSE.min(FIRST_PAUSE * (1 << self.failures.min(8)));
        let reception = match cause == ENDED || self.failures == 0 {
            true => Reception::Connecting,
            false => Reception::Failed {
                cause: in_short(cause),
                until: Instant::now() + ERROR_TIME.min(pause * 3 / 4),
            },
        };
        self.report(reception);
        let line = format!("mpd: {}: {cause}; trying again", station.label());
        self.log.write(without_passwords(&line));
        self.try_after(pause, station.uri);
        Ok(())
    }
}

impl Entry {
    fn new(id: &str, playing_since: Option<Instant>) -> Self {
        Self {
            id: id.into(),
            playing_since,
            is_finite: false,
        }
    }
}
