// SPDX-License-Identifier: GPL-2.0-only

//! Driver for Sanyo/onsemi CCB LCD drivers on bit-banged GPIO lines, or on an SPI controller.
//!
//! Limits of the hardware:
//! - Nothing but keys can be read back. A chip that lost power is healed by resending its frame.
//! - A key's release is never reported, so it is inferred from the chip's scan time.
//! - Duty, ports and key rows come from the device tree alone: a wrong value puts DC on the glass.
//!
//! Each group of modules below uses only those after it.

// Binding and unbinding.
mod probe;

// What the rest of the kernel sees of a display.
mod leds;
mod ports;
mod power;
mod sysfs;

// A bus's lock and its thread.
mod controller;

// What is behind that lock.
mod bus;

// What is on the bus.
mod detect;
mod display;
mod keypad;
mod line;

// The wire.
mod monitor;
mod transport;

// The device tree.
mod description;
mod node;

// Small parts.
mod budget;
mod files;
mod ratelimit;
mod setting_names;

// The kernel.
#[allow(dead_code)] // The simulator uses the rest.
mod wrappers;

mod compat;

#[allow(unused_attributes, dead_code, unreachable_pub, unused_imports)] // Userspace uses the rest.
#[path = "../protocol/src/lib.rs"]
mod protocol;

use compat::{kernel_str, PlatformDriver, PlatformRegistration};
use kernel::{
    device::{Bound, Device},
    of,
    prelude::*,
};
use probe::BoundBus;
use wrappers::class;

module! {
    type: CcbPanel,
    name: "ccb_panel",
    authors: ["The ccb-panel developers"],
    description: "Sanyo/onsemi CCB LCD front panels on GPIO lines or SPI",
    license: "GPL v2",
    alias: ["spi:ccb-spi"],
}

/// The driver of a bus on GPIO lines.
struct GpioDriver;

crate::of_table!(OF_TABLE, c"onnn,ccb-gpio");

impl PlatformDriver for GpioDriver {
    const OF_TABLE: of::IdTable<()> = &OF_TABLE;
    /// Suspend and resume are each display's, in [`power`].
    type Data = BoundBus;

    fn probe(dev: &Device<Bound>) -> Result<BoundBus> {
        BoundBus::probe(dev, transport::gpio::open)
    }
}

/// The driver of a bus on an SPI controller.
#[cfg(CONFIG_SPI_MASTER)]
mod spi_driver {
    use crate::{description::BusDescription, probe::BoundBus, transport, wrappers::spi};
    use core::ffi::CStr;
    use kernel::{
        device::{Bound, Device},
        prelude::*,
    };

    pub(super) struct SpiDriver;

    impl spi::Driver for SpiDriver {
        const COMPATIBLE: &'static CStr = c"onnn,ccb-spi";
        const MODEL: &'static CStr = c"ccb-spi";
        type Data = BoundBus;

        fn probe(dev: &Device<Bound>, device: spi::SpiDevice) -> Result<BoundBus> {
            BoundBus::probe(dev, |bus: &BusDescription<'_>| {
                transport::spi::open(bus, device)
            })
        }
    }

    pub(super) type Registration = spi::Registration<SpiDriver>;
}

/// A kernel without SPI has nothing to register with.
#[cfg(not(CONFIG_SPI_MASTER))]
mod spi_driver {
    use core::ffi::CStr;
    use kernel::prelude::*;

    pub(super) struct Registration;

    impl Registration {
        pub(super) fn new(_name: &'static CStr, _module: &'static ThisModule) -> Result<Self> {
            Ok(Self)
        }
    }
}

/// Fields drop in order, so every device is gone before its class.
#[pin_data]
struct CcbPanel {
    #[pin]
    _gpio_driver: PlatformRegistration<GpioDriver>,
    _spi_driver: spi_driver::Registration,
    _class: class::Registration<controller::Handle>,
}

impl kernel::InPlaceModule for CcbPanel {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _class: sysfs::CLASS.register(c"auxdisplay")?,
            _spi_driver: spi_driver::Registration::new(c"ccb-panel", module)?,
            _gpio_driver <- PlatformRegistration::new(kernel_str(c"ccb-panel"), module),
        })
    }
}
