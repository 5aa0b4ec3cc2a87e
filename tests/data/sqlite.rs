//! Loading from SQLite, changing it, and SQL output.

use rusqlite::Connection;

use crate::folder::Folder;

fn database(text: &str, sql: &str) -> Folder {
    let folder = Folder::with(&[("a.alp", text)]);
    execute(&folder, "d.db", sql);
    folder
}

fn execute(folder: &Folder, file: &str, sql: &str) {
    Connection::open(folder.path(file)).unwrap().execute_batch(sql).unwrap();
}

/// The one value that a query gives, as text.
fn ask(folder: &Folder, file: &str, query: &str) -> String {
    let query = format!("SELECT CAST(({query}) AS TEXT)");
    Connection::open(folder.path(file)).unwrap().query_row(&query, [], |row| row.get(0)).unwrap()
}

#[test]
fn values_read_as_they_do_from_csv() {
    let folder = database(
        "#load p from \"d.db\" table T. :- p{my_value: _}.",
        "CREATE TABLE t(\"My Value\"); INSERT INTO t VALUES (1), (1.0), ('1'), (2.50), (NULL), (''), \
         ('02134'), (' a '), (x'00ff'), (1e20), (9223372036854775807);",
    );
    let repairs = folder.repairs("a.alp");
    let groups = repairs["groups"].as_array().unwrap().iter();
    let retracted = groups.flat_map(|group| group["options"][0]["retract"].as_array().unwrap());
    let mut facts: Vec<&str> = retracted.map(|fact| fact.as_str().unwrap()).collect();
    facts.sort_unstable();
    assert_eq!(
        facts.join(" "),
        "p(\" a \") p(\"02134\") p(\"x'00ff'\") p(1) p(100000000000000000000) p(2.5) \
         p(9223372036854775807) p(null)"
    );
    execute(&folder, "d.db", &folder.succeed("repair a.alp --format sql"));
    assert_eq!(ask(&folder, "d.db", "SELECT count(*) FROM t"), "0");
}

#[test]
fn reading_changes_nothing_and_sees_the_log() {
    let sql = "PRAGMA journal_mode = WAL; CREATE TABLE t(a); INSERT INTO t VALUES (1);";
    let folder = database("#load p from \"d.db\". :- p(2).", sql);
    let before = folder.bytes("d.db");
    folder.assert_consistent("a.alp");
    assert_eq!((folder.bytes("d.db"), folder.names().len()), (before, 2));

    let writer = Connection::open(folder.path("d.db")).unwrap();
    writer.execute_batch("INSERT INTO t VALUES (2)").unwrap();
    assert_eq!(folder.repairs("a.alp")["status"], "repairable");
    folder.succeed("repair a.alp --write out");
    assert_eq!(ask(&folder, "out/d.db", "SELECT group_concat(a) FROM t"), "1");
}

#[test]
fn a_missing_table_or_column_is_named() {
    let folder = database("", "CREATE TABLE one(a); CREATE TABLE two(b);");
    for (load, cause) in [
        ("p from \"d.db\" table three", "there is no table `three`; the tables are one, two"),
        ("p from \"d.db\"", "say which table"),
        ("p(b) from \"d.db\" table one", "there is no column `b`; the columns are a"),
        ("p from \"a.alp\" table one", "it is not an SQLite database"),
        ("p from \"gone.db\" table one", "there is no such file"),
    ] {
        folder.write("a.alp", format!("#load {load}."));
        folder.refuse("repair a.alp", cause);
    }
    assert_eq!(folder.names(), ["a.alp", "d.db"]);
}

#[test]
fn every_way_of_writing_gives_the_same_table_and_text_stays_text() {
    let folder = database(
        r#"#load p(name) from "d.db" table "a\"; --". :- p("o'x"). must: p("'); DROP TABLE kept; --\r\n")."#,
        r#"CREATE TABLE "a""; --"(name TEXT COLLATE NOCASE, n DEFAULT 7); CREATE TABLE kept(a);
           INSERT INTO "a""; --" VALUES ('o''x', 1), ('O''X', 1), ('o''x', NULL);"#,
    );
    folder.write("copy.db", folder.bytes("d.db"));
    execute(&folder, "copy.db", &folder.succeed("repair a.alp --format sql"));
    assert!(folder.succeed("repair a.alp --diff").starts_with("In d.db:\nBEGIN;\nDELETE"));
    folder.succeed("repair a.alp --write out");
    folder.succeed("repair a.alp --in-place");
    for file in ["copy.db", "out/d.db", "d.db"] {
        let rows = ask(&folder, file, r#"SELECT group_concat(name || n, '|') FROM "a""; --""#);
        assert_eq!(rows, "O'X1|'); DROP TABLE kept; --\r\n7");
        assert_eq!(ask(&folder, file, "SELECT count(*) FROM kept"), "0");
    }
}

#[test]
fn a_table_without_rowids_is_changed_by_its_cells() {
    let folder = database(
        "#prefer votes. #load g(f, g) from \"d.db\" source s. #load t(f, t) from \"d.db\". #key g: f.",
        "CREATE TABLE r(s PRIMARY KEY, f, g, t) WITHOUT ROWID; \
         INSERT INTO r VALUES ('x', 1, 'a', 9), ('y', 1, 'a', 9), ('z', 1, 'b', 0.1);",
    );
    folder.succeed("repair a.alp --in-place");
    assert_eq!(ask(&folder, "d.db", "SELECT group_concat(g || t) FROM r"), "a9,a9,a0.1");
}

#[test]
fn an_edit_that_the_database_would_bend_is_refused() {
    for (constraint, schema, cause) in [
        (":- p(1).", "CREATE TRIGGER x AFTER DELETE ON t BEGIN DELETE FROM t; END;", "lack `p(2)`"),
        ("must: p(\"007\").", "", "lack `p(\"007\")`"),
        ("must: p(-1).", "", "CHECK constraint failed"),
        (
            ":- p(1).",
            "CREATE TABLE c(a REFERENCES t ON DELETE CASCADE); INSERT INTO c VALUES (1);",
            "a row of `c` that refers to no row of `t`",
        ),
    ] {
        let table =
            "CREATE TABLE t(a INT PRIMARY KEY CHECK (a > 0)); INSERT INTO t VALUES (1), (2);";
        let text = format!("#load p from \"d.db\" table t. {constraint}");
        let folder = database(&text, &format!("{table}{schema}"));
        let before = folder.bytes("d.db");
        folder.refuse("repair a.alp --in-place", cause);
        assert_eq!(folder.bytes("d.db"), before);
    }
}

#[test]
fn other_facts_are_rows_of_tables_named_as_their_relations() {
    let text = "#load p from \"t.csv\". #fixed q/1. q(1). :- p(_, null). q(X) -> r(X, \"it's\").";
    let folder = Folder::with(&[("a.alp", text), ("t.csv", "A,B\nx,\ny,1\n")]);
    assert_eq!(
        folder.succeed("repair a.alp --format sql"),
        "BEGIN;\nDELETE FROM \"p\" WHERE \"a\" = 'x' AND \"b\" IS NULL;\n\
         INSERT INTO \"r\" (\"column1\", \"column2\") VALUES (1, 'it''s');\nCOMMIT;\n"
    );
}
