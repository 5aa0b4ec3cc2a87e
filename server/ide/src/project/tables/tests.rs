//! What a `#load` reads from files as people save them, and what it says when it cannot.

use std::path::Path;

use alp_syntax::TextEdit;
use alp_theory::{Diagnostic, FactId, LoadId, Severity};

use super::{fact_text, null_note};
use crate::hover::load::hover;
use crate::{Memory, Project, diagnostics};

fn open(text: &str, table: &str) -> Project {
    let files = Memory::default().with("a.alp", text).with("t.csv", table);
    Project::open(Path::new("a.alp"), &files).unwrap()
}

fn facts(project: &Project) -> Vec<FactId> {
    crate::apply::all_facts(&project.program).collect()
}

fn load(tail: &str) -> String {
    format!("#load p from \"t.csv\"{tail}.")
}

/// The facts, each with its time, or else the error.
fn read(text: &str, table: &str) -> String {
    let project = open(text, table);
    let faults = diagnostics::faults(&project);
    if let Some(error) = faults.iter().find(|fault| fault.severity == Severity::Error) {
        return error.message.clone();
    }
    let show = |fact| {
        let time = project.program.time_of(fact).map_or(String::new(), |time| format!(" @ {time}"));
        fact_text(&project.program, fact, &[], &[]) + &time
    };
    facts(&project).into_iter().map(show).collect::<Vec<_>>().join(" ")
}

fn only_fault(text: &str, table: &str) -> Diagnostic {
    let [fault] = &diagnostics::faults(&open(text, table))[..] else { panic!("{table}") };
    fault.clone()
}

#[test]
fn every_way_of_saving_gives_the_same_facts() {
    for table in [
        "full_name,price\nann,1.5\n\"b,\nc\",20\n",
        "full_name,price\r\nann,1.50\r\n\"b,\r\nc\",20",
        "full_name,price\rann,1.5\r\"b,\rc\",20\r\x1a",
        "full_name;price\nann;1,5\n\"b,\nc\";20\n",
        "full_name\tprice\nann\t1.5\n\"b,\nc\"\t20\n",
        "sep=|\nfull_name|price\nann|1.5\n\"b,\nc\"|20\n",
        "\n Full  Name , PRICE\n\n ann , 1.5\n,\n \"b,\nc\" , \"20\"\n \n",
        "full_name,price,,\nann,1.5,,\n\"b,\nc\",20\n",
        "Prices\nfull_name,price\nann,1.5\n\"b,\nc\",20\n",
        "Prices;\nas of May, 2024;\n;\nfull_name;price\nann;1,5\n\"b,\nc\";20\n",
        "# exported, by a tool, today\nfull_name,price\nann,1.5\n\"b,\nc\",20\n",
        "\"Full-Name\",,\"Price\"\n\"ann\",,\"1.5\"\n\"b,\nc\",,\"20\"\n",
    ] {
        for text in ["#load p(full_name, price) from \"t.csv\".", &load("")] {
            assert_eq!(read(text, table), "p(ann, 1.5) p(\"b,\\nc\", 20)", "{table:?}");
        }
    }
}

#[test]
fn a_cell_keeps_its_digits_and_its_text() {
    let (thirty, forty) = ("1234567890".repeat(3), "1234567890".repeat(4));
    assert_eq!(
        read(
            &load(""),
            &format!("v\n02134\n{thirty}\n{forty}\n-0.5\n+1\n1e3\n\" a \"\n5\" nail\n")
        ),
        format!(
            "p(\"02134\") p({thirty}) p(\"{forty}\") p(-0.5) p(\"+1\") p(\"1e3\") p(\" a \") \
             p(\"5\\\" nail\")"
        )
    );
    assert_eq!(read(&load(""), "v\nann\nbob;x\ncy\n"), "p(ann) p(\"bob;x\") p(cy)");
    assert_eq!(read(&load(""), "#a,b,c\nx,y,\nz,w,\n"), "p(x, y, null) p(z, w, null)");
    assert_eq!(read(&load(""), "a,b\nx,\ny,\nz,\n"), "p(x, null) p(y, null) p(z, null)");
}

