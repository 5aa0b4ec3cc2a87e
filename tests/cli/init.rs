//! `alp init`, and the note on a database whose declared constraints go unchecked.

use alp_syntax::TextEdit;

use crate::folder::Folder;

const SHOP: &str = r#"
    CREATE TABLE "Shed List"(site TEXT, number INTEGER, name VARCHAR(9) NOT NULL, built DATE, PRIMARY KEY(site, number));
    CREATE TABLE tool(id INTEGER PRIMARY KEY, code TEXT, site TEXT, shed TEXT, price REAL, photo BLOB,
                      FOREIGN KEY(site, shed) REFERENCES "Shed List");
    CREATE UNIQUE INDEX codes ON tool(code);
    CREATE VIEW cheap AS SELECT id FROM tool WHERE price < 5;
    INSERT INTO "Shed List" VALUES ('n', 1, '', '2031-03-01'), ('n', 2, 'old', NULL);
    INSERT INTO tool VALUES (1, '3.1', 'n', '1', 2.5, x'00'), (2, '3.10', 'n', '9', 3, NULL),
                            (3, NULL, NULL, '9', 1e300, NULL), (4, NULL, 'n', '2', NULL, NULL);"#;

fn shop() -> Folder {
    let folder = Folder::new();
    let database = rusqlite::Connection::open(folder.path("d.db")).unwrap();
    database.execute_batch(&format!("PRAGMA foreign_keys = OFF; {SHOP}")).unwrap();
    folder
}

#[test]
fn a_database_gives_its_constraints_and_a_first_repair_of_its_one_orphan() {
    let folder = shop();
    folder
        .run("mkdir rules && alp init d.db --output rules/a.alp && alp fmt --check rules")
        .exits(0);
    let text = String::from_utf8(folder.read("rules/a.alp")).unwrap();
    for line in [
        r#"#load shed_list from "../d.db" table "Shed List"."#,
        "#type shed_list: site text, number text, name text, built date.",
        "#unique shed_list: site, number.",
        "#required shed_list: site, number, name.",
        "#unique tool: id.",
        "% #type tool: price number.  % 1 exception",
        "#unique tool: code.",
        "#references tool: site, shed -> shed_list: site, number.",
    ] {
        assert!(text.lines().any(|it| it == line), "{line}\n{text}");
    }
    assert!(!text.contains("cheap"), "{text}");
    let run = folder.run("alp repair rules/a.alp --in-place").exits(0);
    assert_eq!(run.stderr, "d.db: 1 row deleted\n");
    let database = rusqlite::Connection::open(folder.path("d.db")).unwrap();
    let left = database.query_row("SELECT group_concat(id ORDER BY id) FROM tool", [], |row| {
        row.get::<_, String>(0)
    });
    assert_eq!(left.unwrap(), "1,3,4");
    folder.run("alp check rules/a.alp").exits(0);
}

#[test]
fn nothing_is_replaced_and_each_fault_names_its_file() {
    let folder = Folder::with("% Mine.\n");
    folder.write("good.csv", "x\n1\n");
    folder.write("bad.csv", "x,y\n1,2\n3\n");
    for (arguments, status, said) in [
        ("good.csv --output a.alp", 2, "a.alp: it exists already"),
        ("good.csv --output no/b.alp", 2, "no: there is no such file"),
        ("good.csv lost.csv", 2, "lost.csv: there is no such file"),
        ("bad.csv", 2, "bad.csv:3: this row has 1 cell"),
        ("good.csv bad.csv", 1, "not loaded: bad.csv:3"),
    ] {
        let run = folder.run(&format!("alp init {arguments}")).exits(status);
        assert!(run.stderr.contains(said), "{run:?}");
    }
    assert_eq!(folder.read("a.alp"), b"% Mine.\n");
}

#[test]
fn unchecked_declarations_get_a_note_with_the_answer_and_a_fix_that_ends_it() {
    let folder = shop();
    let text = "#load shed from \"d.db\" table \"Shed List\". % Sheds.\n\
                #load tool(shed, site, id) from \"d.db\" table tool.\n#key tool: id.\n";
    folder.write("a.alp", text);
    let run = folder.run("alp repair a.alp").exits(0);
    assert!(
        run.stdout.starts_with("consistent") && run.stderr.contains("[unchecked-schema]"),
        "{run:?}"
    );
    let project = alp::Project::open(folder.path("a.alp")).unwrap();
    let [note] = project.warnings_in_detail() else { panic!("{:?}", project.warnings_in_detail()) };
    assert!(note.message.contains("check: `#references tool: site, shed"), "{}", note.message);
    let fixed = TextEdit::apply_all(&note.fixes[0].edits, text);
    let expected = "#load shed from \"d.db\" table \"Shed List\". % Sheds.\n\
                    #unique shed: site, number.\n#required shed: site, number.\n\
                    #load tool(shed, site, id) from \"d.db\" table tool.\n\
                    #required tool: id.\n#references tool: site, shed -> shed: site, number.\n#key tool: id.\n";
    assert_eq!(fixed, expected);
    let by_hand = "tool{site: S, shed: N}, S \\= null -> shed{site: S, number: N}.";
    let by_hand = fixed.replace("#references tool: site, shed -> shed: site, number.", by_hand);
    for text in [fixed, by_hand] {
        folder.write("a.alp", text);
        let run = folder.run("alp check a.alp --format csv").exits(1);
        assert_eq!((run.stdout.lines().count(), &*run.stderr), (2, ""), "{run:?}");
        assert!(run.stdout.contains(",d.db,2,id = 2,1,"), "{run:?}");
    }
}
