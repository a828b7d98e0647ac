// SPDX-License-Identifier: MIT

//! Clients that misbehave.

use super::{Peer, Served};
use crate::rig::{assert_has, wait_for, DOTS};
use ccb_lcdproc::limits::{CLIENTS, LINE_BYTES};
use nix::sys::socket::{setsockopt, sockopt};
use std::{
    io::{self, Write},
    net::Shutdown,
    thread,
};

#[test]
fn one_client_too_many_is_told_so_and_silent_ones_make_room() {
    let served = Served::on(DOTS);
    let mut greeted = [(); CLIENTS - 1].map(|()| served.greeted());
    let mut silent = Peer::connect(served.address).unwrap();
    let refusal = Peer::connect(served.address).unwrap().last_words();
    assert_eq!(refusal, "huh? there are 16 clients already");
    assert_eq!(silent.last_words(), "huh? no hello came in 15 seconds");
    served.greeted();
    assert_eq!(greeted[0].ask("noop"), "noop complete");
}

#[test]
fn a_line_without_end_drops_its_client_alone() {
    let served = Served::on(DOTS);
    let mut rude = served.showing(&["title Rude"]);
    let _polite = served.showing(&["title Polite"]);
    rude.socket.write_all(&[b'x'; LINE_BYTES + 1]).unwrap();
    assert_eq!(rude.last_words(), "huh? a line has at most 8192 bytes");
    served.panel.await_text("Polite");
    let logged = "dropped a client at 127.0.0.1: a line has at most";
    served.apps.await_error(logged);
}

#[test]
fn a_web_page_cannot_draw() {
    let served = Served::on(DOTS);
    let mut browser = Peer::connect(served.address).unwrap();
    browser.send("POST / HTTP/1.1\r\nContent-Length: 19\r\n\r\nhello\nscreen_add s");
    let refusal = "huh? this is an LCDproc server, and that is another protocol";
    assert_eq!(browser.last_words(), refusal);
}

#[test]
fn a_client_that_never_reads_holds_up_no_other_and_is_dropped() {
    let served = Served::on(DOTS);
    let mut polite = served.showing(&["title 0"]);
    let mut deaf = served.greeted();
    // Each of these gets a long reply, so the socket is soon full.
    let lines = "screen_set\n".repeat(100);
    let writer = thread::spawn(move || while deaf.socket.write_all(lines.as_bytes()).is_ok() {});
    let mut count = 0;
    wait_for("the deaf client to be dropped", || {
        count += 1;
        polite.tell(&format!("widget_set s 1 {count}"));
        served.panel.await_text(&count.to_string());
        writer.is_finished()
    });
    served.apps.await_error("it does not read its replies");
}

#[test]
fn others_are_served_in_the_middle_of_a_flood_and_its_last_word_stays() {
    let served = Served::on(DOTS);
    let flooder = served.showing(&["title 0"]);
    let [mut replies, mut socket] = [(); 2].map(|()| flooder.socket.try_clone().unwrap());
    // Or megabytes would still be on their way when the flood ends.
    setsockopt(&socket, sockopt::SndBuf, &16_384).unwrap();
    let reader = thread::spawn(move || io::copy(&mut replies, &mut io::sink()));
    let (stop, stopped) = std::sync::mpsc::channel::<()>();
    let writer = thread::spawn(move || {
        let lines = String::from_iter((1..1000).map(|n| format!("widget_set s 1 {n}\n")));
        while stopped.try_recv() == Err(std::sync::mpsc::TryRecvError::Empty) {
            socket.write_all(lines.as_bytes()).unwrap();
        }
        socket.write_all(b"widget_set s 1 Last\n").unwrap();
    });
    wait_for("the flood", || served.panel.main_field().len() == 3);

    let mut other = served.showing(&["title Other"]);
    other.tell("screen_set s -priority alert");
    served.panel.await_text("Other");
    other.tell("client_add_key -exclusively Enter");
    served.panel.tap(served.kd("play"));
    assert_eq!(other.reply(), "key Enter");
    drop((other, stop));

    writer.join().unwrap();
    served.panel.await_text("Last");
    flooder.socket.shutdown(Shutdown::Both).unwrap();
    reader.join().unwrap().unwrap();
}

#[test]
fn a_clients_text_is_only_shown() {
    let served = Served::on(DOTS);
    let mut peer = served.showing(&["title {$(>made)}"]);
    served.panel.await_text("$(>made)");
    assert!(!served.rig.path("made").exists());
    assert_has(&peer.ask("\x1b[2J"), "Invalid command \"?[2J\"");
}
