// SPDX-License-Identifier: GPL-2.0-only

//! The files of `/sys/class/auxdisplay/ccbN`, and that device's power management.

use crate::controller::Handle;
use crate::display::Display;
use crate::protocol::{
    list::{self, Quoted, MAX_TEXT},
    panel::MAX_REFRESH_MS,
    segments::{Change, Segments},
    setting::Setting,
};
use crate::wrappers::class::{Attribute, Handler};
use core::fmt::{self, Write};
use kernel::prelude::*;

#[derive(Clone, Copy)]
pub(crate) enum File {
    Framebuffer,
    Segments,
    SegmentsOn,
    SegmentsOff,
    SegmentsChange,
    NumSegments,
    UsableSegments,
    Chip,
    Label,
    Address,
    Duty,
    NumPorts,
    KeyRows,
    Layout,
    LayoutEvidence,
    Control(Setting),
    Available(Setting),
    SleepAck,
    KeyFault,
    RefreshMs,
    Message,
    NumChars,
    ScrollStepMs,
}

pub(crate) const fn setting_name(setting: Setting) -> &'static CStr {
    match setting {
        Setting::Blank => c"blank",
        Setting::Sleep => c"sleep",
        Setting::Bias => c"bias",
        Setting::Contrast => c"contrast",
        Setting::FrameDivider => c"frame_divider",
        Setting::LowCurrent => c"low_current",
        Setting::KeyScan => c"key_scan",
        Setting::WakeRows => c"wake_rows",
        Setting::Ports => c"ports",
    }
}

const fn file(name: &'static CStr, id: File, mode: u16) -> Attribute<Handle> {
    Attribute { name, id, mode }
}

const fn control(setting: Setting) -> Attribute<Handle> {
    file(setting_name(setting), File::Control(setting), 0o644)
}

impl Handler for Handle {
    type Id = File;

    const ATTRIBUTES: &'static [Attribute<Self>] = &[
        file(c"framebuffer", File::Framebuffer, 0o644),
        file(c"segments", File::Segments, 0o644),
        file(c"segments_on", File::SegmentsOn, 0o200),
        file(c"segments_off", File::SegmentsOff, 0o200),
        file(c"segments_change", File::SegmentsChange, 0o200),
        file(c"num_segments", File::NumSegments, 0o444),
        file(c"usable_segments", File::UsableSegments, 0o444),
        file(c"chip", File::Chip, 0o444),
        file(c"label", File::Label, 0o444),
        file(c"address", File::Address, 0o444),
        file(c"duty", File::Duty, 0o444),
        file(c"num_ports", File::NumPorts, 0o444),
        file(c"key_rows", File::KeyRows, 0o444),
        file(c"layout", File::Layout, 0o444),
        file(c"layout_evidence", File::LayoutEvidence, 0o444),
        control(Setting::Blank),
        control(Setting::Sleep),
        control(Setting::Bias),
        control(Setting::Contrast),
        control(Setting::FrameDivider),
        control(Setting::LowCurrent),
        control(Setting::KeyScan),
        control(Setting::WakeRows),
        control(Setting::Ports),
        file(c"bias_available", File::Available(Setting::Bias), 0o444),
        file(
            c"contrast_available",
            File::Available(Setting::Contrast),
            0o444,
        ),
        file(
            c"frame_divider_available",
            File::Available(Setting::FrameDivider),
            0o444,
        ),
        file(
            c"wake_rows_available",
            File::Available(Setting::WakeRows),
            0o444,
        ),
        file(c"sleep_ack", File::SleepAck, 0o444),
        file(c"key_fault", File::KeyFault, 0o444),
        file(c"refresh_ms", File::RefreshMs, 0o644),
        file(c"message", File::Message, 0o644),
        file(c"num_chars", File::NumChars, 0o444),
        file(c"scroll_step_ms", File::ScrollStepMs, 0o644),
    ];

    fn has(&self, file: File) -> bool {
        let has = self.with(|display, bus| {
            let config = display.panel.config();
            Ok(match file {
                File::Duty => config.duty().is_some(),
                File::NumPorts => config.ports() > 0,
                File::KeyRows => config.key_rows() > 0,
                File::Control(setting) | File::Available(setting) => {
                    config.choices(setting).is_some()
                }
                File::SleepAck | File::KeyFault => {
                    config.key_rows() > 0 && bus.pins.data_out.is_some()
                }
                File::Message | File::NumChars | File::ScrollStepMs => display.line.num_chars() > 0,
                _ => true,
            })
        });
        has.unwrap_or(false)
    }

    fn show(&self, file: File, out: &mut dyn Write) -> Result {
        let flag = |flag: Option<bool>| u8::from(flag == Some(true));
        match file {
            File::SleepAck => write!(
                out,
                "{}",
                flag(self.with_keypad(|k, _| k.scanner.sleep_ack()))
            )?,
            File::KeyFault => write!(
                out,
                "{}",
                flag(self.with_keypad(|k, _| k.scanner.is_faulty()))
            )?,
            _ => self.with(|display, _| show(display, file, out))?,
        }
        Ok(out.write_char('\n')?)
    }

    fn store(&self, file: File, text: &[u8]) -> Result {
        // sysfs cuts a longer write at one page, and part of a list must not be applied.
        if text.len() >= MAX_TEXT {
            return Err(E2BIG);
        }
        let text = core::str::from_utf8(text).map_err(|_| self.refuse(fmt!("not UTF-8 text")))?;
        match file {
            File::Control(setting) => self.store_setting(setting, text),
            File::RefreshMs | File::ScrollStepMs => self.store_period(file, text),
            File::Message => {
                let mut message = KVec::new();
                let text = text.strip_suffix('\n').unwrap_or(text);
                // It is read back with a newline.
                if text.len() + 1 >= MAX_TEXT {
                    return Err(E2BIG);
                }
                message.extend_from_slice(text.as_bytes(), GFP_KERNEL)?;
                self.with(|display, bus| display.show_message(bus, message))
            }
            _ => self.store_segments(file, text),
        }
    }

    fn suspend(&self) -> Result {
        self.with(|display, bus| display.panel.update(bus, |state| state.suspended = true))?;
        // The PM core does not resume a device whose suspend failed.
        let keys = self.with_keypad(|keypad, bus| keypad.suspend(bus, true));
        keys.unwrap_or(Ok(())).inspect_err(|_| _ = self.resume())
    }

    fn resume(&self) -> Result {
        let sent = self.with(|display, bus| display.panel.resume(bus));
        sent.and(
            self.with_keypad(|keypad, _| keypad.resume())
                .unwrap_or(Ok(())),
        )
    }

    fn shutdown(&self) {
        // There is nobody left to tell of a failure.
        let _ = self.with_keypad(|keypad, bus| keypad.suspend(bus, false));
        let _ = self.with(|display, bus| display.panel.power_down(bus));
    }
}

