// SPDX-License-Identifier: MIT

//! Settings that are held at a borrowed value, and the values that they go back to.
//!
//! Calls change only what is wanted. The writer then asks for the [`Step`]s from what the device
//! has, so a failed or late write never loses a setting's own value.

use super::settings::{Level, Target};
use crate::device::{Control, Controls};
use std::collections::{BTreeMap, BTreeSet};

/// The holder of the lamps while the glass is dark. Unlike a client's, its loans outlast a write.
pub const DAEMON: &str = "";

#[derive(Clone, Debug)]
pub struct Loan {
    pub client: String,
    pub name: String,
    control: Control,
    level: Level,
    has_been_written: bool,
}

impl Loan {
    pub fn new(client: &str, target: Target<'_>, level: Level) -> Self {
        Self {
            client: client.into(),
            name: target.name().into(),
            control: target.control(),
            level,
            has_been_written: false,
        }
    }
}

/// The bits of a control that the device has at a borrowed value.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lent {
    pub borrowed: Level,
    /// Of the same bits.
    pub own: Level,
}

impl Lent {
    fn is_in_force(self, control: Control, live: &Controls) -> bool {
        live.get(&control)
            .is_some_and(|&it| self.borrowed.over(it) == it)
    }
}

/// One control's change.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub control: Control,
    /// `None` if the device has the value already.
    pub write: Option<Level>,
    pub then: Lent,
}

#[derive(Default)]
pub struct Loans {
    /// The latest counts for most.
    of_clients: Vec<Loan>,
    /// These count for more still.
    lamps: Vec<Loan>,
    lent: BTreeMap<Control, Lent>,
}

