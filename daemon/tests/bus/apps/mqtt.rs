// SPDX-License-Identifier: MIT

//! `[mqtt]`, with mosquitto's broker and clients.

use crate::rig::{assert_has, settles, wait_for, Client, Process, Rig, DOTS, TOYOTA};
use ccb_panel::CONTROL;
use nix::sys::signal::{SIGKILL, SIGTERM};
use serde_json::{json, Value};
use std::collections::HashMap;
use std::net::{SocketAddr, TcpListener};
use std::sync::atomic::{AtomicU8, Ordering};

const PLAY: u16 = 19;
const DISCOVERY: &str = "homeassistant/device/ccb-panel-hall/config";
const NIGHT: &str = "[night]\nfrom = '0:00'\nuntil = '24:00'\n";
/// The daemon offers `brightness` even while the device is missing.
const DIMMER: &str = "[[lamp]]\ndevice = 'leds/ccb-absent'\n";

struct Broker {
    process: Process,
    address: SocketAddr,
}

impl Broker {
    /// Each test has a loopback address of its own, so no other can take its port.
    fn free_address() -> SocketAddr {
        static HOST: AtomicU8 = AtomicU8::new(1);
        let host = HOST.fetch_add(1, Ordering::Relaxed);
        let listener = TcpListener::bind(format!("127.18.83.{host}:0")).unwrap();
        listener.local_addr().unwrap()
    }

    fn start(rig: &Rig) -> Self {
        Self::start_at(rig, Self::free_address(), "allow_anonymous true")
    }

    fn start_at(rig: &Rig, address: SocketAddr, access: &str) -> Self {
        let listener = format!("listener {} {}", address.port(), address.ip());
        // `user` counts only for root, who would otherwise need an account for the broker.
        rig.write(
            "mosquitto.conf",
            format!("{listener}\n{access}\nuser root\n"),
        );
        let process = Process::spawn(rig.command("mosquitto").args(["-c", "mosquitto.conf"]));
        process.await_error(" running");
        Self { process, address }
    }

    fn stop(mut self) -> SocketAddr {
        self.process.signal(SIGKILL);
        self.process.wait();
        self.address
    }

    fn section(&self) -> String {
        format!("[mqtt]\nbroker = '{}'\nid = 'hall'\n", self.address)
    }

    /// Starts `ccb-apps`, with `more` after its section, and waits until it is online.
    fn apps(&self, rig: &Rig, more: &str) -> Process {
        let apps = rig.apps(&(self.section() + more));
        self.await_state(rig, "availability", "online");
        apps
    }

    /// One of mosquitto's clients. `topic` is the panel's unless it is Home Assistant's, and may
    /// have options after it.
    fn client(&self, rig: &Rig, program: &str, topic: &str) -> Process {
        let is_own = !topic.starts_with("homeassistant");
        let base = if is_own { "ccb-panel/hall/" } else { "" };
        let command = format!("exec {program} -L mqtt://{}/{base}{topic}", self.address);
        Process::spawn(rig.command("sh").args(["-c", &command]))
    }

    fn publish(&self, rig: &Rig, topic: &str, payload: impl AsRef<[u8]>) {
        rig.write("payload", &payload);
        let program = match payload.as_ref() {
            [] => "mosquitto_pub -q 1 -n",
            _ => "mosquitto_pub -q 1 -f payload",
        };
        self.client(rig, program, topic).succeeds();
    }

    /// The retained message, or else the next.
    fn state(&self, rig: &Rig, topic: &str) -> String {
        self.client(rig, "mosquitto_sub -N -C 1", topic).succeeds()
    }

    #[track_caller]
    fn await_state(&self, rig: &Rig, topic: &str, payload: &str) {
        settles(|| self.state(rig, topic), payload);
    }

    fn discovery(&self, rig: &Rig) -> Value {
        serde_json::from_str(&self.state(rig, DISCOVERY)).unwrap()
    }

    /// Prints each topic and payload, from a moment before it returns.
    fn listen(&self, rig: &Rig, topic: &str) -> Process {
        let program = "mosquitto_sub -v -t ccb-panel/hall/availability";
        let listener = self.client(rig, program, topic);
        listener.await_output("availability ");
        listener
    }
}

