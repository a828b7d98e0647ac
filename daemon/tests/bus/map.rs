// SPDX-License-Identifier: MIT

//! `ccbctl map`, between a scripted user and the daemon.

use crate::rig::*;
use ccb_panel::{DISPLAY, KEYS, TEXT};
use nix::fcntl::{fcntl, FcntlArg, OFlag};
use nix::sys::termios::{tcgetattr, LocalFlags};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::process::ExitStatusExt;

/// Waits for D`d` to be asked about and to be all that is lit, and then answers.
fn answer(map: &mut Process, client: &Client, d: u16, line: &str) {
    map.await_output(&format!("D{d} is lit"));
    assert_eq!(client.glass().to_string(), d.to_string());
    map.type_in(&format!("{line}\n"));
}

#[test]
fn a_mapped_profile_is_one_that_the_daemon_uses() {
    let (rig, client) = Rig::with("lc75853");
    let mut signals = client.listen();
    let mut map = rig.spawn("map");
    for (d, line) in (1..).zip(["icon FM", "1 a", "b", "c", "d", "e", "f"]) {
        answer(&mut map, &client, d, line);
    }
    map.type_in("skip rest\npower\n");
    map.await_output("Press power");
    assert_has(&client.call(KEYS, "Grab", ()).unwrap_err(), "Busy: ");
    client.tap(25);
    map.await_output("That is KD25.");
    map.type_in("\ny\n");
    assert_has(&map.succeeds(), "Wrote lc75853.toml.");
    // Nobody has checked the default of six key rows, so its warning stays.
    let overlay = rig.ccbctl("overlay lc75853.toml --no-base --ce 8 --cl 11 --di 10");
    assert_has(&overlay, "Check key-rows, which the profile leaves out");

    rig.write(
        "panels/lc75853.toml",
        fs::read(rig.path("lc75853.toml")).unwrap(),
    );
    assert_eq!(signals.changed::<Vec<String>>(TEXT, "Icons"), ["FM"]);
    rig.ccbctl("text 1");
    rig.ccbctl("icon FM");
    assert_eq!(client.glass(), list("1,3-4"));
    rig.ccbctl("keys --press power");
    assert_eq!(signals.key(), "Pressed 25 power");
}

#[test]
fn an_interrupted_session_gives_the_glass_back_and_resumes() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let mut map = rig.spawn("map -o mine.toml");
    answer(&mut map, &client, 1, "icon A");
    map.await_output("D2 is lit");
    // Not SIGINT, which a test run in the background ignores, and its children with it.
    map.signal(nix::sys::signal::SIGTERM);
    settles(|| client.glass(), list(FM_SEGMENTS));

    let mut map = rig.spawn("map -o mine.toml");
    answer(&mut map, &client, 2, "quit");
    assert_has(&map.succeeds(), "Resuming after answer 1.");
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}

#[test]
fn other_clients_do_not_disturb_the_question() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut map = rig.spawn("map");
    map.await_output("D1 is lit");
    client.screen(1000, 0, "88");
    client
        .call(DISPLAY, "SetSegments", (vec![2u16], vec![1u16]))
        .unwrap();
    answer(&mut map, &client, 1, "quit");
    map.succeeds();
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let (rig, _client) = Rig::with("lc75823");
    rig.write("lc75823.toml", "precious");
    assert_has(&rig.refusal("map"), "--force");
    assert_eq!(fs::read(rig.path("lc75823.toml")).unwrap(), b"precious");
    let mut map = rig.spawn("map --force");
    map.type_in("icon A\nskip rest\ny\n");
    map.succeeds();
    let profile = parse(&fs::read_to_string(rig.path("lc75823.toml")).unwrap());
    assert_eq!(profile.icon("A").unwrap().segments(), list("1"));
}

#[test]
fn piped_answers_meet_known_glass_only_when_asked_to() {
    let (rig, client) = Rig::with("lc75823");
    let mut map = rig.spawn("map");
    answer(&mut map, &client, 1, "quit");
    map.succeeds();

    let mut map = rig.spawn("map --known-glass always");
    map.type_in("n\ny\nskip rest\ny\n");
    map.succeeds();
    let mut signals = client.listen();
    rig.write(
        "panels/lc75823.toml",
        fs::read(rig.path("lc75823.toml")).unwrap(),
    );
    signals.changed::<Vec<String>>(TEXT, "Icons");
    rig.ccbctl("text LLLLLLLL");
    // Strokes f, e and d of the first character, in kbiva's map of the Scott MCX80.
    assert_eq!(client.glass() & list("1-15"), list("3-4,10"));
}

