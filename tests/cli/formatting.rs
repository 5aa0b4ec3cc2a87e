//! `alp fmt`.

use crate::folder::Folder;

#[test]
fn check_names_the_file_and_changes_nothing() {
    let folder = Folder::with("p(a,b).\n");
    assert_eq!(folder.run("alp fmt --check a.alp").exits(1).stdout, "would format a.alp\n");
    assert_eq!(folder.read("a.alp"), b"p(a,b).\n");
    assert_eq!(folder.run("alp fmt a.alp").exits(0).stdout, "formatted a.alp\n");
    assert_eq!(folder.read("a.alp"), b"p(a, b).\n");
    assert_eq!(folder.run("alp fmt --check a.alp").exits(0).stdout, "");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let folder = Folder::with(utf16("\u{feff}p(zoë,b).\r\nq.\r\n"));
    folder.run("alp fmt a.alp").exits(0);
    assert_eq!(folder.read("a.alp"), utf16("\u{feff}p(zoë, b).\r\nq.\r\n"));
}

#[test]
fn a_broken_statement_is_reported_and_left_alone() {
    let folder = Folder::with("p(a,b).\nq(a,,b).\n");
    assert!(folder.run("alp fmt a.alp").exits(2).stderr.starts_with("error: a.alp:2:"));
    assert_eq!(folder.read("a.alp"), b"p(a, b).\nq(a,,b).\n");
}

#[test]
fn a_missing_file_does_not_hold_up_the_others() {
    let folder = Folder::with("p(a,b).\n");
    assert!(folder.run("alp fmt missing.alp a.alp").exits(2).stderr.contains("missing.alp"));
    assert_eq!(folder.read("a.alp"), b"p(a, b).\n");
}
