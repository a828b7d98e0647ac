// SPDX-License-Identifier: MIT

//! A panel on the GPIO character device and perhaps on spidev, for kernels without Rust.

use super::contract::{Facts, FirstControls, Opened};
use super::engine::Engine;
use super::gpio_pins::GpioPins;
use super::shared_bus::{BusLock, SharedBus};
use super::uinput::KeyboardSlot;
use crate::system::trouble::Trouble;
use ccb_lines::{
    Claim, Finder, GpioSection, KnownControllers, LinePins, NodeIdentity, Obstacle, PanelLines,
    SpiDevice,
};
use ccb_profile::{overlay::Signal, Profile};
use ccb_protocol::{
    bus::{Bus, Clock, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ},
    config::Config as ChipConfig,
    panel::Reset,
};
use std::io;
use tokio::sync::oneshot;

const MAX_LABEL_BYTES: usize = 64;

/// A section that is sound, as far as can be told without its controllers.
pub struct Plan {
    section: GpioSection,
    profile: Option<Profile>,
    config: ChipConfig,
    label: String,
    clock: Clock,
    known: KnownControllers,
}

/// What ties an open panel to its controllers and to uinput.
pub struct Attachment {
    claim: Claim,
    spi_node: Option<NodeIdentity>,
    keyboard: KeyboardSlot,
    released: oneshot::Receiver<()>,
    /// For another chip on these lines.
    lines: PanelLines,
    pins: LinePins,
    bus_lock: BusLock,
    address: u8,
    _troubles: Vec<Trouble>,
}

impl Attachment {
    pub fn has_lost_a_controller(&self) -> bool {
        !self.claim.is_intact()
            || self
                .spi_node
                .as_ref()
                .is_some_and(|it| !it.is_still_there())
    }

    /// Waits until the device has been dropped, and its lines can be taken again.
    pub async fn released(self) {
        let _ = self.released.await;
    }
}

impl Plan {
    pub fn new(section: &GpioSection, profile: Option<Profile>) -> Result<Self, String> {
        let config = section
            .config(profile.as_ref())
            .map_err(|it| it.to_string())?;
        let label = label(section, &config)?;
        warn_of_risky_defaults(&label, &config);
        section.check(&config)?;
        let clock = clock(section, &label, &config)?;
        let mut section = section.clone();
        for unused in section.take_unused_inversions() {
            log!("{label}: inverted has {unused}, which is no line of the panel");
        }
        Ok(Self {
            section,
            profile,
            config,
            label,
            clock,
            known: KnownControllers::default(),
        })
    }

    pub fn label(&self) -> &str {
        &self.label
    }

    fn has_keys(&self) -> bool {
        self.section.lines.get(Signal::DataOut).is_some() && self.config.key_rows() > 0
    }

    /// Finds and takes the lines, and sends a blank frame. It shares a bus that one of `others` has.
    pub fn open(
        &mut self,
        place: &str,
        first: FirstControls<'_>,
        others: &[&Attachment],
    ) -> Result<(Opened, Attachment), Obstacle> {
        let mut finder = Finder::new(self.section.gpiochip.clone(), self.known.clone());
        let mut lines = self.section.find_lines(&mut finder, self.has_keys())?;
        let neighbours = self.join_bus(&mut lines, others)?;
        let claim = Claim::new(&lines.all())?;
        let mut troubles = self.check_other_users(&lines)?;
        let spi = lines.spi.as_ref().map(SpiDevice::open).transpose()?;
        let spi_node = spi.as_ref().map(|device| device.identity.clone());

        let keyboard = KeyboardSlot::default();
        let (until_released, released) = oneshot::channel();
        let lenders = Vec::from_iter(neighbours.iter().map(|it| (&it.lines, &it.pins)));
        let taken = LinePins::take_beside(&lines, "ccb-paneld", &lenders)?;
        let bus_lock = neighbours.first().map(|it| it.bus_lock.clone());
        let bus_lock = bus_lock.unwrap_or_default();
        if let Some(spi) = spi.as_ref().filter(|_| self.has_keys()) {
            let _turn = bus_lock.lock();
            if let Err(why) = spi.check_key_reads(self.clock) {
                troubles.push(Trouble::reported("keys", format!("{}: {why}", self.label)));
            }
        }
        let reset = match lines.lines.get(Signal::Reset) {
            Some(line) if !line.is_shared => Reset::Own(0),
            _ => Reset::Unwired,
        };
        let pins = GpioPins::new(taken.clone(), keyboard.clone(), until_released);
        let started = self.start(pins, spi, bus_lock.clone(), reset, place, first);
        let opened = started.map_err(|error| {
            if claim.is_intact() {
                Obstacle::Fault(format!("cannot drive the lines: {error}"))
            } else {
                Obstacle::Awaited("a GPIO controller that has just gone".into())
            }
        })?;
        self.log_places(&lines);
        self.known = finder.into_known();
        let attachment = Attachment {
            claim,
            spi_node,
            keyboard,
            released,
            lines,
            pins: taken,
            bus_lock,
            address: self.config.address(),
            _troubles: troubles,
        };
        Ok((opened, attachment))
    }

