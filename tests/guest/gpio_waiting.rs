// SPDX-License-Identifier: MIT

//! A `[[gpio]]` panel whose controller comes late, goes or comes back.

use crate::gpio_lines::{section, undriven};
use crate::{dbus::Served, toyota};
use ccb_api::names::{KEYS, TEXT};
use nix::sys::signal::Signal;
use rig::{sh, try_sh, wait_for, Board, Client, Dir, Input, Process, Rig, Service};

const LINES: &str = "ce = 0\ncl = 1\ndi = 2\ndo = 3";

fn on(gpiochip: &str) -> String {
    section(&format!("gpiochip = '{gpiochip}'\n{LINES}"))
}

fn simulator() -> Dir {
    Dir::new("/sys/bus/platform/drivers/ccb-panel-sim")
}

/// A further controller and its chip, both labelled `name`.
fn another(name: &str) -> (Board, Dir) {
    let board = Board::from_source(&format!(
        r#"/dts-v1/; /plugin/; &{{/}} {{ {name} {{
            compatible = "ccb-panel,sim"; gpio-controller; #gpio-cells = <2>;
            #address-cells = <1>; #size-cells = <0>;
            chip {{ compatible = "onnn,lc75853"; reg = <0x42>; label = "{name}"; }};
        }}; }};"#
    ));
    board.wait_until_bound(name);
    (
        board,
        Dir::new("/sys/kernel/debug/ccb_panel_sim").join(name),
    )
}

#[track_caller]
fn wait_for_log(daemon: &Process, text: &str) {
    wait_for(text, || daemon.output().contains(text));
}

#[track_caller]
fn assert_draws(client: &Client, model: &Dir) {
    client.wait_for_panel();
    client.call(TEXT, "SetIcon", &("FM", true));
    assert_eq!(model.get("glass"), "104");
}

#[test]
fn it_waits_in_silence_serves_others_and_keeps_the_panels_number() {
    let service = Service::start(&on("late"));
    let rig = Rig::new(toyota());
    assert_draws(&Client::of(1), &rig.model);
    let client = Client::new();
    assert!(!client.sees_panel());
    let report = try_sh("ccbctl doctor").unwrap_err();
    assert!(report.contains("serves 0 of the 1 [[gpio]]"), "{report}");

    assert!(service.daemon.sleeps_through(12));
    let log = service.daemon.output();
    let awaited = "[[gpio]] number 1: waiting for a GPIO controller labelled 'late'";
    assert_eq!(log.matches(awaited).count(), 1, "{log}");

    let (_late, model) = another("late");
    assert_draws(&client, &model);
    sh("ccbctl doctor");
}

#[test]
fn it_follows_its_controller_to_another_number_and_spares_the_stranger() {
    let board = undriven(toyota().bus());
    let node = board.gpiochip(0);
    let served = Served::new(board, &on(&node));
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", 25);
    assert_eq!(signals.key(), "Pressed 25 power");

    simulator().set("unbind", "sim-0");
    assert_eq!(signals.key(), "Released 25 power");
    wait_for_log(
        &served.service.daemon,
        &format!("'sim-0', which was {node}"),
    );
    assert!(!served.client.sees_panel());

    let (_stranger, strangers_model) = another("stranger");
    let name = node.trim_start_matches("/dev/");
    assert!(Dir::new("/sys/devices/platform/stranger").has(name));
    simulator().set("bind", "sim-0");
    assert_draws(&served.client, &served.model);
    served.model.set("keys", 19);
    assert_eq!(signals.key(), "Pressed 19 fm");
    assert_eq!(strangers_model.take_transfers(), [""; 0]);
}

#[test]
fn one_of_two_controllers_can_go_and_return_unseen() {
    let (board, (_other, _)) = (undriven(toyota().bus()), another("other"));
    let service = Service::start(&(on("sim-0") + "reset = 'other:4'"));
    let client = Client::new();
    for round in 1..=5 {
        assert_draws(&client, &board.model(0, 0));
        service.daemon.signal(Signal::SIGSTOP);
        simulator().set("unbind", "other");
        simulator().set("bind", "other");
        service.daemon.signal(Signal::SIGCONT);
        let openings = || service.daemon.output().matches("(gpio)").count();
        wait_for("the panel to open again", || openings() == round + 1);
    }
    assert_draws(&client, &board.model(0, 0));
}

#[test]
fn a_fault_that_shows_late_is_logged_and_stops_no_other_panel() {
    let board = undriven(toyota().bus());
    let faulty = section("gpiochip = 'late'\nce = 7\ncl = 1\ndi = 2");
    let service = Service::start(&(faulty + &on("sim-0")));
    let _late = another("late");
    wait_for_log(&service.daemon, "number 1: ce: late (/dev/gpiochip");
    wait_for_log(&service.daemon, "has no line 7");
    assert_draws(&Client::of(1), &board.model(0, 0));
}

#[test]
fn it_waits_for_permission_to_use_the_lines_and_uinput() {
    let board = undriven(toyota().bus());
    let (node, model) = (board.gpiochip(0), board.model(0, 0));
    let _bus = Service::start_bus();
    let unprivileged =
        "/usr/bin/setpriv --reuid=ccb-panel --regid=ccb-panel --init-groups ccb-paneld";
    let daemon = Service::start_daemon_by(unprivileged, &on(&node));
    wait_for_log(&daemon, &format!("waiting for permission to use {node}"));

    sh(&format!("chown ccb-panel {node}"));
    assert_draws(&Client::new(), &model);
    wait_for_log(&daemon, "waiting for /dev/uinput: Permission denied");

    sh("chown ccb-panel /dev/uinput");
    let mut input = Input::named(toyota::KEYPAD);
    sh("chown root /dev/uinput");
    model.set("keys", 25);
    input.expect(&[25], true);
}
