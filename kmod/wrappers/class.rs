// SPDX-License-Identifier: GPL-2.0-only

//! A sysfs class whose devices have text attributes and power-management hooks.
//!
//! The hooks are here because the kernel crate's platform drivers have none.

use super::{device::raw_device, ffi};
use core::{fmt, marker::PhantomData, ptr, ptr::NonNull};
use kernel::{
    bindings,
    device::Device,
    error::{from_err_ptr, from_result, to_result},
    page::PAGE_SIZE,
    prelude::*,
    str::Formatter,
    sync::{
        aref::ARef,
        atomic::{Atomic, Full, Relaxed},
        Arc,
    },
    types::Opaque,
};

const MAX_ATTRIBUTES: usize = 48;

/// A file of a device.
pub(crate) struct Attribute<T: Handler> {
    pub(crate) name: &'static CStr,
    /// What the handler is told, to know the file by.
    pub(crate) id: T::Id,
    pub(crate) mode: u16,
}

/// What stands behind a device of the class. Every method may sleep.
pub(crate) trait Handler: Send + Sync + Sized + 'static {
    type Id: Copy + 'static;

    const ATTRIBUTES: &'static [Attribute<Self>];

    /// Whether this device has the attribute. Asked once, before the uevent.
    fn has(&self, id: Self::Id) -> bool;

    fn show(&self, id: Self::Id, out: &mut dyn fmt::Write) -> Result;

    fn store(&self, id: Self::Id, text: &[u8]) -> Result;

    fn suspend(&self) -> Result;

    fn resume(&self) -> Result;

    fn shutdown(&self);
}

/// The C side's view of the class. All zeros is valid for every field.
struct Tables {
    class: bindings::class,
    pm: bindings::dev_pm_ops,
    group: bindings::attribute_group,
    groups: [*const bindings::attribute_group; 2],
    attributes: [Slot; MAX_ATTRIBUTES],
    pointers: [*mut bindings::attribute; MAX_ATTRIBUTES + 1],
}

#[repr(C)]
struct Slot {
    /// First, so that a pointer to it is a pointer to the whole.
    raw: bindings::device_attribute,
    index: usize,
}

/// A class, for use as a `static`.
///
/// # Invariants
///
/// `tables` is written only by the one call of [`Self::register`] that sets `taken`. Bit `n` of
/// `numbers` is set while device number `n` exists.
pub(crate) struct Class<T> {
    tables: Opaque<Tables>,
    taken: Atomic<bool>,
    registered: Atomic<bool>,
    numbers: Atomic<u64>,
    _handler: PhantomData<fn(T)>,
}

// SAFETY: By the invariant the tables have one writer, which is done before `registered` lets
// anyone read them.
unsafe impl<T> Sync for Class<T> {}

/// Keeps a class registered. Drop it after the class's devices.
pub(crate) struct Registration<T: 'static>(&'static Class<T>);

impl<T: Handler> Class<T> {
    pub(crate) const fn new() -> Self {
        Self {
            tables: Opaque::zeroed(),
            taken: Atomic::new(false),
            registered: Atomic::new(false),
            numbers: Atomic::new(0),
            _handler: PhantomData,
        }
    }

    /// Registers the class. This works once.
    pub(crate) fn register(&'static self, name: &'static CStr) -> Result<Registration<T>> {
        const { assert!(T::ATTRIBUTES.len() <= MAX_ATTRIBUTES) };
        if self.taken.xchg(true, Full) {
            return Err(EBUSY);
        }
        let tables = self.tables.get();
        // SAFETY: We set `taken`, so the tables are ours alone, and every index is within them by
        // the assertion. Everything they point to is static, and both lists end in a null.
        to_result(unsafe {
            for (index, attribute) in T::ATTRIBUTES.iter().enumerate() {
                let slot = &raw mut (*tables).attributes[index];
                (*slot).index = index;
                (*slot).raw.attr.name = attribute.name.as_char_ptr();
                (*slot).raw.attr.mode = attribute.mode;
                crate::compat::set_show_and_store(&mut (*slot).raw, Self::show, Self::store);
                ffi::ccb_helper_sysfs_attr_init(slot.cast());
                (*tables).pointers[index] = slot.cast();
            }
            crate::compat::set_group(
                &mut (*tables).group,
                Self::is_visible,
                (&raw mut (*tables).pointers).cast(),
            );
            (*tables).groups[0] = &raw const (*tables).group;
            let pm = &mut (*tables).pm;
            for hook in [&mut pm.suspend, &mut pm.freeze, &mut pm.poweroff] {
                *hook = Some(Self::suspend);
            }
            for hook in [&mut pm.resume, &mut pm.thaw, &mut pm.restore] {
                *hook = Some(Self::resume);
            }
            (*tables).class.name = name.as_char_ptr();
            (*tables).class.dev_groups = (&raw mut (*tables).groups).cast();
            (*tables).class.pm = &raw const (*tables).pm;
            (*tables).class.shutdown_pre = Some(Self::shutdown);
            bindings::class_register(self.raw())
        })?;
        self.registered.xchg(true, Full);
        Ok(Registration(self))
    }

