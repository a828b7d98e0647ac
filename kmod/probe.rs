// SPDX-License-Identifier: GPL-2.0-only

//! Bringing a bus up from its node, and taking it down again.
//!
//! Each step is a function that is never inlined, so that its locals are off the stack before the
//! next starts. The stack runs deep from here: a hog on a port sends a frame from inside gpiolib,
//! perhaps through an I2C expander.

use crate::bus::Bus;
use crate::compat::kernel_str;
use crate::controller::{Controller, Handle};
use crate::description::{BusDescription, DisplayDescription, KeypadDescription};
use crate::detect::Detector;
use crate::display::Display;
use crate::keypad::{Keypad, Watch};
use crate::leds::Icon;
use crate::monitor::Monitor;
use crate::ports::Ports;
use crate::protocol::{
    config::Config,
    transport::{Transport, FRAME_LIMIT},
};
use crate::sysfs::CLASS;
use crate::transport::{DataOut, Open, Wire};
use crate::wrappers::{
    class::ClassDevice,
    device::name_of,
    gpio_chip,
    input::{self, InputDevice},
    irq::{unless_unavailable, Irq, IrqRequest, Trigger},
    led,
    regulator::Regulator,
    thread::{Thread, Waker},
};
use core::time::Duration;
use kernel::{
    device::{Bound, Device},
    prelude::*,
    str::CString,
    sync::Arc,
};

/// A bus while the driver is bound to it. Dropping it also unwinds a probe that failed midway.
pub(crate) struct BoundBus {
    controller: Arc<Controller>,
    supplies: KVec<Regulator>,
    /// Whether every chip has power. No line goes high before that.
    powered: bool,
    thread: Option<Thread<Controller>>,
    class_devices: KVec<ClassDevice<Handle>>,
    ports: KVec<gpio_chip::Registration<Ports>>,
    leds: KVec<led::Registration<Icon>>,
}

/// A display that is in sysfs, and is being given its other parts.
struct NewDisplay<'a> {
    handle: Handle,
    device: &'a Device,
    description: &'a DisplayDescription<'a>,
}

/// How DO is to be watched.
struct DataOutPlan {
    irq: Option<IrqRequest>,
    poll_ms: u32,
}

impl BoundBus {
    pub(crate) fn probe(dev: &Device<Bound>, open: impl Open) -> Result<Self> {
        let description = BusDescription::read(dev)?;
        let wire = open(&description)?;
        let mut data_out = find_data_out(&description, &*wire)?;
        let mut bus = Self {
            controller: probe_controller(&description, wire)?,
            supplies: KVec::new(),
            powered: false,
            thread: None,
            class_devices: KVec::new(),
            ports: KVec::new(),
            leds: KVec::new(),
        };
        let waker = bus.probe_thread()?;
        let detectors = Detector::take_all(&description, &waker)?;
        bus.probe_supplies(&description)?;
        bus.check_clock(&description)?;
        bus.start_detecting(detectors);
        // From here on there are child devices, so the probe must not be deferred.
        for (index, display) in description.displays.iter().enumerate() {
            let data_out = data_out.take_if(|_| display.keypad.is_some());
            bus.probe_display(index, display, data_out, &waker)?;
        }
        Ok(bus)
    }

