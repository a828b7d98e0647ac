// SPDX-License-Identifier: MIT

//! What each family of SoCs means by a pin's name, from its binding and its Linux driver.

use crate::amlogic;
use ccb_protocol::list::number;

/// The lines of an Allwinner or Rockchip bank.
pub const BANK: u32 = 32;
/// Allwinner's second controller starts at PL0, and none has more than PN.
const ALLWINNER_PL: u32 = 11;
const ALLWINNER_END: u32 = 14;
const RP1_LINES: u32 = 54;

/// The kind of a GPIO controller.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Soc {
    /// A Raspberry Pi's header, up to the Pi 4: GPIO8.
    Bcm2835,
    /// The Pi 5's header: GPIO8.
    Rp1,
    /// PC8. The cells are bank, pin and flags.
    Allwinner { banks: std::ops::Range<u32> },
    /// GPIO3_A5.
    Rockchip { bank: u32 },
    /// GPIOX_5, on one of two controllers.
    Amlogic {
        always_on: bool,
        pins: Option<amlogic::Pins>,
    },
    /// GPIOX_5, with a controller for each bank.
    AmlogicBank { id: u32 },
    /// Its lines go by number, or by the names that the tree gives them.
    #[default]
    Other,
}

impl Soc {
    /// By the compatibles of the controller's node and of its parent, and its `gpio-ranges`.
    /// `rockchip_bank` is called for a Rockchip bank's number, which its node does not give.
    pub fn of(
        own: &[&str],
        parents: &[&str],
        ranges: &[u32],
        rockchip_bank: impl FnOnce() -> Option<u32>,
    ) -> Self {
        let is = |wanted| own.contains(&wanted);
        let [first, parent] = [own, parents].map(|it| it.first().copied().unwrap_or_default());
        if is("brcm,bcm2835-gpio") || is("brcm,bcm2711-gpio") {
            Self::Bcm2835
        } else if is("raspberrypi,rp1-gpio") {
            Self::Rp1
        } else if first.starts_with("allwinner,") && first.ends_with("-r-pinctrl") {
            let banks = ALLWINNER_PL..ALLWINNER_END;
            Self::Allwinner { banks }
        } else if first.starts_with("allwinner,") && first.ends_with("-pinctrl") {
            let banks = 0..ALLWINNER_PL;
            Self::Allwinner { banks }
        } else if own.iter().any(|it| is_rockchip_bank(it)) {
            rockchip_bank().map_or(Self::Other, |bank| Self::Rockchip { bank })
        } else if parent.starts_with("amlogic,pinctrl-") {
            let first_pin = ranges.get(2);
            first_pin.map_or(Self::Other, |pin| Self::AmlogicBank { id: pin >> 8 })
        } else if parent.starts_with("amlogic,") && parent.ends_with("-pinctrl") {
            Self::Amlogic {
                always_on: parent.contains("-aobus-"),
                pins: parents.iter().copied().find_map(amlogic::Pins::of),
            }
        } else {
            Self::Other
        }
    }

    /// By the label that Linux gives the controller, which tells less.
    pub fn labelled(label: &str) -> Self {
        match label {
            "pinctrl-bcm2835" | "pinctrl-bcm2711" => Self::Bcm2835,
            "pinctrl-rp1" => Self::Rp1,
            _ => rockchip_bank_in(label).map_or(Self::Other, |bank| Self::Rockchip { bank }),
        }
    }

    /// The label that the kernel's sources give such a controller.
    pub fn usual_label(&self) -> Option<String> {
        Some(match self {
            Self::Bcm2835 => "gpio".into(),
            Self::Rp1 => "rp1_gpio".into(),
            Self::Allwinner { banks } if banks.start == 0 => "pio".into(),
            Self::Allwinner { .. } => "r_pio".into(),
            Self::Rockchip { bank } => format!("gpio{bank}"),
            Self::Amlogic { always_on, .. } if *always_on => "gpio_ao".into(),
            Self::Amlogic { .. } => "gpio".into(),
            Self::AmlogicBank { id } => format!("gpio{}", amlogic::bank_name(*id)?.to_lowercase()),
            Self::Other => return None,
        })
    }

    /// Whether a bare number on such a board means a line of this controller.
    pub fn is_main(&self) -> bool {
        match self {
            Self::Bcm2835 | Self::Rp1 => true,
            Self::Allwinner { banks } => banks.start == 0,
            Self::Amlogic { always_on, .. } => !always_on,
            Self::Rockchip { .. } | Self::AmlogicBank { .. } | Self::Other => false,
        }
    }

    /// How many lines the controller has at most, by its kind or its `gpio-ranges`.
    pub fn line_count(&self, ranges: &[u32]) -> Option<u32> {
        match self {
            Self::Rp1 => Some(RP1_LINES),
            Self::Allwinner { banks } => Some((banks.end - banks.start) * BANK),
            Self::Rockchip { .. } => Some(BANK),
            Self::Bcm2835 | Self::Amlogic { .. } | Self::AmlogicBank { .. } => {
                ranges.get(3).copied()
            }
            Self::Other => None,
        }
    }

    /// The line that a pin's name stands for, in any letter case.
    pub fn line_of(&self, pin: &str) -> Option<u32> {
        let pin = pin.to_ascii_uppercase();
        match self {
            Self::Bcm2835 | Self::Rp1 => number(pin.strip_prefix("GPIO")?),
            Self::Allwinner { banks } => {
                let (bank, index) = letter_and_number(pin.strip_prefix('P')?)?;
                (banks.contains(&bank) && index < BANK).then(|| (bank - banks.start) * BANK + index)
            }
            Self::Rockchip { bank } => {
                let rest = pin.strip_prefix(&format!("GPIO{bank}_"))?;
                let (group, index) = letter_and_number(rest)?;
                (group < 4 && index < 8).then(|| group * 8 + index)
            }
            Self::Amlogic { pins, .. } => pins.as_ref()?.line_of(&pin),
            Self::AmlogicBank { id } => {
                number(pin.strip_prefix(&format!("GPIO{}_", amlogic::bank_name(*id)?))?)
            }
            Self::Other => None,
        }
    }

    /// A pin's name, to show the user how they are spelled.
    pub fn example(&self) -> Option<&'static str> {
        match self {
            Self::Bcm2835 | Self::Rp1 => Some("GPIO8"),
            Self::Allwinner { .. } => Some("PC8"),
            Self::Rockchip { .. } => Some("GPIO3_A5"),
            Self::Amlogic { pins: Some(_), .. } | Self::AmlogicBank { .. } => Some("GPIOX_5"),
            Self::Amlogic { pins: None, .. } | Self::Other => None,
        }
    }
}

pub fn is_rockchip_bank(compatible: &str) -> bool {
    matches!(
        compatible,
        "rockchip,gpio-bank" | "rockchip,rk3188-gpio-bank0"
    )
}

/// The 3 of a label or an alias `gpio3`.
pub fn rockchip_bank_in(name: &str) -> Option<u32> {
    number(name.strip_prefix("gpio")?)
}

/// `C8` is (2, 8).
fn letter_and_number(text: &str) -> Option<(u32, u32)> {
    let letter = text.bytes().next().filter(u8::is_ascii_uppercase)?;
    Some((u32::from(letter - b'A'), number(&text[1..])?))
}
