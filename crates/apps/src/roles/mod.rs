// SPDX-License-Identifier: MIT

//! What a panel's keys, icons and meter are used for.

mod known;
mod overrides;
#[cfg(test)]
mod tests;

pub use known::{IconRole, KeyRole, Role, PRESETS};
pub use overrides::Overrides;

use ccb_files::toml_text;
use ccb_profile::{name, Align, Field, Profile};
use ccb_protocol::{keys::KEYS, list::without_prefix, segments::Segments};
use overrides::{look_up, Names, Unusable};
use std::{cmp::Reverse, collections::BTreeMap, fmt};

pub const MAX_PANELS: usize = 4;
/// More than any panel's highest key number.
const KEYS_OF_A_PANEL: u16 = 10_000;

/// A key's number among those of all the panels. On the first panel it is the daemon's.
pub fn key_number(panel: usize, kd: u16) -> u16 {
    panel as u16 * KEYS_OF_A_PANEL + kd % KEYS_OF_A_PANEL
}

/// What the roles need to know of one panel.
#[derive(Clone, PartialEq)]
pub struct PanelParts {
    pub profile: Profile,
    pub usable: Segments,
    /// The names of the keys that other input devices add, by number.
    pub input_keys: BTreeMap<u16, String>,
}

/// A field, an icon or a meter.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    /// Its panel's place in the file.
    pub panel: usize,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FieldRole {
    /// The widest of the panels' main fields.
    Main,
    /// For a preset's number.
    Number,
    /// Digits that are there for the time.
    Clock,
}

#[derive(Default)]
pub struct Roles {
    panels: Vec<PanelParts>,
    /// The best key of each role comes first.
    keys: Vec<(KeyRole, u16)>,
    icons: Vec<(IconRole, Part)>,
    fields: BTreeMap<FieldRole, Part>,
    meter: Option<Part>,
}

impl Roles {
    pub fn new(panels: Vec<PanelParts>, file: &Overrides) -> (Self, Vec<Unusable>) {
        let mut unusable = Vec::new();
        let mut roles = Self {
            panels,
            ..Self::default()
        };
        let keys = |name: &str| roles.keys_named(name);
        let coded = |role| roles.keys_with_code_of(role);
        roles.keys = assign(&file.keys, "key", keys, coded, &mut unusable);
        let icon = |name: &str| Vec::from_iter(roles.part(|it| Some(it.icon(name)?.name())));
        roles.icons = assign(&file.icons, "icon", icon, |_| Vec::new(), &mut unusable);
        let meter = |name: &str| roles.part(|it| Some(it.meter(name)?.name()));
        roles.meter = match &file.meter {
            Some(name) => look_up(name.get_ref(), name.span(), "meter", meter, &mut unusable),
            None => roles.part(|it| Some(it.meters().first()?.name())),
        };
        roles.assign_fields(file, &mut unusable);
        (roles, unusable)
    }

    /// That of the first panel which has one.
    fn part(&self, name_in: impl Fn(&Profile) -> Option<&str>) -> Option<Part> {
        self.panels.iter().enumerate().find_map(|(panel, it)| {
            let name = name_in(&it.profile)?.into();
            Some(Part { panel, name })
        })
    }

    fn assign_fields(&mut self, file: &Overrides, unusable: &mut Vec<Unusable>) {
        let panels = self.panels.iter().enumerate();
        let mut mains = Vec::from_iter(
            panels.filter_map(|(panel, it)| Some((panel, it.profile.default_field()?))),
        );
        mains.sort_by_key(|(_, field)| Reverse(field.width()));
        let mains = mains.into_iter().map(|(panel, field)| Part {
            panel,
            name: field.name().into(),
        });
        let mains = Vec::from_iter(mains);
        let field = |name: &str| self.part(|it| Some(it.field(name)?.name()));
        let mut chosen = |given: &Option<toml::Spanned<String>>, usual: Option<Part>| match given {
            Some(name) => look_up(name.get_ref(), name.span(), "field", field, unusable),
            None => usual,
        };
        let small = ["preset", "channel"].into_iter().find_map(field);
        let number = chosen(&file.number_field, small.or(mains.get(1).cloned()));
        let clock = chosen(&file.clock_field, field("clock"));
        let main = mains.first().cloned();
        for (role, part) in [
            (FieldRole::Main, main),
            (FieldRole::Number, number),
            (FieldRole::Clock, clock),
        ] {
            if let Some(part) = part.filter(|part| self.fields.values().all(|it| it != part)) {
                self.fields.insert(role, part);
            }
        }
    }

    /// The number and name of each key that has a name.
    pub fn key_names(&self) -> impl Iterator<Item = (u16, &str)> {
        self.panels.iter().enumerate().flat_map(|(panel, it)| {
            let of_chip = it.profile.keys().iter().map(|key| (key.kd, &*key.name));
            let all = of_chip.chain(it.input_keys.iter().map(|(&kd, name)| (kd, &**name)));
            all.map(move |(kd, name)| (key_number(panel, kd), name))
        })
    }

    /// The keys with this name, or else the one that is written `KDn`.
    pub fn keys_named(&self, wanted: &str) -> Vec<u16> {
        let named = self.key_names().filter(|(_, own)| name::same(own, wanted));
        let named = Vec::from_iter(named.map(|(key, _)| key));
        let number = Some(without_prefix(wanted, "KD")).filter(|&number| number != wanted);
        let kd = number
            .and_then(|it| it.parse().ok())
            .filter(|kd| (1..=KEYS).contains(kd));
        let with_keys = self
            .panels
            .iter()
            .position(|it| it.profile.config().key_rows() > 0);
        match kd {
            Some(kd) if named.is_empty() => vec![key_number(with_keys.unwrap_or(0), kd)],
            _ => named,
        }
    }

