// SPDX-License-Identifier: MIT

//! Faceplates with two chips, or with digits for the time.

use crate::rig::{assert_has, settles, wait_for, Rig};

const CLARION: [&str; 2] = ["clarion-drx7375r-text", "clarion-drx7375r-dots"];

#[test]
fn the_clarion_shows_a_text_once_where_there_is_room_and_wakes_by_its_other_chip() {
    let mut rig = Rig::new();
    let client = rig.start(&CLARION);
    let [text, dots] = CLARION;
    let panels = format!("panel = ['{dots}', '{text}']\n");
    assert_has(
        &rig.apps_with(&panels, &["--roles"]).succeeds(),
        "\npreset-1 = \"1\"\n",
    );
    let on_dots = || rig.json("-p ccb1 segments")["segments"].to_string();

    let status = format!("{panels}[status]\ncommand = 'echo TEA'\nseconds = 60\n");
    let apps = rig.apps(&status);
    client.await_text("TEA");
    assert_eq!(on_dots(), "[]");
    drop(apps);

    rig.ccbctl("-p ccb0 text DAY");
    rig.ccbctl("-p ccb1 segments 9");
    let _apps = rig.apps(&format!("{panels}[night]\nfrom = '0:00'\nuntil = '24:00'"));
    settles(
        || (client.reads(), on_dots()),
        (String::new(), "[]".to_owned()),
    );
    rig.ccbctl("-p ccb1 keys --press enter");
    client.await_text("DAY");
    settles(on_dots, "[9]");
}

#[test]
fn the_honda_keeps_the_time_while_its_main_field_is_covered() {
    let (rig, client) = Rig::with("honda-accord-cd");
    client.screen(30, 0, "MUSIC");
    let _apps = rig.apps("time-zone = 'UTC'\n[clock]");
    let profile = client.profile();
    let digits = || profile.field("clock").unwrap().read(&client.glass());
    for colon in [":", "", ":"] {
        // The first digit can only be a 1, so the clock has 12 hours.
        let now = || jiff::Timestamp::now().strftime("%-I:%M").to_string();
        wait_for("the time", || digits().trim() == now().replace(':', colon));
    }
    client.await_text("MUSIC");
}
