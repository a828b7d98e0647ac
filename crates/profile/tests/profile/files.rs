// SPDX-License-Identifier: MIT

use super::*;
use ccb_profile::{decode_text, find};
use std::fs;
use std::process::Command;

const TOYOTA: &str = "toyota-86120-08010";

#[test]
fn every_encoding_gives_the_same_profile() {
    let windows = FORMAT_1.replace('\n', "\r\n");
    for text in [windows.clone(), format!("\u{feff}{windows}")] {
        let utf16 = |bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let utf8 = text.as_bytes().to_vec();
        for bytes in [utf8, utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            assert_eq!(decode_text(&bytes).unwrap(), FORMAT_1);
            assert_eq!(Profile::parse("p.toml", &bytes), Ok(parse(FORMAT_1)));
        }
    }
}

#[test]
fn other_encodings_are_named() {
    let fault = |bytes: &[u8]| decode_text(bytes).unwrap_err();
    assert_eq!(
        fault(b"a\nM\xfcller"),
        "line 2: this is not UTF-8 or UTF-16 text; save it as UTF-8"
    );
    assert_eq!(
        fault(b"\xff\xfea\0b"),
        "line 1: the UTF-16 text is damaged or cut short"
    );
    assert_eq!(
        fault(b"\xff\xfe\0\0a\0\0\0"),
        "line 1: the text is UTF-32; save it as UTF-8"
    );
}

#[test]
fn the_folder_overrides_a_built_in_profile_in_any_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    let built_in = find(&folder.path().join("absent"), &TOYOTA.to_uppercase());
    assert_eq!(built_in.unwrap().unwrap().origin, "built-in");
    assert_eq!(find(folder.path(), "unknown"), Ok(None));

    let path = folder.path().join("Toyota-86120-08010.TOML");
    fs::write(&path, FORMAT_1).unwrap();
    let found = find(folder.path(), TOYOTA).unwrap().unwrap();
    assert_eq!(found.origin, path.to_str().unwrap());
    assert_eq!(found.text, FORMAT_1);

    fs::write(&path, "format = 9").unwrap();
    assert_eq!(find(folder.path(), TOYOTA).unwrap_err().line(), Some(1));
}

#[test]
fn files_that_differ_only_in_case_are_not_chosen_between() {
    let folder = tempfile::tempdir().unwrap();
    for file in ["Ab.toml", "aB.toml"] {
        fs::write(folder.path().join(file), FORMAT_1).unwrap();
    }
    assert_eq!(
        find(folder.path(), "ab").unwrap_err().cause(),
        "Ab.toml and aB.toml differ only in letter case; remove one"
    );
    let exact = find(folder.path(), "aB").unwrap().unwrap();
    assert!(exact.origin.ends_with("/aB.toml"));
}

#[test]
fn a_label_cannot_leave_the_folder() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("panels");
    fs::create_dir(&folder).unwrap();
    fs::write(root.path().join("outside.toml"), FORMAT_1).unwrap();
    let absolute = root.path().join("outside");
    for label in ["../outside", absolute.to_str().unwrap(), "", "a\0b"] {
        assert_eq!(find(&folder, label), Ok(None));
    }
}

#[test]
fn only_small_regular_files_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let (fifo, huge) = (folder.path().join("fifo"), folder.path().join("huge"));
    assert!(Command::new("mkfifo")
        .arg(&fifo)
        .status()
        .unwrap()
        .success());
    fs::File::create(&huge).unwrap().set_len(1 << 32).unwrap();
    let cause = |path| Profile::load(path).unwrap_err().cause().to_owned();
    assert_eq!(cause(&fifo), "not a regular file");
    assert_eq!(cause(folder.path()), "not a regular file");
    assert_eq!(cause(&huge), "larger than 256 KiB");
}
