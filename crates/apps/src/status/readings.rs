// SPDX-License-Identifier: MIT

//! What the system says of itself, as short texts.

use crate::roles::Roles;
use nix::{ifaddrs::getifaddrs, net::if_::InterfaceFlags};
use std::{
    fs,
    net::IpAddr,
    path::{Path, PathBuf},
};

const MAX_ADDRESSES: usize = 4;
/// The first is the processor's on most boards.
const SENSORS: [&str; 2] = [
    "/sys/class/thermal/thermal_zone0/temp",
    "/sys/class/hwmon/hwmon0/temp1_input",
];

/// The number that a file starts with.
fn number_in(path: &Path) -> Result<f64, String> {
    let fault = |cause: &dyn std::fmt::Display| format!("{}: {cause}", path.display());
    let bytes = ccb_profile::read_file(path, 4096).map_err(|error| fault(&error))?;
    let text = String::from_utf8_lossy(&bytes);
    let number = text
        .split_whitespace()
        .next()
        .and_then(|it| it.parse().ok());
    let number = number.filter(|it: &f64| it.is_finite());
    number.ok_or_else(|| fault(&"it does not start with a number"))
}

pub fn addresses() -> Result<Vec<String>, String> {
    let interfaces = getifaddrs().map_err(|error| error.to_string())?;
    let connected = interfaces.filter(|it| it.flags.contains(InterfaceFlags::IFF_RUNNING));
    let addresses = connected.filter_map(|interface| {
        let address = interface.address?;
        let v4 = address.as_sockaddr_in().map(|it| it.ip().into());
        v4.or(address.as_sockaddr_in6().map(|it| it.ip().into()))
    });
    Ok(worth_showing(addresses.collect()))
}

/// Those that another machine could reach; of IPv6, only if there is no shorter one.
fn worth_showing(mut addresses: Vec<IpAddr>) -> Vec<String> {
    let is_link_local = |it: &IpAddr| matches!(it, IpAddr::V6(v6) if v6.is_unicast_link_local());
    addresses.retain(|it| !it.is_loopback() && !is_link_local(it));
    if addresses.iter().any(IpAddr::is_ipv4) {
        addresses.retain(IpAddr::is_ipv4);
    }
    if addresses.is_empty() {
        return vec!["No network".into()];
    }
    let first = addresses.iter().take(MAX_ADDRESSES);
    first.map(|address| format!("IP {address}")).collect()
}

/// `sensor` holds thousandths of a degree Celsius. Reading one can take a second.
pub async fn celsius(sensor: Option<&Path>) -> Result<f64, String> {
    let usual = || {
        SENSORS
            .map(Path::new)
            .into_iter()
            .find(|it| fs::exists(it).unwrap_or(false))
    };
    let sensor = sensor.or_else(usual).map(PathBuf::from);
    let sensor = sensor.ok_or("there is no sensor; temperature-file can name one")?;
    let reading = tokio::task::spawn_blocking(move || number_in(&sensor)).await;
    Ok(reading.map_err(|error| error.to_string())?? / 1000.0)
}

pub fn temperature(celsius: f64, in_fahrenheit: bool, roles: &Roles) -> String {
    let degrees = match in_fahrenheit {
        true => format!("{}°F", (celsius * 1.8 + 32.0).round() as i64),
        false => format!("{}°C", celsius.round() as i64),
    };
    roles.first_that_fits([format!("Temp {degrees}"), degrees])
}

pub fn load(roles: &Roles) -> Result<String, String> {
    let load = number_in(Path::new("/proc/loadavg"))?;
    Ok(roles.first_that_fits([format!("Load {load:.2}"), format!("Ld {load:.2}")]))
}

pub fn uptime() -> Result<String, String> {
    number_in(Path::new("/proc/uptime")).map(|seconds| time_up(seconds as u64))
}

fn time_up(seconds: u64) -> String {
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    match days {
        0 => format!("Up {hours}h {}m", minutes % 60),
        _ => format!("Up {days}d {}h", hours % 24),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(list: &str) -> Vec<String> {
        worth_showing(list.split(' ').map(|it| it.parse().unwrap()).collect())
    }

    #[test]
    fn only_addresses_that_help_are_shown() {
        assert_eq!(shown("127.0.0.1 ::1 fe80::1"), ["No network"]);
        assert_eq!(shown("127.0.0.1 2001:db8::1"), ["IP 2001:db8::1"]);
        assert_eq!(shown("2001:db8::1 192.0.2.7"), ["IP 192.0.2.7"]);
    }

    #[test]
    fn the_uptime_has_two_units() {
        let expected = ["Up 0h 0m", "Up 23h 59m", "Up 1d 0h", "Up 400d 1h"];
        assert_eq!([59, 86_399, 86_400, 34_563_600].map(time_up), expected);
    }

    #[test]
    fn a_temperature_is_rounded_and_never_minus_zero() {
        let roles = Roles::built_in("toyota-86120-08010");
        assert_eq!(temperature(48.5, false, &roles), "49°C");
        assert_eq!(temperature(-0.3, false, &roles), "0°C");
        assert_eq!(temperature(-40.0, true, &roles), "-40°F");
    }
}
