// SPDX-License-Identifier: GPL-2.0-only

//! An interrupt on a GPIO line's falling edge that turns itself off and wakes a thread.
//!
//! The kernel crate's requests take only a platform device's own interrupts, and cannot be
//! disabled.

use super::{device::raw_device, ffi, flag::Flag, gpio::Desc, thread::Waker};
use crate::compat::kernel_str;
use kernel::{
    bindings,
    device::Device,
    error::to_result,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Acquire, Atomic, Full},
        Arc,
    },
};

/// What the handler is given.
struct Cookie {
    dev: ARef<Device>,
    waker: Waker,
    /// How often the handler has disabled the interrupt since it was last armed. A handler that
    /// is forced into a thread can run twice.
    fired: Atomic<u32>,
    wakes_system: Flag,
}

impl Cookie {
    fn wake_system(&self) {
        if self.wakes_system.load() {
            // SAFETY: The device is valid, and this may be called in any context.
            unsafe { ffi::ccb_helper_pm_wakeup_hard_event(raw_device(&self.dev).cast()) };
        }
    }
}

/// A requested interrupt. It fires once, and then not until it is armed again.
///
/// # Invariants
///
/// `irq` is requested with `cookie` as its cookie. Like any consumer of a GPIO's interrupt, we rely
/// on the device link that unbinds us before the line's controller, whose removal would free it.
pub(crate) struct OneShot {
    irq: u32,
    cookie: Arc<Cookie>,
    wakeup_source: bool,
}

impl OneShot {
    /// Requests the interrupt for `line` going logically low, armed.
    pub(crate) fn new(dev: &Device, line: &Desc, waker: Waker) -> Result<Self> {
        let irq = line.irq()?;
        let edge = match line.is_active_low() {
            true => bindings::IRQF_TRIGGER_RISING,
            false => bindings::IRQF_TRIGGER_FALLING,
        };
        let cookie = Cookie {
            dev: dev.into(),
            waker,
            fired: Atomic::new(0),
            wakes_system: Flag::new(false),
        };
        let cookie = Arc::new(cookie, GFP_KERNEL)?;
        // SAFETY: `handle` gets the `Cookie` that it expects, which lives until `drop` has freed the
        // interrupt, and it may run in any context. The name is static.
        to_result(unsafe {
            bindings::request_any_context_irq(
                irq,
                Some(Self::handle),
                edge as c_ulong,
                kernel_str(c"ccb-do").as_char_ptr(),
                Arc::as_ptr(&cookie).cast_mut().cast(),
            )
        })?;
        // INVARIANT: Just requested.
        Ok(Self {
            irq,
            cookie,
            wakeup_source: false,
        })
    }

    /// # Safety
    ///
    /// Only the interrupt core may call this, with the cookie of our request.
    unsafe extern "C" fn handle(irq: c_int, cookie: *mut c_void) -> bindings::irqreturn_t {
        // SAFETY: By the invariant the cookie is a `Cookie`, and `free_irq` waits for this handler.
        let cookie = unsafe { &*cookie.cast::<Cookie>() };
        // SAFETY: A handler may disable its own interrupt in this way. That comes before it is
        // counted, so `arm` never enables an interrupt that is not disabled.
        unsafe { bindings::disable_irq_nosync(irq as c_uint) };
        cookie.fired.fetch_add(1, Full);
        cookie.wake_system();
        cookie.waker.wake();
        crate::compat::IRQ_HANDLED
    }

    /// Whether the interrupt has fired since it was last armed.
    pub(crate) fn has_fired(&self) -> bool {
        self.cookie.fired.load(Acquire) != 0
    }

    /// Lets the interrupt fire again. An edge while it was off may be lost, so look at the line next.
    pub(crate) fn arm(&mut self) {
        for _ in 0..self.cookie.fired.xchg(0, Full) {
            // SAFETY: The interrupt is ours, and this balances one of the handler's disables.
            unsafe { bindings::enable_irq(self.irq) };
        }
    }

    /// Gives the device its `power/wakeup` attribute, enabled.
    pub(crate) fn make_wakeup_source(&mut self) -> Result {
        self.wakeup_source = true;
        // SAFETY: The device is valid.
        to_result(unsafe {
            ffi::ccb_helper_device_init_wakeup(raw_device(&self.cookie.dev).cast(), true)
        })
    }

    /// Ends a system sleep as the interrupt would.
    pub(crate) fn wake_system(&self) {
        self.cookie.wake_system();
    }

    /// Whether the device is a wake-up source, and `power/wakeup` is enabled.
    pub(crate) fn may_wake_system(&self) -> bool {
        // SAFETY: The device is valid.
        unsafe { ffi::ccb_helper_device_may_wakeup(raw_device(&self.cookie.dev).cast()) }
    }

    /// Has the interrupt end a system sleep. Not every interrupt controller can.
    pub(crate) fn enable_wake(&mut self) -> Result {
        self.switch_wake(true)
    }

    /// Undoes [`Self::enable_wake`], if that succeeded.
    pub(crate) fn disable_wake(&mut self) {
        // If the controller refuses, the interrupt stays as it is, and the next call tries again.
        let _ = self.switch_wake(false);
    }

    fn switch_wake(&mut self, on: bool) -> Result {
        if on != self.cookie.wakes_system.load() {
            // SAFETY: The interrupt is ours, and `wakes_system` keeps the calls balanced.
            to_result(unsafe { bindings::irq_set_irq_wake(self.irq, on.into()) })?;
            self.cookie.wakes_system.store(on);
        }
        Ok(())
    }
}

impl Drop for OneShot {
    fn drop(&mut self) {
        self.disable_wake();
        // SAFETY: By the invariant the interrupt is requested with this cookie.
        unsafe { bindings::free_irq(self.irq, Arc::as_ptr(&self.cookie).cast_mut().cast()) };
        if self.wakeup_source {
            // SAFETY: The device is valid.
            unsafe {
                ffi::ccb_helper_device_init_wakeup(raw_device(&self.cookie.dev).cast(), false)
            };
        }
    }
}
