// SPDX-License-Identifier: MIT

//! The file's `[lcdproc]`.

use super::{Peer, Served};
use crate::rig::{assert_has, Rig, DOTS};
use std::{io::Write, net::TcpListener};

#[test]
fn the_size_and_the_rows_can_be_chosen() {
    let served = Served::with(DOTS, "", "width = 16\nheight = 4\nrows = [3]");
    let greeting = Peer::connect(served.address).unwrap().ask("hello");
    assert_has(&greeting, " wid 16 hgt 4 ");
    let _peer = served.showing(&["title One", "string 1 3 Three"]);
    served.panel.await_text("Three");
}

#[test]
fn text_that_is_not_utf_8_is_in_the_charset_and_a_bare_cr_ends_a_line() {
    let served = Served::with(DOTS, "", "charset = 'cp1251'");
    let mut peer = served.showing(&["title Ария"]);
    served.panel.await_text("Ария");
    peer.socket
        .write_all(b"widget_set s 1 \xca\xe8\xed\xee\r")
        .unwrap();
    served.panel.await_text("Кино");
}

#[test]
fn a_fault_is_named_by_its_line() {
    for (line, expected) in [
        (
            "listen = '13666'",
            "'13666' is not an IP address and a port",
        ),
        ("height = 0", "0 is outside 1-20"),
        ("rows = []", "name at least one row"),
        ("keys.play = \"a\\nb\"", "a key's name is one word"),
        ("charset = 'utf-16'", "there is no character set \"utf-16\""),
        ("port = 1", "unknown field `port`"),
    ] {
        let rig = Rig::new();
        let mut apps = rig.apps_with(format!("[lcdproc]\n{line}"), &["--check"]);
        assert!(!apps.wait().success());
        assert_has(&apps.errors(), &format!("apps.toml:2: {expected}"));
    }
}

#[test]
fn a_port_that_is_taken_stops_no_other_application_and_is_tried_again() {
    let (rig, panel) = Rig::with(DOTS);
    let holder = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = holder.local_addr().unwrap();
    let apps = rig.apps(&format!("[clock]\n[lcdproc]\nlisten = '{address}'"));
    apps.await_error(&format!(
        "cannot listen on {address}: Address already in use"
    ));
    crate::rig::wait_for("the clock", || !panel.main_field().is_empty());
    drop(holder);
    apps.await_error(&format!("listening on {address}"));
}
