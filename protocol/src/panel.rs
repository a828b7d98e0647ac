// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What one chip should show, and getting it there.

use super::chip::Partial;
use super::config::Config;
use super::layout::Frame;
use super::list::Mask;
use super::segments::Segments;
use super::setting::{Setting, Settings};
use super::transport::Transport;

pub use super::transport::RESET_HOLD_NS;

/// The name in sysfs of the period of the full resend.
pub const REFRESH_MS: &str = "refresh_ms";
/// The default period of the full resend.
pub const DEFAULT_REFRESH_MS: u32 = 1000;
/// The longest period of the full resend: a day.
pub const MAX_REFRESH_MS: u32 = 86_400_000;

/// Everything that decides a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct State {
    /// What writers have drawn.
    pub framebuffer: Segments,
    /// Segments that are lit whatever the framebuffer holds.
    pub leds: Segments,
    /// Each must be one of its [`Config::choices`].
    pub settings: Settings,
    /// Makes the chip dark and asleep, and keeps the settings for later.
    pub suspended: bool,
}

/// How a chip's RES or INH pin is wired. The number is the chip's index on its transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    /// Not to us.
    Unwired,
    /// To a line of its own.
    Own(usize),
    /// To a line that other chips are on too, so that it cannot blank this one alone.
    Shared(usize),
}

/// Whether a chip's keys are needed while the system sleeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeysInSleep {
    /// They are, so the wake rows stay high.
    Wake,
    /// They are not, so every row that could be a segment of the glass goes low with the commons.
    Off,
}

/// What makes the glass dark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Blanking {
    /// It is not, or the frame's control bits see to it.
    ControlBits,
    InhibitPin,
    EmptyFrame,
}

/// One chip on a bus.
#[derive(Debug)]
pub struct Panel {
    config: Config,
    usable: Segments,
    reset: Reset,
    in_reset: bool,
    state: State,
    keys_in_sleep: KeysInSleep,
    is_present: bool,
    /// What the chip holds, if that is known.
    sent: Option<Frame>,
}

impl Panel {
    /// A blank panel, whose reset line the caller has asserted.
    pub fn with_reset(config: Config, reset: Reset) -> Self {
        let state = State {
            framebuffer: Segments::EMPTY,
            leds: Segments::EMPTY,
            settings: config.default_settings(),
            suspended: false,
        };
        Self {
            usable: config.usable(),
            config,
            reset,
            in_reset: true,
            state,
            keys_in_sleep: KeysInSleep::Wake,
            is_present: true,
            sent: None,
        }
    }

    /// The chip and its wiring.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The last state that was sent.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Whether the chip has been told to sleep.
    pub fn is_asleep(&self) -> bool {
        self.state.suspended || self.state.settings[Setting::Sleep] != 0
    }

    /// Whether the chip is on the wire.
    pub fn is_present(&self) -> bool {
        self.is_present
    }

    /// Says whether the chip is on the wire; [`Self::refresh`] should follow. One that is not is
    /// held in reset and sent nothing, and changes are kept for its return.
    pub fn set_present(&mut self, is_present: bool) {
        self.is_present = is_present;
        self.sent = None;
    }

    /// Sends what `change` alters, and keeps it only if it reached the wire.
    pub fn update<T: Transport + ?Sized>(
        &mut self,
        wire: &mut T,
        change: impl FnOnce(&mut State),
    ) -> Result<(), T::Error> {
        let old = self.state;
        let sent = self.force_update(wire, change);
        if sent.is_err() {
            self.state = old;
            // Part of the frame may have arrived. If this fails too, the next send is whole.
            let _ = self.send(wire);
        }
        sent
    }

    /// As [`Self::update`], but keeps the change even if the wire fails.
    pub fn force_update<T: Transport + ?Sized>(
        &mut self,
        wire: &mut T,
        change: impl FnOnce(&mut State),
    ) -> Result<(), T::Error> {
        let was_suspended = self.state.suspended;
        change(&mut self.state);
        if was_suspended && self.state.suspended {
            // The wire's controller may be suspended too. Resuming sends everything.
            return Ok(());
        }
        self.send(wire)
    }

    /// Sends the whole frame. For a chip that is off the wire, brings the lines low instead.
    pub fn refresh<T: Transport + ?Sized>(&mut self, wire: &mut T) -> Result<(), T::Error> {
        self.sent = None;
        self.send(wire)?;
        if !self.is_present {
            wire.forget_levels();
            wire.settle()?;
        }
        Ok(())
    }

