// SPDX-License-Identifier: GPL-2.0-only

//! Device links, which tell the driver core what a device depends on.

use super::{
    device::{parent_of, raw_device},
    ffi,
};
use kernel::{
    bindings,
    device::{Bound, Device},
    prelude::*,
    sync::aref::ARef,
};

/// Has a consumer suspend before its supplier, and resume after it.
pub(crate) struct StatelessLink {
    consumer: ARef<Device>,
    /// `None` if the driver core refused, as it does where that would make a cycle.
    supplier: Option<ARef<Device>>,
}

impl StatelessLink {
    pub(crate) fn new(consumer: &Device, supplier: &Device) -> Self {
        let (from, to) = (raw_device(consumer), raw_device(supplier));
        // SAFETY: Both devices are valid.
        let link = unsafe { bindings::device_link_add(from, to, ffi::CCB_DL_FLAG_STATELESS) };
        Self {
            consumer: consumer.into(),
            supplier: (!link.is_null()).then(|| supplier.into()),
        }
    }
}

impl Drop for StatelessLink {
    fn drop(&mut self) {
        if let Some(supplier) = &self.supplier {
            let (from, to) = (raw_device(&self.consumer), raw_device(supplier));
            // SAFETY: Both devices are valid. The link is looked up, so it may be gone already.
            unsafe { bindings::device_link_remove(from.cast(), to) };
        }
    }
}

/// Has `consumer`, which is being probed, unbound before the driver behind `provider`, whether or
/// not `fw_devlink` has seen to that. It is probed again afterwards, unless the core has kept the
/// flags of the weak link that `fw_devlink` makes for a child node.
pub(super) fn add_managed(consumer: &Device<Bound>, provider: ARef<Device>) -> Result {
    let mut ancestry = core::iter::successors(Some(provider), |dev| parent_of(dev));
    let Some(supplier) = ancestry.find(|dev| has_driver(dev)) else {
        // Nothing can be unbound.
        return Ok(());
    };
    let (from, to) = (raw_device(consumer), raw_device(&supplier));
    // SAFETY: Both devices are valid.
    let link = unsafe { bindings::device_link_add(from, to, ffi::CCB_DL_FLAG_AUTOPROBE_CONSUMER) };
    if link.is_null() {
        return Err(EINVAL);
    }
    // SAFETY: The core frees a managed link when either device is deleted. The consumer is in its
    // probe, and a supplier's unbind waits for that unless it had begun before the link was made.
    let status = unsafe { &raw const (*link).status };
    // SAFETY: The field is valid, and the core stores to it with `WRITE_ONCE`.
    match unsafe { status.read_volatile() } {
        ffi::CCB_DL_STATE_CONSUMER_PROBE => Ok(()),
        _ => Err(EPROBE_DEFER),
    }
}

fn has_driver(dev: &Device) -> bool {
    // SAFETY: The device is valid, and this makes no reference.
    let driver = unsafe { &raw const (*raw_device(dev)).driver };
    // SAFETY: The field is valid, and the core stores to it with `WRITE_ONCE`.
    !unsafe { driver.read_volatile() }.is_null()
}
