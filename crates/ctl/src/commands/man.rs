// SPDX-License-Identifier: MIT

//! `man`: the manual pages.

use crate::failure::Result;
use std::{fs, path::PathBuf};

#[derive(clap::Args)]
pub struct Options {
    folder: PathBuf,
}

pub fn run(command_line: clap::Command, options: Options) -> Result {
    let folder = &options.folder;
    let in_folder = |error| format!("{}: {error}", folder.display());
    fs::create_dir_all(folder).map_err(in_folder)?;
    clap_mangen::generate_to(command_line, folder).map_err(in_folder)?;
    Ok(())
}
