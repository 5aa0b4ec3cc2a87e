//! `--format csv`: every failing row and every answer.

use crate::folder::Folder;

fn many(rows: usize) -> Folder {
    let folder = Folder::with("#load p from \"p.csv\".\n#key p: id.\nsmall: p(_, N) -> N < 0.\n");
    let rows: String = (0..rows).map(|row| format!("{row},{row}\n")).collect();
    folder.write("p.csv", format!("id,n\n{rows}"));
    folder
}

#[test]
fn every_violating_row_is_listed_past_any_cap() {
    let run = many(2500).run("alp check a.alp --format csv").exits(1);
    let mut lines: Vec<&str> = run.stdout.lines().collect();
    assert_eq!((lines.remove(0), lines.len()), ("constraint,file,line,key,violation,fact", 2500));
    assert!(lines.iter().any(|line| line.starts_with("small,p.csv,2501,id = 2499,")));
    assert_eq!(run.stderr, "");
}

#[test]
fn each_row_has_its_place_and_the_rows_of_a_violation_share_a_number() {
    let folder = Folder::with(
        "#relation p(n, id).\n#key p: id.\np(a, 1).\n#load p from \"p.csv\".\nmust: q(1).\n",
    );
    folder.write("p.csv", "n,id\n\"two\nlines\",1\nfree,2\na,1\n");
    let expected = "constraint,file,line,key,violation,fact\n\
                    #key p: id,a.alp,3,id = 1,1,\"p(a, 1)\"\n\
                    #key p: id,p.csv,5,id = 1,1,\"p(a, 1)\"\n\
                    #key p: id,p.csv,2,id = 1,1,\"p(\"\"two\\nlines\"\", 1)\"\n\
                    must,a.alp,5,,2,\n";
    assert_eq!(folder.run("alp check a.alp --format csv").exits(1).stdout, expected);
    folder.write("b.alp", "#include \"a.alp\".\n");
    assert_eq!(folder.run("alp check a.alp b.alp --format csv").exits(1).stdout, expected);
}

#[test]
fn a_repeated_row_and_a_cell_of_the_wrong_type_are_listed_as_the_rows_that_they_are() {
    let folder = Folder::with("#load p from \"p.csv\".\n#unique p: id.\n#type p: n integer.\n");
    folder.write("p.csv", "n,id\n5,1\n5,1\nx,2\n");
    let run = folder.run("alp check a.alp --format csv").exits(1);
    let mut rows: Vec<String> =
        run.stdout.lines().skip(1).map(|it| it.replace(",2,\"", ",1,\"")).collect();
    rows.sort();
    let expected = [
        "#type p: n integer,p.csv,4,id = 2,1,\"p(x, 2)\"",
        "#unique p: id,p.csv,2,id = 1,1,\"p(5, 1)\"",
        "#unique p: id,p.csv,3,id = 1,1,\"p(5, 1)\"",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_table_that_is_not_whole_never_has_the_status_of_one() {
    for (text, status) in [("p(a).\n", 0), ("p(a).\n:- p(X\n", 2), ("p(a).\n:- not p(X).\n", 2)] {
        let run = Folder::with(text).run("alp check a.alp --format csv").exits(status);
        assert_eq!(
            (run.stdout.lines().count(), run.stderr.is_empty()),
            (1, status == 0),
            "{run:?}"
        );
    }
    let folder = Folder::with("#fixed p/1. p(a). :- p(a). ?- p(X).");
    assert!(folder.run("alp query a.alp --format csv").exits(1).stderr.contains("unrepairable"));
}

#[test]
fn every_answer_is_listed_unless_a_limit_is_given() {
    let folder = many(2500);
    folder.write("a.alp", "#load p from \"p.csv\".\n?- p(Id, _).\n");
    assert_eq!(folder.run("alp query a.alp --format csv").exits(0).stdout.lines().count(), 2501);
    let run = folder.run("alp query a.alp --format csv --limit 3").exits(0);
    assert!(run.stdout.lines().count() == 4 && run.stderr.contains("more answers"), "{run:?}");
}

#[test]
fn answers_are_cells_that_load_as_they_were() {
    let facts = "p(\"a, \\\"b\\\"\"). p(\"=1+1\"). p(-2.5). p(\" x\").";
    let folder = Folder::with(format!("{facts}\n?- p(X).\n"));
    let written = folder.run("alp query a.alp --format csv | tee out.csv").exits(0).stdout;
    assert!(
        written.contains("\n\"a, \"\"b\"\"\",certain,1,\n") && written.contains("\n'=1+1,"),
        "{written}"
    );
    folder.write("b.alp", format!("{facts}\n#load q(x) from \"out.csv\".\np(X) <-> q(X).\n"));
    assert!(folder.run("alp repair b.alp").exits(0).stdout.starts_with("consistent"));
}

#[test]
fn several_queries_share_a_table_and_a_theory_tells_what_it_assumes() {
    let folder =
        Folder::with("#abducible a/1.\np(null).\nq(Y) :- a(Y), Y \\= b.\n?- p(X).\n?- q(Y).\n");
    let expected = "query,X,Y,changes,where\np(X),,,,\nq(Y),,Y,assume a(Y),Y \\= b\n";
    assert_eq!(folder.run("alp query a.alp --format csv").exits(0).stdout, expected);
}
