// SPDX-License-Identifier: MIT

//! Finds the line that a user's spelling stands for.

use crate::controller::Controller;
use crate::tree::Tree;
use ccb_protocol::list::{unsigned, Quoted};
use std::fmt;

/// How many things a message lists.
const LISTED: usize = 12;

/// Why a spelling names no line of the tree.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum LineError {
    /// The tree has no GPIO controller at all.
    #[error("the tree has no GPIO controller")]
    NoControllers,
    /// No controller goes by this name.
    #[error("the tree has no GPIO controller {}; {hint}", Quoted(name))]
    UnknownController {
        /// As the user gave it.
        name: String,
        /// What the tree has instead.
        hint: String,
    },
    /// A bare number, on a board with no main controller.
    #[error("a number alone does not say which controller is meant; {hint}")]
    WhichController {
        /// What the tree has.
        hint: String,
    },
    /// No line has this name.
    #[error("the tree has no line {}; {hint}", Quoted(name))]
    UnknownLine {
        /// As the user gave it.
        name: String,
        /// What the tree has instead.
        hint: String,
    },
    /// Several lines or controllers have this name.
    #[error("{} could be any of {found}", Quoted(name))]
    Ambiguous {
        /// As the user gave it.
        name: String,
        /// The candidates.
        found: String,
    },
    /// The controller has too few lines.
    #[error("{controller} has no line {line}: it has {count}, from 0")]
    PastTheEnd {
        /// Its name.
        controller: String,
        /// The line asked for.
        line: u32,
        /// The lines that it has.
        count: u32,
    },
    /// The controller is turned off in the tree.
    #[error("{0} is disabled in the tree")]
    Disabled(String),
    /// The controller's cells are not a line and its flags.
    #[error("{controller} has #gpio-cells = {count}, whose meaning only its binding gives; write these lines by hand")]
    UnknownCells {
        /// Its name.
        controller: String,
        /// Its `#gpio-cells`.
        count: u32,
    },
}

impl LineError {
    /// Whether the spelling may be right for some other board.
    pub fn is_missing_controller(&self) -> bool {
        use LineError::*;
        matches!(
            self,
            NoControllers | UnknownController { .. } | WhichController { .. }
        )
    }
}

/// A line of one of a board's controllers.
#[derive(Clone, Copy)]
pub(crate) struct Pin<'b> {
    pub controller: &'b Controller<'b>,
    pub line: u32,
}

impl PartialEq for Pin<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.controller.node == other.controller.node && self.line == other.line
    }
}

impl fmt::Display for Pin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}", self.controller.name(), self.line)
    }
}

pub(crate) struct Board<'t> {
    pub controllers: Vec<Controller<'t>>,
}

impl<'t> Board<'t> {
    pub fn new(tree: &'t Tree) -> Self {
        let controllers = Controller::all_in(tree);
        Self { controllers }
    }

