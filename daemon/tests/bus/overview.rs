// SPDX-License-Identifier: MIT

//! What `ccbctl` says of the screens and settings that hide a text.

use crate::rig::*;
use ccb_panel::CONTROL;
use serde_json::json;

const NIGHT: &str = "[night]\nfrom = '0:00'\nuntil = '24:00'\nblank = true\ndim.contrast = 9";

/// What a `ccbctl` that succeeds says on standard error.
fn warning(rig: &Rig, arguments: &str) -> String {
    let mut ccbctl = rig.spawn(arguments);
    assert!(ccbctl.wait().success(), "{}", ccbctl.errors());
    ccbctl.errors()
}

#[test]
fn screens_are_listed_from_the_top_with_their_owners() {
    let (rig, client) = Rig::with(TOYOTA);
    assert_eq!(rig.json("screens"), json!([]));
    let low = rig.spawn("text --priority 5 1");
    client.await_text("1");
    rig.ccbctl("text --popup-ms 60000 --no-wait 2");
    let owner = format!("ccbctl[{}]", low.pid());

    let table = rig.ccbctl("screens");
    let words = Vec::from_iter(table.split_whitespace()).join(" ");
    let rows = format!("100 the panel's pop-up yes main 5 {owner} no main");
    assert_eq!(words, format!("PRIORITY OWNER SHOWN COVERS {rows}"));

    let screen = &rig.json("screens")[1];
    let facts = ["priority", "owner", "shown", "covers"].map(|key| &screen[key]);
    assert_eq!(json!(facts), json!([5, owner, false, ["main"]]));
    let field = client.profile().default_field().unwrap().segments();
    assert_eq!(screen["segments"], json!(Vec::from_iter(field.iter())));
}

#[test]
fn doctor_and_control_name_the_night() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("control light green");
    let apps = rig.apps(NIGHT);
    settles(|| client.get::<Vec<u16>>(CONTROL, "Ports").len(), 0);
    let (said, owner) = (rig.ccbctl("doctor"), format!("ccb-apps[{}]", apps.pid()));
    assert_has(
        &said,
        &format!("{owner} (night) covers the whole glass, at priority 50"),
    );
    assert_has(&said, &format!("contrast is held at 9 by {owner}"));
    assert_has(&said, "It goes back to 5 ");
    assert_has(
        &said,
        "light is held at off by ccb-paneld while the glass is dark",
    );
    assert_has(
        &rig.ccbctl("control"),
        &format!("held by {owner}; otherwise 5"),
    );
}

#[test]
fn text_warns_only_when_it_cannot_be_seen() {
    let (rig, client) = Rig::with(TOYOTA);
    assert_eq!(warning(&rig, "text 1"), "");
    client.screen(30, 0, "2");
    for hidden in [
        "text 1",
        "text --field MAIN 1",
        "text --priority 29 --popup-ms 10 1",
    ] {
        assert_has(&warning(&rig, hidden), "covers it at priority 30");
    }
    for seen in [
        "text --field channel 1",
        "text --priority 30 --popup-ms 10 1",
    ] {
        assert_eq!(warning(&rig, seen), "", "{seen}");
    }
    client.set(CONTROL, "Blank", true).unwrap();
    assert_has(&warning(&rig, "text 1"), "cannot be seen: blank is 1");
}

#[test]
fn a_daemon_with_no_list_of_screens_and_no_holds_still_serves() {
    let ((real, client), front) = (Rig::with(TOYOTA), Rig::new());
    let app = App::connect(front.address());
    let daemon = app
        .run(StandIn::start(&front.address(), &real.address()))
        .unwrap();
    app.run(daemon.add_panel()).unwrap();
    assert_eq!(warning(&front, "text 87.9"), "");
    assert_eq!(client.reads(), "87.9");

    client.set(CONTROL, "Blank", true).unwrap();
    let mut doctor = front.spawn("doctor --lamp-test");
    settles(|| client.glass(), list("1-120"));
    doctor.succeeds();
    assert!(client.get::<bool>(CONTROL, "Blank"));
}
