// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Character cells and fonts.

use ccb_protocol::cell::{draw_line, Cell};
use ccb_protocol::font;
use std::collections::BTreeSet;

fn cell(first: u16, parts: u16) -> Cell {
    Cell::from_list(&(first..first + parts).collect::<Vec<_>>()).unwrap()
}

fn lit(cell: Cell, character: u8) -> String {
    draw_line(&[cell], &[character], 0).to_string()
}

#[test]
fn every_kind_of_cell_draws_all_printable_ascii_exactly() {
    for parts in [7, 14, 16, 35] {
        let cell = cell(1, parts);
        assert_eq!(lit(cell, b' '), "");
        for character in b'!'..=b'~' {
            let (shape, name) = (cell.shape(character), char::from(character));
            assert!(shape != 0 && cell.can_draw(shape), "{name} in {parts}");
            assert_eq!(shape == cell.shape(b'?'), name == '?', "{name} in {parts}");
        }
    }
}

#[test]
fn anything_else_is_a_question_mark() {
    for cell in [cell(1, 7), cell(1, 35)] {
        for character in (0..b' ').chain(0x7f..=0xff) {
            assert_eq!(lit(cell, character), lit(cell, b'?'));
        }
    }
}

#[test]
fn no_two_dot_glyphs_or_14_segment_letters_are_alike() {
    assert_eq!(
        (b' '..=b'~').map(font::dots).collect::<BTreeSet<_>>().len(),
        95
    );
    let letters = (b'A'..=b'Z').map(|letter| lit(cell(1, 14), letter));
    assert_eq!(letters.collect::<BTreeSet<_>>().len(), 26);
}

#[test]
fn digits_light_what_the_factory_toyota_radio_lights() {
    let cells = [
        [48, 51, 47, 49, 55, 57, 53],
        [39, 42, 40, 43, 46, 45, 44],
        [36, 33, 29, 31, 34, 35, 32],
    ];
    let cells = cells.map(|strokes| Cell::from_list(&strokes).unwrap());
    let expected = "29,31-33,35-36,39-40,42,47-49,51,53,55,57";
    assert_eq!(draw_line(&cells, b"879", 0).to_string(), expected);
}

#[test]
fn strokes_and_dots_are_listed_in_the_documented_order() {
    // a b c d e f g1 g2 ul uc ur ll lc lr
    assert_eq!(lit(cell(1, 14), b'T'), "1,10,13");
    assert_eq!(lit(cell(1, 14), b'k'), "5-7,11,14");
    assert_eq!(lit(cell(1, 35), b'L'), "1,6,11,16,21,26,31-35");
}

#[test]
fn a_cell_that_lacks_a_stroke_falls_back_on_the_7_segment_glyph() {
    let no_centre = Cell::from_list(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 11, 12, 0, 14]).unwrap();
    assert_eq!(lit(no_centre, b'T'), "4-8");
    assert_eq!(lit(no_centre, b'X'), "9,11-12,14");
}

#[test]
fn a_list_of_another_length_is_no_cell() {
    let accepted = (0..64).filter(|&len| Cell::from_list(&vec![1; len]).is_some());
    assert_eq!(accepted.collect::<Vec<_>>(), [7, 14, 16, 35]);
}

#[test]
fn a_short_message_is_padded_and_a_long_one_wraps_round() {
    let cells = [cell(1, 7), cell(11, 7)];
    let line = |message: &[u8], position| draw_line(&cells, message, position).to_string();
    assert_eq!(line(b"", 0), "");
    assert_eq!(line(b"1", 0), "2-3");
    assert_eq!(line(b"1-7", 1), "7,11-13");
    assert_eq!(line(b"1-7", 2), "1-3,12-13");
}
