// SPDX-License-Identifier: GPL-2.0-only

//! Bringing a bus up from its node, and taking it down again.
//!
//! Each step is a function that is never inlined, so that its locals are off the stack before the
//! next starts. The stack runs deep from here: a hog on a port sends a frame from inside gpiolib,
//! perhaps through an I2C expander.

use crate::compat::kernel_str;
use crate::controller::{Controller, Handle};
use crate::description::{BusDescription, DisplayDescription, KeypadDescription};
use crate::display::Display;
use crate::keypad::{Keypad, Watch};
use crate::leds::Icon;
use crate::ports::Ports;
use crate::protocol::{config::Config, transport::FRAME_LIMIT};
use crate::sysfs::CLASS;
use crate::transport::{DataOut, Open};
use crate::wrappers::{
    class::Member, device::name_of, gpio_chip, input::Keyboard, irq::OneShot, led,
    regulator::Supply, thread::Thread,
};
use core::time::Duration;
use kernel::{device::Device, prelude::*, str::CString, sync::Arc};

/// A bus while the driver is bound to it. Dropping it also unwinds a probe that failed midway.
pub(crate) struct BoundBus {
    controller: Arc<Controller>,
    supplies: KVec<Supply>,
    /// Whether every chip has power. No line goes high before that.
    powered: bool,
    thread: Option<Thread<Controller>>,
    members: KVec<Member<Handle>>,
    ports: KVec<gpio_chip::Registration<Ports>>,
    leds: KVec<led::Registration<Icon>>,
}

/// A display that is in sysfs, and is being given its other parts.
struct NewDisplay<'a> {
    handle: Handle,
    device: &'a Device,
    description: &'a DisplayDescription<'a>,
}

impl BoundBus {
    pub(crate) fn probe(dev: &Device, open: impl Open) -> Result<Self> {
        let description = BusDescription::read(dev)?;
        let mut bus = Self {
            controller: probe_controller(&description, open)?,
            supplies: KVec::new(),
            powered: false,
            thread: None,
            members: KVec::new(),
            ports: KVec::new(),
            leds: KVec::new(),
        };
        bus.probe_supplies(&description)?;
        bus.probe_thread()?;
        bus.check_frame_time(&description)?;
        for (index, display) in description.displays.iter().enumerate() {
            bus.probe_display(index, display, description.poll_ms)?;
        }
        Ok(bus)
    }

    /// The datasheets want the logic supply on first and off last.
    #[inline(never)]
    fn probe_supplies(&mut self, bus: &BusDescription<'_>) -> Result {
        for node in bus.displays.iter().map(|display| &display.node) {
            for (property, name) in [(c"vdd-supply", c"vdd"), (c"vlcd-supply", c"vlcd")] {
                if node.has(property) {
                    let supply = Supply::enable(node.dev, &node.fw, name).map_err(|error| {
                        node.fail(error, fmt!("{}: cannot turn it on", kernel_str(property)))
                    })?;
                    self.supplies.push(supply, GFP_KERNEL)?;
                }
            }
        }
        self.powered = true;
        Ok(())
    }

    #[inline(never)]
    fn probe_thread(&mut self) -> Result {
        let thread = Thread::new(name_of(&self.controller.dev), self.controller.clone())?;
        self.controller
            .locked(|state| state.waker = Some(thread.waker()));
        self.thread = Some(thread);
        Ok(())
    }

    #[inline(never)]
    fn check_frame_time(&self, bus: &BusDescription<'_>) -> Result {
        let bits = bus.longest_frame_bits();
        let time = self
            .controller
            .between_key_reads(|state| state.wire.time_to_send(bits));
        let time = time.map_err(|error| bus.node.cannot("drive the lines", error))?;
        if time > FRAME_LIMIT {
            let (ms, limit) = (millis_of(time), millis_of(FRAME_LIMIT));
            dev_warn!(
                bus.node.dev,
                "a frame takes over {limit} ms and may flicker: {ms} ms at least, with these lines and this clock\n"
            );
        }
        Ok(())
    }

