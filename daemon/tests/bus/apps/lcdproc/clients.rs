// SPDX-License-Identifier: MIT

//! Real clients: Debian's `lcdproc`, Perl's IO::LCDproc, and pylcddc.

use super::{Served, BRISK};
use crate::rig::{checkout, settles, wait_for, Process, DOTS, FOURTEEN, TOYOTA};

/// `lcdproc` has five screens on unless its file says otherwise.
const NO_SCREENS: &str = "[CPU]\nActive=no\n[Memory]\nActive=no\n[Load]\nActive=no\n\
    [TimeDate]\nActive=no\n[About]\nActive=no\n[Iface]\nInterface0=lo\n";

impl Served {
    fn lcdproc(&self, screens: &str) -> Process {
        self.rig.write("lcdproc.conf", NO_SCREENS);
        let mut command = self.rig.command("lcdproc");
        command.args(["-f", "-c", "lcdproc.conf", "-s", "127.0.0.1", "-p"]);
        command.arg(self.address.port().to_string());
        Process::spawn(command.args(screens.split(' ')))
    }

    fn script(&self, language: &str, name: &str) -> Process {
        let mut command = self.rig.command(language);
        command.arg(checkout("daemon/tests/bus/apps/lcdproc").join(name));
        Process::spawn(command.arg(self.address.port().to_string()))
    }

    /// Waits for the main field to match `shape`, in which 9 is any digit.
    #[track_caller]
    fn await_shape(&self, shape: &str) {
        let shape_now = || self.panel.main_field().replace(char::is_numeric, "9");
        wait_for(shape, || shape_now().contains(shape));
    }
}

#[test]
fn lcdprocs_screens_show_their_values() {
    let served = Served::with(DOTS, BRISK, "");
    for (screen, shapes) in [
        ("C", &["CPU 9", "9%"][..]),
        ("M", &["M 9", "9%", "S 9"]),
        ("L", &["9.99"]),
        ("T", &["TIME", "99:99:99"]),
        ("U", &["Linux", "day", "99:99:99"]),
        ("I", &["Net Load", "lo U:"]),
        ("S", &["TOP MEM", "9 9"]),
        ("K", &["99:99:99", "99 99 99"]),
    ] {
        let lcdproc = served.lcdproc(screen);
        shapes.iter().for_each(|shape| served.await_shape(shape));
        assert_eq!(lcdproc.errors(), "");
        drop(lcdproc);
        settles(|| served.panel.reads(), "");
    }
}

#[test]
fn lcdprocs_clocks_blink_without_jumping() {
    for (panel, screen) in [TOYOTA, FOURTEEN, DOTS]
        .map(|it| [(it, "N"), (it, "K")])
        .concat()
    {
        let served = Served::on(panel);
        let profile = served.panel.profile();
        let field = profile.default_field().unwrap();
        let _lcdproc = served.lcdproc(screen);
        // For each of lit and dark, the cells that the digits stand in.
        let [lit, dark] = [true, false].map(|wants_colon| {
            let mut places = Vec::new();
            wait_for("the colon to change", || {
                let glass = served.panel.glass();
                let holds_digit = |cell: &ccb_protocol::cell::Cell| {
                    field.read(&(glass & cell.segments())).parse::<u8>().is_ok()
                };
                places = field.cells().iter().map(holds_digit).collect();
                let digits = places.iter().filter(|&&is_digit| is_digit).count();
                let has_seconds = screen == "K" && panel != TOYOTA;
                let is_whole = digits == if has_seconds { 6 } else { 4 };
                is_whole && field.read(&glass).contains(':') == wants_colon
            });
            places
        });
        assert_eq!(lit, dark, "{screen} on {panel}");
    }
}

#[test]
fn lcdprocs_screens_take_turns() {
    let served = Served::with(DOTS, BRISK, "");
    let _lcdproc = served.lcdproc("C T");
    for shape in ["CPU 9", "TIME", "99:99:99", "CPU 9"] {
        served.await_shape(shape);
    }
}

#[test]
fn the_perl_library_works() {
    let served = Served::with(DOTS, BRISK, "");
    let mut script = served.script("perl", "client.pl");
    for text in ["From Perl", "Björk"] {
        served.panel.await_text(text);
    }
    script.end_input();
    let replies = script.succeeds();
    assert!(replies.contains("listen screen") && !replies.contains("huh?"));
}

#[test]
fn pylcddc_works() {
    let served = Served::with(DOTS, BRISK, "");
    let mut script = served.script("python3", "client.py");
    script.await_output("added");
    for part in ["From Python", "in a frame", "scrolls", "IN", "level 10/20"] {
        served.await_part(part);
    }
    script.type_in("Updated\n");
    served.panel.await_text("Updated");
    script.end_input();
    script.succeeds();
    settles(|| served.panel.reads(), "");
}
