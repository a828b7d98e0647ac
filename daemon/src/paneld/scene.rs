// SPDX-License-Identifier: MIT

//! A panel's layers: the base, which outlives its callers, and the clients' screens above it.

use crate::error::{Error, Result};
use crate::layer::{Edit, Layer, Pace};
use ccb_profile::Profile;
use ccb_protocol::segments::{Change, Segments, MAX_SEGMENTS};
use std::{
    sync::Arc,
    time::{Duration, Instant},
};

/// The number of the base layer.
pub const BASE: u32 = 0;
const MAX_SCREENS: usize = 256;
const MAX_SCREENS_OF_A_CLIENT: usize = 8;

struct Screen {
    id: u32,
    owner: Arc<str>,
    priority: i32,
    /// How long after an update it empties.
    lifetime: Option<Duration>,
    drawing: Drawing,
    shown: bool,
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
    screens: Vec<(u32, Drawing)>,
}

impl Checkpoint {
    /// See [`Scene::adopt`].
    pub fn adopt(&mut self, region: Segments, glass: &Segments) {
        let screens = self
            .screens
            .iter_mut()
            .map(|(_, drawing)| &mut drawing.layer)
            .collect();
        adopt(&mut self.base, screens, region, &Segments::EMPTY, glass);
    }
}

/// Texts in `region` stop, and screens give way until their next update, so that nothing writes
/// the old picture back.
fn adopt(
    base: &mut Arc<Layer>,
    screens: Vec<&mut Arc<Layer>>,
    region: Segments,
    spared: &Segments,
    glass: &Segments,
) {
    let texts = screens.iter().map(|layer| layer.texts_under(&region));
    let region = texts.fold(region | base.texts_under(&region), |all, text| all | text) - *spared;
    for layer in screens
        .into_iter()
        .filter(|layer| layer.mask().intersects(&region))
    {
        Arc::make_mut(layer).release(&region);
    }
    Arc::make_mut(base).draw(&Change {
        mask: region,
        lit: *glass,
    });
}

/// A screen that has come into view or gone out of it.
#[derive(Debug, PartialEq)]
pub struct Shown {
    pub owner: Arc<str>,
    pub screen: u32,
    pub shown: bool,
}

/// The glass at one instant.
pub struct Picture {
    pub lit: Segments,
    /// Segments that a client has named since the last picture.
    pub named: Segments,
    /// When a scroll or blink next changes it.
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
}

impl Scene {
    pub fn open(&mut self, owner: &str, priority: i32, lifetime: Option<Duration>) -> Result<u32> {
        let own = self
            .screens
            .iter()
            .filter(|screen| &*screen.owner == owner)
            .count();
        if own >= MAX_SCREENS_OF_A_CLIENT || self.screens.len() >= MAX_SCREENS {
            return Err(Error::LimitExceeded(format!(
                "a panel has at most {MAX_SCREENS} screens, and {MAX_SCREENS_OF_A_CLIENT} for one client"
            )));
        }
        let mut ids = (self.last_id..=u32::MAX).skip(1).chain(1..);
        let id = ids.find(|&id| self.screens.iter().all(|screen| screen.id != id));
        self.last_id = id.unwrap_or(BASE);
        let (id, drawing) = (self.last_id, Drawing::default());
        let place = self
            .screens
            .partition_point(|screen| screen.priority > priority);
        let screen = Screen {
            id,
            owner: owner.into(),
            priority,
            lifetime,
            drawing,
            shown: false,
        };
        self.screens.insert(place, screen);
        Ok(id)
    }

    fn place(&self, owner: &str, id: u32) -> Result<usize> {
        let place = self
            .screens
            .iter()
            .position(|s| s.id == id && &*s.owner == owner);
        place.ok_or_else(|| Error::NoSuchScreen(format!("this client has no screen {id}")))
    }

    pub fn close(&mut self, owner: &str, id: u32) -> Result {
        self.screens.remove(self.place(owner, id)?);
        Ok(())
    }

    /// Closes the screens of each client that is `gone`, and tells whether there were any.
    pub fn close_all(&mut self, gone: impl Fn(&str) -> bool) -> bool {
        let before = self.screens.len();
        self.screens.retain(|screen| !gone(&screen.owner));
        self.screens.len() != before
    }

    pub fn edit(&mut self, owner: &str, id: u32, edit: &Edit<'_>, now: Instant) -> Result {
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
        self.named |= Arc::make_mut(layer).apply(edit, now);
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
            .map(|screen| &mut screen.drawing.layer)
            .collect();
        adopt(
            &mut self.base,
            screens,
            region - self.named,
            &self.named,
            glass,
        );
    }

    pub fn lay_out_again(&mut self, profile: Option<&Profile>) {
        self.layers_mut()
            .for_each(|layer| Arc::make_mut(layer).lay_out_again(profile));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        let screens = self
            .screens
            .iter()
            .map(|screen| (screen.id, screen.drawing.clone()));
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
            let saved = checkpoint.screens.iter().find(|(id, _)| *id == screen.id);
            screen.drawing = saved
                .map(|(_, drawing)| drawing.clone())
                .unwrap_or_default();
        }
    }

    /// The base with nothing moving: what stays when the daemon stops.
    pub fn still(&self) -> Segments {
        self.base.still()
    }

    /// Empties the screens that have expired, and stacks the layers.
    pub fn picture(&mut self, now: Instant, pace: &Pace) -> Picture {
        let named = std::mem::take(&mut self.named);
        let mut picture = Picture {
            lit: Segments::EMPTY,
            named,
            moves: None,
            expires: None,
        };
        let mut covered = Segments::EMPTY;
        for screen in &mut self.screens {
            if screen.drawing.expires.is_some_and(|at| at <= now) {
                screen.drawing = Drawing::default();
            }
            picture.expires = picture
                .expires
                .into_iter()
                .chain(screen.drawing.expires)
                .min();
        }
        for layer in self.layers_mut() {
            let visible = layer.mask() - covered;
            if !visible.is_empty() {
                let (lit, moves) = layer.render(&visible, now, pace);
                picture.lit |= lit & visible;
                picture.moves = picture.moves.into_iter().chain(moves).min();
                covered |= visible;
            }
        }
        picture
    }

    /// The screens whose visibility has changed since the last call.
    pub fn shown(&mut self) -> Vec<Shown> {
        let mut covered = Segments::EMPTY;
        let changed = self.screens.iter_mut().filter_map(|screen| {
            let mask = screen.drawing.layer.mask();
            let shown = !covered.includes(&mask);
            covered |= mask;
            let was_shown = std::mem::replace(&mut screen.shown, shown);
            (shown != was_shown).then(|| Shown {
                owner: screen.owner.clone(),
                screen: screen.id,
                shown,
            })
        });
        changed.collect()
    }
}

#[cfg(test)]
#[path = "scene_tests.rs"]
mod tests;
