// SPDX-License-Identifier: MIT

//! `overlay`: a device-tree overlay for a profile and a board, with no daemon.

use crate::{failure::Result, output::say, profile_argument};
use ccb_board::{BusFit, FitError, Tree, RUNNING_TREE};
use ccb_profile::name::printable;
use ccb_profile::overlay::{self, Bus, Display, KnobSteps, Master, Signal, Wired};
use ccb_protocol::list::{unsigned, Quoted};
use evdev::KeyCode;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

const FOR_ONE_TREE: &str = "the tree has no label for the controller, so this overlay holds for this tree alone; write it again for each new kernel";

#[derive(clap::Args)]
#[command(
    after_help = "A LINE is a number, CONTROLLER:NUMBER, or a name such as GPIO8, PC8, GPIO3_A5 or GPIOX_5."
)]
pub struct Options {
    /// The profile, by name or file
    profile: String,
    /// The profiles of further chips on the same lines
    #[arg(value_name = "PROFILE", conflicts_with = "label")]
    others: Vec<String>,
    /// The GPIO line of CE
    #[arg(long, value_name = "LINE")]
    ce: String,
    /// The GPIO line of CL
    #[arg(long, value_name = "LINE", required_unless_present = "spi")]
    cl: Option<String>,
    /// The GPIO line of DI, into the chip
    #[arg(long, value_name = "LINE", required_unless_present = "spi")]
    di: Option<String>,
    /// The SPI controller that has CL and DI, such as spi0; --do may then be miso
    #[arg(long, value_name = "CONTROLLER", conflicts_with_all = ["cl", "di"])]
    spi: Option<String>,
    /// The GPIO line of DO, out of the chip; without it there are no keys
    #[arg(long = "do", value_name = "LINE")]
    data_out: Option<String>,
    /// The GPIO line of RES or INH
    #[arg(long, value_name = "LINE")]
    reset: Option<String>,
    /// The GPIO line that is high while a detachable faceplate is on
    #[arg(long, value_name = "LINE")]
    detect: Option<String>,
    /// The same, for a line that is low while it is on
    #[arg(long, value_name = "LINE", conflicts_with = "detect")]
    detect_low: Option<String>,
    /// The GPIO lines of a knob's two contacts, which close to ground
    #[arg(long, value_name = "A,B", value_parser = knob)]
    knob: Option<[String; 2]>,
    /// The knob's detents in each cycle of its contacts: 1, 2 or 4 [default: 1]
    #[arg(long, value_name = "N", value_parser = knob_steps, requires = "knob")]
    knob_steps: Option<KnobSteps>,
    /// A button that closes to ground, as in KEY_POWER=22; give it once for each
    #[arg(long = "button", value_name = "KEY_CODE=LINE", value_parser = button)]
    buttons: Vec<Button>,
    /// The GPIO line that is high while the lamp is lit
    #[arg(long, value_name = "LINE")]
    lamp: Option<String>,
    /// The same, for a line that is low while it is lit
    #[arg(long, value_name = "LINE", conflicts_with = "lamp")]
    lamp_low: Option<String>,
    /// The board's device tree, as a .dtb file or a folder [default: the running one]
    #[arg(long, value_name = "FILE")]
    base: Option<PathBuf>,
    /// Read no tree: the lines are numbers, on a controller with a label and two cells
    #[arg(long, conflicts_with = "base")]
    no_base: bool,
    /// The controller of the lines that are bare numbers [default: the board's main one]
    #[arg(long, value_name = "CONTROLLER")]
    gpio: Option<String>,
    /// The bus clock
    #[arg(long, value_name = "HZ")]
    clock: Option<u32>,
    /// The panel's label [default: the profile's name]
    #[arg(long)]
    label: Option<String>,
}

#[derive(Clone)]
struct Button {
    code: u16,
    line: String,
}

fn knob(text: &str) -> std::result::Result<[String; 2], &'static str> {
    match Vec::from_iter(text.split(',').map(str::trim))[..] {
        [a, b] if !a.is_empty() && !b.is_empty() => Ok([a.into(), b.into()]),
        _ => Err("a knob has two lines, as in 17,27"),
    }
}

fn knob_steps(text: &str) -> std::result::Result<KnobSteps, &'static str> {
    match unsigned(text) {
        Some(1) => Ok(KnobSteps::One),
        Some(2) => Ok(KnobSteps::Two),
        Some(4) => Ok(KnobSteps::Four),
        _ => Err("a knob has 1, 2 or 4 detents in a cycle"),
    }
}

fn button(text: &str) -> std::result::Result<Button, String> {
    let form = "give a key code and a line, as in KEY_POWER=22";
    let (key, line) = text.split_once('=').ok_or(form)?;
    let key = key.trim();
    let by_name = key.to_uppercase().parse().ok().map(KeyCode::code);
    let code = by_name.or_else(|| unsigned(key)?.try_into().ok());
    let code = code.ok_or_else(|| {
        let key = Quoted(key);
        format!("{key} is not a key code; give a name or a number from linux/input-event-codes.h")
    })?;
    let line = line.trim().into();
    Ok(Button { code, line })
}