    fn keys_with_code_of(&self, role: KeyRole) -> Vec<u16> {
        let mut found = Vec::new();
        for code in role.codes() {
            for (panel, it) in self.panels.iter().enumerate() {
                let coded = it
                    .profile
                    .keys()
                    .iter()
                    .filter(|key| key.code == Some(code));
                found.extend(coded.map(|key| key_number(panel, key.kd)));
            }
        }
        found
    }

    pub fn panel_count(&self) -> usize {
        self.panels.len()
    }

    pub fn profile(&self, panel: usize) -> &Profile {
        &self.panels[panel].profile
    }

    pub fn usable(&self, panel: usize) -> Segments {
        self.panels[panel].usable
    }

    pub fn main_panel(&self) -> usize {
        self.field(FieldRole::Main).map_or(0, |part| part.panel)
    }

    pub fn of_key(&self, key: u16) -> Option<KeyRole> {
        self.keys.iter().find(|it| it.1 == key).map(|it| it.0)
    }

    pub fn keys(&self, role: KeyRole) -> impl Iterator<Item = u16> + '_ {
        self.keys
            .iter()
            .filter(move |it| it.0 == role)
            .map(|it| it.1)
    }

    pub fn icon(&self, role: IconRole) -> Option<&Part> {
        self.icons.iter().find(|it| it.0 == role).map(|it| &it.1)
    }

    pub fn meter(&self) -> Option<&Part> {
        self.meter.as_ref()
    }

    pub fn field(&self, role: FieldRole) -> Option<&Part> {
        self.fields.get(&role)
    }

    /// The cells of that field.
    pub fn cells(&self, role: FieldRole) -> Option<&Field> {
        let part = self.field(role)?;
        self.panels[part.panel].profile.field(&part.name)
    }

    /// Whether the main field shows all of `text` without scrolling.
    pub fn fits(&self, text: &str) -> bool {
        let field = self.cells(FieldRole::Main);
        field.is_some_and(|field| field.lay_out(text, Align::Auto).steps() <= 1)
    }

    /// The first wording that fits, or else the last.
    pub fn first_that_fits<const N: usize>(&self, wordings: [String; N]) -> String {
        let fitting = wordings.iter().find(|text| self.fits(text));
        fitting.or(wordings.last()).cloned().unwrap_or_default()
    }
}

/// Gives each part one role at most. `docs/apps.md` has the order of the steps.
fn assign<R: Role, P: PartialEq>(
    file: &BTreeMap<R, Names>,
    kind: &str,
    named: impl Fn(&str) -> Vec<P>,
    coded: impl Fn(R) -> Vec<P>,
    unusable: &mut Vec<Unusable>,
) -> Vec<(R, P)> {
    let mut given: Vec<(R, P)> = Vec::new();
    // Tells whether all of them were free.
    let give = |given: &mut Vec<(R, P)>, role, parts: Vec<P>| {
        let count = given.len() + parts.len();
        for part in parts {
            if given.iter().all(|it| it.1 != part) {
                given.push((role, part));
            }
        }
        given.len() == count
    };
    for (&role, names) in file {
        for name in &names.get_ref().0 {
            let found = |name: &str| Some(named(name)).filter(|parts| !parts.is_empty());
            let parts = look_up(name, names.span(), kind, found, unusable);
            if !give(&mut given, role, parts.unwrap_or_default()) {
                unusable.push(Unusable::new(
                    name,
                    names.span(),
                    "has another role already",
                ));
            }
        }
    }
    let mut open_roles = R::all();
    open_roles.retain(|role| !file.contains_key(role));
    for &role in &open_roles {
        give(&mut given, role, coded(role));
    }
    let has_part = |given: &[(R, P)], role| given.iter().any(|it| it.0 == role);
    let own_names = open_roles.iter().map(|&role| (role, role.name()));
    let other_names = open_roles.iter().flat_map(|&role| {
        let names = [role.other_names(), role.spare_names()].concat();
        names.into_iter().map(move |name| (role, name))
    });
    for (role, name) in own_names.chain(other_names) {
        if !has_part(&given, role) {
            give(&mut given, role, named(&name));
        }
    }
    for &role in &open_roles {
        for name in [vec![role.name()], role.other_names()].concat() {
            give(&mut given, role, named(&name));
        }
    }
    given
}

/// In the form of the file's sections.
impl fmt::Display for Roles {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |part: Option<&Part>| toml_text::string(part.map_or("", |it| &it.name));
        writeln!(out, "[roles]\nmeter = {}", quoted(self.meter()))?;
        for (key, role) in [
            ("number-field", FieldRole::Number),
            ("clock-field", FieldRole::Clock),
        ] {
            writeln!(out, "{key} = {}", quoted(self.field(role)))?;
        }
        writeln!(out, "\n[roles.keys]")?;
        for role in KeyRole::all() {
            let mut names = Vec::from_iter(self.keys(role).map(|key| {
                let named = self.key_names().find(|it| it.0 == key);
                toml_text::string(
                    &named.map_or(format!("KD{}", key % KEYS_OF_A_PANEL), |it| it.1.into()),
                )
            }));
            names.dedup();
            match &names[..] {
                [] => writeln!(out, "{} = \"\"", role.name())?,
                [name] => writeln!(out, "{} = {name}", role.name())?,
                _ => writeln!(out, "{} = [{}]", role.name(), names.join(", "))?,
            }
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
        Self::new(vec![tests::built_in(name)], &Overrides::default()).0
    }

    fn key(&self, role: KeyRole) -> Option<u16> {
        self.keys(role).next()
    }
}
