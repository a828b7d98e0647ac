// SPDX-License-Identifier: MIT

//! Which screen is shown, and for how long.

use crate::client::{Client, ClientId};
use crate::layout::View;
use crate::options::Sign;
use crate::screen::{Priority, Screen};
use crate::turns::Turns;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

pub type Clients = BTreeMap<ClientId, Client>;

/// One showing of a row from its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    visit: u64,
    row: u64,
}

/// What the panel should show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// While this stays the same, a changed text carries on from where it has scrolled to.
    pub turn: Turn,
    /// Whether the server waits for [`Server::shown_through`](crate::Server::shown_through).
    pub is_awaited: bool,
    /// The class of its screen.
    pub priority: Priority,
    /// The text, which has no control characters.
    pub text: String,
    /// How full the meter is, in percent.
    pub meter: Option<u8>,
    /// Those of the panel's signs that are lit.
    pub signs: BTreeSet<Sign>,
}

/// Names a screen. Screens take turns in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    client: ClientId,
    screen: u64,
}

impl Place {
    fn screen(self, clients: &mut Clients) -> Option<&mut Screen> {
        clients.get_mut(&self.client)?.screens.get_mut(&self.screen)
    }
}

/// A screen's stay on the line.
struct Visit {
    number: u64,
    place: Place,
    /// For `ignore`, which is sent even if the screen has been deleted.
    name: String,
    priority: Priority,
    began: Instant,
    /// Up to when the stay has been taken off the screen's timeout.
    counted_until: Instant,
    /// Whether another screen waits for its turn.
    has_rival: bool,
    turns: Turns,
}

#[derive(Default)]
pub struct Rotation {
    visit: Option<Visit>,
    visits: u64,
    /// Where each class had got to, for when a higher one has gone.
    latest: BTreeMap<Priority, Place>,
}

/// The highest class that has screens, and those screens.
fn top_class(clients: &Clients) -> (Priority, Vec<Place>) {
    let all = clients.iter().flat_map(|(&client, its)| {
        let screens = its.screens.iter();
        screens.map(move |(&screen, it)| (it.priority, Place { client, screen }))
    });
    let shown = all.filter(|(priority, _)| *priority != Priority::Hidden);
    let top = shown.clone().map(|(priority, _)| priority).max();
    let places = shown.filter(|(priority, _)| Some(*priority) == top);
    let places = places.map(|(_, place)| place).collect();
    (top.unwrap_or(Priority::Hidden), places)
}

impl Rotation {
    pub fn client(&self) -> Option<ClientId> {
        self.visit.as_ref().map(|visit| visit.place.client)
    }

    /// Takes the time that has passed off the shown screen's timeout, and deletes it at the end.
    pub fn count_time(&mut self, clients: &mut Clients, now: Instant) {
        let Some(visit) = &mut self.visit else { return };
        let passed = now.saturating_duration_since(visit.counted_until);
        visit.counted_until += passed;
        let screen = visit.place.screen(clients);
        let Some(left) = screen.and_then(|screen| screen.time_left.as_mut()) else {
            return;
        };
        *left = left.saturating_sub(passed);
        if let (true, Some(client)) = (left.is_zero(), clients.get_mut(&visit.place.client)) {
            client.screens.remove(&visit.place.screen);
        }
    }

    /// Changes screens if the one that is shown has gone or is outranked.
    pub fn follow_priorities(&mut self, clients: &mut Clients, now: Instant) {
        let (priority, places) = top_class(clients);
        let shown = self.visit.as_ref().map(|visit| visit.place);
        if !shown.is_some_and(|shown| places.contains(&shown)) {
            let latest = self.latest.get(&priority);
            let resumed = places.iter().find(|&place| Some(place) >= latest);
            self.switch_to(resumed.or(places.first()).copied(), clients, now);
        }
        if let Some(visit) = &mut self.visit {
            visit.priority = priority;
            visit.has_rival = priority.takes_turns() && places.len() > 1;
            self.latest.insert(priority, visit.place);
        }
    }

