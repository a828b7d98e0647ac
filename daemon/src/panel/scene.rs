// SPDX-License-Identifier: MIT

//! A panel's layers: the base, which outlives its callers, and the clients' screens above it.

use super::error::{Error, Result};
use super::layer::{Edit, Layer};
use super::pace::Pace;
use super::watches::{TextShown, Watches};
use ccb_profile::Profile;
use ccb_protocol::segments::{Change, Segments, MAX_SEGMENTS};
use ccb_wait::sooner;
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// The number of the base layer.
pub const BASE: u32 = 0;
const MAX_SCREENS: usize = 256;
const MAX_SCREENS_OF_A_CLIENT: usize = 16;
const USUAL_POPUP_PRIORITY: i32 = 100;

struct Screen {
    id: u32,
    /// `None` for the panel's own pop-up, which any client may replace.
    owner: Option<Arc<str>>,
    priority: i32,
    /// How long after an update it empties.
    lifetime: Option<Duration>,
    drawing: Drawing,
    shown: bool,
}

impl Screen {
    fn belongs_to(&self, client: &str) -> bool {
        self.owner.as_deref() == Some(client)
    }
}

#[derive(Clone, Default)]
struct Drawing {
    layer: Arc<Layer>,
    expires: Option<Instant>,
}

/// What every layer held at one time.
#[derive(Default)]
pub struct Checkpoint {
    base: Arc<Layer>,
    screens: Vec<SavedScreen>,
}

struct SavedScreen {
    id: u32,
    drawing: Drawing,
}

impl Checkpoint {
    /// See [`Scene::adopt`].
    pub fn adopt(&mut self, region: Segments, glass: &Segments) {
        let screens = self
            .screens
            .iter_mut()
            .map(|screen| &mut screen.drawing.layer);
        let stack = Stack {
            base: &mut self.base,
            screens: screens.collect(),
        };
        let region = stack.with_cut_texts(region);
        stack.adopt(region, glass);
    }
}

/// The layers of a scene or of a checkpoint.
struct Stack<'a> {
    base: &'a mut Arc<Layer>,
    screens: Vec<&'a mut Arc<Layer>>,
}

impl Stack<'_> {
    /// `region`, and the whole of each text that it cuts into.
    fn with_cut_texts(&self, region: Segments) -> Segments {
        let mut widened = region | self.base.texts_under(&region);
        for layer in &self.screens {
            widened |= layer.texts_under(&region);
        }
        widened
    }

    /// Texts in `region` stop, and screens give way until their next update, so that nothing writes
    /// the old picture back.
    fn adopt(self, region: Segments, glass: &Segments) {
        for layer in self.screens {
            if layer.mask().intersects(&region) {
                Arc::make_mut(layer).release(&region);
            }
        }
        Arc::make_mut(self.base).draw(&Change {
            mask: region,
            lit: *glass,
        });
    }
}

/// A screen that has come into view or gone out of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub owner: Arc<str>,
    pub screen: u32,
    pub shown: bool,
}

/// A screen, as `ccbctl screens` lists it.
pub struct Listed {
    pub id: u32,
    /// Empty for the panel's own pop-up.
    pub owner: String,
    pub priority: i32,
    /// The segments that it decides, unless a higher screen does.
    pub mask: Segments,
    pub is_shown: bool,
}

/// Whether what the chip holds can be seen.
#[derive(Clone, Copy, PartialEq)]
pub enum Glass {
    Lit,
    /// Blank or asleep.
    Dark,
}

/// The glass at one instant.
pub struct Picture {
    pub lit: Segments,
    /// Segments that a client has named since the last picture.
    pub named: Segments,
    /// When a scroll or blink next changes it, or a countdown ends.
    pub moves: Option<Instant>,
    /// When a screen next expires.
    pub expires: Option<Instant>,
}

#[derive(Default)]
pub struct Scene {
    base: Arc<Layer>,
    /// From the top down: by priority, and then the newest first.
    screens: Vec<Screen>,
    last_id: u32,
    /// Segments named since the last picture.
    named: Segments,
    watches: Watches,
}

impl Scene {
    pub fn open(&mut self, owner: &str, priority: i32, lifetime: Option<Duration>) -> Result<u32> {
        let screen = Screen {
            priority,
            lifetime,
            ..self.new_screen(Some(owner))?
        };
        let id = screen.id;
        self.stack(screen);
        Ok(id)
    }

