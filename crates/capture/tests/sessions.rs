// SPDX-License-Identifier: MIT

//! sigrok sessions that today's sigrok-cli does not write: old, wide, damaged and too large ones.

use crate::common::*;
use crate::files::*;

fn bytes() -> Vec<u8> {
    sample_bytes(&trace(), 1)
}

fn edited(old: &str, new: &str) -> Vec<u8> {
    session(&METADATA.replace(old, new), &bytes())
}

/// A session of these chunks, which the archive lists as given.
fn chunked(metadata: &str, chunks: &[(String, &[u8])]) -> Vec<u8> {
    let head = [("version", &b"2\n"[..]), ("metadata", metadata.as_bytes())];
    zip(chunks
        .iter()
        .map(|(name, bytes)| (name.as_str(), *bytes))
        .chain(head))
}

/// Changes the size that the archive's directory states for a member.
fn restate_size(archive: &mut [u8], name: &str, size: u32) {
    const SIZE_BEFORE_NAME: usize = 22;
    let mut windows = archive.windows(name.len());
    let name_at = windows
        .rposition(|window| window == name.as_bytes())
        .unwrap();
    archive[name_at - SIZE_BEFORE_NAME..][..4].copy_from_slice(&size.to_le_bytes());
}

#[test]
fn version_1_is_read_with_its_spaces_and_its_one_member() {
    let metadata = METADATA.replace('=', " = ").replace('\n', "\r\n");
    let file = zip([
        ("version", &b"1"[..]),
        ("metadata", metadata.as_bytes()),
        ("logic-1", &bytes()),
    ]);
    assert_eq!(read_as_trace(&file, "DI"), "");
    assert_eq!(json(file)["format"], "SR");
}

#[test]
fn chunks_go_by_their_numbers_and_may_end_inside_a_sample() {
    for size in [1, 2, 3, 8] {
        let bytes = sample_bytes(&trace(), size);
        let numbered = (1..)
            .map(|n| format!("logic-1-{n}"))
            .zip(bytes.chunks(61 * size + 1));
        let mut chunks: Vec<_> = numbered.collect();
        assert!(chunks.len() > 10);
        chunks.sort();
        let metadata = METADATA.replace("unitsize=1", &format!("unitsize={size}"));
        assert_eq!(read_as_trace(chunked(&metadata, &chunks), "DI"), "");
    }
}

#[test]
fn a_long_rest_keeps_the_times_right() {
    let mut trace = trace();
    trace.wait_ms(100).frame(&ASLEEP);
    let report = json(session(METADATA, &sample_bytes(&trace, 1)));
    assert_eq!(report["events"], json(trace.vcd())["events"]);
}

#[test]
fn only_named_probes_are_channels_and_all_are_if_none_has_a_name() {
    let spread = trace().map(|us, bus| {
        let mut levels = vec![us % 2 == 0; 12];
        [levels[0], levels[1], levels[9], levels[11]] = bus.try_into().unwrap();
        levels
    });
    let metadata = METADATA
        .replace("probe3", "probe10")
        .replace("probe4", "probe12");
    let file = session(
        &metadata.replace("unitsize=1", "unitsize=2"),
        &sample_bytes(&spread, 2),
    );
    assert_eq!(read_as_trace(&file, "DI"), "");
    assert_eq!(json(file)["channels"]["do"]["index"], 3);
    assert_eq!(read_as_trace(edited("\nprobe", "\n#"), "Channel 2"), "");
}

#[test]
fn what_is_assumed_or_passed_over_gets_a_warning() {
    let more = |lines| edited("unitsize=1", &format!("unitsize=1\n{lines}"));
    let mut odd_bytes = sample_bytes(&trace(), 2);
    odd_bytes.push(0);
    for (file, warning) in [
        (edited("1 MHz", "0 Hz"), "times assume 1 MHz"),
        (more("analog5=A0"), "analog channels were passed over"),
        (more("probe9=D8"), "no samples of the channels from 'D8' on"),
        (more("[device 2]\ncapturefile=logic-2"), "only the first"),
        (
            session(&METADATA.replace("size=1", "size=2"), &odd_bytes),
            "ends inside a sample",
        ),
    ] {
        assert_has(&read_as_trace(file, "DI"), warning);
    }
}

