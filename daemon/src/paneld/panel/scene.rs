// SPDX-License-Identifier: MIT

//! A panel's layers: the base, which outlives its callers, and the clients' screens above it.

use super::error::{Error, Result};
use super::layer::{Edit, Layer, Pace};
use crate::system::wait::sooner;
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
        let id = self.next_id();
        let place = self
            .screens
            .partition_point(|screen| screen.priority > priority);
        let screen = Screen {
            id,
            owner: owner.into(),
            priority,
            lifetime,
            drawing: Drawing::default(),
            shown: false,
        };
        self.screens.insert(place, screen);
        Ok(id)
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
            .position(|screen| screen.id == id && &*screen.owner == owner);
        place.ok_or_else(|| Error::NoSuchScreen(format!("this client has no screen {id}")))
    }

    pub fn close(&mut self, owner: &str, id: u32) -> Result {
        self.screens.remove(self.place(owner, id)?);
        Ok(())
    }

    /// Closes the screens of each client that `is_gone`, and tells whether there were any.
    pub fn close_all(&mut self, is_gone: impl Fn(&str) -> bool) -> bool {
        let before = self.screens.len();
        self.screens.retain(|screen| !is_gone(&screen.owner));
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

    /// Empties the screens that have expired, and stacks the layers.
    pub fn picture(&mut self, now: Instant, pace: &Pace) -> Picture {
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
        let mut covered = Segments::EMPTY;
        for layer in self.layers_mut() {
            let visible = layer.mask() - covered;
            if !visible.is_empty() {
                let rendered = layer.render(&visible, now, pace);
                picture.lit |= rendered.lit & visible;
                picture.moves = sooner(picture.moves, rendered.moves);
                covered |= visible;
            }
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
            if shown != screen.shown {
                screen.shown = shown;
                changes.push(Shown {
                    owner: screen.owner.clone(),
                    screen: screen.id,
                    shown,
                });
            }
        }
        changes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::panel::layer::{FieldText, IconSwitch};
    use ccb_profile::{Align, BUILT_IN};

    const STEADY: bool = false;
    const BLINKING: bool = true;

    const PACE: Pace = Pace {
        step: Duration::from_millis(100),
        rest: Duration::from_millis(1000),
        blink: Duration::from_millis(500),
    };

    struct Bench {
        scene: Scene,
        profile: Profile,
        start: Instant,
    }

    impl Bench {
        fn new() -> Self {
            let (name, text) = BUILT_IN
                .iter()
                .find(|known| known.0 == "kenwood-kdc-5060r")
                .unwrap();
            let profile = Profile::parse(name, text.as_bytes()).unwrap();
            Self {
                scene: Scene::default(),
                profile,
                start: Instant::now(),
            }
        }

        fn at(&self, ms: u64) -> Instant {
            self.start + Duration::from_millis(ms)
        }

        fn text(&mut self, screen: u32, text: &str, blink: bool, ms: u64) {
            let texts = vec![FieldText {
                field: self.profile.default_field().unwrap(),
                text,
            }];
            let edit = Edit {
                texts,
                blink,
                align: Align::Left,
                ..Edit::default()
            };
            self.scene.edit("a", screen, &edit, self.at(ms)).unwrap();
        }

        fn picture(&mut self, ms: u64) -> Picture {
            self.scene.picture(self.at(ms), &PACE)
        }

        fn reads(&mut self, ms: u64) -> String {
            let lit = self.picture(ms).lit;
            self.profile.describe(&lit)
        }
    }

    #[test]
    fn long_text_rests_at_the_start_and_then_scrolls() {
        let mut bench = Bench::new();
        bench.text(BASE, "ABCDEFGHJK", STEADY, 0);
        assert_eq!(bench.picture(0).moves, Some(bench.at(1000)));
        let seen = [999, 1000, 1099, 1100].map(|ms| bench.reads(ms));
        assert_eq!(seen, ["ABCDEFGH", "BCDEFGHJ", "BCDEFGHJ", "CDEFGHJK"]);
    }

    #[test]
    fn only_a_different_text_restarts_the_scroll() {
        let mut bench = Bench::new();
        bench.text(BASE, "ABCDEFGHJK", STEADY, 0);
        bench.text(BASE, "ABCDEFGHJK", STEADY, 1050);
        assert_eq!(bench.reads(1100), "CDEFGHJK");
        bench.text(BASE, "ABCDEFGHJL", STEADY, 1100);
        assert_eq!(bench.reads(1100), "ABCDEFGH");
    }

    #[test]
    fn blinking_starts_lit_and_keeps_its_beat_through_updates() {
        let mut bench = Bench::new();
        bench.text(BASE, "A", BLINKING, 300);
        bench.text(BASE, "E", BLINKING, 700);
        assert_eq!([799, 800, 1300].map(|ms| bench.reads(ms)), ["E", "", "E"]);
        bench.text(BASE, "F", STEADY, 1400);
        assert_eq!(bench.picture(1400).moves, None);
    }

    #[test]
    fn a_popup_covers_the_title_until_it_expires() {
        let mut bench = Bench::new();
        bench.text(BASE, "TITLE", STEADY, 0);
        let popup = bench
            .scene
            .open("a", 5, Some(Duration::from_secs(2)))
            .unwrap();
        bench.text(popup, "MUTE", STEADY, 100);
        assert_eq!(bench.reads(2099), "MUTE");
        assert_eq!(
            bench.scene.shown(),
            [Shown {
                owner: "a".into(),
                screen: popup,
                shown: true
            }]
        );
        assert_eq!(bench.reads(2100), "TITLE");
        assert_eq!(
            bench.scene.shown(),
            [Shown {
                owner: "a".into(),
                screen: popup,
                shown: false
            }]
        );
    }

    #[test]
    fn priority_decides_and_then_the_newer_screen() {
        let mut bench = Bench::new();
        let screens = [(1, "LEFT"), (1, "HALF"), (-3, "PALE")].map(|(priority, text)| {
            let screen = bench.scene.open("a", priority, None).unwrap();
            bench.text(screen, text, STEADY, 0);
            screen
        });
        assert_eq!(bench.reads(0), "HALF");
        bench.scene.close("a", screens[1]).unwrap();
        assert_eq!(bench.reads(0), "LEFT");
        assert!(matches!(
            bench.scene.close("b", screens[0]),
            Err(Error::NoSuchScreen(_))
        ));
    }

    #[test]
    fn covered_text_needs_no_timer() {
        let mut bench = Bench::new();
        bench.text(BASE, "ABCDEFGHJK", BLINKING, 0);
        let screen = bench.scene.open("a", 0, None).unwrap();
        bench.text(screen, "MUTE", STEADY, 0);
        assert_eq!(bench.picture(0).moves, None);
    }

    #[test]
    fn a_segment_of_two_icons_stays_lit_while_either_is_on() {
        let mut bench = Bench::new();
        let (one, two) = (
            Segments::from_iter([101, 102]),
            Segments::from_iter([102, 105]),
        );
        for (icon, on, lit) in [
            (one, true, "101-102"),
            (two, false, "101-102"),
            (two, true, "101-102,105"),
            (one, false, "102,105"),
        ] {
            let edit = Edit {
                icons: vec![IconSwitch { segments: icon, on }],
                ..Edit::default()
            };
            bench.scene.edit("a", BASE, &edit, bench.start).unwrap();
            assert_eq!(bench.picture(0).lit.to_string(), lit);
        }
    }

    #[test]
    fn whatever_happened_before_an_outside_write_is_not_undone() {
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..300 {
            let mut bench = Bench::new();
            let screen = bench.scene.open("a", 0, None).unwrap();
            for ms in 0..random.u64(1..5) {
                let text: String = (0..random.usize(..20))
                    .map(|_| random.alphanumeric())
                    .collect();
                bench.text(
                    *random.choice(&[BASE, screen]).unwrap(),
                    &text,
                    random.bool(),
                    ms,
                );
            }
            let now = random.u64(5..5000);
            let written: Segments = (0..5).map(|_| random.u16(1..=171)).collect();
            let glass = bench.picture(now).lit ^ written;
            bench.scene.adopt(written, &glass);
            assert_eq!(bench.picture(now).lit, glass);
            assert_eq!(
                bench.picture(now + random.u64(..5000)).lit & written,
                glass & written
            );
        }
    }

    #[test]
    fn restoring_undoes_updates_but_reopens_no_screen() {
        let mut bench = Bench::new();
        let screen = bench.scene.open("a", 0, None).unwrap();
        bench.text(BASE, "TITLE", STEADY, 0);
        bench.text(screen, "MUTE", STEADY, 0);
        let checkpoint = bench.scene.checkpoint();
        bench.text(BASE, "LATE", STEADY, 0);
        bench.scene.close("a", screen).unwrap();
        bench.scene.restore(&checkpoint);
        assert_eq!(bench.reads(0), "TITLE");
    }
}
