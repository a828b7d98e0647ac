// SPDX-License-Identifier: MIT

//! A profile that the command line gives, by name or as a file.

use crate::failure::Result;
use ccb_profile::{profile_place, PROFILE_FOLDER};
use ccb_profile::{Profile, BUILT_IN};
use ccb_protocol::list::Quoted;
use std::path::Path;

pub struct NamedProfile {
    pub name: String,
    pub profile: Profile,
}

pub fn load(argument: &str) -> Result<NamedProfile> {
    let (folder, name) = profile_place(argument, Path::new(PROFILE_FOLDER));
    let had_extension = name != argument;
    let profile = if had_extension || argument.contains('/') {
        Profile::load(Path::new(argument))?
    } else {
        let found = ccb_profile::find(&folder, &name)?;
        found.ok_or_else(|| no_such_profile(argument))?.profile
    };
    Ok(NamedProfile { name, profile })
}

fn no_such_profile(name: &str) -> String {
    let built_in: Vec<_> = BUILT_IN.iter().map(|(name, _toml)| *name).collect();
    let built_in = built_in.join(", ");
    format!(
        "there is no profile {}; built in are {built_in}",
        Quoted(name)
    )
}
