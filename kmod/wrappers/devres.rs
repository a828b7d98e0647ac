// SPDX-License-Identifier: GPL-2.0-only

//! Safe use of what is valid only until a device is unbound.
//!
//! The kernel crate's `Devres` lends its data under RCU, where nothing may sleep, or to a holder of
//! a `Device<Bound>`, which a thread of our own is not.

use super::flag::Flag;
use kernel::{
    device::{Bound, Device},
    devres,
    prelude::*,
    sync::{Arc, Completion},
};

#[pin_data]
struct Shared {
    has_guard: Flag,
    #[pin]
    guard_dropped: Completion,
}

/// Holds up the end of a device's unbind, and the release of the managed resources that it had
/// when this was made, until it is dropped. So drop it with the driver's data.
pub(super) struct BoundGuard(Arc<Shared>);

impl BoundGuard {
    pub(super) fn new(dev: &Device<Bound>) -> Result<Self> {
        let shared = pin_init!(Shared {
            has_guard: Flag::new(false),
            guard_dropped <- Completion::new(),
        });
        let shared = Arc::pin_init(shared, GFP_KERNEL)?;
        // Resources are released in reverse order, so this comes before the earlier ones.
        devres::register(dev, Waiter(shared.clone()), GFP_KERNEL)?;
        shared.has_guard.store(true);
        Ok(Self(shared))
    }
}

impl Drop for BoundGuard {
    fn drop(&mut self) {
        self.0.guard_dropped.complete_all();
    }
}

struct Waiter(Arc<Shared>);

impl Drop for Waiter {
    fn drop(&mut self) {
        // A registration that fails drops this too.
        if self.0.has_guard.load() {
            self.0.guard_dropped.wait_for_completion();
        }
    }
}
