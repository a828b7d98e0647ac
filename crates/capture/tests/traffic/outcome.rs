// SPDX-License-Identifier: MIT

//! The parts of a JSON report that a user acts on.

use crate::common::{events, FM_SEGMENTS};
use ccb_capture::{Analysis, Focus, Options};
use ccb_protocol::segments::Segments;
use serde_json::{json, Value};

/// Each panel with its chip or skeleton, the segments of each state, and the keys.
pub fn answer(report: &Value) -> Value {
    let devices = report["devices"].as_array().unwrap().iter();
    let panel = |d: &Value| json!([d["address"], d["fits"][0]["chip"], d["skeleton"]]);
    let panels = devices.filter(|d| d["other_device"].is_null()).map(panel);
    json!({
        "panels": Value::from_iter(panels),
        "states": events(report, "state", "segments"),
        "keys": report["keys"],
    })
}

/// The answer for a Toyota that shows "FM 1 CH 1 87.9", with one read of each of `keys`.
pub fn toyota_with(keys: &[u16]) -> Value {
    let lit = Segments::parse(FM_SEGMENTS, 126).unwrap();
    json!({
        "panels": [[0x42, "lc75853", null]],
        "states": [Value::from_iter(lit.iter())],
        "keys": Value::from_iter(keys.iter().map(|key| json!({"key": key, "reads": 1}))),
    })
}

/// The warnings, but for the count of glitches, which casts no doubt on the answer.
pub fn doubts(report: &Value) -> Vec<&str> {
    let warnings = report["warnings"].as_array().unwrap().iter();
    let texts = warnings.map(|warning| warning.as_str().unwrap());
    texts.filter(|text| !text.starts_with("dropped ")).collect()
}

#[track_caller]
pub fn assert_surely_toyota(report: &Value) {
    assert_eq!(answer(report), toyota_with(&[25]), "{report}");
    assert_eq!(doubts(report), [""; 0]);
}

/// Calls `with` on the analysis of `file`, or returns the refusal.
fn analyse<T>(
    file: &str,
    focus: &Focus,
    with: impl FnOnce(Analysis) -> Result<T, ccb_capture::Error>,
) -> Result<T, String> {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, file).unwrap();
    let options = Options {
        json: true,
        ..Options::default()
    };
    let outcome = Analysis::new(&path, &options, focus).and_then(with);
    outcome.map_err(|error| error.to_string())
}

pub fn report(file: &str, focus: &Focus) -> Result<Value, String> {
    analyse(file, focus, |analysis| {
        let mut out = Vec::new();
        analysis.report(Some(&|lit| lit.to_string()), &mut out)?;
        Ok(serde_json::from_slice(&out).unwrap())
    })
}

pub fn profile(file: &str, focus: &Focus) -> Result<String, String> {
    analyse(file, focus, |analysis| analysis.profile())
}

pub fn at(address: u8) -> Focus {
    let mut focus = Focus::default();
    focus.address = Some(address);
    focus
}
