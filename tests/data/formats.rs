//! Encodings and line ends survive a repair, in CSV and in ALP text.

use crate::folder::Folder;

type Encode = fn(&str) -> Vec<u8>;

const ENCODINGS: [Encode; 5] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.chars().map(|latin| latin as u8).collect(),
];

#[test]
fn each_file_keeps_its_encoding_and_line_ends() {
    let rules =
        "#load p from \"t.csv\".\n:- p(zoë, _).\n#fixed q/1.\nq(_) -> p(rené, 2.5).\nq(é).\n";
    for (encode, end) in ENCODINGS.iter().zip(["\r\n", "\n", "\r", "\r\n", "\r\n"]) {
        let encode = |text: &str| encode(&text.replace('\n', end));
        let folder = Folder::with(&[]);
        folder.write("a.alp", encode(&format!("{rules}p(zoë, 9).\n")));
        folder.write("t.csv", encode("name;size\n\"chloé\" ;1,50\nzoë;3\n"));
        folder.succeed("repair a.alp --in-place");
        assert_eq!(folder.bytes("a.alp"), encode(rules));
        assert_eq!(folder.bytes("t.csv"), encode("name;size\n\"chloé\" ;1,50\nrené;2,5\n"));
        folder.assert_consistent("a.alp");
    }
}

#[test]
fn a_character_that_the_file_cannot_hold_is_refused() {
    let folder = Folder::with(&[("a.alp", "#load p from \"t.csv\". must: p(東京).")]);
    folder.write("t.csv", b"city\nZ\xFCrich\n");
    folder.refuse("repair a.alp --in-place", "t.csv: its encoding, windows-1252, has no `東`");
    assert_eq!(folder.bytes("t.csv"), b"city\nZ\xFCrich\n");
}

#[test]
fn another_code_page_is_named_and_then_kept() {
    let folder = Folder::with(&[("a.alp", "#load p from \"t.csv\". must: p(омск).")]);
    folder.write("t.csv", b"city\n\xCC\xEE\xF1\xEA\xE2\xE0\n");
    folder.refuse("repair a.alp", "t.csv:2: the text is not UTF-8");
    folder.write("a.alp", "#load p from \"t.csv\" with encoding = cp1251. must: p(омск).");
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.bytes("t.csv"), b"city\n\xCC\xEE\xF1\xEA\xE2\xE0\n\xEE\xEC\xF1\xEA\n");
}

#[test]
fn what_is_no_table_is_named() {
    let folder = Folder::with(&[("folder/x", ""), ("binary", "\x7FELF\0\0\0\x01\0")]);
    let mut cases = vec![("folder", "it is a directory"), ("binary", "it is a binary file")];
    if cfg!(unix) {
        cases.push(("/dev/null", "it is a device"));
    }
    for (path, cause) in cases {
        folder.write("a.alp", format!("#load p from \"{path}\"."));
        folder.refuse("repair a.alp", &format!("cannot read `{path}`: {cause}"));
    }
}

#[test]
fn an_inserted_cell_is_no_formula() {
    let text = "#load p from \"t.csv\". p(\"=1+1\", -5), p(\"@x\", \"'-y\"), p(\"a;=b\", \" +c\").";
    let folder = Folder::with(&[("a.alp", text), ("t.csv", "a,b\n")]);
    folder.succeed("repair a.alp --in-place");
    let table = folder.text("t.csv");
    let mut rows: Vec<&str> = table.lines().collect();
    rows.sort_unstable();
    assert_eq!(rows, ["\"a;=b\",' +c", "'=1+1,-5", "'@x,''-y", "a,b"]);
    folder.assert_consistent("a.alp");
}

#[test]
fn untouched_bytes_are_copied_where_an_encoding_has_two_codes() {
    let text = "#prefer votes. #load p(k, v) from \"t.csv\" with encoding = E. #key p: k.\n\
                #load q(k, w) from \"t.csv\" with encoding = E. :- p(1, y). :- p(2, _). :- q(2, _).";
    for (encoding, odd) in [("shift_jis", &b"\x87\x90\xED\x40"[..]), ("big5", b"\xA2\xCC\x88\x62")]
    {
        let folder = Folder::with(&[("a.alp", &text.replace('E', encoding))]);
        let table = |rest: [&[u8]; 2]| [b"k,w,v\n1,", odd, rest[0], odd, rest[1]].concat();
        folder.write("t.csv", table([b",x\n2,b,b\n1,", b",y\n"]));
        folder.succeed("repair a.alp --write out");
        folder.succeed("repair a.alp --in-place");
        for file in ["t.csv", "out/t.csv"] {
            assert_eq!(folder.bytes(file), table([b",x\n1,", b",x\n"]), "{encoding}");
        }
    }
}

#[test]
fn a_new_cell_is_written_in_the_files_dialect() {
    let text = r#"#load p from "t.csv" with OPTIONS. must: p("a,\"b'\\", x)."#;
    for (options, row) in [
        (r#"escape = "\\""#, r#""a,\"b'\\",x"#),
        (r#"quote = "'""#, r#"'a,"b''\',x"#),
        (r#"quote = none, escape = "\\""#, r#"a\,"b'\\,x"#),
        ("quote = none", ""),
    ] {
        let folder =
            Folder::with(&[("a.alp", &text.replace("OPTIONS", options)), ("t.csv", "k,v\n")]);
        folder.succeed("repair a.alp --in-place");
        assert_eq!(folder.text("t.csv").trim_end(), format!("k,v\n{row}").trim_end());
        folder.assert_consistent("a.alp");
    }
}
