// SPDX-License-Identifier: GPL-2.0-only

//! An input device with keys.

use super::{device::raw_device, ffi};
use core::ptr::NonNull;
use kernel::{device::Device, error::to_result, prelude::*, str::CString, types::Opaque};

/// The highest key code.
pub(crate) const KEY_MAX: u32 = ffi::KEY_MAX;

/// A registered input device with a keymap of `N` scan codes, which evdev may change.
///
/// # Invariants
///
/// `dev` is registered, and points to the three other fields' allocations.
pub(crate) struct Keyboard<const N: usize> {
    dev: NonNull<ffi::input_dev>,
    keymap: KBox<Opaque<[u16; N]>>,
    _name: CString,
    _phys: CString,
}

// SAFETY: Any thread may report events on an input device and unregister it.
unsafe impl<const N: usize> Send for Keyboard<N> {}

impl<const N: usize> Keyboard<N> {
    /// Registers the device. Key code 0 leaves a scan code unmapped.
    pub(crate) fn new(
        parent: &Device,
        name: CString,
        phys: CString,
        codes: [u16; N],
        autorepeat: bool,
    ) -> Result<Self> {
        if codes.iter().any(|&code| u32::from(code) > KEY_MAX) {
            return Err(EINVAL);
        }
        let keymap = KBox::new(Opaque::new(codes), GFP_KERNEL)?;
        // SAFETY: No requirements.
        let dev = NonNull::new(unsafe { ffi::input_allocate_device() }).ok_or(ENOMEM)?;
        let raw = dev.as_ptr();

        // SAFETY: The device is valid, and ours alone until it is registered.
        let new = unsafe { &mut *raw };
        new.name = name.as_char_ptr();
        new.phys = phys.as_char_ptr();
        new.id.bustype = ffi::BUS_HOST as u16;
        new.keycode = keymap.get().cast();
        new.keycodemax = N as c_uint;
        new.keycodesize = size_of::<u16>() as c_uint;
        new.evbit[0] |= usize::from(autorepeat) << ffi::EV_REP;
        let embedded = (&raw mut new.dev).cast::<kernel::bindings::device>();
        // SAFETY: The field is a `struct device`. Registering takes a reference to its parent.
        unsafe { (*embedded).parent = raw_device(parent) };

        // SAFETY: The device is valid.
        unsafe { ffi::input_set_capability(raw, ffi::EV_MSC, ffi::MSC_SCAN) };
        for code in codes {
            // SAFETY: The device is valid, and the code is at most `KEY_MAX`.
            unsafe { ffi::input_set_capability(raw, ffi::EV_KEY, code.into()) };
        }
        // SAFETY: The device is filled in. Its strings and keymap are on the heap, and are freed
        // only after `drop` has unregistered it; from then on evdev refuses every ioctl and sysfs
        // is gone, so nothing reads them.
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

impl<const N: usize> Drop for Keyboard<N> {
    fn drop(&mut self) {
        // SAFETY: The device is registered by the invariant. This also gives up our reference.
        unsafe { ffi::input_unregister_device(self.dev.as_ptr()) }
    }
}
