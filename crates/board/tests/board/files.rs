// SPDX-License-Identifier: MIT

//! Files and folders, good and bad.

use super::*;
use ccb_board::MAX_TREE_BYTES;
use std::fs;

fn refusal(bytes: &[u8]) -> String {
    load(bytes).err().unwrap()
}

#[test]
fn a_file_that_is_no_tree_is_refused_by_cause() {
    let good = blob(ALLWINNER, Symbols::With);
    let overlay = compile("/dts-v1/; /plugin/; &gpio { a; };", Symbols::With);
    let nested = format!("{}{}", "a {".repeat(64), "};".repeat(64));
    let utf16 = b"\xff\xfe/\0d\0t\0s\0";
    for (bytes, cause) in [
        (&b""[..], "this is no device tree"),
        (b"\x1f\x8b\x08\0", "this is no device tree"),
        (b"/dts-v1/;\r\n/ { };\r\n", "compile it with dtc"),
        (b"\xef\xbb\xbf/dts-v1/;\n", "compile it with dtc"),
        (utf16, "compile it with dtc"),
        (&overlay, "this is an overlay"),
        (&good[..20], "cut short"),
        (&good[..good.len() - 1], "cut short"),
        (&blob(&nested, Symbols::Without), "nest over 64 deep"),
    ] {
        let refusal = refusal(bytes);
        assert!(refusal.contains(cause), "{refusal}, not {cause}");
    }
}

#[test]
fn the_size_limit_is_exact_and_ends_an_endless_file() {
    let mut padded = blob(ALLWINNER, Symbols::With);
    padded.resize(MAX_TREE_BYTES, 0);
    assert!(load(&padded).is_ok());
    padded.push(0);
    let too_large = "this is over 4 MiB, the limit for a device tree";
    assert_eq!(refusal(&padded), too_large);
    let endless = read("/dev/zero".as_ref()).err().unwrap();
    assert_eq!(endless.to_string(), too_large);
}

#[test]
fn a_folder_is_read_as_linux_lays_it_out() {
    let folder = tempfile::tempdir().unwrap();
    let write = |path: &str, bytes: &[u8]| {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    };
    write("spare/gpio-controller", b"");
    write("spare/#gpio-cells", &[0, 0, 0, 2]);
    write("spare/gpio-line-names", b"\0\0\0CE\0");
    let not_yet = read(folder.path()).err().unwrap();
    assert!(not_yet.to_string().starts_with("this is no device tree"));

    write("compatible", b"test,board\0");
    std::os::unix::fs::symlink(".", folder.path().join("loop")).unwrap();
    let fit = fit_ce(&read(folder.path()).unwrap(), "CE").unwrap();
    assert_eq!(fit.lines.ce.cells, [3]);

    write("a", &vec![0; MAX_TREE_BYTES / 2]);
    write("b", &vec![0; MAX_TREE_BYTES / 2]);
    assert!(read(folder.path())
        .err()
        .unwrap()
        .to_string()
        .contains("over 4 MiB"));
}

#[test]
fn no_damage_makes_it_panic_or_hang() {
    let users = r#"aliases { gpio0 = &pio; };
        spi { pinctrl-0 = <&spi_pins>; cs-gpios = <&pio 2 3 0>; interrupts-extended = <&pio 2 2 0>; };"#;
    let good = blob(&format!("{ALLWINNER}{users}"), Symbols::With);
    let mut random = fastrand::Rng::with_seed(13);
    let (mut fitted, mut refused) = (0, 0);
    for _ in 0..4000 {
        let mut bytes = good.clone();
        for _ in 0..random.usize(1..4) {
            let near = random.u32(..good.len() as u32);
            let words = [0, 1, 2, 3, 4, 9, near, u32::MAX, random.u32(..)];
            let word = random.choice(words).unwrap().to_be_bytes();
            bytes[4 * random.usize(..good.len() / 4)..][..4].copy_from_slice(&word);
        }
        match load(&bytes).and_then(|tree| fit_ce(&tree, "PC2")) {
            Ok(_) => fitted += 1,
            Err(_) => refused += 1,
        }
    }
    assert!(fitted > 100 && refused > 100, "{fitted} and {refused}");
}
