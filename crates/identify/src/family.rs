// SPDX-License-Identifier: MIT

//! The layouts that a chip may have, where ours is in doubt.
//!
//! They follow the known ones: all transfers with display bits have one length, in whole bytes, and
//! the control bits lie against the display bits or against the ending.

use ccb_protocol::chip::{Chip, Mode};

/// The candidates for `chip` at `duty`, ours first, each as one string per transfer. There are none
/// if its layout is not in doubt.
pub fn family(chip: &Chip, duty: u16) -> Vec<Vec<String>> {
    let is_wanted = |mode: &&Mode| mode.duty == duty && mode.evidence.is_doubtful();
    let Some(ours) = chip.modes.iter().find(is_wanted) else {
        return Vec::new();
    };
    match (chip.name, duty) {
        ("lc75852", _) => lc75852(),
        ("lc75857", _) => lc75857(),
        ("lc75808", _) => lc75808(ours),
        ("lc75822", 2) => lc75822(),
        _ => vec![ours.layout.iter().map(|&it| it.into()).collect()],
    }
}

/// A transfer of the display bits after the first `earlier`, then `zeros`, then `rest`.
fn transfer(earlier: usize, display_bits: usize, zeros: usize, rest: &str) -> String {
    let (first, last) = (earlier + 1, earlier + display_bits);
    format!("D{first}-{last}{} {rest}", padding(zeros))
}

fn padding(zeros: usize) -> String {
    match zeros {
        0 => String::new(),
        1 => " 0".into(),
        _ => format!(" 0*{zeros}"),
    }
}

/// On the wire, an ending of two bits is one more zero and an ending of one.
fn lc75852() -> Vec<Vec<String>> {
    const CONTROL: &str = "S0 S1 K0 K1 P0 P1 SC";
    // The first transfer's display bits, and its zeros before and after the control bits.
    let shapes = [
        (45, 3, 1),
        (45, 2, 2),
        (45, 0, 4),
        (46, 2, 1),
        (46, 1, 2),
        (46, 0, 3),
        (48, 0, 1),
        (48, 7, 2),
        (48, 0, 9),
    ];
    let layout = |(split, before, after)| {
        let length = split + before + CONTROL.split(' ').count() + after;
        let rest = 90 - split;
        vec![
            transfer(0, split, before, &(CONTROL.to_owned() + &padding(after))),
            transfer(split, rest, length - rest - 1, "1"),
        ]
    };
    shapes.map(layout).into()
}

fn lc75857() -> Vec<Vec<String>> {
    const CONTROL: &str = "SP KC0 KC1 KC2 KSC K0 K1 P0 P1 P2 SC DR DT FC0 FC1 FC2 OC";
    const ENDING_BITS: usize = 2;
    let splits: [[usize; 4]; 5] = [
        [44, 40, 40, 40],
        [44, 44, 40, 36],
        [44, 44, 44, 32],
        [40, 40, 40, 44],
        [48, 40, 40, 36],
    ];
    let mut layouts = Vec::new();
    for split in splits {
        let used = split[0] + CONTROL.split(' ').count() + ENDING_BITS;
        let length = used.next_multiple_of(8);
        for (before, after) in [(length - used, 0), (0, length - used)] {
            let control = format!("{CONTROL}{} 0 0", padding(after));
            let mut layout = vec![transfer(0, split[0], before, &control)];
            for (i, ending) in (1..).zip(["0 1", "1 0", "1 1"]) {
                let zeros = length - split[i] - ENDING_BITS;
                layout.push(transfer(split[..i].iter().sum(), split[i], zeros, ending));
            }
            layouts.push(layout);
        }
    }
    layouts
}

/// Only the zeros after the display bits are in doubt.
fn lc75808(ours: &Mode) -> Vec<Vec<String>> {
    const ENDINGS: [&str; 4] = ["0 0 0", "0 0 1", "0 1 0", "0 1 1"];
    let display_bits = 15 * usize::from(ours.duty);
    let fewest_zeros = (display_bits + 3).next_multiple_of(8) - display_bits - 3;
    let control = ours.layout.last().map(|&it| it.to_owned());
    let layout = |more: usize| {
        let displays = ENDINGS.iter().enumerate().map(|(i, ending)| {
            transfer(i * display_bits, display_bits, fewest_zeros + more, ending)
        });
        displays.chain(control.clone()).collect()
    };
    [0, 8, 16].map(layout).into()
}

/// Three bits follow the display bits. One is DP, and a later one says which transfer this is.
fn lc75822() -> Vec<Vec<String>> {
    let ends = [
        ("DP 0 0", "0*2 1"),
        ("0 DP 0", "0*2 1"),
        ("DP 0 0", "0 1 0"),
    ];
    let layout = |(first, second)| vec![transfer(0, 53, 0, first), transfer(53, 53, 0, second)];
    ends.map(layout).into()
}
