// SPDX-License-Identifier: GPL-2.0-only

//! Supplies named in a child node, which the kernel crate's regulators cannot look up.

use core::{ffi::CStr, ptr::NonNull};
use kernel::{
    bindings,
    device::{property::FwNode, Bound, Device},
    prelude::*,
};

/// A supply that is on until it is dropped.
///
/// # Invariants
///
/// We hold the regulator and have enabled it once.
pub(crate) struct Regulator(NonNull<bindings::regulator>);

// SAFETY: The regulator core lets any thread disable and put a regulator.
unsafe impl Send for Regulator {}

impl Regulator {
    /// Turns on the supply of the property `NAME-supply`, which `node` must have. `dev` is then
    /// unbound before the regulator's driver, which `fw_devlink` does not arrange for a child node.
    #[cfg(all(CONFIG_REGULATOR, CONFIG_OF))]
    pub(crate) fn enable(dev: &Device<Bound>, node: &FwNode, name: &CStr) -> Result<Self> {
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
        let enable = |()| to_result(unsafe { bindings::regulator_enable(raw.as_ptr()) });
        if let Err(error) = link_to_provider(dev, node, name).and_then(enable) {
            // SAFETY: We hold the regulator and have not enabled it.
            unsafe { bindings::regulator_put(raw.as_ptr()) };
            return Err(error);
        }
        // INVARIANT: Just enabled.
        Ok(Self(raw))
    }

    /// Without regulators from the device tree, a supply cannot be turned on.
    #[cfg(not(all(CONFIG_REGULATOR, CONFIG_OF)))]
    pub(crate) fn enable(_dev: &Device<Bound>, _node: &FwNode, _name: &CStr) -> Result<Self> {
        Err(ENODEV)
    }
}

#[cfg(all(CONFIG_REGULATOR, CONFIG_OF))]
fn link_to_provider(dev: &Device<Bound>, node: &FwNode, name: &CStr) -> Result {
    use super::device::{device_of, raw_node};
    use kernel::{error::from_err_ptr, str::CString, sync::aref::ARef};

    let property = CString::try_from_fmt(fmt!("{}-supply", crate::compat::kernel_str(name)))?;
    // SAFETY: The node is valid, and the property's name is a C string.
    let provider = from_err_ptr(unsafe {
        bindings::fwnode_find_reference(raw_node(node), property.as_char_ptr(), 0)
    })?;
    let provider = NonNull::new(provider).ok_or(ENODEV)?;
    // SAFETY: `FwNode` is transparent over the node, and the call took a reference for us.
    let provider = unsafe { ARef::from_raw(provider.cast::<FwNode>()) };
    device_of(provider).map_or(Ok(()), |it| super::device_link::add_managed(dev, it))
}

impl Drop for Regulator {
    fn drop(&mut self) {
        // SAFETY: By the invariant this balances our enable.
        unsafe { bindings::regulator_disable(self.0.as_ptr()) };
        // SAFETY: We hold the regulator, and this is its last use.
        unsafe { bindings::regulator_put(self.0.as_ptr()) };
    }
}
