// SPDX-License-Identifier: MIT

//! Checked-in files that the programs make. `CCB_UPDATE=1` writes them afresh.

use crate::rig::*;
use ccb_panel::{BUS_NAME, CONTROL, DAEMON, DISPLAY, KEYS, ROOT_PATH, SIMULATOR, TEXT};
use std::fs;

const XML_HEAD: &str = r#"<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
"#;

fn assert_current(file: &str, made: &str) {
    if std::env::var_os("CCB_UPDATE").is_some() {
        fs::write(checkout(file), made).unwrap();
    }
    let kept = fs::read_to_string(checkout(file)).unwrap();
    assert!(
        kept == made,
        "{file} is stale; run the test with CCB_UPDATE=1"
    );
}

/// Each of the daemon's interfaces, by name, as it introspects.
fn interfaces() -> Vec<(String, String)> {
    let (_rig, client) = Rig::with(TOYOTA);
    let introspect = |path: &str| {
        let interface = "org.freedesktop.DBus.Introspectable";
        let reply = client.call_at(BUS_NAME, path, interface, "Introspect", ());
        let xml: String = reply.unwrap().body().deserialize().unwrap();
        // The nodes below come after the object's own interfaces.
        xml.split("<node name=").next().unwrap().to_owned()
    };
    let xml = introspect(ROOT_PATH) + &introspect(&format!("{ROOT_PATH}/ccb0"));
    let all = xml.split("<interface name=\"").skip(1).map(|rest| {
        let (name, members) = rest.split_once("\">\n").unwrap();
        let (members, _) = members.split_once("</interface>").unwrap();
        (name.to_owned(), members.to_owned())
    });
    let mut ours: Vec<_> = all
        .filter(|(name, _)| !name.starts_with("org.freedesktop."))
        .collect();
    ours.sort();
    let names: Vec<_> = ours.iter().map(|(name, _)| name).collect();
    assert_eq!(names, [CONTROL, DAEMON, DISPLAY, KEYS, SIMULATOR, TEXT]);
    ours
}

#[test]
fn the_interface_files_match_live_introspection() {
    for (name, members) in interfaces() {
        let xml = format!(
            "{XML_HEAD}<node>\n  <interface name=\"{name}\">\n{members}</interface>\n</node>\n"
        );
        assert_current(&format!("daemon/data/{name}.xml"), &xml);
    }
}

#[test]
fn every_member_has_a_comment_and_is_in_the_manual() {
    let manual = fs::read_to_string(checkout("docs/dbus.md")).unwrap();
    for (_, members) in interfaces() {
        let lines: Vec<_> = members.lines().map(str::trim).collect();
        for (i, line) in lines.iter().enumerate() {
            if ["<method ", "<signal ", "<property "]
                .iter()
                .any(|tag| line.starts_with(tag))
            {
                let name = line.split('"').nth(1).unwrap();
                assert!(i > 0 && lines[i - 1] == "-->", "{name} has no comment");
                let forms = [format!("`{name}`"), format!("`{name}(")];
                assert!(
                    forms.iter().any(|form| manual.contains(form)),
                    "{name} is not in the manual"
                );
            }
        }
    }
}

#[test]
fn the_manuals_picture_is_what_ccbctl_draws() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    assert_current("docs/toyota.svg", &rig.ccbctl("show --svg"));
}
