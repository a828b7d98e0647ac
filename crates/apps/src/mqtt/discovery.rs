// SPDX-License-Identifier: MIT

//! The message by which Home Assistant finds the panel. It has no templates, so no name is ever run.

use super::lamp::{Kind, Lamp, FULL_BRIGHTNESS};
use super::topics::{Topics, AVAILABILITY, LAMP, LAMP_VALUE, NOTIFY, SET_LAMP, SET_TEXT, TEXT};
use crate::roles::Roles;
use ccb_client::KeyAction::{self, LongPressed, Pressed, Released, Repeated};
use serde_json::{json, Map, Value};

pub fn event_type(action: KeyAction) -> &'static str {
    match action {
        Pressed => "press",
        Repeated => "repeat",
        LongPressed => "long-press",
        Released => "release",
    }
}

pub fn message(
    id: &str,
    model: &str,
    roles: &Roles,
    lamp: Option<&Lamp>,
    topics: &Topics,
) -> String {
    let mut components = Map::new();
    let mut add = |part: &str, platform: &str, name: &str, mut component: Value| {
        component["platform"] = platform.into();
        component["name"] = name.into();
        component["unique_id"] = topics.own(part).into();
        components.insert(part.into(), component);
    };
    let notify = json!({ "command_topic": topics.own(NOTIFY) });
    add("notify", "notify", "Notification", notify);
    let text = json!({
        "command_topic": topics.own(SET_TEXT),
        "state_topic": topics.own(TEXT),
        // So that the text outlasts this program.
        "retain": true,
    });
    add("text", "text", "Text", text);
    if let Some(lamp) = lamp {
        add("lamp", "light", "Lamp", light(lamp, topics));
    }
    for (key, name) in roles.key_names() {
        let event = json!({
            "state_topic": topics.of_key(key),
            "device_class": "button",
            "event_types": ([Pressed, Repeated, LongPressed, Released].map(event_type)),
        });
        add(
            &format!("key-{key}"),
            "event",
            &format!("Key {name}"),
            event,
        );
    }
    let message = json!({
        "device": { "identifiers": [format!("ccb-panel-{id}")], "name": id, "model": model },
        "origin": { "name": "ccb-apps", "sw_version": env!("CARGO_PKG_VERSION") },
        "availability_topic": topics.own(AVAILABILITY),
        "components": components,
    });
    message.to_string()
}

fn light(lamp: &Lamp, topics: &Topics) -> Value {
    let (set, value) = (topics.own(SET_LAMP), topics.own(LAMP_VALUE));
    let mut light = match lamp.kind {
        Kind::Dimmer => json!({
            "brightness_command_topic": set,
            "brightness_state_topic": value,
            "brightness_scale": FULL_BRIGHTNESS,
        }),
        Kind::Port(_) if lamp.colours().is_empty() => json!({}),
        Kind::Port(_) => json!({
            "effect_command_topic": set,
            "effect_state_topic": value,
            "effect_list": lamp.colours(),
        }),
    };
    light["command_topic"] = set.into();
    light["state_topic"] = topics.own(LAMP).into();
    light
}
