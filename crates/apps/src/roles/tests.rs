// SPDX-License-Identifier: MIT

use super::*;
use ccb_profile::BUILT_IN;

const TOYOTA: &str = "toyota-86120-08010";
/// Only one of its keys is known.
const HONDA: &str = "honda-accord-cd";

fn parts(profile: Profile) -> PanelParts {
    PanelParts {
        usable: profile.config().usable(),
        profile,
        input_keys: BTreeMap::new(),
    }
}

pub fn built_in(name: &str) -> PanelParts {
    let (_, text) = BUILT_IN.iter().find(|known| known.0 == name).unwrap();
    parts(Profile::parse(name, text.as_bytes()).unwrap())
}

fn overridden(file: &str) -> (Roles, Vec<String>) {
    let (roles, unusable) = Roles::new(vec![built_in(TOYOTA)], &toml::from_str(file).unwrap());
    (roles, unusable.into_iter().map(|it| it.cause).collect())
}

#[test]
fn every_built_in_panel_with_keys_can_work_a_radio() {
    use KeyRole::*;
    for (name, _) in BUILT_IN.iter().filter(|panel| panel.0 != HONDA) {
        let roles = Roles::built_in(name);
        for role in [
            Play,
            Stop,
            Next,
            Previous,
            VolumeUp,
            VolumeDown,
            Repeat,
            Random,
            Preset(6),
        ] {
            let has_keys = roles.key_names().count() > 0;
            let key = roles
                .key(role)
                .or(roles.key(Power).filter(|_| role == Stop));
            assert_eq!(key.is_some(), has_keys, "{name} {role:?}");
        }
    }
}

#[test]
fn keys_and_icons_have_the_roles_that_their_print_suggests() {
    use KeyRole::*;
    let clarion = Roles::built_in("clarion-drx7375r-dots");
    let roles = [
        Play, VolumeUp, VolumeDown, Previous, Next, Stop, Menu, Random, Repeat,
    ];
    let expected = [11, 12, 13, 14, 15, 18, 20, 21, 22];
    assert_eq!(roles.map(|role| clarion.key(role)), expected.map(Some));
    assert_eq!(Roles::built_in(HONDA).of_key(29), Some(Menu));
    for (panel, role, icon) in [
        ("roadstar-cd-354mp", IconRole::Play, "CD-IN"),
        ("scott-mcx80", IconRole::Mute, "MUTE"),
        ("clarion-drx7375r-text", IconRole::Repeat, "RPT"),
        (HONDA, IconRole::Random, "RDM"),
        ("sony-lc75826", IconRole::Random, "SHUF"),
    ] {
        assert_eq!(
            Roles::built_in(panel).icon(role).unwrap().name,
            icon,
            "{panel}"
        );
    }
}

#[test]
fn a_key_code_comes_before_a_name() {
    let text = "format = 1\n[chip]\nname = 'lc75853'\n[keys]\nplay = 1\n\
        next = { kd = 2, code = 'KEY_PLAYPAUSE' }\nright = 3\nx = { kd = 4, code = 'KEY_9' }";
    let profile = Profile::parse("test", text.as_bytes()).unwrap();
    let (roles, _) = Roles::new(vec![parts(profile)], &Overrides::default());
    let expected = [
        Some(KeyRole::Play),
        Some(KeyRole::Play),
        Some(KeyRole::Next),
        Some(KeyRole::Preset(9)),
    ];
    assert_eq!([1, 2, 3, 4].map(|kd| roles.of_key(kd)), expected);
}

#[test]
fn the_file_takes_a_key_from_its_usual_role() {
    let (roles, unusable) = overridden("keys = { Mute = 'CD', stop = 'kd7', random = '' }");
    assert_eq!(unusable, [""; 0]);
    assert_eq!(roles.of_key(29), Some(KeyRole::Mute));
    assert_eq!(roles.key(KeyRole::Play), None);
    assert_eq!(roles.key(KeyRole::Stop), Some(7));
    assert_eq!(roles.key(KeyRole::Random), None);
}

#[test]
fn a_name_that_cannot_be_used_is_reported_and_the_rest_holds() {
    let (roles, unusable) = overridden(
        "meter = 'vu'\nkeys = { play = 'am', stop = 'am', next = 'KD31' }\nicons.pm = 'md'",
    );
    let expected = [
        "\"am\" has another role already",
        "\"KD31\" is no key of this panel; ccbctl info lists them",
        "\"vu\" is no meter of this panel; ccbctl info lists them",
    ];
    assert_eq!(unusable, expected);
    assert_eq!(roles.icon(IconRole::Pm).unwrap().name, "MD");
}

#[test]
fn a_knob_frees_the_spare_keys_and_shares_with_the_proper_ones() {
    let volume_up = |name| {
        let mut panel = built_in(name);
        panel.input_keys.insert(101, "volume-up".into());
        let (roles, _) = Roles::new(vec![panel], &Overrides::default());
        Vec::from_iter(roles.keys(KeyRole::VolumeUp))
    };
    assert_eq!(volume_up(TOYOTA), [101]);
    assert_eq!(volume_up("clarion-drx7375r-dots"), [101, 12]);
}

#[test]
fn the_file_gives_a_role_several_keys() {
    let (roles, _) = overridden("keys.play = ['cd', 'power']");
    assert_eq!(Vec::from_iter(roles.keys(KeyRole::Play)), [29, 25]);
    assert!(roles.to_string().contains("play = [\"cd\", \"power\"]\n"));
}
