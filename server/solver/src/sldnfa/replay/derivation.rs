//! One branch of the search as numbered steps, in the manner of §4.4.

use std::collections::BTreeMap;
use std::rc::Rc;

use alp_theory::{Atom, Composer, ConstraintId, Kind, Notation, Program, Term, VariableId};

use crate::sldnfa::infer::guide::Guide;
use crate::sldnfa::infer::search::{Bounds, Search};
use crate::sldnfa::infer::store::Store;
use crate::sldnfa::infer::trace::Trace;
use crate::sldnfa::limits::{Budget, DEPTH, STEPS};
use crate::sldnfa::program::goal::{Formula, Literal, Relation, place_among};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::Variable;
use crate::sldnfa::solution::convert::{from_repair, names, to_solution, to_test};
use crate::{Control, Halt, Repair, Stop};

/// One step of a derivation, in Unicode notation.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    /// `D.1` to `E.4`.
    pub rule: &'static str,
    /// The selected goal.
    pub goal: String,
    /// The goals that the step leaves to do.
    pub next: Vec<String>,
    /// What it adds to the store, as `Δ`, `Δ*` or `E` and the entry.
    pub stored: Vec<(&'static str, String)>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Derivation {
    pub steps: Vec<Step>,
    /// The final store: the abduced atoms Δ, the number of denials in Δ*, and the conditions E.
    pub abduced: Vec<String>,
    pub suspended: usize,
    pub conditions: Vec<String>,
}

/// The branch of the search that ends in one option of a group (§4.4). Conflicts that the option
/// does not touch are left out, and so are the steps that add nothing to the store in the end.
pub fn derivation(
    program: &Program,
    repair: &Repair,
    control: &Control,
) -> Result<Derivation, Stop> {
    let (rules, budget) = (Rules::new(program), Budget::new(control, STEPS));
    let target = from_repair(repair, &rules);
    let guide = Guide::new(target.enter(&rules, &budget));
    let bounds = Bounds {
        cost: Some(target.atoms.len() as u64),
        price: None,
        depth: DEPTH,
        abduce: true,
        minimal: true,
    };
    let mut search = Search::new(&rules, &budget, bounds);
    search.guide = Some(&guide);
    let constraints: Vec<ConstraintId> =
        (0..program.constraints.len() as u32).map(ConstraintId).collect();
    rules.denials(&constraints).into_iter().for_each(|denial| search.push(denial));
    let stop = |halt| match halt {
        Halt::Stopped(stop) => stop,
        Halt::Floundered(fault) | Halt::Invalid(fault) => Stop::Limit(fault.message),
    };
    let mut nearest = None;
    while let Some(found) = search.next().map_err(stop)? {
        if found.atoms.len() != target.atoms.len() {
            continue;
        }
        let exact = target.atoms.iter().all(|atom| found.has_atom_like(atom));
        if exact || nearest.is_none() {
            let conditions =
                to_solution(&found, &rules).repair.condition_texts(program, Notation::Unicode);
            nearest = Some(write(&search.store, conditions, &rules));
        }
        if exact {
            break;
        }
    }
    nearest.ok_or_else(|| Stop::Limit("no branch within the limits ends in this repair".to_owned()))
}

