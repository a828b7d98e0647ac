// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Glyphs for printable ASCII, as strokes and as dots.
//!
//! ```text
//!    a1    a2
//!  f ul uc ur b
//!    g1    g2
//!  e ll lc lr c
//!    d1    d2
//! ```

/// Strokes in the fullest cell.
pub const STROKES: usize = 16;
/// The strokes, in the order of a glyph's bits.
pub const STROKE_NAMES: [&str; STROKES] = [
    "a1", "a2", "b", "c", "d1", "d2", "e", "f", "g1", "g2", "ul", "uc", "ur", "ll", "lc", "lr",
];
/// Columns of a dot-matrix cell.
pub const DOT_COLUMNS: usize = 5;
/// Rows of a dot-matrix cell.
pub const DOT_ROWS: usize = 7;
/// Dots in a dot-matrix cell.
pub const DOTS: usize = DOT_COLUMNS * DOT_ROWS;

/// A glyph's bit for each stroke. `A`, `D` and `G` are both their halves.
#[allow(missing_docs)]
pub mod stroke {
    pub const A1: u16 = 1 << 0;
    pub const A2: u16 = 1 << 1;
    pub const B: u16 = 1 << 2;
    pub const C: u16 = 1 << 3;
    pub const D1: u16 = 1 << 4;
    pub const D2: u16 = 1 << 5;
    pub const E: u16 = 1 << 6;
    pub const F: u16 = 1 << 7;
    pub const G1: u16 = 1 << 8;
    pub const G2: u16 = 1 << 9;
    pub const UL: u16 = 1 << 10;
    pub const UC: u16 = 1 << 11;
    pub const UR: u16 = 1 << 12;
    pub const LL: u16 = 1 << 13;
    pub const LC: u16 = 1 << 14;
    pub const LR: u16 = 1 << 15;
    pub const A: u16 = A1 | A2;
    pub const D: u16 = D1 | D2;
    pub const G: u16 = G1 | G2;
}
use stroke::{A, A1, A2, B, C, D, D1, D2, E, F, G, G1, G2, LC, LL, LR, UC, UL, UR};

/// A character's 16-, 14- and 7-segment glyphs. Strokes give each letter one legible shape,
/// which serves for both cases.
pub fn strokes(character: u8) -> [u16; 3] {
    let (seven, fourteen) = capitals(character.to_ascii_uppercase());
    let sixteen = match character {
        b'%' => A1 | F | G1 | UC | UR | LL | G2 | C | D2 | LC,
        b'&' => A1 | D | E | G1 | UL | UC | LR,
        b'.' => D1,
        b':' => G1 | D1,
        b'[' => A2 | D2 | UC | LC,
        b']' => A1 | D1 | UC | LC,
        b'{' => A2 | D2 | G1 | UC | LC,
        b'}' => A1 | D1 | G2 | UC | LC,
        _ => fourteen,
    };
    [sixteen, fourteen, seven]
}

/// A letter's glyphs for cells that have seven strokes and only a few more, the best first.
pub fn sparing(character: u8) -> &'static [u16] {
    match character.to_ascii_uppercase() {
        b'B' => &[A | B | C | D | G | UC | LC],
        b'K' => &[E | F | G | UR | LR, B | E | F | G | LR],
        b'M' => &[A | B | C | E | F | UC, A | B | C | E | F | UC | LC],
        b'N' => &[B | C | E | F | UL],
        b'V' => &[B | C | UL | LR, UL | UR],
        b'W' => &[B | C | D | E | F | LC, B | C | D | E | F | UC | LC],
        b'Y' => &[B | F | G | LC, UL | UR | LL],
        _ => &[],
    }
}

