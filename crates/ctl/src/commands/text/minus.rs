// SPDX-License-Identifier: MIT

//! Lets a word of `text` start with a minus, as in `-3dB` and `--:--`.
//!
//! clap could take any such word, but would then take a mistyped option too, and every option after
//! the first word. So the words are moved behind a `--` before it sees them.

use clap::{Arg, Command};
use std::{ffi::OsString, os::unix::ffi::OsStrExt};

const COMMAND: &str = "text";
const END_OF_OPTIONS: &str = "--";

/// An option has a letter after its one or two dashes.
fn is_option(argument: &OsString) -> bool {
    match argument.as_bytes() {
        [b'-', b'-', first, ..] | [b'-', first, ..] => first.is_ascii_alphabetic(),
        _ => false,
    }
}

/// Whether `option` is one of `known`, and leaves its value to the next argument.
fn awaits_value(option: &OsString, known: &[&Arg]) -> bool {
    let option = option.to_string_lossy();
    let with_value = || known.iter().filter(|it| it.get_action().takes_values());
    if let Some(name) = option.strip_prefix("--") {
        return with_value().any(|it| it.get_long() == Some(name));
    }
    // In a cluster such as -bf, whatever follows such a letter is its value.
    let takes_value = |letter| with_value().any(|it| it.get_short() == Some(letter));
    option.find(takes_value) == Some(option.len() - 1)
}

/// The command line, with the words of `text` last. Any other command's is left as it is.
pub fn put_words_last(command_line: &Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let own = command_line.find_subcommand(COMMAND).into_iter();
    let own = own.flat_map(Command::get_arguments);
    let known: Vec<_> = command_line.get_arguments().chain(own).collect();

    let mut rest = arguments.iter().cloned();
    let mut sorted = Vec::from_iter(rest.next());
    let mut words = Vec::new();
    let mut is_in_command = false;
    while let Some(argument) = rest.next() {
        if is_option(&argument) {
            let has_value = awaits_value(&argument, &known);
            sorted.push(argument);
            if has_value {
                // Without its value, it must not take the `--` or a word for one.
                let Some(value) = rest.next() else {
                    return sorted;
                };
                sorted.push(value);
            }
        } else if is_in_command && argument == END_OF_OPTIONS {
            words.extend(&mut rest);
        } else if is_in_command {
            words.push(argument);
        } else if argument == COMMAND {
            is_in_command = true;
            sorted.push(argument);
        } else {
            return arguments;
        }
    }
    if !words.is_empty() {
        sorted.push(END_OF_OPTIONS.into());
    }
    sorted.extend(words);
    sorted
}
