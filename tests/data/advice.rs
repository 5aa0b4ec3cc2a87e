//! Messy files: what is read without a word, and what each fix that is offered for the others gives.

use alp_ide::{Disk, Project, diagnostics, tables, wording};
use alp_syntax::TextEdit;
use alp_theory::Diagnostic;
use alp_theory::Severity::{self, Error, Hint, Information, Warning};

use crate::folder::Folder;

/// The facts of `t` with their times, and what is said about the table.
fn read(text: &str, table: &[u8]) -> (String, Vec<Diagnostic>) {
    let folder = Folder::with(&[("a.alp", text)]);
    folder.write("t.csv", table);
    let project = Project::open(&folder.path("a.alp"), &Disk).unwrap();
    let program = &project.program;
    let facts = program
        .predicate_ids()
        .filter(|&id| program.name(id) == "t")
        .flat_map(|id| program.facts_of(id));
    let show = |fact| {
        let time = program.time_of(fact).map_or(String::new(), |time| format!("@{time}"));
        wording::fact(&project, fact, &[])[1..].to_owned() + &time
    };
    let mut said = diagnostics::without_violations(&project);
    said.retain(|it| [tables::CODE, tables::COLUMN_TYPE].contains(&it.code));
    (facts.map(show).collect(), said)
}

/// `fixed` has the facts after each fix, in order. No fix may leave the same thing to be said.
#[track_caller]
fn follow(tail: &str, table: &[u8], severity: Severity, cause: &str, fixed: &[&str]) {
    let text = format!("#load t from \"t.csv\"{tail}.");
    let (_, said) = read(&text, table);
    let found =
        said.iter().find(|it| it.message.contains(cause)).unwrap_or_else(|| panic!("{said:?}"));
    assert_eq!(found.severity, severity, "{found:?}");
    let apply = |fix: &alp_theory::Fix| {
        let (facts, said) = read(&TextEdit::apply_all(&fix.edits, &text), table);
        assert!(
            said.iter().all(|it| it.severity > Warning && it.message != found.message),
            "{said:?}"
        );
        facts
    };
    assert_eq!(found.fixes.iter().map(apply).collect::<Vec<String>>(), fixed, "{found:?}");
}

