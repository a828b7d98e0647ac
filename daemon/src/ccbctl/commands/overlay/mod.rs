// SPDX-License-Identifier: MIT

//! `overlay`: a device-tree overlay for a profile and a board, with no daemon.

mod spi;

use crate::profile_argument::{self, NamedProfile};
use crate::{failure::Result, output::say};
use ccb_board::{Fit, FitError, Tree, RUNNING_TREE};
use ccb_profile::name::printable;
use ccb_profile::overlay::{self, Connection, Display, Signals};
use ccb_protocol::list::{unsigned, Quoted};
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

pub fn run(options: Options) -> Result {
    let NamedProfile { name, profile } = profile_argument::load(&options.profile)?;
    let label = options.label.clone().unwrap_or(name);
    let others = options.others.iter().map(|it| profile_argument::load(it));
    let others = others.collect::<Result<Vec<_>>>()?;
    let others = Vec::from_iter(others.iter().map(|other| Display {
        label: &other.name,
        profile: &other.profile,
    }));
    let source = match &options.spi {
        Some(controller) => overlay::write_on_spi(
            &profile,
            &others,
            &spi::connection(&options, controller, label)?,
        )?,
        None => {
            let connection = match options.fit()? {
                Some(fit) => options.fitted(label, fit),
                None => options.unfitted(label)?.connection()?,
            };
            overlay::write_shared(&profile, &others, &connection)?
        }
    };
    say!("{}", source.trim_end());
    Ok(())
}

fn warn(warning: &str) {
    eprintln!("ccbctl: warning: {}", printable(warning));
}

fn bare_number(signal: &str, line: &str) -> std::result::Result<u32, String> {
    let cause = "needs the board's device tree; give its .dtb file with --base";
    unsigned(line).ok_or_else(|| format!("{signal}: the line {} {cause}", Quoted(line)))
}

impl Options {
    fn spellings(&self) -> Signals<String> {
        Signals {
            ce: self.ce.clone(),
            cl: self.cl.clone().unwrap_or_default(),
            di: self.di.clone().unwrap_or_default(),
            data_out: self.data_out.clone(),
            reset: self.reset.clone(),
        }
    }

    fn numbers(&self) -> std::result::Result<Signals<u32>, String> {
        self.spellings()
            .try_map(|signal, line| bare_number(signal, line))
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

    fn fit(&self) -> Result<Option<Fit>> {
        let Some(tree) = self.tree()? else {
            return Ok(None);
        };
        // Bare numbers may be meant for another board than the one that we run on.
        let needs_no_tree = self.base.is_none() && self.numbers().is_ok();
        match ccb_board::fit(&tree, &self.spellings(), self.gpio.as_deref()) {
            Ok(fit) => Ok(Some(fit)),
            Err(FitError::Line(_, error)) if needs_no_tree && error.is_missing_controller() => {
                warn(&format!("this overlay is not for this board: {error}"));
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }

    fn fitted(&self, label: String, fit: Fit) -> Connection {
        let connection = Connection {
            label,
            clock_hz: self.clock,
            bus: fit.bus,
            lines: fit.lines,
        };
        for warning in &fit.warnings {
            warn(warning);
        }
        if connection.is_for_one_tree() {
            warn(FOR_ONE_TREE);
        }
        connection
    }

    fn unfitted(&self, label: String) -> Result<overlay::Options> {
        let numbers = self.numbers()?;
        Ok(overlay::Options {
            label,
            gpio: self.gpio.as_deref().unwrap_or("gpio").into(),
            ce: numbers.ce,
            cl: numbers.cl,
            di: numbers.di,
            data_out: numbers.data_out,
            reset: numbers.reset,
            clock_hz: self.clock,
        })
    }
}