#[test]
fn a_session_that_cannot_be_read_is_refused_with_the_cause() {
    let gap = [1, 3].map(|n| (format!("logic-1-{n}"), &[0][..]));
    let whole = session(METADATA, &bytes());
    for (file, cause) in [
        (
            zip([("version", &b"3"[..]), ("metadata", b"")]),
            "version '3', not 1 or 2",
        ),
        (edited("capturefile", "analog1"), "only analog channels"),
        (edited("capturefile", "file"), "no capturefile"),
        (edited("unitsize", "size"), "no unitsize"),
        (edited("size=1", "size=0"), "impossible unitsize '0'"),
        (edited("size=1", "size=9"), "limit of 64 channels"),
        (
            edited("[global]", &" ".repeat(70_000)),
            "limit of 65536 bytes of metadata",
        ),
        (
            edited("logic-1", "\x1b"),
            r"lacks the samples in '\u{1b}-1'",
        ),
        (chunked(METADATA, &gap), "lacks the samples in 'logic-1-2'"),
        (session(METADATA, b""), "ends before its first sample"),
        (whole[..whole.len() / 2].to_vec(), "damaged or cut off"),
    ] {
        assert_has(&refusal(file), cause);
    }
}

#[test]
fn other_zip_archives_are_named() {
    for (member, advice) in [
        (
            "meta.json",
            "Saleae session (.sal); in Logic, choose File > Export Data",
        ),
        ("header", "(.dsl); open it in DSView, choose File > Export"),
        ("digital.csv", "no sigrok session; unpack it first"),
    ] {
        assert_has(&refusal(zip([(member, &b"{}"[..])])), advice);
    }
}

#[test]
fn dsview_packs_its_channels_from_bit_0_and_numbers_its_chunks_with_a_sign() {
    // Probes 11 to 14, in one byte.
    let metadata = METADATA.replace("0.5.2", "0.2.0");
    let metadata = metadata.replace("\nprobe", "\nprobe1");
    let bytes = bytes();
    let name = |number: u16| format!("logic-1-{}", number as i16);
    let mut chunks = Vec::from_iter((1..=32_768).map(|number| (name(number), &[][..])));
    (chunks[0].1, chunks[32_767].1) = bytes.split_at(100);
    assert_eq!(read_as_trace(chunked(&metadata, &chunks), "DI"), "");
}

#[test]
fn a_session_past_the_limit_is_refused_by_its_stated_size_and_held_to_that() {
    let bytes = bytes();
    let chunks = [1, 2].map(|n| (format!("logic-1-{n}"), &bytes[..]));
    let restated = |size| {
        let mut file = chunked(METADATA, &chunks);
        chunks
            .iter()
            .for_each(|(name, _)| restate_size(&mut file, name, size));
        refusal(file)
    };
    assert_has(
        &restated((2 << 30) + 1),
        "unpacks to more than the limit of 4 GiB",
    );
    assert_has(&restated(2 << 30), "not of the size that it states");
    assert_has(&restated(10), "damaged");
}

#[test]
fn a_session_of_too_many_members_is_refused() {
    let chunks = Vec::from_iter((2..=65_535).map(|n| (n.to_string(), &[][..])));
    let file = chunked(METADATA, &chunks);
    assert_has(&refusal(file), "limit of 65535 members");
}

#[test]
fn a_session_with_a_flipped_bit_is_refused_or_gives_the_same_events() {
    let whole = session(METADATA, &bytes());
    let mut rng = fastrand::Rng::with_seed(17);
    let mut refused = 0;
    for _ in 0..40 {
        let mut file = whole.clone();
        file[rng.usize(..whole.len())] ^= 1 << rng.u8(..8);
        match try_json(&file, Default::default()) {
            Ok(_) => assert_eq!(read_as_trace(file, "DI"), ""),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 10, "{refused}");
}
