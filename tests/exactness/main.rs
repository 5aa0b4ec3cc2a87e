//! Property tests that hold the solver to a brute-force reference, on random databases.
//!
//! The reference (`case`, `changes`, `evaluate`, `reference`) shares no code with the solver or
//! with the Lloyd-Topor transformation. To run more cases, or one again:
//!
//! ```text
//! ALP_CASES=100000 cargo test --release --test exactness -- --nocapture
//! ALP_SEED=17 ALP_CASES=1 cargo test --test exactness sldnfa::repairs
//! ```

mod case;
mod changes;
mod evaluate;
mod generate;
mod generate_aggregates;
mod generate_functions;
mod instances;
mod queries;
mod reference;
mod repairs;
mod run;
mod sample;
mod self_check;
mod shrink;
mod sqlite;
mod subject;

use alp_solver::Engine;
use alp_theory::{Criterion, Program};

use reference::Reference;
use run::{Tally, run};
use sample::{AGGREGATES, DATABASES, FUNCTIONS, INTEGERS};
use subject::{Checked, Subject, Verdict};

macro_rules! engine_tests {
    ($($name:ident: $engine:expr, exact $exact:expr, unfinished $unfinished:expr;)*) => {$(
        mod $name {
            use super::*;

            #[test]
            fn repairs() {
                run(200, &DATABASES, &|reference, program| {
                    check_repairs(reference, program, $engine)
                })
                .expect($exact, $unfinished);
            }

            #[test]
            fn queries() {
                run(80, &DATABASES, &|reference, program| {
                    check_queries(reference, program, $engine)
                })
                .expect($exact, $unfinished);
            }

            #[test]
            fn meta_theory() {
                run_meta_theories($engine).expect($exact, $unfinished);
            }
        }
    )*};
}

engine_tests! {
    sldnfa: Engine::Sldnfa, exact 0.8, unfinished 0.1;
    relational: Engine::Relational, exact 0.5, unfinished 0.4;
    automatic: Engine::Automatic, exact 0.8, unfinished 0.1;
}

#[test]
fn integer_constraints() {
    let tally = run(120, &INTEGERS, &|reference, program| {
        let mut verdicts = vec![];
        for engine in [Engine::Sldnfa, Engine::Automatic] {
            verdicts.extend(check_repairs(reference, program, engine)?);
            verdicts.extend(check_queries(reference, program, engine)?);
            if !reference.case.abducibles.is_empty() {
                // Under `none` any solution may be listed, so only soundness is defined.
                repairs::check(&Subject { reference, program, engine }, Criterion::None)?;
            }
        }
        Ok(verdicts)
    });
    tally.expect(0.85, 0.1);
}

#[test]
fn functions() {
    let tally = run(60, &FUNCTIONS, &|reference, program| {
        let subject = Subject { reference, program, engine: Engine::Relational };
        let meta = instances::program(&program.meta_theory())?;
        let mut verdicts = check_repairs(reference, &meta, Engine::Automatic)?;
        verdicts.push(repairs::check_violations(&subject)?);
        for engine in [Engine::Sldnfa, Engine::Relational] {
            verdicts.extend(check_repairs(reference, program, engine)?);
            verdicts.extend(check_queries(reference, program, engine)?);
        }
        Ok(verdicts)
    });
    tally.expect(0.9, 0.05);
}

#[test]
fn aggregates() {
    let tally = run(50, &AGGREGATES, &|reference, program| {
        let subject = Subject { reference, program, engine: Engine::Relational };
        let meta = instances::program(&program.meta_theory())?;
        let mut verdicts = vec![repairs::check_violations(&subject)?];
        verdicts
            .push(repairs::check(&Subject { program: &meta, ..subject }, Criterion::Inclusion)?);
        verdicts.extend(check_repairs(reference, program, Engine::Relational)?);
        verdicts.extend(check_queries(reference, program, Engine::Relational)?);
        for engine in [Engine::Automatic, Engine::Sldnfa] {
            let subject = Subject { engine, ..subject };
            verdicts.push(repairs::check(&subject, Criterion::Inclusion)?);
            if !reference.case.queries.is_empty() {
                verdicts.push(queries::check(&subject, Criterion::Cardinality, 0)?);
            }
        }
        Ok(verdicts)
    });
    tally.expect(0.8, 0.1);
}

#[test]
fn violations() {
    let tally = run(200, &DATABASES, &|reference, program| {
        let subject = Subject { reference, program, engine: Engine::Automatic };
        Ok(vec![repairs::check_violations(&subject)?])
    });
    tally.expect(0.85, 0.15);
}

/// Without facts there are no sources or times, and the other criteria repeat these two.
fn criteria(reference: &Reference) -> &'static [Criterion] {
    use Criterion::{Cardinality, Inclusion, Newest, Trust, Votes};
    match reference.case.statements[..] {
        [] => &[Inclusion, Cardinality],
        _ => &[Inclusion, Cardinality, Trust, Newest, Votes],
    }
}

fn check_repairs(
    reference: &Reference,
    program: &Program,
    engine: Engine,
) -> Checked<Vec<Verdict>> {
    let subject = Subject { reference, program, engine };
    until_slow(criteria(reference).iter().map(|&criterion| repairs::check(&subject, criterion)))
}

fn check_queries(
    reference: &Reference,
    program: &Program,
    engine: Engine,
) -> Checked<Vec<Verdict>> {
    let subject = Subject { reference, program, engine };
    let queries = 0..reference.case.queries.len();
    let pairs = queries.flat_map(|index| criteria(reference).iter().map(move |&it| (it, index)));
    until_slow(pairs.map(|(criterion, index)| queries::check(&subject, criterion, index)))
}

/// A case that is slow once would be so under each criterion.
fn until_slow(checks: impl Iterator<Item = Checked>) -> Checked<Vec<Verdict>> {
    let mut verdicts = vec![];
    for verdict in checks {
        verdicts.push(verdict?);
        if verdicts.last() == Some(&Verdict::Slow) {
            break;
        }
    }
    Ok(verdicts)
}

fn run_meta_theories(engine: Engine) -> Tally {
    run(50, &DATABASES, &move |reference, program| {
        let meta = instances::program(&program.meta_theory());
        check_repairs(reference, &meta.map_err(|error| format!("meta refused: {error}"))?, engine)
    })
}
