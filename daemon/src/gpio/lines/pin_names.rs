// SPDX-License-Identifier: MIT

//! The names that SoCs give their pins, which most device trees leave out.
//!
//! The numbering is that of Linux's `pinctrl-bcm2835.c`, `pinctrl-rp1.c`, `pinctrl-sunxi.c` and
//! `gpio-rockchip.c`.

use super::controller::Controller;
use ccb_protocol::list::number;

/// The line of `controller` that the SoC's manual calls `name`, in any letter case.
pub fn offset(controller: &Controller, name: &str) -> Option<u32> {
    let name = name.to_ascii_uppercase();
    raspberry_pi(controller, &name)
        .or_else(|| allwinner(controller, &name))
        .or_else(|| rockchip(controller, &name))
        .filter(|&offset| controller.has_line(offset))
}

/// `GPIO8`, on the controller of the pin header.
fn raspberry_pi(controller: &Controller, name: &str) -> Option<u32> {
    const LABELS: [&str; 3] = ["pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"];
    if !LABELS.contains(&controller.label.as_str()) {
        return None;
    }
    number(name.strip_prefix("GPIO")?)
}

/// `PC8`. Banks A to K are on the main controller, and those from L on a second.
///
/// Their labels are only addresses, which differ between SoCs, so the compatible tells them apart.
fn allwinner(controller: &Controller, name: &str) -> Option<u32> {
    const PINS_PER_BANK: u32 = 32;
    let mut compatibles = controller.compatibles.iter();
    let soc = compatibles.find_map(|it| it.strip_prefix("allwinner,")?.strip_suffix("-pinctrl"))?;
    let banks = if soc.ends_with("-r") {
        "LMN"
    } else {
        "ABCDEFGHIJK"
    };
    in_banks(name.strip_prefix('P')?, banks, PINS_PER_BANK)
}

/// `GPIO3_A5`, on the controller labelled `gpio3`.
fn rockchip(controller: &Controller, name: &str) -> Option<u32> {
    const PINS_PER_GROUP: u32 = 8;
    let (bank, pin) = name.split_once('_')?;
    number(bank.strip_prefix("GPIO")?)?;
    if !controller.label.eq_ignore_ascii_case(bank) {
        return None;
    }
    in_banks(pin, "ABCD", PINS_PER_GROUP)
}

/// The offset of a letter and a number, where each of `letters` in turn has `size` pins.
fn in_banks(pin: &str, letters: &str, size: u32) -> Option<u32> {
    let (letter, digits) = pin.split_at_checked(1)?;
    let bank = letters.find(letter)? as u32;
    let within = number(digits).filter(|&within| within < size)?;
    Some(bank * size + within)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn controller(label: &str, compatible: &str, lines: usize) -> Controller {
        Controller {
            label: label.into(),
            compatibles: vec![compatible.into()],
            line_names: vec![String::new(); lines],
            ..Controller::default()
        }
    }

    #[track_caller]
    fn assert_pins(controller: &Controller, pins: &[(&str, u32)], strangers: &[&str]) {
        for &(name, line) in pins {
            assert_eq!(offset(controller, name), Some(line), "{name}");
        }
        for name in strangers {
            assert_eq!(offset(controller, name), None, "{name}");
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
}
