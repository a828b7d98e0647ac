// SPDX-License-Identifier: MIT

//! The D-Bus interfaces. Each test runs through the module, and again with the module unloaded
//! and the daemon driving the lines.

use crate::{list, numbers, toyota};
use ccb_api::names::{CONTROL, DISPLAY, KEYS, TEXT};
use rig::{chip, doctor, sh, try_sh, unload, Board, Chip, Client, Dir, Input, Service};
use std::collections::HashMap;
use zbus::zvariant::Value;

/// A panel on the bus, with its refresh off. Fields drop in order.
pub struct Served {
    pub client: Client,
    pub model: Dir,
    pub service: Service,
    pub board: Board,
}

impl Served {
    pub fn new(board: Board, config: &str) -> Self {
        let (service, client) = (Service::start(config), Client::new());
        client.wait_for_panel();
        client.call(CONTROL, "Set", &("refresh_ms", "0"));
        let model = board.model(0, 0);
        model.take_transfers();
        Self {
            client,
            model,
            service,
            board,
        }
    }

    pub fn by_module(chip: Chip) -> Self {
        Self::new(Board::new(&[chip.bus()]), "")
    }

    fn by_daemon(name: &str, label: &str) -> Self {
        let board = Self::bare_lines(chip(name));
        Self::on_lines(board, &format!("label = '{label}'\nchip = '{name}'"))
    }

    fn by_spidev(name: &str, label: &str) -> Self {
        Self::on_spidev(
            chip(name),
            &format!("label = '{label}'\nchip = '{name}'\ndo = 3"),
        )
    }

    /// A `[[gpio]]` panel on spidev, with these settings.
    pub fn on_spidev(chip: Chip, settings: &str) -> Self {
        unload("ccb_panel");
        let board = Board::new(&[chip.bus().undriven().on_spi(crate::spi::NEIGHBOUR)]);
        let spi = crate::spi::NEIGHBOURS_NODE;
        let lines = format!("gpiochip = 'sim-0'\nspi = '{spi}'\nce = 0\nreset = 4");
        Self::new(board, &format!("[[gpio]]\n{lines}\n{settings}"))
    }

    /// A chip that the module does not drive.
    pub fn bare_lines(chip: Chip) -> Board {
        unload("ccb_panel");
        Board::new(&[chip.bus().undriven()])
    }

    /// A `[[gpio]]` panel with these settings.
    pub fn on_lines(board: Board, settings: &str) -> Self {
        let lines = "ce = 0\ncl = 1\ndi = 2\ndo = 3\nreset = 4";
        let gpiochip = board.gpiochip(0);
        Self::new(
            board,
            &format!("[[gpio]]\ngpiochip = '{gpiochip}'\n{lines}\n{settings}"),
        )
    }

    pub fn glass(&self) -> String {
        self.model.get("glass")
    }
}

type Backend = fn(&str, &str) -> Served;

macro_rules! on_every_backend {
    ($($test:ident),* $(,)?) => {
        mod module {
            $(#[test]
            fn $test() {
                super::$test(|name, label| super::Served::by_module(rig::chip(name).label(label)));
            })*
        }
        mod spidev {
            $(#[test]
            fn $test() {
                super::$test(super::Served::by_spidev);
            })*
        }
        mod gpio {
            $(#[test]
            fn $test() {
                super::$test(super::Served::by_daemon);
            })*
        }
    };
}

on_every_backend!(
    busctl_gives_the_factory_radios_transfers,
    text_and_icons_reproduce_the_factory_radio,
    a_bad_call_gets_a_named_error_and_changes_nothing,
    settings_reach_the_chip_in_a_persons_units,
    kd25_gives_one_press_and_one_release_on_the_bus_and_in_evdev,
    a_pop_up_covers_the_title_until_its_client_goes,
    the_kenwood_dot_matrix_shows_text,
    a_failing_wire_is_a_named_error,
    a_stuck_do_shows_as_a_fault,
    doctor_explains_rejected_reads,
    doctor_says_what_to_write_for_a_default_that_can_harm,
    the_refresh_heals_a_brown_out,
);

