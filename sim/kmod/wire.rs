// SPDX-License-Identifier: GPL-2.0-only

//! The wires between the GPIO controller and the chips, and what can go wrong with them.
//!
//! Lines 0 to 3 are CE, CL, DI and DO. Each chip's active-low reset pin follows, and then with
//! `sim,detect` one line that is high while every chip has power.

use crate::model::{Flaws, Model};
use crate::node::Node;
use crate::posted::PostedWrites;
use crate::protocol::{
    bus::{Line, MAX_CHIPS},
    list::Mask,
    time::{Deadline, Instant},
};
use crate::receiver::Transfer;
use crate::sim_wrappers::SoftIrq;
use crate::wrappers::{
    gpio_chip::Lines,
    thread::{Job, Waker},
    time,
};
use kernel::{
    prelude::*,
    sync::{new_spinlock, Arc, SpinLock, SpinLockGuard},
    time::{delay::fsleep, Delta},
};

const CE: u32 = 0;
pub(crate) const CL: u32 = 1;
pub(crate) const DI: u32 = 2;
pub(crate) const DO: u32 = 3;
const FIRST_RESET: u32 = 4;
/// How many of its latest transfers a chip remembers.
const LOG_LEN: usize = 1024;
/// How often a floating DO picks up an edge.
const NOISE_NS: u64 = 200_000;

/// The model counts time in nanoseconds.
pub(crate) fn now_ns() -> u64 {
    time::now().as_nanos()
}

