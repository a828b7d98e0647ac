// SPDX-License-Identifier: MIT

//! Finds the line that a spelling means, among the controllers that are present.

use super::controller::{too_old_kernel, Controller, Survey};
use super::obstacle::Obstacle;
use super::spelling::{controller_and_offset, ControllerSpelling, LineSpelling};
use crate::soc::Soc;
use ccb_protocol::list::Quoted;
use std::{
    fmt,
    path::{Path, PathBuf},
};

/// The kernel tells no more of a label or a line's name.
const TOLD_BYTES: usize = 31;

/// A line that exists.
#[derive(Clone, Debug)]
pub struct Place {
    pub controller: Controller,
    pub offset: u32,
}

impl Place {
    fn new(controller: &Controller, offset: u32) -> Result<Self, Obstacle> {
        if !controller.has_line(offset) {
            let count = controller.line_names.len();
            return Err(Obstacle::Fault(format!(
                "{controller} has no line {offset}; its {count} lines count from 0"
            )));
        }
        Ok(Self {
            controller: controller.clone(),
            offset,
        })
    }
}

impl PartialEq for Place {
    fn eq(&self, other: &Self) -> bool {
        self.controller.node == other.controller.node && self.offset == other.offset
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {} of {}", self.offset, self.controller)
    }
}

/// The controller that each path has led to.
///
/// A controller may return under another number, and a stranger may get its old one. So a path
/// goes on meaning the controller that it meant when the panel was opened.
#[derive(Clone, Default)]
pub struct KnownControllers(Vec<KnownController>);

#[derive(Clone)]
struct KnownController {
    path: PathBuf,
    label: String,
    /// `None` if it provides several controllers with that label, so that only the path tells.
    provider: Option<PathBuf>,
}

pub struct Finder {
    survey: Survey,
    /// Where a bare number is.
    default: ControllerSpelling,
    known: KnownControllers,
}

impl Finder {
    pub fn new(default: Option<ControllerSpelling>, known: KnownControllers) -> Self {
        let survey = Survey::take();
        Self {
            default: default.unwrap_or_else(|| usual_controller(&survey)),
            survey,
            known,
        }
    }

    pub fn into_known(self) -> KnownControllers {
        self.known
    }

    pub fn find(&mut self, line: &LineSpelling) -> Result<Place, Obstacle> {
        if let Some(fault) = too_old_kernel().filter(|_| self.survey.controllers.is_empty()) {
            return Err(fault);
        }
        match line {
            LineSpelling::Number(offset) => self.on(&self.default.clone(), *offset),
            LineSpelling::Text(text) => match controller_and_offset(text) {
                None => self.named(text),
                // A line's name may end in a colon and digits too.
                Some((controller, offset)) => match self.on(&controller, offset) {
                    Err(awaited @ Obstacle::Awaited(_)) if self.lines_named(text).is_empty() => {
                        Err(awaited)
                    }
                    Err(Obstacle::Awaited(_)) => self.named(text),
                    found => found,
                },
            },
        }
    }

    fn on(&mut self, controller: &ControllerSpelling, offset: u32) -> Result<Place, Obstacle> {
        match controller {
            ControllerSpelling::Node(path) => Place::new(&self.at(path)?, offset),
            ControllerSpelling::Label(label) => Place::new(self.labelled(label)?, offset),
        }
    }

    fn at(&mut self, path: &Path) -> Result<Controller, Obstacle> {
        let now_there = Controller::read(path);
        let Some(seen) = self.known.0.iter().find(|seen| seen.path == path) else {
            let controller = now_there?;
            self.remember(path, &controller);
            return Ok(controller);
        };
        let has_label = |it: &Controller| it.label == seen.label;
        let has_provider = |it: &Controller| it.provider.is_some() && it.provider == seen.provider;
        let mut controllers = self.survey.controllers.iter();
        let returned = controllers.find(|it| has_label(it) && has_provider(it));
        let alike_at_path = now_there.ok().filter(has_label);
        returned.cloned().or(alike_at_path).ok_or_else(|| {
            let (label, path) = (Quoted(&seen.label), path.display());
            self.awaited(format!("the GPIO controller {label}, which was {path}"))
        })
    }

    fn remember(&mut self, path: &Path, controller: &Controller) {
        let has_twin = self.survey.controllers.iter().any(|other| {
            other.node != controller.node
                && other.label == controller.label
                && other.provider == controller.provider
        });
        self.known.0.push(KnownController {
            path: path.into(),
            label: controller.label.clone(),
            provider: controller.provider.clone().filter(|_| !has_twin),
        });
    }

    fn labelled(&self, label: &str) -> Result<&Controller, Obstacle> {
        let controllers = self.survey.controllers.iter();
        let matches = best_matches(label, &mut controllers.map(|it| (it, 0, &*it.label)));
        let label = Quoted(label);
        match matches[..] {
            [] => Err(self.awaited(format!("a GPIO controller labelled {label}"))),
            [(controller, _)] => Ok(controller),
            [(first, _), (second, _), ..] => Err(Obstacle::Fault(format!(
                "{label} is the label of both {first} and {second}; write gpiochipN or a path"
            ))),
        }
    }

    fn named(&self, name: &str) -> Result<Place, Obstacle> {
        let lines = self.lines_named(name);
        let name = Quoted(name);
        match lines[..] {
            [] => Err(self.awaited(format!("a GPIO line named {name}"))),
            [(controller, offset)] => Place::new(controller, offset),
            [first, second, ..] => Err(Obstacle::Fault(format!(
                "{name} is the name of both {} and {}; write CONTROLLER:N",
                Place::new(first.0, first.1)?,
                Place::new(second.0, second.1)?
            ))),
        }
    }

