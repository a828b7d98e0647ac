// SPDX-License-Identifier: GPL-2.0-only

//! An input device with keys.

use super::{device::raw_device, ffi};
use core::ptr::NonNull;
use kernel::{device::Device, error::to_result, prelude::*, str::CString, types::Opaque};

/// The highest key code.
pub(crate) const KEY_MAX: u32 = ffi::KEY_MAX;

/// What an input device is attached through.
#[derive(Clone, Copy)]
pub(crate) enum BusType {
    Host = ffi::BUS_HOST as isize,
    Spi = ffi::BUS_SPI as isize,
}

/// What scans the keys.
pub(crate) trait Driver: Send + Sync + 'static {
    /// Whether the device has a user and is not inhibited. This may sleep, and may be called while
    /// the device is registered or dropped.
    fn set_open(&self, is_open: bool);
}

/// How an input device appears. Key code 0 leaves a scan code unmapped.
pub(crate) struct Description<'a, const N: usize> {
    pub(crate) parent: &'a Device,
    pub(crate) name: CString,
    pub(crate) phys: CString,
    pub(crate) bus_type: BusType,
    pub(crate) codes: &'a [u16; N],
    pub(crate) autorepeat: bool,
}

/// A registered input device with a keymap of `N` scan codes, which evdev may change.
///
/// # Invariants
///
/// `dev` is registered, and points to the other fields' allocations.
pub(crate) struct InputDevice<const N: usize> {
    dev: NonNull<ffi::input_dev>,
    keymap: KBox<Opaque<[u16; N]>>,
    _name: CString,
    _phys: CString,
    _driver: KBox<dyn Driver>,
}

// SAFETY: Any thread may report events on an input device and unregister it.
unsafe impl<const N: usize> Send for InputDevice<N> {}

impl<const N: usize> InputDevice<N> {
    pub(crate) fn register<T: Driver>(description: Description<'_, N>, driver: T) -> Result<Self> {
        let Description {
            parent,
            name,
            phys,
            bus_type,
            codes,
            autorepeat,
        } = description;
        let driver = KBox::new(driver, GFP_KERNEL)?;
        if codes.iter().any(|&code| u32::from(code) > KEY_MAX) {
            return Err(EINVAL);
        }
        let keymap = KBox::new(Opaque::new(*codes), GFP_KERNEL)?;
        // SAFETY: No requirements.
        let dev = NonNull::new(unsafe { ffi::input_allocate_device() }).ok_or(ENOMEM)?;
        let raw = dev.as_ptr();

        // SAFETY: The device is valid, and ours alone until it is registered.
        let new = unsafe { &mut *raw };
        new.name = name.as_char_ptr();
        new.phys = phys.as_char_ptr();
        new.id.bustype = bus_type as u16;
        new.open = Some(open::<T>);
        new.close = Some(close::<T>);
        new.keycode = keymap.get().cast();
        new.keycodemax = N as c_uint;
        new.keycodesize = size_of::<u16>() as c_uint;
        new.evbit[0] |= usize::from(autorepeat) << ffi::EV_REP;
        let embedded = (&raw mut new.dev).cast::<kernel::bindings::device>();
        // SAFETY: The field is a `struct device`. Registering takes a reference to its parent.
        unsafe { (*embedded).parent = raw_device(parent) };
        let data = core::ptr::from_ref::<T>(&driver).cast_mut().cast();
        // SAFETY: The device is valid, and its driver data is ours.
        unsafe { ffi::ccb_helper_dev_set_drvdata(embedded.cast(), data) };

        // SAFETY: The device is valid.
        unsafe { ffi::input_set_capability(raw, ffi::EV_MSC, ffi::MSC_SCAN) };
        for &code in codes {
            // SAFETY: The device is valid, and the code is at most `KEY_MAX`.
            unsafe { ffi::input_set_capability(raw, ffi::EV_KEY, code.into()) };
        }
        // SAFETY: The device is filled in. Its strings, keymap and driver are on the heap, and are
        // freed only after `drop` has unregistered it; from then on it is closed, evdev refuses
        // every ioctl and sysfs is gone, so nothing uses them.
        let registered = to_result(unsafe { ffi::input_register_device(raw) });
        if let Err(error) = registered {
            // SAFETY: The device is valid and not registered.
            unsafe { ffi::input_free_device(raw) };
            return Err(error);
        }
        // INVARIANT: Just registered.
        Ok(Self {
            dev,
            keymap,
            _name: name,
            _phys: phys,
            _driver: driver,
        })
    }

    /// The key code that `scan` has now.
    pub(crate) fn code(&self, scan: u16) -> u16 {
        if usize::from(scan) >= N {
            return 0;
        }
        let entry = self.keymap.get().cast::<u16>().wrapping_add(scan.into());
        // SAFETY: The entry is within the keymap. The input core may store to it at the same time;
        // an aligned volatile load is the kernel's `READ_ONCE`, and gives either value.
        unsafe { entry.read_volatile() }
    }

    pub(crate) fn report_scan(&self, scan: u16) {
        self.event(ffi::EV_MSC, ffi::MSC_SCAN, scan.into());
    }

    pub(crate) fn report_key(&self, code: u16, down: bool) {
        self.event(ffi::EV_KEY, code.into(), down.into());
    }

    pub(crate) fn sync(&self) {
        self.event(ffi::EV_SYN, ffi::SYN_REPORT, 0);
    }

    fn event(&self, kind: c_uint, code: c_uint, value: c_int) {
        // SAFETY: The device is registered by the invariant. The core checks the code.
        unsafe { ffi::input_event(self.dev.as_ptr(), kind, code, value) }
    }
}

impl<const N: usize> Drop for InputDevice<N> {
    fn drop(&mut self) {
        // SAFETY: The device is registered by the invariant. This also gives up our reference.
        unsafe { ffi::input_unregister_device(self.dev.as_ptr()) }
    }
}

/// # Safety
///
/// Only the input core may call this, for a device that was registered with a `T`.
unsafe extern "C" fn open<T: Driver>(dev: *mut ffi::input_dev) -> c_int {
    // SAFETY: This is a callback of `dev`.
    unsafe { driver_of::<T>(dev) }.set_open(true);
    0
}

/// # Safety
///
/// Only the input core may call this, for a device that was registered with a `T`.
unsafe extern "C" fn close<T: Driver>(dev: *mut ffi::input_dev) {
    // SAFETY: This is a callback of `dev`.
    unsafe { driver_of::<T>(dev) }.set_open(false);
}

/// # Safety
///
/// `dev` must be the argument of [`open`] or [`close`], and `'a` must end with that call.
unsafe fn driver_of<'a, T>(dev: *mut ffi::input_dev) -> &'a T {
    let embedded = dev.wrapping_byte_add(core::mem::offset_of!(ffi::input_dev, dev));
    // SAFETY: The core keeps the device valid during a callback.
    let data = unsafe { ffi::ccb_helper_dev_get_drvdata(embedded.cast()) };
    // SAFETY: The data is the `T`, which is freed only after unregistering has closed the device.
    unsafe { &*data.cast::<T>() }
}
