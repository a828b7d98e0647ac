// SPDX-License-Identifier: MIT

//! Times, units and sample rates as exports write them.

/// A finite number, with a decimal point or comma.
pub fn number(text: &str) -> Option<f64> {
    let number = text.parse().or_else(|_| text.replace(',', ".").parse());
    number.ok().filter(|number: &f64| number.abs() < 1e19)
}

/// The seconds in a unit such as `us` or `microseconds`, given in lower case.
pub fn unit_seconds(unit: &str) -> Option<f64> {
    Some(match unit {
        "s" | "sec" | "second" | "seconds" => 1.0,
        "ms" | "milliseconds" => 1e-3,
        // An 8-bit µ is not UTF-8, and comes as the replacement character.
        "us" | "µs" | "μs" | "\u{fffd}s" | "microseconds" => 1e-6,
        "ns" | "nanoseconds" => 1e-9,
        "ps" | "picoseconds" => 1e-12,
        "fs" | "femtoseconds" => 1e-15,
        _ => return None,
    })
}

/// The seconds in a time with its own unit, such as ScanaStudio's `1.103 625 ms`.
pub fn with_unit(text: &str) -> Option<f64> {
    let (digits, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let unit = unit_seconds(&unit.trim().to_lowercase())?;
    Some(number(&digits.replace(char::is_whitespace, ""))? * unit)
}

/// Splits `100 ns` or `8e+06Hz` into a number above zero and its unit in lower case.
pub fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (value, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let value = number(value.trim()).filter(|&value| value > 1e-9)?;
    Some((value, unit.to_lowercase()))
}

/// A sample rate such as `24 MHz`.
pub fn rate_hz(text: &str) -> Option<f64> {
    let (value, unit) = quantity(text)?;
    match unit.as_str() {
        "" | "hz" => Some(value),
        "khz" => Some(value * 1e3),
        "mhz" => Some(value * 1e6),
        "ghz" => Some(value * 1e9),
        _ => None,
    }
}

/// The rate in the line that sigrok-cli adds to what it converts from another format.
pub fn meta_rate_hz(line: &str) -> Option<f64> {
    rate_hz(line.strip_prefix("META samplerate:")?)
}

/// The day, and the seconds into it, of `2024-05-01T12:00:00.000000100+00:00`. Only differences
/// are used, so the zone is ignored.
pub fn timestamp(text: &str) -> Option<(i64, f64)> {
    let (date, time) = text.split_once(['T', 't', ' '])?;
    let mut date = date.split('-').map(|n| n.parse::<u16>().map(i64::from));
    let (year, month, day) = (date.next()?.ok()?, date.next()?.ok()?, date.next()?.ok()?);
    // With March as the first month, the leap day comes last.
    let (year, month) = (year - i64::from(month < 3), (month + 9) % 12);
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day;
    let mut time = time.split(['+', '-', 'Z', 'z']).next()?.split(':');
    let mut part = || number(time.next()?);
    Some((days, part()? * 3600.0 + part()? * 60.0 + part()?))
}
