// SPDX-License-Identifier: MIT

//! The LCDproc server, on a simulated panel.

mod clients;
mod drawing;
mod keys;
mod lcdd;
mod music;
mod peer;
mod safety;
mod settings;

use crate::rig::{wait_for, Client, Process, Rig};
use peer::Peer;
use std::net::SocketAddr;

/// Rows take turns quickly, and rest for long enough to be seen.
const BRISK: &str = "scroll-step-ms = 20\nscroll-rest-ms = 200\n";

/// `ccb-apps` with an LCDproc server on a port of the kernel's choice.
pub(super) struct Served {
    pub apps: Process,
    address: SocketAddr,
    pub panel: Client,
    rig: Rig,
}

impl Served {
    /// On a panel where nothing moves.
    fn on(panel: &str) -> Self {
        Self::with(panel, "", "")
    }

    /// With more lines for the daemon's file, and for `[lcdproc]`.
    pub fn with(panel: &str, pace: &str, section: &str) -> Self {
        let (rig, panel) = Rig::configured(panel, pace);
        let apps = rig.apps(&format!("[lcdproc]\nlisten = '127.0.0.1:0'\n{section}"));
        let logged_address = || {
            let log = apps.errors();
            let (address, _) = log.split_once("listening on ")?.1.split_once('\n')?;
            address.parse().ok()
        };
        wait_for("the server's address", || logged_address().is_some());
        Self {
            address: logged_address().unwrap(),
            apps,
            panel,
            rig,
        }
    }

    fn greeted(&self) -> Peer {
        let mut peer = Peer::connect(self.address).unwrap();
        assert!(peer.ask("hello").starts_with("connect LCDproc"));
        peer
    }

    /// A client with the screen `s`. Each widget is a kind and its arguments, and they are named 1,
    /// 2, and so on.
    #[track_caller]
    fn showing(&self, widgets: &[&str]) -> Peer {
        let mut peer = self.greeted();
        peer.tell("screen_add s");
        for (number, widget) in (1..).zip(widgets) {
            let (kind, arguments) = widget.split_once(' ').unwrap();
            peer.tell(&format!("widget_add s {number} {kind}"));
            peer.tell(&format!("widget_set s {number} {arguments}"));
        }
        peer
    }

    /// Waits until some part of the glass reads as `part`.
    #[track_caller]
    fn await_part(&self, part: &str) {
        wait_for(part, || self.panel.reads().contains(part));
    }
}
