// SPDX-License-Identifier: MIT

//! The panel's keys, under the names that clients reserve.

use super::{hub::Hub, settings::KeyNames};
use crate::context::{Context, Failure};
use crate::roles::{KeyRole, Role, Roles};
use ccb_client::{KeyAction, KeyEvent};
use ccb_files::config_file::ConfigFile;
use std::{
    collections::{BTreeMap, BTreeSet},
    convert::Infallible,
};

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
    let usual =
        usual.flat_map(|(role, name)| roles.keys(role).map(move |key| (key, name.to_owned())));
    let mut names = BTreeMap::from_iter(usual);
    for (key, name) in chosen {
        let mut keys = Vec::from_iter(
            KeyRole::by_name(key)
                .into_iter()
                .flat_map(|it| roles.keys(it)),
        );
        if keys.is_empty() {
            keys = roles.keys_named(key);
        }
        if keys.is_empty() {
            let why = format!("{key:?} is no key of this panel, nor a role that has one");
            log!("{}", file.fault_at(name.span().start, why));
        }
        names.extend(keys.into_iter().map(|key| (key, name.get_ref().0.clone())));
    }
    names.retain(|_, name| !name.is_empty());
    names
}

/// The keys whose press went to a client. Another application has the repeats of the others.
#[derive(Default)]
struct Held(BTreeSet<u16>);

impl Held {
    /// Whether a client should hear of this event.
    fn is_stroke(&mut self, event: &KeyEvent, context: &Context) -> bool {
        let repeats = |role| REPEATING.contains(&role);
        match event.action {
            KeyAction::Pressed if context.taken_keys.borrow().contains(&event.kd) => {
                self.0.insert(event.kd);
                true
            }
            KeyAction::Repeated if self.0.contains(&event.kd) => {
                context.roles.of_key(event.kd).is_some_and(repeats)
            }
            KeyAction::Released => {
                self.0.remove(&event.kd);
                false
            }
            _ => false,
        }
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
    let (_taken, mut held) = (Taken(context), Held::default());
    let (mut keys, mut taken) = (context.panel.keys(), hub.taken_keys.subscribe());
    loop {
        context
            .taken_keys
            .replace(taken.borrow_and_update().clone());
        tokio::select! {
            biased;
            changed = taken.changed() => changed?,
            event = keys.next() => {
                let event = event?;
                let name = hub.key_names.get(&event.kd);
                if let Some(name) = name.filter(|_| held.is_stroke(&event, context)) {
                    hub.change(|server, now| server.press(name, now));
                }
            }
        }
    }
}
