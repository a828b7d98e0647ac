// SPDX-License-Identifier: MIT

//! What the kernel says of its GPIO controllers.

use super::{obstacle::Obstacle, spelling::is_controller_node};
use crate::soc::{rockchip_bank_in, Soc};
use gpiocdev::Chip;
use nix::errno::Errno;
use std::{
    fmt, fs,
    path::{Path, PathBuf},
};

const SYSFS_FOLDER: &str = "/sys/bus/gpio/devices";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Controller {
    /// Its character device, by no link.
    pub node: PathBuf,
    pub label: String,
    /// The folder in sysfs of the device that provides it, which outlasts its number.
    pub provider: Option<PathBuf>,
    /// The folder of its node in the running device tree.
    pub tree_node: Option<PathBuf>,
    pub soc: Soc,
    /// One for each line; empty where it has no name.
    pub line_names: Vec<String>,
}

impl Controller {
    pub fn read(path: &Path) -> Result<Self, Obstacle> {
        let unusable = |error| obstacle_at(path, &error);
        let chip = Chip::from_path(path).map_err(unusable)?;
        let info = chip.info().map_err(unusable)?;
        let folder = Path::new(SYSFS_FOLDER).join(&info.name);
        let node = folder.join("of_node");
        let text = |name| fs::read_to_string(node.join(name)).unwrap_or_default();
        let (own, parents) = (text("compatible"), text("../compatible"));
        let [own, parents] = [&own, &parents].map(|it| Vec::from_iter(it.split_terminator('\0')));
        let ranges = fs::read(node.join("gpio-ranges")).unwrap_or_default();
        let cell = |bytes: &[u8]| Some(u32::from_be_bytes(bytes.try_into().ok()?));
        let ranges = Vec::from_iter(ranges.chunks(4).filter_map(cell));
        let line_name = |offset| chip.line_info(offset).map(|line| line.name);
        // A kernel with only the first GPIO interface fails here.
        if let Err(error) = line_name(0) {
            return Err(too_old_kernel().unwrap_or_else(|| unusable(error)));
        }
        Ok(Self {
            node: chip.path().into(),
            soc: soc_of(&info.label, &own, &parents, &ranges),
            label: info.label,
            provider: fs::canonicalize(folder.join("..")).ok(),
            tree_node: fs::canonicalize(&node).ok(),
            line_names: (0..info.num_lines)
                .map(|offset| line_name(offset).unwrap_or_default())
                .collect(),
        })
    }

    /// Whether it is on I2C or SPI, where a write returns only once the expander has it.
    pub fn is_an_expander(&self) -> bool {
        let mut devices = self.provider.iter().flat_map(|folder| folder.ancestors());
        devices.any(|device| {
            let bus = fs::read_link(device.join("subsystem")).unwrap_or_default();
            bus.ends_with("bus/i2c") || bus.ends_with("bus/spi")
        })
    }

    /// The line that the SoC's manual calls `name`, in any letter case.
    pub fn pin_named(&self, name: &str) -> Option<u32> {
        self.soc.line_of(name).filter(|&line| self.has_line(line))
    }

    pub fn has_line(&self, offset: u32) -> bool {
        (offset as usize) < self.line_names.len()
    }
}

fn soc_of(label: &str, own: &[&str], parents: &[&str], ranges: &[u32]) -> Soc {
    match Soc::of(own, parents, ranges, || rockchip_bank_in(label)) {
        Soc::Other => Soc::labelled(label),
        known => known,
    }
}

impl fmt::Display for Controller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.label, self.node.display())
    }
}

/// The controllers at one moment.
#[derive(Default)]
pub struct Survey {
    pub controllers: Vec<Controller>,
    /// Whether there are others, whose labels and lines we may not read.
    pub is_partial: bool,
}

impl Survey {
    pub fn take() -> Self {
        let mut survey = Self::default();
        for entry in fs::read_dir("/dev").into_iter().flatten().flatten() {
            // Raspberry Pi OS has a link gpiochip4 to gpiochip0.
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            if is_link || !is_controller_node(&entry.file_name().to_string_lossy()) {
                continue;
            }
            match Controller::read(&entry.path()) {
                Ok(controller) => survey.controllers.push(controller),
                Err(_) => survey.is_partial |= entry.path().exists(),
            }
        }
        survey
    }
}

/// The fault, if the kernel is older than the GPIO interface that we use.
pub fn too_old_kernel() -> Option<Obstacle> {
    let names = nix::sys::utsname::uname().ok()?;
    let release = names.release().to_str()?;
    let mut numbers = release.split(['.', '-']).map(str::parse::<u32>);
    let version = (numbers.next()?.ok()?, numbers.next()?.ok()?);
    (version < (5, 10)).then(|| {
        Obstacle::Fault(format!(
            "Linux {release} is too old to lend its GPIO lines; use an image with 5.10 or later"
        ))
    })
}