    /// The datasheets want the logic supply on first and off last.
    #[inline(never)]
    fn probe_supplies(&mut self, bus: &BusDescription<'_>) -> Result {
        for node in bus.displays.iter().map(|display| &display.node) {
            for (property, name) in [(c"vdd-supply", c"vdd"), (c"vlcd-supply", c"vlcd")] {
                if node.has(property) {
                    let supply = Regulator::enable(node.dev, &node.fw, name).map_err(|error| {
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
    fn probe_thread(&mut self) -> Result<Waker> {
        let thread = Thread::new(name_of(&self.controller.dev), self.controller.clone())?;
        self.controller.set_waker(thread.waker());
        Ok(self.thread.insert(thread).waker())
    }

    #[inline(never)]
    fn start_detecting(&self, detectors: KVec<Detector>) {
        self.controller.between_key_reads(|bus| {
            for detector in &detectors {
                for &index in &detector.displays {
                    if let Some(display) = bus.displays.get_mut(index) {
                        display.panel.set_present(detector.presence.is_present());
                    }
                }
            }
            bus.detectors = detectors;
        });
    }

    #[inline(never)]
    fn check_clock(&self, bus: &BusDescription<'_>) -> Result {
        self.controller
            .between_key_reads(|it| it.monitor.wire.check_clock(bus))?;
        let bits = bus.longest_frame_bits();
        let time = self
            .controller
            .between_key_reads(|it| it.monitor.time_to_send(bits));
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
        data_out: Option<DataOutPlan>,
        waker: &Waker,
    ) -> Result {
        let node = &description.node;
        let handle = Handle {
            controller: self.controller.clone(),
            index,
        };
        let cannot = |step| move |error| node.cannot(step, undeferred(error));
        send_first_frame(&handle, description).map_err(cannot("send the first frame"))?;
        let class_device = probe_sysfs(&handle).map_err(cannot("add the device"))?;
        self.class_devices.push(class_device, GFP_KERNEL)?;

        let class_device = self.class_devices.last().ok_or(ENODEV)?;
        let display = NewDisplay {
            handle,
            device: class_device.device(),
            description,
        };
        if let Some((keys, data_out)) = description.keypad.as_ref().zip(data_out) {
            watch_data_out(display.device, data_out, waker)
                .and_then(|watch| probe_keys(&display, class_device, keys, watch))
                .map_err(cannot("add the keys"))?;
        }
        probe_ports(&display, &mut self.ports).map_err(cannot("add the ports"))?;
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
        let keypad = self.controller.locked(|bus| bus.keypad.take());
        let detectors = self
            .controller
            .locked(|bus| core::mem::take(&mut bus.detectors));
        drop((keypad, detectors));
        self.thread = None;
        self.class_devices.clear();

        // The lines' controller may be gone already, and there is nobody to tell.
        self.controller.between_key_reads(|bus| {
            if self.powered {
                for display in &mut bus.displays {
                    bus.monitor.backoff.end_pause();
                    let _ = display.panel.power_down(&mut bus.monitor);
                }
            }
            // Nothing may feed a chip through its inputs once its supply is off.
            bus.monitor.forget_levels();
            let _ = bus.monitor.settle();
        });
        while let Some(last_turned_on) = self.supplies.pop() {
            drop(last_turned_on);
        }
    }
}

/// Removing a child device starts the deferred probes again, so deferring would never end.
fn undeferred(error: Error) -> Error {
    match error == EPROBE_DEFER {
        true => ENODEV,
        false => error,
    }
}

/// In 32 bits, since a 32-bit kernel panics if it prints more.
fn millis_of(time: Duration) -> u32 {
    let seconds = u32::try_from(time.as_secs()).unwrap_or(u32::MAX);
    seconds
        .saturating_mul(1000)
        .saturating_add(time.subsec_millis())
}

/// `None` if there are no keys to read.
#[inline(never)]
fn find_data_out(bus: &BusDescription<'_>, wire: &dyn Wire) -> Result<Option<DataOutPlan>> {
    let irq = match wire.data_out_wiring() {
        _ if !bus.has_keypad() => return Ok(None),
        DataOut::Unwired => return Ok(None),
        DataOut::Line(line) => IrqRequest::new(bus.node.dev, line, Trigger::Falling),
        DataOut::Miso => Err(ENXIO),
    };
    Ok(Some(DataOutPlan {
        irq: unless_unavailable(irq).map_err(|error| bus.node.cannot("watch DO", error))?,
        poll_ms: bus.poll_ms,
    }))
}

#[inline(never)]
fn probe_controller(bus: &BusDescription<'_>, wire: KBox<dyn Wire>) -> Result<Arc<Controller>> {
    let mut displays = KVec::new();
    for (index, description) in bus.displays.iter().enumerate() {
        displays.push(Display::new(description, wire.reset_of(index))?, GFP_KERNEL)?;
    }
    let dev = bus.node.dev;
    Controller::new(dev, Bus::new(Monitor::new(dev, wire), displays))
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
fn probe_sysfs(handle: &Handle) -> Result<ClassDevice<Handle>> {
    let handler = Arc::new(handle.clone(), GFP_KERNEL)?;
    let class_device = CLASS.add(&handle.controller.dev, c"ccb", handler)?;
    handle.drive(|display, _| {
        display.notifier = Some(class_device.notifier());
        Ok(())
    })?;
    Ok(class_device)
}

#[inline(never)]
fn probe_keys(
    display: &NewDisplay<'_>,
    class_device: &ClassDevice<Handle>,
    keys: &KeypadDescription,
    mut watch: Watch,
) -> Result {
    let NewDisplay {
        handle,
        device,
        description,
    } = display;
    if keys.wakeup_source {
        match &mut watch {
            Watch::Interrupt(irq) => irq.make_wakeup_source()?,
            Watch::Poll { .. } => dev_warn!(device, "wakeup-source: needs an interrupt on DO\n"),
        }
    }

    let controller = &handle.controller;
    let label = description.label.to_str().map_err(|_| EINVAL)?;
    let input = input::Description {
        parent: device,
        name: CString::try_from_fmt(fmt!("{label} keys"))?,
        phys: CString::try_from_fmt(fmt!("{}/input0", name_of(device)))?,
        bus_type: controller.locked(|bus| bus.monitor.wire.bus_type()),
        codes: &keys.keymap,
        autorepeat: keys.autorepeat,
    };
    let input = InputDevice::register(input, handle.clone())?;
    let (dev, notifier) = (&controller.dev, class_device.notifier());
    let keypad = Keypad::new(handle.index, dev, notifier, keys.scan, input, watch);
    let keypad = KBox::new(keypad, GFP_KERNEL)?;
    controller.between_key_reads(|bus| bus.keypad = Some(keypad));
    Ok(())
}

#[inline(never)]
fn watch_data_out(device: &Device, plan: DataOutPlan, waker: &Waker) -> Result<Watch> {
    let request = plan.irq.ok_or(ENXIO);
    let irq = request.and_then(|request| Irq::new(request, c"ccb-do", device, waker.clone()));
    let period_ms = plan.poll_ms;
    Ok(unless_unavailable(irq)?.map_or_else(
        || {
            dev_info!(
                device,
                "DO has no interrupt; polling every {period_ms} ms\n"
            );
            Watch::Poll { period_ms }
        },
        Watch::Interrupt,
    ))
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
            .map_err(|error| led.node.cannot("add the LED", undeferred(error)))?;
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
