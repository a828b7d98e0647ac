// SPDX-License-Identifier: GPL-2.0-only

//! Bringing a bus up from its node, and taking it down again.

use crate::controller::{Controller, Handle};
use crate::description::Description;
use crate::display::Display;
use crate::keypad::{Keypad, KeypadDescription, Watch};
use crate::leds::Icon;
use crate::line::LineDisplay;
use crate::node::Node;
use crate::pins::GpioPins;
use crate::ports::Ports;
use crate::protocol::{
    bus::{Bus, Clock, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ, FRAME_LIMIT_NS, MAX_CHIPS},
    keys::DEFAULT_POLL_MS,
    panel::Panel,
};
use crate::wrappers::{
    gpio_chip, input::Keyboard, irq::OneShot, led, regulator::Supply, thread::Thread,
};
use core::mem::take;
use kernel::{
    device::Device,
    prelude::*,
    str::CString,
    sync::{aref::ARef, Arc},
};

const MAX_POLL_MS: u32 = 1000;

/// A bus while the driver is bound to it. Dropping it also unwinds a probe that failed midway.
pub(crate) struct BoundBus {
    controller: Arc<Controller>,
    thread: Option<Thread<Controller>>,
    leds: KVec<led::Registration<Icon>>,
    ports: KVec<gpio_chip::Registration<Ports>>,
    supplies: KVec<Supply>,
    /// How many displays have power.
    powered: usize,
}

impl BoundBus {
    pub(crate) fn new(dev: &Device) -> Result<Self> {
        let node = Node::of(dev)?;
        let mut descriptions = describe(&node)?;
        let clock = clock(&node, &descriptions)?;
        let poll_ms = node
            .number_in(c"poll-interval", 1..=MAX_POLL_MS)?
            .unwrap_or(DEFAULT_POLL_MS);

        let mut pins = GpioPins::new(&node)?;
        let mut displays = KVec::with_capacity(descriptions.len(), GFP_KERNEL)?;
        for (index, description) in descriptions.iter_mut().enumerate() {
            let reset = pins.add_reset(index, &description.node)?;
            let mut leds = KVec::with_capacity(description.leds.len(), GFP_KERNEL)?;
            for led in &description.leds {
                leds.push((led.segments, false), GFP_KERNEL)?;
            }
            let display = Display::new(
                Panel::new(description.config.clone(), reset),
                CString::try_from(&*description.label)?,
                LineDisplay::new(take(&mut description.cells)),
                leds,
            );
            displays.push(display, GFP_KERNEL)?;
        }

        let mut this = Self {
            controller: Controller::new(dev, Bus::new(pins, clock), displays)?,
            thread: None,
            leds: KVec::new(),
            ports: KVec::new(),
            supplies: KVec::new(),
            powered: 0,
        };
        // No line goes high before every chip on the bus has power.
        for description in &descriptions {
            this.power_up(&description.node)?;
        }
        this.powered = descriptions.len();

        let thread = Thread::new(dev.name(), this.controller.clone())?;
        this.controller
            .with(|shared| shared.waker = Some(thread.waker()));
        this.thread = Some(thread);
        for (index, description) in descriptions.iter_mut().enumerate() {
            let handle = Handle {
                controller: this.controller.clone(),
                index,
            };
            this.add_display(&handle, description, poll_ms)?;
        }
        Ok(this)
    }

    /// The datasheets want the logic supply on first and off last.
    fn power_up(&mut self, node: &Node<'_>) -> Result {
        for (property, name) in [(c"vdd-supply", c"vdd"), (c"vlcd-supply", c"vlcd")] {
            if node.has(property) {
                let supply = Supply::enable(node.dev, &node.fw, name)
                    .map_err(|error| node.fail(error, fmt!("{property}: cannot turn it on")))?;
                self.supplies.push(supply, GFP_KERNEL)?;
            }
        }
        Ok(())
    }

    fn add_display(
        &mut self,
        handle: &Handle,
        description: &mut Description<'_>,
        poll_ms: u32,
    ) -> Result {
        let Description {
            node,
            config,
            label,
            boot_message,
            keypad,
            leds,
            ..
        } = description;
        let cannot = |error, what: &str| node.fail(error, fmt!("cannot {what}"));
        handle
            .with(|display, bus| {
                display.panel.refresh(bus)?;
                display.show_message(bus, take(boot_message))?;
                let mut leds = leds.iter().enumerate();
                leds.try_for_each(|(index, led)| display.set_led(bus, index, led.on))
            })
            .map_err(|error| cannot(error, "send the first frame"))?;

        let member = crate::CLASS
            .add(node.dev, c"ccb", Arc::new(handle.clone(), GFP_KERNEL)?)
            .map_err(|error| cannot(error, "add the device"))?;
        let device = ARef::<Device>::from(member.device());
        handle.with(|display, _| {
            display.member = Some(member);
            Ok(())
        })?;

        if let Some(keypad) = keypad {
            add_keypad(handle, &device, label, keypad, poll_ms)
                .map_err(|error| cannot(error, "add the keys"))?;
        }
        if config.ports() > 0 {
            let chip = gpio_chip::Description {
                parent: &device,
                node: &node.fw,
                label: CString::try_from(device.name())?,
                count: config.ports(),
                can_sleep: true,
            };
            let ports = gpio_chip::Registration::new(chip, Ports(handle.clone()))
                .map_err(|error| cannot(error, "add the ports"))?;
            self.ports.push(ports, GFP_KERNEL)?;
        }
        for (index, led) in leds.iter().enumerate() {
            let icon = Icon {
                display: handle.clone(),
                index,
            };
            let led = led::Registration::new(&device, &led.node.fw, icon, led.on)
                .map_err(|error| led.node.fail(error, fmt!("cannot add the LED")))?;
            self.leds.push(led, GFP_KERNEL)?;
        }

        let (part, evidence) = (config.chip().part, config.evidence());
        let (address, count, word) = (config.address(), config.segments(), evidence.name());
        dev_info!(
            device,
            "{part} at {address:#04x}, {count} segments, layout evidence: {word}\n"
        );
        if evidence.is_doubtful() {
            dev_warn!(
                device,
                "this layout is {word}; onnn,frame-layout can correct it\n"
            );
        }
        Ok(())
    }
}

