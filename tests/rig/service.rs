// SPDX-License-Identifier: MIT

//! The system bus and the daemon, for one test.

use crate::{sh, wait_for, Client, Process};
use std::{fs, os::unix::net::UnixStream};

const SOCKET: &str = "/run/dbus/system_bus_socket";

/// Fields drop in order.
pub struct Service {
    pub daemon: Process,
    pub bus: Process,
}

impl Service {
    /// Starts both, with these lines of configuration.
    pub fn start(config: &str) -> Self {
        let bus = Self::start_bus();
        let daemon = Self::start_daemon(config);
        Self { daemon, bus }
    }

    pub fn start_bus() -> Process {
        sh("mkdir -p /run/dbus /etc/ccb-panel && dbus-uuidgen --ensure=/etc/machine-id");
        let bus = Process::start("dbus-daemon --system --nofork --nopidfile --nosyslog");
        wait_for("the bus", || UnixStream::connect(SOCKET).is_ok());
        bus
    }

    pub fn start_daemon(config: &str) -> Process {
        fs::write(ccb_panel::CONFIG_FILE, format!("format = 1\n{config}")).unwrap();
        let client = Client::new();
        wait_for("the last daemon to go", || !client.sees_daemon());
        let mut daemon = Process::start("ccb-paneld");
        wait_for("the daemon", || {
            assert!(daemon.is_running());
            client.sees_daemon()
        });
        daemon
    }
}
