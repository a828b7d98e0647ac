// SPDX-License-Identifier: MIT

//! Device-tree source. Users' text enters it only through the functions here.

use super::ascii;
use crate::name;
use std::fmt::Display;

/// Source text, indented as its nodes nest.
#[derive(Default)]
pub(super) struct Source {
    pub text: String,
    depth: usize,
}

impl Source {
    pub fn line(&mut self, line: impl Display) {
        self.text += &format!("{}{line}\n", "\t".repeat(self.depth));
    }

    pub fn node(&mut self, name: impl Display, body: impl FnOnce(&mut Self)) {
        if !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
        self.line(format!("{name} {{"));
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.line("};");
    }

    pub fn property(&mut self, name: &str, value: impl Display) {
        self.line(format!("{name} = {value};"));
    }

    /// A property with one value to a line, each with an optional remark. Nothing if there are no
    /// values.
    pub fn list(&mut self, name: &str, values: Vec<(String, Option<&str>)>) {
        let count = values.len();
        if count > 0 {
            self.line(format!("{name} ="));
        }
        for (n, (value, remark)) in (1..).zip(values) {
            let end = if n == count { ';' } else { ',' };
            let remark = remark.map_or(String::new(), |text| format!(" {}", comment(text)));
            self.line(format!("\t{value}{end}{remark}"));
        }
    }
}

/// `<1 2 3>`.
pub(super) fn numbers(numbers: impl IntoIterator<Item = impl Display>) -> String {
    let numbers: Vec<_> = numbers.into_iter().map(|n| n.to_string()).collect();
    format!("<{}>", numbers.join(" "))
}

/// A string that gives back exactly these bytes, with or without the C preprocessor.
pub(super) fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// `text` in ASCII, with `_` for everything but letters, digits and `kept`.
fn plain(text: &str, kept: &str) -> String {
    let keep = |c: char| c.is_ascii_alphanumeric() || kept.contains(c);
    let ascii = ascii::spell(text);
    ascii
        .chars()
        .map(|c| if keep(c) { c } else { '_' })
        .collect()
}

/// A comment that nothing in `text` can end.
pub(super) fn comment(text: &str) -> String {
    format!("/* {} */", plain(text, " .,:;+-()/'@"))
}

/// Names as LED labels, in order: of a few safe characters, and no two alike.
pub(super) fn led_labels(names: &[&str]) -> Vec<String> {
    let cut = |text: &str, suffix: &str| {
        let room = name::MAX_CHARS - suffix.len();
        text.chars().take(room).collect::<String>() + suffix
    };
    let bases: Vec<_> = names.iter().map(|it| cut(&plain(it, ".+-"), "")).collect();
    let mut labels: Vec<String> = Vec::new();
    for (&name, base) in names.iter().zip(&bases) {
        // A name that needs no change keeps its label, wherever it comes in the list.
        let is_taken = |label: &str| {
            let mut others = names.iter().copied().filter(|&other| other != name);
            others.any(|other| other == label) || labels.iter().any(|other| other == label)
        };
        let (mut label, mut n) = (base.clone(), 1);
        while is_taken(&label) {
            n += 1;
            label = cut(base, &format!("-{n}"));
        }
        labels.push(label);
    }
    labels
}
