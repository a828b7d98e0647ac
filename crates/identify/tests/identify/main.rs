// SPDX-License-Identifier: MIT

//! The test against models of the chips, in simulated time.

mod bench;

use bench::{Mishap, Panel};
use ccb_identify::{family, Error, Test, Wired};
use ccb_protocol::{
    chips,
    config::{Config, Wiring},
};

const IN_DOUBT: [(&str, u16, usize); 7] = [
    ("lc75852", 2, 9),
    ("lc75857", 4, 10),
    ("lc75808", 9, 3),
    ("lc75808", 10, 3),
    ("lc75822", 1, 1),
    ("lc75822", 2, 3),
    ("lc75878", 8, 1),
];

fn every_panel() -> Vec<Panel> {
    let of_chip = |(name, duty, _)| {
        let layouts = family(chips::find(name).unwrap(), duty).into_iter();
        layouts.map(move |layout| Panel::new(name, duty, &layout.join("|")))
    };
    IN_DOUBT.into_iter().flat_map(of_chip).collect()
}

fn lc75852(layout: &str) -> Panel {
    Panel::new("lc75852", 2, layout)
}

const OURS: &str = "D1-45 0*3 S0 S1 K0 K1 P0 P1 SC 0|D46-90 0*10 1";

#[test]
fn each_doubtful_layout_leads_a_family_and_no_other_has_one() {
    for chip in chips::ALL {
        for mode in chip.modes {
            let layouts = family(chip, mode.duty);
            let listed = IN_DOUBT
                .iter()
                .find(|it| (it.0, it.1) == (chip.name, mode.duty));
            assert_eq!(layouts.len(), listed.map_or(0, |it| it.2), "{}", chip.name);
            assert_eq!(listed.is_some(), mode.evidence.is_doubtful());
            assert!(layouts.first().is_none_or(|ours| ours == mode.layout));
        }
    }
}

#[test]
fn every_layout_of_every_family_is_found_in_five_questions() {
    for panel in every_panel() {
        for (has_reset, key) in [(true, 30), (true, 1), (false, 11)] {
            let panel = Panel {
                has_reset,
                keys: vec![key],
                ..panel.clone()
            };
            let run = panel.run();
            let finding = run.outcome.as_ref().expect(&panel.layout);
            assert_eq!(finding.layout.join("|"), panel.layout);
            assert!(run.questions <= 5);
            assert_eq!(run.harm, 0, "{}", panel.layout);
            run.assert_safe_end();
        }
    }
}

#[test]
fn only_our_layout_is_called_built_in() {
    assert!(lc75852(OURS).run().outcome.unwrap().is_built_in);
    let other = lc75852("D1-48 S0 S1 K0 K1 P0 P1 SC 0|D49-90 0*13 1");
    assert!(!other.run().outcome.unwrap().is_built_in);
}

#[test]
fn without_a_reset_line_the_lc75852_needs_a_key_that_sleep_silences() {
    let run = Panel {
        has_reset: false,
        keys: vec![30, 21, 20],
        ..lc75852("D1-45 S0 S1 K0 K1 P0 P1 SC 0*4|D46-90 0*10 1")
    }
    .run();
    assert_eq!(run.told.matches("Hold down another").count(), 2);
    assert!(run.outcome.is_ok() && run.harm == 0);
}

#[test]
fn a_glass_on_the_key_rows_has_dc_only_during_the_walk() {
    for panel in every_panel().into_iter().take(19) {
        let run = Panel {
            has_reset: false,
            key_rows: Some(4),
            ..panel
        }
        .run();
        assert!(run.outcome.is_ok());
        assert!((1..2_000).contains(&run.dc_ms), "{} ms", run.dc_ms);
        run.assert_safe_end();
    }
}

#[test]
fn such_a_glass_gets_no_frame_if_the_user_gives_up_at_once() {
    let run = Panel {
        has_reset: false,
        key_rows: Some(4),
        mishap: Some((Mishap::Interrupt, 0)),
        ..lc75852(OURS)
    }
    .run();
    assert_eq!((run.outcome, run.harm), (Err(Error::Interrupted), 0));
}