    /// Adds the device `PREFIXn` under `parent`, with the lowest free number of 64.
    pub(crate) fn add(
        &'static self,
        parent: &Device,
        prefix: &CStr,
        handler: Arc<T>,
    ) -> Result<Member<T>> {
        if !self.registered.load(kernel::sync::atomic::Acquire) {
            return Err(ENODEV);
        }
        let number = Number::take(&self.numbers)?;
        // SAFETY: The class is registered and the parent valid. The driver data is the `T` that the
        // callbacks expect, and lives until `Member::drop` has removed the device. The format takes
        // a C string and an unsigned int.
        let dev = from_err_ptr(unsafe {
            bindings::device_create(
                self.raw(),
                raw_device(parent),
                0,
                Arc::as_ptr(&handler).cast_mut().cast(),
                c"%s%u".as_char_ptr(),
                prefix.as_char_ptr(),
                number.n,
            )
        })?;
        // INVARIANT: Just created.
        Ok(Member {
            dev: NonNull::new(dev).ok_or(ENODEV)?,
            _handler: handler,
            _number: number,
        })
    }

    /// # Safety
    ///
    /// `dev` must be the argument of a callback set in [`Self::register`], and `'a` must end with it.
    unsafe fn handler<'a>(dev: *mut bindings::device) -> &'a T {
        // SAFETY: Only `add` makes devices of this class, and it sets a `T` as their data. That
        // outlives `device_del`, which waits for sysfs callbacks, and for the device lock under
        // which those of suspend and resume run. `shutdown` checks for itself.
        unsafe { &*ffi::ccb_helper_dev_get_drvdata(dev.cast()).cast::<T>() }
    }

    /// # Safety
    ///
    /// `attr` must be one of the attributes set up in [`Self::register`].
    unsafe fn id(attr: *mut bindings::device_attribute) -> Result<T::Id> {
        // SAFETY: The attribute starts a `Slot`, which is static and no longer written.
        let index = unsafe { (*attr.cast::<Slot>()).index };
        T::ATTRIBUTES
            .get(index)
            .map(|attribute| attribute.id)
            .ok_or(EIO)
    }

    /// # Safety
    ///
    /// Only sysfs may call this, for a device of the class.
    unsafe extern "C" fn is_visible(
        kobj: *mut bindings::kobject,
        attr: *mut bindings::attribute,
        _: c_int,
    ) -> bindings::umode_t {
        // SAFETY: sysfs passes the kobject of one of our devices, and one of our attributes.
        let (handler, id, mode) = unsafe {
            let dev = kernel::container_of!(kobj, bindings::device, kobj);
            (Self::handler(dev), Self::id(attr.cast()), (*attr).mode)
        };
        match id {
            Ok(id) if handler.has(id) => mode,
            _ => 0,
        }
    }

    /// # Safety
    ///
    /// Only sysfs may call this, for a device of the class.
    unsafe extern "C" fn show(
        dev: *mut bindings::device,
        attr: *mut bindings::device_attribute,
        buf: *mut c_char,
    ) -> isize {
        // SAFETY: sysfs passes one of our devices and attributes, and a zeroed page for us alone.
        let (handler, id, page) = unsafe {
            (
                Self::handler(dev),
                Self::id(attr),
                core::slice::from_raw_parts_mut(buf, PAGE_SIZE - 1),
            )
        };
        let mut out = Formatter::new(page);
        from_result(|| {
            handler
                .show(id?, &mut out)
                .map(|()| out.bytes_written() as isize)
        })
    }

