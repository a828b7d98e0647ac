// SPDX-License-Identifier: MIT

//! A step through the stations and a player's new title, on their way to the glass.

use super::{mpd, profile_of, reader, start_apps, start_loopback};
use crate::{daemon::toyota, now_ns, target, task};
use rig::{pause_ms, wait_for, Process, Rig, Service};
use std::{collections::HashMap, fs, thread, time::Duration};
use tokio::sync::mpsc;
use zbus::{connection::Builder, interface, zvariant::Value};

const ROUNDS: u32 = 20;
const PATH: &str = "/org/mpris/MediaPlayer2";
const POLICY: &str = r#"<busconfig><policy user="root">
    <allow own_prefix="org.mpris"/><allow send_destination_prefix="org.mpris"/></policy></busconfig>"#;

/// It is stopped until it has a title.
struct Track(String);

#[interface(name = "org.mpris.MediaPlayer2.Player")]
impl Track {
    #[zbus(property)]
    fn playback_status(&self) -> &str {
        if self.0.is_empty() {
            "Stopped"
        } else {
            "Playing"
        }
    }

    #[zbus(property)]
    fn metadata(&self) -> HashMap<&str, Value<'_>> {
        [("xesam:title", self.0.as_str().into())].into()
    }
}

/// An MPRIS player, until it is dropped.
pub struct Player(mpsc::UnboundedSender<String>);

impl Player {
    pub fn start() -> Self {
        fs::write("/usr/share/dbus-1/system.d/bench.conf", POLICY).unwrap();
        rig::sh("busctl call org.freedesktop.DBus / org.freedesktop.DBus ReloadConfig");
        let (sender, mut titles) = mpsc::unbounded_channel();
        let serve = async move {
            let builder = Builder::system()?.name("org.mpris.MediaPlayer2.bench")?;
            let bus = builder
                .serve_at(PATH, Track(String::new()))?
                .build()
                .await?;
            let track = bus.object_server().interface::<_, Track>(PATH).await?;
            while let Some(title) = titles.recv().await {
                track.get_mut().await.0 = title;
                track
                    .get()
                    .await
                    .metadata_changed(track.signal_emitter())
                    .await?;
            }
            zbus::Result::Ok(())
        };
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        thread::spawn(|| runtime.unwrap().block_on(serve).unwrap());
        Self(sender)
    }

    pub fn set_title(&self, title: &str) {
        self.0.send(title.into()).unwrap();
    }
}

fn connected(sections: &str) -> Process {
    let apps = start_apps(sections);
    apps.await_output("mpd: connected");
    apps
}

pub fn latency() {
    start_loopback();
    let (rig, _service) = (Rig::on(toyota()), Service::start(""));
    let read = reader(&rig.sysfs);
    // `cause` returns when it happened. Looking any sooner would take the CPU from what is measured.
    let worst_ms = |cause: &dyn Fn(&str) -> u64| {
        let delays = (1..=ROUNDS).map(|round| {
            let text = (1000 + round).to_string();
            let start = cause(&text);
            pause_ms(8);
            // A held key is read again after 16 ms, which counts as a transfer too.
            assert!(read().ends_with(&text), "{text} is late");
            let end = rig.model.number("latched_ns");
            pause_ms(200);
            (end - start) as f64 / 1e6
        });
        delays.fold(0.0, f64::max)
    };

    let mpd = format!("[mpd]\naddress = '127.0.0.1:{}'\n", mpd::start(mpd::EMPTY));
    let without_list = task::resident_mb(connected(&mpd).pid());
    target(
        "Resident memory of ccb-apps with MPD",
        without_list,
        "MB",
        6.0,
    );
    let entry = |n| {
        format!("#EXTINF:-1,{n}\nhttp://stream{n}.radio.example:8000/stations/{n}/live-128.mp3?from=a-directory\n")
    };
    fs::write(
        "/tmp/stations.m3u",
        String::from_iter((1001..=11_000).map(entry)),
    )
    .unwrap();
    let apps = connected(&format!("{mpd}stations = '/tmp/stations.m3u'\n"));
    let tune_up = profile_of(&rig.sysfs).key_by_name("tune-up").unwrap();
    let step = worst_ms(&|_| {
        rig.hold(format!("{tune_up} after 0 for 100"));
        pause_ms(5);
        while rig.model.number("do_fell_ns") < rig.model.number("keys_changed_ns") {
            pause_ms(4);
        }
        rig.model.number("do_fell_ns")
    });
    target(
        "  more, with 10,000 stations",
        task::resident_mb(apps.pid()) - without_list,
        "MB",
        2.0,
    );
    target(
        "A step through them: DO falls to last edge, worst",
        step,
        "ms",
        5.0,
    );
    drop(apps);

    let (player, apps) = (Player::start(), start_apps("[players]\n"));
    player.set_title("1000");
    wait_for("the player", || read().ends_with("1000"));
    // The player's name pops up first.
    pause_ms(3000);
    let title = worst_ms(&|text| {
        let start = now_ns();
        player.set_title(text);
        start
    });
    target("A player's new title to last edge, worst", title, "ms", 5.0);
    thread::sleep(Duration::from_secs(15));
    let before = task::wake_ups(apps.pid());
    thread::sleep(Duration::from_secs(60));
    target(
        "Wake-ups in a minute of that title",
        task::wake_ups(apps.pid()) - before,
        "",
        0.0,
    );
}
