// SPDX-License-Identifier: MIT

//! Finding the channels, or being told them.

use crate::common::*;
use serde_json::{json, Value};

fn indices(report: &Value) -> Value {
    let index = |line| report["channels"][line]["index"].clone();
    ["ce", "cl", "di", "do"].map(index).into_iter().collect()
}

#[test]
fn the_lines_are_found_in_any_order_among_idle_and_busy_channels() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..24 {
        let mut order: Vec<usize> = (0..9).collect();
        rng.shuffle(&mut order);
        let trace = Trace::toyota(rng.bool()).map(|us, bus| {
            let others = [false, true, us / 70 % 2 == 0, us > 900, rng.bool()];
            let all = [bus, &others].concat();
            order.iter().map(|&i| all[i]).collect()
        });
        let place = |line| order.iter().position(|&i| i == line);
        let found = indices(&json(trace.vcd()));
        assert_eq!(found, json!([CE, CL, DI, DO].map(place)));
    }
}

#[test]
fn names_that_swap_di_and_do_do_not_mislead() {
    let file = Trace::toyota(true).csv("Time [s],CE,CL,DO,DI", ",", seconds);
    assert_eq!(indices(&json(file)), json!([0, 1, 2, 3]));
}

#[test]
fn without_do_the_reads_are_counted_and_the_keys_unknown() {
    let report = json(Trace::toyota(true).map(|_, bus| bus[..3].to_vec()).vcd());
    assert_eq!(indices(&report), json!([0, 1, 2, null]));
    assert_eq!(events(&report, "read", "keys"), json!([null]));
    assert_has(&report["warnings"].to_string(), "behaves like DO");
}

#[test]
fn flags_choose_between_equal_buses_by_name_in_any_case_or_by_index() {
    let file = Trace::toyota(false).map(|_, bus| bus.repeat(2)).vcd();
    let report = json_with(&file, flags("Probe 4", "PROBE 5", "6", "7"));
    assert_eq!(indices(&report), json!([4, 5, 6, 7]));
    let report = json_with(&file, flags("", "5", "", ""));
    assert_eq!(indices(&report), json!([0, 5, 2, 3]));
}

#[test]
fn a_bad_flag_is_refused_with_the_channels_there_are() {
    let file = Trace::toyota(false).csv("Time [s],A,B,C,c", ",", seconds);
    let refusal = |options| run(&file, &options).unwrap_err();
    assert_eq!(
        refusal(flags("4", "", "", "")),
        "--ce '4': no such channel; the file has 0 'A', 1 'B', 2 'C', 3 'c'"
    );
    assert_has(&refusal(flags("", "", "c", "")), "not unique");
    assert_eq!(
        refusal(flags("a", "0", "", "")),
        "--cl '0': --ce has that channel"
    );
    assert_has(&refusal(flags("1", "0", "2", "")), "no CCB transfer found");
}

#[test]
fn a_capture_of_something_else_is_refused() {
    let trace = Trace::toyota(false);
    let no_ce = trace.map(|_, bus| vec![false, bus[CL], true]).vcd();
    assert_has(&refusal(no_ce), "no channel pulses after 8 clocks");
    let no_di = trace.map(|_, bus| vec![bus[CE], bus[CL], true]).vcd();
    assert_has(&refusal(no_di), "no channel carries an address");
    let two = trace.map(|_, bus| bus[..2].to_vec()).vcd();
    assert_has(&refusal(two), "need 3 one-bit channels, and the file has 2");
}
