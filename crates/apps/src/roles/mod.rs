// SPDX-License-Identifier: MIT

//! What a panel's keys, icons and meter are used for.

mod known;
mod overrides;
#[cfg(test)]
mod tests;

pub use known::{IconRole, KeyRole, Role, PRESETS};
pub use overrides::Overrides;

use ccb_client::Update;
use ccb_profile::{Align, Field, Profile};
use ccb_protocol::list::without_prefix;
use overrides::{look_up, Name, Unusable};
use std::{collections::BTreeMap, fmt};

const KD_NUMBERS: std::ops::RangeInclusive<u16> = 1..=30;

pub struct Roles {
    profile: Profile,
    /// KD numbers.
    keys: BTreeMap<KeyRole, u16>,
    icons: BTreeMap<IconRole, String>,
    meter: Option<String>,
    number_field: Option<String>,
}

impl Roles {
    pub fn new(profile: Profile, file: &Overrides) -> (Self, Vec<Unusable>) {
        let mut unusable = Vec::new();
        let key = |name: &str| kd_by_name(&profile, name);
        let icon = |name: &str| Some(profile.icon(name)?.name().to_owned());
        let meter = |name: &str| Some(profile.meter(name)?.name().to_owned());
        let field = |name: &str| Some(profile.field(name)?.name().to_owned());
        let key_by_code = |role: KeyRole| {
            let with_code = |code| profile.keys().iter().find(|key| key.code == Some(code));
            Some(role.codes().into_iter().find_map(with_code)?.kd)
        };

        let keys = assign(&file.keys, "key", key, key_by_code, &mut unusable);
        let icons = assign(&file.icons, "icon", icon, |_| None, &mut unusable);
        let meter = match &file.meter {
            Some(name) => look_up(name, "meter", meter, &mut unusable),
            None => profile.meters().first().map(|it| it.name().to_owned()),
        };
        let number_field = match &file.number_field {
            Some(name) => look_up(name, "field", field, &mut unusable),
            None => ["preset", "channel"].into_iter().find_map(field),
        };
        let is_not_main = |name: &String| profile.default_field().map(Field::name) != Some(name);
        let roles = Self {
            keys,
            icons,
            meter,
            number_field: number_field.filter(is_not_main),
            profile,
        };
        (roles, unusable)
    }

    pub fn profile(&self) -> &Profile {
        &self.profile
    }

    pub fn of_key(&self, kd: u16) -> Option<KeyRole> {
        let mut keys = self.keys.iter();
        keys.find_map(|(&role, &own)| (own == kd).then_some(role))
    }

    /// The KD number of the key with this role.
    pub fn key(&self, role: KeyRole) -> Option<u16> {
        self.keys.get(&role).copied()
    }

    pub fn icon(&self, role: IconRole) -> Option<&str> {
        self.icons.get(&role).map(String::as_str)
    }

    /// `update`, with the icon of this role switched if there is one.
    pub fn with_icon(&self, update: Update, role: IconRole, on: bool) -> Update {
        match self.icon(role) {
            Some(icon) => update.icon(icon, on),
            None => update,
        }
    }

    pub fn meter(&self) -> Option<&str> {
        self.meter.as_deref()
    }

    /// The small field, for a preset's number.
    pub fn number_field(&self) -> Option<&str> {
        self.number_field.as_deref()
    }

    /// Whether the main field shows all of `text` without scrolling.
    pub fn fits(&self, text: &str) -> bool {
        let field = self.profile.default_field();
        field.is_some_and(|field| field.lay_out(text, Align::Auto).steps() <= 1)
    }

    /// The first wording that fits, or else the last.
    pub fn first_that_fits<const N: usize>(&self, wordings: [String; N]) -> String {
        let fitting = wordings.iter().find(|text| self.fits(text));
        fitting.or(wordings.last()).cloned().unwrap_or_default()
    }
}

/// The key with this name in the profile, or else the one that is written `KDn`.
pub fn kd_by_name(profile: &Profile, name: &str) -> Option<u16> {
    let number = Some(without_prefix(name, "KD")).filter(|&number| number != name);
    let numbered = || number?.parse().ok().filter(|kd| KD_NUMBERS.contains(kd));
    profile.key_by_name(name).or_else(numbered)
}

/// Gives each role one part at most, and each part one role. The file decides first, then `declared`,
/// then the role's own name, and last its other names.
fn assign<R: Role, Part: PartialEq>(
    file: &BTreeMap<R, Name>,
    kind: &str,
    by_name: impl Fn(&str) -> Option<Part>,
    declared: impl Fn(R) -> Option<Part>,
    unusable: &mut Vec<Unusable>,
) -> BTreeMap<R, Part> {
    let mut parts = BTreeMap::new();
    let is_free = |parts: &BTreeMap<R, Part>, part: &Part| !parts.values().any(|it| it == part);
    for (&role, name) in file {
        match look_up(name, kind, &by_name, unusable) {
            Some(part) if is_free(&parts, &part) => drop(parts.insert(role, part)),
            Some(_) => unusable.push(Unusable::new(name, "has another role already")),
            None => {}
        }
    }

    let mut open_roles = R::all();
    open_roles.retain(|role| !file.contains_key(role));
    let mut candidates = Vec::new();
    candidates.extend(open_roles.iter().map(|&role| (role, declared(role))));
    candidates.extend(open_roles.iter().map(|&role| (role, by_name(&role.name()))));
    for &role in &open_roles {
        candidates.extend(role.other_names().iter().map(|name| (role, by_name(name))));
    }
    for (role, part) in candidates {
        if let Some(part) = part.filter(|part| is_free(&parts, part)) {
            parts.entry(role).or_insert(part);
        }
    }
    parts
}

/// In the form of the file's sections.
impl fmt::Display for Roles {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |name: Option<&str>| ccb_files::toml_text::string(name.unwrap_or_default());
        writeln!(out, "[roles]\nmeter = {}", quoted(self.meter()))?;
        writeln!(out, "number-field = {}", quoted(self.number_field()))?;
        writeln!(out, "\n[roles.keys]")?;
        for role in KeyRole::all() {
            let name = self.key(role).map(|kd| match self.profile.key_name(kd) {
                Some(name) => name.to_owned(),
                None => format!("KD{kd}"),
            });
            writeln!(out, "{} = {}", role.name(), quoted(name.as_deref()))?;
        }
        writeln!(out, "\n[roles.icons]")?;
        for role in IconRole::all() {
            writeln!(out, "{} = {}", role.name(), quoted(self.icon(role)))?;
        }
        Ok(())
    }
}

#[cfg(test)]
impl Roles {
    /// The built-in panels whose main field is meant for words and times: all but the Clarion's
    /// three characters of dots.
    pub fn text_panels() -> impl Iterator<Item = &'static str> {
        let names = ccb_profile::BUILT_IN.iter().map(|panel| panel.0);
        names.filter(|&name| name != "clarion-drx7375r-dots")
    }

    /// Those of a built-in panel, with no overrides.
    pub fn built_in(name: &str) -> Self {
        Self::new(tests::built_in(name), &Overrides::default()).0
    }
}
