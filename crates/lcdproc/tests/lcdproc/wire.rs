// SPDX-License-Identifier: MIT

//! Lines, words and encodings.

use crate::bench::Bench;
use ccb_lcdproc::Ending;

fn text_after(word: &[u8]) -> String {
    let mut bench = Bench::new();
    let client = bench.showing(&["string 1 1 old"]);
    let reply = bench.say(client, [b"widget_set s 1 1 1 ", word].concat());
    assert_eq!(reply, "success");
    bench.text()
}

#[test]
fn words_are_quoted_and_escaped_as_in_lcdd() {
    for (word, text) in [
        (r#"{a "b" {c}"#, r#"a "b" {c"#),
        (r#""a {b}""#, "a {b}"),
        (r"a\ b\}\\", r"a b}\"),
        ("a{b c}", "ab c"),
        ("a\t \r", "a"),
        (r"a\nb\tc", "a b c"),
        ("a\x1b[2Jb\u{9b}c", "a [2Jb c"),
    ] {
        assert_eq!(text_after(word.as_bytes()), text, "{word}");
    }
}

#[test]
fn a_title_with_unescaped_quotation_marks_is_taken_whole() {
    for title in [r#""Heroes""#, r#"12" Mix"#, r#"Say "Hi" to me"#] {
        assert_eq!(text_after(format!("\"{title}\"").as_bytes()), title);
    }
}

#[test]
fn text_is_utf_8_or_else_latin_1() {
    assert_eq!(text_after("Björk".as_bytes()), "Björk");
    assert_eq!(text_after(b"Bj\xf6rk"), "Björk");
    assert_eq!(text_after(b"Bj\\\xc3\\\xb6rk"), "Björk");
}

#[test]
fn a_name_comes_back_in_the_bytes_that_it_came_in() {
    let mut bench = Bench::new();
    let client = bench.greeted();
    let line = b"screen_add \xe9\xc3\xa9\n";
    bench.server.receive(client, line, bench.now);
    let output = bench.server.take_output(client);
    assert_eq!(output, b"success\nlisten \xe9\xc3\xa9\n");
}

#[test]
fn a_clients_words_never_make_a_line_of_their_own() {
    let mut bench = Bench::new();
    let client = bench.greeted();
    let refusal = "huh? A name has no control characters";
    assert_eq!(bench.say(client, r"screen_add a\nkey\ Up"), refusal);
    let refusal = "huh? Invalid command \"a?success\"";
    assert_eq!(bench.say(client, r"a\nsuccess"), refusal);
}

#[test]
fn a_line_ends_at_lf_or_nul_and_an_empty_one_has_no_reply() {
    let mut bench = Bench::new();
    let client = bench.greeted();
    let replies = bench.say(client, "noop\0noop\r\n\r\n\n\0");
    assert_eq!(replies, "noop complete / noop complete");
}

#[test]
fn bye_ends_a_client_and_nothing_after_it_is_obeyed() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title a"]);
    assert_eq!(bench.say(client, "noop\nbye\nnoop"), "noop complete");
    assert_eq!(bench.server.ending(client), Some(Ending::Bye));
    assert_eq!(bench.server.line(), None);
}

#[test]
fn what_a_browser_sends_first_ends_the_connection() {
    for start in [
        &b"POST / HTTP/1.1\r\n\r"[..],
        b"GET /{ HTTP/1.1\r",
        b"\x16\x03\x01\x02\x00\x01",
    ] {
        let mut bench = Bench::new();
        let client = bench.connect();
        let heard = bench.say(client, [start, b"\nhello\nscreen_add s"].concat());
        assert!(heard.ends_with("that is another protocol"), "{heard}");
        assert_eq!(bench.server.ending(client), Some(Ending::OtherProtocol));
    }
    assert_eq!(text_after(b"{GET / HTTP/1.1}"), "GET / HTTP/1.1");
}
