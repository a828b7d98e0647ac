// SPDX-License-Identifier: MIT

//! The ABI page, against the attributes that displays really have.
//!
//! Marks: sanitizers

use crate::toyota;
use rig::{chip, Rig};
use std::{collections::BTreeSet, fs, os::unix::fs::PermissionsExt};

const PAGE: &str = include_str!("../../docs/ABI/sysfs-class-auxdisplay-ccb");

/// Each as `NAME (RW)`. An entry is one or more `What:` lines, and its description starts with the mode.
fn documented() -> BTreeSet<String> {
    let (mut all, mut names) = (BTreeSet::new(), Vec::new());
    for line in PAGE.lines() {
        if let Some(name) = line.strip_prefix("What:\t\t/sys/class/auxdisplay/ccb<N>/") {
            names.push(name);
        } else if let Some(text) = line.strip_prefix("Description:\t") {
            all.extend(names.drain(..).map(|name| format!("{name} {}", &text[..4])));
        }
    }
    all
}

#[test]
fn the_abi_page_has_every_attribute_with_its_mode_and_no_other() {
    let mut found = BTreeSet::new();
    let chips = ["lc75808", "lc75824", "lc75857", "lc75826"].map(chip);
    for chip in chips
        .into_iter()
        .chain([toyota().detect().with(toyota::CELLS)])
    {
        let rig = Rig::new(chip);
        for name in rig
            .sysfs
            .names("")
            .into_iter()
            .filter(|name| name != "uevent")
        {
            let file = fs::symlink_metadata(rig.sysfs.0.join(&name)).unwrap();
            let mode = match file.permissions().mode() & 0o600 {
                _ if !file.is_file() => continue,
                0o400 => "(RO)",
                0o200 => "(WO)",
                _ => "(RW)",
            };
            found.insert(format!("{name} {mode}"));
        }
    }
    assert_eq!(found, documented());
}
