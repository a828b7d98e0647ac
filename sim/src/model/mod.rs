// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! One chip with its glass and keys.

mod glass;
mod matrix;
mod scan;

use crate::protocol::bus::{Line, DO_DELAY_NS, FRAME_LIMIT_NS};
use crate::protocol::chip::Partial;
use crate::protocol::config::Config;
use crate::protocol::control::Function;
use crate::protocol::keys::{KEYS, ROWS};
use crate::protocol::layout::{Frame, Packet};
use crate::protocol::list::Mask;
use crate::protocol::panel::RESET_HOLD_NS;
use crate::protocol::segments::Segments;
use crate::protocol::setting::{Setting, Settings};
use crate::receiver::{Event, Receiver, Timing, Transfer};
use scan::Scan;

/// Something the datasheet forbids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// An edge came too soon.
    Timing(Timing),
    /// CE rose after fewer than eight address bits.
    ShortAddress,
    /// A transfer had the wrong number of bits.
    Length,
    /// A transfer's fixed bits match none of the chip's transfers.
    FixedBits,
    /// A transfer came without the one that must go before it.
    Order,
    /// The control bits select something the datasheet does not define.
    UndefinedControl,
    /// The control bits select a duty that the glass is not wired for.
    WrongDuty,
    /// Keys were read while DO was high.
    ReadWithoutRequest,
    /// DO was sampled before its output delay had passed.
    EarlySample,
    /// RES or INH was released before the chip had its data, or too soon after.
    EarlyRelease,
    /// A pin that the glass is wired to is held at one level, against the commons.
    DcOnGlass,
}

/// How a real panel is worse than an ideal one. The default has none of these.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flaws {
    /// How long the pull-up takes to raise DO, after the chip's own delay in letting go.
    pub do_rise_ns: u32,
    /// How long a contact bounces as it closes or opens.
    pub bounce_ns: u32,
    /// The matrix has no diodes, so three keys on the corners of a rectangle close the fourth.
    pub ghost_keys: bool,
    /// A chip that does not reset itself lights random segments at power-up.
    pub garbage_at_power_up: bool,
}

impl Flaws {
    /// A bench: 250 pF on a 10 kΩ pull-up, and the bounce that switches are specified for.
    pub const HARSH: Self = Self {
        do_rise_ns: 3_000,
        bounce_ns: 5_000_000,
        ghost_keys: true,
        garbage_at_power_up: true,
    };
}

/// A key read in progress.
#[derive(Clone, Copy, Debug)]
struct Read {
    /// The present level of DO in bit 0, and those to come above it.
    bits: u64,
    requested: bool,
}

/// A chip, powered and with no data yet.
#[derive(Clone, Debug)]
pub struct Model {
    config: Config,
    receiver: Receiver,
    /// The shortest pulse accepted; the datasheet's at first.
    pub min_pulse_ns: u32,
    flaws: Flaws,
    powered: bool,
    reset_asserted: bool,
    frame: Frame,
    /// A bit for each transfer that has not arrived since power-up.
    missing: u32,
    previous_transfer: Option<usize>,
    latched_ns: u64,
    pressed: Mask,
    scan: Scan,
    /// Whether the chip slept when the keys that are down began to be scanned.
    pressed_in_sleep: bool,
    read: Option<Read>,
    /// When DO last had cause to change.
    do_moved_ns: u64,
    /// When DO is high again, after the chip last let go of it.
    do_risen_ns: u64,
    noise: u32,
    selected_ns: u64,
    frame_ns: u64,
    slow_frames: u32,
    dc_frames: u32,
    violations: u32,
    last_violation: Option<Violation>,
}

impl Model {
    /// A chip under a glass that is wired as `config` says.
    pub fn new(config: Config) -> Self {
        let mut scan = Scan::default();
        scan.period_ns = config.key_config().map_or(0, |keys| keys.scan_ns);
        Self {
            receiver: Receiver::default(),
            min_pulse_ns: config.chip().min_pulse_ns,
            flaws: Flaws::default(),
            powered: true,
            reset_asserted: false,
            frame: Frame::default(),
            missing: all_transfers(&config),
            previous_transfer: None,
            latched_ns: 0,
            pressed: Mask(0),
            scan,
            pressed_in_sleep: false,
            read: None,
            do_moved_ns: 0,
            do_risen_ns: 0,
            noise: 0x2545_f491,
            selected_ns: 0,
            frame_ns: 0,
            slow_frames: 0,
            dc_frames: 0,
            violations: 0,
            last_violation: None,
            config,
        }
    }

