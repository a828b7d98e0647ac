// SPDX-License-Identifier: MIT

//! Profiles, the configuration and device trees. What is accepted must also be usable.

use ccb_files::config_file::ConfigFile;
use ccb_lines::GpioSection;
use ccb_profile::overlay::{Signal, Wired};
use ccb_profile::{Align, Profile};
use std::{fs, process::Command, sync::LazyLock};

pub const SECTION: &str = "chip = 'lc75853'\nkey-rows = 5\nbias = 2\nclock-hz = 100000\n\
    ce = 8\ncl = 'GPIO11'\ndi = 'pinctrl-rp1:10'\ndo = 9\ninverted = [8]\n";

const BOARD: &str = r#"/dts-v1/; / {
    aliases { gpio0 = &pio; };
    pio: pinctrl { compatible = "allwinner,sun8i-h3-pinctrl"; gpio-line-names = "", "LED";
        gpio-controller; #gpio-cells = <3>; pins: spi { pins = "PC0", "PC2"; }; };
    spi { pinctrl-0 = <&pins>; cs-gpios = <&pio 2 3 0>; }; };"#;

pub fn profile(text: &str, _: u16) -> bool {
    let Ok(profile) = Profile::parse("fuzz", text.as_bytes()) else {
        return false;
    };
    for field in profile.fields() {
        let lit = field.lay_out("Björk 87.9", Align::Auto).draw(0);
        assert_eq!(lit & field.segments(), lit);
        profile.describe(&lit);
    }
    true
}

pub fn section(text: &str, _: u16) -> bool {
    let file = ConfigFile::new("fuzz", text.as_bytes());
    let section = file.and_then(|file| file.parse::<GpioSection>(1));
    section.is_ok_and(|it| {
        it.config(None)
            .is_ok_and(|config| it.check(&config).is_ok())
    })
}

/// The text's numbers are pairs: a word of a compiled tree, and its new value.
pub fn device_tree(text: &str, _: u16) -> bool {
    static GOOD: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let compile = ["-c", r#"echo "$0" | dtc -q -@ -O dtb"#, BOARD];
        Command::new("sh").args(compile).output().unwrap().stdout
    });
    let mut bytes = GOOD.clone();
    let words = text.split(|c: char| !c.is_ascii_digit());
    let numbers = Vec::from_iter(words.filter_map(|word| word.parse::<u32>().ok()));
    for pair in numbers.chunks_exact(2) {
        let at = 4 * (pair[0] as usize % (GOOD.len() / 4));
        bytes[at..at + 4].copy_from_slice(&pair[1].to_be_bytes());
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    let lines = [
        (Signal::Ce, "PC2"),
        (Signal::Cl, "LED"),
        (Signal::Di, "gpio0:67"),
    ];
    let lines = Wired::new(lines.map(|(signal, name)| (signal, Some(name.into()))));
    ccb_board::read(file.path()).is_ok_and(|it| ccb_board::fit_gpio_bus(&it, &lines, None).is_ok())
}