    /// Marks the lines that are shared with those of `others` that are on the same bus, and returns those.
    fn join_bus<'a>(
        &self,
        lines: &mut PanelLines,
        others: &[&'a Attachment],
    ) -> Result<Vec<&'a Attachment>, Obstacle> {
        let mut neighbours = others.to_vec();
        neighbours.retain(|other| lines.is_on_bus_of(&other.lines));
        for other in &neighbours {
            if other.address == self.config.address() && lines.has_as(Signal::Ce, &other.lines) {
                return Err(Obstacle::Fault(format!(
                    "another chip on these lines has the address {:#04x} too; give one a ce of its own",
                    other.address
                )));
            }
            lines.share_with(&other.lines)?;
        }
        Ok(neighbours)
    }

    /// Most controllers hand out a pin that a bus or a sound card has, which then stops working.
    fn check_other_users(&self, lines: &PanelLines) -> Result<Vec<Trouble>, Obstacle> {
        if self.section.force_lines {
            return Ok(Vec::new());
        }
        let users = ccb_board::users_of(lines);
        if let Some(user) = users.iter().find(|user| user.has_driver) {
            return Err(Obstacle::Awaited(format!("a line to be free: {user}")));
        }
        let report = |user| Trouble::reported("pins", format!("{}: {user}", self.label));
        Ok(users.into_iter().map(report).collect())
    }

    /// Gives the panel its input device, if it should have one and has none.
    pub fn connect_keyboard(&self, attachment: &Attachment) -> io::Result<()> {
        if !self.has_keys() {
            return Ok(());
        }
        attachment.keyboard.fill(&self.label, self.profile.as_ref())
    }

    fn start(
        &self,
        pins: GpioPins,
        spi: Option<SpiDevice>,
        lock: BusLock,
        reset: Reset,
        place: &str,
        first: FirstControls<'_>,
    ) -> io::Result<Opened> {
        let edges = pins.edges()?;
        let facts = Facts {
            has_keys: self.has_keys(),
            ..Facts::new(
                self.label.clone(),
                self.config.clone(),
                "gpio",
                place.into(),
            )
        };
        let controls = first(&facts);
        match spi {
            None => {
                let bus = SharedBus::new(Bus::new(pins, self.clock), lock);
                Engine::new(bus, &facts, reset, &controls)?.start(facts, edges)
            }
            Some(spi) => {
                let bus = spi.into_bus(pins, self.clock, self.config.chip().min_pulse_ns);
                Engine::new(SharedBus::new(bus, lock), &facts, reset, &controls)?
                    .start(facts, edges)
            }
        }
    }

    fn log_places(&self, lines: &PanelLines) {
        for line in lines.all() {
            log!("{}: {} is {}", self.label, line.signal.key(), line.place);
        }
        if let Some(spi) = &lines.spi {
            log!("{}: cl and di are {}", self.label, spi.node.display());
        }
    }
}

fn label(section: &GpioSection, config: &ChipConfig) -> Result<String, String> {
    let label = section.label.as_deref().unwrap_or(config.chip().name);
    if label.len() > MAX_LABEL_BYTES || label.contains(char::is_control) {
        return Err(format!(
            "a label has at most {MAX_LABEL_BYTES} bytes, and no control character"
        ));
    }
    Ok(label.into())
}

fn warn_of_risky_defaults(label: &str, config: &ChipConfig) {
    let chip = config.chip();
    for default in config.risky_defaults() {
        let name = default.name();
        log!(
            "{label}: {name} is not given, and {}; write {name} = {} if that is right, or else the panel's value, such as {}",
            default.harm(chip),
            default.value(chip),
            default.value_for_most_glass(chip)
        );
    }
}

fn clock(section: &GpioSection, label: &str, config: &ChipConfig) -> Result<Clock, String> {
    let clock_hz = section.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    if !CLOCK_RANGE_HZ.contains(&clock_hz) {
        return Err(format!("clock-hz is below {}", CLOCK_RANGE_HZ.start()));
    }
    let min_pulse_ns = config.chip().min_pulse_ns;
    let top_hz = Clock::new(u32::MAX, min_pulse_ns).hz();
    if clock_hz > top_hz {
        log!("{label}: clock-hz {clock_hz} is too fast; using {top_hz}");
    }
    Ok(Clock::new(clock_hz, min_pulse_ns))
}