fn deadline(at_ns: Option<u64>) -> Deadline {
    at_ns.map_or(Deadline::Never, |ns| Deadline::At(Instant::from_nanos(ns)))
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DataOut {
    Normal,
    Low,
    Floating,
}

/// The first read request since the keys changed.
#[derive(Default)]
pub(crate) struct Request {
    /// When DO fell, or 0 until it has.
    pub(crate) fell_ns: u64,
    /// The writes that ended between then and the read.
    pub(crate) writes: u32,
    answered: bool,
}

pub(crate) struct Chip {
    pub(crate) model: Model,
    log: KVec<Transfer>,
    /// Transfers since the log was cleared.
    pub(crate) transfers: usize,
    pub(crate) latched_ns: u64,
    pub(crate) keys_changed_ns: u64,
    pub(crate) request: Request,
    /// Keys to hold from a later time on, when userspace may be frozen.
    pub(crate) later: Option<(u64, Mask)>,
    /// When to let go of them.
    pub(crate) let_go_ns: Option<u64>,
}

impl Chip {
    pub(crate) fn hold(&mut self, keys: Mask, now_ns: u64) {
        self.keys_changed_ns = now_ns;
        self.request = Request::default();
        self.model.set_keys(keys, now_ns);
    }

    fn record(&mut self, transfer: Transfer, now_ns: u64) {
        if let Some(slot) = self.log.get_mut(self.transfers % LOG_LEN) {
            *slot = transfer;
        }
        self.transfers = self.transfers.wrapping_add(1);
        self.latched_ns = now_ns;
        if self.request.fell_ns != 0 && !self.request.answered {
            self.request.answered = transfer.address == self.model.config().key_address();
            let write = u32::from(!self.request.answered);
            self.request.writes = self.request.writes.saturating_add(write);
        }
    }

    /// The next time at which DO may fall by itself.
    fn next_event(&mut self, now_ns: u64) -> Deadline {
        if let Some((_, keys)) = self.later.take_if(|later| later.0 <= now_ns) {
            self.hold(keys, now_ns);
        }
        if self.let_go_ns.take_if(|at_ns| *at_ns <= now_ns).is_some() {
            self.hold(Mask::NONE, now_ns);
        }
        let press_ns = self.later.map(|later| later.0);
        Deadline::soonest(
            [press_ns, self.let_go_ns, self.model.next_event_ns(now_ns)].map(deadline),
        )
    }

    /// The transfers remembered, oldest first.
    pub(crate) fn log(&self) -> impl Iterator<Item = &Transfer> {
        let kept = self.transfers.saturating_sub(LOG_LEN)..self.transfers;
        kept.filter_map(|n| self.log.get(n % LOG_LEN))
    }
}

pub(crate) struct State {
    pub(crate) chips: KVec<Chip>,
    pub(crate) data_out: DataOut,
    /// How many more writes succeed before all fail.
    pub(crate) writes_left: Option<u32>,
    /// How long a write takes, as on an expander.
    pub(crate) write_us: u32,
    pub(crate) waker: Option<Waker>,
    /// The late writes of each controller. Empty where a write lands at once.
    posted: KVec<PostedWrites<(u32, bool)>>,
    /// Bit `n` is the level of line `n`, for the outputs.
    pub(crate) levels: u32,
    /// How often an output has changed.
    pub(crate) edges: u32,
    /// How often DO has been read.
    pub(crate) samples: u32,
    was_present: bool,
    do_was_high: bool,
    planned: Deadline,
    noise: u32,
}

impl State {
    fn is_present(&self) -> bool {
        self.chips.iter().all(|chip| chip.model.is_powered())
    }

    fn level_of_do(&mut self, mut level: impl FnMut(&mut Model) -> bool) -> bool {
        let driven_low = self
            .chips
            .iter_mut()
            .fold(false, |low, chip| low | !level(&mut chip.model));
        self.noise = self
            .noise
            .wrapping_mul(0x0019_660d)
            .wrapping_add(0x3c6e_f35f);
        match self.data_out {
            DataOut::Normal => !driven_low,
            DataOut::Low => false,
            DataOut::Floating => self.noise >> 31 != 0,
        }
    }
}

#[pin_data]
pub(crate) struct Wire {
    #[pin]
    state: SpinLock<State>,
    irq: Option<SoftIrq>,
    detect_irq: Option<SoftIrq>,
    /// The interrupts' controller is not ready yet.
    irq_defers: bool,
    detect_line: Option<u32>,
    pub(crate) line_count: u16,
    /// An inverter stands in every line.
    inverted: bool,
    /// The first reset line goes to every chip.
    shared_reset: bool,
    has_spi: bool,
    ce_is_chip_select: bool,
    pub(crate) can_sleep: bool,
}

/// Whether a child of the simulator's node is a further GPIO controller.
pub(crate) fn is_bank(child: &Node<'_>) -> bool {
    child.has(c"gpio-controller")
}

pub(crate) fn is_spi_controller(child: &Node<'_>) -> bool {
    child.has(c"sim,spi-bus")
}

pub(crate) fn is_chip(child: &Node<'_>) -> bool {
    !is_bank(child) && !is_spi_controller(child)
}

impl Wire {
    pub(crate) fn new(node: &Node<'_>) -> Result<Arc<Self>> {
        let harsh = node.flag(c"sim,harsh")?;
        let mut chips = KVec::new();
        for child in node.children().filter(is_chip) {
            if chips.len() == MAX_CHIPS {
                return Err(child.fail(EINVAL, fmt!("a bus has at most {MAX_CHIPS} chips")));
            }
            let log = KVec::from_elem(Transfer::default(), LOG_LEN, GFP_KERNEL)?;
            let mut model = Model::new(KBox::into_inner(child.config()?));
            if harsh {
                model.set_flaws(Flaws::HARSH);
            }
            let chip = Chip {
                model,
                log,
                transfers: 0,
                latched_ns: 0,
                keys_changed_ns: 0,
                request: Request::default(),
                later: None,
                let_go_ns: None,
            };
            chips.push(chip, GFP_KERNEL)?;
        }
        let controllers = 1 + node.children().filter(is_bank).count();
        // The SPI core reads no chip select back, so a late write would wait for ever.
        let has_spi = node.children().any(|child| is_spi_controller(&child));
        let queues = if harsh && !has_spi { controllers } else { 0 };
        let ce_is_chip_select = node.children().any(|child| child.has(c"cs-gpios"));
        let after_resets = FIRST_RESET + chips.len() as u32;
        let detect_line = node.flag(c"sim,detect")?.then_some(after_resets);
        let line_count = after_resets as u16 + u16::from(detect_line.is_some());
        let state = State {
            chips,
            data_out: DataOut::Normal,
            writes_left: None,
            write_us: 0,
            waker: None,
            posted: KVec::from_elem(PostedWrites::default(), queues, GFP_KERNEL)?,
            levels: 0,
            edges: 0,
            samples: 0,
            was_present: true,
            do_was_high: true,
            planned: Deadline::Never,
            noise: 1,
        };
        let (has_irq, irq_sleeps) = (!node.flag(c"sim,no-irq")?, node.flag(c"sim,irq-sleeps")?);
        let new_irq = || has_irq.then(|| SoftIrq::new(irq_sleeps)).transpose();
        let (irq, detect_irq) = (new_irq()?, new_irq()?);
        let irq_defers = node.flag(c"sim,irq-defers")?;
        let (inverted, can_sleep) = (node.flag(c"sim,inverted")?, node.flag(c"sim,can-sleep")?);
        let shared_reset = node.flag(c"sim,shared-reset")?;
        Arc::pin_init(
            pin_init!(Self {
                state <- new_spinlock!(state),
                irq, detect_irq, irq_defers, detect_line, line_count,
                inverted, shared_reset, has_spi, ce_is_chip_select, can_sleep,
            }),
            GFP_KERNEL,
        )
    }

    fn lock(&self) -> SpinLockGuard<'_, State> {
        if self.can_sleep {
            kernel::task::might_sleep();
        }
        self.state.lock()
    }

    /// Runs `job`, which must not sleep, and then lets DO follow.
    pub(crate) fn with<T>(&self, job: impl FnOnce(&mut State) -> T) -> T {
        let state = &mut *self.lock();
        let result = job(state);
        let is_present = state.is_present();
        if core::mem::replace(&mut state.was_present, is_present) != is_present {
            self.detect_irq.iter().for_each(SoftIrq::raise);
        }
        self.replan(state, now_ns());
        result
    }

    /// Lets DO follow, and wakes the thread if DO may now fall sooner than it knows.
    fn replan(&self, state: &mut State, now_ns: u64) {
        let next = self.follow(state, now_ns);
        if next.is_sooner_than(state.planned) {
            state.planned = next;
            state.waker.iter().for_each(Waker::wake);
        }
    }

    /// Raises the interrupt if DO has fallen, and returns when it next may.
    fn follow(&self, state: &mut State, now_ns: u64) -> Deadline {
        let Some(irq) = &self.irq else {
            return Deadline::Never;
        };
        let high = state.level_of_do(|model| model.data_out(now_ns));
        if core::mem::replace(&mut state.do_was_high, high) && !high {
            let requests = state.chips.iter_mut().map(|chip| &mut chip.request);
            requests
                .filter(|request| request.fell_ns == 0)
                .for_each(|request| request.fell_ns = now_ns);
            irq.raise();
        }
        let noise_ns = (state.data_out == DataOut::Floating).then_some(now_ns + NOISE_NS);
        let chips = state.chips.iter_mut().map(|chip| chip.next_event(now_ns));
        Deadline::soonest(chips).min(deadline(noise_ns))
    }

    /// Gives the chips a line's new level.
    fn land(&self, state: &mut State, number: u32, level: bool) {
        let high = level != self.inverted;
        let (line, active) = match number {
            CE => (Line::Ce, high),
            CL => (Line::Cl, high),
            DI => (Line::Di, high),
            _ => (Line::Reset((number - FIRST_RESET) as usize), !high),
        };
        let levels = state.levels & !(1 << number) | u32::from(level) << number;
        state.edges = state.edges.wrapping_add((levels != state.levels).into());
        state.levels = levels;
        let now_ns = now_ns();
        for (index, chip) in state.chips.iter_mut().enumerate() {
            let own_reset = if self.shared_reset { 0 } else { index };
            if matches!(line, Line::Reset(reset) if reset != own_reset) {
                continue;
            }
            if let Some(transfer) = chip.model.set(line, active, now_ns) {
                chip.record(transfer, now_ns);
            }
        }
        self.replan(state, now_ns);
    }

    fn land_posted_writes(&self, state: &mut State, controller: usize) {
        let waiting = state.posted.get_mut(controller).map(PostedWrites::take);
        for (number, level) in waiting.into_iter().flatten() {
            self.land(state, number, level);
        }
    }
}

