// SPDX-License-Identifier: MIT

//! The kernel's side: the module, the overlay and the probe.

use super::{
    no_module,
    report::{manual, Report},
    wire,
};
use nix::fcntl::OFlag;
use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
};

const GPIO_BUS: &str = "onnn,ccb-gpio";
const SPI_BUS: &str = "onnn,ccb-spi";

/// What can be read of a folder; nothing if it is missing.
fn entries(folder: &Path) -> Vec<PathBuf> {
    match fs::read_dir(folder) {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(_) => Vec::new(),
    }
}

fn name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

/// The driver's last word on a device in the kernel's log, which may need root.
fn last_complaint(root: &Path, device: &str) -> Option<String> {
    let mut options = File::options();
    let log = options
        .read(true)
        .custom_flags(OFlag::O_NONBLOCK.bits())
        .open(root.join("dev/kmsg"))
        .ok()?;
    let mark = format!("ccb-panel {device}: error ");
    let lines = BufReader::new(log).lines().map_while(Result::ok);
    lines
        .filter_map(|line| Some(line.split_once(&mark)?.1.to_owned()))
        .last()
}

fn is_compatible(node: &Path, wanted: &str) -> bool {
    let compatible = fs::read(node.join("compatible")).unwrap_or_default();
    let mut names = compatible.split(|&byte| byte == 0);
    names.any(|name| name == wanted.as_bytes())
}

/// The devices of one of the kernel's buses that have this compatible.
fn devices(root: &Path, bus: &str, compatible: &str) -> Vec<PathBuf> {
    let mut devices = entries(&root.join("sys/bus").join(bus).join("devices"));
    devices.retain(|device| is_compatible(&device.join("of_node"), compatible));
    devices
}

/// The SPI controller of a CCB bus under this node of the device tree.
fn spi_controller_under(node: &Path) -> Option<String> {
    let mut children = entries(node).into_iter().filter(|entry| entry.is_dir());
    children.find_map(|child| match is_compatible(&child, SPI_BUS) {
        true => Some(name(node)),
        false => spi_controller_under(&child),
    })
}

fn report_no_bus(root: &Path, report: &mut Report) {
    match spi_controller_under(&root.join("sys/firmware/devicetree/base")) {
        Some(controller) => report.problem(
            "overlay",
            format!("the panel is on the SPI controller {controller}, which has made no device for it"),
            "See: sudo dmesg | grep spi. The controller must be enabled and its driver loaded, \
            and no other device of it may have the panel's reg, as spidev often does.",
        ),
        None => report.problem(
            "overlay",
            format!("the device tree has no {GPIO_BUS} node and no {SPI_BUS} node, so no overlay is applied"),
            &format!("Write one with ccbctl overlay, or use the Raspberry Pi's, and reboot ({}).", manual("install")),
        ),
    }
}

fn check_probe(root: &Path, bus: &Path, report: &mut Report) {
    let device = name(bus);
    if bus.join("driver").exists() {
        report.ok("probe", format!("the driver is bound to {device}"));
    } else if let Some(complaint) = last_complaint(root, &device) {
        report.problem(
            "probe",
            format!("the probe of {device} failed: {complaint}"),
            "Correct the overlay and reboot.",
        );
    } else {
        let advice =
            "See: sudo dmesg | grep ccb. If that is silent, the probe waits for a GPIO controller \
                or a supply, which /sys/kernel/debug/devices_deferred names.";
        report.problem(
            "probe",
            format!("the driver is not bound to {device}"),
            advice,
        );
    }
}

/// Reports on the system under `root`, and returns how many panels the module has.
pub fn check(root: &Path, config_file: &str, report: &mut Report) -> usize {
    let loaded = root.join("sys/bus/platform/drivers/ccb-panel").exists();
    if loaded {
        report.ok("module", "the module ccb_panel is loaded");
    } else {
        no_module::explain(root, config_file, report);
    }

    let buses = [
        devices(root, "platform", GPIO_BUS),
        devices(root, "spi", SPI_BUS),
    ]
    .concat();
    if buses.is_empty() {
        report_no_bus(root, report);
    }
    if loaded {
        for bus in &buses {
            check_probe(root, bus, report);
        }
    }
    let class = root.join(ccb_sysfs::CLASS_FOLDER.trim_start_matches('/'));
    let mut panels = entries(&class);
    panels.retain(|entry| ccb_api::names::panel_number(&name(entry)).is_some());
    for panel in &panels {
        let is_absent = ccb_sysfs::is_absent(panel).unwrap_or_default();
        let error = ccb_sysfs::bus_error(panel).unwrap_or_default();
        wire::check(&name(panel), !is_absent, error.as_deref(), report);
    }
    panels.len()
}
