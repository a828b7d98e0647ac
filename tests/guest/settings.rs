// SPDX-License-Identifier: MIT

//! Settings from a profile and saved ones, over restarts and rebinds.
//!
//! The control transfers of the LC75808W are those of kbiva's program, or worked out from them.

use crate::{dbus::Served, lifetime::driver};
use ccb_api::names::CONTROL;
use nix::sys::signal::Signal;
use rig::{chip, settles, sh, try_sh, wait_for, Board, Chip, Client, Dir, Service};

const LABEL: &str = "kenwood-kdc-mp6090r";
const FILE: &str = "/var/lib/ccb-panel/kenwood-kdc-mp6090r@ccb-0-42.toml";
const STEP_5: &str = "42: 3F 54 20";
const STEP_10_AND_GREEN: &str = "42: 3F 69 20";

fn kenwood() -> Chip {
    chip("lc75808").label(LABEL)
}

fn control(arguments: &str) -> String {
    sh(&format!("ccbctl control {arguments}"))
}

/// Each that has been sent since the last look, less repeats.
fn control_transfers(model: &Dir) -> Vec<String> {
    let mut sent = model.take_transfers();
    sent.retain(|transfer| transfer.len() == STEP_5.len());
    sent.dedup();
    sent
}

fn stop(service: &mut Service) {
    service.daemon.signal(Signal::SIGTERM);
    service.daemon.wait();
}

fn restart(service: &mut Service) {
    stop(service);
    service.daemon = Service::start_daemon("");
}

fn rebind(client: &Client) {
    driver().set("unbind", "ccb-0");
    wait_for("the panel to go", || !client.sees_panel());
    driver().set("bind", "ccb-0");
    client.wait_for_panel();
}

#[test]
fn the_profiles_contrast_reaches_a_modules_panel_before_the_greeting() {
    let board = Board::new(&[kenwood().bus()]);
    let model = board.panel(0, 0).quiet().model;
    let _service = Service::start("greeting = 'H'");
    wait_for("the greeting", || !model.get("glass").is_empty());
    let h = "42: 7F 08 08 08 7F 00 00 00 00 00 00 00 00 00 00 00";
    assert_eq!(model.take_transfers(), [STEP_5, h]);
    control("light red");
    control("light green");
    assert_eq!(model.take_transfers(), ["42: BF 54 20", "42: 3F 55 20"]);
}

#[test]
fn a_gpio_panel_has_its_settings_in_its_first_frame() {
    let board = Served::bare_lines(chip("lc75808"));
    let (model, gpiochip) = (board.model(0, 0), board.gpiochip(0));
    let config =
        format!("[[gpio]]\nlabel = '{LABEL}'\ngpiochip = '{gpiochip}'\nce = 0\ncl = 1\ndi = 2");
    let mut service = Service::start(&config);
    assert_eq!(control_transfers(&model), [STEP_5]);

    control("--save contrast 10");
    control("--save light green");
    stop(&mut service);
    model.take_transfers();
    service.daemon = Service::start_daemon(&config);
    assert_eq!(control_transfers(&model), [STEP_10_AND_GREEN]);
}

#[test]
fn the_5060rs_light_is_on_its_ports_if_the_device_tree_has_them() {
    let radio = |wiring| chip("lc75883").wired(wiring).label("kenwood-kdc-5060r");
    let served = Served::by_module(radio("onnn,ports = <4>; onnn,key-rows = <5>;"));
    for (colour, port) in [("green", "3"), ("red", "4"), ("off", "")] {
        control(&format!("light {colour}"));
        assert_eq!(served.model.get("ports"), port);
    }
    drop(served);
    let served = Served::by_module(radio("onnn,key-rows = <5>;"));
    let refusal = try_sh("ccbctl control light red").unwrap_err();
    assert!(refusal.contains("light needs ports 3-4"), "{refusal}");
    let names: Vec<(String, Vec<String>)> = served.client.get(CONTROL, "NamedPorts");
    assert_eq!(names, []);
}

#[test]
fn a_restart_keeps_what_is_live_and_a_rebind_brings_back_what_is_saved() {
    let mut served = Served::by_module(kenwood());
    control("--save contrast 10");
    control("--save light green");
    // These are also the chip's own defaults.
    control("contrast off");
    served.board.panel(0, 0).sysfs.set("ports", "none");
    served.model.take_transfers();
    restart(&mut served.service);
    assert_eq!([control("contrast"), control("light")], ["off", "off"]);
    assert_eq!(served.model.take_transfers(), [""; 0]);

    rebind(&served.client);
    let sent = control_transfers(&served.model);
    assert_eq!(sent.last().unwrap(), STEP_10_AND_GREEN);

    // As at a boot, the probe comes before the daemon.
    stop(&mut served.service);
    driver().set("unbind", "ccb-0");
    driver().set("bind", "ccb-0");
    served.service.daemon = Service::start_daemon("");
    let sent = control_transfers(&served.model);
    assert_eq!(sent.last().unwrap(), STEP_10_AND_GREEN);
}