    /// Lays the shown screen out again, and gives the line to the next row or screen if it is time.
    pub fn take_turns(
        &mut self,
        clients: &mut Clients,
        view: impl Fn(&Screen) -> View,
        now: Instant,
    ) {
        self.refresh(clients, &view);
        if self.end_of_visit(clients).is_some_and(|end| end <= now) {
            let shown = self.visit.as_ref().map(|visit| visit.place);
            let (_, places) = top_class(clients);
            let next = places.iter().find(|&&place| Some(place) > shown);
            self.switch_to(next.or(places.first()).copied(), clients, now);
            self.follow_priorities(clients, now);
            self.refresh(clients, &view);
        }
        if let Some(visit) = &mut self.visit {
            visit.turns.move_on();
        }
    }

    fn refresh(&mut self, clients: &Clients, view: impl Fn(&Screen) -> View) {
        if let (Some(screen), Some(visit)) = (self.screen(clients), &mut self.visit) {
            visit.turns.refresh(view(screen), visit.has_rival);
        }
    }

    fn screen<'a>(&self, clients: &'a Clients) -> Option<&'a Screen> {
        let place = self.visit.as_ref()?.place;
        clients.get(&place.client)?.screens.get(&place.screen)
    }

    fn switch_to(&mut self, place: Option<Place>, clients: &mut Clients, now: Instant) {
        if let Some(old) = self.visit.take() {
            if let Some(screen) = old.place.screen(clients) {
                screen.bookmark = old.turns.bookmark();
            }
            if let Some(client) = clients.get_mut(&old.place.client) {
                client.send(&format!("ignore {}", old.name));
            }
        }
        let Some(place) = place else { return };
        let Some(screen) = place.screen(clients) else {
            return;
        };
        self.visits += 1;
        let visit = self.visit.insert(Visit {
            number: self.visits,
            place,
            name: screen.name.clone(),
            priority: screen.priority,
            began: now,
            counted_until: now,
            has_rival: false,
            turns: Turns::starting_at(screen.bookmark.clone()),
        });
        if let Some(client) = clients.get_mut(&place.client) {
            client.send(&format!("listen {}", visit.name));
        }
    }

    /// When the screen gives way to the next of its class, if only time stands before that.
    fn end_of_visit(&self, clients: &Clients) -> Option<Instant> {
        let visit = self.visit.as_ref()?;
        let end = visit.began + self.screen(clients)?.duration;
        (visit.has_rival && visit.turns.may_give_way()).then_some(end)
    }

    pub fn deadline(&self, clients: &Clients) -> Option<Instant> {
        let counted_until = self.visit.as_ref()?.counted_until;
        let timeout = self
            .screen(clients)?
            .time_left
            .map(|left| counted_until + left);
        timeout.into_iter().chain(self.end_of_visit(clients)).min()
    }

    pub fn shown_through(&mut self, turn: Turn) {
        if let Some(visit) = self.visit.as_mut().filter(|visit| visit.turn() == turn) {
            visit.turns.shown_through();
        }
    }

    pub fn line(&self) -> Option<Line> {
        let visit = self.visit.as_ref()?;
        let (view, row) = (&visit.turns.view, visit.turns.row());
        let meter = row.and_then(|row| row.bar).or(view.bar);
        let is_empty = row.is_none() && meter.is_none() && view.signs.is_empty();
        (!is_empty).then(|| Line {
            turn: visit.turn(),
            is_awaited: visit.turns.is_awaited(visit.has_rival),
            priority: visit.priority,
            text: row.map(|row| row.text.clone()).unwrap_or_default(),
            meter,
            signs: view.signs.clone(),
        })
    }
}

impl Visit {
    fn turn(&self) -> Turn {
        Turn {
            visit: self.number,
            row: self.turns.count,
        }
    }
}
