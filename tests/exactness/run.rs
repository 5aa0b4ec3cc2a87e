//! Runs a property on many seeds, counts the verdicts, and shrinks what fails.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use alp_syntax::limits::STACK_BYTES;
use alp_theory::Program;

use crate::case::Case;
use crate::instances;
use crate::reference::Reference;
use crate::sample::Samples;
use crate::shrink::shrink;
use crate::subject::{Checked, Verdict, is_warned};

const MOST_FAILURES: usize = 3;

pub(crate) type Property = dyn Fn(&Reference, &Program) -> Checked<Vec<Verdict>> + Sync;

/// The seeds of the solves with each verdict.
#[derive(Default)]
pub(crate) struct Tally(BTreeMap<Verdict, Vec<u64>>);

/// `ALP_CASES` sets the number of cases, and `ALP_SEED` the first seed.
pub(crate) fn run(cases: u64, samples: &Samples, property: &Property) -> Tally {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let (first, cases) = (setting("ALP_SEED").unwrap_or(0), setting("ALP_CASES").unwrap_or(cases));
    let seeds = Mutex::new(first..first + cases);
    let (tally, failures) = (Mutex::new(Tally::default()), Mutex::new(vec![]));
    let work = || {
        let next = || seeds.lock().unwrap().next();
        while failures.lock().unwrap().len() < MOST_FAILURES
            && let Some(seed) = next()
        {
            let reference = samples.get(seed);
            if cases == 1 {
                println!("{}", reference.case);
            }
            match attempt(&reference, property) {
                Ok(verdicts) => tally.lock().unwrap().add(seed, &verdicts),
                Err(fault) => {
                    let report = report(seed, reference.case.clone(), &fault, property);
                    failures.lock().unwrap().push(report);
                }
            }
        }
    };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).unwrap();
        }
    });
    let (tally, failures) = (tally.into_inner().unwrap(), failures.into_inner().unwrap());
    println!("{cases} cases from seed {first}: {tally}");
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
    tally
}

impl Tally {
    /// A run in which little was compared shows nothing. A few seeds are too few to judge.
    pub(crate) fn expect(&self, least_exact: f64, most_unfinished: f64) {
        let count = |verdict| self.0.get(&verdict).map_or(0, Vec::len) as f64;
        let total = self.0.values().map(Vec::len).sum::<usize>() as f64;
        let unfinished = count(Verdict::Declined) + count(Verdict::Slow);
        if total >= 100.0 {
            assert!(count(Verdict::Exact) >= least_exact * total, "too few are exact: {self}");
            assert!(unfinished <= most_unfinished * total, "too many are unfinished: {self}");
        }
    }

    fn add(&mut self, seed: u64, verdicts: &[Verdict]) {
        verdicts.iter().for_each(|&verdict| self.0.entry(verdict).or_default().push(seed));
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (verdict, seeds) in &self.0 {
            write!(out, "\n  {verdict:?}: {} solves", seeds.len())?;
            if *verdict > Verdict::Floundered {
                let distinct: std::collections::BTreeSet<_> = seeds.iter().collect();
                write!(out, ", seeds {}", crate::case::join(distinct.iter().take(12), " "))?;
            }
        }
        Ok(())
    }
}

fn attempt(reference: &Reference, property: &Property) -> Checked<Vec<Verdict>> {
    let checked = catch_unwind(AssertUnwindSafe(|| {
        let program = instances::program(&reference.case.to_string());
        property(reference, &program.map_err(|error| format!("refused: {error}"))?)
    }));
    checked.unwrap_or_else(|_| Err("panic: its message is above".to_owned()))
}

fn report(seed: u64, case: Case, fault: &str, property: &Property) -> String {
    let kind = |fault: &str| fault.split([':', '\n']).next().map(str::to_owned);
    let warned = |case: &Case| {
        let program = catch_unwind(|| instances::program(&case.to_string()));
        program.is_ok_and(|program| program.is_ok_and(|program| is_warned(&program)))
    };
    let was_warned = warned(&case);
    let small = shrink(case, |smaller| {
        (was_warned || !warned(smaller))
            && attempt(&Reference::new(smaller.clone()), property)
                .is_err_and(|other| kind(&other) == kind(fault))
    });
    let fault = attempt(&Reference::new(small.clone()), property).err().unwrap_or(fault.to_owned());
    format!("---- ALP_SEED={seed} ALP_CASES=1\n{small}---- {fault}\n")
}
