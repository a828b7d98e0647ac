// SPDX-License-Identifier: GPL-2.0-only

//! Safe wrappers for what the kernel crate lacks. All the driver's `unsafe` is in this folder.
//!
//! A wrapper that registers callbacks owns what they use, and unregisters on drop. Leaking one
//! leaks that data too, so no callback can outlive it.

#![warn(clippy::multiple_unsafe_ops_per_block)]

pub(crate) mod class;
pub(crate) mod device;
pub(crate) mod device_link;
pub(crate) mod devres;
pub(crate) mod flag;
pub(crate) mod gpio;
pub(crate) mod gpio_chip;
pub(crate) mod input;
pub(crate) mod irq;
pub(crate) mod led;
pub(crate) mod regulator;
pub(crate) mod rt_mutex;
#[cfg(CONFIG_SPI_MASTER)]
pub(crate) mod spi;
pub(crate) mod thread;
pub(crate) mod time;
pub(crate) mod trace;

/// Generated from `helpers.h`. Where a type is also in `kernel::bindings`, both come from the
/// same declaration, and pointers are cast between them.
#[allow(
    warnings,
    clippy::all,
    clippy::pedantic,
    clippy::restriction,
    unsafe_op_in_unsafe_fn
)]
pub(crate) mod ffi {
    type __kernel_size_t = usize;
    type __kernel_ssize_t = isize;
    type __kernel_ptrdiff_t = isize;

    include!(env!("CCB_BINDINGS"));
}