    /// How the panel is worse than an ideal one.
    pub fn flaws(&self) -> Flaws {
        self.flaws
    }

    /// Makes the panel worse, or better. A chip that has had no data gets its garbage now.
    pub fn set_flaws(&mut self, flaws: Flaws) {
        self.flaws = flaws;
        if self.missing == all_transfers(&self.config) {
            self.forget_frame();
        }
    }

    /// The chip and its glass.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The number of violations, and the last one.
    pub fn violations(&self) -> (u32, Option<Violation>) {
        (self.violations, self.last_violation)
    }

    /// Those of the violations that put DC on the glass.
    pub fn dc_frames(&self) -> u32 {
        self.dc_frames
    }

    /// Whole frames that took longer than the datasheets advise. They flicker, but they work.
    pub fn slow_frames(&self) -> u32 {
        self.slow_frames
    }

    /// The settings that the control bits select.
    pub fn settings(&self) -> Settings {
        self.config.decode(&self.frame)
    }

    /// Whether the chip has power and a whole frame, and is out of reset.
    pub fn is_running(&self) -> bool {
        self.powered && self.missing == 0 && !self.reset_asserted
    }

    /// The segments that a person sees.
    pub fn glass(&self) -> Segments {
        let settings = self.settings();
        if !self.drives_glass() || settings[Setting::Blank] != 0 || settings[Setting::Sleep] != 0 {
            return Segments::EMPTY;
        }
        self.frame.display & self.config.usable_under(self.frame.control)
    }

    /// Whether a pin of the glass is at a steady level against the commons now.
    pub fn has_dc(&self) -> bool {
        self.is_running() && glass::gets_dc(&self.config, &self.frame)
    }

    /// The ports that are high.
    pub fn ports(&self) -> Mask {
        Mask(if self.is_running() {
            self.settings()[Setting::Ports].into()
        } else {
            0
        })
    }

    /// The KD numbers that fingers hold.
    pub fn keys(&self) -> Mask {
        self.pressed
    }

    /// Holds these keys and lets go of the others.
    pub fn set_keys(&mut self, keys: Mask, now_ns: u64) {
        if keys != self.pressed {
            self.scan.advance(now_ns);
            self.scan.bouncing_until_ns = now_ns + u64::from(self.flaws.bounce_ns);
        }
        self.pressed = keys;
        self.rescan(now_ns);
    }

    /// Runs the oscillator at another frequency, from the next scan on.
    pub fn set_oscillator_hz(&mut self, hz: u32) {
        self.scan.period_ns = self
            .config
            .chip()
            .keys
            .as_ref()
            .map_or(0, |scan| scan.scan_ns(hz));
    }

    /// Whether the chip has power.
    pub fn is_powered(&self) -> bool {
        self.powered
    }

    /// Gives or takes the power. Without it the chip forgets everything.
    pub fn set_power(&mut self, on: bool, now_ns: u64) {
        if !on {
            self.forget_frame();
            self.read = None;
            self.previous_transfer = None;
        }
        self.powered = on;
        self.rescan(now_ns);
    }

    /// Takes a line's new level, and returns the transfer to this chip that it ends.
    pub fn set(&mut self, line: Line, level: bool, now_ns: u64) -> Option<Transfer> {
        let was_low = !self.data_out(now_ns);
        let transfer = self.take_edge(line, level, now_ns);
        if was_low && self.flaws.do_rise_ns > 0 && self.data_out(now_ns) {
            self.do_risen_ns = now_ns + u64::from(DO_DELAY_NS) + u64::from(self.flaws.do_rise_ns);
        }
        transfer
    }

