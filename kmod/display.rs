// SPDX-License-Identifier: GPL-2.0-only

//! One chip's glass and ports, and how their writers share them.
//!
//! `message` and the framebuffer attributes draw into one framebuffer, and the last writer wins.
//! An LED that is on lights its segments whatever the framebuffer holds.

use crate::description::DisplayDescription;
use crate::files::File;
use crate::line::LineDisplay;
use crate::monitor::Monitor;
use crate::protocol::{
    config::Config,
    list::Mask,
    panel::{Panel, Reset, State, DEFAULT_REFRESH_MS},
    segments::{Change, Segments},
    setting::{Setting, StartSetting},
    time::Deadline,
};
use crate::setting_names::SettingNames;
use crate::wrappers::{class::Notifier, time::now};
use kernel::{prelude::*, str::CString};

struct Led {
    segments: Segments,
    on: bool,
}

pub(crate) struct Display {
    pub(crate) panel: KBox<Panel>,
    pub(crate) label: CString,
    pub(crate) line: LineDisplay,
    /// The ports that a GPIO consumer holds.
    pub(crate) claimed_ports: Mask,
    pub(crate) from_device_tree: SettingNames,
    /// Through sysfs, since the probe. Userspace leaves these be when it restores its own.
    pub(crate) written: SettingNames,
    /// Once the display is in sysfs.
    pub(crate) notifier: Option<Notifier>,
    /// Whether it has `detect-gpios`.
    pub(crate) is_detachable: bool,
    leds: KVec<Led>,
    /// The chip may not hold what it should, whether or not a refresh is running.
    needs_refresh: bool,
    refresh_ms: u32,
    next_refresh: Deadline,
}

/// A panel is over a kilobyte, so it is on the stack only for the length of this call.
#[inline(never)]
fn new_panel(config: &Config, reset: Reset) -> Result<KBox<Panel>> {
    let room = KBox::new_uninit(GFP_KERNEL)?;
    Ok(room.write(Panel::with_reset(config.clone(), reset)))
}

impl Display {
    /// A display that has sent nothing yet, with its LEDs off.
    pub(crate) fn new(description: &DisplayDescription<'_>, reset: Reset) -> Result<Self> {
        let mut leds = KVec::new();
        for led in &description.leds {
            let segments = led.segments;
            leds.push(
                Led {
                    segments,
                    on: false,
                },
                GFP_KERNEL,
            )?;
        }
        let mut from_device_tree = SettingNames::default();
        for start in StartSetting::ALL {
            if description.node.gives(start) {
                from_device_tree.add(start.setting());
            }
        }
        Ok(Self {
            panel: new_panel(&description.config, reset)?,
            label: CString::try_from(&*description.label)?,
            line: LineDisplay::new(&description.cells)?,
            claimed_ports: Mask::NONE,
            from_device_tree,
            written: SettingNames::default(),
            notifier: None,
            is_detachable: description.node.has(c"detect-gpios"),
            leds,
            needs_refresh: false,
            refresh_ms: DEFAULT_REFRESH_MS,
            next_refresh: Deadline::Never,
        })
    }

    pub(crate) fn notify(&self, file: File) {
        if let Some(notifier) = &self.notifier {
            notifier.notify(file.name());
        }
    }

    /// After a failure the bus's thread sends the whole frame, unless a writer has by then.
    fn note(&mut self, sent: Result) -> Result {
        if sent.is_err() || self.panel.is_present() {
            self.needs_refresh = sent.is_err();
        }
        sent
    }

    /// The lines go low at once. The frame for a faceplate that is back is left to the thread.
    pub(crate) fn set_present(&mut self, wire: &mut Monitor, is_present: bool) {
        let is_news = is_present != self.panel.is_present();
        self.panel.set_present(is_present);
        self.needs_refresh = true;
        if is_news {
            wire.backoff.end_pause();
        }
        if !is_present {
            let _ = self.refresh(wire);
        }
        if let Some(notifier) = self.notifier.as_ref().filter(|_| is_news) {
            notifier.notify(File::Present.name());
            notifier.uevent(if is_present {
                c"PRESENT=1"
            } else {
                c"PRESENT=0"
            });
        }
    }

