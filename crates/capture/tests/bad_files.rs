// SPDX-License-Identifier: MIT

//! A file that cannot be decoded gets a message that names the cause.

use crate::common::*;
use ccb_capture::{decode, Error, Options};

#[test]
fn an_empty_file_is_called_empty() {
    for file in ["", "\u{feff}", " \r\n\n"] {
        assert_eq!(refusal(file), "the file is empty");
    }
}

#[test]
fn other_kinds_of_file_are_named() {
    for (file, kind) in [
        (&b"<SALEAE>\0\0\0\0"[..], "a Saleae binary export; in Logic"),
        (b"\xfd7zXZ\0", "an xz archive; unpack it first"),
        (b"\x89PNG\r\n", "a PNG image"),
        (b"\x7fELF\x02\x01\x01\0", "a binary file"),
        (b"\xff\xfe\0\0$\0\0\0", "UTF-32"),
        (b"Dear reader,\nhello\n", "no row of levels"),
        (
            b"name,type,start_time\nSPI,result,0.1\n",
            "an analyser table",
        ),
        (
            b"Time [s],Packet ID,MOSI,MISO\n0.1,0,0x42,0xFF\n",
            "an analyser table",
        ),
    ] {
        assert_has(&refusal(file), kind);
    }
}

#[test]
fn a_directory_a_device_and_a_missing_file_are_named() {
    let directory = tempfile::tempdir().unwrap();
    for (path, cause) in [
        (directory.path().to_owned(), "a directory"),
        ("/dev/null".into(), "a pipe or device"),
        (directory.path().join("absent"), "No such file"),
    ] {
        let error = decode(&path, &Options::default(), None, &mut Vec::new()).unwrap_err();
        assert_has(&error.to_string(), cause);
    }
}

#[test]
fn a_file_cut_before_its_first_transfer_ends_is_called_truncated() {
    for file in [Trace::toyota(true).vcd(), Trace::toyota(true).logic2()] {
        for len in (12..700).step_by(7) {
            assert_has(&refusal(&file[..len]), "truncated");
        }
    }
}

#[test]
fn a_file_cut_later_is_decoded_up_to_there_with_warnings() {
    for file in [Trace::toyota(true).vcd(), Trace::toyota(true).logic2()] {
        let line_start = file[..file.len() - 400].rfind('\n').unwrap() + 1;
        let cut = &file[..line_start + 3];
        let report = text(cut);
        let line = cut.lines().count();
        assert_has(&report, "8 writes, 1 read");
        assert_has(&report, &format!("the file is truncated in line {line}\n"));
        assert_has(&report, "truncated inside a transfer");
    }
}

#[test]
fn a_bad_line_is_named_by_its_number() {
    let csv = |row| format!("Time [s],A,B,C\r\n1.0,0,0,0\r\n{row}\r\n3.0,0,0,0\r\n");
    let vcd = |line| {
        Trace::toyota(true)
            .vcd()
            .replace("#33 ", &format!("{line}\n#33 "))
    };
    for (file, cause) in [
        (csv("2.0,0,1"), "line 3: 2 levels, where the header has 3"),
        (csv("2.0,0,1,1,1"), "line 3: 4 levels"),
        (csv("2.0,0,10,1"), "line 3: '10' is not 0 or 1"),
        (csv("soon,0,1,1"), "line 3: 'soon' is not a time"),
        (csv("#N/A,0,1,1"), "line 3: '#N/A' is not a time"),
        (csv(",0,1,1").replace(',', ";"), "line 3: '' is not a time"),
        (csv("NaN,0,1,1"), "line 3: 'NaN' is not a time"),
        (csv("0.5,0,1,1"), "line 3: '0.5' is earlier"),
        (
            csv("2.0,0,1,1").replace("1.0", "n/a"),
            "line 2: 'n/a' is not a time",
        ),
        (vcd("#2"), "'#2' is earlier"),
        (vcd("#1e3"), "'#1e3' is not a time"),
        (vcd("1?"), "'1?' is not a level of a declared channel"),
        ("$timescale 1 day $end\n".into(), "line 1: '1 day' is not"),
        ("$var wire 1 $end\n".into(), "line 1: $var needs"),
        ("$date $end\nhello\n".into(), "line 2: 'hello' is not"),
    ] {
        assert_has(&refusal(file), cause);
    }
}

#[test]
fn each_limit_is_named_when_it_is_passed() {
    let wide = |count| {
        Trace::new(true)
            .write(FM[0])
            .map(|_, bus| bus.repeat(17)[..count].to_vec())
    };
    assert_has(&text(wide(64).vcd()), "1 write");
    assert_has(&refusal(wide(65).vcd()), "limit of 64 channels");
    assert_has(&refusal(wide(65).sampled("")), "limit of 64 channels");
    assert_has(&refusal("0,".repeat(257) + "\n"), "limit of 256 columns");
    assert_has(&refusal("a".repeat(70_000)), "limit of 65536 bytes");
    assert_has(&refusal(format!("$var {}", "a\n".repeat(40))), "32 words");
    let late = "note\n".repeat(100) + &Trace::toyota(true).logic2();
    assert_has(&refusal(late), "first 100 lines");
}

#[test]
fn text_from_the_file_reaches_the_terminal_as_text() {
    let name = format!("\x1b[2J\u{9b}\u{202e}é{}", "x".repeat(100));
    let report = text(Trace::toyota(true).logic2().replace("CE", &name));
    assert_has(&report, r"'\u{1b}[2J\u{9b}\u{202e}éxxx");
    assert_has(&report, "xxx...'");
    assert_has(&refusal("$date $end \x1b[2J\n"), r"'\u{1b}[2J'");
}

#[test]
fn a_failed_write_of_the_report_is_an_error() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, Trace::toyota(true).vcd()).unwrap();
    let result = decode(
        file.path(),
        &Options::default(),
        None,
        &mut &mut [0; 10][..],
    );
    assert!(matches!(result, Err(Error::Write(_))));
}

#[test]
fn damaged_files_give_valid_json_or_a_printable_refusal() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut trace = Trace::new(true);
    trace.write(FM[0]).read(&[25], true);
    for file in [trace.vcd(), trace.logic2(), trace.sampled("")] {
        for _ in 0..100 {
            let mut bytes = file.clone().into_bytes();
            for _ in 0..rng.usize(1..4) {
                let end = if rng.bool() { 200 } else { bytes.len() };
                bytes[rng.usize(..end)] = *rng.choice(b"0101019#$,;\"\n \x1b\xff").unwrap();
            }
            if let Err(message) = try_json(&bytes, Options::default()) {
                assert!(!message.contains(char::is_control), "{message:?}");
            }
        }
    }
}