#[test]
fn a_doubt_names_its_line_and_its_first_fix_settles_it() {
    for (tail, table, message, settled) in [
        (
            "",
            "a,b\n1,2\n\n3\n",
            "t.csv:4: this row has 1 cell, but line 1 has 2",
            "p(1, 2) p(3, null)",
        ),
        ("", "a,b\nx,y\n1,2,3\nz,w\n", "t.csv:3: this row has 3 cells", "p(x, y) p(z, w)"),
        ("", "a,b\nx,y,z\nu,v,w\n", "t.csv:2: this row has 3 cells", "p(u, v, w)"),
        ("", "1,2\n3,4\n", "t.csv:1: this line should name the columns", "p(1, 2) p(3, 4)"),
        (
            "",
            "a;b\nx;1,5\ny;1.234\n",
            "t.csv:3: `1.234` in column `b` is ambiguous",
            "p(x, 1.5) p(y, 1234)",
        ),
        (
            "",
            "a;b\nx;1.5\ny;1,234\n",
            "t.csv:3: `1,234` in column `b` is ambiguous",
            "p(x, 1.5) p(y, 1234)",
        ),
        (
            "",
            "a,b\nx,\"1,234.5\"\n",
            "t.csv:2: `1,234.5` in column `b` is not a plain",
            "p(x, 1234.5)",
        ),
        (
            " time t",
            "a,t\nx,03/04/2024\n",
            "t.csv:2: `03/04/2024` in column `t` is ambiguous",
            "p(x) @ 2024-04-03",
        ),
        (
            " time t with spaces = keep",
            "a,t\nx,n/a\n",
            "t.csv:2: `n/a` in column `t` is not a",
            "p(x)",
        ),
    ] {
        let fault = only_fault(&load(tail), table);
        assert!(fault.message.starts_with(message), "{}", fault.message);
        assert_eq!(read(&TextEdit::apply_all(&fault.fixes[0].edits, &load(tail)), table), settled);
    }
}

#[test]
fn a_fault_names_its_cause() {
    for (text, table, message) in [
        (load(""), "a,b\n1,\"x\n2,y\n", "t.csv:2: a quote opens here and never closes"),
        (load(""), "a,b\n1,\"x\n2,\"y\"\n", "t.csv:2: a quoted cell starts here"),
        (load(""), "\n", "cannot read `t.csv`: it is empty"),
        (load(""), "a,A\n1,2\n", "t.csv:1: two columns are named `a`"),
        (load(" source src"), "a,b\n", "t.csv:1: there is no column `src`; the columns are a, b"),
        (
            load(" time t"),
            "a,t\nx,2024-01-01\ny,45000\n",
            "t.csv:3: `45000` in column `t` is a number",
        ),
        (
            load(" time t"),
            "a,t\nx,13/01/2024\ny,01/13/2024\nz,01/02/2024\n",
            "t.csv:4: `01/02/2024`",
        ),
        (load(" time t with dates = month_first"), "a,t\nx,13/01/2024\n", "t.csv:2: `13/01/2024`"),
        (load(" with dates = iso"), "a\n", "`dates` cannot have this value"),
        (load(" with sep = tab"), "a\n", "`#load` has no option `sep`"),
        (
            "#load p from \"gone.csv\". #key p: a.".to_owned(),
            "",
            "cannot read `gone.csv`: there is no",
        ),
    ] {
        let fault = only_fault(&text, table);
        assert!(
            fault.severity == Severity::Error && fault.message.starts_with(message),
            "{fault:?}"
        );
    }
}