fn busctl(verb: &str, arguments: &str) -> String {
    sh(&format!(
        "busctl {verb} org.ccbpanel.Daemon1 /org/ccbpanel/ccb0 org.ccbpanel.{arguments}"
    ))
}

fn busctl_gives_the_factory_radios_transfers(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    let on = list(numbers(toyota::SEGMENTS)).replace(',', " ");
    busctl("call", &format!("Display1 SetSegments aqaq 23 {on} 0"));
    assert_eq!(served.model.take_transfers(), toyota::FRAME);
    let bytes = "ay 16 0 0 0 208 221 194 85 1 0 0 96 64 176 0 0 0";
    assert_eq!(busctl("get-property", "Display1 Framebuffer"), bytes);

    busctl("call", "Display1 Clear");
    served.model.take_transfers();
    busctl("set-property", "Control1 Blank b true");
    assert_eq!(served.model.take_transfers(), toyota::BLANK);
    busctl("set-property", "Control1 Sleep b true");
    assert_eq!(served.model.take_transfers(), toyota::ASLEEP);
}

fn text_and_icons_reproduce_the_factory_radio(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    sh("ccbctl text 87.9 && ccbctl text --field channel 1 && for icon in FM BAND1 CH; do ccbctl icon $icon; done");
    assert_eq!(served.glass(), toyota::SEGMENTS);
    assert_eq!(sh("ccbctl segments"), toyota::SEGMENTS);
}

fn a_bad_call_gets_a_named_error_and_changes_nothing(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    let client = &served.client;
    for refusal in [
        client.try_call(DISPLAY, "SetSegments", &(numbers("1,0"), numbers(""))),
        client.try_call(DISPLAY, "SetSegments", &(numbers("1"), numbers("127"))),
        client.try_call(DISPLAY, "SetFramebuffer", &vec![1u8; 15]),
        client.try_call(CONTROL, "Set", &("bias", "4")),
    ] {
        let error = refusal.unwrap_err();
        assert!(
            error.starts_with("org.ccbpanel.Error.InvalidArgument"),
            "{error}"
        );
    }
    assert!(try_sh("ccbctl segments 9-3")
        .unwrap_err()
        .contains("reversed"));
    assert_eq!(served.model.take_transfers(), [""; 0]);
}

fn settings_reach_the_chip_in_a_persons_units(serve: Backend) {
    let served = serve("lc75808", "unmapped");
    let client = &served.client;
    let available: Vec<String> = client.get(CONTROL, "Available");
    assert_eq!(
        available,
        [
            "Blank",
            "Sleep",
            "Contrast",
            "WakeRows",
            "Ports",
            "RefreshMs"
        ]
    );
    sh("ccbctl control contrast 5");
    client.try_set(CONTROL, "Ports", numbers("2")).unwrap();
    assert_eq!(
        served.model.take_transfers(),
        ["42: 3F 54 20", "42: BF 54 20"]
    );
    assert_eq!(client.get::<i16>(CONTROL, "Contrast"), 5);
    let refusal = try_sh("ccbctl control contrast 11").unwrap_err();
    assert!(refusal.contains("off 0 1 2 3 4 5 6 7 8 9 10"), "{refusal}");
    assert!(client.try_set(CONTROL, "Bias", 2u16).is_err());
}

fn kd25_gives_one_press_and_one_release_on_the_bus_and_in_evdev(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    let class = Dir::new("/sys/class/input");
    let is_ours =
        |event: &&String| class.join(event).get("device/name") == "toyota-86120-08010 keys";
    let mut input = Input::open(&format!(
        "/dev/input/{}",
        class.names("event").iter().find(is_ours).unwrap()
    ));
    let mut signals = served.client.signals(KEYS);
    for (kd, name) in [(25, "power"), (1, "KD1")] {
        served.model.set("keys", kd);
        assert_eq!(signals.key(), format!("Pressed {kd} {name}"));
        input.expect(&[kd], true);
        input.expect_none(300);
        assert_eq!(sh("ccbctl keys --held"), kd.to_string());
        served.model.set("keys", "");
        assert_eq!(signals.key(), format!("Released {kd} {name}"));
        input.expect(&[kd], false);
    }
}

