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
    pub(super) period_ns: u64,
}

impl Scan {
    pub(super) fn advance(&mut self, now_ns: u64) {
        while let State::Scanning { end_ns, agrees } = self.state {
            self.state = match agrees {
                _ if now_ns < end_ns => return,
                _ if self.seen.0 == 0 => State::Standby,
                true => State::Requesting(self.seen),
                false => State::Scanning {
                    end_ns: end_ns + self.period_ns,
                    agrees: true,
                },
            };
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
        self.state = match self.seen.0 {
            0 => State::Standby,
            _ => State::Scanning {
                end_ns: now_ns + self.period_ns,
                agrees: true,
            },
        };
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
