// SPDX-License-Identifier: MIT

//! Icons as LED class devices.
//!
//! Marks: spi sanitizers

use crate::toyota;
use rig::{Dir, Rig};

pub const LEDS: &str = r#"
    led-fm { label = "fm"; onnn,segments = <104>; };
    led-band { label = "band"; onnn,segments = <101 102>; };"#;

pub fn led(name: &str) -> Dir {
    Dir::new(format!("/sys/class/leds/ccb0:{name}"))
}

#[test]
fn an_led_lights_its_segments_over_the_framebuffer() {
    let rig = Rig::new(toyota().with(LEDS));
    led("band").set("brightness", 1);
    rig.model.settles("glass", "101-102");
    rig.sysfs.set("segments", "20,101");
    assert_eq!(rig.glass(), "20,101-102");
    assert_eq!(rig.sysfs.get("segments"), "20,101");
    led("band").set("brightness", 0);
    rig.model.settles("glass", "20,101");
}

#[test]
fn triggers_blink_an_icon_from_atomic_context() {
    let rig = Rig::new(toyota().with(LEDS));
    for trigger in ["timer", "heartbeat"] {
        led("fm").set("trigger", trigger);
        for glass in ["104", "", "104"] {
            rig.model.settles("glass", glass);
        }
    }
    led("fm").set("trigger", "none");
    rig.model.settles("glass", "");
}

#[test]
fn the_device_tree_gives_a_default_state_and_trigger() {
    let rig = Rig::new(toyota().with(
        r#"led-a { label = "a"; onnn,segments = <13>; default-state = "on"; };
        led-b { label = "b"; onnn,segments = <14>; linux,default-trigger = "heartbeat"; };"#,
    ));
    assert_eq!(led("a").get("brightness"), "1");
    rig.model.settles("glass", "13-14");
    rig.model.settles("glass", "13");
}

#[test]
fn an_led_with_no_label_is_named_after_its_display_and_node() {
    let rig = Rig::new(toyota().with("led-0 { onnn,segments = <13>; };"));
    led("led-0").set("brightness", 1);
    rig.model.settles("glass", "13");
}