/// The 7- and 14-segment glyphs.
fn capitals(character: u8) -> (u16, u16) {
    match character {
        b' ' => (0, 0),
        b'!' => (B | D, B | UC),
        b'"' => (B | F, F | UC),
        b'#' => (B | C | E | F | G | D, B | C | D | G | UC | LC),
        b'$' => (A | C | D | F, A | C | D | F | G | UC | LC),
        b'%' => (B | E | G, C | F | UR | LL),
        b'&' => (A | B | D | E | F | G, A | D | E | G1 | UL | UR | LR),
        b'\'' => (F, UC),
        b'(' => (A | D | E | F, UR | LR),
        b')' => (A | B | C | D, UL | LL),
        b'*' => (A | B | F | G, G | UL | UC | UR | LL | LC | LR),
        b'+' => (B | C | G, G | UC | LC),
        b',' => (D, LL),
        b'-' => (G, G),
        b'.' => (D, LC),
        b'/' => (B | E | G, UR | LL),
        b'0' => (A | B | C | D | E | F, A | B | C | D | E | F),
        b'1' => (B | C, B | C),
        b'2' => (A | B | D | E | G, A | B | D | E | G),
        b'3' => (A | B | C | D | G, A | B | C | D | G),
        b'4' => (B | C | F | G, B | C | F | G),
        b'5' => (A | C | D | F | G, A | C | D | F | G),
        b'6' => (A | C | D | E | F | G, A | C | D | E | F | G),
        b'7' => (A | B | C, A | B | C),
        b'8' => (A | B | C | D | E | F | G, A | B | C | D | E | F | G),
        b'9' => (A | B | C | D | F | G, A | B | C | D | F | G),
        b':' => (A | D, UC | LC),
        b';' => (A | C | D, UC | LL),
        b'<' => (D | E | G, UR | LR | G1),
        b'=' => (D | G, D | G),
        b'>' => (C | D | G, UL | LL | G2),
        b'?' => (A | B | E | G, A | B | G2 | LC),
        b'@' => (A | B | C | D | E | G, A | B | D | E | F | G2 | UC),
        b'A' => (A | B | C | E | F | G, A | B | C | E | F | G),
        b'B' => (C | D | E | F | G, A | B | C | D | G2 | UC | LC),
        b'C' => (A | D | E | F, A | D | E | F),
        b'D' => (B | C | D | E | G, A | B | C | D | UC | LC),
        b'E' => (A | D | E | F | G, A | D | E | F | G),
        b'F' => (A | E | F | G, A | E | F | G),
        b'G' => (A | C | D | E | F, A | C | D | E | F | G2),
        b'H' => (B | C | E | F | G, B | C | E | F | G),
        b'I' => (E | F, A | D | UC | LC),
        b'J' => (B | C | D | E, B | C | D | E),
        b'K' => (A | C | E | F | G, E | F | G1 | UR | LR),
        b'L' => (D | E | F, D | E | F),
        b'M' => (A | C | E, B | C | E | F | UL | UR),
        b'N' => (A | B | C | E | F, B | C | E | F | UL | LR),
        b'O' => (A | B | C | D | E | F, A | B | C | D | E | F),
        b'P' => (A | B | E | F | G, A | B | E | F | G),
        b'Q' => (A | B | C | F | G, A | B | C | D | E | F | LR),
        b'R' => (E | G, A | B | E | F | G | LR),
        b'S' => (A | C | D | F | G, A | C | D | F | G),
        b'T' => (D | E | F | G, A | UC | LC),
        b'U' => (B | C | D | E | F, B | C | D | E | F),
        b'V' => (C | D | E, E | F | UR | LL),
        b'W' => (B | D | F, B | C | E | F | LL | LR),
        b'X' => (C | F | G, UL | UR | LL | LR),
        b'Y' => (B | C | D | F | G, UL | UR | LC),
        b'Z' => (A | B | D | E, A | D | UR | LL),
        b'[' => (A | D | E | F, A | D | E | F),
        b'\\' => (C | F | G, UL | LR),
        b']' => (A | B | C | D, A | B | C | D),
        b'^' => (A | B | F, LL | LR),
        b'_' => (D, D),
        b'`' => (B, UL),
        b'{' => (A | D | E | F | G, A | D | G1 | UL | LL),
        b'|' => (E | F, UC | LC),
        b'}' => (A | C | D | G, A | D | G2 | UR | LR),
        b'~' => (A, F | UL | UR),
        _ => capitals(b'?'),
    }
}