    fn new_screen(&mut self, owner: Option<&str>) -> Result<Screen> {
        let own = self
            .screens
            .iter()
            .filter(|screen| screen.owner.as_deref() == owner)
            .count();
        if own >= MAX_SCREENS_OF_A_CLIENT || self.screens.len() >= MAX_SCREENS {
            return Err(Error::LimitExceeded(format!(
                "a panel has at most {MAX_SCREENS} screens, and {MAX_SCREENS_OF_A_CLIENT} for one client"
            )));
        }
        Ok(Screen {
            id: self.next_id(),
            owner: owner.map(Arc::from),
            priority: 0,
            lifetime: None,
            drawing: Drawing::default(),
            shown: false,
        })
    }

    /// Puts a screen on top of the others of its priority.
    fn stack(&mut self, screen: Screen) {
        let place = self
            .screens
            .partition_point(|other| other.priority > screen.priority);
        self.screens.insert(place, screen);
    }

    /// Numbers are not used again until they wrap, so a stale one names no new screen.
    fn next_id(&mut self) -> u32 {
        loop {
            let id = self.last_id.wrapping_add(1);
            self.last_id = id;
            if id != BASE && self.screens.iter().all(|screen| screen.id != id) {
                return id;
            }
        }
    }

    fn place(&self, owner: &str, id: u32) -> Result<usize> {
        let place = self
            .screens
            .iter()
            .position(|screen| screen.id == id && screen.belongs_to(owner));
        place.ok_or_else(|| Error::NoSuchScreen(format!("this client has no screen {id}")))
    }

    pub fn close(&mut self, owner: &str, id: u32) -> Result {
        self.screens.remove(self.place(owner, id)?);
        Ok(())
    }

    /// Closes the screens of each client that `is_gone`, and tells whether there were any.
    pub fn close_all(&mut self, is_gone: impl Fn(&str) -> bool) -> bool {
        let before = self.screens.len();
        self.screens
            .retain(|screen| !screen.owner.as_deref().is_some_and(&is_gone));
        self.watches.forget_clients(is_gone);
        self.screens.len() != before
    }

    pub fn edit(&mut self, owner: &str, id: u32, edit: &Edit<'_>, now: Instant) -> Result {
        if let Some(lifetime) = edit.popup_time {
            if id != BASE {
                return Err(Error::invalid("popup-ms goes with screen 0"));
            }
            return self.replace_popup(edit, lifetime, now);
        }
        let layer = if id == BASE {
            if edit.clear {
                self.named = Segments::first(MAX_SEGMENTS);
            }
            &mut self.base
        } else {
            let place = self.place(owner, id)?;
            let screen = &mut self.screens[place];
            screen.drawing.expires = screen.lifetime.map(|lifetime| now + lifetime);
            &mut screen.drawing.layer
        };
        let layer = Arc::make_mut(layer);
        self.named |= layer.apply(edit, now);
        if let Some(tag) = edit.notify {
            let mark = |watch| layer.watch_texts(edit, watch);
            self.watches.open(owner, id, tag, mark);
        }
        Ok(())
    }

    /// The screen is kept from one pop-up to the next, so that a scroll or blink can carry on.
    fn replace_popup(&mut self, edit: &Edit<'_>, lifetime: Duration, now: Instant) -> Result {
        let mut popup = match self.screens.iter().position(|it| it.owner.is_none()) {
            Some(place) => self.screens.remove(place),
            None => self.new_screen(None)?,
        };
        popup.priority = edit.popup_priority.unwrap_or(USUAL_POPUP_PRIORITY);
        popup.drawing.expires = Some(now + lifetime);
        self.named |= Arc::make_mut(&mut popup.drawing.layer).apply(edit, now);
        self.stack(popup);
        Ok(())
    }

    fn layers_mut(&mut self) -> impl Iterator<Item = &mut Arc<Layer>> {
        self.screens
            .iter_mut()
            .map(|screen| &mut screen.drawing.layer)
            .chain([&mut self.base])
    }

    /// Takes over what someone else wrote in `region`, unless a client has named it since.
    pub fn adopt(&mut self, region: Segments, glass: &Segments) {
        let screens = self
            .screens
            .iter_mut()
            .map(|screen| &mut screen.drawing.layer);
        let stack = Stack {
            base: &mut self.base,
            screens: screens.collect(),
        };
        let region = stack.with_cut_texts(region - self.named) - self.named;
        stack.adopt(region, glass);
    }