    fn take_edge(&mut self, line: Line, level: bool, now_ns: u64) -> Option<Transfer> {
        if let Line::Reset(_) = line {
            self.set_reset(level, now_ns);
        }
        let timing = self.receiver.check(line, level, now_ns, self.min_pulse_ns);
        let event = self.receiver.set(line, level, now_ns);
        if !self.powered {
            return None;
        }
        if let Some(timing) = timing {
            self.flag(Violation::Timing(timing));
        }
        match event? {
            Event::Selected(address) => self.select(address, now_ns),
            Event::Sampled => {}
            Event::Shifted => {
                self.do_moved_ns = now_ns;
                self.read.iter_mut().for_each(|read| read.bits >>= 1);
            }
            Event::Latched(transfer) => return self.latch(&transfer, now_ns).then_some(transfer),
        }
        None
    }

    /// The level of DO with its pull-up, for a master that samples it now.
    pub fn sample(&mut self, now_ns: u64) -> bool {
        if self.read.is_some() && now_ns < self.do_moved_ns + u64::from(DO_DELAY_NS) {
            self.flag(Violation::EarlySample);
            return self.garbage() & 1 != 0;
        }
        self.data_out(now_ns) && now_ns >= self.do_risen_ns
    }

    /// Whether the chip leaves DO to its pull-up.
    pub fn data_out(&mut self, now_ns: u64) -> bool {
        self.scan.advance(now_ns);
        match self.read {
            Some(read) => read.bits & 1 != 0,
            None => self.request_ns().is_none_or(|at| now_ns < at),
        }
    }

    /// The next time after `now_ns` at which DO may fall with no edge on the other pins.
    pub fn next_event_ns(&mut self, now_ns: u64) -> Option<u64> {
        self.scan.advance(now_ns);
        self.scan
            .end_ns()
            .or(self.request_ns().filter(|&at| at > now_ns))
    }

    /// From when a pending request shows on DO.
    fn request_ns(&self) -> Option<u64> {
        let shows = self.scan.request().is_some() && !self.receiver.is_enabled();
        shows.then_some(self.do_moved_ns + u64::from(DO_DELAY_NS))
    }

    fn shows_garbage_at_power_up(&self) -> bool {
        self.flaws.garbage_at_power_up && !self.config.chip().resets_itself
    }

    fn drives_glass(&self) -> bool {
        let has_picture = self.missing == 0 || self.shows_garbage_at_power_up();
        self.powered && has_picture && !self.reset_asserted
    }

    fn forget_frame(&mut self) {
        self.frame = Frame::default();
        self.missing = all_transfers(&self.config);
        if self.shows_garbage_at_power_up() {
            for d in 1..=self.config.segments() {
                let lit = self.garbage() & 0x8000 != 0;
                self.frame.display.set(d, lit);
            }
        }
    }

    /// SA. The LC75852's datasheet has it taken at the press; the others' let it follow the mode.
    fn sleep_ack(&self) -> bool {
        match self.config.chip().name {
            "lc75852" => self.pressed_in_sleep,
            _ => self.settings()[Setting::Sleep] != 0,
        }
    }

    fn flag(&mut self, violation: Violation) {
        self.violations = self.violations.saturating_add(1);
        self.last_violation = Some(violation);
        if matches!(violation, Violation::DcOnGlass | Violation::WrongDuty) {
            self.dc_frames = self.dc_frames.saturating_add(1);
        }
    }

    fn garbage(&mut self) -> u32 {
        self.noise = self
            .noise
            .wrapping_mul(0x0019_660d)
            .wrapping_add(0x3c6e_f35f);
        self.noise.rotate_left(16)
    }

    fn decode(&self, function: Function) -> u16 {
        self.config
            .chip()
            .decode(function, self.frame.control)
            .unwrap_or(0)
    }

    fn set_reset(&mut self, asserted: bool, now_ns: u64) {
        let early = self.missing != 0 || now_ns < self.latched_ns + u64::from(RESET_HOLD_NS);
        if self.powered
            && self.reset_asserted
            && !asserted
            && early
            && !self.config.chip().resets_itself
        {
            self.flag(Violation::EarlyRelease);
        }
        self.reset_asserted = asserted;
        self.rescan(now_ns);
    }