#[test]
fn a_likely_misreading_is_a_warning_that_either_fix_ends() {
    for (table, message, meant) in [
        ("a,b\nx,1\ny,2.5E-01\n", "t.csv:3: `2.5E-01` in column `b`", "p(x, 1) p(y, 0.25)"),
        ("a,b\nx,1\ny,\"1,500\"\n", "t.csv:3: `1,500` in column `b`", "p(x, 1) p(y, 1500)"),
        ("a,b\nx,1\nTotal,1\n\n", "t.csv:3: this line looks like a total", "p(x, 1)"),
        ("a,b\n,kg\nx,1\n", "t.csv:2: this line looks like units", "p(x, 1)"),
    ] {
        let fault = only_fault(&load(""), table);
        assert!(fault.severity == Severity::Warning && fault.message.starts_with(message));
        let fixed = [0, 1].map(|fix| TextEdit::apply_all(&fault.fixes[fix].edits, &load("")));
        assert_eq!(read(&fixed[0], table), meant);
        assert_eq!(read(&fixed[1], table), read(&load(""), table));
        assert!(fixed.iter().all(|text| diagnostics::faults(&open(text, table)).is_empty()));
    }
    let innocent = "zip,phone,rate\n35233,+4930123456,94%\n3x233,2053258100,9\n02134,1-800-555,\n";
    assert_eq!(diagnostics::faults(&open(&load(""), innocent)), []);
}

#[test]
fn an_assumption_is_noted() {
    let title = only_fault(&load(""), "Staff\na,b\n1,2\n");
    assert_eq!(title.severity, Severity::Information);
    assert_eq!(title.message, "t.csv:1: this is read as a title, and line 2 as the header");
    let (text, table) = (load(" time t"), "a,t\nx,03/04/2024\ny,04/25/2024\n");
    assert!(only_fault(&text, table).message.contains("has the month first"));
    assert_eq!(read(&text, table), "p(x) @ 2024-03-04 p(y) @ 2024-04-25");
}

#[test]
fn options_say_what_is_meant() {
    for (text, table, expected) in [
        (load(" with null = [\"NA\", \"-\"]"), "a,b\nNA,-\n", "p(null, null)"),
        (
            load(" with numbers = loose, thousands = \",\""),
            "a\n−1\n(2)\n3-\n+.4\n５\n\"$6,000\"\n7E-02\n08\n",
            "p(-1) p(-2) p(-3) p(0.4) p(5) p(6000) p(0.07) p(\"08\")",
        ),
        (load(" time t"), "a,t\nx,45355.395833333336\n", "p(x) @ 45355.395833333"),
        (load(" with empty = skip"), "a,b\nx,\ny,1\n", "p(y, 1)"),
        (load(" with spaces = keep, delimiter = \":\""), "a:b\nx : y\n", "p(\"x \", \" y\")"),
        (load(" with decimal = comma"), "a\tb\n1,5\t1.5\n", "p(1.5, \"1.5\")"),
        (load(" with thousands = \" \""), "a;b\nx;1\u{a0}234,5\n", "p(x, 1234.5)"),
        ("#load p(x, y) from \"t.csv\" with header = none.".to_owned(), "a,b\n", "p(a, b)"),
    ] {
        assert_eq!(read(&text, table), expected);
    }
}

#[test]
fn a_file_is_read_once_until_it_changes() {
    let text = "#load p(a) from \"t.csv\". #load q(b) from \"./t.csv\".";
    let files = Memory::default().with("a.alp", text).with("t.csv", "a,b\n1,2\n");
    let open = |files: &Memory| Project::open(Path::new("a.alp"), files).unwrap();
    let (first, second) = (open(&files), open(&files));
    let table = |load| std::sync::Arc::as_ptr(first.tables.get(LoadId(load)).unwrap().table());
    assert_eq!(table(0), table(1));
    assert!(first.tables.same_data(&second.tables));
    assert!(!first.tables.same_data(&open(&files.with("t.csv", "a,b\n1,3\n")).tables));
}

#[test]
fn a_fact_leads_back_to_its_row() {
    let project = open(&load(""), "a,b\r\n\"x\r\ny\",1\r\n\r\nz,2\r\n");
    let place = project.place(project.origins(facts(&project)[1])[0]);
    assert_eq!((project.excerpt(place), project.line_column(place)), ("z,2", (5, 1)));
}