    #[inline(never)]
    fn probe_display(
        &mut self,
        index: usize,
        description: &DisplayDescription<'_>,
        poll_ms: u32,
    ) -> Result {
        let node = &description.node;
        let handle = Handle {
            controller: self.controller.clone(),
            index,
        };
        send_first_frame(&handle, description)
            .map_err(|error| node.cannot("send the first frame", error))?;
        let member = probe_sysfs(&handle).map_err(|error| node.cannot("add the device", error))?;
        self.members.push(member, GFP_KERNEL)?;

        let member = self.members.last().ok_or(ENODEV)?;
        let display = NewDisplay {
            handle,
            device: member.device(),
            description,
        };
        if let Some(keys) = &description.keypad {
            probe_keys(&display, member, keys, poll_ms)
                .map_err(|error| node.cannot("add the keys", error))?;
        }
        probe_ports(&display, &mut self.ports)
            .map_err(|error| node.cannot("add the ports", error))?;
        probe_leds(&display, &mut self.leds)?;
        announce(display.device, &description.config);
        Ok(())
    }
}

impl Drop for BoundBus {
    /// Each registration waits for its callbacks, which take the bus's lock. So none is dropped
    /// under that lock.
    fn drop(&mut self) {
        self.leds.clear();
        self.ports.clear();
        let keypad = self.controller.locked(|state| state.keypad.take());
        drop(keypad);
        self.thread = None;
        self.members.clear();

        // The lines' controller may be gone already, and there is nobody to tell.
        self.controller.between_key_reads(|state| {
            if self.powered {
                for display in &mut state.displays {
                    let _ = display.panel.power_down(&mut *state.wire);
                }
            }
            // Nothing may feed a chip through its inputs once its supply is off.
            state.wire.forget_levels();
            let _ = state.wire.settle();
        });
        while let Some(last_turned_on) = self.supplies.pop() {
            drop(last_turned_on);
        }
    }
}

/// In 32 bits, since a 32-bit kernel panics if it prints more.
fn millis_of(time: Duration) -> u32 {
    let seconds = u32::try_from(time.as_secs()).unwrap_or(u32::MAX);
    seconds
        .saturating_mul(1000)
        .saturating_add(time.subsec_millis())
}

#[inline(never)]
fn probe_controller(bus: &BusDescription<'_>, open: impl Open) -> Result<Arc<Controller>> {
    let wire = open(bus)?;
    let mut displays = KVec::new();
    for (index, description) in bus.displays.iter().enumerate() {
        displays.push(Display::new(description, wire.reset_of(index))?, GFP_KERNEL)?;
    }
    Controller::new(bus.node.dev, wire, displays)
}

/// A whole blank frame, which ends the reset, and then what the device tree wants shown.
#[inline(never)]
fn send_first_frame(handle: &Handle, description: &DisplayDescription<'_>) -> Result {
    handle.drive(|display, wire| {
        display.refresh(wire)?;
        display.show_message(wire, &description.boot_message)?;
        for (index, led) in description.leds.iter().enumerate() {
            display.set_led(wire, index, led.on)?;
        }
        Ok(())
    })
}

#[inline(never)]
fn probe_sysfs(handle: &Handle) -> Result<Member<Handle>> {
    let handler = Arc::new(handle.clone(), GFP_KERNEL)?;
    let member = CLASS.add(&handle.controller.dev, c"ccb", handler)?;
    handle.drive(|display, _| {
        display.notifier = Some(member.notifier());
        Ok(())
    })?;
    Ok(member)
}

