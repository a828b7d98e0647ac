// SPDX-License-Identifier: MIT

//! The configuration file. `docs/daemon.md` is its reference.

use crate::panel::{KeyTiming, Pace, Policy, PACE_MS};
use crate::parts::{InputSection, LampSection, Parts, MAX_SECTIONS};
use ccb_api::{
    names::{CONFIG_FILE, CONFIG_FORMAT},
    MAX_TEXT_BYTES,
};
use ccb_files::config_file::ConfigFile;
use ccb_lines::GpioSection;
use serde::Deserialize;
use std::{path::Path, time::Duration};

/// A time from 10 ms to a minute.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(try_from = "u64")]
struct Millis(Duration);

impl TryFrom<u64> for Millis {
    type Error = String;

    fn try_from(ms: u64) -> Result<Self, String> {
        if !PACE_MS.contains(&ms) {
            let (least, most) = PACE_MS.into_inner();
            return Err(format!("{ms} is outside {least}-{most} ms"));
        }
        Ok(Self(Duration::from_millis(ms)))
    }
}

#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(try_from = "String")]
struct Message(String);

impl TryFrom<String> for Message {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.len() {
            ..=MAX_TEXT_BYTES => Ok(Self(text)),
            _ => Err(format!("a text has at most {MAX_TEXT_BYTES} bytes")),
        }
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Config {
    #[serde(skip)]
    file: ConfigFile,
    format: u32,
    greeting: Message,
    farewell: Message,
    scroll_step_ms: Millis,
    scroll_rest_ms: Millis,
    blink_ms: Millis,
    repeat_delay_ms: Millis,
    repeat_ms: Millis,
    long_press_ms: Millis,
    grab_keys: bool,
    pub gpio: Vec<GpioSection>,
    input: Vec<InputSection>,
    lamp: Vec<LampSection>,
}

impl Default for Config {
    fn default() -> Self {
        let ms = |ms| Millis(Duration::from_millis(ms));
        Self {
            file: ConfigFile::default(),
            format: CONFIG_FORMAT,
            greeting: Message::default(),
            farewell: Message::default(),
            scroll_step_ms: ms(300),
            scroll_rest_ms: ms(1500),
            blink_ms: ms(500),
            repeat_delay_ms: ms(500),
            repeat_ms: ms(100),
            long_press_ms: ms(800),
            grab_keys: false,
            gpio: Vec::new(),
            input: Vec::new(),
            lamp: Vec::new(),
        }
    }
}

impl Config {
    /// Reads `path`, or else the default file if there is one.
    pub fn load(path: Option<&Path>) -> Result<Self, String> {
        let file = ConfigFile::read(path, CONFIG_FILE)?;
        let config: Self = file.parse(CONFIG_FORMAT)?;
        let extra_input = config.input.get(MAX_SECTIONS).map(|it| it.device.span());
        let extra_lamp = config.lamp.get(MAX_SECTIONS).map(|it| it.device.span());
        if let Some(span) = extra_input.or(extra_lamp) {
            let cause = format!("there are at most {MAX_SECTIONS} such sections");
            return Err(file.fault_at(span.start, cause));
        }
        Ok(Self { file, ..config })
    }

    pub fn parts(&self) -> Parts {
        Parts::new(&self.file, &self.input, &self.lamp)
    }

    /// What the file says for every panel.
    pub fn policy(&self) -> Policy {
        Policy {
            greeting: self.greeting.0.clone(),
            farewell: self.farewell.0.clone(),
            pace: self.pace(),
            grabs_keys: self.grab_keys,
            key_timing: KeyTiming {
                repeat_delay: self.repeat_delay_ms.0,
                repeat: self.repeat_ms.0,
                long_press: self.long_press_ms.0,
            },
        }
    }

    fn pace(&self) -> Pace {
        Pace {
            step: self.scroll_step_ms.0,
            rest: self.scroll_rest_ms.0,
            blink: self.blink_ms.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ccb_profile::overlay::Signal;

    /// An error is what follows the file's name and a colon.
    fn parse(bytes: &[u8]) -> Result<Config, String> {
        let config = ConfigFile::new("", bytes).and_then(|file| file.parse(CONFIG_FORMAT));
        config.map_err(|error| error.strip_prefix(':').unwrap().into())
    }

    #[test]
    fn format_1_loads_whole() {
        let config = parse(include_bytes!("../tests/config-format-1.toml")).unwrap();
        assert_eq!(
            (config.greeting.0.as_str(), config.farewell.0.as_str()),
            ("HELLO", "Tschüß")
        );
        assert_eq!(config.pace().step, Duration::from_millis(250));
        assert_eq!(config.long_press_ms.0, Duration::from_millis(900));
        let [gpio] = &config.gpio[..] else {
            panic!("{:?}", config.gpio)
        };
        let lines = [Signal::Ce, Signal::Cl, Signal::Di, Signal::DataOut];
        let lines = lines.map(|signal| gpio.lines.get(signal).unwrap());
        assert_eq!(lines.map(ToString::to_string), ["8", "11", "10", "9"]);
    }

    #[test]
    fn the_shipped_file_changes_no_default() {
        let shipped = parse(include_bytes!("../data/ccb-paneld.toml"));
        assert_eq!(shipped, Ok(Config::default()));
    }

    #[test]
    fn a_windows_file_loads_the_same() {
        let text = "\u{feff}format = 1\r\ngreeting = \"Grüße\"\r\n";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &utf16] {
            assert_eq!(parse(bytes).unwrap().greeting.0, "Grüße");
        }
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (text, start) in [
            ("\nblink-ms = 0", "2: 0 is outside 10-60000 ms"),
            (
                "\n\nGreeting = 'x'",
                "3: unknown field `Greeting`, expected one of",
            ),
            ("[[gpio]]\ncl = 1\ndi = 2", "1: missing field `ce`"),
            (
                "[[gpio]]\nce = -1",
                "2: invalid value: integer `-1`, expected a line's number, or its name in quotes",
            ),
            ("[[gpio]]\nce = 8.0", "2: invalid type: floating point"),
            ("[[gpio]]\nce = ''", "2: a line's name has 1 to 255 bytes"),
            (
                &format!("[[gpio]]\ninverted = ['{}']", "x".repeat(256)),
                "2: a line's name has 1 to 255 bytes",
            ),
            ("[[gpio]]\nce = \"a\\n\"", "2: a line's name has no control"),
            (
                "[[gpio]]\ngpiochip = ''",
                "2: the GPIO controller's name is",
            ),
            ("format = 2\nnew = 1", " this release reads format 1, not 2"),
        ] {
            let error = parse(text.as_bytes()).unwrap_err();
            assert!(error.starts_with(start), "{error}");
        }
    }
}
