// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Segment lists and hex framebuffers.

use ccb_protocol::segments::{Change, Segments};
use std::collections::BTreeSet;

fn list(text: &str) -> String {
    Segments::parse(text, 126).map_or_else(|e| e.to_string(), |set| set.to_string())
}

fn hex(text: &str) -> String {
    Segments::parse_hex(text, 20).map_or_else(|e| e.to_string(), |set| set.to_string())
}

#[test]
fn a_list_is_read_in_any_order_case_and_spacing() {
    assert_eq!(list("33, d31-D32\t29,,29 126\r\n"), "29,31-33,126");
    assert_eq!(list("\n"), "");
}

#[test]
fn a_bad_list_names_the_item() {
    assert_eq!(list("1,0"), "'0' is outside 1-126");
    assert_eq!(list("120-127"), "'120-127' is outside 1-126");
    assert_eq!(list("65537"), "'65537' is outside 1-126");
    assert_eq!(list("4294967297"), "'4294967297' is outside 1-126");
    assert_eq!(list("9-3"), "the range '9-3' is reversed");
    for item in ["-1", "+1", "1-", "1-2-3", "0x10", "1.5", r"\u{feff}1"] {
        let text = item.replace(r"\u{feff}", "\u{feff}");
        assert_eq!(list(&text), format!("'{item}' is not a number or a range"));
    }
}

#[test]
fn a_list_may_fill_one_page() {
    assert_eq!(list(&"1,".repeat(2048)), "1");
    assert_eq!(
        list(&" ".repeat(4097)),
        "the list is longer than 4096 bytes"
    );
    let odd: Segments = (1..=960).step_by(2).collect();
    assert!(Change::new(odd, Segments::first(960)).to_string().len() < 4096);
}

#[test]
fn d1_is_bit_0_of_the_first_hex_byte() {
    assert_eq!(hex("01 80 0A\n"), "1,16,18,20");
    assert_eq!(hex("01800a"), "1,16,18,20");
    let set = Segments::parse("1,16,18,20", 20).unwrap();
    assert_eq!(set.hex(20).to_string(), "01 80 0a");
}

#[test]
fn a_bad_framebuffer_names_the_cause() {
    for text in ["0 1 2", "00000", "00 00 0g", "0x00 00 00", "00 00 é"] {
        assert_eq!(hex(text), "a framebuffer is pairs of hex digits");
    }
    assert_eq!(hex(""), "the framebuffer has 3 bytes, not 0");
    assert_eq!(
        hex(&"00".repeat(500)),
        "the framebuffer has 3 bytes, not 500"
    );
    assert_eq!(
        hex("00 00 10"),
        "the last byte sets D21, which this chip lacks"
    );
}

#[test]
fn a_change_clears_then_lights_and_leaves_the_rest() {
    let mut set = Segments::parse("1-5", 126).unwrap();
    Change::parse("3,9/2-4", 126).unwrap().apply(&mut set);
    assert_eq!(set.to_string(), "1,3,5,9");
}

#[test]
fn any_set_survives_each_text_form_and_acts_as_a_set() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let count = rng.u16(1..=960);
        let mut random = || -> BTreeSet<u16> {
            let density = rng.f32();
            (1..=count).filter(|_| rng.f32() < density).collect()
        };
        let (x, y) = (random(), random());
        let [a, b] = [&x, &y].map(|set| set.iter().copied().collect::<Segments>());
        assert_eq!(Segments::parse(&a.to_string(), count), Ok(a));
        assert_eq!(Segments::parse_hex(&a.hex(count).to_string(), count), Ok(a));
        let change = Change::new(a, b);
        assert_eq!(Change::parse(&change.to_string(), count), Ok(change));

        assert!((a | b).iter().eq(&x | &y));
        assert!((a & b).iter().eq(&x & &y));
        assert!((a ^ b).iter().eq(&x ^ &y));
        assert!((a - b).iter().eq(&x - &y));
        assert_eq!(a.intersects(&b), !x.is_disjoint(&y));
        assert_eq!(a.includes(&b), x.is_superset(&y));
    }
}
