// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The layout notation.

use ccb_protocol::control::Bit;
use ccb_protocol::layout::{Frame, Layout};

fn parse(lines: &[&str]) -> Result<Layout, String> {
    let names = Bit::ALL.iter().copied().collect();
    Layout::parse(lines.iter().copied(), names, None).map_err(|error| error.to_string())
}

#[test]
fn a_refusal_names_the_token() {
    const UNKNOWN: &str = "is not display bits, fixed bits or a control bit of this chip";
    for token in [
        "XY", "2", "0*0", "0*", "D", "D1-", "D+1", "D1,2", "1-8", "SC*2",
    ] {
        assert_eq!(parse(&[token]).unwrap_err(), format!("'{token}' {UNKNOWN}"));
    }
    #[rustfmt::skip]
    let cases: [(&[&str], _); 12] = [
        (&["D8-1"], "'D8-1' is a reversed range"),
        (&["D0-7"], "'D0-7' is outside D1-960"),
        (&["D961"], "'D961' is outside D1-960"),
        (&["D1-8", "D8-9"], "'D8-9' overlaps an earlier token"),
        (&["D1 SC", "sc"], "'sc' overlaps an earlier token"),
        (&["D12-16", "D1-8"], "'D12-16' follows a gap: D9 is missing"),
        (&["D2-8"], "'D2-8' follows a gap: D1 is missing"),
        (&["D1-250 0*7"], "'0*7' makes its transfer longer than 256 bits"),
        (&["1*99999999999"], "'1*99999999999' makes its transfer longer than 256 bits"),
        (&["D1", " "], "a transfer is empty"),
        (&["SC 0*7"], "there are no display bits"),
        (&[], "there are no display bits"),
    ];
    for (lines, message) in cases {
        assert_eq!(parse(lines).unwrap_err(), message);
    }
}

#[test]
fn the_limits_are_reached_and_not_passed() {
    assert!(parse(&["D1-256", "D257-512", "D513-768", "D769-960"]).is_ok());
    let transfers = ["D1", "D2", "D3", "D4", "D5", "D6", "D7", "D8", "D9"];
    assert!(parse(&transfers[..8]).is_ok());
    let message = "'D9' starts one transfer more than the limit of 8";
    assert_eq!(parse(&transfers).unwrap_err(), message);
    let tokens = format!("D1{}", " 0".repeat(95));
    assert!(parse(&[&tokens]).is_ok());
    let message = "'SC' is one token more than the limit of 96";
    assert_eq!(parse(&[&tokens, "SC"]).unwrap_err(), message);
}

#[test]
fn letter_case_and_spacing_do_not_matter() {
    let layout = parse(&["  d1-D4\t0*1  1*2 sc\r\n", "D5-5"]).unwrap();
    assert_eq!(layout.to_string(), "D1-4 0 1*2 SC\nD5");
}

#[test]
fn a_token_in_a_message_is_escaped_and_cut_short() {
    assert!(parse(&["\x1b[2J"])
        .unwrap_err()
        .starts_with(r"'\u{1b}[2J' is not"));
    assert!(parse(&["\u{feff}D1"])
        .unwrap_err()
        .starts_with(r"'\u{feff}D1' is not"));
    assert!(parse(&[&"x".repeat(9000)]).unwrap_err().len() < 120);
}

#[test]
fn a_transfer_latches_only_with_its_own_length_and_fixed_bits() {
    let layout = parse(&["D1-2 SC 1"]).unwrap();
    let latch = |bits: &str| {
        let mut frame = Frame::default();
        let packet = bits.bytes().map(|bit| bit == b'1').collect();
        let fits = layout.transfers().all(|t| t.decode(&packet, &mut frame));
        (
            fits,
            frame.display.to_string(),
            frame.control.contains(Bit::SC),
        )
    };
    assert_eq!(latch("0111"), (true, "2".into(), true));
    for bits in ["0110", "011", "01110"] {
        assert_eq!(latch(bits), (false, String::new(), false));
    }
}

#[test]
fn any_shuffled_layout_prints_as_written_and_carries_any_frame() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut tokens = Vec::new();
        let mut last = 0;
        for _ in 0..rng.usize(1..12) {
            let first = last + 1;
            last = first + rng.u16(1..40);
            tokens.push(format!("D{first}-{last}"));
            tokens.push(format!("{}*{}", rng.u8(..2), rng.u8(2..9)));
        }
        let bits = rng.choose_multiple(Bit::ALL.iter().copied(), 8);
        tokens.extend(bits.iter().map(|bit| bit.name().to_owned()));
        rng.shuffle(&mut tokens);
        let lines: Vec<_> = tokens
            .chunks(rng.usize(4..7))
            .map(|t| t.join(" "))
            .collect();
        let layout = parse(&lines.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
        assert_eq!(layout.to_string(), lines.join("\n"));
        assert_eq!(layout.segments(), last);

        let frame = Frame {
            display: (1..=last).filter(|_| rng.bool()).collect(),
            control: bits.into_iter().filter(|_| rng.bool()).collect(),
        };
        let mut latched = Frame::default();
        for transfer in layout.transfers() {
            let packet = transfer.encode(&frame);
            let changes = packet != transfer.encode(&latched);
            assert_eq!(transfer.differs(&frame, &latched), changes);
            assert!(transfer.decode(&packet, &mut latched));
        }
        assert_eq!(latched, frame);
    }
}