/// A pseudo-terminal, from the user's side.
struct Terminal {
    keyboard_and_screen: File,
    device: OwnedFd,
}

impl Terminal {
    fn new() -> Self {
        let pty = nix::pty::openpty(None, None).unwrap();
        fcntl(pty.master.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).unwrap();
        Self {
            keyboard_and_screen: pty.master.into(),
            device: pty.slave,
        }
    }

    fn run_map(&self, rig: &Rig, arguments: &str) -> Process {
        // A test run in the background ignores SIGINT, and its children would too.
        let script = format!(
            "exec env --default-signal=INT TERM=xterm ccbctl --session map {arguments} <$0 >$0"
        );
        let device = nix::unistd::ttyname(&self.device).unwrap();
        Process::spawn(rig.command("sh").args(["-c", &script]).arg(device))
    }

    fn modes(&self) -> LocalFlags {
        tcgetattr(&self.device).unwrap().local_flags
    }

    /// Waits for `question` and for the editor, and then types.
    fn answer(&mut self, question: &str, keys: &[u8]) {
        let mut shown = Vec::new();
        wait_for(question, || {
            // It ends with an error when there is no more for now.
            let _ = self.keyboard_and_screen.read_to_end(&mut shown);
            String::from_utf8_lossy(&shown).contains(question)
                && !self.modes().contains(LocalFlags::ICANON)
        });
        self.keyboard_and_screen.write_all(keys).unwrap();
    }
}

#[test]
fn a_terminal_gets_known_glass_editing_and_history_and_is_left_as_it_was() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let mut terminal = Terminal::new();
    let modes = terminal.modes();

    let mut map = terminal.run_map(&rig, "-o mine.toml");
    terminal.answer("Does the glass read 1234567", b"n\r");
    // Ctrl-A goes to the start, the up arrow recalls a line, and Backspace shortens it.
    terminal.answer("D1 is lit", b"con FM\x01i\r");
    terminal.answer("D2 is lit", b"\x1b[A\x7f\x7fAM\r");
    terminal.answer("D3 is lit", b"\xff");
    terminal.answer("not UTF-8", b"icon A\ricon B\r");
    terminal.answer("D5 is lit", b"icon half\x03");
    assert_eq!(map.wait().signal(), Some(nix::libc::SIGINT));
    assert_eq!(terminal.modes(), modes);
    settles(|| client.glass(), list(FM_SEGMENTS));

    let mut map = terminal.run_map(&rig, "-o mine.toml");
    terminal.answer("D5 is lit", b"\x04");
    assert_has(&map.fails(), "the same command resumes");
    assert_eq!(terminal.modes(), modes);
    assert_eq!(client.glass(), list(FM_SEGMENTS));

    let mut map = rig.spawn("map -o mine.toml");
    map.type_in("skip rest\n\ny\n");
    map.succeeds();
    let profile = fs::read_to_string(rig.path("mine.toml")).unwrap();
    assert_has(&profile, "[icons]\nA = 3\nAM = 2\nB = 4\nFM = 1\n");

    let mut map = terminal.run_map(&rig, "--known-glass never");
    terminal.answer("D1 is lit", b"quit\r");
    map.succeeds();
}

#[test]
fn ports_are_raised_in_turn_and_put_back_and_their_names_work() {
    let mut rig = Rig::new();
    let chip = "format = 1\n[chip]\nname = 'lc75824'\nduty = 4\nports = 3\n";
    rig.write("panels/lit.toml", chip);
    let client = rig.start(&["lit"]);
    let ports = || rig.ccbctl("control ports");
    rig.ccbctl("control ports 2-3");
    let mut map = rig.spawn("map");
    map.type_in("meter ring\nmeter ring\nicon A\nskip rest\ny\n");
    map.await_output("Did ring fill");
    // Each port takes the place of four segments.
    assert_eq!(client.glass(), list("13-14"));
    map.type_in("reverse\ny\n");
    for (port, line) in (1..).zip(["light green\n", "n\n", "light red\n"]) {
        map.await_output(&format!("P{port} has gone high"));
        assert_eq!(ports().trim(), port.to_string());
        assert_eq!(client.glass(), list("13-204"));
        map.type_in(line);
    }
    assert_has(&map.succeeds(), "Wrote lit.toml.");
    assert_eq!(ports().trim(), "2-3");

    let mut signals = client.listen();
    rig.write("panels/lit.toml", fs::read(rig.path("lit.toml")).unwrap());
    signals.changed::<Vec<String>>(TEXT, "Icons");
    rig.ccbctl("meter ring 50");
    assert_eq!(client.glass(), list("14"));
    rig.ccbctl("control light green");
    assert_eq!(ports().trim(), "1-2");
}
