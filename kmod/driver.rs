// SPDX-License-Identifier: GPL-2.0-only

//! Driver for Sanyo/onsemi CCB LCD drivers on a bit-banged GPIO bus.
//!
//! Limits of the hardware:
//! - Nothing but keys can be read back. A chip that lost power is healed by resending its frame.
//! - A key's release is never reported, so it is inferred from the chip's scan time.
//! - Duty, ports and key rows come from the device tree alone: a wrong value puts DC on the glass.

mod compat;
mod controller;
mod description;
mod display;
mod keypad;
mod leds;
mod line;
mod node;
mod pins;
mod ports;
mod probe;
mod ratelimit;
mod sysfs;
#[allow(dead_code)] // The simulator uses the rest.
mod wrappers;

#[allow(unused_attributes, dead_code, unreachable_pub)] // Userspace uses the rest.
#[path = "../protocol/src/lib.rs"]
mod protocol;

use controller::Handle;
use kernel::{driver::Registration, platform::Adapter, prelude::*};
use wrappers::class::{self, Class};

module! {
    type: CcbPanel,
    name: "ccb_panel",
    authors: ["The ccb-panel developers"],
    description: "Sanyo/onsemi CCB LCD front panels on GPIO lines",
    license: "GPL v2",
}

static CLASS: Class<Handle> = Class::new();

crate::platform_driver!(probe::BoundBus, c"onnn,ccb-gpio");

/// Fields drop in order, so every device is gone before its class.
#[pin_data]
struct CcbPanel {
    #[pin]
    _driver: Registration<Adapter<probe::BoundBus>>,
    _class: class::Registration<Handle>,
}

impl kernel::InPlaceModule for CcbPanel {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _class: CLASS.register(c"auxdisplay")?,
            _driver <- Registration::new(c"ccb-panel", module),
        })
    }
}
