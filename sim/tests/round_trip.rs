// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Any framebuffer and settings survive the encoder, the bus and the model.

use ccb_protocol::bus::{Bus, Clock, Line, Pins};
use ccb_protocol::chip::Chip;
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::control::Function;
use ccb_protocol::panel::{Panel, State};
use ccb_protocol::segments::Segments;
use ccb_protocol::setting::{Choices, Setting};
use ccb_sim::bench::Bench;
use ccb_sim::model::Model;
use fastrand::Rng;

fn any_config(rng: &mut Rng, chip: &'static Chip, duty: u16) -> Config {
    let mut any = |function| Some(u32::from(rng.choice(chip.table(function)?.rows)?.0));
    let wiring = Wiring {
        duty: Some(duty.into()),
        bias: any(Function::Bias),
        ports: any(Function::PortCount),
        key_rows: any(Function::KeyRows),
        external_clock: any(Function::ExternalClock) == Some(1),
        ..Wiring::default()
    };
    let mut config = Config::new(chip, &wiring).unwrap();
    if any(Function::AllSegmentPins) == Some(1) {
        config.use_all_segment_pins().unwrap();
    }
    config
}

/// Changes a few segments or all of them, and some settings, so that frames go whole and in part.
fn change(rng: &mut Rng, config: &Config, state: &mut State) {
    for _ in 0..*rng.choice(&[0, 1, 3, 600]).unwrap() {
        let layer = if rng.u8(..8) == 0 {
            &mut state.leds
        } else {
            &mut state.framebuffer
        };
        layer.set(rng.u16(1..=config.segments()), rng.bool());
    }
    for setting in Setting::ALL {
        state.settings[setting] = match config.choices(setting).filter(|_| rng.u8(..4) == 0) {
            None => continue,
            Some(Choices::Flag) => (rng.u8(..3) == 0).into(),
            Some(Choices::AnyOf(count)) => rng.u16(..1 << count),
            Some(Choices::Listed(_, rows)) => rng.choice(rows).unwrap().0,
        };
    }
}

fn check(config: &Config, state: &State, model: &Model) {
    let case = format!("{} at 1/{:?}: {state:?}", config.chip().part, config.duty());
    let (wanted, found) = (state.settings, model.settings());
    let asleep = wanted[Setting::Sleep] != 0;
    let lit = match asleep || wanted[Setting::Blank] != 0 {
        true => Segments::EMPTY,
        false => (state.framebuffer | state.leds) & config.usable(),
    };
    assert_eq!(model.glass(), lit, "{case}");
    assert_eq!(model.ports().0, wanted[Setting::Ports].into(), "{case}");
    assert_eq!(model.violations(), (0, None), "{case}");
    let scanning_rows = 0x3f << (6 - config.key_rows());
    for setting in Setting::ALL {
        let told = match setting {
            Setting::Blank if !config.has_blank_bit() => 0,
            Setting::WakeRows if !asleep => 0,
            Setting::WakeRows => scanning_rows,
            _ => u16::MAX,
        };
        assert_eq!(
            found[setting] & told,
            wanted[setting] & told,
            "{setting:?}, {case}"
        );
    }
}

#[test]
fn any_framebuffer_and_settings_reach_every_chip_at_every_duty_and_clock() {
    let mut rng = Rng::with_seed(1);
    for (chip, mode) in chips::ALL
        .iter()
        .flat_map(|c| c.modes.iter().map(move |m| (c, m)))
    {
        for round in 0..12 {
            let config = any_config(&mut rng, chip, mode.duty);
            let bench = Bench {
                model: Model::new(config.clone()),
                now_ns: 0,
            };
            let hz = [u32::MAX, 500_000, 1_000][round % 3];
            let mut bus = Bus::new(bench, Clock::new(hz, chip.min_pulse_ns));
            let reset = (round % 2 == 0).then_some(Line::Reset(0));
            if let Some(line) = reset {
                bus.pins.set(line, true).unwrap();
            }
            let mut panel = Panel::new(config.clone(), reset);
            for _ in 0..16 {
                let update = panel.update(&mut bus, |state| change(&mut rng, &config, state));
                update.unwrap();
                check(&config, panel.state(), &bus.pins.model);
            }
            panel.power_down(&mut bus).unwrap();
            let model = &bus.pins.model;
            assert_eq!((model.glass(), model.ports().0), (Segments::EMPTY, 0));
        }
    }
}
