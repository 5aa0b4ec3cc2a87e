//! Whether a formula holds in some preferred solution of a few components, without listing them.

use rustc_hash::FxHashMap;

use super::solutions::Repairs;
use crate::Control;
use crate::boolean::{
    Clauses, Greedy, Lit, Order, Pause, Preferred, Problem, Role, Var, require_reasons,
};
use crate::relational::encode::circuit::{Circuit, Formula};
use crate::relational::encode::clauses::{Encoder, Helpers};

/// How many of the options that are already known to try before any search.
const KNOWN_OPTIONS: usize = 8;

pub(super) struct PossibilityCheck {
    problem: Problem,
    /// By component, the number that its first variable has here.
    offsets: FxHashMap<u32, Var>,
    greedy: Option<Greedy>,
    solver: Option<Solver>,
    /// Preferred solutions, among them all that the solver has returned and will not return again.
    known: Vec<Vec<Var>>,
}

struct Solver {
    preferred: Preferred,
    helpers: Helpers,
    /// Stands for the changes that are forced.
    truth: Var,
}

impl PossibilityCheck {
    pub(crate) fn new(repairs: Repairs<'_>, components: &[u32]) -> PossibilityCheck {
        let mut problem = Problem::new(repairs.components.order());
        let mut offsets = FxHashMap::default();
        let mut known = vec![vec![]; KNOWN_OPTIONS];
        for &component in components {
            let offset = problem.append(&repairs.components.problem(component));
            offsets.insert(component, offset);
            let options = &repairs.solved[component as usize].options;
            for (at, changes) in known.iter_mut().enumerate() {
                options.each_change(at % options.len(), |var| changes.push(offset + var));
            }
        }
        PossibilityCheck { greedy: Greedy::new(&problem), problem, offsets, solver: None, known }
    }

    pub(super) fn sometimes(
        &mut self,
        circuit: &Circuit,
        formula: Formula,
        repairs: Repairs<'_>,
        control: &Control,
    ) -> Result<bool, Pause> {
        let offsets = &self.offsets;
        let locate =
            |change: Var| repairs.locate(change).map(|(component, var)| offsets[&component] + var);
        let holds_in = |changes: &Vec<Var>| {
            circuit.evaluate(formula, &|change| {
                locate(change).map_or_else(|made| made, |var| changes.binary_search(&var).is_ok())
            })
        };
        let hints = self.greedy.as_ref().map_or(vec![], |greedy| {
            rows_to_keep(circuit, formula, &locate, greedy, &self.problem)
        });
        if let Some(greedy) = &self.greedy
            && hints.iter().any(|rows| greedy.surely_keeps_together(rows))
        {
            return Ok(true);
        } else if self.known.iter().any(holds_in) {
            return Ok(true);
        }
        control.check().map_err(Pause::Stopped)?;
        if let Some((greedy, rows)) = self.greedy.as_ref().zip(hints.first())
            && holds_in(&greedy.option_keeping(rows))
        {
            return Ok(true);
        }
        let solver = match &mut self.solver {
            Some(solver) => solver,
            empty => empty.insert(Solver::new(&self.problem, control)?),
        };
        let truth = solver.truth;
        let rename = |lit: Lit| {
            locate(lit.var())
                .map_or_else(|made| Lit::new(truth, made == lit.is_positive()), |var| lit.on(var))
        };
        let wanted =
            Encoder::new(circuit, &mut solver.helpers, solver.preferred.clauses(), &rename)
                .demand(formula);
        while let Some(changes) = solver.preferred.next(&[wanted])? {
            let found = holds_in(&changes);
            self.known.push(changes);
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Solver {
    fn new(problem: &Problem, control: &Control) -> Result<Solver, Pause> {
        let mut preferred = Preferred::new(problem, control, u64::MAX)?;
        if problem.order == Order::Subset {
            require_reasons(problem, preferred.clauses());
        }
        let truth = preferred.clauses().variable(Role::Helper);
        preferred.clauses().clause(&[Lit::positive(truth)]);
        Ok(Solver { preferred, helpers: Helpers::default(), truth })
    }
}

/// Sets of rows, each in order, such that keeping all the rows of one makes the formula true.
/// Only a formula about which rows are kept has any.
fn rows_to_keep(
    circuit: &Circuit,
    formula: Formula,
    locate: &impl Fn(Var) -> Result<Var, bool>,
    greedy: &Greedy,
    problem: &Problem,
) -> Vec<Vec<Var>> {
    let (cases, positive): (Vec<Vec<Formula>>, bool) = match formula {
        Formula::Gate(gate, positive) => {
            (circuit.cases(gate).map(<[Formula]>::to_vec).collect(), positive)
        }
        Formula::Change(lit) if lit.is_positive() => (vec![vec![!formula]], false),
        _ => (vec![vec![formula]], true),
    };
    let kept = |formula: &Formula| match *formula {
        Formula::Change(lit) if !lit.is_positive() => locate(lit.var()).ok(),
        _ => None,
    };
    let mut hints: Vec<Vec<Var>> = if positive {
        cases.iter().filter_map(|case| case.iter().map(kept).collect()).collect()
    } else {
        let rivals = cases
            .iter()
            .map(|case| case.iter().find_map(kept).map(|row| greedy.rivals(row, problem)));
        rivals
            .collect::<Option<Vec<Vec<Var>>>>()
            .map(|rivals| rivals.concat())
            .into_iter()
            .collect()
    };
    for rows in &mut hints {
        rows.sort_unstable();
        rows.dedup();
    }
    hints
}
