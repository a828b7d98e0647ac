// SPDX-License-Identifier: MIT

//! One short capture for the tests of the readers, and the archives that it goes into.

use crate::common::{json, warnings, Trace, FM};
use serde_json::Value;
use std::io::{Cursor, Write};
use std::sync::LazyLock;
use zip::CompressionMethod::{Deflated, Stored};
use zip::{write::SimpleFileOptions, ZipWriter};

pub const METADATA: &str = "\
[global]
sigrok version=0.5.2

[device 1]
capturefile=logic-1
total probes=4
samplerate=1 MHz
probe1=CE
probe2=CL
probe3=DI
probe4=DO
unitsize=1
";

/// A read of KD25, and a frame.
pub fn trace() -> Trace {
    let mut trace = Trace::new(true);
    trace.read(&[25], true).frame(&FM);
    trace
}

/// The events of `trace()`, as its VCD gives them.
pub static EVENTS: LazyLock<Value> = LazyLock::new(|| json(trace().vcd())["events"].take());

/// Channel 0 is bit 0.
pub fn packed(levels: &[bool]) -> u64 {
    levels
        .iter()
        .rev()
        .fold(0, |word, &high| (word << 1) | u64::from(high))
}

/// The levels of each microsecond, packed.
pub fn samples(trace: &Trace) -> Vec<u64> {
    let mut samples = Vec::new();
    for (us, levels) in &trace.rows {
        samples.resize(*us as usize, samples.last().copied().unwrap_or_default());
        samples.push(packed(levels));
    }
    samples
}

pub fn sample_bytes(trace: &Trace, size: usize) -> Vec<u8> {
    let bytes = |sample: u64| sample.to_le_bytes().into_iter().take(size);
    samples(trace).into_iter().flat_map(bytes).collect()
}

pub fn zip<'a>(members: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        // Starting to deflate is slow, and some tests have thousands of empty members.
        let method = if bytes.is_empty() { Stored } else { Deflated };
        let options = SimpleFileOptions::default().compression_method(method);
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A session of version 2 with one chunk.
pub fn session(metadata: &str, samples: &[u8]) -> Vec<u8> {
    zip([
        ("version", &b"2"[..]),
        ("metadata", metadata.as_bytes()),
        ("logic-1-1", samples),
    ])
}

/// Checks the events and DI's name, and gives the warnings.
#[track_caller]
pub fn read_as_trace(file: impl AsRef<[u8]>, di_name: &str) -> String {
    let report = json(file);
    assert_eq!(report["events"], *EVENTS);
    assert_eq!(report["channels"]["di"]["name"], di_name);
    warnings(&report)
}
