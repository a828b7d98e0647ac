// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A chip's key scanner: two agreeing scans make a read request, and a release makes nothing.

use crate::protocol::list::Mask;

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Standby,
    Scanning {
        end_ns: u64,
        agrees: bool,
    },
    Requesting(Mask),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scan {
    state: State,
    /// The keys held on rows that are high.
    seen: Mask,
    /// Until then a contact bounces, and spoils every scan that sees it.
    pub(super) bouncing_until_ns: u64,
    pub(super) period_ns: u64,
}

impl Scan {
    pub(super) fn advance(&mut self, now_ns: u64) {
        while let State::Scanning { end_ns, agrees } = self.state {
            if now_ns < end_ns {
                return;
            }
            if agrees && !self.seen.is_empty() {
                self.state = State::Requesting(self.seen);
            } else {
                self.restart(end_ns);
            }
        }
    }

    pub(super) fn see(&mut self, keys: Mask, now_ns: u64) {
        self.advance(now_ns);
        let changed = keys != self.seen;
        self.seen = keys;
        match &mut self.state {
            State::Standby => self.restart(now_ns),
            State::Scanning { agrees, .. } => *agrees &= !changed,
            State::Requesting(_) => {}
        }
    }

    /// Clears any request, and scans again if a key is held.
    pub(super) fn restart(&mut self, now_ns: u64) {
        self.state = match self.seen {
            Mask::NONE => State::Standby,
            _ => State::Scanning {
                end_ns: now_ns + self.period_ns,
                agrees: now_ns >= self.bouncing_until_ns,
            },
        };
    }

    pub(super) fn is_on_standby(&self) -> bool {
        matches!(self.state, State::Standby)
    }

    pub(super) fn request(&self) -> Option<Mask> {
        match self.state {
            State::Requesting(keys) => Some(keys),
            _ => None,
        }
    }

    pub(super) fn end_ns(&self) -> Option<u64> {
        match self.state {
            State::Scanning { end_ns, .. } => Some(end_ns),
            _ => None,
        }
    }
}