    pub fn lay_out_again(&mut self, profile: Option<&Profile>) {
        self.layers_mut()
            .for_each(|layer| Arc::make_mut(layer).lay_out_again(profile));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let screens = self.screens.iter().map(|screen| SavedScreen {
            id: screen.id,
            drawing: screen.drawing.clone(),
        });
        Checkpoint {
            base: self.base.clone(),
            screens: screens.collect(),
        }
    }

    /// Undoes every update since `checkpoint`. Screens stay open or closed as they are.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.base = checkpoint.base.clone();
        self.named = Segments::EMPTY;
        for screen in &mut self.screens {
            let saved = checkpoint
                .screens
                .iter()
                .find(|saved| saved.id == screen.id);
            screen.drawing = saved.map(|saved| saved.drawing.clone()).unwrap_or_default();
        }
    }

    /// The base with nothing moving: what stays when the daemon stops.
    pub fn still(&self) -> Segments {
        self.base.still()
    }

    /// The segments that screens decide.
    pub fn covered(&self) -> Segments {
        Segments::union(self.screens.iter().map(|it| it.drawing.layer.mask()))
    }

    /// Whether screens hide the whole of `glass` and show nothing, as the night does.
    pub fn is_blanked_out(&self, glass: &Segments) -> bool {
        let mut covered = Segments::EMPTY;
        for layer in self.screens.iter().map(|it| &it.drawing.layer) {
            if !covered.includes(&layer.still()) {
                return false;
            }
            covered |= layer.mask();
        }
        !covered.is_empty() && covered.includes(glass)
    }

    /// From the top down.
    pub fn list(&self) -> Vec<Listed> {
        let mut covered = Segments::EMPTY;
        let describe = |screen: &Screen| {
            let mask = screen.drawing.layer.mask();
            let is_shown = !covered.includes(&mask);
            covered |= mask;
            Listed {
                id: screen.id,
                owner: screen.owner.as_deref().unwrap_or_default().into(),
                priority: screen.priority,
                mask,
                is_shown,
            }
        };
        self.screens.iter().map(describe).collect()
    }

    /// Empties the screens that have expired, and stacks the layers.
    pub fn picture(&mut self, now: Instant, pace: &Pace, glass: Glass) -> Picture {
        let named = std::mem::take(&mut self.named);
        let mut picture = Picture {
            lit: Segments::EMPTY,
            named,
            moves: None,
            expires: None,
        };
        for screen in &mut self.screens {
            if screen.drawing.expires.is_some_and(|at| at <= now) {
                screen.drawing = Drawing::default();
            }
            picture.expires = sooner(picture.expires, screen.drawing.expires);
        }
        // The panel's pop-up has no client to close it.
        self.screens
            .retain(|screen| screen.owner.is_some() || screen.drawing.expires.is_some());
        let mut covered = Segments::EMPTY;
        for layer in self.layers_mut() {
            let uncovered = layer.mask() - covered;
            let in_view = match glass {
                Glass::Lit => uncovered,
                Glass::Dark => Segments::EMPTY,
            };
            let advances = Arc::make_mut(layer).advance(&in_view, now, pace);
            if uncovered.is_empty() {
                continue;
            }
            let rendered = layer.render(&uncovered, now, pace);
            picture.lit |= rendered.lit;
            if glass == Glass::Lit {
                picture.moves = sooner(picture.moves, sooner(advances, rendered.blinks));
            }
            covered |= uncovered;
        }
        picture
    }

    /// The screens whose visibility has changed since the last call.
    pub fn shown(&mut self) -> Vec<Shown> {
        let mut covered = Segments::EMPTY;
        let mut changes = Vec::new();
        for screen in &mut self.screens {
            let mask = screen.drawing.layer.mask();
            let shown = !covered.includes(&mask);
            covered |= mask;
            if let Some(owner) = screen.owner.as_ref().filter(|_| shown != screen.shown) {
                screen.shown = shown;
                changes.push(Shown {
                    owner: owner.clone(),
                    screen: screen.id,
                    shown,
                });
            }
        }
        changes
    }

    /// The waits for texts that have ended since the last call.
    pub fn take_shown_texts(&mut self) -> Vec<TextShown> {
        self.watches.take_ended(|id| {
            if id == BASE {
                return Some(&*self.base);
            }
            let screen = self.screens.iter().find(|screen| screen.id == id)?;
            Some(&*screen.drawing.layer)
        })
    }
}
