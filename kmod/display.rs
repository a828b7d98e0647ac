// SPDX-License-Identifier: GPL-2.0-only

//! One chip's glass and ports, and how their writers share them.
//!
//! `message` and the framebuffer attributes draw into one framebuffer, and the last writer wins.
//! An LED that is on lights its segments whatever the framebuffer holds.

use crate::description::DisplayDescription;
use crate::files::File;
use crate::line::LineDisplay;
use crate::protocol::{
    config::Config,
    list::Mask,
    panel::{Panel, Reset, State, DEFAULT_REFRESH_MS},
    segments::{Change, Segments},
    setting::{Setting, StartSetting},
    time::Deadline,
};
use crate::setting_names::SettingNames;
use crate::transport::Wire;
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
    leds: KVec<Led>,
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
            leds,
            refresh_ms: DEFAULT_REFRESH_MS,
            next_refresh: Deadline::Never,
        })
    }

    fn notify(&self, file: File) {
        if let Some(notifier) = &self.notifier {
            notifier.notify(file.name());
        }
    }

    /// Sends a change, and tells those who watch sysfs. There is one copy of this on the stack's
    /// deepest paths, whatever the change.
    #[inline(never)]
    fn update(&mut self, wire: &mut dyn Wire, change: &dyn Fn(&mut State)) -> Result {
        let State {
            framebuffer,
            settings,
            ..
        } = *self.panel.state();
        self.panel.update(wire, change)?;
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

    pub(crate) fn draw(&mut self, wire: &mut dyn Wire, change: &Change) -> Result {
        self.update(wire, &|state| change.apply(&mut state.framebuffer))?;
        self.line.yield_to(&change.mask);
        Ok(())
    }

    pub(crate) fn show_message(&mut self, wire: &mut dyn Wire, text: &[u8]) -> Result {
        let mut message = KVec::new();
        message.extend_from_slice(text, GFP_KERNEL)?;
        self.draw(wire, &self.line.draw(&message))?;
        self.line.start(message);
        Ok(())
    }

    pub(crate) fn setting(&self, setting: Setting) -> u16 {
        self.panel.state().settings[setting]
    }

    pub(crate) fn set(&mut self, wire: &mut dyn Wire, setting: Setting, value: u16) -> Result {
        self.update(wire, &|state| state.settings[setting] = value)
    }

    /// The ports that are high.
    pub(crate) fn ports(&self) -> Mask {
        Mask(self.setting(Setting::Ports).into())
    }

    pub(crate) fn set_led(&mut self, wire: &mut dyn Wire, index: usize, on: bool) -> Result {
        let mut lit = Segments::EMPTY;
        for (i, led) in self.leds.iter().enumerate() {
            let will_be_on = if i == index { on } else { led.on };
            if will_be_on {
                lit |= led.segments;
            }
        }
        self.update(wire, &|state| state.leds = lit)?;
        self.leds.get_mut(index).ok_or(ENODEV)?.on = on;
        Ok(())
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
    pub(crate) fn refresh(&mut self, wire: &mut dyn Wire) -> Result {
        let sent = self.panel.refresh(wire);
        self.restart_refresh_timer();
        sent
    }

    fn scroll(&mut self, wire: &mut dyn Wire) -> Result {
        let change = self.line.step();
        let sent = self.update(wire, &|state| change.apply(&mut state.framebuffer));
        self.line.restart_step_timer();
        sent
    }

    /// When [`Self::tick`] has something to do.
    pub(crate) fn deadline(&self) -> Deadline {
        match self.panel.state().suspended {
            true => Deadline::Never,
            false => self.next_refresh.min(self.line.next_step()),
        }
    }

    /// Scrolls or refreshes, if one of them is due. Never both, so that keys wait for one frame.
    pub(crate) fn tick(&mut self, wire: &mut dyn Wire) -> Result {
        let now = now();
        if !self.deadline().is_due(now) {
            Ok(())
        } else if self.next_refresh.is_due(now) {
            self.refresh(wire)
        } else {
            self.scroll(wire)
        }
    }
}
