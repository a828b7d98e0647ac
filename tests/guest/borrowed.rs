// SPDX-License-Identifier: MIT

//! What clients had of a module's panel when the daemon was killed.

use crate::{dbus::Served, toyota};
use ccb_api::names::{CONTROL, TEXT};
use nix::sys::signal::Signal;
use rig::{settles, sh, Panel, Service};
use std::collections::HashMap;
use zbus::zvariant::Value;

/// The base layer has FM and a 7. A screen covers them with AM and a 1, and two settings are held.
fn killed_while_lending() -> (Served, Panel) {
    let mut served = Served::by_module(toyota());
    let (client, panel) = (&served.client, served.board.panel(0, 0));
    sh("ccbctl icon FM && ccbctl text --align left 7");
    let screen = client.call(TEXT, "OpenScreen", &(0, 0u32));
    let update = (
        screen.body().deserialize::<u32>().unwrap(),
        HashMap::from([("", "1")]),
        HashMap::from([("FM", false), ("AM", true)]),
        HashMap::<&str, u8>::new(),
        HashMap::from([("align", Value::from("left"))]),
    );
    client.call(TEXT, "Update", &update);
    client.call(CONTROL, "Hold", &("bias", "2"));
    client.call(CONTROL, "Hold", &("refresh_ms", "700"));
    served.service.daemon.signal(Signal::SIGKILL);
    served.service.daemon.wait();
    assert_eq!(state(&panel), ["74,78,103", "2", "700"]);
    (served, panel)
}

fn state(panel: &Panel) -> [String; 3] {
    let [bias, refresh] = ["bias", "refresh_ms"].map(|name| panel.sysfs.get(name));
    [panel.glass(), bias, refresh]
}

#[test]
fn the_next_daemon_gives_it_back() {
    let (mut served, panel) = killed_while_lending();
    served.service.daemon = Service::start_daemon("");
    settles(|| state(&panel), ["74,78,84,104", "3", "0"]);
}

#[test]
fn what_others_wrote_meanwhile_stays() {
    let (mut served, panel) = killed_while_lending();
    panel.sysfs.set("segments", "21,74,78,103");
    panel.sysfs.set("refresh_ms", 900);
    served.service.daemon = Service::start_daemon("");
    settles(|| state(&panel), ["21,74,78,84,104", "3", "900"]);
}

#[test]
fn a_picture_written_over_the_screens_stays_whole() {
    let (mut served, panel) = killed_while_lending();
    panel.sysfs.set("segments", toyota::SEGMENTS);
    served.service.daemon = Service::start_daemon("");
    panel.sysfs.settles("bias", "3");
    sh("ccbctl icon ST");
    assert_eq!(panel.glass(), format!("21,{}", toyota::SEGMENTS));
}
