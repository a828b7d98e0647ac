// SPDX-License-Identifier: MIT

//! Debian's LCDd, which `scripts/bench` puts in the folder `lcdd`.

use crate::now_ns;
use nix::{pty::openpty, unistd::ttyname};
use rig::{sh, Process, PATIENCE};
use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    os::fd::OwnedFd,
    sync::mpsc::{self, Receiver},
    thread,
};

pub struct Lcdd {
    pub process: Process,
    /// Each row that it prints, with the time.
    rows: Receiver<(String, u64)>,
    _terminal: OwnedFd,
}

impl Lcdd {
    /// Its text driver prints to a terminal, since it would hold its rows back from a pipe.
    pub fn start(port: u16) -> Self {
        let config = format!(
            "[server]\nDriverPath=./lcdd/\nDriver=text\nBind=127.0.0.1\nPort={port}\nUser=root\n\
             Foreground=yes\nServerScreen=no\n[text]\nSize=20x2\n"
        );
        fs::write("/tmp/LCDd.conf", config).unwrap();
        sh("mkdir -p /dev/pts && mount -t devpts devpts /dev/pts");
        let terminal = openpty(None, None).unwrap();
        let path = ttyname(&terminal.slave).unwrap();
        let command = format!("lcdd/LCDd -c /tmp/LCDd.conf >{}", path.display());
        let (sender, rows) = mpsc::channel();
        let printed = BufReader::new(File::from(terminal.master)).split(b'\n');
        thread::spawn(move || {
            for row in printed.map_while(Result::ok) {
                let _ = sender.send((String::from_utf8_lossy(&row).into(), now_ns()));
            }
        });
        Self {
            process: Process::start(&command),
            rows,
            _terminal: terminal.slave,
        }
    }

    /// Waits for a row with `text`, and returns when it was printed.
    pub fn shown_ns(&self, text: &str) -> u64 {
        let deadline_ns = now_ns() + PATIENCE.as_nanos() as u64;
        loop {
            let (row, at_ns) = self.rows.recv_timeout(PATIENCE).unwrap();
            if row.contains(text) {
                return at_ns;
            }
            assert!(at_ns < deadline_ns, "LCDd does not show {text}");
        }
    }
}
