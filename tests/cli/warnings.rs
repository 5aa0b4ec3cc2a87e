//! What `check` knows comes with every answer, and the log holds no data.

use crate::folder::Folder;

fn guarded(theory: &str) -> Folder {
    let loads = "#load master from \"master.csv\". #load sale from \"sale.csv\".\n";
    let folder = Folder::with(format!("{loads}{theory}"));
    folder.write("master.csv", "code,name,zone\nn,north,1\n");
    folder.write("sale.csv", "id,region\n1,n\n2,zz\n");
    folder
}

#[test]
fn nothing_is_written_past_a_misreading_without_force() {
    let reference = "sale{region: R} -> master{code: R}.";
    for (theory, code) in [
        (format!("#fixed master/2. {reference}"), "wrong-arity"),
        (format!("#fixed ledger/3. {reference}"), "unknown-predicate"),
        ("#no_insert master/2. sale(_, R) -> master(R, _).".to_owned(), "wrong-arity"),
        ("sale(_, R) -> length(R) = 1.".to_owned(), "unknown-function"),
        ("sale(_, R) -> R + 1 > 0.".to_owned(), "text-arithmetic"),
        ("sale(_, R) -> R > 0.".to_owned(), "mixed-comparison"),
    ] {
        let folder = guarded(&theory);
        let tables = || [folder.read("master.csv"), folder.read("sale.csv")];
        let before = tables();
        for command in
            ["repair a.alp", "repair a.alp --pick first --diff", "query a.alp -q 'sale(I, _)'"]
        {
            assert!(
                folder.run(&format!("alp {command}")).exits(0).stderr.contains(code),
                "{theory}"
            );
        }
        for target in ["--in-place", "--write out", "--format sql"] {
            let run = folder.run(&format!("alp repair a.alp --pick first {target}")).exits(2);
            assert!(run.stderr.contains(code) && run.stderr.contains("--force"), "{run:?}");
            assert_eq!(run.stdout, "");
        }
        let refused = folder.run("alp repair a.alp --pick first --in-place --format json").exits(2);
        assert_eq!(refused.json()["diagnostics"][0]["code"], code);
        assert_eq!(tables(), before);
        folder.run("test ! -e out && alp repair a.alp --pick first --in-place --force").exits(0);
        assert_ne!(tables(), before);
    }
}

#[test]
fn a_constraint_of_a_theory_that_names_nothing_is_reported() {
    let folder =
        Folder::with("#abducible seat/2. :- seat(P, A), seat(P, B), unlike(A, B). ?- seat(a, b).");
    for command in ["query", "repair"] {
        let found = folder.run(&format!("alp {command} a.alp --format json")).exits(0).json();
        let [warning] = &found["diagnostics"].as_array().unwrap()[..] else { panic!("{found}") };
        assert_eq!(
            (&warning["code"], &warning["severity"]),
            (&"unknown-predicate".into(), &"warning".into())
        );
    }
}

#[test]
fn the_log_has_the_phases_and_no_value() {
    let folder = Folder::with(
        "#load t from \"t.csv\". #key t: id. owns(secret_a, [secret_b]).
         t(I, _) -> exists Y: owns(I, Y). ?- t(I, secret_c).",
    );
    folder.write("t.csv", "id,name\nsecret_a,secret_c\nsecret_a,secret_d\nsecret_e,987654\n");
    assert_eq!(folder.run("alp repair a.alp").exits(0).stderr, "");
    for (command, phase) in [
        ("alp -v repair a.alp", "solved"),
        ("alp repair a.alp -v --engine sldnfa", "solved"),
        ("ALP_LOG=debug alp query a.alp", "answered a query"),
        ("ALP_LOG=info alp check a.alp", "checked"),
    ] {
        let log = folder.run(command).stderr;
        assert!(log.contains("parsed") && log.contains("facts=4") && log.contains(phase), "{log}");
        assert!(!log.contains("secret") && !log.contains("=987654"), "{log}");
    }
    assert!(
        folder.run("ALP_LOG=loud alp repair a.alp").exits(0).stderr.contains("ALP_LOG is `loud`")
    );
}

#[test]
fn an_answer_names_the_rules_that_it_rests_on() {
    for (theory, code) in [
        ("abducible(p/1). ?- p(X), X > 4, X < 5.", "integers"),
        ("abducible(q/1). p(a). p(b) :- q(b). ?- p(X).", "other-bindings"),
    ] {
        let folder = Folder::with(theory);
        assert!(folder.run("alp query a.alp").stderr.contains(code), "{theory}");
        assert_eq!(
            folder.run("alp query a.alp --format json").json()["diagnostics"][0]["code"],
            code
        );
    }
}

#[test]
fn no_row_is_deleted_over_the_spelling_of_a_typed_number() {
    for cell in ["\"1,200\"", "$12", "１２"] {
        let folder = Folder::with("#load p from \"p.csv\". #type p: fee number.");
        let table = format!("id,fee\n1,{cell}\n");
        folder.write("p.csv", &table);
        let run = folder.run("alp repair a.alp --in-place").exits(2);
        assert!(run.stderr.contains("column-type") && run.stderr.contains("--force"), "{run:?}");
        assert_eq!(folder.read("p.csv"), table.as_bytes());
    }
}