#[test]
fn a_chip_outside_the_family_is_named_and_left_safe() {
    let lc75808 = "D1-135 0 0 0|D136-270 0 0 1|D271-405 0 1 0|D406-540 0 1 1|\
        KC1 KC2 KC3 KC4 KC5 KC6 PC1 PC2 PC3 PC4 CT0 CT1 CT2 CT3 CTC SC SP DT1 DT2 0*2 1 0 0";
    let outsiders = [
        (
            lc75852("D1-42 S0 S1 K0 K1 P0 P1 SC 0*7|D43-90 0*7 1"),
            "bit 43 of 56 puts it to sleep",
        ),
        (
            lc75852("D1-45 0*11 S0 S1 K0 K1 P0 P1 SC 0|D46-90 0*18 1"),
            "no bit put it to sleep",
        ),
        (
            lc75852("D1-45 0*19 S0 S1 K0 K1 P0 P1 SC 0|D46-90 0*26 1"),
            "the chip reports no key",
        ),
        (
            lc75852("D1-44 0*4 S0 S1 K0 K1 P0 P1 SC 0|D45-90 0*9 1"),
            "but its glass does not",
        ),
        (
            lc75852("D1-45 S0 S1 K0 K1 P0 P1 0 SC 0*3|D46-90 0*10 1"),
            "but its glass does not",
        ),
        (
            Panel::new("lc75808", 9, lc75808),
            "none lit the whole glass",
        ),
        (
            Panel::new("lc75822", 2, "D1-53 0 0 DP|D54-106 1 0 1"),
            "none lit the whole glass",
        ),
    ];
    for (panel, message) in outsiders {
        let run = panel.run();
        let error = run.outcome.as_ref().unwrap_err().to_string();
        assert!(error.contains(message), "{}: {error}", panel.layout);
        assert_eq!(run.harm, 0);
        run.assert_safe_end();
    }
}

#[test]
fn a_released_key_and_a_silent_user_are_named() {
    for (mishap, error) in [
        (Mishap::Release, Error::KeyReleased),
        (Mishap::Leave, Error::NoAnswer),
        (Mishap::Interrupt, Error::Interrupted),
    ] {
        let run = Panel {
            mishap: Some((mishap, 200)),
            ..lc75852(OURS)
        }
        .run();
        assert_eq!(run.outcome, Err(error));
        run.assert_safe_end();
    }
}

#[test]
fn whatever_befalls_a_test_it_is_right_or_says_nothing_and_does_no_harm() {
    let panels = every_panel();
    let mut random = fastrand::Rng::with_seed(16);
    let mut found = 0;
    for _ in 0..150 {
        let mishaps = [Mishap::Release, Mishap::Slip, Mishap::Interrupt];
        let panel = Panel {
            has_reset: random.bool(),
            keys: vec![random.u16(1..=30), 11],
            oscillator_hz: random.u32(19_000..=100_000),
            mishap: Some((mishaps[random.usize(..3)], random.u64(..2_500))),
            ..panels[random.usize(..panels.len())].clone()
        };
        let run = panel.run();
        if let Ok(finding) = &run.outcome {
            assert_eq!(finding.layout.join("|"), panel.layout, "{panel:?}");
            found += 1;
        }
        assert_eq!(run.harm, 0, "{panel:?}");
        run.assert_safe_end();
    }
    assert!((30..140).contains(&found), "{found}");
}

#[test]
fn a_test_that_cannot_help_is_refused_before_any_line_moves() {
    let refusal = |name, data_out| {
        let panel = Config::new(chips::find(name).unwrap(), &Wiring::default()).unwrap();
        let reset = false;
        Test::new(&panel, Wired { data_out, reset }).err()
    };
    assert_eq!(
        refusal("lc75853", true),
        Some(Error::NotInDoubt("LC75853N"))
    );
    assert_eq!(
        refusal("lc75808", true),
        Some(Error::NotInDoubt("LC75808W"))
    );
    assert_eq!(refusal("lc75852", false), Some(Error::NoDataOut));
    assert_eq!(refusal("lc75822", false), None);
}
