// SPDX-License-Identifier: MIT

//! The layout, segment-list and hex parsers. Each takes a text, and a chip's number of segments.
//!
//! What is accepted must survive printing and parsing again, and a refusal must be short and
//! printable.

use ccb_protocol::control::Bit;
use ccb_protocol::layout::{Frame, Layout};
use ccb_protocol::segments::{Change, Segments};
use std::fmt::Display;

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    let check = |message: String| {
        assert!(message.len() < 600, "{message}");
        assert!(
            message.bytes().all(|b| matches!(b, b' '..=b'~')),
            "{message:?}"
        );
    };
    result.map_err(|error| check(error.to_string())).ok()
}

pub fn layout(text: &str, count: u16) -> bool {
    let names = Bit::ALL.iter().copied().collect();
    let exact = accepted(Layout::parse(text.lines(), names, Some(count)));
    assert!(exact.is_none_or(|layout| layout.segments() == count));
    let Some(layout) = accepted(Layout::parse(text.lines(), names, None)) else {
        return false;
    };
    let shown = layout.to_string();
    let again = Layout::parse(shown.lines(), names, Some(layout.segments())).unwrap();
    assert_eq!(again.to_string(), shown);
    let frame = Frame {
        display: (1..=layout.segments())
            .filter(|d| d % 3 != count % 3)
            .collect(),
        control: layout.control().iter().step_by(2).collect(),
    };
    let mut latched = Frame::default();
    for (sender, receiver) in layout.transfers().zip(again.transfers()) {
        assert!(receiver.decode(&sender.encode(&frame), &mut latched));
    }
    assert_eq!(latched, frame);
    true
}

pub fn list(text: &str, count: u16) -> bool {
    if let Some(set) = accepted(Segments::parse(text, count)) {
        assert!(set.iter().all(|d| d <= count));
        assert_eq!(Segments::parse(&set.to_string(), count), Ok(set));
    }
    accepted(Change::parse(text, count))
        .inspect(|&change| assert_eq!(Change::parse(&change.to_string(), count), Ok(change)))
        .is_some()
}

pub fn hex(text: &str, count: u16) -> bool {
    let Some(set) = accepted(Segments::parse_hex(text, count)) else {
        return false;
    };
    assert!(set.iter().all(|d| d <= count));
    let digits = |text: &str| text.split_ascii_whitespace().collect::<String>();
    assert!(digits(&set.hex(count).to_string()).eq_ignore_ascii_case(&digits(text)));
    true
}
