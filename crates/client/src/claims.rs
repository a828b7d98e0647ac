// SPDX-License-Identifier: MIT

//! What a program holds of a panel: its screens, settings and grab. The daemon forgets them when it or
//! the panel goes, so they are kept here too.

use crate::contents::{Contents, Drawing};
use crate::showing::Awaited;
use crate::update::Update;
use ccb_api::proxies::Proxies;
use ccb_api::{Error, Result};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};
use tokio::sync::watch;

/// Names a screen or a hold for as long as the program has it. The daemon's number lasts only for one run.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClaimId(u64);

struct KeptScreen {
    priority: i32,
    expiry_ms: u32,
    contents: Contents,
    /// The daemon's number for it, while it is open there.
    number: Option<u32>,
    shown: watch::Sender<bool>,
    awaited: Option<Awaited>,
}

impl KeptScreen {
    /// Returns the screen's number, having opened it and drawn its contents if it had none.
    async fn open(&mut self, panel: &Proxies) -> Result<u32> {
        if let Some(number) = self.number {
            return Ok(number);
        }
        let number = panel
            .text
            .open_screen(self.priority, self.expiry_ms)
            .await?;
        self.number = Some(number);
        let mut will_hear = false;
        for drawing in self.contents.drawings(Instant::now()) {
            let tagged = self.awaited.as_ref().and_then(|it| it.tagged(drawing));
            match tagged.as_ref().unwrap_or(drawing).send(panel, number).await {
                Ok(()) => will_hear |= tagged.is_some(),
                // The profile may have lost a name, which is no reason to leave out the rest.
                Err(Error::Refused { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        if !will_hear {
            self.awaited = None;
        }
        Ok(number)
    }

    async fn draw(&mut self, panel: &Proxies, drawing: &Drawing) -> Result {
        let number = self.open(panel).await?;
        drawing.send(panel, number).await
    }

    fn set_shown(&self, shown: bool) {
        if *self.shown.borrow() != shown {
            self.shown.send_replace(shown);
        }
    }
}

pub(crate) struct Claims {
    /// `None` while the panel is away.
    panel: Option<Proxies>,
    /// Oldest first. Opened again in that order, screens of one priority stack as they did.
    screens: BTreeMap<ClaimId, KeptScreen>,
    /// Each held setting's name and value, oldest first.
    holds: BTreeMap<ClaimId, (String, String)>,
    next_id: ClaimId,
    last_tag: u32,
    wants_grab: bool,
}

/// A call can find the panel gone before the signal that says so is handled. That is no failure,
/// since the panel's return makes up for the call.
fn ignore_absence<T>(outcome: Result<T>) -> Result {
    match outcome {
        Err(error) if !error.is_absence() => Err(error),
        _ => Ok(()),
    }
}

fn closed() -> Error {
    Error::Other("the screen is closed".into())
}

impl Claims {
    pub fn new(panel: Proxies) -> Self {
        Self {
            panel: Some(panel),
            screens: BTreeMap::new(),
            holds: BTreeMap::new(),
            next_id: ClaimId::default(),
            last_tag: 0,
            wants_grab: false,
        }
    }

    /// An `expiry_ms` of 0 is never.
    pub async fn open_screen(
        &mut self,
        priority: i32,
        expiry_ms: u32,
        shown: watch::Sender<bool>,
    ) -> Result<ClaimId> {
        let lifetime = (expiry_ms != 0).then(|| Duration::from_millis(expiry_ms.into()));
        let mut screen = KeptScreen {
            priority,
            expiry_ms,
            contents: Contents::new(lifetime),
            number: None,
            shown,
            awaited: None,
        };
        if let Some(panel) = &self.panel {
            ignore_absence(screen.open(panel).await)?;
        }
        let id = self.new_id();
        self.screens.insert(id, screen);
        Ok(id)
    }

    fn new_id(&mut self) -> ClaimId {
        self.next_id.0 += 1;
        self.next_id
    }

    pub async fn hold(&mut self, name: &str, value: &str) -> Result<ClaimId> {
        if let Some(panel) = &self.panel {
            ignore_absence(panel.control.hold(name, value).await)?;
        }
        let id = self.new_id();
        self.holds.insert(id, (name.into(), value.into()));
        Ok(id)
    }

    pub async fn release(&mut self, id: ClaimId) -> Result {
        let (Some((name, _)), Some(panel)) = (self.holds.remove(&id), &self.panel) else {
            return Ok(());
        };
        // The daemon keeps one value of a setting for each client.
        ignore_absence(match self.holds.values().rfind(|other| other.0 == name) {
            Some((_, value)) => panel.control.hold(&name, value).await,
            None => panel.control.release(&name).await,
        })
    }

    pub async fn draw(&mut self, id: ClaimId, drawing: Drawing) -> Result {
        let screen = self.screens.get_mut(&id).ok_or_else(closed)?;
        let now = Instant::now();
        if let Some(panel) = &self.panel {
            ignore_absence(screen.draw(panel, &drawing).await)?;
        }
        screen.contents.add(drawing, now);
        Ok(())
    }

    /// Draws, and returns what becomes true once the texts have been shown through.
    pub async fn show(&mut self, id: ClaimId, update: Update) -> Result<watch::Receiver<bool>> {
        let screen = self.screens.get_mut(&id).ok_or_else(closed)?;
        // The daemon keeps one tag for a screen.
        screen.awaited = None;
        self.last_tag = self.last_tag.wrapping_add(1);
        let (tag, now) = (self.last_tag, Instant::now());
        if let Some(panel) = &self.panel {
            let tagged = Drawing::Update(update.clone().notify(tag));
            ignore_absence(screen.draw(panel, &tagged).await)?;
        }
        screen.contents.add(Drawing::Update(update.clone()), now);
        let (is_whole, receiver) = watch::channel(false);
        screen.awaited = Some(Awaited {
            tag,
            update,
            is_whole,
        });
        Ok(receiver)
    }

    pub fn text_shown(&mut self, number: u32, tag: u32, is_whole: bool) {
        let mut screens = self.screens.values_mut();
        let Some(screen) = screens.find(|screen| screen.number == Some(number)) else {
            return;
        };
        if let Some(awaited) = screen.awaited.take_if(|awaited| awaited.tag == tag) {
            awaited.is_whole.send_replace(is_whole);
        }
    }

    pub async fn close_screen(&mut self, id: ClaimId) -> Result {
        let number = self.screens.remove(&id).and_then(|screen| screen.number);
        match (&self.panel, number) {
            (Some(panel), Some(number)) => ignore_absence(panel.text.close_screen(number).await),
            _ => Ok(()),
        }
    }

    pub fn set_shown(&self, number: u32, shown: bool) {
        let mut screens = self.screens.values();
        if let Some(screen) = screens.find(|screen| screen.number == Some(number)) {
            screen.set_shown(shown);
        }
    }

    pub async fn grab(&mut self) -> Result {
        if let Some(panel) = &self.panel {
            let keys = panel.keys.as_ref().ok_or(Error::NoKeys)?;
            ignore_absence(keys.grab().await)?;
        }
        self.wants_grab = true;
        Ok(())
    }

    pub async fn ungrab(&mut self) -> Result {
        self.wants_grab = false;
        match self.panel.as_ref().and_then(|panel| panel.keys.as_ref()) {
            Some(keys) => ignore_absence(keys.ungrab().await),
            None => Ok(()),
        }
    }

    pub fn panel_left(&mut self) {
        self.panel = None;
        for screen in self.screens.values_mut() {
            screen.number = None;
            screen.set_shown(false);
        }
    }

    /// Takes the grab, the settings and the screens again. The error, if any, is the grab's.
    pub async fn panel_returned(&mut self, panel: Proxies) -> Result {
        self.panel = Some(panel.clone());
        // The grab comes first, so that a prompt is never on the glass while others hear the keys.
        let mut grabbed = Ok(());
        if self.wants_grab {
            grabbed = self.grab().await;
        }
        for (name, value) in self.holds.values() {
            // The profile may have lost the name, which is no reason to leave out the rest.
            let _ = panel.control.hold(name, value).await;
        }
        for screen in self.screens.values_mut() {
            // If it cannot be opened, its next update tries again and returns the reason.
            if ignore_absence(screen.open(&panel).await).is_err() {
                screen.awaited = None;
            }
        }
        grabbed
    }
}