fn setting(panel: &Client, property: &str, name: &str) -> String {
    panel.get::<HashMap<String, String>>(CONTROL, property)[name].clone()
}

fn light(panel: &Client) -> String {
    setting(panel, "NamedPortValues", "light")
}

#[test]
fn the_device_is_announced_with_its_parts_and_again_when_home_assistant_starts() {
    let (rig, _panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    let _apps = broker.apps(&rig, "");
    let message = broker.discovery(&rig);
    let parts = &message["components"];
    assert_eq!(message["device"]["model"], DOTS);
    assert_eq!(parts["notify"]["command_topic"], "ccb-panel/hall/notify");
    assert_eq!(parts["lamp"]["effect_list"], json!(["green", "red"]));
    assert_eq!(parts["key-19"]["name"], "Key play");

    broker.publish(&rig, &format!("{DISCOVERY} -r"), "");
    broker.publish(&rig, "homeassistant/status", "online");
    assert_eq!(broker.discovery(&rig), message);
}

#[test]
fn the_topics_work_without_discovery_and_without_a_lamp() {
    let (rig, panel) = Rig::with(TOYOTA);
    let broker = Broker::start(&rig);
    let apps = broker.apps(&rig, "discovery-prefix = ''");
    broker.publish(&rig, "lamp/set", "ON");
    apps.await_error("lamp/set: this panel has no lamp");
    let everything = broker.listen(&rig, "text -t '#'");
    broker.publish(&rig, "text/set", "87.9");
    panel.await_text("87.9");
    everything.await_output("ccb-panel/hall/text 87.9");
    assert!(!everything.output().contains("config"));
}

#[test]
fn a_text_covers_the_clock_until_it_is_emptied() {
    let (rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    broker.publish(&rig, "text/set -r", "Kept");
    let _apps = broker.apps(&rig, "[clock]\ndate = false");
    panel.await_text("Kept");
    broker.publish(&rig, "text/set", "é".repeat(300));
    broker.await_state(&rig, "text", &"é".repeat(255));
    broker.publish(&rig, "text/set", "");
    wait_for("the clock", || {
        panel.main_field().contains(char::is_numeric)
    });
}

#[test]
fn notifications_are_read_through_in_turn_and_a_retained_one_is_not_replayed() {
    let (rig, panel) = Rig::configured(DOTS, "scroll-step-ms = 50\n");
    let broker = Broker::start(&rig);
    broker.publish(&rig, "notify -r", "Old");
    panel.text("Base");
    let (profile, mut frames) = (panel.profile(), panel.listen());
    let _apps = broker.apps(&rig, "notification-seconds = 1");
    for text in ["ABCDEFGHIJKLMNOP", "", "Door"] {
        broker.publish(&rig, "notify", text);
    }
    let mut next = || profile.describe(&frames.frame());
    assert_eq!(next(), "ABCDEFGHIJKL");
    while !next().ends_with("MNOP") {}
    wait_for("the second", || next() == "Door");
    assert_eq!(next(), "Base");
}

#[test]
fn the_night_covers_the_text_but_not_a_notification_and_leaves_the_lamp_its_state() {
    let (rig, panel) = Rig::with(DOTS);
    rig.ccbctl("control light red");
    let broker = Broker::start(&rig);
    let _apps = broker.apps(&rig, &format!("notification-seconds = 60\n{NIGHT}"));
    settles(|| light(&panel), "off");
    broker.publish(&rig, "text/set", "Hidden");
    broker.await_state(&rig, "text", "Hidden");
    broker.publish(&rig, "lamp/set", "green");
    broker.await_state(&rig, "lamp/value", "green");
    assert_eq!(broker.state(&rig, "lamp"), "ON");
    assert_eq!([panel.reads(), light(&panel)], ["", "off"]);
    broker.publish(&rig, "notify", "Door");
    settles(|| [panel.reads(), light(&panel)], ["Door", "green"]);
}

#[test]
fn a_lamp_on_ports_has_colours_and_comes_on_as_it_was() {
    let (rig, panel) = Rig::with(DOTS);
    rig.ccbctl("control light off");
    let broker = Broker::start(&rig);
    broker.publish(&rig, "lamp/set -r", "red");
    let apps = broker.apps(&rig, "");
    for (message, value, state) in [
        ("ON", "green", "ON"),
        ("Red\n", "red", "ON"),
        ("off", "off", "OFF"),
        ("ON", "red", "ON"),
    ] {
        broker.publish(&rig, "lamp/set", message);
        settles(|| light(&panel), value);
        broker.await_state(&rig, "lamp", state);
    }
    rig.ccbctl("control light green");
    broker.await_state(&rig, "lamp/value", "green");
    broker.publish(&rig, "lamp/set", "blue\0");
    apps.await_error("lamp/set: the lamp takes only ON, OFF, green, red\n");
}

#[test]
fn a_lamp_that_dims_has_a_brightness_and_comes_on_as_it_was() {
    let (rig, panel) = Rig::configured(DOTS, DIMMER);
    let broker = Broker::start(&rig);
    let apps = broker.apps(&rig, "");
    let lamp = &broker.discovery(&rig)["components"]["lamp"];
    assert_eq!(lamp["brightness_scale"], 100);
    for (message, value) in [("40", "40"), ("OFF", "0"), ("ON", "40"), ("0", "0")] {
        broker.publish(&rig, "lamp/set", message);
        settles(|| setting(&panel, "Settings", "brightness"), value);
    }
    broker.await_state(&rig, "lamp", "OFF");
    assert_eq!(broker.state(&rig, "lamp/value"), "40");
    broker.publish(&rig, "lamp/set", "101");
    apps.await_error("the lamp takes only ON, OFF, 0 to 100\n");
}

#[test]
fn a_key_is_an_event_and_its_name_stays_text() {
    const NAME: &str = "+/#\"{{1}}";
    let mut rig = Rig::new();
    let profile = crate::rig::built_in(DOTS).replace("\nplay =", &format!("\n'{NAME}' ="));
    rig.write(&format!("panels/{DOTS}.toml"), profile);
    let (panel, broker) = (rig.start(&[DOTS]), Broker::start(&rig));
    let _apps = broker.apps(&rig, "");
    let key = &broker.discovery(&rig)["components"]["key-19"];
    assert_eq!(key["name"], format!("Key {NAME}"));
    let listener = broker.listen(&rig, "key/+");
    panel.tap(PLAY);
    for action in ["press", "release"] {
        let event = json!({ "event_type": action, "name": NAME });
        listener.await_output(&format!("ccb-panel/hall/key/19 {event}\n"));
    }
}

#[test]
fn it_outlives_the_broker_and_the_daemon_and_says_when_it_is_away() {
    let (mut rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    let mut apps = broker.apps(&rig, "");
    broker.publish(&rig, "text/set", "Stays");
    settles(|| panel.reads(), "Stays");

    let address = broker.stop();
    apps.await_error("Connection refused");
    assert_eq!(panel.reads(), "Stays");
    let broker = Broker::start_at(&rig, address, "allow_anonymous true");
    assert_eq!(broker.state(&rig, "text"), "Stays");
    assert_eq!(broker.discovery(&rig)["device"]["name"], "hall");

    rig.stop(SIGKILL);
    broker.await_state(&rig, "availability", "offline");
    let panel = rig.start(&[DOTS]);
    broker.await_state(&rig, "availability", "online");
    settles(|| panel.reads(), "Stays");
    broker.publish(&rig, "lamp/set", "red");
    settles(|| light(&panel), "red");

    apps.signal(SIGTERM);
    apps.succeeds();
    broker.await_state(&rig, "availability", "offline");
}

#[test]
fn the_password_comes_from_a_file_and_is_never_logged() {
    let (rig, _panel) = Rig::with(DOTS);
    let add_user = ["-b", "-c", "users", "panel", "hunter2 é"];
    Process::spawn(rig.command("mosquitto_passwd").args(add_user)).succeeds();
    let broker = Broker::start_at(&rig, Broker::free_address(), "password_file users");
    let apps = rig.apps(&(broker.section() + "username = 'panel'\npassword-file = 'secret'"));
    apps.await_error("cannot use the password in secret: ");
    rig.write("secret", "hunter1\n");
    apps.await_error("it refuses the login; check username and password-file");
    rig.write("secret", "\u{feff}hunter2 é\r\n");
    apps.await_error("mqtt: connected");
    assert!(!apps.errors().contains("hunter"));
}

#[test]
fn a_server_that_echoes_does_not_get_the_password_logged() {
    let (rig, _panel) = Rig::with(DOTS);
    let echo = TcpListener::bind("127.0.0.1:0").unwrap();
    rig.write("secret", "hunter2");
    let apps = rig.apps(&format!(
        "[mqtt]\nbroker = 'localhost:{}'\nusername = 'panel'\npassword-file = 'secret'",
        echo.local_addr().unwrap().port()
    ));
    std::thread::spawn(move || {
        let (socket, _) = echo.accept()?;
        std::io::copy(&mut &socket, &mut &socket)
    });
    apps.await_error("it does not speak plain MQTT 5");
    assert!(!apps.errors().contains("hunter"));
}

#[test]
fn any_payload_is_only_drawn() {
    let (rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    let _apps = broker.apps(&rig, "");
    for text in ["$(>made)", "\";>made;'", "--help", "%s%n\\c", "{\"a\":1}"] {
        broker.publish(&rig, "text/set", text);
        settles(|| panel.reads(), text);
    }
    for (payload, text) in [(&b"A\0B"[..], "A B"), (b"C\xffD\r\n", "C\u{fffd}D")] {
        broker.publish(&rig, "text/set", payload);
        panel.await_text(text);
    }
    assert!(!rig.path("made").exists());
}

#[test]
fn large_messages_are_dropped_with_one_line_and_the_connection_holds() {
    let (rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    broker.publish(&rig, "text/set -r", vec![b'x'; 1 << 20]);
    let (profile, mut frames) = (panel.profile(), panel.listen());
    let apps = broker.apps(&rig, "");
    for size in [1025, 60_000, 1 << 20] {
        broker.publish(&rig, "text/set", vec![b'x'; size]);
    }
    broker.publish(&rig, "text/set", vec![b'y'; 1024]);
    assert_eq!(profile.describe(&frames.frame()), "yyyyyyyyyyyy");
    apps.await_error("text/set: dropping messages: one has more than 1024 bytes");
    assert_eq!(apps.errors().matches("mqtt: ").count(), 2);
}

#[test]
fn a_flood_costs_one_line_and_no_memory() {
    let (rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    let apps = broker.apps(&rig, "");
    let flood = |count: u32| {
        rig.write(
            "lines",
            String::from_iter((1..=count).map(|it| format!("{it}\n"))),
        );
        broker
            .client(&rig, "mosquitto_pub -l <lines", "text/set")
            .succeeds();
        // The broker drops messages too, when a client falls behind.
        wait_for("the end of the flood", || {
            broker.publish(&rig, "text/set", format!("End {count}"));
            panel.reads() == format!("End {count}")
        });
        apps.status("RssAnon")
    };
    let (before, after) = (flood(5000), flood(100_000));
    assert!(after < before + 256, "from {before} to {after} kB");
    assert_has(
        &apps.errors(),
        "dropping messages: more than 16 are waiting",
    );
    assert_eq!(apps.errors().matches("mqtt: ").count(), 2);
}

#[test]
fn it_sleeps_between_keep_alives() {
    let (rig, panel) = Rig::with(DOTS);
    let broker = Broker::start(&rig);
    let apps = broker.apps(&rig, "");
    broker.publish(&rig, "text/set", "Still");
    settles(|| panel.reads(), "Still");
    assert!(apps.sleeps_through(10));
}

#[test]
fn a_fault_in_the_section_is_named_and_quotes_no_password() {
    for (line, expected) in [
        ("broker = 'mqtt://me:hunter2@host'", "2: a broker is HOST"),
        ("broker = 'me:hunter2@host'", "2: a broker is HOST"),
        ("broker = 'host:0'", "2: a port is a number"),
        ("password = 'hunter2'", "2: unknown field `password`"),
        ("password-file = 'a'", "1: password-file needs a username"),
        ("username = \"a\\u0000\"", "2: a username is one line"),
        ("id = 'hall/#'", "2: an id is 1 to 64 of"),
        ("discovery-prefix = 'ha/'", "2: a prefix is at most 64 of"),
    ] {
        let fault = super::file::fault(&format!("[mqtt]\n{line}"));
        assert_has(&fault, &format!("apps.toml:{expected}"));
        assert!(!fault.contains("hunter2"));
    }
}
