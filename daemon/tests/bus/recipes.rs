// SPDX-License-Identifier: MIT

//! The MQTT commands of `docs/recipes.md`, as printed there, with mosquitto's broker and clients.

use crate::rig::*;
use nix::sys::signal::{SIGKILL, SIGTERM};
use std::net::{SocketAddr, TcpListener};

const PAGE: &str = include_str!("../../../docs/recipes.md");
const PLAY: u16 = 19;

/// The fenced blocks of the page that follow a heading.
fn blocks(heading: &str) -> Vec<&'static str> {
    let (_, rest) = PAGE.split_once(&format!("### {heading}\n")).unwrap();
    let fenced = rest.split("```").skip(1).step_by(2);
    fenced.map(|it| it.split_once('\n').unwrap().1).collect()
}

struct Broker {
    process: Process,
    address: SocketAddr,
}

impl Broker {
    /// Each test has a loopback address of its own, so no other can take its port.
    fn start(rig: &Rig, host: u8) -> Self {
        let listener = TcpListener::bind(format!("127.18.83.{host}:0")).unwrap();
        let address = listener.local_addr().unwrap();
        drop(listener);
        Self::start_at(rig, address)
    }

    fn start_at(rig: &Rig, address: SocketAddr) -> Self {
        // `user` counts only for root, who would otherwise need an account for the broker.
        let settings = "allow_anonymous true\nuser root\nlog_type all";
        let listener = format!("listener {} {}", address.port(), address.ip());
        rig.write("mosquitto.conf", format!("{listener}\n{settings}\n"));
        let process = Process::spawn(rig.command("mosquitto").args(["-c", "mosquitto.conf"]));
        let broker = Self { process, address };
        broker.await_log(" running");
        broker
    }

    fn restart(mut self, rig: &Rig) -> Self {
        self.process.signal(SIGTERM);
        self.process.wait();
        Self::start_at(rig, self.address)
    }

    #[track_caller]
    fn await_log(&self, part: &str) {
        wait_for(part, || self.process.errors().contains(part));
    }

    /// Runs commands as the page's reader would, with the rig's bus as the system bus.
    fn shell(&self, rig: &Rig, commands: &str) -> Process {
        let mut shell = rig.command("sh");
        shell.env("broker", format!("mqtt://{}", self.address));
        shell.env("DBUS_SYSTEM_BUS_ADDRESS", rig.address());
        shell.env("XDG_CONFIG_HOME", rig.path("config"));
        Process::spawn(shell.args(["-c", commands]))
    }

    /// The same, and waits until they have subscribed to `topic`.
    fn subscriber(&self, rig: &Rig, commands: &str, topic: &str) -> Process {
        let process = self.shell(rig, commands);
        self.await_subscription(topic);
        process
    }

    fn await_subscription(&self, topic: &str) {
        self.await_log(&format!(" 0 {topic}\n"));
    }

    /// `topic` may have options after it.
    fn publish(&self, rig: &Rig, topic: &str, payload: impl AsRef<[u8]>) {
        rig.write("payload", payload);
        let command = format!("mosquitto_pub -q 1 -f payload -L $broker/{topic}");
        self.shell(rig, &command).succeeds();
    }
}

#[test]
fn a_topic_reaches_the_glass_through_restarts_of_the_daemon_and_the_broker() {
    let (mut rig, client) = Rig::with(DOTS);
    let (broker, recipe) = (Broker::start(&rig, 1), blocks("A topic on the glass"));
    client.text("21.5°C");
    let temperature = client.glass();
    client.text("Base");

    let subscriber = broker.subscriber(&rig, recipe[0], "panel/text");
    broker.shell(&rig, recipe[1]).succeeds();
    settles(|| client.glass(), temperature);

    rig.stop(SIGKILL);
    let client = rig.start(&[DOTS]);
    settles(|| client.glass(), temperature);

    let broker = broker.restart(&rig);
    broker.await_subscription("panel/text");
    broker.publish(&rig, "panel/text", "Again");
    settles(|| client.reads(), "Again");

    client.text("Base");
    broker
        .shell(&rig, r#"mosquitto_pub -L "$broker/panel/text" -n"#)
        .succeeds();
    settles(|| client.reads(), "");
    drop(subscriber);
    settles(|| client.reads(), "Base");
}

#[test]
fn any_payload_stays_text() {
    let (rig, client) = Rig::with(DOTS);
    let broker = Broker::start(&rig, 2);
    let mut subscriber = broker.subscriber(&rig, blocks("A topic on the glass")[0], "panel/text");
    for (payload, reads) in [
        (&b"\xff\xfe\0\nUTF-16"[..], "UTF-16"),
        (b"$(>made)", "$(>made)"),
        (b"`>made`", "`>made`"),
        (b"\";>made;'", "\";>made;'"),
        (b"--help", "--help"),
        (b"%s%n\\c", "%s%n\\c"),
        (b"A\0B", "AB"),
        (b"One\r\nTwo", "Two"),
        (&vec![b'x'; 1 << 20], "xxxxxxxxxxxx"),
        (b"Alive", "Alive"),
    ] {
        broker.publish(&rig, "panel/text", payload);
        settles(|| client.reads(), reads);
    }
    assert!(subscriber.is_running() && !rig.path("made").exists());
    assert_eq!(subscriber.output(), "");
}

#[test]
fn a_message_pops_up_and_a_retained_one_does_not() {
    let (rig, client) = Rig::with(DOTS);
    let broker = Broker::start(&rig, 3);
    broker.publish(&rig, "panel/popup -r", "Old");
    client.screen(50, 0, "Music");
    let (profile, mut signals) = (client.profile(), client.listen());

    let _subscriber = broker.subscriber(&rig, blocks("A pop-up")[0], "panel/popup");
    broker.publish(&rig, "panel/popup", b"\xffDoorbell");
    let seen = [(); 2].map(|()| profile.describe(&signals.frame()));
    assert_eq!(seen, ["Doorbell", "Music"]);
}

#[test]
fn keys_reach_a_topic_through_restarts_of_the_daemon_and_the_broker() {
    let (mut rig, client) = Rig::with(DOTS);
    let (broker, recipe) = (Broker::start(&rig, 4), blocks("Keys to a topic"));
    let _publisher = broker.shell(&rig, recipe[0]);
    let a_press_arrives = |rig: &Rig, client: &Client, broker: &Broker| {
        let listener = broker.shell(rig, r#"mosquitto_sub -L "$broker/panel/keys""#);
        // Nothing says when ccbctl has begun to listen.
        wait_for("the page's message", || {
            client.tap(PLAY);
            listener.output().contains(recipe[1])
        });
    };
    a_press_arrives(&rig, &client, &broker);

    rig.stop(SIGKILL);
    let (client, broker) = (rig.start(&[DOTS]), broker.restart(&rig));
    a_press_arrives(&rig, &client, &broker);
}
