// SPDX-License-Identifier: MIT

//! Simulated buses that exist for one test.

use crate::{pause_ms, sh, wait_for, Bus, Chip, Dir, Input, Log};
use nix::errno::Errno;
use std::{fs, ops::Deref, path::Path, thread::panicking};

const MODELS: &str = "/sys/kernel/debug/ccb_panel_sim";

pub fn load(module: &str) {
    if !Dir::new("/sys/module").has(module) {
        sh(&format!("insmod /{module}.ko"));
    }
}

pub fn unload(module: &str) {
    if Dir::new("/sys/module").has(module) {
        sh(&format!("rmmod {module}"));
    }
}

fn device_folder(device: &str) -> Dir {
    let bus = if device.starts_with("spi") {
        "spi"
    } else {
        "platform"
    };
    Dir::new(format!("/sys/bus/{bus}/devices/{device}"))
}

/// An overlay, until it is dropped. The test then fails if a model has counted a violation, or the
/// kernel has reported a fault or a leaked node.
pub struct Board {
    pub log: Log,
    buses: Vec<Bus>,
    /// Set by a test that breaks the protocol on purpose.
    pub allows_violations: bool,
}

impl Board {
    /// Applies an overlay's whole source, and waits for nothing.
    pub fn from_source(source: &str) -> Self {
        load("ccb_panel_sim");
        let log = Log::from_now();
        fs::write("/tmp/board.dtso", source).unwrap();
        sh("dtc -q -O dtb -o /tmp/board.dtbo /tmp/board.dtso");
        let blob = fs::read("/tmp/board.dtbo").unwrap();
        Dir::new(MODELS).write("overlay/push", &blob).unwrap();
        Self {
            log,
            buses: Vec::new(),
            allows_violations: false,
        }
    }

    /// Does not wait for the driver, whose probe may fail.
    pub fn unchecked(buses: &[Bus]) -> Self {
        if buses.iter().any(|bus| !bus.undriven) {
            load("ccb_panel");
        }
        let nodes: Vec<_> = (buses.iter().enumerate().map(|(n, bus)| bus.source(n))).collect();
        let mut board = Self::from_source(&format!(
            "/dts-v1/; /plugin/; &{{/}} {{ {} }};",
            nodes.concat()
        ));
        board.buses = buses.into();
        board
    }

    #[track_caller]
    pub fn new(buses: &[Bus]) -> Self {
        let board = Self::unchecked(buses);
        for (n, bus) in buses.iter().enumerate() {
            board.wait_until_bound(&bus.device(n));
        }
        board
    }

    #[track_caller]
    pub fn wait_until_bound(&self, device: &str) {
        let device = device_folder(device);
        let name = device.0.file_name().unwrap().to_string_lossy();
        // The link appears as a probe starts, even one that is then deferred. Binding again waits
        // for that probe's end, and is refused as busy only if it succeeded.
        wait_for("the probe", || {
            device.try_set("driver/bind", &name) == Err(Errno::EBUSY)
        });
    }

    pub fn model(&self, bus: usize, chip: usize) -> Dir {
        Dir::new(MODELS).join(format!("{bus}-{chip}"))
    }

    /// The character device of a bus's simulated lines.
    pub fn gpiochip(&self, bus: usize) -> String {
        let names = Dir::new(format!("/sys/devices/platform/sim-{bus}")).names("gpiochip");
        format!("/dev/{}", names[0])
    }

    #[track_caller]
    pub fn panel(&self, bus: usize, chip: usize) -> Panel {
        let class = device_folder(&self.buses[bus].device(bus)).join("auxdisplay");
        let address = format!("{:#04x}", self.buses[bus].chips[chip].address);
        let mut panels = class.names("ccb").into_iter().map(|name| class.join(name));
        Panel {
            sysfs: panels.find(|dir| dir.get("address") == address).unwrap(),
            model: self.model(bus, chip),
        }
    }

    fn faults(&self) -> Vec<String> {
        let models = Dir::new(MODELS);
        let models = models.names("").into_iter().map(|name| models.join(name));
        let violated = models.filter(|model| model.try_get("violations").is_ok_and(|n| n != "0"));
        let violations = violated.filter(|_| !self.allows_violations);
        let mut faults: Vec<_> = violations
            .map(|model| format!("{model:?}: {}", model.get("last_violation")))
            .collect();
        Dir::new(MODELS).set("overlay/pop", 1);
        faults.extend(
            ["BUG:", "WARNING:", "OF: ERROR"]
                .iter()
                .flat_map(|mark| self.log.with(mark))
                .filter(|line| !is_false_warning(line)),
        );
        faults
    }
}

/// The driver core's own mistake, which `docs/testing.md` explains.
fn is_false_warning(line: &str) -> bool {
    let version = Dir::new("/proc").get("version");
    let is_old = ["Linux version 6.18.", "Linux version 7.0."].map(|old| version.starts_with(old));
    is_old.contains(&true) && line.contains(" __device_links_no_driver+")
}

impl Drop for Board {
    fn drop(&mut self) {
        let faults = self.faults();
        if panicking() || !faults.is_empty() {
            let log = self.log.with("");
            println!("{}", log[log.len().saturating_sub(100)..].join("\n"));
        }
        assert!(panicking() || faults.is_empty(), "{faults:#?}");
    }
}

/// One chip, from the driver's side and from the model's.
#[derive(Clone)]
pub struct Panel {
    pub sysfs: Dir,
    pub model: Dir,
}

impl Panel {
    pub fn glass(&self) -> String {
        self.model.get("glass")
    }

    /// Holds these KD numbers and lets go of the others.
    pub fn hold(&self, keys: impl ToString) {
        self.model.set("keys", keys);
    }

    pub fn has_input(&self) -> bool {
        !self.sysfs.names("input").is_empty()
    }

    pub fn input(&self) -> Input {
        Input::open(&self.input_path())
    }

    pub fn input_path(&self) -> String {
        let event = &self.input_folder().names("event")[0];
        Path::new("/dev/input").join(event).display().to_string()
    }

    /// The input device's folder in sysfs.
    pub fn input_folder(&self) -> Dir {
        self.sysfs.join(&self.sysfs.names("input")[0])
    }

    /// Stops the refresh, and forgets the transfers so far.
    pub fn quiet(self) -> Self {
        self.sysfs.set("refresh_ms", 0);
        self.model.take_transfers();
        self
    }

    /// Writes an attribute, and returns the transfers since the last look.
    #[track_caller]
    pub fn sends(&self, name: &str, value: impl ToString) -> Vec<String> {
        self.sysfs.set(name, value);
        self.model.take_transfers()
    }
}

impl Dir {
    /// How much a model's counter grows in this time.
    pub fn growth(&self, counter: &str, ms: u64) -> u64 {
        let before = self.number(counter);
        pause_ms(ms);
        self.number(counter) - before
    }

    /// A model's transfers since the last call.
    pub fn take_transfers(&self) -> Vec<String> {
        let transfers = self.get("transfers").lines().map(String::from).collect();
        self.set("transfers", "");
        transfers
    }
}

/// A board with one panel, whose refresh is off.
pub struct Rig {
    panel: Panel,
    pub board: Board,
}

impl Rig {
    #[track_caller]
    pub fn new(chip: Chip) -> Self {
        Self::on(chip.bus())
    }

    #[track_caller]
    pub fn on(bus: Bus) -> Self {
        let board = Board::new(&[bus]);
        let panel = board.panel(0, 0).quiet();
        Self { panel, board }
    }
}

impl Deref for Rig {
    type Target = Panel;

    fn deref(&self) -> &Panel {
        &self.panel
    }
}
