//! Loading from SQLite, changing it, and SQL output.

use rusqlite::Connection;

use crate::folder::Folder;

pub(crate) fn database(text: &str, sql: &str) -> Folder {
    let folder = Folder::with(&[("a.alp", text)]);
    execute(&folder, "d.db", sql);
    folder
}

pub(crate) fn execute(folder: &Folder, file: &str, sql: &str) {
    Connection::open(folder.path(file)).unwrap().execute_batch(sql).unwrap();
}

/// The one value that a query gives, as text.
pub(crate) fn ask(folder: &Folder, file: &str, query: &str) -> String {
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

#[test]
fn the_foreign_key_guard_runs_or_stops_the_write() {
    let orphan = "a row of `c` that refers to no row of `p`";
    for (schema, cause) in [
        ("CREATE TABLE c(k REFERENCES p); CREATE TABLE x(k); CREATE TABLE y(k REFERENCES x(k));", orphan),
        ("CREATE TABLE c(k PRIMARY KEY REFERENCES p) WITHOUT ROWID; INSERT INTO c VALUES (9);", orphan),
        ("CREATE TABLE c(k TEXT REFERENCES p(N));", orphan),
        ("CREATE TABLE c(k REFERENCES p(gone));", "from `c` to `p` cannot be checked"),
        (
            "CREATE TABLE q(id PRIMARY KEY); INSERT INTO q VALUES (2); CREATE TABLE c(k REFERENCES q);
             CREATE TRIGGER t AFTER DELETE ON p BEGIN DELETE FROM q; END;",
            "a row of `c` that refers to no row of `q`",
        ),
    ] {
        let folder = database(
            "#load p from \"d.db\" table p. :- p(2, _).",
            &format!(
                "PRAGMA foreign_keys = OFF; CREATE TABLE p(id INTEGER PRIMARY KEY, n INT);
                 INSERT INTO p VALUES (1, 1), (2, 2); {schema} INSERT INTO c VALUES (2);"
            ),
        );
        for flags in ["--in-place", "--format sql", "--write out"] {
            folder.refuse(&format!("repair a.alp {flags}"), cause);
        }
        assert_eq!(ask(&folder, "d.db", "SELECT count(*) FROM p"), "2");
        if cause == orphan {
            folder.write("a.alp", "#load p from \"d.db\" table p. :- p(1, _).");
            folder.succeed("repair a.alp --in-place");
        }
    }
}

#[test]
fn a_generated_column_is_left_to_the_database() {
    let folder = database(
        "#load p from \"d.db\". must: p(2, 5, b).",
        "CREATE TABLE p(id, twice AS (id * 2), n); INSERT INTO p VALUES (1, 'a');",
    );
    folder.refuse("repair a.alp --in-place", "lack `p(2, 5, b)`");
    folder.write("a.alp", "#load p from \"d.db\". must: p(2, 4, b).");
    folder.succeed("repair a.alp --in-place");
    assert_eq!(ask(&folder, "d.db", "SELECT group_concat(twice || n) FROM p"), "2a,4b");
    folder.write("a.alp", "#load p from \"d.db\". must: p(3, _, c).");
    assert_eq!(folder.succeed("repair a.alp --in-place"), "changed d.db: 1 insertion\n");
    assert_eq!(ask(&folder, "d.db", "SELECT group_concat(twice || n) FROM p"), "2a,4b,6c");
}

#[test]
fn a_view_may_use_the_math_functions() {
    let folder = database(
        "#load v from \"d.db\". must: v(-3, 3, 7, 3, 8, 1.5, 2, null, null, null).",
        "CREATE VIEW v AS SELECT floor(-2.5) a, ceil('2.5') b, trunc(7) c, log(2, 8) d, pow(2, 3) e, \
         mod(7.5, 2) f, log(100) g, sqrt(-1) h, ln(0) i, exp('x') j",
    );
    folder.assert_consistent("a.alp");
}

#[test]
fn a_database_tells_what_it_declares() {
    let folder = database(
        "",
        "CREATE TABLE Till(n INT, Shop TEXT NOT NULL, PRIMARY KEY (shop, n));
         CREATE TABLE sale(id INTEGER PRIMARY KEY, \"Shop No.\", till, code UNIQUE, lost REFERENCES gone,
                           FOREIGN KEY (\"shop no.\", till) REFERENCES till);
         CREATE UNIQUE INDEX pair ON sale(till, code); CREATE UNIQUE INDEX part ON sale(till) WHERE id > 1;
         CREATE UNIQUE INDEX computed ON sale(lower(code)); CREATE VIEW v AS SELECT * FROM gone;",
    );
    let tables = alp_data::schema(&folder.path("d.db")).unwrap().unwrap();
    let [till, sale, view] = &tables[..] else { panic!("{tables:?}") };
    assert_eq!((&till.primary_key[..], till.columns[1].not_null), (&[1, 0][..], true));
    assert_eq!((&*till.columns[0].declared_type, &*sale.columns[1].name), ("INT", "shop_no_"));
    assert_eq!(sale.unique, [vec![3], vec![2, 3]]);
    let [key] = &sale.foreign_keys[..] else { panic!("{sale:?}") };
    assert_eq!(
        (&*key.parent, &key.columns, &key.parent_columns),
        ("Till", &vec![1, 2], &vec![1, 0])
    );
    assert!(view.is_view && view.columns.is_empty());
    assert_eq!(alp_data::schema(&folder.path("a.alp")), Ok(None));
}
