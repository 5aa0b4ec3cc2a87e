//! `#unique`, `#required` and `#references`, which treat nulls and repeated rows as SQL does.

use fastrand::Rng;

use crate::folder::Folder;
use crate::sqlite::{ask, database, execute};
use crate::types::table;

#[test]
fn they_agree_with_sqlite_and_its_constraints_take_the_repaired_rows() {
    let rules = [
        ("#unique t: a.", "UNIQUE (a)"),
        ("#unique t: a, b. #unique t: c.", "UNIQUE (a, b), UNIQUE (c)"),
        ("#required t: a, c.", "CHECK (a NOTNULL AND c NOTNULL)"),
        ("#references t: a, b -> u: y, x. #fixed u/2.", "FOREIGN KEY (a, b) REFERENCES u(y, x)"),
    ];
    let mut broken = 0;
    for seed in 0..40 {
        let (mut random, (directive, constraint)) =
            (Rng::with_seed(seed), rules[seed as usize % 4]);
        let mut sql = format!(
            "PRAGMA synchronous = OFF; CREATE TABLE u(x, y, UNIQUE (x, y)); \
             INSERT INTO u VALUES (1, 1), (1, 2), (NULL, 1); \
             CREATE TABLE t(a, b, c); CREATE TABLE checked(a, b, c, {constraint});"
        );
        for _ in 0..random.usize(1..4) {
            let row = [(); 3].map(|()| ["NULL", "1", "1", "2"][random.usize(..4)]).join(", ");
            sql +=
                &format!("INSERT INTO t VALUES ({row});").repeat([1, 1, 1, 3][random.usize(..4)]);
        }
        let text =
            format!("#load t from \"d.db\" table t. #load u from \"d.db\" table u. {directive}");
        let folder = database(&text, &sql);
        let fits = || {
            let connection = rusqlite::Connection::open(folder.path("d.db")).unwrap();
            connection
                .execute_batch(
                    "PRAGMA foreign_keys = ON; BEGIN; INSERT INTO checked SELECT * FROM t",
                )
                .is_ok()
        };
        assert_eq!(folder.repairs("a.alp")["status"] == "consistent", fits(), "seed {seed}");
        broken += usize::from(!fits());
        execute(&folder, "d.db", &folder.succeed("repair a.alp --pick first --format sql"));
        assert!(fits(), "seed {seed}");
        assert!(seed % 4 > 1 || ask(&folder, "d.db", "SELECT count(*) FROM t") != "0");
    }
    assert!((10..35).contains(&broken), "{broken}");
}

#[test]
fn the_repair_drops_only_the_copies() {
    let csv = "id,item\n1,rope\n2,tent\n,peg\n2,tent\n,peg\n2,tent\n";
    let folder = table(". #load t from \"u.csv\". #unique t: id. copy_of_t(a, b).", csv);
    folder.write("u.csv", "id,item\n1,rope\n");
    folder.write("meta.alp", folder.succeed("show meta a.alp"));
    for file in ["a.alp", "meta.alp"] {
        assert_eq!(
            folder.repairs(file)["groups"][0]["options"][0]["retract"][0],
            "copy_of_t_2(2, tent)"
        );
    }
    folder.succeed("repair a.alp --in-place");
    assert_eq!(folder.text("t.csv"), "id,item\n1,rope\n2,tent\n,peg\n,peg\n");
    assert_eq!(folder.text("u.csv"), "id,item\n1,rope\n");
    folder.assert_consistent("a.alp");

    let fixed = table(". #unique t: id. #fixed t/2.", csv);
    assert!(fixed.run("repair a.alp").1.starts_with("no repair exists"));
    table(" source s. #unique t: id.", "id,s\n1,x\n1,y\n").assert_consistent("a.alp");
}

#[test]
fn a_copy_that_differs_in_another_column_is_not_dropped_unannounced() {
    let text = "#load t(id) from \"t.csv\" time seen. #unique t: id.";
    let folder = Folder::with(&[("a.alp", text), ("t.csv", "id,sum,seen\n2,90,1\n2,15,2\n")]);
    let told = "t.csv:2 differs from t.csv:3 only in `sum`, `seen`";
    assert!(folder.run("repair a.alp").2.contains(told));
    assert!(folder.run("repair a.alp --in-place").2.lines().last().unwrap().contains(told));
    assert_eq!(folder.text("t.csv"), "id,sum,seen\n2,15,2\n");
}

#[test]
fn a_wide_row_is_shown_with_its_key() {
    let rows = "CREATE TABLE t(a, b, c, id INTEGER PRIMARY KEY, e); INSERT INTO t VALUES (1, 2, 3, 12, NULL);";
    for (key, shown) in [("", "t{id: 12, e: null, …}"), ("#key t: b.", "t{b: 2, e: null, …}")] {
        let folder = database(&format!("#load t from \"d.db\". #required t: e. {key}"), rows);
        assert!(folder.succeed("repair a.alp").contains(shown));
    }
}

#[test]
fn a_faulty_directive_names_its_cause() {
    for (directive, cause) in [
        ("#unique t: z.", "`t` has no column `z`"),
        ("#required u: a.", "the columns of `u` have no names"),
        ("#references t: a, b -> t: a.", "as many columns on each side"),
        ("#type t: a text, a date.", "column `a` already has the type `text`"),
    ] {
        table(&format!(". {directive}"), "a,b\nx,y\n").refuse("repair a.alp", cause);
    }
}