    /// Starts [`State::suspended`], even if the wire fails.
    pub fn suspend<T: Transport + ?Sized>(
        &mut self,
        wire: &mut T,
        keys: KeysInSleep,
    ) -> Result<(), T::Error> {
        self.keys_in_sleep = keys;
        self.force_update(wire, |state| state.suspended = true)
    }

    /// Ends [`State::suspended`], even if the wire fails, and sends the whole frame.
    pub fn resume<T: Transport + ?Sized>(&mut self, wire: &mut T) -> Result<(), T::Error> {
        self.state.suspended = false;
        wire.forget_levels();
        self.refresh(wire)
    }

    /// Leaves the chip asleep and in reset, with every pin low that could be on the glass. That is
    /// safe whether or not the wiring was stated right.
    pub fn power_down<T: Transport + ?Sized>(&mut self, wire: &mut T) -> Result<(), T::Error> {
        self.state.framebuffer = Segments::EMPTY;
        self.state.leds = Segments::EMPTY;
        self.state.settings[Setting::Ports] = 0;
        self.state.suspended = true;
        self.keys_in_sleep = KeysInSleep::Off;
        let sent = self.refresh(wire);
        self.set_reset(wire, true).and(sent)
    }

    /// The user's settings, and over them those of a system sleep.
    fn settings_in_force(&self) -> Settings {
        let mut settings = self.state.settings;
        if self.state.suspended {
            settings[Setting::Blank] = 1;
            settings[Setting::Sleep] = self.config.choices(Setting::Sleep).is_some().into();
            if self.keys_in_sleep == KeysInSleep::Off {
                settings[Setting::WakeRows] = self.config.fewest_wake_rows();
            }
        }
        settings
    }

    fn blanking(&self, settings: &Settings) -> Blanking {
        let pin_stops_nothing_else = matches!(self.reset, Reset::Own(_))
            && self.config.key_rows() == 0
            && self.config.ports() == 0;
        if settings[Setting::Blank] == 0 || self.config.has_blank_bit() {
            Blanking::ControlBits
        } else if pin_stops_nothing_else {
            Blanking::InhibitPin
        } else {
            Blanking::EmptyFrame
        }
    }

    fn frame(&self, settings: &Settings) -> Frame {
        let mut display = Segments::EMPTY;
        if self.blanking(settings) != Blanking::EmptyFrame {
            display = (self.state.framebuffer | self.state.leds) & self.usable;
        }
        let high_ports = Mask(settings[Setting::Ports].into()).iter();
        for d in high_ports.filter_map(|port| self.config.port_segment(port)) {
            display.set(d, true);
        }
        Frame {
            display,
            control: self.config.control(settings),
        }
    }

    /// The transfers, counted from 1, that make the chip hold `frame`.
    fn transfers_due(&self, frame: &Frame) -> Mask {
        const ALL: Mask = Mask(u32::MAX);
        let Some(sent) = &self.sent else {
            return ALL;
        };
        let mut changed = Mask::NONE;
        let mut changed_has_display_bits = false;
        for (n, transfer) in (1..).zip(self.config.layout().transfers()) {
            if transfer.differs(sent, frame) {
                changed.set(n, true);
                changed_has_display_bits |= transfer.has_display_bits();
            }
        }
        let Some(last_changed) = changed.iter().last() else {
            return Mask::NONE;
        };
        // Control bits among display bits have only ever been seen to change in a whole frame.
        if changed_has_display_bits && sent.control != frame.control {
            return ALL;
        }
        match self.config.partial() {
            Partial::Never => ALL,
            Partial::Leading => Mask::first(last_changed),
            Partial::Any => changed,
        }
    }

    fn send<T: Transport + ?Sized>(&mut self, wire: &mut T) -> Result<(), T::Error> {
        if !self.is_present {
            return self.set_reset(wire, true);
        }
        let settings = self.settings_in_force();
        let inhibited = self.blanking(&settings) == Blanking::InhibitPin;
        if inhibited {
            self.set_reset(wire, true)?;
        }
        let frame = self.frame(&settings);
        let due = self.transfers_due(&frame);
        self.sent = None;
        for (n, transfer) in (1..).zip(self.config.layout().transfers()) {
            if due.contains(n) {
                wire.write(self.config.address(), &transfer.encode(&frame))?;
            }
        }
        self.sent = Some(frame);
        self.set_reset(wire, inhibited)
    }

    fn set_reset<T: Transport + ?Sized>(
        &mut self,
        wire: &mut T,
        asserted: bool,
    ) -> Result<(), T::Error> {
        let (Reset::Own(chip) | Reset::Shared(chip)) = self.reset else {
            return Ok(());
        };
        if asserted != self.in_reset {
            wire.set_reset(chip, asserted)?;
            self.in_reset = asserted;
        }
        Ok(())
    }
}
