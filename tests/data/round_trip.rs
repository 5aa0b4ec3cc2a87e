//! Random tables, saved in random ways and repaired: the result is consistent, states exactly the
//! repaired facts, and keeps the bytes of every other row.

use std::collections::BTreeSet;

use alp_ide::apply::{self, Choice, Picks};
use alp_ide::{Disk, Project, wording};
use alp_solver::{Control, Settings, Status};
use alp_theory::Notation;
use fastrand::Rng;

use crate::folder::Folder;

const CASES: u64 = 200;
const KEYS: [&str; 4] = ["a", "007", "zoë", "x, \"y\";\tz"];
const VALUES: [&str; 6] = ["1", "2.5", "", "=1+1", "two\nlines", "o'x"];
const CONSTRAINTS: [&str; 5] = [
    "#key p: k.",
    "#key p: k. p(K, _) -> q(K).",
    "p(K, _) -> q(K). :- q(a).",
    "q(K) -> exists V: p(K, V).",
    "seen(V) :- p(K, V), q(K). :- seen(null) ; seen(1), seen(2.5).",
];

#[test]
fn a_repaired_project_loads_as_exactly_the_repair() {
    let mut repaired = 0;
    for seed in 0..CASES {
        let mut random = Rng::with_seed(seed);
        let folder = Folder::with(&[]);
        let rows = write_table(&folder, &mut random);
        write_database(&folder, &mut random);
        let text = format!(
            "#load p(k, v) from \"t.csv\".\n#load q from \"d.db\".\n{}\n{}",
            CONSTRAINTS[random.usize(..CONSTRAINTS.len())],
            ["", "p(a, 1). % too\nq(zoë).\n", "q(a). q(a).\n"][random.usize(..3)],
        );
        folder.write("a.alp", &text);
        repaired += usize::from(check(&folder, &rows, &mut random, seed));
    }
    assert!(repaired > CASES as usize / 2, "{repaired}");
}

/// Whether there was anything to repair.
fn check(folder: &Folder, rows: &[Vec<u8>], random: &mut Rng, seed: u64) -> bool {
    let open = |name| Project::open(&folder.path(name), &Disk).unwrap();
    let project = open("a.alp");
    assert_eq!(alp_ide::diagnostics::faults(&project), [], "seed {seed}");
    let answer =
        alp_solver::repair(&project.program, &Settings { limit: Some(5), ..Settings::default() });
    let (mut expected, mut choices, mut gone) = (facts(&project), vec![], BTreeSet::new());
    for (index, group) in answer.groups.iter().enumerate() {
        let option = random.usize(..group.options.len());
        let repair = &group.options[option];
        let names: Vec<String> =
            (0..repair.variables.len()).map(|at| format!("v{index}_{at}")).collect();
        for &fact in &repair.retract {
            expected.remove(&wording::fact(&project, fact, &[]));
            gone.extend(project.origins(fact).into_iter().filter_map(|origin| match origin {
                alp_theory::Origin::Row { load, row } if load.0 == 0 => Some(row as usize + 1),
                _ => None,
            }));
        }
        let printer = project.program.printer(&names, Notation::Ascii);
        expected.extend(repair.insert.iter().map(|atom| printer.term(atom)));
        let values = names.iter().map(|name| Some(apply::parse_value(name))).collect();
        choices.push(Choice { group: index, option, values });
    }
    let picks = Picks { answer: &answer, choices: &choices, constraints: None };
    let plan = apply::plan(&project, &picks, &Control::default());
    let plan = plan.unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
    plan.write_to(&project, &folder.path("out")).unwrap();
    plan.write(&project).unwrap();
    for after in ["a.alp", "out/a.alp"].map(open) {
        assert_eq!(facts(&after), expected, "seed {seed}");
        let status = alp_solver::repair(&after.program, &Settings::default()).status;
        assert_eq!(status, Status::Consistent, "seed {seed}");
    }
    let kept = rows.iter().enumerate().filter(|(row, _)| !gone.contains(row));
    let kept: Vec<u8> = kept.flat_map(|(_, bytes)| bytes.clone()).collect();
    assert!(folder.bytes("t.csv").starts_with(&kept), "seed {seed}");
    assert_eq!(folder.bytes("t.csv"), folder.bytes("out/t.csv"), "seed {seed}");
    !choices.is_empty()
}

fn facts(project: &Project) -> BTreeSet<String> {
    let facts = project.program.predicate_ids().flat_map(|id| project.program.facts_of(id));
    facts.map(|fact| wording::fact(project, fact, &[])).collect()
}

/// Gives the bytes of the header and of each row.
fn write_table(folder: &Folder, random: &mut Rng) -> Vec<Vec<u8>> {
    let delimiter = [",", ";", "\t"][random.usize(..3)];
    let end = ["\n", "\r\n", "\r"][random.usize(..3)];
    let encoding = random.usize(..3);
    let mut lines =
        vec![format!("{}Note{delimiter} V{delimiter}K", ["", "\u{feff}", ""][encoding])];
    for note in 0..random.usize(1..8) {
        let cells = [&format!("n{note}"), VALUES[random.usize(..6)], KEYS[random.usize(..4)]];
        let cells = cells.map(|cell| match random.bool() || cell.contains(['"', '\n']) {
            true => format!("\"{}\"", cell.replace('"', "\"\"")),
            false => cell.to_owned(),
        });
        lines.push(cells.join(delimiter));
    }
    let encode = |line: String| match (encoding, format!("{line}\n").replace('\n', end)) {
        (0, line) => line.into_bytes(),
        (1, line) => line.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        (_, line) => line.chars().map(|latin| latin as u8).collect(),
    };
    let rows: Vec<Vec<u8>> = lines.into_iter().map(encode).collect();
    folder.write("t.csv", rows.concat());
    rows
}

fn write_database(folder: &Folder, random: &mut Rng) {
    let database = rusqlite::Connection::open(folder.path("d.db")).unwrap();
    database.execute_batch("PRAGMA synchronous = OFF; CREATE TABLE q(k TEXT)").unwrap();
    for _ in 0..random.usize(..4) {
        database.execute("INSERT INTO q VALUES (?1)", [KEYS[random.usize(..4)]]).unwrap();
    }
}
