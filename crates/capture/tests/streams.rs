// SPDX-License-Identifier: MIT

//! gzip and standard input.

use crate::common::*;
use crate::files::*;
use ccb_capture::{decode, Options};
use std::io::{Read, Seek, Write};
use std::process::{Command, Stdio};

/// As the real gzip packs it.
fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let output = Command::new("gzip")
        .stdin(saved(bytes.as_ref()))
        .output()
        .unwrap();
    assert!(output.status.success());
    output.stdout
}

fn saved(bytes: &[u8]) -> std::fs::File {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(bytes).and_then(|()| file.rewind()).unwrap();
    file
}

#[test]
fn gzip_is_read_whatever_text_it_holds_and_in_however_many_members() {
    let csv = trace().logic2();
    let utf16: Vec<_> = csv.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let members = [&csv[..1], &csv[1..999], &csv[999..]].map(gzip).concat();
    for file in [gzip(&csv), gzip(utf16), members] {
        assert_eq!(read_as_trace(file, "DI"), "");
    }
    assert_eq!(read_as_trace(gzip(trace().vcd()), "Probe 2"), "");
}

#[test]
fn gzip_that_is_cut_off_is_read_up_to_there_with_a_warning() {
    let file = gzip(Trace::toyota(true).logic2());
    let report = text(&file[..file.len() * 9 / 10]);
    assert_has(&report, FM_SEGMENTS);
    assert_has(&report, "the gzip archive is truncated");
    assert_has(&refusal(&file[..5]), "the file is truncated");
}

#[test]
fn gzip_that_is_damaged_or_holds_no_text_is_refused() {
    let mut file = gzip(trace().logic2());
    let checksum = file.len() - 8;
    file[checksum] ^= 1;
    assert_has(&refusal(file), "the archive is damaged");
    assert_has(&refusal(gzip("")), "the file is empty");
    assert_has(&refusal(gzip(gzip("a"))), "gzip inside gzip");
    assert_has(
        &refusal(gzip(session(METADATA, b"a"))),
        "a ZIP archive inside gzip",
    );
}

/// Standard input belongs to the process, so the test runs itself again for each input. With this
/// variable set it prints the report on that input.
const IS_CHILD: &str = "CCB_TEST_DECODES_STDIN";

fn child(stdin: impl Into<Stdio>) -> Command {
    // A test that is built for another CPU needs an emulator for its child too.
    let mut command = Command::new("env");
    command.args(std::env::var_os("CCB_TEST_EMULATOR"));
    command.arg(std::env::current_exe().unwrap());
    command.args([
        "--exact",
        "--nocapture",
        "streams::a_dash_is_standard_input",
    ]);
    command
        .env(IS_CHILD, "1")
        .stdin(stdin)
        .stdout(Stdio::piped());
    command
}

fn printed(command: &mut Command) -> String {
    String::from_utf8(command.output().unwrap().stdout).unwrap()
}

fn through_a_pipe(bytes: &[u8]) -> String {
    let mut child = child(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(bytes).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

#[test]
fn a_dash_is_standard_input() {
    if std::env::var_os(IS_CHILD).is_some() {
        let outcome = decode(
            "-".as_ref(),
            &Options::default(),
            None,
            &mut std::io::stdout(),
        );
        return outcome.unwrap_or_else(|error| println!("{error}"));
    }
    let vcd = trace().vcd().into_bytes();
    let session = session(METADATA, &sample_bytes(&trace(), 1));
    for file in [&vcd, &gzip(trace().logic2()), &session] {
        assert_has(&through_a_pipe(file), FM_SEGMENTS);
    }
    assert_has(&through_a_pipe(b""), "the file is empty");

    let mut partly_read = saved(&[b"\0\0", &vcd[..]].concat());
    partly_read.read_exact(&mut [0; 2]).unwrap();
    assert_has(&printed(&mut child(partly_read)), FM_SEGMENTS);

    // Only a stream needs the temporary copy.
    let absent = tempfile::tempdir().unwrap().path().to_owned();
    assert_has(
        &printed(child(saved(&vcd)).env("TMPDIR", &absent)),
        FM_SEGMENTS,
    );
    let refused = printed(child(Stdio::null()).env("TMPDIR", &absent));
    assert_has(&refused, "cannot copy standard input to a temporary file");
}
