// SPDX-License-Identifier: GPL-2.0-only

//! Models of CCB chips behind a GPIO or SPI controller, for tests and demonstrations.

mod files;
mod floor;
mod nanos;
mod sim_wrappers;
mod spi;
mod spi_wrapper;
mod wire;

#[path = "../../kmod/compat.rs"]
#[allow(dead_code)] // The driver uses the rest, as of the next three.
mod compat;
#[path = "../../kmod/node.rs"]
#[allow(dead_code)]
mod node;
#[path = "../../protocol/src/lib.rs"]
#[allow(unused_attributes, dead_code, unreachable_pub, unused_imports)]
mod protocol;
#[path = "../../kmod/wrappers/mod.rs"]
#[allow(dead_code, unused_imports)]
mod wrappers;

#[path = "../src/model/mod.rs"]
#[allow(dead_code, unreachable_pub)] // Userspace uses the rest, as of the next two.
mod model;
#[path = "../src/posted.rs"]
#[allow(dead_code, unreachable_pub)]
mod posted;
#[path = "../src/receiver.rs"]
#[allow(dead_code, unreachable_pub)]
mod receiver;

use compat::{kernel_str, PlatformDriver, PlatformRegistration};
use files::{ChipFiles, Overlays};
use kernel::{
    debugfs::Scope,
    device::{Bound, Device},
    of,
    prelude::*,
    str::CString,
    sync::Arc,
};
use node::Node;
use sim_wrappers::Root;
use wire::{is_bank, is_chip, is_spi_controller, Wire, WireLines};
use wrappers::{device::name_of, gpio_chip, thread::Thread};

module! {
    type: Simulator,
    name: "ccb_panel_sim",
    authors: ["The ccb-panel developers"],
    description: "Simulated CCB LCD drivers behind a GPIO controller",
    license: "GPL v2",
}

crate::of_table!(OF_TABLE, c"ccb-panel,sim");

/// Fields drop in order.
#[pin_data]
struct Simulator {
    _overlays: Pin<KBox<Scope<Overlays>>>,
    #[pin]
    _driver: PlatformRegistration<SimulatedBus>,
    #[pin]
    _floor: PlatformRegistration<floor::Floor>,
    _root: Root,
}

impl kernel::InPlaceModule for Simulator {
    fn init(module: &'static ThisModule) -> impl PinInit<Self, Error> {
        try_pin_init!(Self {
            _root: Root::create(kernel_str(c"ccb_panel_sim"))?,
            _overlays: Overlays::publish(&Root::dir()?)?,
            _driver <- PlatformRegistration::new(kernel_str(c"ccb-panel-sim"), module),
            _floor <- PlatformRegistration::new(kernel_str(c"ccb-panel-sim-floor"), module),
        })
    }
}

/// Fields drop in order.
struct SimulatedBus {
    _spi: Option<spi_wrapper::Controller<WireLines>>,
    _controllers: KVec<gpio_chip::Registration<WireLines>>,
    _files: KVec<Pin<KBox<Scope<ChipFiles>>>>,
    _thread: Thread<Wire>,
}

impl PlatformDriver for SimulatedBus {
    const OF_TABLE: of::IdTable<()> = &OF_TABLE;
    type Data = Self;

    fn probe(dev: &Device<Bound>) -> Result<Self> {
        let node = Node::of(dev)?;
        let wire: Arc<Wire> = Wire::new(&node)?;
        let thread = Thread::new(name_of(dev), wire.clone())?;
        wire.with(|state| state.waker = Some(thread.waker()));

        let mut files = KVec::new();
        let chips = node.children().filter(is_chip);
        for (index, chip) in chips.enumerate() {
            let name = match chip.text(c"label", 64)? {
                Some(label) => CString::try_from_fmt(fmt!("{label}"))?,
                None => CString::try_from_fmt(fmt!("{:02x}", chip.config()?.address()))?,
            };
            let chip = ChipFiles {
                wire: wire.clone(),
                index,
            };
            files.push(chip.publish(&Root::dir()?, &name)?, GFP_KERNEL)?;
        }

        let mut controllers = KVec::new();
        let mut add_controller = |node: &Node<'_>, label: CString| -> Result {
            let description = gpio_chip::Description {
                parent: dev,
                node: &node.fw,
                label,
                count: wire.line_count,
                can_sleep: wire.can_sleep,
            };
            let lines = WireLines {
                wire: wire.clone(),
                controller: controllers.len(),
            };
            let controller = gpio_chip::Registration::new(description, lines)?;
            Ok(controllers.push(controller, GFP_KERNEL)?)
        };
        add_controller(&node, CString::try_from(name_of(dev))?)?;
        for bank in node.children().filter(is_bank) {
            let Some(label) = bank.text(c"label", 64)? else {
                return Err(bank.refuse(c"label", fmt!("is missing")));
            };
            add_controller(&bank, CString::try_from_fmt(fmt!("{label}"))?)?;
        }
        let spi = node.children().find(is_spi_controller).map(|child| {
            let controller = 0;
            spi::register(&child, WireLines { wire, controller })
        });
        Ok(Self {
            _spi: spi.transpose()?,
            _controllers: controllers,
            _files: files,
            _thread: thread,
        })
    }
}