    /// Shows the scanner the keys on those rows that now carry a scan signal.
    fn rescan(&mut self, now_ns: u64) {
        let settings = self.settings();
        if !self.is_running() || settings[Setting::KeyScan] == 0 {
            self.scan.see(Mask(0), now_ns);
            return self.scan.restart(now_ns);
        }
        let unscanned = Mask::first(ROWS - self.decode(Function::KeyRows));
        let rows = Mask(settings[Setting::WakeRows].into()).without(unscanned);
        let closed = match self.flaws.ghost_keys {
            true => matrix::with_ghosts(self.pressed),
            false => self.pressed,
        };
        self.scan.advance(now_ns);
        if self.scan.is_on_standby() {
            self.pressed_in_sleep = settings[Setting::Sleep] != 0;
        }
        self.scan.see(matrix::on_rows(closed, rows), now_ns);
    }

    fn select(&mut self, address: Option<u8>, now_ns: u64) {
        self.selected_ns = now_ns;
        self.do_moved_ns = now_ns;
        if address.is_none() {
            return self.flag(Violation::ShortAddress);
        }
        if address != self.config.key_address() {
            return;
        }
        self.scan.advance(now_ns);
        let garbage = u64::from(self.garbage());
        let request = self.scan.request();
        let bits = match request {
            Some(keys) => {
                let asleep = u64::from(self.sleep_ack());
                garbage & 1
                    | (u64::from(keys.0) << 1)
                    | (asleep << (KEYS + 1))
                    | (garbage >> 1 << (KEYS + 2))
            }
            // The pin stays high throughout a reset.
            None if !self.is_running() => u64::MAX,
            None => garbage,
        };
        if request.is_none() {
            self.flag(Violation::ReadWithoutRequest);
        }
        self.read = Some(Read {
            bits,
            requested: request.is_some(),
        });
    }

    /// Ends a transfer, and tells whether it was for this chip.
    fn latch(&mut self, transfer: &Transfer, now_ns: u64) -> bool {
        self.do_moved_ns = now_ns;
        if let Some(read) = self.read.take() {
            // Factory radios give a 33rd clock.
            if !(32..=33).contains(&transfer.data.len()) {
                self.flag(Violation::Length);
            }
            if read.requested {
                self.scan.restart(now_ns);
            }
            return true;
        }
        if transfer.address != Some(self.config.address()) {
            return false;
        }
        if let Err(violation) = self.write(&transfer.data, now_ns) {
            self.flag(violation);
        }
        self.latched_ns = now_ns;
        self.rescan(now_ns);
        true
    }

    fn write(&mut self, data: &Packet, now_ns: u64) -> Result<(), Violation> {
        let (chip, layout) = (self.config.chip(), self.config.layout());
        let previous = self.previous_transfer.take();
        if layout
            .transfers()
            .all(|transfer| transfer.bit_count() != data.len())
        {
            return Err(Violation::Length);
        }
        let mut frame = self.frame;
        let index = layout
            .transfers()
            .position(|transfer| transfer.decode(data, &mut frame));
        let index = index.ok_or(Violation::FixedBits)?;
        let in_order = index == 0 || previous == Some(index - 1);
        if !in_order && chip.partial == Partial::Leading {
            return Err(Violation::Order);
        }

        let earlier_ns = if index > 0 && in_order {
            self.frame_ns
        } else {
            0
        };
        self.frame_ns = earlier_ns + now_ns.saturating_sub(self.selected_ns);
        if index + 1 == layout.transfers().len() && self.frame_ns > FRAME_LIMIT_NS {
            self.slow_frames = self.slow_frames.saturating_add(1);
        }
        self.frame = frame;
        self.previous_transfer = Some(index);
        self.missing &= !(1 << index);

        if self.missing != 0 {
            return Ok(());
        }
        if chip
            .tables
            .iter()
            .any(|table| table.decode(frame.control).is_none())
        {
            return Err(Violation::UndefinedControl);
        }
        match chip.decode(Function::Duty, frame.control) {
            Some(duty) if Some(duty) != self.config.duty() => Err(Violation::WrongDuty),
            _ if glass::gets_dc(&self.config, &frame) => Err(Violation::DcOnGlass),
            _ => Ok(()),
        }
    }
}

fn all_transfers(config: &Config) -> u32 {
    Mask::first(config.layout().transfers().len() as u16).0
}
