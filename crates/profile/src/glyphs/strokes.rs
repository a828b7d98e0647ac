// SPDX-License-Identifier: MIT

//! Symbols in strokes. None looks like a digit, since it may stand beside one.

use ccb_protocol::cell::Cell;
use ccb_protocol::font::stroke::*;

/// A symbol's shapes, the finest first, and the ASCII character for a cell that has none of them.
fn glyph(c: char) -> Option<(&'static [u16], u8)> {
    Some(match c {
        '°' => (&[A1 | F | G1 | UC, A | B | F | G], b'\''),
        '±' => (&[G | UC | LC | D], b'='),
        '×' | '✗' | '🔇' => (&[], b'X'),
        '÷' => (&[A | G | D], b'/'),
        '·' | '•' => (&[], b'\''),
        'µ' => (&[], b'U'),
        '…' => (&[], b'_'),
        '£' => (&[A2 | UC | LC | G | D], b'L'),
        '€' => (&[A | D | E | F | G1], b'E'),
        '¥' => (&[UL | UR | G | LC], b'Y'),
        '¢' => (&[D | E | G], b'C'),
        '«' | '⏪' => (&[UR | LR], b'<'),
        '»' | '⏩' => (&[UL | LL], b'>'),
        '¡' => (&[], b'!'),
        '¿' => (&[D | E | G1 | UC, B | D | E | G], b'?'),
        '←' => (&[UR | LR | G2], b'<'),
        '→' => (&[UL | LL | G1], b'>'),
        '↑' | '▲' => (&[LL | LR | LC, A | B | F], b'^'),
        '↓' | '▼' => (&[UL | UR | UC, C | D | E], b'V'),
        '↖' => (&[A | F | UL | LR, A | F], b'\\'),
        '↗' => (&[A | B | UR | LL, A | B], b'/'),
        '↘' => (&[C | D | UL | LR, C | D], b'\\'),
        '↙' => (&[D | E | UR | LL, D | E], b'/'),
        '▶' | '⏯' => (&[E | F | UL | LL], b'>'),
        '◀' => (&[B | C | UR | LR], b'<'),
        '⏭' => (&[B | C | UL | LL], b'>'),
        '⏮' => (&[E | F | UR | LR], b'<'),
        '⏸' => (&[C | E], b'"'),
        '■' | '●' => (&[C | D | E | G], b'#'),
        '⏏' => (&[D | LL | LR, A | B | F | D], b'^'),
        '♪' | '♫' => (
            &[
                A2 | UC | LC | G1 | E | D1,
                B | C | D | LC | G2,
                B | C | D | E | G,
            ],
            b'#',
        ),
        '✓' => (&[E | LL | UR], b'V'),
        '⚠' | '🔔' | '⏰' => (&[], b'!'),
        '█' => (&[u16::MAX], b'#'),
        '♥' | '★' | '☀' | '❄' => (&[G | UL | UC | UR | LL | LC | LR, A | G | D], b'*'),
        '☾' => (&[], b'('),
        '☁' | '⛅' => (&[C | D | E | G], b'~'),
        '🌧' | '☂' | '💧' => (&[A | B | F | G | LC, A | C | E], b'\''),
        '🌫' => (&[A | G | D], b'='),
        '⚡' => (&[UR | G | LL, B | G | E], b'/'),
        '🔁' => (&[], b'@'),
        '🔀' => (&[], b'X'),
        '🔊' => (&[B | C | UR | LR], b'<'),
        '🌡' => (&[], b'T'),
        _ => return None,
    })
}

pub(super) fn shape(cell: &Cell, c: char) -> Option<u64> {
    let (shapes, stand_in) = glyph(c)?;
    let mut shapes = shapes.iter().copied().map(u64::from);
    let own = shapes.find(|&shape| cell.can_draw(shape));
    Some(own.unwrap_or_else(|| cell.shape(stand_in)))
}
