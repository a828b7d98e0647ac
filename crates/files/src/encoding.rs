// SPDX-License-Identifier: MIT

//! Text as editors save it.

use crate::error::{line_after, Error};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
/// `origin` names the bytes in an error.
pub fn decode(origin: &str, bytes: &[u8]) -> Result<String, Error> {
    to_text(bytes).map_err(|(line, cause)| Error::new(origin, Some(line), cause))
}

fn to_text(bytes: &[u8]) -> Result<String, (usize, &'static str)> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err((1, "the text is UTF-32; save it as UTF-8"));
        }
        // Without a mark, UTF-16 shows in the zero half of its first character.
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            let line = line_after(&bytes[..error.utf8_error().valid_up_to()]);
            (line, "this is not UTF-8 or UTF-16 text; save it as UTF-8")
        })?,
    };
    if let Some(at) = text.find('\0') {
        let line = line_after(&text.as_bytes()[..at]);
        return Err((line, "this is not text: it holds a zero byte"));
    }
    let text = text.trim_start_matches('\u{feff}');
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, (usize, &'static str)> {
    const BROKEN: &str = "the UTF-16 text is damaged or cut short";
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let mut text = String::new();
    for c in char::decode_utf16(units) {
        text.push(c.map_err(|_| (line_after(text.as_bytes()), BROKEN))?);
    }
    if bytes.len() % 2 == 1 {
        return Err((line_after(text.as_bytes()), BROKEN));
    }
    Ok(text)
}
