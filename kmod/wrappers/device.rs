// SPDX-License-Identifier: GPL-2.0-only

//! Devices and firmware nodes.

use super::ffi;
use crate::compat::kernel_str;
use core::{fmt::Arguments, ptr};
use kernel::{
    bindings,
    device::{property::FwNode, Device},
    error::to_result,
    prelude::*,
};

/// The `struct device` behind `dev`, valid as long as the borrow. `Device` is transparent over it.
pub(super) fn raw_device(dev: &Device) -> *mut bindings::device {
    ptr::from_ref(dev).cast_mut().cast()
}

/// `Device::name` is not in Linux 7.0 or before.
pub(crate) fn name_of(dev: &Device) -> &CStr {
    // SAFETY: The device is valid.
    let name = unsafe { ffi::ccb_helper_dev_name(raw_device(dev).cast()) };
    // SAFETY: A device that was added has a name, and none of ours or of their parents is renamed.
    unsafe { CStr::from_char_ptr(name) }
}

/// The `struct fwnode_handle` behind `node`, valid as long as the borrow. `FwNode` is transparent
/// over it.
pub(super) fn raw_node(node: &FwNode) -> *mut bindings::fwnode_handle {
    ptr::from_ref(node).cast_mut().cast()
}

/// The device-tree node behind `node`, valid as long as the borrow, or null if it is not one.
pub(super) fn raw_of_node(node: &FwNode) -> *mut bindings::device_node {
    // SAFETY: The pointer is a valid firmware node.
    unsafe { ffi::ccb_helper_to_of_node(raw_node(node).cast()) }.cast()
}

/// Logs why a probe failed, or records why it was deferred, and returns `error`.
pub(crate) fn probe_error(dev: &Device, error: Error, why: Arguments<'_>) -> Error {
    // SAFETY: The device is valid, and `%pA` takes a pointer to `Arguments`, which outlives the
    // call.
    unsafe {
        bindings::dev_err_probe(
            raw_device(dev),
            error.to_errno(),
            kernel_str(c"%pA\n").as_char_ptr(),
            ptr::from_ref(&why).cast::<c_void>(),
        )
    };
    error
}

/// Reads the first `N` strings of a property. Places past its end are `None`.
pub(crate) fn strings<'a, const N: usize>(
    node: &'a FwNode,
    name: &CStr,
) -> Result<[Option<&'a CStr>; N]> {
    let mut raw = [ptr::null::<c_char>(); N];
    // SAFETY: The node is valid, `name` is a C string, and `raw` has room for `N` pointers.
    to_result(unsafe {
        bindings::fwnode_property_read_string_array(
            raw_node(node),
            name.as_char_ptr(),
            raw.as_mut_ptr(),
            N,
        )
    })?;
    // SAFETY: Each pointer that was filled in is a C string in the property's value. A node keeps
    // even its removed properties until it is released, which the borrow prevents.
    Ok(raw.map(|text| (!text.is_null()).then(|| unsafe { CStr::from_char_ptr(text) })))
}