impl Job for Wire {
    fn run(&self) -> Deadline {
        let state = &mut *self.state.lock();
        state.planned = self.follow(state, now_ns());
        state.planned
    }
}

/// The wire as GPIO lines, for use in process context.
pub(crate) struct WireLines {
    pub(crate) wire: Arc<Wire>,
    /// 0 for the simulator's own controller, and from 1 for its banks.
    pub(crate) controller: usize,
}

impl Lines for WireLines {
    fn is_input(&self, line: u32) -> bool {
        line == DO || Some(line) == self.wire.detect_line
    }

    fn get(&self, line: u32) -> Result<bool> {
        let state = &mut *self.wire.lock();
        self.wire.land_posted_writes(state, self.controller);
        state.samples = state.samples.wrapping_add((line == DO).into());
        Ok(match line {
            _ if Some(line) == self.wire.detect_line => state.is_present() != self.wire.inverted,
            DO => state.level_of_do(|model| model.sample(now_ns())) != self.wire.inverted,
            _ => state.levels >> line & 1 != 0,
        })
    }

    fn set(&self, number: u32, level: bool) -> Result {
        if self.is_input(number) {
            return Err(EINVAL);
        }
        let write_us = self.wire.lock().write_us;
        if write_us > 0 {
            fsleep(Delta::from_micros(write_us.into()));
        }
        let state = &mut *self.wire.lock();
        // The SPI core hides the failure of a chip select, and a controller that fails parks its clock.
        let can_fail = match number {
            CE => !self.wire.ce_is_chip_select,
            CL => level || !self.wire.has_spi,
            _ => true,
        };
        if let Some(left) = state.writes_left.as_mut().filter(|_| can_fail) {
            *left = left.checked_sub(1).ok_or(EIO)?;
        }
        let posted = state.posted.get(self.controller);
        if posted.is_some_and(PostedWrites::is_full) {
            self.wire.land_posted_writes(state, self.controller);
        }
        match state.posted.get_mut(self.controller) {
            Some(posted) => posted.push((number, level)),
            None => self.wire.land(state, number, level),
        }
        Ok(())
    }

    fn irq(&self, line: u32) -> Result<u32> {
        let irq = match line {
            _ if self.wire.irq_defers => return Err(EPROBE_DEFER),
            DO => &self.wire.irq,
            _ if self.is_input(line) => &self.wire.detect_irq,
            _ => &None,
        };
        irq.as_ref().map(SoftIrq::number).ok_or(ENXIO)
    }
}