/// What a failed call on the controller at `path` means.
pub fn obstacle_at(path: &Path, error: &gpiocdev::Error) -> Obstacle {
    /// The kernel's own code for "later", as when a bank's regulator has no driver yet.
    const EPROBE_DEFER: i32 = 517;
    let path = path.display();
    let code = os_error(error);
    match Errno::from_raw(code) {
        Errno::ENOENT | Errno::ENODEV | Errno::ENXIO => Obstacle::Awaited(path.to_string()),
        Errno::EACCES | Errno::EPERM => Obstacle::Awaited(format!(
            "permission to use {path}, which 71-ccb-panel-gpio.rules gives"
        )),
        _ if code == EPROBE_DEFER => Obstacle::Awaited(format!("a driver that {path} needs")),
        _ => Obstacle::Fault(format!("cannot use {path}: {error}")),
    }
}

/// The system call's error number, or 0 if the error is not from one.
fn os_error(error: &gpiocdev::Error) -> i32 {
    match error {
        gpiocdev::Error::Os(errno) => errno.0,
        gpiocdev::Error::Uapi(_, gpiocdev_uapi::Error::Os(errno)) => errno.0,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use gpiocdev_uapi::{Errno, Error::Os};

    #[test]
    fn only_what_time_can_cure_is_waited_for() {
        for (code, meaning) in [
            (2, "waiting for /dev/x"),
            (19, "waiting for /dev/x"),
            (13, "waiting for permission to use /dev/x"),
            (517, "waiting for a driver that /dev/x needs"),
            (5, "cannot use /dev/x: "),
            (22, "cannot use /dev/x: "),
        ] {
            let error = gpiocdev::Error::Uapi(gpiocdev::UapiCall::GetLine, Os(Errno(code)));
            let said = obstacle_at(Path::new("/dev/x"), &error).to_string();
            assert!(said.starts_with(meaning), "{said}");
        }
    }

    fn controller(label: &str, compatible: &str, lines: usize) -> Controller {
        Controller {
            label: label.into(),
            soc: soc_of(label, &[compatible], &[], &[]),
            line_names: vec![String::new(); lines],
            ..Controller::default()
        }
    }

    #[track_caller]
    fn assert_pins(controller: &Controller, pins: &[(&str, u32)], strangers: &[&str]) {
        for &(name, line) in pins {
            assert_eq!(controller.pin_named(name), Some(line), "{name}");
        }
        for name in strangers {
            assert_eq!(controller.pin_named(name), None, "{name}");
        }
    }

    #[test]
    fn a_raspberry_pis_pins_are_on_the_headers_controller_alone() {
        for label in ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"] {
            let pins = [("GPIO8", 8), ("gpio27", 27)];
            assert_pins(
                &controller(label, "", 54),
                &pins,
                &["GPIO54", "GPIO", "PC8"],
            );
        }
        let of_a_pi_5 = controller("gpio-brcmstb@107d508500", "brcm,brcmstb-gpio", 32);
        assert_pins(&of_a_pi_5, &[], &["GPIO8"]);
    }

    #[test]
    fn allwinners_banks_from_l_are_on_the_second_controller() {
        let main = controller("1c20800.pinctrl", "allwinner,sun50i-a64-pinctrl", 256);
        let pins = [("PA0", 0), ("PC8", 72), ("pc08", 72), ("PH11", 235)];
        let strangers = ["PL2", "PI0", "PC32", "PC", "P", "Pß1", "PC99999999999"];
        assert_pins(&main, &pins, &strangers);
        let second = controller("7022000.pinctrl", "allwinner,sun50i-h6-r-pinctrl", 64);
        assert_pins(&second, &[("PL2", 2), ("PM3", 35)], &["PA2", "PN0"]);
        let qualcomm = controller("1000000.pinctrl", "qcom,msm8916-pinctrl", 122);
        assert_pins(&qualcomm, &[], &["PC8"]);
    }

    #[test]
    fn rockchips_pins_are_on_the_controller_of_their_bank() {
        let pins = [("GPIO3_A5", 5), ("gpio3_c1", 17), ("GPIO3_D7", 31)];
        let strangers = ["GPIO1_A5", "GPIO3_A8", "GPIO3_E0", "GPIO3_", "GPIO3"];
        assert_pins(&controller("gpio3", "", 32), &pins, &strangers);
    }

    #[test]
    fn amlogics_pins_go_by_the_compatible_of_their_parent() {
        let controller = Controller {
            soc: soc_of(
                "periphs-banks",
                &[],
                &["amlogic,meson-g12a-periphs-pinctrl"],
                &[],
            ),
            ..controller("", "", 85)
        };
        assert_pins(
            &controller,
            &[("GPIOZ_0", 0), ("gpiox_5", 70)],
            &["GPIOAO_4"],
        );
    }
}

#[test]
fn an_amlogic_pin_is_known_by_its_name() {
    let soc = soc_of(
        "periphs-banks",
        &[],
        &["amlogic,meson-g12a-periphs-pinctrl"],
        &[],
    );
    // As in the kernel's dt-bindings/gpio/meson-g12a-gpio.h.
    assert_eq!(soc.line_of("GPIOX_5"), Some(70));
}
