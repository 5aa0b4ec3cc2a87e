//! `--format sql` in a program that goes on after an error, as the sqlite3 shell does.

use fastrand::Rng;
use rusqlite::Connection;

use crate::folder::Folder;
use crate::sqlite::{ask, database, execute};

/// Runs each statement on a copy of the database, and gives the errors.
fn run_on_copy(folder: &Folder, script: &str, foreign_keys: bool, first: &str) -> Vec<String> {
    folder.write("copy.db", folder.bytes("d.db"));
    let connection = Connection::open(folder.path("copy.db")).unwrap();
    let setup = format!("PRAGMA synchronous = OFF; PRAGMA foreign_keys = {foreign_keys}; {first}");
    connection.execute_batch(&setup).unwrap();
    folder.write("before.db", folder.bytes("copy.db"));
    let statements = script.split_inclusive(";\n");
    statements.filter_map(|it| Some(connection.execute_batch(it).err()?.to_string())).collect()
}

fn dump(folder: &Folder, file: &str) -> [String; 2] {
    [("dept", "quote(id) || quote(n)"), ("emp", "quote(e) || quote(d) || quote(x)")].map(
        |(table, row)| {
            let rows = format!("SELECT {row} AS r FROM {table} ORDER BY 1");
            ask(folder, file, &format!("SELECT coalesce(group_concat(r, '|'), '') FROM ({rows})"))
        },
    )
}

const LOADS: &str = "#load dept from \"d.db\" table dept. #load emp from \"d.db\" table emp.\n\
                     emp(_, D, _) -> dept(D, _). #key dept: id.\n";

#[test]
fn it_does_what_a_write_in_place_does() {
    let values = [
        "NULL",
        "1",
        "1.0",
        "'1'",
        "48.855518",
        "0.1 + 0.2",
        "1e300",
        "x'00ff'",
        "'o''x'",
        "'A'",
        "'a'",
        "replace(hex(zeroblob(600)), '00', 'line' || char(13, 10))",
    ];
    let constraints = [
        "#no_insert dept/2. :- dept(2, _).",
        ":- dept(1, N), N \\= new. must: dept(1, new).",
        "#key emp: e.",
        "#fixed emp/3. emp(_, D, X), D > 2 -> dept(D, X) ; dept(D, null).",
        ":- emp(_, _, X), X \\= a.",
    ];
    let mut changed = 0;
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let mut sql = format!(
            "PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF; \
             CREATE TABLE dept(id INTEGER PRIMARY KEY, n) {}; \
             CREATE TABLE emp(e, d REFERENCES dept {}, x {}); \
             INSERT INTO dept VALUES (1, {}), (2, {});",
            pick(&["", "WITHOUT ROWID"]),
            pick(&["", "ON DELETE CASCADE", "ON DELETE RESTRICT", "ON DELETE SET NULL"]),
            pick(&["", "COLLATE NOCASE"]),
            pick(&values),
            pick(&values),
        );
        for _ in 0..4 {
            let row =
                format!("({}, {}, {})", pick(&["7", "8"]), pick(&["1", "2", "3"]), pick(&values));
            sql += &format!("INSERT INTO emp VALUES {row};").repeat(pick(&["a", "bb"]).len());
        }
        let folder = database(&format!("{LOADS}{}", constraints[seed as usize % 5]), &sql);
        let (before, flags) = (dump(&folder, "d.db"), "repair a.alp --pick first");
        let script = folder.succeed(&format!("{flags} --format sql"));
        assert_eq!(run_on_copy(&folder, &script, seed % 4 > 0, ""), [""; 0], "seed {seed}");
        folder.succeed(&format!("{flags} --in-place"));
        assert_eq!(dump(&folder, "copy.db"), dump(&folder, "d.db"), "seed {seed}");
        changed += usize::from(dump(&folder, "d.db") != before);
    }
    assert!(changed > 30, "{changed}");
}

#[test]
fn it_changes_nothing_where_any_statement_fails_or_misses() {
    for action in ["", "ON DELETE CASCADE"] {
        let folder = database(
            &format!("{LOADS}#no_insert dept/2. :- dept(2, _). must: emp(w, 1, 0)."),
            &format!(
                "CREATE TABLE dept(id INTEGER PRIMARY KEY, n); INSERT INTO dept VALUES (1, 'a'), (2, 'b');
                 CREATE TABLE emp(e, d REFERENCES dept {action}, x);
                 INSERT INTO emp VALUES ('x', 2, 0), ('y', 1, 0), ('z', 2, 0);"
            ),
        );
        let script = folder.succeed("repair a.alp --format sql");
        let refusal = |event, how| {
            format!("CREATE TRIGGER no BEFORE {event} BEGIN SELECT RAISE({how}, 'no'); END")
        };
        for since in [
            "UPDATE emp SET x = 1 WHERE e = 'z'",
            "UPDATE dept SET n = 'c' WHERE id = 2",
            "INSERT INTO emp VALUES ('new', 2, 0)",
            "INSERT INTO emp VALUES ('x', 2, 0)",
            "ALTER TABLE emp RENAME x TO y; ALTER TABLE emp ADD x NOT NULL DEFAULT 0 CHECK (e <> 'w')",
            &refusal("DELETE ON dept", "ROLLBACK"),
            &refusal("DELETE ON emp", "FAIL"),
            &refusal("INSERT ON emp", "ABORT"),
        ] {
            for foreign_keys in [false, true] {
                assert_ne!(run_on_copy(&folder, &script, foreign_keys, since), [""; 0], "{since}");
                assert_eq!(dump(&folder, "copy.db"), dump(&folder, "before.db"), "{since}");
            }
        }
    }
}

#[test]
fn a_view_is_changed_through_its_triggers() {
    let folder = database(
        "#load v from \"d.db\" table v. :- v(1). must: v(3).",
        "CREATE TABLE t(a); INSERT INTO t VALUES (1), (1), (2); CREATE VIEW v AS SELECT a FROM t;
         CREATE TRIGGER d INSTEAD OF DELETE ON v BEGIN DELETE FROM t WHERE a = old.a; END;
         CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN INSERT INTO t VALUES (new.a); END;",
    );
    let script = folder.succeed("repair a.alp --format sql");
    assert_ne!(run_on_copy(&folder, &script, true, "DELETE FROM t WHERE a = 1"), [""; 0]);
    assert_eq!(ask(&folder, "copy.db", "SELECT group_concat(a) FROM t"), "2");
    execute(&folder, "d.db", &script);
    assert_eq!(ask(&folder, "d.db", "SELECT group_concat(a) FROM t"), "2,3");
}