impl Drop for BoundBus {
    /// Each registration waits for its callbacks, which take the bus's lock. So each is taken out
    /// from under the lock, and dropped after it.
    fn drop(&mut self) {
        self.leds.clear();
        self.ports.clear();
        drop(self.controller.with(|shared| shared.keypad.take()));
        self.thread = None;
        for index in 0..self.powered {
            let handle = Handle {
                controller: self.controller.clone(),
                index,
            };
            drop(handle.with(|display, _| Ok(display.member.take())));
            // The lines' controller may be gone already.
            let _ = handle.with(|display, bus| display.panel.power_down(bus));
        }
        // Nothing may feed a chip through its inputs once its supply is off.
        let _ = self.controller.with(|shared| {
            shared.bus.forget_levels();
            shared.bus.settle()
        });
        while self.supplies.pop().is_some() {}
    }
}

fn describe<'a>(bus: &Node<'a>) -> Result<KVec<Description<'a>>> {
    let mut displays = KVec::<Description<'_>>::new();
    for node in bus.children() {
        if displays.len() == MAX_CHIPS {
            return Err(node.fail(EINVAL, fmt!("a bus has at most {MAX_CHIPS} displays")));
        }
        let new = Description::read(node)?;
        if let Some(address) = displays
            .iter()
            .find_map(|old| old.config.clash(&new.config))
        {
            return Err(new
                .node
                .refuse(c"reg", fmt!("two chips would answer at {address:#04x}")));
        }
        displays.push(new, GFP_KERNEL)?;
    }
    if displays.is_empty() {
        return Err(bus.fail(EINVAL, fmt!("the bus has no display node")));
    }
    Ok(displays)
}

/// Every chip sees every edge, so the slowest sets the limit.
fn clock(bus: &Node<'_>, displays: &[Description<'_>]) -> Result<Clock> {
    let wanted_hz = bus
        .number_in(c"clock-frequency", CLOCK_RANGE_HZ)?
        .unwrap_or(DEFAULT_CLOCK_HZ);
    let configs = displays.iter().map(|display| &display.config);
    let min_pulse_ns = configs
        .clone()
        .map(|c| c.chip().min_pulse_ns)
        .max()
        .unwrap_or(0);
    let (clock, top_hz) = (
        Clock::new(wanted_hz, min_pulse_ns),
        Clock::new(!0, min_pulse_ns).hz(),
    );
    if wanted_hz > top_hz {
        dev_warn!(
            bus.dev,
            "clock-frequency: {wanted_hz} Hz is too fast; using {top_hz} Hz\n"
        );
    }
    let bits = configs.map(|c| c.layout().transfers().map(|t| 8 + t.bit_count()).sum());
    if clock.duration_ns(bits.max().unwrap_or(0)) > FRAME_LIMIT_NS {
        dev_warn!(
            bus.dev,
            "clock-frequency: a frame takes over 30 ms and may flicker\n"
        );
    }
    Ok(clock)
}

fn add_keypad(
    handle: &Handle,
    device: &Device,
    label: &CStr,
    description: &KeypadDescription,
    poll_ms: u32,
) -> Result {
    // The handler takes no lock, so the interrupt can be requested and freed under the bus's.
    let watch = handle.controller.with(|shared| {
        let line = shared.bus.pins.data_out.as_ref()?;
        Some(OneShot::new(device, line, shared.waker.clone()?))
    });
    let mut watch = match watch {
        None => return Ok(()),
        Some(Ok(irq)) => Watch::Interrupt(irq),
        Some(Err(error)) if error == EPROBE_DEFER || error == ENOMEM => return Err(error),
        Some(Err(_)) => {
            dev_info!(device, "DO has no interrupt; polling every {poll_ms} ms\n");
            Watch::Poll { period_ms: poll_ms }
        }
    };
    match &mut watch {
        _ if !description.wakeup_source => {}
        Watch::Interrupt(irq) => irq.make_wakeup_source()?,
        Watch::Poll { .. } => dev_warn!(device, "wakeup-source: needs an interrupt on DO\n"),
    }

    let name = CString::try_from_fmt(fmt!("{} keys", label.to_str().map_err(|_| EINVAL)?))?;
    let phys = CString::try_from_fmt(fmt!("{}/input0", device.name()))?;
    let keyboard = Keyboard::new(
        device,
        name,
        phys,
        description.keymap,
        description.autorepeat,
    )?;
    let keypad = Keypad::new(handle.index, description.scan, keyboard, watch);
    handle
        .controller
        .with(|shared| shared.keypad = Some(keypad));
    Ok(())
}
