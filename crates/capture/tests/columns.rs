// SPDX-License-Identifier: MIT

//! CSV whose columns are not one channel of 0 and 1 each. The files imitate real exports.

use crate::common::*;
use crate::files::*;

/// `header`, then the time and `fields` of each change.
fn table(header: &str, mut fields: impl FnMut(&[bool]) -> String) -> String {
    let mut row =
        |(us, levels): &(u64, Vec<bool>)| format!("{},{}\n", seconds(*us), fields(levels));
    format!("{header}\n") + &trace().rows.iter().map(&mut row).collect::<String>()
}

#[test]
fn all_the_channels_may_be_one_number() {
    let waveforms =
        "#Digilent WaveForms Logic Analyzer Raw Data\n#Sample rate: 1e+06Hz\n\nTime (s),Data";
    let decimal = table(waveforms, |bus| packed(bus).to_string());
    assert_eq!(read_as_trace(decimal, "Channel 2"), "");
    let binary = table("Time[s], Data[Bin]", |bus| format!("{:016b}", packed(bus)));
    assert_eq!(read_as_trace(binary, "Channel 2"), "");
    let wide = table("Time [s],Data", |bus| format!("{:#x}", packed(bus) << 60));
    assert_eq!(read_as_trace(wide, "Channel 62"), "");
    let respelt = table("Time [s],Note,Data", |bus| {
        format!("ok,{:.1e}", packed(bus) as f64)
    });
    assert_has(&read_as_trace(respelt, "Channel 2"), "passed over: 'Note'");
    let hex = table("Time [s],Data", |bus| format!("{:X}", packed(bus)));
    assert_has(
        &refusal(hex),
        "line 2: 'A' is not a whole number in base 10",
    );
}

#[test]
fn analog_columns_beside_a_bus_of_logic_ones_are_passed_over() {
    let file = table("Time [s],CE volts,CE,CL,DI,DO,Note", |bus| {
        format!(
            "{},{},ok",
            joined(&bus[..1], ["0", "3.3"]),
            joined(bus, ["0", "1"])
        )
    });
    assert_has(
        &read_as_trace(file, "DI"),
        "passed over: 'CE volts', 'Note'\n",
    );
}

#[test]
fn analog_columns_are_channels_where_the_logic_ones_are_too_few() {
    let file = table("Time [s],CE,CL,DI,DO", |bus| {
        joined(&bus[..2], ["0", "1"]) + "," + &joined(&bus[2..], ["0", "5"])
    });
    assert_has(&read_as_trace(file, "DI"), "'DI' at 2.50, 'DO' at 2.50\n");
}

#[test]
fn an_oscilloscope_s_volts_are_read_under_each_kind_of_header() {
    let volts = |bus: &[bool]| joined(bus, ["-4.0e-02", "3.24"]);
    for (header, di_name) in [
        ("Second,Volt,Volt,Volt,Volt", "Channel 2"),
        (
            "Sample Rate,1000000.0\nTime Base,0.001\nSecond,Volt,Volt,Volt,Volt",
            "Channel 2",
        ),
        (
            "Sample Interval,1e-6,1e-6,1e-6,1e-6\nTIME,CH1,CH2,CH3,CH4",
            "CH3",
        ),
        ("Time,A,B,C,D\n(s),(V),(V),(V),(V)", "C"),
        ("Time,Enable,Clock,Data,Keys", "Data"),
        ("", "Channel 2"),
    ] {
        assert_has(&read_as_trace(table(header, volts), di_name), "at 1.60");
    }
}

#[test]
fn a_unit_counts_below_the_title_and_in_a_title_of_any_language() {
    for header in ["Time,A,B,C,D\n(ms),(V),(V),(V),(V)", "Zeit [ms],A,B,C,D"] {
        let file = trace().csv(header, ",", |us| (us as f64 / 1e3).to_string());
        assert_eq!(read_as_trace(file, "C"), "");
    }
}

/// Slow edges with noise on them, one spike, and a fifth probe that has only the noise.
#[test]
fn noisy_volts_of_any_size_give_the_transfers_that_were_sent() {
    const STEPS: usize = 4;
    for (seed, supply) in [(1, 0.33), (2, 3300.0)] {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut file = String::from("Time [us],A,B,C,D,E\n");
        let mut lines = [0.0, 1.0, 0.0, 1.0, 0.0];
        let samples = samples(&trace());
        for step in 0..(samples.len() + 1) * STEPS {
            let sample = samples[(step / STEPS).min(samples.len() - 1)];
            file += &(step as f64 / STEPS as f64).to_string();
            for (bit, line) in lines.iter_mut().enumerate() {
                *line += (((sample >> bit) & 1) as f64 - *line) / 2.0;
                let noise = (rng.f64() - 0.5) * 0.15;
                let spike = if (step, bit) == (1, CL) { 3.0 } else { 0.0 };
                file += &format!(",{:.3}", (*line + noise + spike) * supply);
            }
            file += "\n";
        }
        let (report, clean) = (json(file), json(trace().vcd()));
        for kind in ["write", "read"] {
            assert_eq!(
                events(&report, kind, "bytes"),
                events(&clean, kind, "bytes")
            );
        }
        let warnings = warnings(&report);
        assert_eq!(warnings.lines().count(), 1, "{warnings}");
    }
}

#[test]
fn a_spreadsheet_may_respell_the_levels_and_number_the_rows() {
    for spelling in [["0.0", "1.0"], ["FALSE", "TRUE"]] {
        let file = table("Time [s],CE,CL,DI,DO", |bus| joined(bus, spelling));
        assert_eq!(read_as_trace(file, "DI"), "");
    }
    let numbered = trace().csv("nr,Time [s],CE,CL,DI,DO", ",", |us| {
        format!("{us},{}", seconds(us))
    });
    assert_has(&read_as_trace(numbered, "DI"), "passed over: 'nr'");
}

#[test]
fn sigrok_s_names_are_dropped_once_a_column_has_been() {
    let header = "; Channels (5/8): A, B, C, D, E\n; Samplerate: 1 MHz\nlogic,logic,logic,logic\n";
    assert_eq!(read_as_trace(trace().sampled(header), "Channel 2"), "");
}

#[test]
fn channels_with_times_of_their_own_are_refused() {
    let file = trace().csv("Time [s],Time [s],CE,CL,DI,DO", ",", |us| {
        format!("{},{}", seconds(us), seconds(2 * us))
    });
    assert_has(&refusal(file), "several time columns");
}

#[test]
fn whole_times_with_no_unit_get_a_warning_and_fractions_are_seconds() {
    let whole = trace().csv("Time,CE,CL,DI,DO", ",", |us| us.to_string());
    assert_has(&read_as_trace(whole, "DI"), "no time unit");
    let fractions = trace().csv("# Sample rate: 1 MHz\nTime,CE,CL,DI,DO", ",", seconds);
    assert_eq!(read_as_trace(fractions, "DI"), "");
}
