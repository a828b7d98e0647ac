// SPDX-License-Identifier: MIT

//! The driver going away while everything is in use.
//!
//! Marks: spi own-ce sanitizers sanitizers-spi kernels

use crate::{
    leds::{led, LEDS},
    toyota,
};
use rig::{load, meanwhile, pause_ms, runs_on_spi, unload, Board, Bus, Dir, Rig, Uevents};
use std::{
    fs::File,
    io::{Read, Write},
    time::Instant,
};

pub fn driver() -> Dir {
    let bus = if runs_on_spi() { "spi" } else { "platform" };
    Dir::new(format!("/sys/bus/{bus}/drivers/ccb-panel"))
}

/// The device of a board's first bus.
pub fn device() -> String {
    rig::device_name(0, runs_on_spi())
}

/// A bus with every optional part.
pub fn crowded() -> Bus {
    let chip = toyota()
        .wired("onnn,ports = <2>;")
        .reset()
        .detect()
        .with(toyota::CELLS);
    let chip = chip
        .with("onnn,boot-message = \"SCROLLING\"; wakeup-source; autorepeat;")
        .with(LEDS);
    let blinking = r#"led-beat { label = "beat"; onnn,segments = <13>; linux,default-trigger = "heartbeat"; };"#;
    chip.with(blinking)
        .bus()
        .with("clock-frequency = <3000000>;")
}

/// Runs `job` beside writers and readers, who expect the panel to be missing at times.
fn under_load(job: impl FnOnce()) {
    let sysfs = Dir::new("/sys/class/auxdisplay/ccb0");
    // The bus is kept busy but not full, however slow the kernel is.
    let start = Instant::now();
    sysfs.set("blank", 1);
    sysfs.set("blank", 0);
    let pace_ms = 1 + 4 * start.elapsed().as_millis() as u64;
    let pace = &*pace_ms.to_string();
    let write = || {
        for (name, value) in [
            ("segments", "10-100"),
            ("scroll_step_ms", pace),
            ("message", "0123"),
            ("refresh_ms", pace),
            ("ports", "1"),
        ] {
            let _ = sysfs.try_set(name, value);
        }
        pause_ms(pace_ms);
    };
    let blink = || {
        for (name, value) in [
            ("trigger", "timer"),
            ("delay_on", pace),
            ("delay_off", pace),
        ] {
            let _ = led("fm").try_set(name, value);
        }
        let _ = led("band").try_set("brightness", fastrand::u8(0..2));
        pause_ms(pace_ms);
    };
    let read = || {
        let _ = (sysfs.try_get("framebuffer"), sysfs.try_get("sleep_ack"));
        pause_ms(pace_ms);
    };
    let listen = || {
        for input in sysfs.names("input") {
            for event in sysfs.join(input).names("event") {
                let _ = File::open(format!("/dev/input/{event}")).map(|file| (pause_ms(30), file));
            }
        }
        pause_ms(pace_ms);
    };
    meanwhile(&[&write, &blink, &read, &listen], job);
}

/// Takes the driver away and brings it back, with a key held throughout.
fn cycle(count: usize, away: impl Fn(), back: impl Fn()) {
    let board = Board::new(&[crowded()]);
    let model = board.model(0, 0);
    model.set("keys", 25);
    under_load(|| {
        for round in 0..rig::rounds(count) {
            pause_ms((round * rig::divisor()) as u64 % 40);
            away();
            assert_eq!(model.get("running"), "0");
            back();
            assert_eq!(model.get("running"), "1");
        }
    });
    let mut input = board.panel(0, 0).input();
    rig::wait_for("the held key", || {
        input.device.get_key_state().unwrap().iter().count() == 1
    });
    model.set("keys", "");
    while input.key().2 != 0 {}
}

#[test]
fn it_survives_200_unbinds_under_load() {
    cycle(
        200,
        || driver().set("unbind", device()),
        || driver().set("bind", device()),
    );
}

#[test]
fn it_survives_50_rmmods_under_load() {
    cycle(50, || unload("ccb_panel"), || load("ccb_panel"));
}

#[test]
fn rmmod_with_files_and_the_input_device_open_is_safe() {
    let rig = Rig::on(crowded());
    let open = |path| File::options().read(true).write(true).open(path).unwrap();
    let mut files = [
        open(rig.sysfs.0.join("segments")),
        open(led("fm").0.join("brightness")),
        open(rig.input_path().into()),
    ];
    let input = rig.input();
    unload("ccb_panel");
    for file in &mut files {
        assert_eq!(
            file.read(&mut [0; 64]).unwrap_err().raw_os_error(),
            Some(nix::libc::ENODEV)
        );
        assert!(file.write(&[b'1'; 24]).is_err());
    }
    assert!(input.device.get_scancode_by_index(1).is_err());
}

#[test]
fn the_gpio_controller_may_go_first() {
    let simulator = Dir::new("/sys/bus/platform/drivers/ccb-panel-sim");
    let board = Board::new(&[crowded()]);
    board.model(0, 0).set("keys", 25);
    under_load(|| simulator.set("unbind", "sim-0"));
    assert!(!driver().has(&device()));
}

/// That property hides the controller from `fw_devlink`, as booting without it would.
#[test]
fn the_controller_of_an_interrupt_unbinds_the_driver_without_fw_devlink() {
    let _rig = Rig::on(crowded().with("post-init-providers = <&sim0>;"));
    Dir::new("/sys/bus/platform/drivers/ccb-panel-sim").set("unbind", "sim-0");
    assert!(!driver().has(&device()));
}

#[test]
fn a_probe_that_is_deferred_has_made_no_device_and_sent_nothing() {
    let uevents = Uevents::from_now();
    let board = Board::unchecked(&[crowded().sim("sim,irq-defers;")]);
    let waiting = || Dir::new("/sys/kernel/debug").get("devices_deferred");
    rig::wait_for("the deferral", || waiting().contains(&device()));
    assert_eq!(uevents.take(), [""; 0]);
    assert_eq!(board.model(0, 0).get("transfers"), "");
}

// Marks: sanitizers kernels
#[test]
fn writes_fail_if_the_gpio_controller_goes_and_the_driver_stays() {
    // Without a device link, the driver core does not unbind the consumer.
    let rig = Rig::on(
        crowded()
            .with("post-init-providers = <&sim0>;")
            .sim("sim,no-irq;"),
    );
    rig.hold(25);
    under_load(|| {
        Dir::new("/sys/bus/platform/drivers/ccb-panel-sim").set("unbind", "sim-0");
        pause_ms(200);
    });
    assert_eq!(
        rig.sysfs.try_set("segments", 110),
        Err(nix::errno::Errno::ENODEV)
    );
}

#[test]
fn a_gpio_failure_at_each_step_of_the_probe_unwinds() {
    let mut board = Board::new(&[crowded()]);
    board.allows_violations = true;
    let model = board.model(0, 0);
    driver().set("unbind", device());
    // Taking each line, and then places throughout the first frame.
    for writes in (0..8).chain((8..400).step_by(37)) {
        model.set("fault", format!("fail-after {writes}"));
        assert_eq!(
            driver().try_set("bind", device()),
            Err(nix::errno::Errno::EIO),
            "{writes}"
        );
        assert_eq!(Dir::new("/sys/class/auxdisplay").names(""), [""; 0]);
    }
    model.set("fault", "none");
    driver().set("bind", device());
    assert_eq!(model.get("running"), "1");
}
