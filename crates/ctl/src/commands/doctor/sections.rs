// SPDX-License-Identifier: MIT

//! The `[[gpio]]` sections of the daemon's configuration, against the panels that it serves.

use super::{report::Report, setup::Setup};
use ccb_client::PanelInfo;
use ccb_files::{config_file::ConfigFile, toml_text};
use ccb_lines::{Finder, GpioSection};
use serde::{de::IgnoredAny, Deserialize};

/// How many the file has; none if it cannot be read.
pub fn count(config_file: &str) -> usize {
    count_in(
        ConfigFile::read(None, config_file)
            .unwrap_or_default()
            .text(),
    )
}

fn count_in(text: &str) -> usize {
    #[derive(Deserialize)]
    struct Config {
        #[serde(default)]
        gpio: Vec<IgnoredAny>,
    }

    match toml_text::parse::<Config>(text) {
        Ok(config) => config.gpio.len(),
        // The daemon will not start, but it is still clear that the module is not what is missing.
        Err(_) => text
            .lines()
            .filter(|line| line.trim() == "[[gpio]]")
            .count(),
    }
}

pub fn check(sections: usize, panels: &[PanelInfo], setup: &Setup, report: &mut Report) {
    let served = panels.iter().filter(|it| it.backend == "gpio").count();
    if served < sections {
        let (file, log) = (&setup.config_file, setup.log());
        let mut what =
            format!("ccb-paneld serves {served} of the {sections} [[gpio]] panels in {file}");
        for (_, why) in setup.troubles.iter().filter(|(kind, _)| kind == "panel") {
            what += &format!("; {why}");
        }
        report.problem(
            "panel",
            what,
            &format!(
                "See what it waits for: {log}. gpioinfo lists the controllers and lines that there \
                are. After a change to the file, restart ccb-paneld."
            ),
        );
    }
}

/// Names the other users of the sections' lines, while there is no daemon to do so.
pub fn check_pins(config_file: &str, report: &mut Report) {
    #[derive(Deserialize)]
    struct Config {
        gpio: Vec<GpioSection>,
    }
    let file = ConfigFile::read(None, config_file).unwrap_or_default();
    let sections = toml_text::parse::<Config>(file.text()).map(|it| it.gpio);
    for section in sections.iter().flatten().filter(|it| !it.force_lines) {
        let mut finder = Finder::new(section.gpiochip.clone(), Default::default());
        let lines = section.find_lines(&mut finder, true);
        for user in lines.iter().flat_map(ccb_board::users_of) {
            report.problem(
                "pins",
                user.to_string(),
                "Do that before you start ccb-paneld.",
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sections_are_counted_even_in_a_faulty_file() {
        for (text, sections) in [
            (
                include_str!("../../../../../daemon/data/ccb-paneld.toml"),
                0,
            ),
            ("[[gpio]]\nce = 1\n[[ gpio ]] # The second.\n", 2),
            ("[[gpio]]\r\nce = GPIO8\r\n", 1),
        ] {
            assert_eq!(count_in(text), sections, "{text}");
        }
    }
}
