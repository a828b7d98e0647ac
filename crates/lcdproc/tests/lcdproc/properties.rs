// SPDX-License-Identifier: MIT

//! What holds for any input. Each case comes from a seed, which a failure names.

use crate::bench::Bench;
use ccb_lcdproc::{limits::TEXT_BYTES, ClientId};
use fastrand::Rng;
use std::collections::BTreeMap;

const FORMS: &[&str] = &[
    "hello",
    "screen_add S",
    "screen_add S",
    "screen_del S",
    "screen_set S priority P",
    "screen_set S timeout N",
    "screen_set S duration N",
    "screen_set S wid N hgt N",
    "widget_add S string string\nwidget_set S string N N T",
    "widget_add S title title\nwidget_set S title T",
    "widget_add S scroller scroller\nwidget_set S scroller N N N N h N T",
    "widget_add S frame frame\nwidget_set S frame N N N N N N v N",
    "widget_add S inner string in frame\nwidget_set S inner N N T",
    "widget_add S hbar hbar\nwidget_set S hbar N N N",
    "widget_add S vbar vbar\nwidget_set S vbar N N N",
    "widget_add S num num\nwidget_set S num N N",
    "widget_add S icon icon\nwidget_set S icon N N PAUSE",
    "widget_del S frame",
    "widget_del S title",
    "client_add_key -exclusively S",
    "client_del_key S",
];

fn command(rng: &mut Rng) -> String {
    let form = rng.choice(FORMS).unwrap();
    let mut fill = |word: &str| {
        let choices = match word {
            "S" => "a|b",
            "P" => "hidden|background|info|info|foreground|alert|input|0",
            "N" => "0|1|1|1|2|2|2|3|10|20|21|65535|99999999999|-1",
            "T" => r#"one|two|{}|{ [ ] }|"é 12:34 x"|"é 12 34 x"|"a"b"|a\nb|----"#,
            other => other,
        };
        rng.choice(Vec::from_iter(choices.split('|')))
            .unwrap()
            .to_owned()
    };
    let words: Vec<_> = form.split(' ').map(&mut fill).collect();
    words.join(" ")
}

#[test]
fn any_text_survives_quoting() {
    let alphabet = Vec::from_iter(r#"an{}"\é€北"#.chars());
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let mut character = |_| *rng.choice(&alphabet).unwrap();
        let text = format!(
            "x {}",
            String::from_iter((0..1 + seed % 9).map(&mut character))
        );
        for (open, close, special) in [
            ("", "", r#" {"\"#),
            ("{", "}", r"}\"),
            ("\"", "\"", r#""\"#),
        ] {
            let escape = |c: char| {
                if special.contains(c) {
                    format!("\\{c}")
                } else {
                    c.to_string()
                }
            };
            let word = String::from_iter(text.chars().map(escape));
            let mut bench = Bench::new();
            bench.showing(&[&format!("title {open}{word}{close}")]);
            assert_eq!(bench.text(), text, "seed {seed}");
        }
    }
}

#[test]
fn replies_do_not_depend_on_how_the_bytes_arrive() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = Vec::from_iter((0..40).map(|_| command(&mut rng)))
            .join("\n")
            .into_bytes();
        for _ in 0..rng.usize(..20) {
            let place = rng.usize(..bytes.len());
            bytes[place] = *rng.choice(b"\"{}\\ \n\r\0\xff").unwrap();
        }
        let [whole, in_pieces] = [bytes.len(), rng.usize(1..30)].map(|size| {
            let mut bench = Bench::new();
            let client = bench.greeted();
            for piece in bytes.chunks(size) {
                bench.server.receive(client, piece, bench.now);
            }
            bench.heard(client)
        });
        assert!(!whole.is_empty());
        assert_eq!(whole, in_pieces, "seed {seed}");
    }
}

/// Follows `listen` and `ignore`, which must alternate.
fn note_events(heard: &str, listening: &mut Option<String>, seed: u64) {
    for line in heard.split(" / ") {
        match line.split_once(' ') {
            Some(("listen", name)) => {
                assert_eq!(listening.replace(name.into()), None, "seed {seed}")
            }
            Some(("ignore", name)) => {
                assert_eq!(listening.take().as_deref(), Some(name), "seed {seed}")
            }
            _ => {}
        }
    }
}

#[test]
fn one_screen_is_shown_at_a_time_and_nothing_outlasts_its_client() {
    let mut lines_seen = 0;
    for seed in 0..100 {
        let (mut rng, mut bench) = (Rng::with_seed(seed), Bench::new());
        let mut clients: BTreeMap<ClientId, Option<String>> =
            [(); 3].map(|()| (bench.greeted(), None)).into();
        for _ in 0..400 {
            let client = *rng.choice(clients.keys()).unwrap();
            match (rng.u8(..100), bench.server.line()) {
                (0, _) => {
                    bench.server.disconnect(client, bench.now);
                    clients.remove(&client);
                    clients.insert(bench.greeted(), None);
                }
                (1..15, _) => bench.wait(rng.u64(..3000)),
                (15..30, Some(line)) => bench.server.shown_through(line.turn, bench.now),
                _ => {
                    let line = command(&mut rng) + "\n";
                    bench.server.receive(client, line.as_bytes(), bench.now);
                }
            }
            for (&client, listening) in &mut clients {
                note_events(&bench.heard(client), listening, seed);
            }
            let listeners = clients.values().flatten().count();
            assert!(listeners <= 1, "seed {seed}");
            let is_ahead = |deadline| deadline > bench.now;
            assert!(bench.server.deadline().is_none_or(is_ahead), "seed {seed}");
            if let Some(line) = bench.server.line() {
                lines_seen += 1;
                assert_eq!(listeners, 1, "seed {seed}");
                assert!(line.text.len() <= TEXT_BYTES && !line.text.contains(char::is_control));
                assert!(line.meter.is_none_or(|percent| percent <= 100));
            }
        }
        for client in clients.into_keys() {
            bench.server.disconnect(client, bench.now);
        }
        assert_eq!((bench.server.line(), bench.server.deadline()), (None, None));
        assert!(!bench.server.takes_key("a"), "seed {seed}");
    }
    assert!(
        lines_seen > 5000,
        "only {lines_seen} steps showed something"
    );
}
