// SPDX-License-Identifier: GPL-2.0-only

//! Reading and writing the files of `/sys/class/auxdisplay/ccbN`.

use crate::bus::Bus;
use crate::controller::Handle;
use crate::display::Display;
use crate::files::File;
use crate::keypad::Keypad;
use crate::protocol::{
    config::Config,
    list::{self, Mask, Quoted, MAX_TEXT},
    panel::MAX_REFRESH_MS,
    segments::{Change, Segments},
    setting::Setting,
};
use crate::transport::DataOut;
use crate::wrappers::class::{Attributes, Class, Page};
use core::{
    ffi::CStr,
    fmt::{self, Write},
};
use kernel::prelude::*;

pub(crate) static CLASS: Class<Handle> = Class::new();

impl Attributes for Handle {
    type File = File;

    const FILES: &'static [File] = File::ALL;

    fn name(file: File) -> &'static CStr {
        file.name()
    }

    fn mode(file: File) -> u16 {
        file.mode()
    }

    fn has(&self, file: File) -> bool {
        self.controller.locked(|bus| {
            let do_is_wired = !matches!(bus.monitor.wire.data_out_wiring(), DataOut::Unwired);
            let display = bus.displays.get(self.index);
            display.is_some_and(|display| has(display, do_is_wired, file))
        })
    }

    fn show(&self, file: File, out: &mut Page<'_>) -> Result {
        self.controller
            .locked(|bus| show(bus, self.index, file, out))?;
        out.write_bytes(b"\n")
    }

    fn store(&self, file: File, bytes: &[u8]) -> Result {
        // sysfs cuts a longer write at one page, and part of a list must not be applied.
        if bytes.len() >= MAX_TEXT {
            return Err(E2BIG);
        }
        let text = || core::str::from_utf8(bytes).map_err(|_| self.refuse(&"not UTF-8 text"));
        match file {
            File::Message => self.store_message(bytes),
            File::Control(setting) => self.store_setting(setting, text()?),
            File::RefreshMs | File::ScrollStepMs => self.store_period(file, text()?),
            _ => self.store_segments(file, text()?),
        }
    }
}

fn has(display: &Display, do_is_wired: bool, file: File) -> bool {
    let config = display.panel.config();
    match file {
        File::Duty => config.duty().is_some(),
        File::NumPorts => config.ports() > 0,
        File::KeyRows => config.key_rows() > 0,
        File::Control(setting) | File::Available(setting, _) => config.allowed(setting).is_some(),
        File::SleepAck | File::KeyFault | File::KeyRejects | File::KeyRejectCause => {
            config.key_rows() > 0 && do_is_wired
        }
        File::Message | File::NumChars | File::ScrollStepMs => display.line.num_chars() > 0,
        File::Present => display.is_detachable,
        _ => true,
    }
}

fn show(bus: &Bus, index: usize, file: File, out: &mut Page<'_>) -> Result {
    let display = bus.displays.get(index).ok_or(ENODEV)?;
    let keys = bus.keypad_of(index).map(Keypad::status).unwrap_or_default();
    let config = display.panel.config();
    let framebuffer = &display.panel.state().framebuffer;
    let value: &dyn fmt::Display = match file {
        File::Framebuffer => &framebuffer.hex(config.segments()),
        File::Segments => framebuffer,
        File::NumSegments => &config.segments(),
        File::UsableSegments => &config.usable(),
        File::Chip => &config.chip().name,
        File::Label => return out.write_bytes(display.label.to_bytes()),
        File::Address => return Ok(write!(out, "{:#04x}", config.address())?),
        File::Duty => &config.duty().ok_or(EIO)?,
        File::NumPorts => &config.ports(),
        File::KeyRows => &config.key_rows(),
        File::Wiring => config.stated(),
        File::RiskyDefaults => return show_risky_defaults(config, out),
        File::Layout => config.layout(),
        File::LayoutEvidence => &config.evidence().name(),
        File::Control(setting) => &setting.show(display.setting(setting)),
        File::Available(setting, _) => &config.allowed(setting).ok_or(EIO)?,
        File::DeviceTreeSettings => &display.from_device_tree,
        File::WrittenSettings => &display.written,
        File::SleepAck => &u8::from(keys.sleep_ack),
        File::KeyFault => &u8::from(keys.faulty),
        File::KeyRejects => &keys.rejects.count,
        File::KeyRejectCause => &keys.rejects.cause_name(),
        File::Present => &u8::from(display.panel.is_present()),
        File::BusError => &bus.error.map_or(0, |error| -error.to_errno()),
        File::RefreshMs => &display.refresh_ms(),
        File::Message => return out.write_bytes(display.line.message()),
        File::NumChars => &display.line.num_chars(),
        File::ScrollStepMs => &display.line.step_ms(),
        File::SegmentsOn | File::SegmentsOff | File::SegmentsChange => return Err(EIO),
    };
    Ok(write!(out, "{value}")?)
}