/// A character's 5 by 7 glyph, row by row from the top left in bit 0.
pub fn dots(character: u8) -> u64 {
    let glyph = |character: u8| {
        DOT_GLYPHS
            .get(usize::from(character.wrapping_sub(b' ')))
            .copied()
    };
    glyph(character).or(glyph(b'?')).unwrap_or(0)
}

static DOT_GLYPHS: [u64; 95] = {
    let mut glyphs = [0; 95];
    let mut i = 0;
    while i < glyphs.len() * DOTS {
        let (glyph, dot) = (i / DOTS, i % DOTS);
        let line = DOT_ART[glyph / 8 * DOT_ROWS + dot / DOT_COLUMNS];
        if line[glyph % 8 * (DOT_COLUMNS + 1) + dot % DOT_COLUMNS] == b'#' {
            glyphs[glyph] |= 1 << dot;
        }
        i += 1;
    }
    glyphs
};

const DOT_ART: [&[u8]; 12 * DOT_ROWS] = [
    //        !     "     #     $     %     &     '
    b"..... ..#.. .#.#. .#.#. ..#.. ##..# .#... ..#..",
    b"..... ..#.. .#.#. .#.#. .#### ##..# #.#.. ..#..",
    b"..... ..#.. ..... ##### #.#.. ...#. #.#.. .#...",
    b"..... ..#.. ..... .#.#. .###. ..#.. .#... .....",
    b"..... ..#.. ..... ##### ..#.# .#... #.#.# .....",
    b"..... ..... ..... .#.#. ####. #..## #..#. .....",
    b"..... ..#.. ..... .#.#. ..#.. #..## .##.# .....",
    //  (     )     *     +     ,     -     .     /
    b"...#. .#... ..... ..... ..... ..... ..... ....#",
    b"..#.. ..#.. #.#.# ..#.. ..... ..... ..... ...#.",
    b".#... ...#. .###. ..#.. ..... ..... ..... ...#.",
    b".#... ...#. ##### ##### ..... ##### ..... ..#..",
    b".#... ...#. .###. ..#.. ..##. ..... ..... .#...",
    b"..#.. ..#.. #.#.# ..#.. ..#.. ..... ..##. .#...",
    b"...#. .#... ..... ..... .#... ..... ..##. #....",
    //  0     1     2     3     4     5     6     7
    b".###. ..#.. .###. .###. ...#. ##### .###. #####",
    b"#...# .##.. #...# #...# ..##. #.... #.... ....#",
    b"#..## #.#.. ....# ....# .#.#. ####. #.... ...#.",
    b"#.#.# ..#.. ..##. ..##. #..#. ....# ####. ..#..",
    b"##..# ..#.. .#... ....# ##### ....# #...# ..#..",
    b"#...# ..#.. #.... #...# ...#. #...# #...# ..#..",
    b".###. ##### ##### .###. ...#. .###. .###. ..#..",
    //  8     9     :     ;     <     =     >     ?
    b".###. .###. ..... ..... ....# ..... #.... .###.",
    b"#...# #...# ..##. ..##. ...#. ..... .#... #...#",
    b"#...# #...# ..##. ..##. ..#.. ##### ..#.. ....#",
    b".###. .#### ..... ..... .#... ..... ...#. ..##.",
    b"#...# ....# ..##. ..##. ..#.. ##### ..#.. ..#..",
    b"#...# ....# ..##. ..#.. ...#. ..... .#... .....",
    b".###. .###. ..... .#... ....# ..... #.... ..#..",
    //  @     A     B     C     D     E     F     G
    b".###. ..#.. ####. .###. ####. ##### ##### .###.",
    b"#...# .#.#. #...# #...# #...# #.... #.... #...#",
    b"#.### #...# #...# #.... #...# #.... #.... #....",
    b"#.#.# #...# ####. #.... #...# ####. ####. #..##",
    b"#.### ##### #...# #.... #...# #.... #.... #...#",
    b"#.... #...# #...# #...# #...# #.... #.... #...#",
    b".#### #...# ####. .###. ####. ##### #.... .###.",
    //  H     I     J     K     L     M     N     O
    b"#...# .###. ....# #...# #.... #...# #...# .###.",
    b"#...# ..#.. ....# #..#. #.... ##.## ##..# #...#",
    b"#...# ..#.. ....# #.#.. #.... #.#.# ##..# #...#",
    b"##### ..#.. ....# ##... #.... #.#.# #.#.# #...#",
    b"#...# ..#.. #...# #.#.. #.... #...# #..## #...#",
    b"#...# ..#.. #...# #..#. #.... #...# #..## #...#",
    b"#...# .###. .###. #...# ##### #...# #...# .###.",
    //  P     Q     R     S     T     U     V     W
    b"####. .###. ####. .###. ##### #...# #...# #...#",
    b"#...# #...# #...# #...# ..#.. #...# #...# #...#",
    b"#...# #...# #...# #.... ..#.. #...# #...# #...#",
    b"####. #...# ####. .###. ..#.. #...# .#.#. #.#.#",
    b"#.... #.#.# #..#. ....# ..#.. #...# .#.#. #.#.#",
    b"#.... #..#. #...# #...# ..#.. #...# ..#.. ##.##",
    b"#.... .##.# #...# .###. ..#.. .###. ..#.. #...#",
    //  X     Y     Z     [     \     ]     ^     _
    b"#...# #...# ##### .###. #.... .###. ..#.. .....",
    b"#...# #...# ....# .#... .#... ...#. .#.#. .....",
    b".#.#. .#.#. ...#. .#... .#... ...#. #...# .....",
    b"..#.. ..#.. ..#.. .#... ..#.. ...#. ..... .....",
    b".#.#. ..#.. .#... .#... ...#. ...#. ..... .....",
    b"#...# ..#.. #.... .#... ...#. ...#. ..... .....",
    b"#...# ..#.. ##### .###. ....# .###. ..... #####",
    //  `     a     b     c     d     e     f     g
    b".#... ..... #.... ..... ....# ..... ...## .....",
    b"..#.. ..... #.... ..... ....# ..... ..#.. .....",
    b"..... .###. ####. .#### .#### .###. .#### .####",
    b"..... ....# #...# #.... #...# #...# ..#.. #...#",
    b"..... .#### #...# #.... #...# ##### ..#.. .####",
    b"..... #...# #...# #.... #...# #.... ..#.. ....#",
    b"..... .#### ####. .#### .#### .###. ..#.. .###.",
    //  h     i     j     k     l     m     n     o
    b"#.... ..#.. ...#. #.... .##.. ..... ..... .....",
    b"#.... ..... ..... #.... ..#.. ..... ..... .....",
    b"####. .##.. ...#. #...# ..#.. ####. ####. .###.",
    b"#...# ..#.. ...#. #..#. ..#.. #.#.# #...# #...#",
    b"#...# ..#.. ...#. ###.. ..#.. #.#.# #...# #...#",
    b"#...# ..#.. #..#. #..#. ..#.. #.#.# #...# #...#",
    b"#...# .###. .##.. #...# .###. #.#.# #...# .###.",
    //  p     q     r     s     t     u     v     w
    b"..... ..... ..... ..... ..#.. ..... ..... .....",
    b"..... ..... ..... ..... ..#.. ..... ..... .....",
    b"####. .#### #.##. .#### .#### #...# #...# #...#",
    b"#...# #...# ##..# #.... ..#.. #...# #...# #...#",
    b"####. .#### #.... .###. ..#.. #...# .#.#. #.#.#",
    b"#.... ....# #.... ....# ..#.. #...# .#.#. #.#.#",
    b"#.... ....# #.... ####. ...## .#### ..#.. .#.#.",
    //  x     y     z     {     |     }     ~
    b"..... ..... ..... ...## ..#.. ##... .....",
    b"..... ..... ..... ..#.. ..#.. ..#.. .....",
    b"#...# #...# ##### ..#.. ..#.. ..#.. .#...",
    b".#.#. #...# ...#. .#... ..#.. ...#. #.#.#",
    b"..#.. .#### ..#.. ..#.. ..#.. ..#.. ...#.",
    b".#.#. ....# .#... ..#.. ..#.. ..#.. .....",
    b"#...# .###. ##### ...## ..#.. ##... .....",
];
