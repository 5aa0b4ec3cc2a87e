//! `#type`, and values that keep their spelling and their storage class.

use crate::folder::Folder;
use crate::sqlite::{ask, database};

pub(crate) fn table(text: &str, csv: &str) -> Folder {
    Folder::with(&[("a.alp", &format!("#load t from \"t.csv\"{text}")), ("t.csv", csv)])
}

/// The facts of `t`, as `alp show meta` has them.
fn facts(folder: &Folder) -> String {
    let meta = folder.succeed("show meta a.alp");
    let facts = meta.lines().filter_map(|line| line.strip_prefix("db(t(")?.strip_suffix("))."));
    facts.collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_cell_is_read_as_its_type_says() {
    for (column_type, cells, expected) in [
        ("text", "2.10\n2.1\n10001\n007", r#""2.10" | "2.1" | "10001" | "007""#),
        ("number", "007\n+5\n.50\n1e3\n-00.5", "7 | 5 | 0.5 | 1000 | -0.5"),
        ("integer", "007\n2.0\nnull", "7 | 2 | null"),
        (
            "date",
            "12/28/2030\n1/4/2031\n20310105\n2031-01-06 00:00",
            r#""2030-12-28" | "2031-01-04" | "2031-01-05" | "2031-01-06""#,
        ),
        ("date", "99-12-31\n00-01-02", r#""1999-12-31" | "2000-01-02""#),
        (
            "time",
            "9:50\n25:10:00\n2:30 p.m.\n9 AM",
            r#""09:50:00" | "25:10:00" | "14:30:00" | "09:00:00""#,
        ),
        (
            "timestamp",
            "2031-03-01 09:50:00.50+01:00\n1715558400",
            r#""2031-03-01T08:50:00.5" | "2024-05-13T00:00:00""#,
        ),
    ] {
        let folder = table(&format!(". #type t: v {column_type}."), &format!("v\n{cells}\n"));
        assert_eq!(facts(&folder), expected);
        folder.assert_consistent("a.alp");
    }
}

#[test]
fn a_misfit_is_a_violation_at_its_cell() {
    let csv = "id,units,sold\n1,2,2031-03-01\n2,2.5,\n3,,2031-02-30\n";
    let folder = table(".\n#type t: units integer, sold date.\nt(4, 1, soon).\n", csv);
    let (status, out, error) = folder.run("check a.alp");
    let said = out + &error;
    assert_eq!(status, 1);
    for part in [
        "t.csv:3:3",
        "`2.5` in column `units` is not an integer",
        "`\"2031-02-30\"` in column `sold` is not a date",
        "`soon` in column `sold` is not a date",
    ] {
        assert!(said.contains(part), "{said}");
    }
    folder.write("meta.alp", folder.succeed("show meta a.alp"));
    assert_eq!(folder.repairs("meta.alp")["groups"].as_array().unwrap().len(), 3);
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("t.csv"), "id,units,sold\n1,2,2031-03-01\n");
    folder.assert_consistent("a.alp");
}

#[test]
fn no_repair_brings_a_misfit_in() {
    let folder = table(". #load u from \"u.csv\". #type t: id integer. u(X) -> t(X).", "id\n1\n");
    folder.write("u.csv", "id\nabc\n");
    assert_eq!(folder.repairs("a.alp")["count"], "1");
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("u.csv"), "id\n");
}

#[test]
fn dates_are_ordered_and_written_back_as_the_column_spells_them() {
    let folder = table(
        ". #type t: start date, end date, at time. :- t(_, A, B, _), B < A.\n\
         must: t(3, \"2031-02-03\", \"2031-11-04\", \"15:05:00\").",
        "id,start,end,at\n1,12/28/2030,1/4/2031,9:50 AM\n2,03/15/2031,11/22/2030,\n",
    );
    folder.succeed("repair a.alp --in-place");
    assert_eq!(
        folder.text("t.csv"),
        "id,start,end,at\n1,12/28/2030,1/4/2031,9:50 AM\n3,02/03/2031,11/4/2031,3:05 PM\n"
    );
}

#[test]
fn an_invented_value_has_its_columns_type() {
    let text = ". #type t: zip text, price number, sold date. exists Zip, Price, Sold: t(2, Zip, Price, Sold).";
    let csv = "id,zip,price,sold\n1,00601,1,25.12.2030\n";
    let folder = table(text, csv);
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("t.csv"), format!("{csv}2,new_zip,,\n"));

    let folder = table(&format!("{text} #required t: sold."), csv);
    folder.refuse(
        "repair a.alp --in-place",
        "column `sold` of `t` needs a date; give a value for Sold",
    );
    folder.refuse("repair a.alp --in-place --value Sold=soon", "needs a date, and `soon` is none");
    folder.succeed("repair a.alp --in-place --value Sold=3.2.2031 --value Zip=10001");
    assert_eq!(folder.text("t.csv"), format!("{csv}2,10001,,03.02.2031\n"));
}

