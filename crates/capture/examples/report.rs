// SPDX-License-Identifier: MIT

//! Prints the report on a capture, with the library alone. `docs/figures.md` measures this.

use ccb_capture::{decode, Options};
use std::{env, io::stdout, process::ExitCode};

fn main() -> ExitCode {
    let Some(path) = env::args_os().nth(1) else {
        eprintln!("usage: report FILE");
        return ExitCode::from(2);
    };
    match decode(
        path.as_ref(),
        &Options::default(),
        None,
        &mut stdout().lock(),
    ) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
