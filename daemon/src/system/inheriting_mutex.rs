// SPDX-License-Identifier: MIT

//! A mutex whose holder runs at the priority of whoever waits for it. So a writer that gets little
//! of a busy CPU does not hold up the keys.

use super::threads::lock;
use rustix::thread::futex::{lock_pi, unlock_pi, Flags};
use std::{
    ops::{Deref, DerefMut},
    sync::{atomic::AtomicU32, Mutex, MutexGuard},
};

/// The futex lends the priority. The inner mutex guards the value, even on a kernel with no such futex.
#[derive(Default)]
pub struct InheritingMutex<T> {
    futex: AtomicU32,
    value: Mutex<T>,
}

struct Turn<'a>(&'a AtomicU32);

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        // It fails only for a thread that does not have the futex.
        let _ = unlock_pi(self.0, Flags::PRIVATE);
    }
}

/// Fields drop in order.
pub struct Guard<'a, T> {
    value: MutexGuard<'a, T>,
    _turn: Option<Turn<'a>>,
}

impl<T> InheritingMutex<T> {
    pub fn new(value: T) -> Self {
        Self {
            futex: AtomicU32::new(0),
            value: Mutex::new(value),
        }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        let turn = lock_pi(&self.futex, Flags::PRIVATE, None).map(|()| Turn(&self.futex));
        Guard {
            value: lock(&self.value),
            _turn: turn.ok(),
        }
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
