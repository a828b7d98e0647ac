// SPDX-License-Identifier: MIT

//! The channels that the user named.

use crate::error::{printable, Error};
use crate::options::Options;

/// What a channel is to the bus.
#[derive(Clone, Copy)]
pub enum Role {
    Ce,
    Cl,
    Di,
    Do,
}

/// A channel for each [`Role`], where one was named.
pub struct Given([Option<usize>; 4]);

impl Given {
    pub fn new(names: &[String], options: &Options) -> Result<Self, Error> {
        let flags = ["--ce", "--cl", "--di", "--do"];
        let values = [&options.ce, &options.cl, &options.di, &options.data_out];
        let mut given = [None; 4];
        for (line, (flag, value)) in flags.into_iter().zip(values).enumerate() {
            let Some(value) = value else { continue };
            let error = |cause| Error::Option(format!("{flag} '{}': {cause}", printable(value)));
            let channel = lookup(names, value.trim()).map_err(error)?;
            if let Some(other) = given.iter().position(|&taken| taken == Some(channel)) {
                return Err(error(format!("{} has that channel", flags[other])));
            }
            given[line] = Some(channel);
        }
        Ok(Self(given))
    }

    pub fn get(&self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    /// Whether `channel` may have this role.
    pub fn allows(&self, role: Role, channel: usize) -> bool {
        self.get(role)
            .map_or(!self.0.contains(&Some(channel)), |given| given == channel)
    }
}

fn lookup(names: &[String], wanted: &str) -> Result<usize, String> {
    let same = |a: &str, b: &str| a.to_lowercase() == b.to_lowercase();
    let named: Vec<_> = (0..names.len())
        .filter(|&i| same(&names[i], wanted))
        .collect();
    match (named.as_slice(), wanted.parse()) {
        (&[channel], _) => Ok(channel),
        ([], Ok(index)) if index < names.len() => Ok(index),
        ([], _) => Err(format!("no such channel; the file has {}", list(names))),
        _ => Err(format!("not unique; give an index of {}", list(names))),
    }
}

/// The channels, as a message shows them.
pub fn list(names: &[String]) -> String {
    let entry = |(i, name): (usize, &String)| format!("{i} '{}'", printable(name));
    let entries: Vec<_> = names.iter().enumerate().map(entry).collect();
    entries.join(", ")
}
