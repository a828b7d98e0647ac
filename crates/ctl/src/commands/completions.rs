// SPDX-License-Identifier: MIT

//! `completions`: a shell's completion script.

use crate::{failure::Result, output::say};

#[derive(clap::Args)]
pub struct Options {
    shell: clap_complete::Shell,
}

pub fn run(mut command_line: clap::Command, options: Options) -> Result {
    // Not straight to the output, since `generate` panics if that is closed.
    let mut script = Vec::new();
    clap_complete::generate(options.shell, &mut command_line, "ccbctl", &mut script);
    say!("{}", String::from_utf8(script)?);
    Ok(())
}