#[test]
fn a_fact_that_shares_its_row_leads_to_its_own_cells() {
    let text = "#load p(k, a) from \"t.csv\". #load q(k, b) from \"t.csv\".";
    let project = open(text, "k,a,b\nf1,\"x,y\",\n");
    let excerpt = |fact| project.excerpt(project.place(project.origins(fact)[0]));
    assert_eq!(facts(&project).into_iter().map(excerpt).collect::<Vec<_>>(), ["\"x,y\"", ","]);
}

#[test]
fn the_hover_keeps_cells_as_text() {
    let project = open(&load(""), "name;n\n```;1\n[x](y);2\n");
    assert_eq!(
        hover(&project, LoadId(0), true),
        "`t.csv`: 2 rows (UTF-8, separated by semicolons)\n\n2 columns: `name, n`\n\n\
         ````alp\nname      n\n\"```\"     1\n\"[x](y)\"  2\n````"
    );
}

#[test]
fn a_wide_row_shows_what_matters() {
    let project = open(&(load("") + "#fd p: b -> c, e."), "a,b,c,d,e\n1,k,x,1,u\n2,k,y,2,u\n");
    let (facts, broken) = (facts(&project), [alp_theory::ConstraintId(0)]);
    assert_eq!(fact_text(&project.program, facts[0], &broken, &[]), "p{b: k, c: x, e: u, …}");
    assert_eq!(fact_text(&project.program, facts[0], &broken, &facts), "p{b: k, c: x, …}");
}

#[test]
fn the_rows_that_stand_for_a_violation_differ() {
    let project = open(&(load("") + "#fd p: b -> c."), "a,b,c\n1,k,x\n2,k,x\n3,k,x\n4,k,y\n");
    let (constraint, facts) = (alp_theory::ConstraintId(0), facts(&project));
    let violation = alp_solver::Violation { constraint, facts: facts.clone(), bindings: vec![] };
    assert_eq!(super::telling_facts(&project.program, &violation, 3), [facts[0], facts[3]]);
}

#[test]
fn a_conflict_from_null_says_so() {
    for (constraint, table, column) in [
        ("#key p: a.", "a,b\nk,1\nk,\n", Some("b")),
        ("#key p: a.", "a,b\n,1\n,2\n", Some("a")),
        ("#key p: a.", "a,b\nk,1\nk,\nk,2\n", None),
        ("#key p: a.", "a,b,c\nk,1,x\nk,,y\n", None),
        ("p(_, B) -> q(B).", "a,b\nk,\n", Some("b")),
        ("p(_, B) -> B > 0.", "a,b\nk,\n", Some("b")),
        ("p(A, _) -> q(A).", "a,b\nk,\n", None),
        (":- p(_, null).", "a,b\nk,\n", None),
    ] {
        let project = open(&(load("") + constraint), table);
        let (constraint, facts) = (alp_theory::ConstraintId(0), facts(&project));
        let note = null_note(
            &project.program,
            &alp_solver::Violation { constraint, facts, bindings: vec![] },
        );
        assert_eq!(note.as_deref().map(|note| note.split('`').nth(3).unwrap()), column, "{table}");
    }
}

#[test]
fn the_hovers_show_types_and_the_denials_of_table_constraints() {
    let rules = "\n#type p: a date.\n#unique p: a.\n#required p: b.\n#references p: b -> p: a.";
    let project = open(&(load("") + rules), "a,b\n25.12.2030,x\n");
    assert!(hover(&project, LoadId(0), false).contains("a date, b"));
    for (directive, denial) in [
        ("#type", ":- p(A, _), not_date_p(A)."),
        ("#unique", ":- p(A, B1), p(A, B2), A \\= null, B1 \\= B2."),
        ("#required", ":- p(_, B), B = null."),
        ("#references", ":- p(_, B), B \\= null, not some_p(B)."),
    ] {
        let at = project.text(crate::Sources::ROOT).find(directive).unwrap();
        let span = alp_syntax::Span::new(at + 1, at + 1);
        let cursor = alp_theory::Location { file: crate::Sources::ROOT, span };
        let (_, shown) = crate::hover::statement(&project, None, None, cursor, false).unwrap();
        assert!(shown.contains(denial), "{shown}");
    }
}
