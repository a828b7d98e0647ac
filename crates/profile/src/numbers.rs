// SPDX-License-Identifier: MIT

//! The part that each character of a text plays in a number or a time.

/// What a character is, beyond its shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// No part of a number.
    Plain,
    Digit,
    /// The `-` or `+` before a number.
    Sign,
    /// A point, colon or comma within a number.
    Separator,
    /// A number's only comma, which a point can stand for.
    DecimalComma,
    /// A space where a time has its colon, as when that blinks.
    DarkColon,
}

/// A character of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Character {
    pub c: char,
    pub role: Role,
}

impl Character {
    pub const SPACE: Self = Self {
        c: ' ',
        role: Role::Plain,
    };

    /// What it is placed as, so that a colon's blinking moves nothing.
    pub fn when_lit(self) -> char {
        match self.role {
            Role::DarkColon => ':',
            _ => self.c,
        }
    }
}

/// Gives each character its role.
pub(crate) fn find(text: &[char]) -> Vec<Character> {
    let role = |i: usize| role(&text[..i], text[i], &text[i + 1..]);
    let mut found = Vec::from_iter((0..text.len()).map(|i| Character {
        c: text[i],
        role: role(i),
    }));
    let is_in_number = |it: &Character| matches!(it.role, Role::Digit | Role::Separator);
    for number in found.split_mut(|it| !is_in_number(it)) {
        let mut separators = number.iter_mut().filter(|it| matches!(it.c, '.' | ','));
        if let (Some(only @ Character { c: ',', .. }), None) =
            (separators.next(), separators.next())
        {
            only.role = Role::DecimalComma;
        }
    }
    for at in dark_colons(text) {
        found[at].role = Role::DarkColon;
    }
    found
}

fn role(before: &[char], c: char, after: &[char]) -> Role {
    let follows_digit = before.last().is_some_and(char::is_ascii_digit);
    let follows_word = before.last().is_some_and(|it| it.is_alphanumeric());
    match (c, after) {
        ('0'..='9', _) => Role::Digit,
        ('+', ['0'..='9', ..]) => Role::Sign,
        ('-' | '+', ['0'..='9', ..] | ['.', '0'..='9', ..]) if !follows_word => Role::Sign,
        ('.', ['0'..='9', ..]) => Role::Separator,
        (':' | ',', ['0'..='9', ..]) if follows_digit => Role::Separator,
        _ => Role::Plain,
    }
}

/// The places of the spaces in `12 34`, `1 02 03` and `-- --`. Numbers that only stand side by
/// side, as in `1 87.9`, `3 12:34`, `CD1 12` or `21 15°`, keep their space.
fn dark_colons(text: &[char]) -> Vec<usize> {
    let mut places = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let groups = groups(&text[start..]);
        let length = groups
            .iter()
            .map(|group| group.len() + 1)
            .sum::<usize>()
            .saturating_sub(1);
        let (before, rest) = text.split_at(start);
        let (run, after) = rest.split_at(length);
        if is_time(&groups) && !run.contains(&':') && stands_alone(before, after) {
            places.extend((start..start + length).filter(|&i| text[i] == ' '));
        }
        start += length.max(1);
    }
    places
}

/// The groups of digits, or of dashes, that `text` starts with. One space or colon parts them.
fn groups(mut text: &[char]) -> Vec<&[char]> {
    let is_dashes = text.first() == Some(&'-');
    let is_figure = |c: &&char| {
        if is_dashes {
            **c == '-'
        } else {
            c.is_ascii_digit()
        }
    };
    let mut groups = Vec::new();
    while text.first().is_some_and(|c| is_figure(&c)) {
        let (group, rest) = text.split_at(text.iter().take_while(is_figure).count());
        groups.push(group);
        let [' ' | ':', rest @ ..] = rest else { break };
        text = rest;
    }
    groups
}

fn is_time(groups: &[&[char]]) -> bool {
    let is_sixtieths = |group: &&[char]| matches!(group, ['0'..='5', _] | ['-', '-']);
    match groups {
        [[_] | [_, _], rest @ ..] => matches!(rest.len(), 1 | 2) && rest.iter().all(is_sixtieths),
        _ => false,
    }
}

/// Whether the digits between these belong to no word, unit or other number.
fn stands_alone(before: &[char], after: &[char]) -> bool {
    let follows_something = match before {
        [.., '0'..='9', '.' | ','] => true,
        [.., last] => last.is_alphanumeric(),
        [] => false,
    };
    let ends_there = match after {
        ['.' | ',', '0'..='9', ..] => false,
        ['a' | 'A' | 'p' | 'P'] | ['a' | 'A' | 'p' | 'P', 'm' | 'M', ..] => true,
        [next, ..] => " .,)]/-".contains(*next),
        [] => true,
    };
    ends_there && !follows_something
}
