//! The case for each seed. Most random cases are dull, so those are mostly drawn again.

use std::sync::{Arc, OnceLock};

use alp_theory::Criterion;
use fastrand::Rng;

use crate::case::Case;
use crate::generate;
use crate::reference::Reference;

/// The tests share the first cases, since the reference takes longer than the solver.
const SHARED: usize = 200;

pub(crate) static DATABASES: Samples = Samples::new(generate::database);
pub(crate) static FUNCTIONS: Samples = Samples::new(crate::generate_functions::database);
pub(crate) static AGGREGATES: Samples = Samples::new(crate::generate_aggregates::database);
pub(crate) static INTEGERS: Samples = Samples::new(generate::integers);

pub(crate) struct Samples {
    generate: fn(&mut Rng) -> Case,
    shared: [OnceLock<Arc<Reference>>; SHARED],
}

impl Samples {
    pub(crate) fn get(&self, seed: u64) -> Arc<Reference> {
        match self.shared.get(seed as usize) {
            Some(shared) => shared.get_or_init(|| self.draw(seed)).clone(),
            None => self.draw(seed),
        }
    }

    const fn new(generate: fn(&mut Rng) -> Case) -> Samples {
        Samples { generate, shared: [const { OnceLock::new() }; SHARED] }
    }

    fn draw(&self, seed: u64) -> Arc<Reference> {
        let mut random = Rng::with_seed(seed);
        loop {
            let reference = Reference::new((self.generate)(&mut random));
            let odds = match reference.preferred(Criterion::Inclusion) {
                None => 4,
                Some(_) if reference.is_repair(&[]) => 30,
                Some(repairs) if repairs.iter().any(|repair| repair.fresh_count() > 0) => 1,
                Some(repairs) => [6, 6, 3].get(repairs.len()).copied().unwrap_or(1),
            };
            if random.u8(..odds) == 0 {
                return Arc::new(reference);
            }
        }
    }
}
