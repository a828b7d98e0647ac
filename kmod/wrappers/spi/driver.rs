// SPDX-License-Identifier: GPL-2.0-only

//! Binding to SPI devices.

use super::device::SpiDevice;
use crate::compat::kernel_str;
use crate::wrappers::ffi;
use core::{ffi::CStr, marker::PhantomData, ptr::NonNull};
use kernel::{
    device::{Bound, Device},
    error::{from_result, to_result},
    prelude::*,
    types::Opaque,
};

/// A driver for one compatible.
pub(crate) trait Driver: 'static {
    const COMPATIBLE: &'static CStr;
    /// The compatible without its vendor. `spi:` and this is the alias that loads the module.
    const MODEL: &'static CStr;

    /// Dropping it is the unbind.
    type Data: Send;

    fn probe(dev: &Device<Bound>, spi: SpiDevice) -> Result<Self::Data>;
}

/// Each table has one entry, and one of zeros that ends it.
struct Tables {
    driver: ffi::spi_driver,
    models: [ffi::spi_device_id; 2],
    compatibles: [ffi::of_device_id; 2],
}

/// A registered driver.
///
/// # Invariants
///
/// `tables.driver` is registered, and points at the other two tables.
pub(crate) struct Registration<T: Driver> {
    tables: Pin<KBox<Opaque<Tables>>>,
    _driver: PhantomData<fn() -> T>,
}

// SAFETY: Any thread may unregister a driver.
unsafe impl<T: Driver> Send for Registration<T> {}
// SAFETY: A shared reference gives access to nothing.
unsafe impl<T: Driver> Sync for Registration<T> {}

fn copy_name(name: &CStr, to: &mut [c_char]) -> Result {
    let name = name.to_bytes_with_nul();
    to.get_mut(..name.len())
        .ok_or(EINVAL)?
        .copy_from_slice(name);
    Ok(())
}

impl<T: Driver> Registration<T> {
    pub(crate) fn new(name: &'static CStr, module: &'static ThisModule) -> Result<Self> {
        let tables = KBox::pin(Opaque::<Tables>::zeroed(), GFP_KERNEL)?;
        // SAFETY: Zeros are valid for these C structures, and nothing else has them yet.
        let Tables {
            driver,
            models,
            compatibles,
        } = unsafe { &mut *tables.get() };
        copy_name(T::MODEL, &mut models[0].name)?;
        copy_name(T::COMPATIBLE, &mut compatibles[0].compatible)?;
        driver.id_table = models.as_ptr();
        driver.driver.of_match_table = compatibles.as_ptr();
        driver.driver.name = kernel_str(name).as_char_ptr();
        driver.probe = Some(Self::probe);
        driver.remove = Some(Self::remove);
        // SAFETY: The driver is filled in. It, its tables and its name stay in place until it is
        // unregistered.
        to_result(unsafe { ffi::__spi_register_driver(module.as_ptr().cast(), driver) })?;
        // INVARIANT: Just registered.
        Ok(Self {
            tables,
            _driver: PhantomData,
        })
    }

    /// # Safety
    ///
    /// `spi` is a device that the driver core is binding to this driver.
    unsafe extern "C" fn probe(spi: *mut ffi::spi_device) -> c_int {
        from_result(|| {
            let spi = NonNull::new(spi).ok_or(ENODEV)?;
            // SAFETY: The device is valid, and this makes no reference.
            let raw_dev = unsafe { &raw mut (*spi.as_ptr()).dev };
            // SAFETY: The driver core holds a reference to the device throughout the probe, during
            // which it counts as bound.
            let dev = unsafe { Device::<Bound>::from_raw(raw_dev.cast()) };
            let room = KBox::<T::Data>::new_uninit(GFP_KERNEL)?;
            // SAFETY: We are the device's driver, and `dev` is embedded in it.
            let device = unsafe { SpiDevice::new(spi, dev) }?;
            let data = KBox::into_raw(room.write(T::probe(dev, device)?));
            // SAFETY: The device is valid, and its driver data is ours.
            unsafe { ffi::ccb_helper_dev_set_drvdata(raw_dev, data.cast()) };
            Ok(0)
        })
    }

    /// # Safety
    ///
    /// [`Self::probe`] has succeeded for `spi`, and this has not been called since.
    unsafe extern "C" fn remove(spi: *mut ffi::spi_device) {
        // SAFETY: The device is valid, and this makes no reference.
        let raw_dev = unsafe { &raw const (*spi).dev };
        // SAFETY: The device is valid.
        let data = unsafe { ffi::ccb_helper_dev_get_drvdata(raw_dev) };
        // SAFETY: The probe left this box there, and nothing else uses it.
        drop(unsafe { KBox::from_raw(data.cast::<T::Data>()) });
    }
}

impl<T: Driver> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The tables are valid, and this makes no reference.
        let driver = unsafe { &raw mut (*self.tables.get()).driver.driver };
        // SAFETY: The driver is registered by the invariant.
        unsafe { ffi::driver_unregister(driver) };
    }
}
