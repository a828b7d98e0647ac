// SPDX-License-Identifier: MIT

//! The connection that `--spi` asks for.

use super::{bare_number, warn, Options, FOR_ONE_TREE};
use crate::failure::Result;
use ccb_board::{FitError, SpiFit, SpiSpellings};
use ccb_profile::overlay::{Line, Reference, SpiConnection, SpiDataOut};

pub fn connection(options: &Options, controller: &str, label: String) -> Result<SpiConnection> {
    let data_out = options.data_out.as_deref();
    let spellings = SpiSpellings {
        controller,
        ce: &options.ce,
        data_out: data_out.filter(|line| !line.eq_ignore_ascii_case("miso")),
        reset: options.reset.as_deref(),
    };
    let gpio = options.gpio.as_deref();
    let fit = match options.tree()? {
        Some(tree) => ccb_board::fit_spi(&tree, spellings, gpio)?,
        None => unfitted(spellings, gpio.unwrap_or("gpio"))?,
    };
    fit.warnings.iter().for_each(|warning| warn(warning));
    let connection = SpiConnection {
        label,
        clock_hz: options.clock,
        controller: fit.controller,
        displaced: fit.displaced,
        ce: fit.ce,
        data_out: data_out.map(|_| fit.data_out.map_or(SpiDataOut::Miso, SpiDataOut::MisoAnd)),
        reset: fit.reset,
    };
    if connection.is_for_one_tree() {
        warn(FOR_ONE_TREE);
    }
    Ok(connection)
}

/// With no tree, the lines are numbers on the controller with the label `gpio`.
fn unfitted(spellings: SpiSpellings<'_>, gpio: &str) -> Result<SpiFit> {
    let mut taken = Vec::new();
    let mut line = |signal, spelling| {
        let number = bare_number(signal, spelling)?;
        if let Some(&(first, _)) = taken.iter().find(|&&(_, other)| other == number) {
            return Err(FitError::Shared(first, signal, format!("pin {number}")).into());
        }
        taken.push((signal, number));
        Result::Ok(Line {
            controller: Reference::Label(gpio.into()),
            cells: vec![number],
        })
    };
    Ok(SpiFit {
        controller: spellings.controller.into(),
        displaced: Vec::new(),
        ce: line("CE", spellings.ce)?,
        data_out: spellings.data_out.map(|it| line("DO", it)).transpose()?,
        reset: spellings.reset.map(|it| line("reset", it)).transpose()?,
        warnings: vec![
            "with no tree, check by hand that nothing else has chip select 0, as spidev often does"
                .into(),
        ],
    })
}