    /// # Safety
    ///
    /// Only sysfs may call this, for a device of the class.
    unsafe extern "C" fn store(
        dev: *mut bindings::device,
        attr: *mut bindings::device_attribute,
        buf: *const c_char,
        len: usize,
    ) -> isize {
        // SAFETY: sysfs passes one of our devices and attributes, and a copy of the `len` bytes.
        let (handler, id, text) = unsafe {
            (
                Self::handler(dev),
                Self::id(attr),
                core::slice::from_raw_parts(buf, len),
            )
        };
        from_result(|| handler.store(id?, text).map(|()| len as isize))
    }

    /// # Safety
    ///
    /// Only the driver core may call this, for a device of the class.
    unsafe extern "C" fn suspend(dev: *mut bindings::device) -> c_int {
        // SAFETY: This is a callback for one of our devices.
        from_result(|| unsafe { Self::handler(dev) }.suspend().map(|()| 0))
    }

    /// # Safety
    ///
    /// Only the driver core may call this, for a device of the class.
    unsafe extern "C" fn resume(dev: *mut bindings::device) -> c_int {
        // SAFETY: This is a callback for one of our devices.
        from_result(|| unsafe { Self::handler(dev) }.resume().map(|()| 0))
    }

    /// # Safety
    ///
    /// Only the driver core may call this, for a device of the class.
    unsafe extern "C" fn shutdown(dev: *mut bindings::device) -> c_int {
        // SAFETY: This is a callback for one of our devices, which may have been removed while the
        // caller waited for its parent's lock. Then its data is null; if not, that lock keeps the
        // parent's driver from removing it.
        unsafe {
            if !(*dev).driver_data.is_null() {
                Self::handler(dev).shutdown();
            }
        }
        0
    }
}

impl<T> Class<T> {
    fn raw(&self) -> *const bindings::class {
        // SAFETY: The pointer is to our own tables, and nothing is read.
        unsafe { &raw const (*self.tables.get()).class }
    }
}

impl<T> Drop for Registration<T> {
    fn drop(&mut self) {
        self.0.registered.xchg(false, Full);
        // SAFETY: A `Registration` exists only for a registered class.
        unsafe { bindings::class_unregister(self.0.raw()) }
    }
}

/// A device's number, which is free again on drop.
struct Number {
    n: u32,
    taken: &'static Atomic<u64>,
}

impl Number {
    fn take(taken: &'static Atomic<u64>) -> Result<Self> {
        loop {
            let old = taken.load(Relaxed);
            let n = old.trailing_ones();
            let bit = 1u64.checked_shl(n).ok_or(ENOSPC)?;
            if taken.cmpxchg(old, old | bit, Full).is_ok() {
                return Ok(Self { n, taken });
            }
        }
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        self.taken.fetch_sub(1 << self.n, Full);
    }
}

/// A device of a class. Dropping it waits for its handler's methods, so hold no lock they take.
/// Drop it in the parent's probe or unbind.
///
/// # Invariants
///
/// `dev` was made by [`Class::add`] with `_handler` as its data, and is still registered.
pub(crate) struct Member<T> {
    dev: NonNull<bindings::device>,
    _handler: Arc<T>,
    _number: Number,
}

// SAFETY: Any thread may use and unregister a device, and the handler is `Send` and `Sync`.
unsafe impl<T: Handler> Send for Member<T> {}
// SAFETY: As above; the methods that take `&self` are safe to call at the same time.
unsafe impl<T: Handler> Sync for Member<T> {}

impl<T> Member<T> {
    pub(crate) fn device(&self) -> &Device {
        // SAFETY: By the invariant the device is valid for as long as `self`.
        unsafe { Device::from_raw(self.dev.as_ptr()) }
    }

    /// Wakes those who poll or watch the attribute. May sleep.
    pub(crate) fn notify(&self, name: &CStr) {
        // SAFETY: The device is registered by the invariant, and `name` is a C string.
        unsafe {
            bindings::sysfs_notify(
                &raw mut (*self.dev.as_ptr()).kobj,
                ptr::null(),
                name.as_char_ptr(),
            )
        }
    }
}

impl<T> Drop for Member<T> {
    fn drop(&mut self) {
        let _alive = ARef::<Device>::from(self.device());
        // SAFETY: The device is registered by the invariant, and our reference keeps it valid after.
        unsafe {
            bindings::device_unregister(self.dev.as_ptr());
            (*self.dev.as_ptr()).driver_data = ptr::null_mut();
        }
    }
}
