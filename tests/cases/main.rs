//! Each `.alp` file in this folder is a test, and adding one takes no Rust.
//!
//! A line that ends in `% expect: CODE` has that fault, and no other line has any. `NAME.json`, if
//! there is one, holds the answers: under each criterion's name the ground preferred repairs over
//! `domain`, and under `query N` that query's answers under inclusion. A line
//! `% relational: declines` says that the case needs the general engine.

#[path = "../exactness/instances.rs"]
mod instances;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::time::Duration;

use alp_ide::{Memory, Project, diagnostics};
use alp_solver::{Control, Engine, Repair, Settings, Stop};
use alp_syntax::{Parse, TextEdit};
use alp_theory::{Criterion, Mode, Program};
use libtest_mimic::{Arguments, Trial};
use serde::Deserialize;

use instances::{Ground, Instance, instances};

type Changes = BTreeSet<String>;
type Check = fn(&str, &Expected);
type Bindings = BTreeMap<String, String>;

#[derive(Clone, Deserialize)]
struct Expected {
    domain: Vec<String>,
    #[serde(flatten)]
    answers: BTreeMap<String, serde_json::Value>,
}

#[derive(Deserialize)]
struct ExpectedAnswer {
    bindings: Bindings,
    share: f64,
}

fn main() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/cases");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "alp"));
    paths.sort();
    libtest_mimic::run(
        &Arguments::from_args(),
        paths.iter().flat_map(|path| trials(path)).collect(),
    )
    .exit()
}

fn trials(path: &Path) -> Vec<Trial> {
    let name = path.file_stem().unwrap().display();
    let text = fs::read_to_string(path).unwrap();
    let trial = |variant: &str, test: Box<dyn FnOnce(&str) + Send>| {
        let text = text.clone();
        Trial::test(format!("{name}::{variant}"), move || {
            test(&text);
            Ok(())
        })
    };
    let mut trials = vec![trial("diagnostics", Box::new(check_diagnostics))];
    let Ok(json) = fs::read_to_string(path.with_extension("json")) else {
        assert!(text.contains("% expect:"), "{name} needs {name}.json or a `% expect:`");
        return trials;
    };
    let expected: Expected = serde_json::from_str(&json).unwrap();
    let variants: [(&str, Check); 5] = [
        ("sldnfa", |text, expected| expected.check(text, Engine::Sldnfa)),
        ("relational", |text, expected| match text.contains("% relational: declines") {
            true => check_declines(text),
            false => expected.check(text, Engine::Relational),
        }),
        ("automatic", |text, expected| expected.check(text, Engine::Automatic)),
        ("formatted", |text, expected| {
            let edits = alp_syntax::format(&Parse::new(text));
            expected.check(&TextEdit::apply_all(&edits, text), Engine::Automatic);
        }),
        ("meta", |text, expected| {
            // The meta-theory has the same repairs, but no queries.
            let (meta, mut expected) = (program(text).meta_theory(), expected.clone());
            expected.answers.retain(|key, _| !key.starts_with("query "));
            expected.check(&meta, Engine::Automatic);
            expected.check(&meta, Engine::Sldnfa);
        }),
    ];
    trials.extend(variants.map(|(variant, test)| {
        let expected = expected.clone();
        trial(variant, Box::new(move |text| test(text, &expected)))
    }));
    trials
}

fn check_diagnostics(text: &str) {
    let files = Memory::default().with("case.alp", text);
    let project = Project::open(Path::new("case.alp"), &files).unwrap();
    let faults = diagnostics::faults(&project);
    let found: Vec<_> =
        faults.iter().map(|it| (project.line_column(it.location).0, it.code)).collect();
    let marked = (1..)
        .zip(text.lines())
        .filter_map(|(number, line)| Some((number, line.split_once("% expect: ")?.1.trim())));
    assert_eq!(found, marked.collect::<Vec<_>>(), "{faults:#?}");
}

fn check_declines(text: &str) {
    let answer =
        alp_solver::repair(&program(text), &settings(Criterion::Inclusion, Engine::Relational));
    assert!(matches!(answer.stop, Some(Stop::Limit(_))) && !answer.complete(), "{answer:?}");
}

impl Expected {
    fn check(&self, text: &str, engine: Engine) {
        let program = program(text);
        for (key, expected) in &self.answers {
            if let Some(criterion) = Criterion::from_name(key) {
                let expected: BTreeSet<Changes> = Deserialize::deserialize(expected).unwrap();
                assert_eq!(self.repairs(&program, &settings(criterion, engine)), expected, "{key}");
            } else {
                assert_eq!(program.mode, Mode::Database, "`{key}` would go unchecked in a theory");
                let number: usize = key.strip_prefix("query ").unwrap().parse().unwrap();
                check_query(
                    &program,
                    number - 1,
                    engine,
                    Deserialize::deserialize(expected).unwrap(),
                );
            }
        }
    }

    fn repairs(&self, program: &Program, settings: &Settings<'_>) -> BTreeSet<Changes> {
        let answer = alp_solver::repair(program, settings);
        assert!(answer.complete(), "{answer:?}");
        let mut repairs = BTreeSet::new();
        repairs.extend((answer.count() != Some(0u8.into())).then(Changes::new));
        for group in &answer.groups {
            let options: Vec<Changes> =
                group.options.iter().flat_map(|option| self.instances(program, option)).collect();
            let unions = repairs.iter().flat_map(|rest| options.iter().map(move |own| own | rest));
            repairs = unions.collect();
        }
        repairs
    }

    fn instances(&self, program: &Program, option: &Repair) -> Vec<Changes> {
        let constant = |text: &String| {
            text.parse().map_or_else(|_| Ground::Named(text.clone(), vec![]), Ground::Integer)
        };
        let changes = |Instance { retract, insert, assume, bindings }| {
            assert!(bindings.is_empty());
            let lists = [("retract", retract), ("insert", insert), ("assume", assume)];
            let texts = lists
                .iter()
                .flat_map(|(verb, atoms)| atoms.iter().map(move |atom| format!("{verb} {atom}")));
            texts.collect()
        };
        let domain = |_: &[Ground]| self.domain.iter().map(constant).collect();
        instances(program, option, &[], &domain).into_iter().map(changes).collect()
    }
}

fn check_query(program: &Program, index: usize, engine: Engine, expected: Vec<ExpectedAnswer>) {
    let query = &program.queries[index];
    let found = alp_solver::query(program, query, &settings(Criterion::Inclusion, engine));
    assert!(found.complete, "{found:?}");
    let printer = program.printer(&[], Default::default());
    let describe = |share: f64, certain: bool| format!("{share:.6}, certain: {certain}");
    let mut answers: Vec<(Bindings, String)> = vec![];
    for answer in &found.answers {
        let names = query.answer.iter().map(|id| query.clause.variables[id.index()].name.clone());
        let bindings = names.zip(answer.bindings.iter().map(|term| printer.term(term))).collect();
        let support = answer.support.unwrap();
        answers.push((bindings, describe(support.share.unwrap(), support.certain)));
    }
    let mut expected: Vec<(Bindings, String)> =
        expected.into_iter().map(|it| (it.bindings, describe(it.share, it.share == 1.0))).collect();
    answers.sort();
    expected.sort();
    assert_eq!(answers, expected, "{}", query.text);
}

fn program(text: &str) -> Program {
    instances::program(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The timeout turns an endless search into a failure.
fn settings(criterion: Criterion, engine: Engine) -> Settings<'static> {
    let control = Control::default().with_timeout(Duration::from_secs(60));
    Settings { criterion, engine, control, ..Settings::default() }
}
