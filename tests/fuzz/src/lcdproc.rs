// SPDX-License-Identifier: MIT

//! The LCDproc server. Its replies must be short lines of the protocol, what it shows must be fit
//! for the panel, and nothing may outlast the client.

use ccb_lcdproc::{limits::TEXT_BYTES, Abilities, Options, Server};
use std::time::{Duration, Instant};

pub const SEEDS: [&str; 3] = [
    "hello\nscreen_add s\nscreen_set s -priority 64 timeout 99 wid 20 hgt 4\n\
     widget_add s a string\nwidget_set s a 1 1 {CPU [    ] 12:34}\n\
     widget_set s a 1 1 {CPU [    ] 12 35}\nwidget_add s b hbar\nwidget_set s b 6 1 10\n\
     widget_add s c scroller\nwidget_set s c 1 2 9 2 m 1 \"Björk\\ \"Jóga\" live\"\n",
    "hello\nscreen_add 1\nscreen_add 2\nscreen_set 1 duration 1\nwidget_add 2 t title\n\
     widget_set 2 t Top\nwidget_add 2 f frame\nwidget_set 2 f 1 2 20 2 20 9 v 8\n\
     widget_add 2 1 string -in f\nwidget_set 2 1 1 1 one\nwidget_del 2 f\nscreen_del 1\n",
    "hello\nclient_add_key -exclusively Up\nscreen_add s\nwidget_add s n num\n\
     widget_set s n 1 10\nwidget_add s v vbar\nwidget_set s v 19 2 8\nwidget_add s i icon\n\
     widget_set s i 1 1 PAUSE\noutput 1\nmenu_add_item {} a action\nclient_del_key Up\n",
];

const FIRST_WORDS: &str = "connect success huh? noop ccb-panel listen ignore key";

/// Sends `text` in pieces of `size` bytes: as UTF-8 if that is even, and else as a byte for each
/// character. It is accepted if it leaves something to show.
pub fn session(text: &str, size: u16) -> bool {
    let bytes = match size % 2 {
        0 => text.as_bytes().to_vec(),
        _ => text.chars().map(|c| c as u8).collect(),
    };
    let mut server = Server::new(Options::default(), Abilities::default());
    let mut now = Instant::now();
    let client = server.connect(now).unwrap();
    for piece in bytes.chunks(size.into()) {
        now += Duration::from_millis(size.into());
        server.receive(client, piece, now);
        server.press("Up", now);
        if let Some(line) = server.line() {
            assert!(line.text.len() <= TEXT_BYTES && !line.text.contains(char::is_control));
            assert!(line.meter.is_none_or(|percent| percent <= 100));
            server.shown_through(line.turn, now);
        }
        assert!(server.deadline().is_none_or(|deadline| deadline > now));
        for reply in String::from_utf8_lossy(&server.take_output(client)).split_terminator('\n') {
            let first_word = reply.split(' ').next();
            assert!(FIRST_WORDS.split(' ').any(|word| Some(word) == first_word));
            assert!(reply.len() < 300 && !reply.contains(|c: char| c.is_ascii_control()));
        }
    }
    let has_line = server.line().is_some();
    server.disconnect(client, now);
    assert_eq!((server.line(), server.deadline()), (None, None));
    has_line
}
