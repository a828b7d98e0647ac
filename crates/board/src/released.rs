// SPDX-License-Identifier: MIT

//! Earlier forms of [`BusFit`] and its functions, kept for the programs that use them.

use crate::fit::{fit_gpio_bus, BusFit, FitError};
use crate::spi::{fit_spi_bus, SpiFitError};
use crate::tree::Tree;
use ccb_profile::overlay::{Line, Master, Signal, Signals, Wired};

/// A panel's lines, in one board's terms.
#[derive(Debug)]
pub struct Fit {
    /// Each signal's line.
    pub lines: Signals<Line>,
    /// The first [number](ccb_profile::overlay::bus_name) that no other panel's bus has.
    pub bus: u32,
    /// Sentences for the user. They hold the tree's text, unescaped.
    pub warnings: Vec<String>,
}

/// The controller and the lines beside it, as the user spelled them.
#[derive(Clone, Copy, Debug)]
pub struct SpiSpellings<'a> {
    /// A label, an alias, a node's name or a path.
    pub controller: &'a str,
    /// CE.
    pub ce: &'a str,
    /// A second line of DO, beside MISO.
    pub data_out: Option<&'a str>,
    /// RES or INH.
    pub reset: Option<&'a str>,
}

/// The same, in one board's terms.
#[derive(Debug)]
pub struct SpiFit {
    /// The controller's label, or else its path.
    pub controller: String,
    /// The names of its spidev nodes that have chip select 0.
    pub displaced: Vec<String>,
    /// CE.
    pub ce: Line,
    /// The second line of DO.
    pub data_out: Option<Line>,
    /// RES or INH.
    pub reset: Option<Line>,
    /// Sentences for the user. They hold the tree's text, unescaped.
    pub warnings: Vec<String>,
}

/// [`fit_gpio_bus`].
pub fn fit(tree: &Tree, spellings: &Signals<String>, gpio: Option<&str>) -> Result<Fit, FitError> {
    let BusFit { bus, warnings } = fit_gpio_bus(tree, &spellings.clone().into_wired(), gpio)?;
    let Master::Gpio { number } = bus.master else {
        unreachable!("the bus was fitted to GPIO lines");
    };
    let line = |signal| bus.lines.get(signal).cloned();
    let required = |signal| line(signal).expect("each spelling gives a line");
    Ok(Fit {
        lines: Signals {
            ce: required(Signal::Ce),
            cl: required(Signal::Cl),
            di: required(Signal::Di),
            data_out: line(Signal::DataOut),
            reset: line(Signal::Reset),
        },
        bus: number,
        warnings,
    })
}

/// [`fit_spi_bus`].
pub fn fit_spi(
    tree: &Tree,
    spellings: SpiSpellings<'_>,
    gpio: Option<&str>,
) -> Result<SpiFit, SpiFitError> {
    let lines = Wired::new([
        (Signal::Ce, Some(spellings.ce.into())),
        (Signal::DataOut, spellings.data_out.map(String::from)),
        (Signal::Reset, spellings.reset.map(String::from)),
    ]);
    let BusFit { bus, warnings } = fit_spi_bus(tree, spellings.controller, &lines, gpio)?;
    let Master::Spi {
        controller,
        displaced,
    } = bus.master
    else {
        unreachable!("the bus was fitted to an SPI controller");
    };
    let line = |signal| bus.lines.get(signal).cloned();
    Ok(SpiFit {
        controller,
        displaced,
        ce: line(Signal::Ce).expect("each spelling gives a line"),
        data_out: line(Signal::DataOut),
        reset: line(Signal::Reset),
        warnings,
    })
}
