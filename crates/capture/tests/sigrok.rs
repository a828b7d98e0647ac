// SPDX-License-Identifier: MIT

//! What the real sigrok-cli writes of a generated capture. It must be installed.

use crate::common::*;
use crate::files::*;
use serde_json::Value;
use std::{fs, process::Command};

const NAMES: &str = "0=CE,1=CL,2=DI,3=DO";

/// What sigrok-cli prints, or else the session that it saves.
fn sigrok(input: &[u8], arguments: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in"), input).unwrap();
    let mut command = Command::new("sigrok-cli");
    command.current_dir(&folder).args(arguments);
    let output = command.output().expect("sigrok-cli must be installed");
    assert!(output.status.success(), "{arguments:?}: {output:?}");
    fs::read(folder.path().join("out.sr")).unwrap_or(output.stdout)
}

/// Converts raw samples, which sigrok does as for any format but its own.
fn from_raw(trace: &Trace, rate_hz: u32, output: &[&str]) -> Vec<u8> {
    let format = format!("binary:numchannels=4:samplerate={rate_hz}");
    let arguments = [&["-i", "in", "-I", &format, "-C", NAMES], output].concat();
    sigrok(&sample_bytes(trace, 1), &arguments)
}

fn real_session(rate_hz: u32) -> Vec<u8> {
    from_raw(&trace(), rate_hz, &["-o", "out.sr"])
}

fn export(session: &[u8], format: &str) -> Vec<u8> {
    sigrok(session, &["-i", "in", "-O", format])
}

/// Every set of switches that differs: `dedup` does nothing without `time`.
fn all_switches() -> Vec<String> {
    let mut all = Vec::new();
    for label in ["units", "channel", "off"] {
        for (time, dedup) in [(false, false), (true, false), (true, true)] {
            for (header, trigger) in [(true, false), (true, true), (false, false), (false, true)] {
                let rows = format!("time={time}:dedup={dedup}:trigger={trigger}");
                all.push(format!("csv:header={header}:label={label}:{rows}"));
            }
        }
    }
    all
}

fn di_name(switches: &str) -> Option<&'static str> {
    (switches.contains("header=true") || switches.contains("label=channel")).then_some("DI")
}

/// The events without their times, and the times in microseconds.
fn untimed(events: &Value) -> (Value, Vec<f64>) {
    let mut events = events.clone();
    let each = events.as_array_mut().unwrap().iter_mut();
    let times = each
        .map(|event| event["seconds"].take().as_f64().unwrap() * 1e6)
        .collect();
    (events, times)
}

/// Checks the events of a report on `trace()` with `sample_us` between samples. sigrok's own times
/// start at one sample, not at none.
#[track_caller]
fn assert_events(report: &Value, sample_us: f64, case: &str) {
    let ((events, times), (expected, samples)) = (untimed(&report["events"]), untimed(&EVENTS));
    assert_eq!(events, expected, "{case}");
    for (time, sample) in times.iter().zip(samples) {
        let late = time / sample_us - sample;
        assert!((-0.1..1.1).contains(&late), "{case}: {late} samples late");
    }
}

#[test]
fn its_session_and_its_vcd_are_read() {
    let session = real_session(1_000_000);
    assert_eq!(read_as_trace(&session, "DI"), "");
    assert_events(&json(export(&session, "vcd")), 1.0, "vcd");
    let fast = real_session(24_000_000);
    assert_events(&json(&fast), 1.0 / 24.0, "24 MHz");
}

#[test]
fn it_reads_our_session_of_version_1_as_we_do() {
    let (metadata, bytes) = (METADATA.replace('=', " = "), sample_bytes(&trace(), 1));
    let old = zip([
        ("version", &b"1"[..]),
        ("metadata", metadata.as_bytes()),
        ("logic-1", &bytes),
    ]);
    assert_eq!(json(export(&old, "csv"))["events"], json(old)["events"]);
}

