// SPDX-License-Identifier: MIT

//! The one reader of TOML, and the quoting for those who write it.

use crate::error::line_after;
use serde::de::DeserializeOwned;
use toml_parser::{lexer::TokenKind, Source};
use toml_write::{ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder};

/// The parser recurses, and limits brackets and dotted keys only each by themselves.
const MAX_DEPTH: usize = 32;

/// What is wrong at one place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// In bytes.
    pub offset: usize,
    /// It may have several lines.
    pub cause: String,
}

impl Fault {
    /// Its line in `text`, counted from 1.
    pub fn line_in(&self, text: &str) -> usize {
        line_after(&text.as_bytes()[..self.offset.min(text.len())])
    }

    /// What follows it on that line.
    pub fn rest_of_line<'t>(&self, text: &'t str) -> &'t str {
        let rest = text.get(self.offset..).unwrap_or_default();
        rest.lines().next().unwrap_or_default()
    }
}

/// Refuses a table's header, or a key with its value, that has too many levels.
pub(crate) fn check_depth(text: &str) -> Result<(), Fault> {
    use TokenKind::*;
    let (mut depth, mut open_brackets) = (0, Vec::new());
    for token in Source::new(text).lex() {
        match token.kind() {
            Dot => depth += 1,
            LeftSquareBracket | LeftCurlyBracket => {
                depth += 1;
                open_brackets.push(depth);
            }
            RightSquareBracket | RightCurlyBracket => drop(open_brackets.pop()),
            Comma | Newline => depth = open_brackets.last().copied().unwrap_or(0),
            _ => {}
        }
        if depth > MAX_DEPTH {
            return Err(Fault {
                offset: token.span().start(),
                cause: format!("brackets and dotted keys nest more than {MAX_DEPTH} deep"),
            });
        }
    }
    Ok(())
}

/// Parses a decoded text.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    check_depth(text)?;
    toml::from_str(text).map_err(|error| Fault {
        offset: error.span().map_or(0, |span| span.start),
        cause: error.message().into(),
    })
}

/// A string in double quotes, on one line.
pub fn string(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

/// A key, which is quoted only if it has to be.
pub fn key(name: &str) -> String {
    let key = TomlKeyBuilder::new(name);
    key.as_unquoted().unwrap_or(key.as_basic()).to_toml_key()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line_of_fault(text: &str) -> Option<usize> {
        let fault = parse::<toml::Table>(text).err()?;
        assert!(fault.cause.contains("more than 32 deep"), "{fault:?}");
        Some(fault.line_in(text))
    }

    #[test]
    fn each_way_to_nest_is_taken_up_to_the_limit() {
        for (levels, fault) in [(32, None), (33, Some(2)), (5000, Some(2))] {
            for nested in [
                format!("a = {}1{}", "[".repeat(levels), "]".repeat(levels)),
                format!("a = {}1{}", "{a=".repeat(levels), "}".repeat(levels)),
                format!("{}a = 1", "a.".repeat(levels)),
                format!("[{}a]", "a.".repeat(levels - 1)),
                format!("a = [[], {{b = 1, {}a = 1}}]", "a.".repeat(levels - 2)),
            ] {
                assert_eq!(
                    line_of_fault(&format!("b = 1\n{nested}")),
                    fault,
                    "{nested}"
                );
            }
        }
    }

    #[test]
    fn neighbours_strings_and_comments_are_not_levels() {
        let (signs, lists) = ("[{.".repeat(99), "[1.5],".repeat(99));
        let text = format!("a = '{signs}' # {signs}\nb = \"\"\"\\\"\n{signs}\"\"\"\nc = [{lists}]");
        assert_eq!(line_of_fault(&text), None);
    }
}