fn a_pop_up_covers_the_title_until_its_client_goes(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    served.client.call(TEXT, "SetText", &("channel", "1"));
    let other = Client::new();
    let screen: u32 = other
        .call(TEXT, "OpenScreen", &(5, 0u32))
        .body()
        .deserialize()
        .unwrap();
    let texts = HashMap::from([("channel", "7")]);
    let (icons, meters) = (HashMap::<&str, bool>::new(), HashMap::<&str, u8>::new());
    other.call(
        TEXT,
        "Update",
        &(screen, texts, icons, meters, HashMap::<&str, Value>::new()),
    );
    assert_eq!(served.glass(), "86-87,90");
    drop(other);
    served.model.settles("glass", "86-87");
}

fn the_kenwood_dot_matrix_shows_text(serve: Backend) {
    let served = serve("lc75808", "kenwood-kdc-mp6090r");
    served.client.call(TEXT, "SetText", &("", "H"));
    // The five columns of an H.
    let first = "42: 7F 08 08 08 7F 00 00 00 00 00 00 00 00 00 00 00";
    assert_eq!(served.model.take_transfers(), [first]);
}

fn a_failing_wire_is_a_named_error(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    served.model.set("fault", "fail-after 0");
    let error = served
        .client
        .try_call(TEXT, "SetIcon", &("AM", true))
        .unwrap_err();
    assert!(
        error.starts_with("org.ccbpanel.Error.DeviceFailed"),
        "{error}"
    );
    let bus_error = || served.client.get::<String>(DISPLAY, "BusError");
    rig::wait_for("BusError", || !bus_error().is_empty());
    assert_eq!(doctor().matches("ccb0: the bus is failing").count(), 1);
    served.model.set("fault", "none");
    served.client.call(TEXT, "SetIcon", &("FM", true));
    assert_eq!(served.glass(), "104");
    rig::settles(bus_error, "");
}

fn a_stuck_do_shows_as_a_fault(serve: Backend) {
    let mut served = serve("lc75853", toyota::LABEL);
    served.board.allows_violations = true;
    served.model.set("fault", "do low");
    rig::settles(|| served.client.get::<bool>(KEYS, "Fault"), true);
    assert!(try_sh("ccbctl doctor")
        .unwrap_err()
        .contains("DO is stuck low"));
    served.model.set("fault", "none");
    rig::settles(|| served.client.get::<bool>(KEYS, "Fault"), false);
}

fn doctor_explains_rejected_reads(serve: Backend) {
    let mut served = serve("lc75853", toyota::LABEL);
    served.board.allows_violations = true;
    served.model.set("fault", "do-rise-ns 3000000");
    // A reader that is held up may get a good read. It may also never see DO high while the key is
    // held, and take it for stuck. So the key is tapped, and the doctor is asked once all is still.
    rig::wait_for("three rejected reads, of which one is the latest", || {
        for keys in ["25", ""] {
            served.model.set("keys", keys);
            rig::pause_ms(500);
        }
        !served.client.get::<bool>(KEYS, "Fault")
            && served.client.get::<u32>(KEYS, "RejectedReads") >= 3
            && served.client.get::<String>(KEYS, "RejectCause") != "none"
    });
    let report = try_sh("ccbctl doctor").unwrap_err();
    assert!(
        report.contains("key reads rejected") && report.contains("DO rises too slowly"),
        "{report}"
    );
}

fn doctor_says_what_to_write_for_a_default_that_can_harm(serve: Backend) {
    let served = serve("lc75854", "unmapped");
    let what_to_write = match &*served.client.get::<String>(DISPLAY, "Backend") {
        "module" => "write onnn,key-rows = <6>; in the overlay",
        _ => "write key-rows = 6 in the [[gpio]] section",
    };
    let report = doctor();
    assert!(
        report.contains("puts DC on a glass") && report.contains(what_to_write),
        "{report}"
    );
}

fn the_refresh_heals_a_brown_out(serve: Backend) {
    let served = serve("lc75853", toyota::LABEL);
    served.client.call(TEXT, "SetIcon", &("FM", true));
    served.model.set("power", 0);
    served.model.set("power", 1);
    served.client.try_set(CONTROL, "RefreshMs", 50u32).unwrap();
    served.model.settles("glass", "104");
}
