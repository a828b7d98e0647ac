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

/// Makes a type with `fn new(&Device) -> Result<Self>` the platform driver for a compatible.
#[macro_export]
macro_rules! platform_driver {
    ($driver:ty, $compatible:literal) => {
        #[cfg(not(LINUX_7_2))]
        kernel::of_device_table!(OF_TABLE, (), [(kernel::of::DeviceId::new($compatible), ())]);
        #[cfg(LINUX_7_2)]
        kernel::of_device_table!(
            OF_TABLE,
            MODULE_OF_TABLE,
            (),
            [(kernel::of::DeviceId::new($compatible), ())]
        );

        impl kernel::platform::Driver for $driver {
            type IdInfo = ();
            type Data<'bound> = Self;
            const OF_ID_TABLE: Option<kernel::of::IdTable<()>> = Some(&OF_TABLE);

            fn probe<'bound>(
                pdev: &'bound kernel::platform::Device<kernel::device::Core<'_>>,
                _: Option<&'bound ()>,
            ) -> impl PinInit<Self, Error> + 'bound {
                Self::new(pdev.as_ref())
            }
        }
    };
}