    /// `spelling` is `N`, `CONTROLLER:N` or a name. `gpio` is the controller of a bare number.
    pub fn pin(&self, spelling: &str, gpio: Option<&str>) -> Result<Pin<'_>, LineError> {
        if self.controllers.is_empty() {
            return Err(LineError::NoControllers);
        }
        let on_controller = spelling.rsplit_once(':');
        let on_controller = on_controller.and_then(|(name, line)| Some((name, unsigned(line)?)));
        let pin = if let Some(line) = unsigned(spelling) {
            let controller = gpio.map_or_else(|| self.main(), |it| self.controller(it))?;
            Pin { controller, line }
        } else if let Some(pin) = self.named(spelling)? {
            pin
        } else if let Some((name, line)) = on_controller {
            let controller = self.controller(name)?;
            Pin { controller, line }
        } else {
            let (name, hint) = (spelling.into(), self.hint());
            return Err(LineError::UnknownLine { name, hint });
        };
        check(pin)
    }

    fn main(&self) -> Result<&Controller<'t>, LineError> {
        let all = || self.controllers.iter();
        let only = all().next().filter(|_| self.controllers.len() == 1);
        let labelled = all().find(|it| it.labels.contains(&"gpio"));
        let main = labelled.or(all().find(|it| it.soc.is_main())).or(only);
        main.ok_or_else(|| LineError::WhichController { hint: self.hint() })
    }

    /// The tree's own names come before those that we know from elsewhere.
    fn controller(&self, name: &str) -> Result<&Controller<'t>, LineError> {
        let same = |other: &str| other.eq_ignore_ascii_case(name.trim_start_matches('&'));
        let ways: [&dyn Fn(&Controller) -> bool; 6] = [
            &|it| it.labels.contains(&name),
            &|it| it.labels.iter().any(|label| same(label)),
            &|it| it.aliases.iter().any(|alias| same(alias)),
            &|it| it.soc.usual_label().is_some_and(|label| same(&label)),
            &|it| same("gpio") && it.soc.is_main(),
            &|it| same(it.node.name()) || same(&it.node.path()),
        ];
        for is_meant in ways {
            let found = self.controllers.iter().filter(|it| is_meant(it));
            if let Some(controller) = the_one(name, found, |it| it.node.path())? {
                return Ok(controller);
            }
        }
        let (name, hint) = (name.into(), self.hint());
        Err(LineError::UnknownController { name, hint })
    }

    /// By the board's name for the pin, or else by the SoC's, as the daemon finds it.
    fn named(&self, name: &str) -> Result<Option<Pin<'_>>, LineError> {
        let ways: [fn(&str, &str) -> bool; 2] = [str::eq, str::eq_ignore_ascii_case];
        for same in ways {
            let found = self.line_names().filter(|(other, _)| same(other, name));
            if let Some(pin) = the_one(name, found.map(|it| it.1), Pin::to_string)? {
                return Ok(Some(pin));
            }
        }
        let by_soc = self.controllers.iter().filter_map(|controller| {
            let line = controller.soc.line_of(name)?;
            Some(Pin { controller, line })
        });
        the_one(name, by_soc, Pin::to_string)
    }

    fn line_names(&self) -> impl Iterator<Item = (&str, Pin<'_>)> {
        self.controllers.iter().flat_map(|controller| {
            let names = controller.node.strings("gpio-line-names").zip(0..);
            let names = names.filter(|(name, _)| !name.is_empty());
            names.map(move |(name, line)| (name, Pin { controller, line }))
        })
    }

    /// How this board's lines can be spelled.
    fn hint(&self) -> String {
        let mut names = Vec::from_iter(self.controllers.iter().map(Controller::name));
        names.sort_by_key(|name| name.starts_with('/'));
        let controllers = list(names.into_iter());
        let by_number = format!("CONTROLLER:N, with one of {controllers}");
        let mut examples = self.controllers.iter().filter_map(|it| it.soc.example());
        match examples.next() {
            Some(example) => format!("write a pin's name, like {example}, or {by_number}"),
            None => format!("write {by_number}"),
        }
    }
}

fn check(pin: Pin) -> Result<Pin, LineError> {
    let Pin { controller, line } = pin;
    let count = controller.line_count();
    if !controller.node.is_enabled() {
        Err(LineError::Disabled(controller.name()))
    } else if line >= count {
        Err(LineError::PastTheEnd {
            controller: controller.name(),
            line,
            count,
        })
    } else {
        Ok(pin)
    }
}

/// What was found under `name`, unless that is more than one thing.
fn the_one<T>(
    name: &str,
    found: impl Iterator<Item = T>,
    describe: impl Fn(&T) -> String,
) -> Result<Option<T>, LineError> {
    let mut found = Vec::from_iter(found.take(LISTED + 1));
    match found.len() {
        0 | 1 => Ok(found.pop()),
        _ => Err(LineError::Ambiguous {
            name: name.into(),
            found: list(found.iter().map(describe)),
        }),
    }
}

fn list(mut names: impl Iterator<Item = String>) -> String {
    let listed = Vec::from_iter(names.by_ref().take(LISTED)).join(", ");
    match names.next() {
        Some(_) => listed + " and more",
        None => listed,
    }
}
