// SPDX-License-Identifier: GPL-2.0-only

//! Everything that differs between the supported kernels. Kbuild sets `LINUX_7_2` for that series.

use kernel::{bindings, prelude::*};

#[cfg(not(LINUX_7_2))]
pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn::IRQ_HANDLED;
#[cfg(LINUX_7_2)]
pub(crate) const IRQ_HANDLED: bindings::irqreturn_t = bindings::irqreturn_IRQ_HANDLED;

pub(crate) fn this_module() -> &'static ThisModule {
    #[cfg(not(LINUX_7_2))]
    return kernel::module::this_module::<crate::LocalModule>();
    #[cfg(LINUX_7_2)]
    return &crate::THIS_MODULE;
}

type Show =
    unsafe extern "C" fn(*mut bindings::device, *mut bindings::device_attribute, *mut u8) -> isize;
type Store = unsafe extern "C" fn(
    *mut bindings::device,
    *mut bindings::device_attribute,
    *const u8,
    usize,
) -> isize;
type IsVisible =
    unsafe extern "C" fn(*mut bindings::kobject, *mut bindings::attribute, c_int) -> u16;

pub(crate) fn set_show_and_store(to: &mut bindings::device_attribute, show: Show, store: Store) {
    to.__bindgen_anon_1.show = Some(show);
    to.__bindgen_anon_2.store = Some(store);
}

pub(crate) fn set_group(
    to: &mut bindings::attribute_group,
    is_visible: IsVisible,
    attributes: *mut *mut bindings::attribute,
) {
    to.__bindgen_anon_1.is_visible = Some(is_visible);
    to.__bindgen_anon_2.attrs = attributes;
}

/// Declares a driver's table of compatibles, each with its information.
#[macro_export]
macro_rules! of_table {
    ($name:ident, $info:ty, [$(($compatible:literal, $value:expr)),*]) => {
        #[cfg(not(LINUX_7_2))]
        kernel::of_device_table!($name, $info, [$((kernel::of::DeviceId::new($compatible), $value)),*]);
        #[cfg(LINUX_7_2)]
        kernel::of_device_table!(
            $name,
            MODULE_OF_TABLE,
            $info,
            [$((kernel::of::DeviceId::new($compatible), $value)),*]
        );
    };
}
