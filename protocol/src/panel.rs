// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What one chip should show, and getting it there.

use super::bus::{Bus, Line, Pins};
use super::chip::Partial;
use super::config::Config;
use super::layout::Frame;
use super::list::Mask;
use super::segments::Segments;
use super::setting::{Setting, Settings};

/// How long RES stays low after the last transfer (t2 of the LC75852).
pub const RESET_HOLD_NS: u32 = 10_000;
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

/// One chip on a bus.
#[derive(Debug)]
pub struct Panel {
    config: Config,
    usable: Segments,
    reset: Option<Line>,
    in_reset: bool,
    state: State,
    /// What the chip holds, if that is known.
    sent: Option<Frame>,
}

impl Panel {
    /// A blank panel. `reset` is its RES or INH line, which the caller has asserted.
    pub fn new(config: Config, reset: Option<Line>) -> Self {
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

    /// Sends what `change` alters, and keeps it only if it reached the wire.
    pub fn update<P: Pins>(
        &mut self,
        bus: &mut Bus<P>,
        change: impl FnOnce(&mut State),
    ) -> Result<(), P::Error> {
        let old = self.state;
        change(&mut self.state);
        if old.suspended && self.state.suspended {
            // The pins' controller may be suspended too. Resuming sends everything.
            return Ok(());
        }
        self.send(bus).inspect_err(|_| {
            // Part of the frame may have arrived. If this fails too, the next send is whole.
            self.state = old;
            let _ = self.send(bus);
        })
    }

    /// Sends the whole frame, for a chip that may have lost it.
    pub fn refresh<P: Pins>(&mut self, bus: &mut Bus<P>) -> Result<(), P::Error> {
        self.sent = None;
        self.send(bus)
    }

    /// Ends [`State::suspended`], even if the wire fails, and sends the whole frame.
    pub fn resume<P: Pins>(&mut self, bus: &mut Bus<P>) -> Result<(), P::Error> {
        self.state.suspended = false;
        bus.forget_levels();
        self.refresh(bus)
    }

    /// Leaves the chip with no segment lit, its ports low, asleep, and in reset.
    pub fn power_down<P: Pins>(&mut self, bus: &mut Bus<P>) -> Result<(), P::Error> {
        self.state.framebuffer = Segments::EMPTY;
        self.state.leds = Segments::EMPTY;
        self.state.settings[Setting::Ports] = 0;
        self.state.suspended = true;
        let sent = self.refresh(bus);
        self.set_reset(bus, true).and(sent)
    }

    /// The frame for the present state, and whether INH must blank the glass.
    fn frame(&self) -> (Frame, bool) {
        let mut settings = self.state.settings;
        if self.state.suspended {
            settings[Setting::Blank] = 1;
            settings[Setting::Sleep] = self.config.choices(Setting::Sleep).is_some().into();
        }
        let blank_without_bit = settings[Setting::Blank] != 0 && !self.config.has_blank_bit();
        // On a chip with keys or ports, the pin would stop those too.
        let only_blanks = self.config.key_rows() == 0 && self.config.ports() == 0;
        let inhibit = blank_without_bit && only_blanks && self.reset.is_some();
        let mut display = match blank_without_bit && !inhibit {
            true => Segments::EMPTY,
            false => (self.state.framebuffer | self.state.leds) & self.usable,
        };
        for port in Mask(settings[Setting::Ports].into()).iter() {
            display.set(self.config.port_segment(port).unwrap_or(0), true);
        }
        (
            Frame {
                display,
                control: self.config.control(&settings),
            },
            inhibit,
        )
    }

    /// The mask of transfers that take the chip from `sent` to `frame`.
    fn due(&self, sent: &Frame, frame: &Frame) -> u32 {
        let mut changed = 0u32;
        let mut display = false;
        for (i, transfer) in self.config.layout().transfers().enumerate() {
            if transfer.differs(sent, frame) {
                changed |= 1 << i;
                display |= transfer.has_display_bits();
            }
        }
        match self.config.partial() {
            _ if changed == 0 => 0,
            Partial::Never => u32::MAX,
            // Control bits among display bits have only ever been seen to change in a whole frame.
            _ if display && sent.control != frame.control => u32::MAX,
            Partial::Leading => u32::MAX >> changed.leading_zeros(),
            Partial::Any => changed,
        }
    }

    fn send<P: Pins>(&mut self, bus: &mut Bus<P>) -> Result<(), P::Error> {
        let (frame, inhibit) = self.frame();
        if inhibit {
            self.set_reset(bus, true)?;
        }
        let due = self
            .sent
            .take()
            .map_or(u32::MAX, |sent| self.due(&sent, &frame));
        for (i, transfer) in self.config.layout().transfers().enumerate() {
            if (due >> i) & 1 != 0 {
                bus.write(self.config.address(), &transfer.encode(&frame))?;
            }
        }
        self.sent = Some(frame);
        self.set_reset(bus, inhibit)
    }

    fn set_reset<P: Pins>(&mut self, bus: &mut Bus<P>, asserted: bool) -> Result<(), P::Error> {
        if let Some(line) = self.reset.filter(|_| asserted != self.in_reset) {
            bus.pins.delay_ns(RESET_HOLD_NS);
            bus.pins.set(line, asserted)?;
            self.in_reset = asserted;
        }
        Ok(())
    }
}
