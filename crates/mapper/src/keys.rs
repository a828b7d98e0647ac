// SPDX-License-Identifier: MIT

//! Keys, learned by naming them and then pressing them in turn.

use crate::answer;
use ccb_profile::name;
use ccb_protocol::keys::{COLUMNS, KEYS};
use std::collections::VecDeque;

#[derive(Clone)]
pub(crate) struct Keys {
    /// Names and KD numbers.
    pub named: Vec<(String, u16)>,
    /// Whether the user has no more to name.
    pub done: bool,
    to_press: VecDeque<String>,
    /// The lowest KD number on a row that scans.
    first: u16,
}

impl Keys {
    pub fn new(rows: u16) -> Self {
        Self {
            named: Vec::new(),
            done: rows == 0,
            to_press: VecDeque::new(),
            first: KEYS.saturating_sub(rows.saturating_mul(COLUMNS)) + 1,
        }
    }

    /// The name of the key to press next.
    pub fn awaited(&self) -> Option<&str> {
        self.to_press.front().map(String::as_str)
    }

    /// Takes a line of names. A name that is known already is learned afresh.
    pub fn name(&mut self, line: &str) -> Result<(), String> {
        if line.is_empty() {
            self.done = true;
            return Ok(());
        }
        let names = answer::names(line, KEYS.into())?;
        let is_again = |known: &str| names.iter().any(|new| name::same(new, known));
        self.named.retain(|(known, _)| !is_again(known));
        self.to_press = names.into();
        Ok(())
    }

    /// Takes a press of the awaited key, or the lack of one.
    pub fn press(&mut self, kd: Option<u16>) -> Result<String, String> {
        if let Some((name, kd)) = self.named.iter().find(|key| Some(key.1) == kd) {
            return Err(format!("That key, KD{kd}, is already {name}."));
        }
        if let Some(kd) = kd.filter(|kd| !(self.first..=KEYS).contains(kd)) {
            return Err(format!("KD{kd} is not on a row that scans."));
        }
        let name = self.to_press.pop_front().ok_or("No key was asked for.")?;
        let Some(kd) = kd else {
            return Ok(format!(
                "No press came for {name}. It may have a wire of its own."
            ));
        };
        self.named.push((name, kd));
        Ok(format!("That is KD{kd}."))
    }
}
