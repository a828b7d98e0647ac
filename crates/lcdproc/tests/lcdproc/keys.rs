// SPDX-License-Identifier: MIT

//! Who hears a key.

use crate::bench::Bench;

#[test]
fn a_shared_key_goes_to_the_client_whose_screen_is_on_the_glass() {
    let mut bench = Bench::new();
    let clients = [bench.showing(&["title a"]), bench.showing(&["title b"])];
    bench.obeys(clients[0], "client_add_key Up");
    bench.obeys(clients[1], "client_add_key -shared Up Down");
    bench.server.press("Up", bench.now);
    bench.server.press("Down", bench.now);
    assert_eq!(clients.map(|client| bench.heard(client)), ["key Up", ""]);
    assert!(bench.server.takes_key("Up") && !bench.server.takes_key("Down"));
    bench.server.set_covered(true);
    assert!(!bench.server.takes_key("Up"));
}

#[test]
fn an_exclusive_key_goes_to_its_owner_until_that_lets_go_or_leaves() {
    let mut bench = Bench::new();
    let (shown, owner) = (bench.showing(&["title a"]), bench.greeted());
    bench.obeys(owner, "client_add_key -exclusively Up Down");
    let refusal = "huh? Could not reserve key \"Up\" / success";
    assert_eq!(bench.say(shown, "client_add_key Up"), refusal);
    bench.obeys(shown, "client_del_key Up");
    bench.server.set_covered(true);
    bench.server.press("Up", bench.now);
    assert_eq!(bench.heard(owner), "key Up");

    bench.obeys(owner, "client_del_key Up");
    assert!(!bench.server.takes_key("Up") && bench.server.takes_key("Down"));
    bench.server.disconnect(owner, bench.now);
    bench.obeys(shown, "client_add_key -exclusively Up Down");
}
