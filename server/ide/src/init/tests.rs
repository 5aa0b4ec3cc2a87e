//! What is suggested for tables whose rules are known.

use std::fmt::Write;

use super::*;
use crate::{Disk, Project, diagnostics};

/// The draft for these files. It must load without a fault or a violation.
fn drafted(files: &[(&str, &str)]) -> String {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let draft = draft(&[folder.path().to_owned()], folder.path()).unwrap();
    let theory = folder.path().join("a.alp");
    draft.write(&theory).unwrap();
    let project = Project::open(&theory, &Disk).unwrap();
    assert_eq!(diagnostics::all(&project, 1, &Default::default()), [], "{}", draft.text);
    draft.text
}

fn suggested(files: &[(&str, &str)]) -> Vec<String> {
    let text = drafted(files);
    text.lines().filter_map(|line| Some(format!("#{}", line.strip_prefix("% #")?))).collect()
}

fn table(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    (0..rows).fold(format!("{header}\n"), |mut text, at| {
        writeln!(text, "{}", row(at)).unwrap();
        text
    })
}

/// A value below `range` that has nothing to do with those of another seed.
fn noise(seed: u64, row: usize, range: u64) -> u64 {
    let mixed = (row as u64 ^ seed << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) % range
}

#[test]
fn a_planted_key_and_dependency_are_found_with_their_exceptions_and_nothing_else() {
    let rows = table("id,zip,city,flag,score", 400, |at| {
        let (id, zip) = (if at == 7 { 6 } else { at }, noise(1, at, 30));
        let city = if at % 100 == 3 { format!("typo{at}") } else { format!("c{}", zip % 6) };
        format!("{id},z{zip},{city},{},{}", u8::from(at % 50 == 0), noise(2, at, 9))
    });
    let expected = ["#unique t: id.  % 1 exception", "#fd t: zip -> city.  % 4 exceptions"];
    assert_eq!(suggested(&[("t.csv", &rows)]), expected);
}

#[test]
fn a_key_and_a_dependency_may_take_two_columns() {
    let rows = table("shop,day,size,colour,price", 300, |at| {
        let (size, colour) = (noise(1, at, 5), noise(2, at, 5));
        format!("s{},{},{size},c{colour},{}.5", at % 10, at / 10, (size + colour) % 5)
    });
    let expected =
        ["#unique t: shop, day.  % 0 exceptions", "#fd t: size, colour -> price.  % 0 exceptions"];
    assert_eq!(suggested(&[("t.csv", &rows)]), expected);
}

#[test]
fn a_sample_finds_a_dependency_whose_exceptions_are_counted_on_all_rows() {
    let rows = table("a,b,c,d,e,f,g,h", 30_000, |at| {
        format!("{},{},,,,,,", at / 5, if at % 1000 == 0 { 99 } else { noise(1, at / 5, 50) })
    });
    assert_eq!(suggested(&[("t.csv", &rows)]), ["#fd t: a -> b.  % 30 exceptions"]);
}

#[test]
fn small_numbers_refer_to_a_serial_key_only_by_name_and_codes_by_their_values() {
    let shops = table("id,code", 20, |at| format!("{at},K{at}"));
    let sales = table("id,shop_id,units,branch", 20, |at| {
        let shop = if at == 3 { "x".to_owned() } else { noise(1, at, 9).to_string() };
        format!("{at},{shop},{},K{}", noise(2, at, 9), noise(3, at, 9))
    });
    let files = [("shops.csv", &*shops), ("sales.csv", &*sales)];
    let mut references = suggested(&files);
    references.retain(|line| line.starts_with("#references"));
    let by_name = "#references sales: shop_id -> shops: id.  % 1 exception";
    assert_eq!(references, [by_name, "#references sales: branch -> shops: code.  % 0 exceptions"]);
    assert!(drafted(&files).contains("#type shops: id text, code text."));
}

#[test]
fn two_tables_with_an_id_each_do_not_refer_to_each_other() {
    assert_eq!(suggested(&[("a.csv", "id\n1\n"), ("b.csv", "id\n1\n2\n")]), [""; 0]);
}

#[test]
fn each_column_gets_the_narrowest_type_that_all_its_cells_fit() {
    let rows = "i,n,zip,d,t,s,none\n1,1,00601,2031-03-01,09:50,2031-03-01 09:50,\n2,2.5,10001,,10:00,2031-03-02 10:00,\n";
    let types = "#type t: i integer, n number, zip text, d date, t time, s timestamp.\n";
    let text = drafted(&[("t.csv", rows)]);
    assert!(text.contains(types), "{text}");
}

#[test]
fn awkward_names_and_tables_still_give_a_theory_that_runs() {
    let files = [
        ("2031 \"Sales\".csv", "Not,1st,Größe,a b\nx,y,z,w\n"),
        ("not.csv", "forall\n"),
        ("a-b.csv", "x\n1\n"),
        ("a_b.tsv", "x\ty\n1\t2\n"),
        ("ragged.csv", "x,y\n1,2\n3\n"),
    ];
    let text = drafted(&files);
    for relation in ["table_2031_sales", "table_not", "a_b", "a_b_2"] {
        assert!(text.contains(&format!("\n#load {relation} from ")), "{text}");
    }
    assert!(
        text.contains("`with ragged = pad`") && text.contains("\n% #load ragged from"),
        "{text}"
    );
}
