// SPDX-License-Identifier: MIT

//! Transfers, states and keys in the report.

use crate::common::*;
use serde_json::json;

#[test]
fn the_text_shows_the_chip_transfers_states_glass_and_keys() {
    let expected = format!(
        "\
VCD channels: CE = 0 'Probe 0', CL = 1 'Probe 1', DI = 2 'Probe 2', DO = 3 'Probe 3', CL rests high
address 42: 9 writes
  chip: LC75853N at 1/3 duty fits 9 of them, with 3 whole frames (layout evidence: capture)
  also: LC75854 at 1/4 duty fits 9 of them, with 0 whole frames (layout evidence: datasheet)
  also: LC75852 at 1/2 duty fits 8 of them, with 2 whole frames (layout evidence: assumed)

     seconds
    0.000033  42: 00 00 00 00 00 C0 10
    0.000291  42: 00 00 00 00 00 00 80
    0.000549  42: 00 00 00 00 00 00 40
    0.000549  state of 42: blank=1 sleep=1 bias=3 wake_rows=1-6 onnn,ports=0 onnn,key-rows=6
              segments: none
+--+
||
    0.001808  43: 00 00 00 01  read KD25
    0.001976  42: 00 00 00 D0 DD 02 00
    0.002234  42: 70 55 00 00 00 00 80
    0.002492  42: 06 04 0B 00 00 00 40
    0.002492  state of 42: blank=0 sleep=0 bias=3 onnn,ports=0 onnn,key-rows=6
              segments: {FM_SEGMENTS}
+--+
|{FM_SEGMENTS}|
    0.004266  ... 3 writes repeated

9 writes, 1 read
KD25 in 1 read
"
    );
    assert_eq!(text(Trace::toyota(true).vcd()), expected);
}

#[test]
fn keys_are_read_with_cl_resting_at_either_level() {
    for (rests_high, rest, bytes) in [(false, "low", "03 00 00 C0"), (true, "high", "01 00 00 60")]
    {
        let report = json(Trace::new(rests_high).read(&[1, 30, 31], true).vcd());
        assert_eq!(report["clock_rests"], rest);
        assert_eq!(events(&report, "read", "bytes"), json!([bytes]));
        assert_eq!(events(&report, "read", "keys"), json!([[1, 30]]));
        assert_eq!(events(&report, "read", "sleep_ack"), json!([true]));
    }
}

#[test]
fn a_read_with_no_request_counts_no_key() {
    let file = Trace::new(false).frame(&FM).read(&[7], false).vcd();
    assert_has(&text(&file), "read with no request, so invalid");
    assert_eq!(json(&file)["keys"], json!([]));
}

#[test]
fn a_held_key_is_folded_and_a_second_press_is_not() {
    let mut trace = Trace::new(true);
    for pause_ms in [0, 50, 50, 500] {
        trace.wait_ms(pause_ms).read(&[25], true);
    }
    let report = json(trace.vcd());
    assert_eq!(events(&report, "read", "keys"), json!([[25], [25]]));
    assert_eq!(events(&report, "repeats", "reads"), json!([2]));
    assert_eq!(report["keys"], json!([{"key": 25, "reads": 4}]));
}

#[test]
fn a_state_that_comes_back_is_shown_again() {
    let report = json(Trace::new(false).frame(&FM).frame(&ASLEEP).frame(&FM).vcd());
    let visible = events(&report, "state", "visible");
    assert_eq!(visible, json!([true, false, true]));
}

#[test]
fn single_transfers_make_states_once_their_frame_is_over() {
    let mut trace = Trace::new(false);
    trace.frame(&ASLEEP).write("42: 01 00 00 00 00 00 00");
    trace.write("42: 02 00 00 00 00 00 00").wait_ms(40);
    trace.write("42: 01 00 00 00 00 00 80");
    let segments = events(&json(trace.vcd()), "state", "segments");
    assert_eq!(segments, json!([[], [1], [2], [2, 43]]));
}

#[test]
fn a_blank_chip_keeps_its_segments_and_its_glass_is_dark() {
    let frame = ["42: 01 00 00 00 00 00 10", ASLEEP[1], ASLEEP[2]];
    let report = json(Trace::new(false).frame(&frame).vcd());
    assert_eq!(events(&report, "state", "segments"), json!([[1]]));
    assert_eq!(events(&report, "state", "glass"), json!(["+--+\n||"]));
}

#[test]
fn clocks_before_the_address_are_ignored() {
    let mut trace = Trace::new(true);
    for transfer in FM {
        (0..5).for_each(|_| trace.clock(DI, true));
        trace.write(transfer);
    }
    assert_has(&text(trace.vcd()), FM_SEGMENTS);
}

#[test]
fn a_capture_may_start_anywhere_in_a_transfer() {
    for rests_high in [false, true] {
        let first_len = Trace::new(rests_high).write(FM[0]).rows.len();
        for start in (5..first_len).step_by(3) {
            let mut trace = Trace::new(rests_high);
            trace.frame(&FM).frame(&FM).rows.drain(..start);
            let report = json(trace.vcd());
            assert_eq!(report["writes"], 5, "from row {start}");
            assert_eq!(report["devices"][0]["fits"][0]["chip"], "lc75853");
            assert_eq!(events(&report, "state", "missing"), json!([[1], []]));
            assert_eq!(events(&report, "state", "control")[0], json!({}));
        }
    }
}

#[test]
fn a_write_with_a_stray_clock_is_marked_and_changes_no_state() {
    let mut trace = Trace::new(false);
    trace.frame(&FM).frame(&FM).write(ASLEEP[0]).rows.pop();
    trace.clock(DI, false);
    trace.set(CE, false);
    let file = trace.vcd();
    assert_has(&text(&file), "C0 10 00 (57 bits)  does not fit");
    assert_eq!(events(&json(&file), "state", "visible"), json!([true]));
}

#[test]
fn edges_in_one_sample_are_decoded_with_a_warning() {
    let mut trace = Trace::toyota(true);
    let rows = trace.rows.clone();
    let moves_di = |i: usize| i > 0 && rows[i].1[DI] != rows[i - 1].1[DI];
    let kept = (0..rows.len()).filter(|&i| !moves_di(i));
    trace.rows = kept.map(|i| rows[i].clone()).collect();
    let report = text(trace.vcd());
    assert_has(&report, FM_SEGMENTS);
    assert_has(&report, "warning: CL rises in the same sample");
}