#[test]
fn these_need_no_word() {
    for (table, facts) in [
        ("plot,crop,\n1,rye,\n2,oats,wet\n", "(1, rye, null)(2, oats, wet)"),
        ("a,b,,\nx,y\nz,w,,v\n", "(x, y, null)(z, w, v)"),
        ("name,,\nann,a,b\nbob,c,d\ncy,e,f\n", "(ann, a, b)(bob, c, d)(cy, e, f)"),
        ("id,note\n1,x\n2,\"y\na|b\n1|2\n3|4\n5|6\"\n", r#"(1, x)(2, "y\na|b\n1|2\n3|4\n5|6")"#),
        ("id,code\n1,\"a;\nb;\nc;\"\n", r#"(1, "a;\nb;\nc;")"#),
        ("id,path\n1,\"C:\\d\\\"\n", r#"(1, "C:\\d\\")"#),
        ("land,2019,2020\nfr,1.5,25000\n", "(fr, 1.5, 25000)"),
        (",0,1,2\n0,5,6,7\n", "(0, 5, 6, 7)"),
        ("id,10,20\n1,5,6\n", "(1, 5, 6)"),
        ("place,1/22/20\nx,0\n", "(x, 0)"),
        ("line1,name\nflat2,x\n", "(flat2, x)"),
    ] {
        assert_eq!(read("#load t from \"t.csv\".", table.as_bytes()), (facts.to_owned(), vec![]));
    }
    assert_eq!(read("#load t(a1) from \"t.csv\".", b"A1\nB2\n"), ("(\"B2\")".to_owned(), vec![]));
}

#[test]
fn a_first_line_that_looks_like_data() {
    for (first, second) in [
        ("4.5", "3"),
        ("1990", "1985"),
        ("true", "false"),
        ("red", "red"),
        ("\"2024-01-01\"", "\"2024-01-02\""),
        ("\"A001\"", "\"B2\""),
        ("\"a@x.org\"", "\"b.c@y.org\""),
    ] {
        let (table, rest) = (format!("ann,{first}\nbob,{second}\n"), format!("(bob, {second})"));
        follow(
            "",
            table.as_bytes(),
            Warning,
            "looks like data",
            &[&format!("(ann, {first}){rest}"), &rest],
        );
    }
    follow(
        "",
        b"Trees\n\nash,2001\nelm,1999\n",
        Warning,
        "looks like data",
        &["(ash, 2001)(elm, 1999)", "(elm, 1999)"],
    );
    follow("", b"1,2,\n3,4,\n", Error, "only numbers", &["(1, 2, null)(3, 4, null)", "(3, 4)"]);
    follow(
        "",
        b"Name,\na,b\nc,d\ne,f\n",
        Information,
        "a title",
        &["(c, d)(e, f)", "(a, b)(c, d)(e, f)"],
    );
}

#[test]
fn ragged_rows_are_counted() {
    let table = b"id,crop\n1,rye,\n2,oats,wet\n3,flax,dry\n";
    follow("", table, Error, "2 of 3 rows differ", &["(1, rye, null)(2, oats, wet)(3, flax, dry)"]);
    follow(
        " with ragged = skip",
        table,
        Warning,
        "t.csv:3: `ragged = skip` passes over 2 of 3 rows",
        &[],
    );
    follow(" with ragged = skip", b"a,b\nx,y\nz\n", Information, "passes over 1 of 2 rows", &[]);
    follow("", b"a,b\nx,y\nz\n", Error, "has 1 cell", &["(x, y)(z, null)", "(x, y)"]);
}

#[test]
fn another_dialect_is_offered_where_the_file_reads_in_it() {
    follow("", b"k,v\n1,\"5\\\" nail, big\"\n", Error, "quoted cell", &[r#"(1, "5\" nail, big")"#]);
    follow("", b"k,v\n0,x\n1,a\\,b\n", Error, "has 3 cells", &[r#"(0, x)(1, "a,b")"#, "(0, x)"]);
    follow("", b"k,v\n0,x\n1,'a,b'\n", Error, "has 3 cells", &[r#"(0, x)(1, "a,b")"#, "(0, x)"]);
    follow(
        "",
        b"k,v\n1,'o''x'\n",
        Warning,
        "single quotes",
        &[r#"(1, "o'x")"#, r#"(1, "'o''x'")"#],
    );
    follow("", b"k\tv\n1\t\"a\n2\tb\n", Error, "never closes", &[r#"(1, "\"a")(2, b)"#]);
    let swallowed = [r#"(1, "\"a")(2, "b\"")"#, r#"(1, "a\n2\tb")"#];
    follow("", b"k\tv\n1\t\"a\n2\tb\"\n", Warning, "look like rows", &swallowed);
    follow("", b"k^v\nx^y\n", Information, "one column", &["(x, y)", r#"("x^y")"#]);
    follow("", b"k,v\n1,\"a, \"b\" c\"\n", Error, "quoted cell", &[]);
    follow("", b"a,A,a_2\nx,y,z\n", Error, "two columns are named", &["(x, y, z)"]);
    let numbered = read("#load t(a_3) from \"t.csv\" with names = numbered.", b"a,A,a_2\nx,y,z\n");
    assert_eq!(numbered.0, "(y)");
}

#[test]
fn an_encoding_is_advised_only_if_it_gives_sense() {
    let refused = "the text is not UTF-8";
    follow(
        "",
        b"v\n\xE2\xEE\xF0\xEE\xED\xE5\xE6\n\xF1\xE0\xF0\xE0\xF2\xEE\xE2\n",
        Error,
        refused,
        &["(воронеж)(саратов)"],
    );
    follow(
        "",
        b"v\n\xB1\xB1\xBE\xA9\xCA\xD0\n\xC9\xCF\xBA\xA3\xCA\xD0\n",
        Error,
        refused,
        &["(北京市)(上海市)"],
    );
    follow("", b"v\nz\x9Frich\ngen\x8Fve\n", Error, refused, &["(zürich)(genève)"]);
    follow("", b"v\nz\x81rich\nk\x94ln\n", Error, refused, &[]);
    follow("", b"v\nzo\xC3\xAB\nzo\xEB\n", Error, "though other text in the file is", &[]);
    let readings = ["(ağrı)(eskişehir)", "(aðrý)(eskiþehir)"];
    follow("", b"v\na\xF0r\xFD\neski\xFEehir\n", Warning, "looks like windows-1254", &readings);
    assert_eq!(read("#load t from \"t.csv\".", b"v\ns\xE3o\nse\xF1or\ncr\xE8me\n\xE5r\n").1, []);
}

#[test]
fn a_year_that_could_be_either_end() {
    let (first, last) = ("(x)@2023-12-31(y)@2024-01-15", "(x)@2031-12-23(y)@2015-01-24");
    follow(" time t", b"a,t\nx,23-12-31\ny,24-01-15\n", Error, "either end", &[first, last]);
    follow(" time t", b"a,t\nx,23/12/31\ny,24/01/15\n", Error, "either end", &[first, last]);
    let (last, first) = ("(x)@2024-05-13(y)@2024-05-20", "(x)@2013-05-24(y)@2020-05-24");
    follow(" time t", b"a,t\nx,13/05/24\ny,20/05/24\n", Information, "either end", &[last, first]);
    follow(" time t", b"a,t\nx,13-05-24\ny,20-05-24\n", Warning, "either end", &[last, first]);
    follow(
        " time t",
        b"a,t\nx,99-01-02\ny,01-02-03\n",
        Information,
        "year first",
        &["(x)@1999-01-02(y)@2001-02-03"],
    );
    let three = ["(x)@2003-02-01", "(x)@2003-01-02", "(x)@2001-02-03"];
    follow(" time t", b"a,t\nx,01/02/03\n", Error, "is ambiguous", &three);
}

#[test]
fn digits_are_a_date_only_if_all_are() {
    let text = "#load t from \"t.csv\" time t. t(z) @ 20240514.";
    assert_eq!(
        read(text, b"a,t\nx,20240513\ny,2001-01-01\n").0,
        "(z)@2024-05-14(x)@2024-05-13(y)@2001-01-01"
    );
    let text = "#load t from \"t.csv\" time t.";
    assert_eq!(read(text, b"a,t\nx,20240513\ny,20240599\n").0, "(x)@20240513(y)@20240599");
    assert!(
        read(text, b"a,t\nx,1715558400000\ny,2001-01-01\n").1[0].message.contains("no order with")
    );
    let both = "#load t(a) from \"t.csv\" time t. #load t(a) from \"t.csv\" time u.";
    assert!(read(both, b"a,t,u\nx,45000,2001-01-01\n").1[0].message.contains("such as 45000"));
}

#[test]
fn a_type_is_offered_where_it_would_change_the_reading() {
    follow(
        "",
        b"zip\n00601\n10001\n",
        Hint,
        "leading zero",
        &[r#"("00601")("10001")"#, "(601)(10001)"],
    );
    let sections = [r#"("2.1", a)("2.10", b)"#, "(2.1, a)(2.1, b)"];
    follow(". #key t: s", b"s,v\n2.1,a\n2.10,b\n", Warning, "the same number", &sections);
    assert_eq!(read("#load t from \"t.csv\". #key t: v.", b"s,v\n2.1,a\n2.10,b\n").1, []);
    for (column_type, cell, symbol) in
        [("text", "7", r#"("7")"#), ("date", "25/12/2030", r#"("2030-12-25")"#)]
    {
        let tail = format!(". #load u from \"t.csv\". #type u: v {column_type}. t(V) -> u(V)");
        follow(
            &tail,
            format!("v\n{cell}\n").as_bytes(),
            Warning,
            "must match column `v` of `u`",
            &[symbol],
        );
    }
}
