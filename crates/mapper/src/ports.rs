// SPDX-License-Identifier: MIT

//! What each output port does.

use crate::answer::{checked, yes_or_no};
use ccb_files::toml_text::key;
use ccb_profile::name;
use ccb_protocol::list::Mask;

/// A port that works something.
#[derive(Clone)]
struct Use {
    port: u16,
    name: String,
    /// What the thing is while the port is high.
    value: String,
}

#[derive(Clone, Default)]
pub(crate) struct Ports {
    /// How many the wiring has. No other pin is ever made a port.
    pub count: u16,
    /// One that turned out to go to the glass.
    on_glass: Option<u16>,
    answered: u16,
    uses: Vec<Use>,
}

impl Ports {
    /// The port to ask about next. Those above one that goes to the glass are likely to go there too.
    pub fn awaited(&self) -> Option<u16> {
        (self.answered < self.count && self.on_glass.is_none()).then_some(self.answered + 1)
    }

    /// Takes `n`, `glass`, `NAME` or `NAME VALUE`.
    pub fn answer(&mut self, port: u16, line: &str) -> Result<Option<String>, String> {
        match yes_or_no(line) {
            Some(true) => return Err("Type a name for what changed, as in backlight.".into()),
            Some(false) => {}
            None if line.is_empty() => {}
            None if line.eq_ignore_ascii_case("glass") => self.on_glass = Some(port),
            None => {
                let (name, value) = line.split_once(char::is_whitespace).unwrap_or((line, "on"));
                let (name, value) = (checked(name)?, checked(value.trim())?.to_lowercase());
                let earlier = self.uses.iter().find(|it| name::same(&it.name, &name));
                let name = earlier.map_or(name, |it| it.name.clone());
                self.uses.push(Use { port, name, value });
            }
        }
        self.answered = port;
        Ok(self.doubt())
    }

    pub fn doubt(&self) -> Option<String> {
        let port = self.on_glass?;
        Some(format!(
            "P{port} goes to the glass, and puts DC on it. Lower ports in the wiring to {} or fewer, and map again.",
            port - 1
        ))
    }

    /// The entries of `[ports]`.
    pub fn entries(&self) -> Vec<(&str, String)> {
        let mut names = Vec::from_iter(self.uses.iter().map(|it| it.name.as_str()));
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(|it| (it, self.values(it))).collect()
    }

    fn values(&self, name: &str) -> String {
        let mut values: Vec<(&str, Mask)> = Vec::new();
        for it in self.uses.iter().filter(|it| it.name == name) {
            match values.iter_mut().find(|(value, _)| *value == it.value) {
                Some((_, high)) => high.set(it.port, true),
                None => values.push((&it.value, Mask::only(it.port))),
            }
        }
        let entry = |&(value, high): &(&str, Mask)| format!("{} = {}", key(value), ports(high));
        match values[..] {
            [("on", high)] => ports(high),
            [("off", high)] => format!("{{ on = [], off = {} }}", ports(high)),
            _ => format!(
                "{{ {} }}",
                Vec::from_iter(values.iter().map(entry)).join(", ")
            ),
        }
    }
}

fn ports(high: Mask) -> String {
    let numbers = Vec::from_iter(high.iter());
    match numbers[..] {
        [port] => port.to_string(),
        _ => format!("{numbers:?}"),
    }
}
