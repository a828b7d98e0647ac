// SPDX-License-Identifier: MIT

//! A time of day, as the file gives it.

use jiff::civil::Time;
use serde::Deserialize;

/// Written `"23:00"`, or as TOML's own `23:00:00`.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(try_from = "toml::Value")]
pub struct TimeOfDay(pub Time);

impl TryFrom<toml::Value> for TimeOfDay {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let text = match &value {
            toml::Value::String(text) => text.clone(),
            toml::Value::Datetime(time) => time.to_string(),
            _ => String::new(),
        };
        let numbers: Result<Vec<i8>, _> = text.split(':').map(str::parse).collect();
        let time = match numbers.as_deref() {
            Ok([24, 0]) => Some(Time::MIN),
            Ok(&[hour, minute]) => Time::new(hour, minute, 0, 0).ok(),
            Ok(&[hour, minute, second]) => Time::new(hour, minute, second, 0).ok(),
            _ => None,
        };
        let fault = || format!("{value} is not a time of day, such as \"23:00\"");
        time.map(Self).ok_or_else(fault)
    }
}
