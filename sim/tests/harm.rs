// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What harms a real panel or its picture, and that the protocol avoids it.

use crate::common::driver::Cable;
use crate::common::*;
use ccb_protocol::bus::{Bus, Clock, Line, Pins};
use ccb_protocol::chip::Chip;
use ccb_protocol::chips::{self, *};
use ccb_protocol::config::Config;
use ccb_protocol::control::Function;
use ccb_protocol::panel::{KeysInSleep, Panel, Reset};
use ccb_protocol::segments::Segments;
use ccb_protocol::setting::Setting;
use ccb_sim::model::{Flaws, Model, Violation};

fn harsh(glass: Config) -> Bus<Cable> {
    let mut model = Model::new(glass);
    model.set_flaws(Flaws::HARSH);
    Bus::new(Cable::to(model), Clock::new(500_000, 250))
}

/// Drives a glass with a wiring that may be another.
fn drive(glass: Config, driven_as: Config) -> (Panel, Bus<Cable>) {
    let (mut panel, mut bus) = (Panel::with_reset(driven_as, Reset::Unwired), harsh(glass));
    panel.refresh(&mut bus).unwrap();
    (panel, bus)
}

fn model(bus: &Bus<Cable>) -> &Model {
    &bus.pins.bench.model
}

/// Each count of ports with each count of key rows.
fn every_wiring(chip: &'static Chip) -> Vec<Config> {
    let values = |function| match chip.table(function) {
        Some(table) => table.rows.iter().map(|row| Some(row.0.into())).collect(),
        None => vec![None],
    };
    let mut all = Vec::new();
    for ports in values(Function::PortCount) {
        for key_rows in values(Function::KeyRows) {
            all.push(wired(chip, |it| {
                (it.ports, it.key_rows) = (ports, key_rows)
            }));
        }
    }
    all
}

#[test]
fn late_writes_keep_their_timing_only_with_a_read_back() {
    for reads_back in [true, false] {
        let mut bus = harsh(plain(&LC75853));
        bus.pins.reads_back = reads_back;
        let mut panel = Panel::with_reset(plain(&LC75853), Reset::Unwired);
        panel.refresh(&mut bus).unwrap();
        assert_eq!(model(&bus).violations().0 == 0, reads_back);
    }
}

#[test]
fn a_chip_with_no_reset_of_its_own_shows_garbage_unless_it_is_held_in_reset() {
    assert_eq!(model(&harsh(plain(&LC75853))).glass(), Segments::EMPTY);
    let mut bus = harsh(plain(&LC75823));
    assert_ne!(model(&bus).glass(), Segments::EMPTY);

    bus.pins.bench.set(Line::Reset(0), true).unwrap();
    assert_eq!(model(&bus).glass(), Segments::EMPTY);
    let mut panel = Panel::with_reset(plain(&LC75823), Reset::Own(0));
    panel.refresh(&mut bus).unwrap();
    assert!(model(&bus).is_running());
    assert_eq!(model(&bus).glass(), Segments::EMPTY);
}

#[test]
fn too_many_key_rows_or_ports_are_dc_and_too_few_are_not() {
    let lc75853 = |ports, rows| {
        wired(&LC75853, |it| {
            (it.ports, it.key_rows) = (Some(ports), Some(rows))
        })
    };
    for (ports, rows, dc) in [
        (2, 5, false),
        (2, 6, true),
        (3, 5, true),
        (2, 4, false),
        (0, 5, false),
    ] {
        let (_, bus) = drive(lc75853(2, 5), lc75853(ports, rows));
        assert_eq!(model(&bus).has_dc(), dc, "{ports} ports, {rows} rows");
        assert_eq!(
            model(&bus).violations().1,
            dc.then_some(Violation::DcOnGlass)
        );
    }
}

#[test]
fn a_wrong_layout_can_turn_key_rows_into_ports() {
    let five_rows = |layout| wired(&LC75852, |it| (it.key_rows, it.layout) = (Some(5), layout));
    let as_the_lc75853 = &["D1-45 0 S0 S1 K0 K1 P0 P1 SC 0*2 0", "D46-90 0*10 1"];
    let (_, bus) = drive(five_rows(as_the_lc75853), five_rows(&[]));
    assert!(model(&bus).has_dc());
}

#[test]
fn power_down_leaves_no_dc_whatever_the_glass_and_whatever_was_stated() {
    for chip in chips::ALL.into_iter().filter(|chip| !chip.modes.is_empty()) {
        for glass in every_wiring(chip) {
            for stated in every_wiring(chip) {
                let all_ports = (1 << stated.ports()) - 1;
                let (mut panel, mut bus) = drive(glass.clone(), stated);
                panel
                    .update(&mut bus, |state| state.settings[Setting::Ports] = all_ports)
                    .unwrap();
                panel.power_down(&mut bus).unwrap();
                assert!(!model(&bus).has_dc(), "{glass:?} as {:?}", panel.config());
            }
        }
    }
}

#[test]
fn a_suspend_keeps_key_rows_high_only_if_they_are_to_wake_the_system() {
    for (keys, dc) in [(KeysInSleep::Off, false), (KeysInSleep::Wake, true)] {
        let four_rows = wired(&LC75853, |it| it.key_rows = Some(4));
        let (mut panel, mut bus) = drive(four_rows, plain(&LC75853));
        panel.suspend(&mut bus, keys).unwrap();
        assert_eq!(model(&bus).has_dc(), dc);
    }
}
