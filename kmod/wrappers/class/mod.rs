// SPDX-License-Identifier: GPL-2.0-only

//! A sysfs class whose devices have text attributes and power-management hooks.

mod callbacks;
mod device;
mod handler;
mod number;

pub(crate) use device::{ClassDevice, Notifier};
pub(crate) use handler::{Attributes, Handler, Page, Power};

use super::{device::raw_device, ffi, flag::Flag};
use crate::compat::kernel_str;
use callbacks::Slot;
use core::{ffi::CStr, marker::PhantomData};
use kernel::{
    bindings,
    device::Device,
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::Arc,
    time::{delay::fsleep, Delta},
    types::Opaque,
};
use number::Number;

const MAX_ATTRIBUTES: usize = 48;

/// Whether the module has made its one class.
static TAKEN: Flag = Flag::new(false);

/// The C side's view of the class. All zeros is valid for every field, and ends both lists.
struct Tables {
    class: bindings::class,
    pm: bindings::dev_pm_ops,
    group: bindings::attribute_group,
    groups: [*const bindings::attribute_group; 2],
    slots: [Slot; MAX_ATTRIBUTES],
    attributes: [*mut bindings::attribute; MAX_ATTRIBUTES + 1],
}

impl Tables {
    fn fill_attributes<T: Handler>(&mut self) {
        const { assert!(T::FILES.len() <= MAX_ATTRIBUTES) };
        let places = self.slots.iter_mut().zip(&mut self.attributes);
        for (index, (&file, (slot, attribute))) in T::FILES.iter().zip(places).enumerate() {
            slot.index = index;
            slot.raw.attr.name = kernel_str(T::name(file)).as_char_ptr();
            slot.raw.attr.mode = T::mode(file);
            crate::compat::set_show_and_store(
                &mut slot.raw,
                callbacks::show::<T>,
                callbacks::store::<T>,
            );
            *attribute = core::ptr::from_mut(slot).cast();
            // SAFETY: The pointer is to an attribute that only we can reach.
            unsafe { ffi::ccb_helper_sysfs_attr_init(attribute.cast()) };
        }
        let attributes = self.attributes.as_mut_ptr();
        crate::compat::set_group(&mut self.group, callbacks::is_visible::<T>, attributes);
        self.groups[0] = &raw const self.group;
        self.class.dev_groups = self.groups.as_mut_ptr();
    }

    fn fill_power_hooks<T: Handler>(&mut self) {
        let pm = &mut self.pm;
        for hook in [&mut pm.suspend, &mut pm.freeze, &mut pm.poweroff] {
            *hook = Some(callbacks::suspend::<T>);
        }
        for hook in [&mut pm.resume, &mut pm.thaw, &mut pm.restore] {
            *hook = Some(callbacks::resume::<T>);
        }
        self.class.pm = &raw const self.pm;
        self.class.shutdown_pre = Some(callbacks::shutdown::<T>);
    }
}

/// A class, for use as a `static`.
///
/// # Invariants
///
/// `tables` is written only by the one call of [`Self::register`] that sets [`TAKEN`].
pub(crate) struct Class<T> {
    tables: Opaque<Tables>,
    registered: Flag,
    _handler: PhantomData<fn(T)>,
}

// SAFETY: By the invariant the tables have one writer, which is done before `registered` lets
// anyone read them.
unsafe impl<T> Sync for Class<T> {}

impl<T: Handler> Class<T> {
    pub(crate) const fn new() -> Self {
        Self {
            tables: Opaque::zeroed(),
            registered: Flag::new(false),
            _handler: PhantomData,
        }
    }

    /// Registers the class. This works once in a module.
    pub(crate) fn register(&'static self, name: &'static CStr) -> Result<Registration<T>> {
        if TAKEN.xchg(true) {
            return Err(EBUSY);
        }
        // SAFETY: We set `TAKEN`, so this is the only call.
        unsafe { number::init() };
        // SAFETY: We set `TAKEN`, so the tables are ours alone, and all zeros is valid for them.
        let tables = unsafe { &mut *self.tables.get() };
        tables.class.name = kernel_str(name).as_char_ptr();
        tables.fill_attributes::<T>();
        tables.fill_power_hooks::<T>();
        // SAFETY: The class is filled in. It and all that it points to are static.
        to_result(unsafe { bindings::class_register(self.raw()) })?;
        self.registered.store(true);
        Ok(Registration { class: self })
    }

    /// Adds the device `PREFIXn` under `parent`, with the lowest free number of 64.
    pub(crate) fn add(
        &'static self,
        parent: &Device,
        prefix: &CStr,
        handler: Arc<T>,
    ) -> Result<ClassDevice<T>> {
        if !self.registered.load() {
            return Err(ENODEV);
        }
        // SAFETY: `registered` is set only after `number::init` has returned.
        let number = unsafe { Number::take() }?;
        let notifier = Notifier::new()?;
        // SAFETY: The class is registered and the parent valid. The driver data is the `T` that the
        // callbacks expect, and lives until `ClassDevice::drop` has taken it away. The format
        // takes a C string and an unsigned int.
        let dev = from_err_ptr(unsafe {
            bindings::device_create(
                self.raw(),
                raw_device(parent),
                0,
                Arc::as_ptr(&handler).cast_mut().cast(),
                kernel_str(c"%s%u").as_char_ptr(),
                kernel_str(prefix).as_char_ptr(),
                number.0 as c_uint,
            )
        })?;
        // SAFETY: The call returned a valid device.
        let dev = unsafe { Device::get_device(dev) };
        // INVARIANT: Just created, and the notifier is emptied before it is unregistered.
        notifier.set_device(Some(&dev));
        Ok(ClassDevice {
            dev,
            notifier,
            _handler: handler,
            _number: number,
        })
    }
}

impl<T> Class<T> {
    fn raw(&self) -> *const bindings::class {
        // SAFETY: The pointer is to our own tables, and nothing is read.
        unsafe { &raw const (*self.tables.get()).class }
    }
}

/// Keeps a class registered. Drop it after the class's devices.
pub(crate) struct Registration<T: 'static> {
    class: &'static Class<T>,
}

impl<T> Drop for Registration<T> {
    fn drop(&mut self) {
        // A shutdown that picked a device before its removal has yet to look at its class, which is
        // in this module. So the module stays, for the little time that the system has left.
        while is_shutting_down() {
            fsleep(Delta::from_secs(1));
        }
        self.class.registered.store(false);
        // SAFETY: A `Registration` exists only for a registered class.
        unsafe { bindings::class_unregister(self.class.raw()) }
    }
}

fn is_shutting_down() -> bool {
    matches!(
        // SAFETY: It only reads a variable.
        unsafe { ffi::ccb_helper_system_state() },
        ffi::CCB_SYSTEM_HALT | ffi::CCB_SYSTEM_POWER_OFF | ffi::CCB_SYSTEM_RESTART
    )
}