pub fn run(options: Options) -> Result {
    options.check_buttons()?;
    let arguments = [&options.profile].into_iter().chain(&options.others);
    let profiles = arguments.map(|it| profile_argument::load(it));
    let profiles = profiles.collect::<Result<Vec<_>>>()?;
    let displays = Vec::from_iter(profiles.iter().map(|it| Display {
        label: options.label.as_ref().unwrap_or(&it.name),
        profile: &it.profile,
    }));
    let BusFit { mut bus, warnings } = options.fit()?;
    warnings.iter().for_each(|warning| warn(warning));
    if bus.is_for_one_tree() {
        warn(FOR_ONE_TREE);
    }
    bus.polls_miso = options.polls_miso();
    bus.detects_low = options.detect_low.is_some();
    bus.lights_low = options.lamp_low.is_some();
    bus.knob_steps = options.knob_steps.unwrap_or(bus.knob_steps);
    bus.clock_hz = options.clock;
    say!("{}", overlay::write_bus(&displays, &bus)?.trim_end());
    Ok(())
}

fn warn(warning: &str) {
    eprintln!("ccbctl: warning: {}", printable(warning));
}

impl Options {
    fn polls_miso(&self) -> bool {
        let is_miso = |line: &String| line.eq_ignore_ascii_case("miso");
        self.spi.is_some() && self.data_out.as_ref().is_some_and(is_miso)
    }

    fn check_buttons(&self) -> Result {
        let mut codes = HashSet::new();
        match self.buttons.iter().find(|it| !codes.insert(it.code)) {
            Some(Button { code, .. }) => {
                Err(format!("two buttons have the key code {code}; each needs its own").into())
            }
            None => Ok(()),
        }
    }

    fn spellings(&self) -> Wired<String> {
        let mut lines = Wired::new([
            (Signal::Ce, Some(self.ce.clone())),
            (Signal::Cl, self.cl.clone()),
            (Signal::Di, self.di.clone()),
            (
                Signal::DataOut,
                self.data_out.clone().filter(|_| !self.polls_miso()),
            ),
            (Signal::Reset, self.reset.clone()),
            (
                Signal::Detect,
                self.detect.clone().or(self.detect_low.clone()),
            ),
            (Signal::KnobA, self.knob.clone().map(|[a, _]| a)),
            (Signal::KnobB, self.knob.clone().map(|[_, b]| b)),
            (Signal::Lamp, self.lamp.clone().or(self.lamp_low.clone())),
        ]);
        for Button { code, line } in &self.buttons {
            lines.insert(Signal::Button(*code), line.clone());
        }
        lines
    }

    fn numbers(&self) -> std::result::Result<Wired<u32>, String> {
        let cause = "needs the board's device tree; give its .dtb file with --base";
        self.spellings().try_map(|signal, line| {
            unsigned(line)
                .ok_or_else(|| format!("{}: the line {} {cause}", signal.name(), Quoted(line)))
        })
    }

    /// Nothing if there is no tree to fit the lines to.
    fn tree(&self) -> Result<Option<Tree>> {
        let base = match &self.base {
            Some(base) => base,
            None if self.no_base || !ccb_board::has_running_tree() => return Ok(None),
            None => Path::new(RUNNING_TREE),
        };
        let tree = ccb_board::read(base).map_err(|error| format!("{}: {error}", base.display()))?;
        Ok(Some(tree))
    }

    fn fit(&self) -> Result<BusFit> {
        let (lines, gpio) = (&self.spellings(), self.gpio.as_deref());
        let Some(tree) = &self.tree()? else {
            return self.fit_without_tree();
        };
        if let Some(controller) = &self.spi {
            return Ok(ccb_board::fit_spi_bus(tree, controller, lines, gpio)?);
        }
        // Bare numbers may be meant for another board than the one that we run on.
        let needs_no_tree = self.base.is_none() && self.numbers().is_ok();
        match ccb_board::fit_gpio_bus(tree, lines, gpio) {
            Err(FitError::Line(_, error)) if needs_no_tree && error.is_missing_controller() => {
                warn(&format!("this overlay is not for this board: {error}"));
                self.fit_without_tree()
            }
            fit => Ok(fit?),
        }
    }

    fn fit_without_tree(&self) -> Result<BusFit> {
        let gpio = self.gpio.as_deref().unwrap_or("gpio");
        let lines = self.numbers()?.on_controller(gpio)?;
        let Some(controller) = self.spi.clone() else {
            return Ok(BusFit {
                bus: Bus::new(Master::Gpio { number: 1 }, lines),
                warnings: Vec::new(),
            });
        };
        let displaced = Vec::new();
        let warning =
            "with no tree, check by hand that nothing else has chip select 0, as spidev often does";
        Ok(BusFit {
            bus: Bus::new(
                Master::Spi {
                    controller,
                    displaced,
                },
                lines,
            ),
            warnings: vec![warning.into()],
        })
    }
}
