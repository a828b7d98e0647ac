// SPDX-License-Identifier: GPL-2.0-only

//! Supplies named in a child node, which the kernel crate's regulators cannot look up.

use core::{ffi::CStr, ptr::NonNull};
use kernel::{
    bindings,
    device::{property::FwNode, Device},
    prelude::*,
};

/// A supply that is on until it is dropped.
///
/// # Invariants
///
/// We hold the regulator and have enabled it once.
pub(crate) struct Supply(NonNull<bindings::regulator>);

// SAFETY: The regulator core lets any thread disable and put a regulator.
unsafe impl Send for Supply {}

impl Supply {
    /// Turns on the supply of the property `NAME-supply`, which `node` must have.
    #[cfg(all(CONFIG_REGULATOR, CONFIG_OF))]
    pub(crate) fn enable(dev: &Device, node: &FwNode, name: &CStr) -> Result<Self> {
        use super::device::{raw_device, raw_of_node};
        use crate::compat::kernel_str;
        use kernel::error::{from_err_ptr, to_result};

        // SAFETY: The device is valid, the node is valid or null, and `name` is a C string.
        let raw = from_err_ptr(unsafe {
            bindings::of_regulator_get_optional(
                raw_device(dev),
                raw_of_node(node),
                kernel_str(name).as_char_ptr(),
            )
        })?;
        let raw = NonNull::new(raw).ok_or(ENODEV)?;
        // SAFETY: We hold the regulator.
        if let Err(error) = to_result(unsafe { bindings::regulator_enable(raw.as_ptr()) }) {
            // SAFETY: We hold the regulator and have not enabled it.
            unsafe { bindings::regulator_put(raw.as_ptr()) };
            return Err(error);
        }
        // INVARIANT: Just enabled.
        Ok(Self(raw))
    }

    /// Without regulators from the device tree, a supply cannot be turned on.
    #[cfg(not(all(CONFIG_REGULATOR, CONFIG_OF)))]
    pub(crate) fn enable(_dev: &Device, _node: &FwNode, _name: &CStr) -> Result<Self> {
        Err(ENODEV)
    }
}

impl Drop for Supply {
    fn drop(&mut self) {
        // SAFETY: By the invariant this balances our enable.
        unsafe { bindings::regulator_disable(self.0.as_ptr()) };
        // SAFETY: We hold the regulator, and this is its last use.
        unsafe { bindings::regulator_put(self.0.as_ptr()) };
    }
}
