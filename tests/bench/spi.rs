// SPDX-License-Identifier: MIT

//! The CPU time that the Raspberry Pi's SPI block saves. It needs `raspberry-pi.dtso`.

use crate::wire::{frame_ns, kenwood, pictures, spi_gpio, ROUNDS};
use crate::{daemon::scrolling_percent, figure, mean_ns, target};
use ccb_files::config_file::ConfigFile;
use ccb_lines::{Finder, GpioSection, LinePins, SpiDevice};
use ccb_protocol::{
    bus::{Bus, Clock, DEFAULT_CLOCK_HZ},
    config::Config,
    panel::{Panel, Reset},
    segments::Segments,
    transport::Transport,
};
use rig::{load, sh, wait_for, Dir};
use std::fmt::Debug;

fn send_pictures(config: Config, mut wire: impl Transport<Error: Debug>) -> f64 {
    let is_lit =
        |picture: &[u8; 60], bit: u16| picture[usize::from(bit / 8)] & (1 << (bit % 8)) != 0;
    let lit = |picture| (1..=480).filter(|d| is_lit(&picture, d - 1)).collect();
    let pictures: Vec<Segments> = pictures().into_iter().map(lit).collect();
    let mut panel = Panel::with_reset(config, Reset::Unwired);
    panel.refresh(&mut wire).unwrap();
    mean_ns(ROUNDS, |round| {
        let sent = panel.update(&mut wire, |state| state.framebuffer = pictures[round]);
        sent.unwrap();
    })
}

/// A full frame by the daemon's own code, for a section with these lines.
fn daemons_frame_ns(lines: &str) -> f64 {
    let text = format!("chip = 'lc75808'\nce = 0\n{lines}");
    let file = ConfigFile::new("the section", text.as_bytes()).unwrap();
    let section: GpioSection = file.parse(1).unwrap();
    let config = section.config(None).unwrap();
    let mut finder = Finder::new(Default::default(), Default::default());
    let lines = section.find_lines(&mut finder, false).unwrap();
    let pins = LinePins::take(&lines, "ccb-bench").unwrap();
    let clock = Clock::new(DEFAULT_CLOCK_HZ, 160);
    match &lines.spi {
        Some(spi) => send_pictures(
            config,
            SpiDevice::open(spi).unwrap().into_bus(pins, clock, 160),
        ),
        None => send_pictures(config, Bus::new(pins, clock)),
    }
}

pub fn spi() {
    sh("modprobe spi-bcm2835");
    load("ccb_panel");
    let sysfs = Dir::new("/sys/class/auxdisplay/ccb0");
    wait_for("the panel", || sysfs.has("framebuffer"));
    let on_spi = frame_ns(&sysfs);
    let [bit_banged, _] = spi_gpio();
    figure("A full frame: ccb_panel on SPI", on_spi / 1e3, "us");
    figure("  spi-gpio through spidev", bit_banged / 1e3, "us");
    target("  ccb_panel / spi-gpio", on_spi / bit_banged, "x", 0.3);

    let [spidev, lines] = ["spi = '/dev/spidev0.1'", "cl = 1\ndi = 2"].map(daemons_frame_ns);
    figure("A full frame: the daemon on spidev", spidev / 1e3, "us");
    figure(
        "  the daemon on the GPIO character device",
        lines / 1e3,
        "us",
    );
    target("  spidev / character device", spidev / lines, "x", 0.15);

    sysfs.set("refresh_ms", 1000);
    let on_spi = scrolling_percent(&sysfs);
    figure("  the whole guest's CPU, on SPI", on_spi, "%");
    Dir::new("/sys/bus/spi/drivers/ccb-panel").set("unbind", "spi0.0");
    let (_board, sysfs) = kenwood(DEFAULT_CLOCK_HZ);
    let on_lines = scrolling_percent(&sysfs);
    figure("  the whole guest's CPU, on GPIO lines", on_lines, "%");
    target("  SPI / GPIO lines", on_spi / on_lines, "x", 0.5);
}