fn show_risky_defaults(config: &Config, out: &mut Page<'_>) -> Result {
    let mut separator = "";
    for default in config.risky_defaults() {
        write!(out, "{separator}{}", default.name())?;
        separator = " ";
    }
    Ok(())
}

impl Handle {
    /// An errno cannot name the cause, so the log does.
    fn refuse(&self, why: &dyn fmt::Display) -> Error {
        if self.controller.locked(|bus| bus.refusal_limit.allows()) {
            dev_info!(
                self.controller.dev,
                "write refused: {}\n",
                format_args!("{why}")
            );
        }
        EINVAL
    }

    /// Takes any bytes, as the kernel's line-display library does.
    fn store_message(&self, bytes: &[u8]) -> Result {
        let message = bytes.strip_suffix(b"\n").unwrap_or(bytes);
        // It is read back with a newline.
        if message.len() + 1 >= MAX_TEXT {
            return Err(E2BIG);
        }
        self.drive(|display, wire| display.show_message(wire, message))
    }

    fn store_segments(&self, file: File, text: &str) -> Result {
        let change = self.parse_change(file, text)?;
        self.drive(|display, wire| display.draw(wire, &change))
    }

    /// Its sets of segments are off the stack again before the wire is used.
    #[inline(never)]
    fn parse_change(&self, file: File, text: &str) -> Result<Change> {
        let count = self.inspect(|display| display.panel.config().segments())?;
        let list = || Segments::parse(text, count).map_err(|why| self.refuse(&why));
        let hex = || Segments::parse_hex(text, count).map_err(|why| self.refuse(&why));
        let (on, off) = match file {
            File::Framebuffer => (hex()?, Segments::first(count)),
            File::Segments => (list()?, Segments::first(count)),
            File::SegmentsOn => (list()?, Segments::EMPTY),
            File::SegmentsOff => (Segments::EMPTY, list()?),
            File::SegmentsChange => {
                return Change::parse(text, count).map_err(|why| self.refuse(&why))
            }
            _ => return Err(EIO),
        };
        Ok(Change::new(on, off))
    }

    fn store_setting(&self, setting: Setting, text: &str) -> Result {
        let allowed = self.inspect(|display| display.panel.config().allowed(setting))?;
        let allowed = allowed.ok_or(EIO)?;
        let Some(value) = setting.parse(text).and_then(|value| allowed.accept(value)) else {
            let (name, text) = (setting.name(), Quoted(text.trim()));
            return Err(self.refuse(&format_args!("{name} cannot be {text}; it takes {allowed}")));
        };
        self.drive(|display, wire| {
            if setting == Setting::Ports {
                let claimed = display.claimed_ports;
                if Mask(value.into()).within(claimed) != display.ports().within(claimed) {
                    return Err(EBUSY);
                }
            }
            display.set(wire, setting, value)?;
            display.written.add(setting);
            Ok(())
        })
    }

    fn store_period(&self, file: File, text: &str) -> Result {
        let text = text.trim();
        let Some(ms) = list::unsigned(text).filter(|&ms| ms <= MAX_REFRESH_MS) else {
            let text = Quoted(text);
            return Err(self.refuse(&format_args!("{text} is not 0-{MAX_REFRESH_MS} ms")));
        };
        self.drive(|display, _| {
            match file {
                File::RefreshMs => display.set_refresh_ms(ms),
                _ => display.line.set_step_ms(ms),
            }
            Ok(())
        })
    }
}
