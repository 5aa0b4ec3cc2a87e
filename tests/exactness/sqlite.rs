//! The built-in functions against SQLite's, on a random table.

use alp_solver::{Engine, Settings, query};
use alp_theory::{Symbol, Term};
use fastrand::Rng;
use rusqlite::Connection;
use rusqlite::types::Value;

const ROWS: usize = 200;

/// On the columns `T` and `U` of text, `I` and `J` of integers, and `D` and `E` of timestamps.
const CALLS: [(&str, &str); 13] = [
    ("#lower(T)", "lower(t)"),
    ("#upper(#trim(T))", "upper(trim(t))"),
    ("#length(T)", "length(t)"),
    ("#length(I)", "length(i)"),
    ("#concat(T, I, U)", "t || i || u"),
    ("#substring(T, J, 2)", "substr(t, j, 2)"),
    ("#substring(U, 0, J)", "substr(u, 0, j)"),
    ("#replace(T, ab, U)", "replace(t, 'ab', u)"),
    ("I / J", "1.0 * i / j"),
    ("#round(I / 8, 2)", "round(i / 8.0, 2)"),
    ("#days(D, E)", "julianday(date(e)) - julianday(date(d))"),
    ("#seconds(D, E)", "unixepoch(e) - unixepoch(d)"),
    ("#add_days(D, I)", "datetime(d, i || ' days')"),
];

fn row(random: &mut Rng) -> String {
    let mut text = || {
        let letters =
            (0..random.usize(..7)).map(|_| ['a', 'b', 'B', ' ', '1', '東'][random.usize(..6)]);
        format!("'{}'", letters.collect::<String>())
    };
    let mut cells =
        vec![text(), text(), random.i32(-999..999).to_string(), random.i32(1..8).to_string()];
    for _ in 0..2 {
        let (year, month, day) = (random.u32(1896..2104), random.u32(1..=12), random.u32(1..=28));
        let (hour, minute, second) = (random.u32(..24), random.u32(..60), random.u32(..60));
        cells.push(format!("'{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}'"));
    }
    if let Some(cell) = cells.get_mut(random.usize(..18)) {
        *cell = "null".to_owned();
    }
    cells.join(", ")
}

#[test]
fn functions_agree_with_sqlite() {
    let (mut random, sqlite) = (Rng::with_seed(1), Connection::open_in_memory().unwrap());
    sqlite.execute("create table r(id, t, u, i, j, d, e)", []).unwrap();
    let mut text = String::new();
    for id in 0..ROWS {
        let row = row(&mut random);
        sqlite.execute(&format!("insert into r values ({id}, {row})"), []).unwrap();
        text += &format!("r({id}, {row}).\n");
    }
    for (at, (call, _)) in CALLS.iter().enumerate() {
        text += &format!("f{at}(Id, X) :- r(Id, T, U, I, J, D, E), X = {call}. ?- f{at}(Id, X).\n");
    }
    let program = crate::instances::program(&text).unwrap();
    for ((call, sql), asked) in CALLS.iter().zip(&program.queries) {
        for engine in [Engine::Relational, Engine::Sldnfa] {
            let answers =
                query(&program, asked, &Settings { engine, ..Settings::default() }).answers;
            assert_eq!(answers.len(), ROWS, "{call}");
            for answer in answers {
                let [Term::Number(id), ours] = &answer.bindings[..] else { panic!("{answer:?}") };
                let select = format!("select {sql} from r where id = {id}");
                let theirs: Value = sqlite.query_row(&select, [], |row| row.get(0)).unwrap();
                let agree = match (ours, &theirs) {
                    (Term::Symbol(Symbol::NULL), theirs) => *theirs == Value::Null,
                    (Term::Symbol(ours), Value::Text(theirs)) => {
                        program.values.name(*ours) == theirs
                    }
                    (Term::Number(ours), Value::Integer(theirs)) => {
                        ours.as_integer() == Some((*theirs).into())
                    }
                    (Term::Number(ours), Value::Real(theirs)) => {
                        (ours.to_string().parse::<f64>().unwrap() - theirs).abs() < 1e-9
                    }
                    _ => false,
                };
                assert!(agree, "{call} in row {id} on {engine:?}: {ours:?}, not {theirs:?}");
            }
        }
    }
}
