// SPDX-License-Identifier: GPL-2.0-only

//! A GPIO line's threaded interrupt, which disables itself and wakes a thread of ours.
//!
//! The kernel crate's requests take only a platform device's own interrupts, and cannot be
//! disabled.

use super::{
    device::{parent_of, raw_device},
    device_link,
    devres::BoundGuard,
    ffi,
    flag::Flag,
    gpio::Desc,
    thread::Waker,
};
use crate::compat::kernel_str;
use core::ffi::CStr;
use kernel::{
    bindings,
    device::{Bound, Device},
    error::to_result,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Acquire, Atomic, Full},
        Arc,
    },
};

/// The edges that raise an interrupt, by the line's logical level.
pub(crate) enum Trigger {
    Falling,
    Both,
}

/// An interrupt that can be requested.
///
/// # Invariants
///
/// `number` stays allocated while this exists: a managed link has our device unbound before the
/// line's controller, and the guard holds that unbind up.
pub(crate) struct IrqRequest {
    number: u32,
    trigger_flags: u32,
    _guard: BoundGuard,
}

impl IrqRequest {
    /// Finds the interrupt of one of the lines of `dev`. This may defer the probe.
    pub(crate) fn new(dev: &Device<Bound>, line: &Desc, trigger: Trigger) -> Result<Self> {
        // The link would be to gpiolib's proxy, which outlasts the real controller's interrupts.
        if line.is_shared() {
            return Err(ENXIO);
        }
        let number = line.irq()?;
        device_link::add_managed(dev, parent_of(&line.controller()).ok_or(ENXIO)?)?;
        let (rising, falling) = (
            bindings::IRQF_TRIGGER_RISING,
            bindings::IRQF_TRIGGER_FALLING,
        );
        // INVARIANT: The link was just made.
        Ok(Self {
            number,
            trigger_flags: match trigger {
                Trigger::Falling if line.is_active_low() => rising,
                Trigger::Falling => falling,
                Trigger::Both => rising | falling,
            },
            _guard: BoundGuard::new(dev)?,
        })
    }
}

/// `None` if the error means that the line has to be polled.
pub(crate) fn unless_unavailable<T>(interrupt: Result<T>) -> Result<Option<T>> {
    match interrupt {
        Err(error) if error == EPROBE_DEFER || error == ENOMEM => Err(error),
        other => Ok(other.ok()),
    }
}

/// What the handler is given.
struct Cookie {
    dev: ARef<Device>,
    waker: Waker,
    /// How often the handler has disabled the interrupt since it was last armed. A second
    /// edge can have woken it again before it did.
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
/// The interrupt is requested with `cookie` as its cookie.
pub(crate) struct Irq {
    request: IrqRequest,
    cookie: Arc<Cookie>,
    wakeup_source: bool,
}

impl Irq {
    /// Requests the interrupt, armed. `dev` is the device that can be made a wake-up source.
    pub(crate) fn new(
        request: IrqRequest,
        name: &'static CStr,
        dev: &Device,
        waker: Waker,
    ) -> Result<Self> {
        let cookie = Cookie {
            dev: dev.into(),
            waker,
            fired: Atomic::new(0),
            wakes_system: Flag::new(false),
        };
        let cookie = Arc::new(cookie, GFP_KERNEL)?;
        // SAFETY: `handle` gets the `Cookie` that it expects, which lives until `drop` has freed the
        // interrupt. The name is static.
        to_result(unsafe {
            bindings::request_threaded_irq(
                request.number,
                None,
                Some(Self::handle),
                (request.trigger_flags | bindings::IRQF_ONESHOT) as c_ulong,
                kernel_str(name).as_char_ptr(),
                Arc::as_ptr(&cookie).cast_mut().cast(),
            )
        })?;
        // INVARIANT: Just requested.
        Ok(Self {
            request,
            cookie,
            wakeup_source: false,
        })
    }

    /// # Safety
    ///
    /// Only the interrupt core may call this, in a thread and with the cookie of our request.
    unsafe extern "C" fn handle(irq: c_int, cookie: *mut c_void) -> bindings::irqreturn_t {
        // SAFETY: By the invariant the cookie is a `Cookie`, and `free_irq` waits for this handler.
        let cookie = unsafe { &*cookie.cast::<Cookie>() };
        // SAFETY: This takes the irqchip's bus lock, which may sleep, and so may a threaded handler.
        // It comes before the count, so `arm` never enables an interrupt that is not disabled.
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
            unsafe { bindings::enable_irq(self.request.number) };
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
            to_result(unsafe { bindings::irq_set_irq_wake(self.request.number, on.into()) })?;
            self.cookie.wakes_system.store(on);
        }
        Ok(())
    }
}

impl Drop for Irq {
    fn drop(&mut self) {
        self.disable_wake();
        // SAFETY: By the invariant the interrupt is requested with this cookie.
        unsafe {
            bindings::free_irq(
                self.request.number,
                Arc::as_ptr(&self.cookie).cast_mut().cast(),
            )
        };
        if self.wakeup_source {
            // SAFETY: The device is valid.
            unsafe {
                ffi::ccb_helper_device_init_wakeup(raw_device(&self.cookie.dev).cast(), false)
            };
        }
    }
}