fn show(display: &Display, file: File, out: &mut dyn Write) -> Result {
    let config = display.panel.config();
    let framebuffer = &display.panel.state().framebuffer;
    let value: &dyn fmt::Display = match file {
        File::Framebuffer => &framebuffer.hex(config.segments()),
        File::Segments => framebuffer,
        File::NumSegments => &config.segments(),
        File::UsableSegments => &config.usable(),
        File::Chip => &config.chip().name,
        File::Label => &display.label.to_str().map_err(|_| EIO)?,
        File::Address => return Ok(write!(out, "{:#04x}", config.address())?),
        File::Duty => &config.duty().ok_or(EIO)?,
        File::NumPorts => &config.ports(),
        File::KeyRows => &config.key_rows(),
        File::Layout => config.layout(),
        File::LayoutEvidence => &config.evidence().name(),
        File::Control(setting) => &setting.show(display.setting(setting)),
        File::Available(setting) => &config.choices(setting).ok_or(EIO)?,
        File::RefreshMs => &display.refresh_ms(),
        File::Message => &core::str::from_utf8(display.line.message()).map_err(|_| EIO)?,
        File::NumChars => &display.line.num_chars(),
        File::ScrollStepMs => &display.line.step_ms(),
        _ => return Err(EIO),
    };
    Ok(write!(out, "{value}")?)
}

impl Handle {
    /// An errno cannot name the cause, so the log does.
    fn refuse(&self, why: fmt::Arguments<'_>) -> Error {
        if self.controller.with(|shared| shared.refusal_limit.allows()) {
            dev_info!(self.controller.dev, "write refused: {}\n", why);
        }
        EINVAL
    }

    fn store_segments(&self, file: File, text: &str) -> Result {
        let count = self.with(|display, _| Ok(display.panel.config().segments()))?;
        let refuse = |why: &dyn fmt::Display| self.refuse(format_args!("{why}"));
        let list = || Segments::parse(text, count).map_err(|why| refuse(&why));
        let replace = |lit| Change::new(lit, Segments::first(count));
        let change = match file {
            File::Framebuffer => {
                replace(Segments::parse_hex(text, count).map_err(|why| refuse(&why))?)
            }
            File::Segments => replace(list()?),
            File::SegmentsOn => Change::new(list()?, Segments::EMPTY),
            File::SegmentsOff => Change::new(Segments::EMPTY, list()?),
            File::SegmentsChange => Change::parse(text, count).map_err(|why| refuse(&why))?,
            _ => return Err(EIO),
        };
        self.with(|display, bus| display.draw(bus, &change))
    }

    fn store_setting(&self, setting: Setting, text: &str) -> Result {
        let choices = self.with(|display, _| display.panel.config().choices(setting).ok_or(EIO))?;
        let value = setting
            .parse(text)
            .filter(|&value| choices.allows(value))
            .ok_or_else(|| {
                let (name, text) = (setting.name(), Quoted(text.trim()));
                self.refuse(format_args!("{name} cannot be {text}; it takes {choices}"))
            })?;
        self.with(|display, bus| {
            let changed = u32::from(value ^ display.setting(setting));
            if setting == Setting::Ports && changed & display.claimed_ports.0 != 0 {
                return Err(EBUSY);
            }
            display.set(bus, setting, value)
        })
    }

    fn store_period(&self, file: File, text: &str) -> Result {
        let text = text.trim();
        let ms = list::number(text)
            .filter(|&ms| ms <= MAX_REFRESH_MS)
            .ok_or_else(|| {
                self.refuse(format_args!(
                    "{} is not 0-{MAX_REFRESH_MS} ms",
                    Quoted(text)
                ))
            })?;
        self.with(|display, _| {
            match file {
                File::RefreshMs => display.set_refresh_ms(ms),
                _ => display.line.set_step_ms(ms),
            }
            Ok(())
        })
    }
}
