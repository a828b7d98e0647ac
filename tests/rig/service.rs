// SPDX-License-Identifier: MIT

//! The system bus and the daemon, for one test.

use crate::{sh, wait_for, Client, Process};
use std::{
    fs,
    os::unix::net::{UnixDatagram, UnixStream},
    sync::Once,
    thread,
};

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
        listen("dbus-daemon --system --nofork --nopidfile --nosyslog")
    }

    /// The other system bus, which expects a socket and a journal from systemd.
    pub fn start_broker() -> Process {
        static JOURNAL: Once = Once::new();
        JOURNAL.call_once(|| {
            sh("mkdir -p /run/systemd/journal");
            let journal = UnixDatagram::bind("/run/systemd/journal/socket").unwrap();
            sh("chmod 666 /run/systemd/journal/socket");
            thread::spawn(move || while journal.recv(&mut [0; 1]).is_ok() {});
        });
        listen(&format!(
            "systemd-socket-activate --listen {SOCKET} dbus-broker-launch --scope system"
        ))
    }

    pub fn start_daemon(config: &str) -> Process {
        Self::start_daemon_by("ccb-paneld", config)
    }

    pub fn start_daemon_by(command: &str, config: &str) -> Process {
        fs::write(ccb_api::names::CONFIG_FILE, format!("format = 1\n{config}")).unwrap();
        let client = Client::new();
        wait_for("the last daemon to go", || !client.sees_daemon());
        let mut daemon = Process::start(command);
        wait_for("the daemon", || {
            assert!(daemon.is_running());
            client.sees_daemon()
        });
        daemon
    }
}

fn listen(command: &str) -> Process {
    sh(&format!("mkdir -p /run/dbus /etc/ccb-panel && rm -f {SOCKET} && dbus-uuidgen --ensure=/etc/machine-id"));
    // `ccbctl doctor` and the daemon would read the last test's.
    let _ = fs::remove_file(ccb_api::names::CONFIG_FILE);
    let _ = fs::remove_dir_all("/var/lib/ccb-panel");
    let bus = Process::start(command);
    wait_for("the bus", || UnixStream::connect(SOCKET).is_ok());
    sh(&format!("chmod 666 {SOCKET}"));
    bus
}
