// SPDX-License-Identifier: MIT

//! The files of `docs/recipes.md`, as printed there, with Debian's triggerhappy.
//!
//! `tests/system/lib/systemd-steps` has what needs systemd and udev.

use crate::{dbus::Served, tools::probe_overlay};
use ccb_api::names::KEYS;
use rig::{settles, sh, wait_for, Client, Dir, Process, Service};
use std::{fs, path::Path};

const PAGE: &str = include_str!("../../docs/recipes.md");
const ATT: u16 = 13;
const DISP: u16 = 19;

fn blocks() -> impl Iterator<Item = &'static str> {
    let fenced = PAGE.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap().1)
}

/// Writes each block whose first line is a comment with its path.
fn write_the_files() {
    for block in blocks().filter(|block| block.starts_with("# /")) {
        let path = Path::new(&block.lines().next().unwrap()["# ".len()..]);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, block).unwrap();
    }
}

/// The command that a unit's file starts.
fn exec_start(file: &str) -> String {
    let unit = fs::read_to_string(file).unwrap().replace("\\\n", "");
    let mut commands = unit.lines().filter_map(|it| it.strip_prefix("ExecStart="));
    let words = commands.next_back().unwrap().split_whitespace();
    words.collect::<Vec<_>>().join(" ")
}

/// Starts triggerhappy, and waits until it has the keys.
fn start(command: &str) -> Process {
    let thd = Process::start(command);
    let files = Dir::new(format!("/proc/{}/fd", thd.pid()));
    wait_for("triggerhappy to open the keys", || {
        let names = files.names("").into_iter();
        let mut open = names.filter_map(|name| fs::read_link(files.0.join(name)).ok());
        // The shell has the folder itself open while it expands the glob.
        open.any(|path| path.parent() == Some(Path::new("/dev/input")))
    });
    thd
}

/// Holds these keys, and waits until the daemon has seen that.
fn hold(served: &Served, keys: &[u16]) {
    served.model.set("keys", crate::list(keys));
    settles(|| served.client.get::<Vec<u16>>(KEYS, "Held"), keys);
}

#[test]
fn triggerhappy_runs_the_page_s_commands_for_the_page_s_keys() {
    let model = r#"compatible = "onnn,lc75883"; onnn,ports = <4>; onnn,key-rows = <5>;"#;
    let (board, panel) = probe_overlay("kenwood-kdc-5060r", model);
    let served = Served {
        service: Service::start(""),
        client: Client::new(),
        model: panel.model,
        board,
    };
    served.client.wait_for_panel();
    let light = || sh("ccbctl control light");

    let dump = blocks().find_map(|block| block.strip_prefix("sudo thd "));
    let dump = start(&format!("thd {}", dump.unwrap()));
    for (key, name) in [(ATT, "KEY_MUTE"), (DISP, "KEY_MACRO19")] {
        hold(&served, &[key]);
        hold(&served, &[]);
        wait_for(name, || dump.output().contains(&format!("{name}\t0")));
    }
    drop(dump);

    write_the_files();
    sh("systemd-sysusers /etc/sysusers.d/hotkeys.conf");
    let debians = exec_start("/usr/lib/systemd/system/triggerhappy.service");
    let ours = exec_start("/etc/systemd/system/triggerhappy.service.d/user.conf");
    assert_eq!(ours, debians.replace("nobody", "hotkeys"));
    // The bus has to learn of the new member.
    sh("busctl call org.freedesktop.DBus / org.freedesktop.DBus ReloadConfig");
    let thd = start(&ours);

    hold(&served, &[ATT]);
    settles(light, "red");
    hold(&served, &[]);
    settles(light, "green");

    // A press under a grab would come before the later one in triggerhappy's log.
    served.client.call(KEYS, "Grab", &());
    hold(&served, &[ATT]);
    hold(&served, &[]);
    served.client.call(KEYS, "Ungrab", &());

    sh("hostname attic && ccbctl text attic");
    let name = served.glass();
    sh("ccbctl text 1");
    hold(&served, &[DISP]);
    served.model.settles("glass", &name);
    assert_eq!(thd.output().matches("light red").count(), 1);
}
