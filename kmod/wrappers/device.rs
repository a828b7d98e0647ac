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
    sync::aref::ARef,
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

/// For a probe's look at the providers of what it has just been given.
pub(super) fn parent_of(dev: &Device) -> Option<ARef<Device>> {
    // SAFETY: The device is valid.
    let parent = unsafe { (*raw_device(dev)).parent };
    // SAFETY: A device holds its parent until it is deleted. The core has no lock against that, so
    // like every C driver we count on a provider not being unplugged and freed within these lines.
    (!parent.is_null()).then(|| unsafe { Device::get_device(parent) })
}

/// The name of the device's bus type, such as `i2c`.
pub(super) fn bus_name_of(dev: &Device) -> Option<&CStr> {
    // SAFETY: The device is valid, and its bus type never changes.
    let bus = unsafe { (*raw_device(dev)).bus };
    // SAFETY: A bus type is constant, and outlives its devices.
    let bus = unsafe { bus.as_ref() }?;
    // SAFETY: A registered bus type has a name.
    Some(unsafe { CStr::from_char_ptr(bus.name) })
}

fn parent_node(node: &FwNode) -> Option<ARef<FwNode>> {
    // SAFETY: The node is valid.
    let parent = unsafe { bindings::fwnode_get_parent(raw_node(node)) };
    // SAFETY: `FwNode` is transparent over the node, and the call took a reference for us.
    ptr::NonNull::new(parent).map(|parent| unsafe { ARef::from_raw(parent.cast()) })
}

/// The device that was made for `node`, or for the nearest node above it that has one.
pub(super) fn device_of(node: ARef<FwNode>) -> Option<ARef<Device>> {
    core::iter::successors(Some(node), |node| parent_node(node)).find_map(|node| {
        // SAFETY: The node is valid. Its device clears the pointer at the start of its deletion,
        // and the driver core reads it with no more care than this.
        let dev = unsafe { ffi::ccb_helper_get_dev_from_fwnode(raw_node(&node).cast()) };
        // SAFETY: `Device` is transparent over the device, and the helper took a reference for us.
        ptr::NonNull::new(dev).map(|dev| unsafe { ARef::from_raw(dev.cast()) })
    })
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
