// SPDX-License-Identifier: MIT

//! The Clarion DRX7375R's two chips on one bus, from `ccbctl overlay` to the glass and the keys.

use crate::{gpio_lines::undriven, numbers};
use ccb_api::names::{CONTROL, KEYS};
use rig::{chip, load, settles, sh, Board, Client, Dir, Service};

const TEXT: &str = "clarion-drx7375r-text";
const DOTS: &str = "clarion-drx7375r-dots";

/// In kbiva's maps, a line for each letter.
const TAXI: &str = "33,30,\
    49,53,55,43,41,42,50,\
    61,70,63,67,\
    97,100,94";
const THE: &str = "17,25,33,153,145,34-36,38-40,\
    129-132,134-136,124,116,108,97-100,102-104,\
    49-52,54-56,57,65,73,81,60,68,76,62,70,78,86";

/// The models are wired as the faceplate is, whatever the profiles say. The board fails the test
/// if either counts a violation.
fn faceplate() -> Board {
    load("ccb_panel");
    let overlay = sh(&format!(
        "ccbctl overlay {TEXT} {DOTS} --gpio lines --ce 0 --cl 1 --di 2 --do 3"
    ));
    let board = Board::from_source(&format!(
        r#"{overlay}
        &{{/}} {{ lines: lines {{
            compatible = "ccb-panel,sim"; gpio-controller; #gpio-cells = <2>; sim,harsh;
            text {{ compatible = "onnn,lc75824"; reg = <0x41>; onnn,bias = <2>; }};
            dots {{ compatible = "onnn,lc75854"; reg = <0x42>; onnn,bias = <2>; onnn,key-rows = <5>; }};
        }}; }};"#
    ));
    board.wait_until_bound("ccb");
    board
}

#[track_caller]
fn shows(model: &Dir, segments: &str) {
    let mut expected = numbers(segments);
    expected.sort_unstable();
    settles(|| numbers(&model.get("glass")), expected);
}

#[test]
fn each_chip_shows_its_own_text_and_the_keys_arrive() {
    let _board = faceplate();
    let models = ["41", "42"].map(|it| Dir::new("/sys/kernel/debug/ccb_panel_sim").join(it));
    assert_both_work(models, "");
}

#[test]
fn two_gpio_sections_share_the_bus() {
    let text = chip("lc75824").wired("onnn,bias = <2>;");
    let dots = chip("lc75854").wired("onnn,bias = <2>; onnn,key-rows = <5>;");
    let board = undriven(text.bus().and(dots));
    let lines = "[[gpio]]\ngpiochip = 'sim-0'\nce = 0\ncl = 1\ndi = 2";
    let config = format!("{lines}\nlabel = '{TEXT}'\n{lines}\nlabel = '{DOTS}'\ndo = 3");
    assert_both_work([board.model(0, 0), board.model(0, 1)], &config);
}

fn assert_both_work([text, dots]: [Dir; 2], config: &str) {
    let _service = Service::start(config);
    let clients = [Client::of(0), Client::of(1)];
    for client in &clients {
        client.wait_for_panel();
        // Each then wants the bus all the time.
        client.call(CONTROL, "Set", &("refresh_ms", "20"));
    }
    let mut signals = clients[0].signals(KEYS);

    sh(&format!("ccbctl -p {TEXT} text TAXI"));
    shows(&text, TAXI);
    shows(&dots, "");

    dots.set("keys", 11);
    assert_eq!(signals.key(), "Pressed 11 enter");
    sh(&format!("ccbctl -p {DOTS} text THE"));
    sh(&format!("ccbctl -p {TEXT} icon RPT"));
    dots.set("keys", "");
    assert_eq!(signals.key(), "Released 11 enter");
    shows(&dots, THE);
    shows(&text, &format!("{TAXI},204"));
}