#[inline(never)]
fn probe_keys(
    display: &NewDisplay<'_>,
    member: &Member<Handle>,
    keys: &KeypadDescription,
    poll_ms: u32,
) -> Result {
    let NewDisplay {
        handle,
        device,
        description,
    } = display;
    let Some(mut watch) = watch_data_out(display, poll_ms)? else {
        return Ok(());
    };
    if keys.wakeup_source {
        match &mut watch {
            Watch::Interrupt(irq) => irq.make_wakeup_source()?,
            Watch::Poll { .. } => dev_warn!(device, "wakeup-source: needs an interrupt on DO\n"),
        }
    }

    let label = description.label.to_str().map_err(|_| EINVAL)?;
    let name = CString::try_from_fmt(fmt!("{label} keys"))?;
    let phys = CString::try_from_fmt(fmt!("{}/input0", name_of(device)))?;
    let keyboard = Keyboard::new(device, name, phys, keys.keymap, keys.autorepeat)?;
    let (dev, notifier) = (&handle.controller.dev, member.notifier());
    let keypad = Keypad::new(handle.index, dev, notifier, keys.scan, keyboard, watch);
    let keypad = KBox::new(keypad, GFP_KERNEL)?;
    handle
        .controller
        .between_key_reads(|state| state.keypad = Some(keypad));
    Ok(())
}

/// `None` if DO is not wired.
#[inline(never)]
fn watch_data_out(display: &NewDisplay<'_>, poll_ms: u32) -> Result<Option<Watch>> {
    // The handler takes no lock, so the interrupt can be requested under the bus's.
    let requested = display
        .handle
        .controller
        .locked(|state| match state.wire.data_out_wiring() {
            DataOut::Unwired => None,
            DataOut::Line(line) => Some(OneShot::new(display.device, line, state.waker.clone()?)),
            DataOut::Miso => Some(Err(ENXIO)),
        });
    match requested {
        None => Ok(None),
        Some(Ok(irq)) => Ok(Some(Watch::Interrupt(irq))),
        Some(Err(error)) if error == EPROBE_DEFER || error == ENOMEM => Err(error),
        Some(Err(_)) => {
            dev_info!(
                display.device,
                "DO has no interrupt; polling every {poll_ms} ms\n"
            );
            Ok(Some(Watch::Poll { period_ms: poll_ms }))
        }
    }
}

#[inline(never)]
fn probe_ports(display: &NewDisplay<'_>, all: &mut KVec<gpio_chip::Registration<Ports>>) -> Result {
    let count = display.description.config.ports();
    if count == 0 {
        return Ok(());
    }
    let chip = gpio_chip::Description {
        parent: display.device,
        node: &display.description.node.fw,
        label: CString::try_from(name_of(display.device))?,
        count,
        can_sleep: true,
    };
    let ports = gpio_chip::Registration::new(chip, Ports(display.handle.clone()))?;
    Ok(all.push(ports, GFP_KERNEL)?)
}

#[inline(never)]
fn probe_leds(display: &NewDisplay<'_>, all: &mut KVec<led::Registration<Icon>>) -> Result {
    for (index, led) in display.description.leds.iter().enumerate() {
        let icon = Icon {
            display: display.handle.clone(),
            index,
        };
        let registration = led::Registration::new(display.device, &led.node.fw, icon, led.on)
            .map_err(|error| led.node.cannot("add the LED", error))?;
        all.push(registration, GFP_KERNEL)?;
    }
    Ok(())
}

/// Logs what the display is, and what about it may harm its glass.
#[inline(never)]
fn announce(device: &Device, config: &Config) {
    let (chip, evidence) = (config.chip(), config.evidence().name());
    let (part, address, count) = (chip.part, config.address(), config.segments());
    dev_info!(
        device,
        "{part} at {address:#04x}, {count} segments, layout evidence: {evidence}\n"
    );
    if config.evidence().is_doubtful() {
        dev_warn!(
            device,
            "this layout is {evidence}, and a wrong one can harm the glass; onnn,frame-layout can correct it\n"
        );
    }
    for default in config.risky_defaults() {
        let (name, harm) = (default.name(), default.harm(chip));
        let (value, most_glass) = (default.value(chip), default.value_for_most_glass(chip));
        dev_warn!(
            device,
            "onnn,{name} is not given, and {}; write onnn,{name} = <{value}> if that is right, or else the panel's value, such as <{most_glass}>\n",
            format_args!("{harm}")
        );
    }
}