#[test]
fn the_device_tree_comes_before_the_profile_and_a_saved_value_before_both() {
    let served = Served::by_module(kenwood().with("onnn,contrast = <3>;"));
    assert_eq!(control("contrast"), "3");
    control("--save contrast 8");
    rebind(&served.client);
    assert_eq!(control("contrast"), "8");
    control("--forget contrast");
    rebind(&served.client);
    assert_eq!(control("contrast"), "3");
}

#[test]
fn two_panels_of_one_label_keep_their_own_under_other_numbers() {
    let board = Board::new(&[kenwood().bus(), kenwood().bus()]);
    let _service = Service::start("");
    let name = |bus| board.panel(bus, 0).sysfs.0.file_name().unwrap().to_owned();
    let first_names = [name(0), name(1)];
    for (name, step) in first_names.iter().zip([1, 2]) {
        let name = name.to_string_lossy();
        control(&format!("--panel {name} --save contrast {step}"));
    }
    let mut order = ["ccb-0", "ccb-1"];
    if first_names[0] == "ccb0" {
        order.reverse();
    }
    for file in ["unbind", "bind"] {
        order.iter().for_each(|bus| driver().set(file, bus));
    }
    assert_eq!([name(1), name(0)], first_names);
    let contrast = |bus| board.panel(bus, 0).sysfs.get("contrast");
    settles(|| [contrast(0), contrast(1)], ["1", "2"]);
}

#[test]
fn a_label_cannot_lead_out_of_the_folder() {
    let _served = Served::by_module(chip("lc75808").label("../../../etc/x"));
    control("--save contrast 1");
    let name = "%2E%2E%2F%2E%2E%2F%2E%2E%2Fetc%2Fx@ccb-0-42.toml";
    assert_eq!(Dir::new("/var/lib/ccb-panel").names(""), [name]);
}

#[test]
fn a_port_that_a_consumer_holds_is_reported_and_the_others_are_restored() {
    let mut served = Served::by_module(kenwood());
    control("--save ports 1,3");
    stop(&mut served.service);
    driver().set("unbind", "ccb-0");
    driver().set("bind", "ccb-0");
    let gpiochip = &served.board.panel(0, 0).sysfs.names("gpiochip")[0];
    let mut builder = gpiocdev::Request::builder();
    builder.on_chip(format!("/dev/{gpiochip}")).with_line(0);
    let _p1 = builder.as_output(false.into()).request().unwrap();
    served.service.daemon = Service::start_daemon("");
    assert_eq!(served.model.get("ports"), "3");
    let error: String = served.client.get(CONTROL, "SavedError");
    assert!(error.starts_with("cannot start with ports 1,3"), "{error}");
}

#[test]
fn the_daemon_waits_until_udev_has_opened_the_setting_to_it() {
    let board = Board::new(&[kenwood().bus()]);
    let sysfs = board.panel(0, 0).sysfs;
    let open = |name| sh(&format!("chmod a+w {}/{name}", sysfs.0.display()));
    open("segments_change");
    let _bus = Service::start_bus();
    let unprivileged =
        "/usr/bin/setpriv --reuid=ccb-panel --regid=ccb-panel --init-groups ccb-paneld";
    let daemon = Service::start_daemon_by(unprivileged, "");
    assert!(daemon.output().contains("contrast: Permission denied"));

    open("contrast");
    sysfs.set("uevent", "change");
    Client::new().wait_for_panel();
    assert_eq!(sysfs.get("contrast"), "5");
}

/// A small file system over the daemon's folder, until it is dropped.
struct SmallDisk;

impl SmallDisk {
    fn mount() -> Self {
        sh("mkdir -p /var/lib/ccb-panel && mount -t tmpfs -o size=256k disk /var/lib/ccb-panel");
        Self
    }
}

impl Drop for SmallDisk {
    fn drop(&mut self) {
        let _ = try_sh("umount -l /var/lib/ccb-panel");
    }
}

#[test]
fn a_save_that_fails_changes_neither_the_file_nor_the_chip() {
    let served = Served::by_module(kenwood());
    let (_disk, folder) = (SmallDisk::mount(), Dir::new("/var/lib/ccb-panel"));
    control("--save contrast 7");
    let before = sh(&format!("cat {FILE}"));
    let fails = |cause: &str| {
        served.model.take_transfers();
        let refusal = try_sh("ccbctl control --save contrast 9").unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(control("contrast"), "7");
        assert_eq!(sh(&format!("cat {FILE}")), before);
        assert_eq!(folder.names(LABEL).len(), 1);
        served.model.take_transfers().len()
    };

    sh("mount -o remount,ro /var/lib/ccb-panel");
    assert_eq!(fails("Read-only file system"), 0);
    sh("mount -o remount,rw /var/lib/ccb-panel");

    try_sh("cat /dev/zero >/var/lib/ccb-panel/filler").unwrap_err();
    assert_eq!(fails("No space left"), 0);
    sh("rm /var/lib/ccb-panel/filler");

    // A mount point cannot be replaced, so the chip has to be set back.
    sh(&format!("mount -o bind {FILE} {FILE}"));
    assert_eq!(fails("cannot replace"), 2);
    sh(&format!("umount {FILE}"));

    served.model.set("fault", "fail-after 0");
    fails("/contrast: ");
    served.model.set("fault", "none");
}