#[test]
fn no_text_goes_into_a_column_that_sqlite_declares_numeric() {
    let folder = database(
        "#load t from \"d.db\". exists Label, Price, Made: t(2, Label, Price, Made).",
        "CREATE TABLE t(id INTEGER PRIMARY KEY, label TEXT NOT NULL, price REAL NOT NULL, made DATE)",
    );
    folder.refuse("repair a.alp --format sql", "column `price` of `t` needs a number");
    folder.succeed("repair a.alp --in-place --value Price=4.5");
    assert_eq!(
        ask(&folder, "d.db", "SELECT label || price || quote(made) FROM t"),
        "new_label4.5NULL"
    );
}

#[test]
fn sqlites_texts_stay_apart_unless_they_are_amounts() {
    let rows = "CREATE TABLE t(v TEXT, n); CREATE TABLE u(v TEXT); INSERT INTO u VALUES ('19.9');";
    let (codes, prices) = ("('3.1', 1), ('3.10', 2)", "('19.90', 1), ('11', 2)");
    for (theory, values, expected) in [
        ("#key t: v.", codes, r#"3.1, 1 | "3.10", 2"#),
        ("#key t: v. :- t(3.1, 2).", codes, r#"3.1, 1 | "3.10", 2"#),
        ("#load u from \"d.db\" table u. :- t(V, _), u(V).", prices, r#""19.90", 1 | 11, 2"#),
        ("t(P, _) -> #round(P, 0) > 10.", prices, "19.9, 1 | 11, 2"),
        (":- t(P, 1), #length(P) = 4.", prices, r#""19.90", 1 | 11, 2"#),
        ("t(P, _) -> P > 10.", prices, "19.9, 1 | 11, 2"),
        ("#load c from \"c.csv\". t(P, _) -> c(P).", prices, "19.9, 1 | 11, 2"),
        ("#type t: v text. #required t: v.", "('', 1), ('11', 2)", r#""", 1 | "11", 2"#),
    ] {
        let text = format!("#load t from \"d.db\" table t. {theory}");
        let folder = database(&text, &format!("{rows} INSERT INTO t VALUES {values};"));
        folder.write("c.csv", "p\n19.90\n11\n");
        assert_eq!(facts(&folder), expected, "{theory}");
        folder.assert_consistent("a.alp");
    }
}

#[test]
fn an_inserted_value_keeps_its_storage_class() {
    for (declared, values) in [
        ("", "('12'), ('4.10'), (2.0), (0.1 + 0.2), (123456789.12345678), (x'00ff'), (7)"),
        ("TEXT", "('12'), ('4.10'), ('0.30000000000000004')"),
    ] {
        let folder = database(
            "#load p from \"d.db\" table p. #load q from \"d.db\" table q. #fixed q/1. q(X) -> p(X).",
            &format!(
                "CREATE TABLE p(x {declared}); CREATE TABLE q(x); INSERT INTO q VALUES {values};"
            ),
        );
        folder.succeed("repair a.alp --in-place");
        let rows = |table| format!("SELECT group_concat(quote(x) ORDER BY x) FROM {table}");
        assert_eq!(ask(&folder, "d.db", &rows("p")), ask(&folder, "d.db", &rows("q")));
    }
}

#[test]
fn an_inserted_cell_keeps_its_spelling_unless_that_is_a_formula() {
    let folder = table(". #load u from \"u.csv\". #fixed u/2. u(_, V) -> t(V).", "v\n");
    folder.write("u.csv", "other,v\n4.1,4.10\nx,+1 555 0100\ny,=A1\n");
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("t.csv"), "v\n4.10\n+1 555 0100\n'=A1\n");
}

#[test]
fn the_text_null_is_not_taken_for_an_empty_cell_unannounced() {
    let text = "#load t from \"d.db\". #type t: name text.";
    let folder =
        database(text, "CREATE TABLE t(name TEXT); INSERT INTO t VALUES ('Null'), ('null');");
    assert!(folder.run("repair a.alp").2.contains("d.db, row 2: `null` in column `name` is text"));
    folder.write("a.alp", text.replace("\".", "\" with null = null."));
    assert_eq!(folder.run("repair a.alp").2, "");
}
