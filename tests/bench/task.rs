// SPDX-License-Identifier: MIT

//! What the kernel tells of a process.

use rig::Dir;

fn folder(pid: u32) -> Dir {
    Dir::new(format!("/proc/{pid}"))
}

/// A number from a process's or thread's `status`.
fn status(task: &Dir, name: &str) -> f64 {
    let text = task.get("status");
    let line = text
        .lines()
        .find_map(|line| line.strip_prefix(name))
        .unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

fn megabytes(pid: u32, name: &str) -> f64 {
    status(&folder(pid), name) * 1024.0 / 1e6
}

pub fn resident_mb(pid: u32) -> f64 {
    megabytes(pid, "VmRSS:")
}

pub fn peak_mb(pid: u32) -> f64 {
    megabytes(pid, "VmHWM:")
}

/// How often its threads have gone to sleep, and so been woken.
pub fn wake_ups(pid: u32) -> f64 {
    let threads = folder(pid).join("task");
    let of_thread = |id: &String| status(&threads.join(id), "voluntary_ctxt_switches:");
    threads.names("").iter().map(of_thread).sum()
}

/// The one process of this name.
pub fn named(name: &str) -> u32 {
    let all = Dir::new("/proc").names("");
    let pids = all.iter().filter_map(|entry| entry.parse().ok());
    let has_name = |&pid: &u32| folder(pid).try_get("comm").is_ok_and(|it| it == name);
    let found: Vec<u32> = pids.filter(has_name).collect();
    assert_eq!(found.len(), 1, "processes named {name}");
    found[0]
}
