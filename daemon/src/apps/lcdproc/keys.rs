// SPDX-License-Identifier: MIT

//! The panel's keys, under the names that clients reserve.

use super::{hub::Hub, settings::KeyNames};
use crate::context::{Context, Failure};
use crate::roles::{kd_by_name, KeyRole, Role, Roles};
use ccb_client::{KeyAction, KeyEvent};
use ccb_panel::config_file::ConfigFile;
use std::{collections::BTreeMap, convert::Infallible};

const USUAL_NAMES: [(KeyRole, &str); 5] = [
    (KeyRole::VolumeUp, "Up"),
    (KeyRole::VolumeDown, "Down"),
    (KeyRole::Previous, "Left"),
    (KeyRole::Next, "Right"),
    (KeyRole::Play, "Enter"),
];

const REPEATING: [KeyRole; 4] = [
    KeyRole::VolumeUp,
    KeyRole::VolumeDown,
    KeyRole::Previous,
    KeyRole::Next,
];

/// The name of each KD number that has one. What the file gives to no key is logged.
pub fn names(chosen: &KeyNames, roles: &Roles, file: &ConfigFile) -> BTreeMap<u16, String> {
    let usual = USUAL_NAMES.into_iter();
    let usual = usual.filter_map(|(role, name)| Some((roles.key(role)?, name.to_owned())));
    let mut names = BTreeMap::from_iter(usual);
    for (key, name) in chosen {
        let by_role = KeyRole::by_name(key).ok().and_then(|role| roles.key(role));
        match by_role.or_else(|| kd_by_name(roles.profile(), key)) {
            Some(kd) => drop(names.insert(kd, name.get_ref().0.clone())),
            None => {
                let why = format!("{key:?} is no key of this panel, nor a role that has one");
                log!("{}", file.fault_at(name.span().start, why));
            }
        }
    }
    names.retain(|_, name| !name.is_empty());
    names
}

fn is_stroke(event: &KeyEvent, roles: &Roles) -> bool {
    let repeats = |role| REPEATING.contains(&role);
    match event.action {
        KeyAction::Pressed => true,
        KeyAction::Repeated => roles.of_key(event.kd).is_some_and(repeats),
        KeyAction::LongPressed | KeyAction::Released => false,
    }
}

/// Gives the keys back to the other applications, however the server ends.
struct Taken<'a>(&'a Context);

impl Drop for Taken<'_> {
    fn drop(&mut self) {
        self.0.taken_keys.take();
    }
}

pub async fn forward(hub: &Hub, context: &Context) -> Result<Infallible, Failure> {
    let _taken = Taken(context);
    let (mut keys, mut taken) = (context.panel.keys(), hub.taken_keys.subscribe());
    loop {
        context
            .taken_keys
            .replace(taken.borrow_and_update().clone());
        tokio::select! {
            event = keys.next() => {
                let event = event?;
                let name = hub.key_names.get(&event.kd);
                if let Some(name) = name.filter(|_| is_stroke(&event, &context.roles)) {
                    hub.change(|server, now| server.press(name, now));
                }
            }
            changed = taken.changed() => changed?,
        }
    }
}
