// SPDX-License-Identifier: MIT

//! An LCDproc client with one string on one screen.

use rig::{wait_for, PATIENCE};
use std::{
    io::{BufRead, BufReader, Write},
    net::TcpStream,
};

pub struct LcdClient(BufReader<TcpStream>);

impl LcdClient {
    pub fn connect(port: u16) -> Self {
        let mut stream = None;
        wait_for("the server", || {
            stream = TcpStream::connect(("127.0.0.1", port)).ok();
            stream.is_some()
        });
        let stream = stream.unwrap();
        stream.set_nodelay(true).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut client = Self(BufReader::new(stream));
        client.send("hello");
        assert!(client.reply().starts_with("connect "));
        for command in [
            "screen_add s",
            "screen_set s -priority alert",
            "screen_set s -heartbeat off",
            "widget_add s w string",
        ] {
            client.send(command);
            client.expect_success();
        }
        client
    }

    /// Does not wait for the reply.
    pub fn set_text(&mut self, text: &str) {
        self.send(&format!("widget_set s w 1 1 {{{text}}}"));
    }

    pub fn expect_success(&mut self) {
        assert_eq!(self.reply(), "success\n");
    }

    fn send(&mut self, command: &str) {
        let line = format!("{command}\n");
        self.0.get_mut().write_all(line.as_bytes()).unwrap();
    }

    fn reply(&mut self) -> String {
        loop {
            let mut line = String::new();
            self.0.read_line(&mut line).unwrap();
            if !line.starts_with("listen ") && !line.starts_with("ignore ") {
                return line;
            }
        }
    }
}
