// SPDX-License-Identifier: MIT

//! The search for knobs and buttons.

use ccb_mapper::{find_inputs, Action, InputDevice, InputEvent, Inputs, Lines, Opened};
use std::collections::VecDeque;
use std::io;
use std::time::Duration;
use Action::{Down, Up};

#[derive(Default)]
pub struct Machine {
    opened: Opened,
    grabbed: Vec<usize>,
    /// Events that wait before anything is asked for.
    stale: Vec<InputEvent>,
    /// `None` is a silence that outlasts any wait.
    events: VecDeque<Option<InputEvent>>,
}

impl Machine {
    fn new(names: &[&str]) -> Self {
        let mut machine = Self::default();
        for (n, &name) in names.iter().enumerate() {
            machine.opened.devices.push(InputDevice {
                name: name.into(),
                path: format!("/dev/input/event{n}"),
                is_the_machines: name == "keyboard",
            });
        }
        machine
    }

    /// The user does these things, and then rests.
    fn then(mut self, actions: &[(usize, Action)]) -> Self {
        let events = actions.iter().cloned();
        self.events
            .extend(events.map(|(device, action)| Some(InputEvent { device, action })));
        self.events.push_back(None);
        self
    }

    fn run(&mut self, lines: &str) -> String {
        let (mut input, mut out) = (lines.as_bytes(), Vec::new());
        let input = Lines::Plain(&mut input);
        find_inputs(self, "radio", &["eject".into()], input, &mut out, false).unwrap();
        String::from_utf8(out).unwrap()
    }
}

impl Inputs for Machine {
    fn open(&mut self) -> Opened {
        self.opened.clone()
    }

    fn grab(&mut self, device: usize) -> io::Result<()> {
        if self.opened.devices[device].name == "taken" {
            return Err(io::Error::other("busy"));
        }
        self.grabbed.push(device);
        Ok(())
    }

    fn next_event(&mut self, timeout: Duration) -> Option<InputEvent> {
        let fresh = || (!timeout.is_zero()).then(|| self.events.pop_front())??;
        self.stale.pop().or_else(fresh)
    }
}

fn press(code: &str) -> Action {
    Action::Press(code.into())
}

fn sections(printed: &str) -> &str {
    printed.split_once("restart ccb-paneld:\n\n").unwrap().1
}

#[test]
fn a_knob_and_its_buttons_become_sections() {
    let mut machine = Machine::new(&["keyboard", "radio keys", "knob", "buttons"])
        .then(&[(3, press("KEY_ENTER")), (2, Up), (2, Up)])
        .then(&[(2, Down), (3, press("KEY_ENTER")), (3, press("KEY_ENTER"))])
        .then(&[(3, press("766"))]);
    machine.stale.push(InputEvent {
        device: 3,
        action: Down,
    });
    assert_eq!(
        sections(&machine.run("volume\n\nknob, power\n\n")),
        r#"[[input]]
panel = "radio"
device = "knob"
turn = ["volume-down", "volume-up"]

[[input]]
panel = "radio"
device = "buttons"
keys = { 766 = "power", KEY_ENTER = "knob" }
"#
    );
    assert_eq!(machine.grabbed, [2, 3]);
}

#[test]
fn a_knob_that_is_wired_backwards_gets_its_names_swapped_despite_a_bounce() {
    let mut machine = Machine::new(&["knob"]).then(&[(0, Up), (0, Down), (0, Down)]);
    assert!(machine
        .run("tune\n")
        .ends_with("turn = [\"tune-up\", \"tune-down\"]\n"));
}

#[test]
fn a_device_whose_name_will_not_do_is_given_by_its_path() {
    for names in [["knob", "knob"], ["\x1b[2J", "a"], ["", "a"], ["/a", "a"]] {
        let printed = Machine::new(&names).then(&[(0, Up)]).run("volume\n");
        assert!(
            printed.contains("device = \"/dev/input/event0\"\n"),
            "{printed}"
        );
    }
    let mut machine = Machine::new(&["a\"]\\"]).then(&[(0, press("KEY_OK"))]);
    let parsed: toml::Table = sections(&machine.run("n\n\" }\n")).parse().unwrap();
    assert_eq!(parsed["input"][0]["device"].as_str(), Some("a\"]\\"));
    assert_eq!(parsed["input"][0]["keys"]["KEY_OK"].as_str(), Some("\" }"));
}

#[test]
fn each_slip_is_named_and_leaves_the_rest_alone() {
    let mut machine = Machine::new(&["knob"])
        .then(&[])
        .then(&[(0, Up), (0, Down)])
        .then(&[(0, Up)])
        .then(&[(0, Up)])
        .then(&[(0, press("KEY_OK"))])
        .then(&[(0, press("KEY_OK"))]);
    let printed = machine.run("a, b, c, d\n\nEJECT\nc-up\ne, f, g\nquit\nh\n");
    let warnings = printed
        .lines()
        .filter_map(|line| Some(line.split_once("! ")?.1));
    assert_eq!(
        Vec::from_iter(warnings),
        [
            "No turn came for a.",
            "That went both ways. Name it again, and turn it one way.",
            "That knob is already c-down and c-up.",
            "The panel already has a key 'EJECT'.",
            "The panel already has a key 'c-up'.",
            "That button, KEY_OK, is already e.",
            "No press came for g."
        ]
    );
    assert!(printed.ends_with("turn = [\"c-down\", \"c-up\"]\nkeys = { KEY_OK = \"e\" }\n"));
}

#[test]
fn with_no_device_to_watch_it_says_what_to_do_and_asks_nothing() {
    let printed = Machine::new(&["keyboard", "radio keys", "taken"]).run("volume\n");
    assert!(
        printed.starts_with("! taken is left out: busy."),
        "{printed}"
    );
    assert!(printed.contains("load an overlay") && !printed.contains('?'));
    let mut machine = Machine::new(&[]);
    machine.opened.denied = 2;
    assert!(machine.run("").contains("join the group input"));
}

#[test]
fn a_session_ends_with_the_search_once_its_profile_is_safe() {
    let mut script = crate::faceplate::with_ports(0);
    let machine = Machine::new(&["knob"]).then(&[(0, Up)]);
    script.panel.board.as_mut().unwrap().machine = Some(machine);
    script.run("skip rest\ny\nvolume\n").unwrap();
    let (_, after) = script.printed.split_once("Wrote ").unwrap();
    assert!(sections(after).contains("device = \"knob\""));
}
