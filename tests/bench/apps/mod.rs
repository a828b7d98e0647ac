// SPDX-License-Identifier: MIT

//! `ccb-apps`: its LCDproc server beside LCDd, its music, and its memory.

mod broker;
mod client;
mod lcdd;
mod mpd;
pub mod music;

use crate::{daemon::toyota, figure, memory::hold_flat, now_ns, target, task, wire::kenwood};
use ccb_profile::{Align, Profile};
use ccb_protocol::segments::Segments;
use client::LcdClient;
use lcdd::Lcdd;
use rig::{pause_ms, sh, wait_for, Dir, Process, Rig, Service};
use std::{fs, thread, time::Duration};

const OUR_PORT: u16 = 14001;
const LCDD_PORT: u16 = 14002;

/// Starts the LCDproc server, and the applications of these other sections.
fn start_apps(sections: &str) -> Process {
    let config = format!("format = 1\n{sections}[lcdproc]\nlisten = '127.0.0.1:{OUR_PORT}'\n");
    fs::write("/tmp/ccb-apps.toml", config).unwrap();
    Process::start("ccb-apps --config /tmp/ccb-apps.toml")
}

fn start_loopback() {
    sh("ip link set lo up");
}

fn profile_of(sysfs: &Dir) -> Profile {
    let found = ccb_profile::find(&sysfs.0, &sysfs.get("label"));
    found.unwrap().unwrap().profile
}

fn lit(sysfs: &Dir, profile: &Profile) -> Segments {
    Segments::parse_hex(&sysfs.get("framebuffer"), profile.config().segments()).unwrap()
}

/// Reads the panel's framebuffer as text, by its built-in profile.
fn reader(sysfs: &Dir) -> impl Fn() -> String + '_ {
    let profile = profile_of(sysfs);
    move || profile.describe(&lit(sysfs, &profile))
}

/// The mean time from `widget_set` until `shown_ns` of its text.
fn to_display_ns(client: &mut LcdClient, shown_ns: impl Fn(&str) -> u64) -> f64 {
    const ROUNDS: u32 = 100;
    const LCDD_FRAME: Duration = Duration::from_millis(125);
    let mut delay_ns = |round: u32| {
        // LCDd has just drawn a frame, so the rounds are spread evenly over the next.
        thread::sleep(LCDD_FRAME * round / ROUNDS);
        let text = format!("{}.{}", 88 + round / 10, round % 10);
        let start = now_ns();
        client.set_text(&text);
        let delay = shown_ns(&text) - start;
        client.expect_success();
        delay as f64
    };
    // The first includes bringing the screen to the front.
    delay_ns(0);
    (1..=ROUNDS).map(delay_ns).sum::<f64>() / f64::from(ROUNDS)
}

pub fn lcdproc() {
    const IDLE_SECONDS: u32 = 60;
    start_loopback();
    let (rig, service) = (Rig::on(toyota()), Service::start(""));
    let (apps, read) = (start_apps(""), reader(&rig.sysfs));
    let mut our_client = LcdClient::connect(OUR_PORT);
    let ours = to_display_ns(&mut our_client, |text| {
        // Looking any sooner would take the CPU from what is measured.
        pause_ms(100);
        wait_for("the text", || read() == text);
        rig.model.number("latched_ns")
    });
    let lcdd = Lcdd::start(LCDD_PORT);
    let mut their_client = LcdClient::connect(LCDD_PORT);
    let theirs = to_display_ns(&mut their_client, |text| lcdd.shown_ns(text));
    figure("widget_set to LCDd's text display", theirs / 1e3, "us");
    figure("widget_set to last edge", ours / 1e3, "us");
    target("  against LCDd", ours / theirs, "x", 0.1);

    let pids = [lcdd.process.pid(), apps.pid(), service.daemon.pid()];
    let before = pids.map(task::wake_ups);
    thread::sleep(Duration::from_secs(IDLE_SECONDS.into()));
    let wakes = |n: usize| task::wake_ups(pids[n]) - before[n];
    figure("Wake-ups in a still minute: LCDd", wakes(0), "");
    target("  ccb-apps", wakes(1), "", 0.0);
    target("  the daemon", wakes(2), "", 0.0);
    // A server that had dropped its client would be quiet too.
    our_client.set_text("87.5");
    wait_for("the last text", || read() == "87.5");
    figure("LCDd's resident memory", task::resident_mb(pids[0]), "MB");
}

pub fn memory() {
    /// Between looks at the glass, the server may merge updates that come faster than it draws.
    const UPDATES_FOR_EACH_LOOK: usize = 25;
    start_loopback();
    let (_board, sysfs) = kenwood(3_125_000);
    let (_service, read) = (Service::start(""), reader(&sysfs));
    let (mpd_port, broker_port) = (mpd::start(mpd::PLAYING), broker::start());
    let player = music::Player::start();
    let apps = start_apps(&format!(
        "[clock]\n[night]\nblank = false\n[status]\n[mpd]\naddress = '127.0.0.1:{mpd_port}'\n\
        [players]\n[[alarm]]\nat = '6:45'\ndays = []\n[mqtt]\nbroker = '127.0.0.1:{broker_port}'\n"
    ));
    wait_for("the station", || read().contains(mpd::TITLE));
    apps.await_output("mqtt: connected");

    let profile = profile_of(&sysfs);
    let field = profile.default_field().unwrap();
    let mut client = LcdClient::connect(OUR_PORT);
    hold_flat("ccb-apps", apps.pid(), 7.0, "updates", |round| {
        let text = format!("No {round}");
        client.set_text(&text);
        client.expect_success();
        if round % UPDATES_FOR_EACH_LOOK == 0 {
            player.set_title(&format!("Title {round}"));
            let expected = field.lay_out(&text, Align::Auto).draw(0);
            wait_for("the text", || {
                lit(&sysfs, &profile) & field.segments() == expected
            });
        }
    });
    let log = apps.output();
    assert!(
        !log.contains("trying again"),
        "an application failed: {log}"
    );
}