fn write(store: &Store, conditions: Vec<String>, rules: &Rules<'_>) -> Derivation {
    let mut traces: BTreeMap<u64, &Trace> = BTreeMap::new();
    let mut children: BTreeMap<u64, Vec<&Formula>> = BTreeMap::new();
    let mut pending: Vec<&Trace> = store.landmarks.iter().map(Rc::as_ref).collect();
    while let Some(trace) = pending.pop() {
        if traces.insert(trace.order, trace).is_none() {
            pending.extend(trace.parents.iter().flatten().map(Rc::as_ref));
        }
    }
    for trace in traces.values() {
        if let (Some((_, goal)), Some(parent)) = (&trace.step, &trace.parents[0]) {
            let maker =
                if parent.step.is_some() { Some(parent) } else { parent.parents[0].as_ref() };
            maker.iter().for_each(|maker| children.entry(maker.order).or_default().push(goal));
        }
    }
    let mut writer = Writer { rules, free: vec![] };
    // The variables of Δ get their names first, as they do in the repair.
    let abduced = store.abduced().map(|atom| writer.formula(&atom.into())).collect();
    let steps = traces.values().filter_map(|trace| {
        let (rule, goal) = trace.step.as_ref()?;
        let goal = writer.formula(goal);
        let next: Vec<String> = children
            .get(&trace.order)
            .into_iter()
            .flatten()
            .map(|child| writer.formula(child))
            .collect();
        Some(Step {
            rule,
            stored: trace.stored.map(|part| (part, goal.clone())).into_iter().collect(),
            goal,
            next,
        })
    });
    Derivation { steps: steps.collect(), abduced, suspended: store.suspended(), conditions }
}

/// Writes goals as the meta-theory of §4.2 has them. A free variable keeps one name throughout.
struct Writer<'a> {
    rules: &'a Rules<'a>,
    free: Vec<Variable>,
}

impl Writer<'_> {
    fn formula(&mut self, formula: &Formula) -> String {
        let (arrow, literals) = match formula {
            Formula::Literal(literal, _) | Formula::Hypothesis(literal) => {
                ("", std::slice::from_ref(literal))
            }
            Formula::Denial(denial) => ("← ", &denial.literals[..]),
        };
        let all = || literals.iter().flat_map(Literal::variables);
        all()
            .filter(|variable| variable.free)
            .for_each(|variable| _ = place_among(&mut self.free, variable));
        let mut variables = self.free.clone();
        all().for_each(|variable| _ = place_among(&mut variables, variable));
        // Universals give way only to the free variables that stand beside them.
        let beside = all().any(|variable| variable.free);
        let names = if beside {
            names(&variables, self.rules)
        } else {
            [names(&self.free, self.rules), names(&variables[self.free.len()..], self.rules)]
                .concat()
        };
        let texts: Vec<String> =
            literals.iter().map(|literal| self.literal(literal, &mut variables, &names)).collect();
        format!("{arrow}{}", texts.join(" ∧ "))
    }

    fn literal(
        &self,
        literal: &Literal,
        variables: &mut Vec<Variable>,
        names: &[String],
    ) -> String {
        let program = self.rules.program;
        let printer = program.printer(names, Notation::Unicode);
        let variable = &mut |variable| VariableId(place_among(variables, variable));
        let sign = if literal.positive { "" } else { "¬" };
        let (wrapper, id) = match literal.relation {
            Relation::Holds(id) => (Composer::FACT, id),
            Relation::Stated(id) => (Composer::DB, id),
            Relation::Added(id) => (Composer::INSERT, id),
            Relation::Removed(id) => (Composer::RETRACT, id),
            Relation::Range(_) | Relation::Condition(_) => {
                return format!("dom({})", printer.term(&literal.arguments[0].to_term(variable)));
            }
            Relation::Tuple => return String::new(),
            Relation::Builtin(predicate)
            | Relation::Aggregate(predicate)
            | Relation::Collect(predicate) => {
                let arguments = literal
                    .arguments
                    .iter()
                    .take(program.predicate(predicate).arity)
                    .map(|it| it.to_term(variable))
                    .collect();
                return format!("{sign}{}", printer.atom(&Atom { predicate, arguments }));
            }
            Relation::Compare(_) | Relation::InRange | Relation::InList => {
                return printer.test(literal.positive, &to_test(literal, variable));
            }
        };
        let atom: Term = self.rules.as_term(id, &literal.arguments).to_term(variable);
        let atom = printer.term(&atom);
        if program.predicate(id).kind == Kind::Stored {
            format!("{sign}{wrapper}({atom})")
        } else {
            format!("{sign}{atom}")
        }
    }
}