impl Loans {
    /// Takes over from a daemon that was killed. What someone has written since stays theirs.
    pub fn left_behind(lent: &[(Control, Lent)], live: &Controls) -> Self {
        let in_force = lent
            .iter()
            .filter(|(control, it)| it.is_in_force(*control, live));
        Self {
            lent: in_force.copied().collect(),
            ..Self::default()
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Loan> {
        self.of_clients.iter().chain(&self.lamps)
    }

    pub fn lent(&self) -> impl Iterator<Item = (Control, Lent)> + '_ {
        self.lent.iter().map(|(&control, &lent)| (control, lent))
    }

    /// The controls as they would be with no loan.
    pub fn own_values(&self, mut live: Controls) -> Controls {
        for (control, lent) in self.lent() {
            live.entry(control)
                .and_modify(|it| *it = lent.own.over(*it));
        }
        live
    }

    pub fn add(&mut self, loan: Loan) {
        self.end(|old| old.client == loan.client && old.name == loan.name);
        self.of_clients.push(loan);
    }

    /// Ends some of the clients' loans, and tells whether there were any.
    pub fn end(&mut self, is_over: impl Fn(&Loan) -> bool) -> bool {
        let before = self.of_clients.len();
        self.of_clients.retain(|loan| !is_over(loan));
        self.of_clients.len() != before
    }

    pub fn hold_lamps(&mut self, lamps: Vec<Loan>) {
        self.lamps = lamps;
    }

    /// Clients give up the bits that someone sets for good.
    pub fn give_way(&mut self, control: Control, mask: u32) {
        for loan in self
            .of_clients
            .iter_mut()
            .filter(|it| it.control == control)
        {
            loan.level = loan.level.without(mask);
        }
        self.end(|loan| loan.level.mask() == 0);
    }

    /// What to write to set `level` for good. A lamp that is held out stays out.
    pub fn under_lamps(&self, control: Control, level: Level) -> Level {
        let out = sum(self.lamps.iter(), control);
        level.then(out.without(!level.mask()))
    }

    /// Notes that what [`Self::under_lamps`] made of `level` has been written.
    pub fn note_set(&mut self, control: Control, level: Level) {
        let written = self.under_lamps(control, level);
        let lent = self.lent.get(&control).copied().unwrap_or_default();
        let borrowed = lent.borrowed.then(written);
        let own = lent.own.then(level);
        self.note(control, Lent { borrowed, own });
    }

    /// Leaves to another writer each lent control that it has changed.
    pub fn notice_other_writers(&mut self, live: &Controls) {
        for (control, lent) in Vec::from_iter(self.lent()) {
            if !lent.is_in_force(control, live) {
                self.lent.remove(&control);
                self.end(|loan| loan.control == control && loan.has_been_written);
            }
        }
    }

    /// What takes a device with these `live` values to what is wanted.
    pub fn steps(&self, live: &Controls) -> Vec<Step> {
        let wanted = self.all().map(|loan| loan.control);
        let controls = BTreeSet::from_iter(wanted.chain(self.lent.keys().copied()));
        let step = |control| {
            let (live, old) = (*live.get(&control)?, self.lent.get(&control).copied());
            let old = old.unwrap_or_default();
            let borrowed = sum(self.all(), control);
            let own = borrowed.undone(old.own.over(live));
            let write = Some(old.own.then(borrowed)).filter(|it| it.over(live) != live);
            let then = Lent { borrowed, own };
            let is_new = |loan: &Loan| loan.control == control && !loan.has_been_written;
            let is_a_change = write.is_some() || then != old || self.of_clients.iter().any(is_new);
            is_a_change.then_some(Step {
                control,
                write,
                then,
            })
        };
        controls.into_iter().filter_map(step).collect()
    }

    pub fn step_done(&mut self, step: &Step) {
        self.note(step.control, step.then);
        for loan in &mut self.of_clients {
            loan.has_been_written |= loan.control == step.control;
        }
    }

    /// A call that fails changes nothing.
    pub fn step_failed(&mut self, step: &Step) {
        self.end(|loan| loan.control == step.control && !loan.has_been_written);
    }

    fn note(&mut self, control: Control, lent: Lent) {
        match lent.borrowed.mask() {
            0 => self.lent.remove(&control),
            _ => self.lent.insert(control, lent),
        };
    }
}

fn sum<'a>(loans: impl Iterator<Item = &'a Loan>, control: Control) -> Level {
    let of_control = loans.filter(|loan| loan.control == control);
    of_control.fold(Level::default(), |sum, loan| sum.then(loan.level))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONTROL: Control = Control::RefreshMs;

    /// Four bits, as ports are. `own` follows the rule in the plainest way.
    #[test]
    fn whatever_happens_the_own_value_comes_back() {
        let mut random = fastrand::Rng::with_seed(25);
        for _ in 0..500 {
            let (mut loans, mut live, mut own) = (Loans::default(), 0, 0);
            let controls = |value| Controls::from([(CONTROL, value)]);
            let settle = |loans: &mut Loans, live: &mut u32, works: bool| {
                for step in loans.steps(&controls(*live)) {
                    if works {
                        *live = step.write.unwrap_or_default().over(*live);
                        loans.step_done(&step);
                    } else {
                        loans.step_failed(&step);
                    }
                }
            };
            for _ in 0..30 {
                let level = Level::within(random.u32(1..16), random.u32(..16));
                let client = random.choice(["a", "b"]).unwrap();
                let loan = Loan::new(client, Target::Control(CONTROL), level);
                match random.u8(..6) {
                    0 => loans.add(loan),
                    1 => drop(loans.end(|it| it.client == client)),
                    2 => loans.hold_lamps(Vec::from_iter(random.bool().then_some(loan))),
                    3 => {
                        loans.give_way(CONTROL, level.mask());
                        live = loans.under_lamps(CONTROL, level).over(live);
                        loans.note_set(CONTROL, level);
                        own = level.over(own);
                    }
                    4 => loans = Loans::left_behind(&Vec::from_iter(loans.lent()), &controls(live)),
                    _ => loans.notice_other_writers(&controls(live)),
                }
                let works = random.u8(..4) != 0;
                settle(&mut loans, &mut live, works);
                assert_eq!(loans.own_values(controls(live)), controls(own));
                assert!(!works || live == sum(loans.all(), CONTROL).over(own));
            }
            loans.end(|_| true);
            loans.hold_lamps(Vec::new());
            settle(&mut loans, &mut live, true);
            assert_eq!((live, loans.lent().count()), (own, 0));
        }
    }
}