    /// Sends a change, and tells those who watch sysfs. There is one copy of this on the stack's
    /// deepest paths, whatever the change.
    #[inline(never)]
    fn update(&mut self, wire: &mut Monitor, change: &dyn Fn(&mut State)) -> Result {
        let State {
            framebuffer,
            settings,
            ..
        } = *self.panel.state();
        let sent = self.panel.update(wire, change);
        self.note(sent)?;
        let new = self.panel.state();
        if new.framebuffer != framebuffer {
            self.notify(File::Framebuffer);
        }
        for setting in Setting::ALL {
            if new.settings[setting] != settings[setting] {
                self.notify(File::Control(setting));
            }
        }
        Ok(())
    }

    pub(crate) fn draw(&mut self, wire: &mut Monitor, change: &Change) -> Result {
        self.update(wire, &|state| change.apply(&mut state.framebuffer))?;
        self.line.yield_to(&change.mask);
        Ok(())
    }

    pub(crate) fn show_message(&mut self, wire: &mut Monitor, text: &[u8]) -> Result {
        let mut message = KVec::new();
        message.extend_from_slice(text, GFP_KERNEL)?;
        self.draw(wire, &self.line.draw(&message))?;
        self.line.start(message);
        Ok(())
    }

    pub(crate) fn setting(&self, setting: Setting) -> u16 {
        self.panel.state().settings[setting]
    }

    pub(crate) fn set(&mut self, wire: &mut Monitor, setting: Setting, value: u16) -> Result {
        self.update(wire, &|state| state.settings[setting] = value)
    }

    /// The ports that are high.
    pub(crate) fn ports(&self) -> Mask {
        Mask(self.setting(Setting::Ports).into())
    }

    pub(crate) fn set_led(&mut self, wire: &mut Monitor, index: usize, on: bool) -> Result {
        let mut lit = Segments::EMPTY;
        for (i, led) in self.leds.iter().enumerate() {
            let will_be_on = if i == index { on } else { led.on };
            if will_be_on {
                lit |= led.segments;
            }
        }
        self.leds.get_mut(index).ok_or(ENODEV)?.on = on;
        let sent = self.panel.force_update(wire, |state| state.leds = lit);
        self.note(sent)
    }

    pub(crate) fn refresh_ms(&self) -> u32 {
        self.refresh_ms
    }

    pub(crate) fn set_refresh_ms(&mut self, ms: u32) {
        self.refresh_ms = ms;
        self.written.add_refresh_ms();
        self.restart_refresh_timer();
    }

    fn restart_refresh_timer(&mut self) {
        self.next_refresh = Deadline::after_period(now(), self.refresh_ms);
    }

    /// Sends the whole frame, and starts the wait for the next time.
    pub(crate) fn refresh(&mut self, wire: &mut Monitor) -> Result {
        let sent = self.panel.refresh(wire);
        self.end_refresh(wire, sent)
    }

    pub(crate) fn resume(&mut self, wire: &mut Monitor) {
        let sent = self.panel.resume(wire);
        let _ = self.end_refresh(wire, sent);
    }

    fn end_refresh(&mut self, wire: &mut Monitor, sent: Result) -> Result {
        self.needs_refresh = sent.is_err();
        self.restart_refresh_timer();
        match self.panel.is_present() {
            true => sent,
            // No transfer has told the monitor how the wire is.
            false => wire.count(sent),
        }
    }

    fn scroll(&mut self, wire: &mut Monitor) -> Result {
        let change = self.line.step();
        let sent = self.update(wire, &|state| change.apply(&mut state.framebuffer));
        self.line.restart_step_timer();
        sent
    }

    /// When [`Self::tick`] has something to do.
    pub(crate) fn deadline(&self) -> Deadline {
        if self.panel.state().suspended {
            Deadline::Never
        } else if self.needs_refresh {
            Deadline::NOW
        } else if self.panel.is_present() {
            self.next_refresh.min(self.line.next_step())
        } else {
            Deadline::Never
        }
    }

    /// Scrolls or refreshes, if one of them is due. Never both, so that keys wait for one frame.
    pub(crate) fn tick(&mut self, wire: &mut Monitor) {
        let now = now();
        if !self.deadline().is_due(now) {
            return;
        }
        // The monitor keeps the error.
        let _ = match self.needs_refresh || self.next_refresh.is_due(now) {
            true => self.refresh(wire),
            false => self.scroll(wire),
        };
    }
}
