// SPDX-License-Identifier: MIT

//! The library against the checked-in files that describe it and the daemon.

use std::{collections::BTreeSet, fs, path::Path};

/// Each type that a proxy uses, with no spaces, and its D-Bus signature.
const SIGNATURES: &[(&str, &str)] = &[
    ("()", ""),
    ("bool", "b"),
    ("u8", "y"),
    ("u16", "q"),
    ("i16", "n"),
    ("u32", "u"),
    ("i32", "i"),
    ("&str", "s"),
    ("String", "s"),
    ("&[u8]", "ay"),
    ("Vec<u8>", "ay"),
    ("&[u16]", "aq"),
    ("Vec<u16>", "aq"),
    ("Vec<String>", "as"),
    ("Vec<(String,Vec<String>)>", "a(sas)"),
    ("Vec<(String,String)>", "a(ss)"),
    ("Vec<(String,String,String)>", "a(sss)"),
    ("Vec<ScreenRow>", "a(usibaqas)"),
    ("HashMap<String,String>", "a{ss}"),
    ("HashMap<String,u16>", "a{sq}"),
    ("HashMap<u16,String>", "a{qs}"),
    ("&BTreeMap<String,String>", "a{ss}"),
    ("&BTreeMap<String,bool>", "a{sb}"),
    ("&BTreeMap<String,u8>", "a{sy}"),
    ("&BTreeMap<&str,Value<'_>>", "a{sv}"),
];

fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// What stands between the first `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

fn signature(rust_type: &str) -> &'static str {
    let known = SIGNATURES.iter().find(|(known, _)| *known == rust_type);
    known
        .unwrap_or_else(|| panic!("add {rust_type} to SIGNATURES"))
        .1
}

fn pascal_case(snake_case: &str) -> String {
    let capitalise = |word: &str| word[..1].to_uppercase() + &word[1..];
    snake_case.split('_').map(capitalise).collect()
}

/// Turns `,on:&[u16],off:&[u16]` into `on:aq off:aq`.
fn describe_parameters(mut list: &str) -> String {
    let mut described = Vec::new();
    // From the end, since a type may hold commas but no colon.
    while let Some((before, rust_type)) = list.rsplit_once(':') {
        let (rest, name) = before.rsplit_once(',').unwrap();
        let signature = signature(rust_type.trim_end_matches(','));
        described.insert(0, format!("{name}:{signature}"));
        list = rest;
    }
    described.join(" ")
}

/// A line for each member of a proxy's trait.
fn members_of_proxy(source: &str) -> BTreeSet<String> {
    let code = source.lines().filter(|line| !line.trim().starts_with("//"));
    let code: String = code.flat_map(str::split_whitespace).collect();
    let body = between(&code, "pubtrait", ";}").unwrap();
    let describe = |function: &str| {
        let name = between(function, "fn", "(").unwrap();
        let parameters = describe_parameters(between(function, "&self", ")->").unwrap());
        let (_, returned) = function.split_once("Result<").unwrap();
        let returned = signature(returned.strip_suffix('>').unwrap());
        if function.contains("#[zbus(signal") {
            format!("signal {}({parameters})", pascal_case(name))
        } else if !function.contains("#[zbus(property") {
            format!("method {}({parameters}) {returned}", pascal_case(name))
        } else if let Some(name) = name.strip_prefix("set_") {
            format!("set {}({parameters})", pascal_case(name))
        } else {
            let emits = between(function, "emits_changed_signal=\"", "\"").unwrap_or("true");
            format!("get {} {returned}, emits {emits}", pascal_case(name))
        }
    };
    body.split(';').map(describe).collect()
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    between(element, &format!(" {name}=\""), "\"")
}

/// The same lines, from an introspection file. A comment comes before each member.
fn members_of_xml(xml: &str) -> BTreeSet<String> {
    let mut members = BTreeSet::new();
    let (_, body) = xml.split_once("<interface ").unwrap();
    for element in body.split("-->").skip(1) {
        let name = attribute(element, "name").unwrap();
        let (mut parameters, mut returned) = (Vec::new(), "");
        for argument in element.split("<arg").skip(1) {
            let signature = attribute(argument, "type").unwrap();
            if attribute(argument, "direction") == Some("out") {
                returned = signature;
            } else {
                parameters.push(format!(
                    "{}:{signature}",
                    attribute(argument, "name").unwrap()
                ));
            }
        }
        let parameters = parameters.join(" ");
        if element.contains("<signal ") {
            members.insert(format!("signal {name}({parameters})"));
        } else if element.contains("<method ") {
            members.insert(format!("method {name}({parameters}) {returned}"));
        } else {
            let signature = attribute(element, "type").unwrap();
            let emits = attribute(element, "value").unwrap_or("true");
            members.insert(format!("get {name} {signature}, emits {emits}"));
            if attribute(element, "access") == Some("readwrite") {
                members.insert(format!("set {name}(value:{signature})"));
            }
        }
    }
    members
}

#[test]
fn each_interface_file_has_a_proxy_with_the_same_members_and_types() {
    let mut checked = 0;
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../daemon/data")).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(interface) = file.strip_suffix(".xml") else {
            continue;
        };
        let module = between(interface, "org.ccbpanel.", "1")
            .unwrap()
            .to_lowercase();
        let source = read(&format!("../api/src/proxies/{module}.rs"));
        assert!(source.contains(&format!("interface = \"{interface}\"")));

        let in_proxy = members_of_proxy(&source);
        let in_xml = members_of_xml(&read(&format!("../../daemon/data/{file}")));
        let differences: Vec<_> = in_proxy.symmetric_difference(&in_xml).collect();
        assert!(differences.is_empty(), "{interface}: {differences:#?}");
        checked += 1;
    }
    assert_eq!(checked, 6);
}

#[test]
fn the_manuals_example_is_the_one_that_is_compiled() {
    let (manual, example) = (read("../../docs/client.md"), read("examples/last_key.rs"));
    let (_, code) = example.split_once("\nuse ").unwrap();
    assert_eq!(between(&manual, "```rust\nuse ", "```"), Some(code));
}
