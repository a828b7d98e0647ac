// SPDX-License-Identifier: MIT

//! Our replies, beside those of Debian's LCDd to the same lines.

use super::{Peer, Served};
use crate::rig::{wait_for, Process, Rig, DOTS};
use nix::unistd::{Uid, User};
use std::{fs, net::SocketAddr, net::TcpListener};

/// Lines that both answer alike, in one connection.
const ALIKE: &str = include_str!("alike.txt");

/// Lines that follow those, with LCDd's replies and ours. `docs/lcdproc.md` gives the reasons.
#[rustfmt::skip]
const DIFFERENT: &[(&str, &str, &str)] = &[
    ("info", "Text mode driver", "ccb-panel"),
    ("   ", "huh? Invalid command \"(null)\"", ""),
    ("sleep x", "huh? invalid parameter...", "huh? Invalid command \"sleep\""),
    ("test_func", "test_func_func:  0 -> test_func", "huh? Invalid command \"test_func\""),
    ("menu_del_item {} absent", "huh? Cannot find item", "success"),
    ("widget_set s w 1 1 \"a \"b\" c\"", "huh? Wrong number of arguments", "success"),
    ("widget_set s w 1 1 \"12\" Mix\"", "huh? Could not parse command", "success"),
    ("widget_set s h x 1 1", "huh? Invalid coordinates / success", "huh? Invalid coordinates"),
    ("widget_set s n 1 x", "huh? Invalid number / success", "huh? Invalid number"),
    ("screen_set s -backlight x", "huh? unknown backlight mode / success", "huh? unknown backlight mode"),
    ("client_set -x y", "huh? invalid parameter (x) / huh? invalid parameter (y)", "huh? invalid parameter (x)"),
    ("screen_add a\\tb", "success", "huh? A name has no control characters"),
    ("widget_add s w title\nwidget_del s w\nwidget_del s w",
        "success / success / success", "success / success / huh? Invalid widget id"),
];

struct Lcdd {
    _process: Process,
    _port: TcpListener,
    address: SocketAddr,
}

impl Lcdd {
    /// LCDd cannot choose a port and tell it. So the test holds one, and LCDd gets the same port of
    /// another loopback address.
    fn start(rig: &Rig) -> Self {
        let held = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = held.local_addr().unwrap().port();
        let libraries = fs::read_dir("/usr/lib").unwrap();
        let mut folders = libraries.map(|entry| entry.unwrap().path().join("lcdproc"));
        let drivers = folders.find(|folder| folder.join("text.so").exists());
        let drivers = drivers.expect("Debian's lcdproc is not installed");
        let user = User::from_uid(Uid::current()).unwrap().unwrap().name;
        let file = format!(
            "[server]\nDriverPath={}/\nDriver=text\nBind=127.0.0.2\nPort={port}\nUser={user}\n\
             ServerScreen=no\nReportLevel=3\nReportToSyslog=no\n[text]\nSize=20x2\n",
            drivers.display()
        );
        rig.write("LCDd.conf", file);
        let mut command = rig.command("/usr/sbin/LCDd");
        let process = Process::spawn(command.args(["-f", "-c", "LCDd.conf"]));
        wait_for("LCDd to listen", || process.errors().contains("Listening"));
        Self {
            _process: process,
            _port: held,
            address: ([127, 0, 0, 2], port).into(),
        }
    }
}

/// The number of replies varies, so an unknown command marks their end.
fn replies(peer: &mut Peer, line: &str) -> String {
    peer.send(&format!("{line}\nend"));
    let replies = std::iter::repeat_with(|| peer.reply());
    let replies = replies.take_while(|reply| reply != "huh? Invalid command \"end\"");
    Vec::from_iter(replies).join(" / ")
}

#[test]
fn replies_are_those_of_lcdd_except_where_listed() {
    let served = Served::on(DOTS);
    let lcdd = Lcdd::start(&served.rig);
    let mut peers = [lcdd.address, served.address].map(|it| Peer::connect(it).unwrap());
    let mut ask_both = |line| peers.each_mut().map(|peer| replies(peer, line));
    for line in ALIKE.lines().filter(|line| !line.starts_with('#')) {
        let [theirs, ours] = ask_both(line);
        assert_eq!(ours, theirs, "{line}");
    }
    for &(line, theirs, ours) in DIFFERENT {
        assert_eq!(ask_both(line), [theirs, ours], "{line}");
    }
}

#[test]
fn listen_and_ignore_come_as_from_lcdd() {
    let served = Served::on(DOTS);
    let lcdd = Lcdd::start(&served.rig);
    let [theirs, ours] = [lcdd.address, served.address].map(|address| {
        let mut peer = Peer::connect(address).unwrap();
        peer.ask("hello");
        let steps = [
            ("screen_add s\nscreen_set s duration 9999", "listen s"),
            ("screen_add t\nscreen_set t priority alert", "listen t"),
            ("screen_set t timeout 2", "listen s"),
            ("screen_del t", "huh? Unknown screen id"),
            ("screen_add u\nscreen_set u priority foreground", "listen u"),
            ("screen_del u", "listen s"),
        ];
        let heard = steps.map(|(lines, last)| {
            peer.send(lines);
            // Where an event stands among the replies depends on LCDd's timing.
            let heard = peer.lines_until(last);
            heard.replace("success / ", "")
        });
        peer.send("bye");
        peer.last_words();
        heard
    });
    assert_eq!(ours, theirs);
}