    /// The board's names come before the SoC's.
    fn lines_named(&self, name: &str) -> Vec<(&Controller, u32)> {
        let controllers = || self.survey.controllers.iter();
        let mut lines = controllers().flat_map(|controller| {
            let names = (0..).zip(&controller.line_names);
            names.map(move |(offset, name)| (controller, offset, name.as_str()))
        });
        let on_the_board = best_matches(name, &mut lines);
        if !on_the_board.is_empty() {
            return on_the_board;
        }
        controllers()
            .filter_map(|controller| Some((controller, controller.pin_named(name)?)))
            .collect()
    }

    fn awaited(&self, mut what: String) -> Obstacle {
        if self.survey.is_partial {
            what += ", or for permission to look at every controller, \
                which 71-ccb-panel-gpio.rules gives";
        }
        Obstacle::Awaited(what)
    }
}

/// `gpiochip0`, except on a Pi 5. There the header's controller may have any number, and comes late.
fn usual_controller(survey: &Survey) -> ControllerSpelling {
    let board = std::fs::read_to_string("/sys/firmware/devicetree/base/compatible");
    let is_pi_5 = board.is_ok_and(|names| names.contains("brcm,bcm2712"));
    match is_pi_5 || survey.controllers.iter().any(|it| it.soc == Soc::Rp1) {
        true => ControllerSpelling::Label("pinctrl-rp1".into()),
        false => ControllerSpelling::default(),
    }
}

/// The candidates that have exactly the name `wanted`, or else those that have it in another case.
fn best_matches<'a>(
    wanted: &str,
    candidates: &mut dyn Iterator<Item = (&'a Controller, u32, &'a str)>,
) -> Vec<(&'a Controller, u32)> {
    let wanted = &wanted.as_bytes()[..wanted.len().min(TOLD_BYTES)];
    let (mut exact, mut in_any_case) = (Vec::new(), Vec::new());
    for (controller, offset, name) in candidates {
        if name.as_bytes() == wanted {
            exact.push((controller, offset));
        } else if name.as_bytes().eq_ignore_ascii_case(wanted) {
            in_any_case.push((controller, offset));
        }
    }
    if exact.is_empty() {
        in_any_case
    } else {
        exact
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Where a line is, or what is in the way, on a board with four controllers.
    fn find(line: &str) -> String {
        let controller = |number: u32, label: &str, names: &str| Controller {
            node: format!("/dev/gpiochip{number}").into(),
            label: label.into(),
            soc: crate::soc::Soc::labelled(label),
            line_names: names.split(',').map(From::from).collect(),
            ..Controller::default()
        };
        let controllers = vec![
            controller(0, "pinctrl-rp1", "ID_SDA,,led,NC,NC"),
            controller(1, "soc:bank@4", "LED,GPIO2,id_scl,lamp:1,PIN_3"),
            controller(2, "twin", "PIN_3,9J3 Switch HDMI CEC/7J1 Header "),
            controller(3, "twin", ""),
        ];
        let mut finder = Finder {
            survey: Survey {
                controllers,
                is_partial: false,
            },
            default: ControllerSpelling::Label("pinctrl-rp1".into()),
            known: KnownControllers::default(),
        };
        match finder.find(&LineSpelling::parse(line).unwrap()) {
            Ok(place) => format!("{}:{}", place.controller.label, place.offset),
            Err(obstacle) => obstacle.to_string(),
        }
    }

    #[test]
    fn each_spelling_finds_its_line() {
        for (line, place) in [
            ("4", "pinctrl-rp1:4"),
            ("soc:bank@4:1", "soc:bank@4:1"),
            ("PINCTRL-RP1:0", "pinctrl-rp1:0"),
            ("led", "pinctrl-rp1:2"),
            ("LED", "soc:bank@4:0"),
            ("ID_SCL", "soc:bank@4:2"),
            ("lamp:1", "soc:bank@4:3"),
            ("GPIO1", "pinctrl-rp1:1"),
            ("GPIO2", "soc:bank@4:1"),
            ("9J3 Switch HDMI CEC/7J1 Header Pin11", "twin:1"),
        ] {
            assert_eq!(find(line), place, "{line}");
        }
    }

    #[test]
    fn what_is_absent_is_waited_for() {
        assert_eq!(find("PC8"), "waiting for a GPIO line named 'PC8'");
        assert_eq!(
            find("1-0020:3"),
            "waiting for a GPIO controller labelled '1-0020'"
        );
    }

    #[test]
    fn a_doubt_names_both_candidates() {
        assert_eq!(
            find("PIN_3"),
            "'PIN_3' is the name of both line 4 of soc:bank@4 (/dev/gpiochip1) and \
            line 0 of twin (/dev/gpiochip2); write CONTROLLER:N"
        );
        for (line, part) in [
            ("Led", "both line 2 of pinctrl-rp1"),
            ("NC", "and line 4 of pinctrl-rp1"),
            ("twin:0", "twin (/dev/gpiochip2) and twin (/dev/gpiochip3)"),
        ] {
            assert!(find(line).contains(part), "{}", find(line));
        }
    }

    #[test]
    fn a_line_past_the_last_is_a_fault() {
        assert_eq!(
            find("5"),
            "pinctrl-rp1 (/dev/gpiochip0) has no line 5; its 5 lines count from 0"
        );
    }
}
