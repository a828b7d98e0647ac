// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Writes on their way to a GPIO block, behind a bus that does not wait for them.

/// How many writes the bus holds before it has to deliver them.
const DEPTH: usize = 4;

/// Writes that land together, when something is read or when there is no room for another.
#[derive(Clone, Debug)]
pub struct PostedWrites<T>([Option<T>; DEPTH]);

impl<T> Default for PostedWrites<T> {
    fn default() -> Self {
        Self([const { None }; DEPTH])
    }
}

impl<T> PostedWrites<T> {
    /// Whether the writes must be taken before another is pushed.
    pub fn is_full(&self) -> bool {
        self.0.iter().all(Option::is_some)
    }

    /// Adds a write, if there is room.
    pub fn push(&mut self, write: T) {
        if let Some(free) = self.0.iter_mut().find(|slot| slot.is_none()) {
            *free = Some(write);
        }
    }

    /// Removes the writes, oldest first.
    pub fn take(&mut self) -> core::iter::Flatten<core::array::IntoIter<Option<T>, DEPTH>> {
        core::mem::take(self).0.into_iter().flatten()
    }
}