#[test]
fn a_session_of_some_of_the_channels_is_read() {
    let spread = trace().map(|us, bus| [&[us % 2 == 0; 7], bus].concat());
    let format = "binary:numchannels=11:samplerate=1000000";
    let arguments = ["-i", "in", "-I", format, "-C", "7,8,9,10", "-o", "out.sr"];
    let session = sigrok(&sample_bytes(&spread, 2), &arguments);
    assert_eq!(read_as_trace(&session, "9"), "");
    let numbers_for_titles = export(&session, "csv:header=false:label=channel");
    assert_has(
        &read_as_trace(numbers_for_titles, "9"),
        "times assume 1 MHz",
    );
}

#[test]
fn every_set_of_switches_is_read_from_a_session_and_a_lost_rate_gets_a_warning() {
    let session = real_session(1_000_000);
    for case in all_switches() {
        let report = json(export(&session, &case));
        assert_events(&report, 1.0, &case);
        let name = di_name(&case).unwrap_or("Channel 2");
        assert_eq!(report["channels"]["di"]["name"], name, "{case}");
        match case.contains("header=true") || case.contains("label=units:time=true") {
            true => assert_eq!(warnings(&report), "", "{case}"),
            false => assert_has(&warnings(&report), "times assume 1 MHz"),
        }
    }
}

/// Here the rate is in a `META` line, and every time is 0.
#[test]
fn every_set_of_switches_is_read_from_another_format_and_lost_times_get_a_warning() {
    let mut slow = trace();
    slow.rows.iter_mut().for_each(|(us, _)| *us *= 2);
    for case in all_switches() {
        let report = json(from_raw(&slow, 2_000_000, &["-O", &case]));
        if let Some(name) = di_name(&case) {
            assert_eq!(report["channels"]["di"]["name"], name, "{case}");
        }
        if case.contains("dedup=true") {
            assert_eq!(untimed(&report["events"]).0, untimed(&EVENTS).0, "{case}");
            assert_has(&warnings(&report), "export without dedup");
        } else {
            assert_eq!(report["events"], *EVENTS, "{case}");
            assert_eq!(warnings(&report), "", "{case}");
        }
    }
}

#[test]
fn times_that_cannot_be_told_from_an_idle_channel_get_a_warning() {
    let idle_first = sample_bytes(&trace().map(|_, bus| [&[false], bus].concat()), 1);
    let format = "binary:numchannels=5:samplerate=1000000";
    let file = sigrok(
        &idle_first,
        &["-i", "in", "-I", format, "-O", "csv:label=off:trigger=true"],
    );
    assert_has(&read_as_trace(file, "2"), "export with labels");
}

#[test]
fn separators_and_comment_marks_may_be_others() {
    let session = real_session(1_000_000);
    for options in [
        "value=;",
        "value=\t:comment=#:record=\r\n",
        "value= :comment=%",
        "value= :time=true:label=channel:trigger=true",
        "value=, :comment=//:time=true",
        "value=/:comment=$:label=off",
        "comment=:label=off",
        "comment=REM:record=\n\n:frame=-:gnuplot=plot:scale=false",
        "record=;",
        "value=;:record=|:time=true:dedup=true",
    ] {
        let report = json(export(&session, &format!("csv:{options}")));
        assert_events(&report, 1.0, options);
        assert_eq!(report["channels"]["di"]["name"], "DI", "{options}");
        assert_eq!(warnings(&report), "", "{options}");
    }
}

#[test]
fn times_are_right_where_a_sample_is_no_whole_number_of_their_unit() {
    for (rate_hz, label) in [
        (24_000_000, "units"),
        (400_000, "channel"),
        (12_000_000, "off"),
    ] {
        let format = format!("csv:time=true:label={label}");
        let report = json(export(&real_session(rate_hz), &format));
        assert_events(&report, 1e6 / f64::from(rate_hz), &format);
    }
}

/// The demo device has no CCB bus, but the refusal shows that its rows were read.
#[test]
fn analog_channels_and_the_lines_that_it_prints_for_them_are_read() {
    let arguments = [
        "-d",
        "demo",
        "--samples",
        "200",
        "-C",
        "A0,A1,A2",
        "-O",
        "csv",
    ];
    assert_has(&refusal(sigrok(b"", &arguments)), "'A2'");
}
