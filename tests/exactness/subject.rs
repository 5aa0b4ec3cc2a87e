//! One engine at work on one case, with its answers put in the reference's terms.

use std::collections::BTreeSet;

use alp_solver::{Control, Engine, Repair, Settings, Status, Stop};
use alp_theory::{Criterion, Mode, Program, Term};

use crate::case::{Fact, Value};
use crate::changes::Changes;
use crate::instances::{Ground, Instance, instances};
use crate::reference::{MOST_FRESH, Reference};

/// What became of one solve. Only `Exact` was compared in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Exact,
    /// The repairs are endless, or too many for the reference. What was listed is sound.
    SoundOnly,
    /// The solver floundered, as a warning said that it might.
    Floundered,
    /// The solver stopped at a limit where the reference did not. What was listed is sound.
    Declined,
    /// The same, but it used up the work that a test allows.
    Slow,
}

/// The error says what is wrong. Its part before the first colon is the kind of fault.
pub(crate) type Checked<T = Verdict> = Result<T, String>;

pub(crate) struct Subject<'a> {
    pub(crate) reference: &'a Reference,
    pub(crate) program: &'a Program,
    pub(crate) engine: Engine,
}

impl Subject<'_> {
    /// Enough to finish when the reference did, and otherwise a short look.
    pub(crate) fn settings(&self, criterion: Criterion, finite: bool) -> Settings<'static> {
        Settings {
            criterion,
            limit: (!finite).then_some(3),
            engine: self.engine,
            control: Control::default().with_checks(if finite { 4000 } else { 60 }),
            ..Settings::default()
        }
    }

    /// The verdict, if the way in which the solve ended settles it.
    pub(crate) fn ending(&self, status: &Status, stop: Option<&Stop>) -> Checked<Option<Verdict>> {
        match (status, stop) {
            (Status::Floundered(_), _) if is_warned(self.program) => Ok(Some(Verdict::Floundered)),
            (Status::Floundered(fault), _) => {
                Err(format!("floundered unwarned: {}", fault.message))
            }
            (Status::Invalid(fault), _) => Err(format!("invalid: {}", fault.message)),
            (_, Some(Stop::Limit(_))) => Ok(Some(Verdict::Declined)),
            (_, Some(_)) => Ok(Some(Verdict::Slow)),
            (Status::Unknown, None) => Err("unknown, but not stopped".to_owned()),
            _ => Ok(None),
        }
    }

    /// An option's ground instances; `None` when it has too many variables to list them.
    pub(crate) fn changes(&self, option: &Repair) -> Checked<Option<BTreeSet<Changes>>> {
        let Some(instances) = self.instances(option, &[]) else { return Ok(None) };
        if instances.is_empty() {
            return Err(format!("an option has no instance: {}", self.describe(option)));
        }
        let changes = |Instance { retract, insert, assume, .. }| {
            let retracted = retract.into_iter().map(|atom| (fact(&atom), true));
            let added = insert.iter().chain(&assume).map(|atom| (fact(atom), false));
            let facts = retracted.chain(added).map(|(fact, stated)| {
                let fact = fact.filter(|&fact| self.reference.is_stated(fact) == stated);
                fact.ok_or_else(|| format!("an impossible change: {}", self.describe(option)))
            });
            facts.collect::<Checked<Vec<Fact>>>().map(Changes::new)
        };
        instances.into_iter().map(changes).collect::<Checked<_>>().map(Some)
    }

    pub(crate) fn instances(&self, option: &Repair, bindings: &[Term]) -> Option<Vec<Instance>> {
        let constants = &self.reference.case.constants;
        let mut known: Vec<Ground> = constants.iter().map(|&value| ground(value)).collect();
        if constants.contains(&Value::Integer(0)) {
            // Values just outside the ranges show up a side condition that is too weak.
            known.extend([-1, 4].map(Ground::Integer));
        }
        let domain = |earlier: &[Ground]| {
            let fresh = (0..).map(|index| ground(Value::Fresh(index)));
            let taken = fresh.clone().take_while(|value| earlier.contains(value)).count();
            known.iter().cloned().chain(fresh.take(taken + 1)).collect()
        };
        (option.variables.len() <= MOST_FRESH)
            .then(|| instances(self.program, option, bindings, &domain))
    }

    pub(crate) fn describe(&self, option: &Repair) -> String {
        let notation = alp_theory::Notation::Ascii;
        let printer = self.program.printer(&option.variables, notation);
        let retracted = option.retract.iter().map(|&fact| self.program.retracted_atom(fact));
        let retracted = retracted.chain(option.retract_atoms.iter().cloned());
        let added = option.insert.iter().chain(&option.assume);
        let parts = (retracted.map(|atom| format!("-{}", printer.term(&atom))))
            .chain(added.map(|atom| format!("+{}", printer.term(atom))))
            .chain(option.condition_texts(self.program, notation));
        format!("{{{}}}", crate::case::join(parts, " "))
    }

    pub(crate) fn is_theory(&self) -> bool {
        self.program.mode == Mode::Theory
    }
}

pub(crate) fn is_warned(program: &Program) -> bool {
    program.diagnostics.iter().any(|each| matches!(each.code, "floundering" | "unsafe-constraint"))
}

/// `None` for a term that no case has.
pub(crate) fn value(ground: &Ground) -> Option<Value> {
    match ground {
        Ground::Integer(integer) => i8::try_from(*integer).ok().map(Value::Integer),
        Ground::Named(_, arguments) if !arguments.is_empty() => None,
        Ground::Named(name, _) => match (name.strip_prefix("fresh"), name.strip_prefix("new")) {
            (Some(index), _) => index.parse().ok().map(Value::Fresh),
            (_, Some(index)) => index.parse().ok().map(Value::Invented),
            _ => name.parse().ok().map(Value::Symbol),
        },
    }
}

fn fact(atom: &Ground) -> Option<Fact> {
    let Ground::Named(name, arguments) = atom else { return None };
    let values: Vec<Value> = arguments.iter().map(value).collect::<Option<_>>()?;
    Some(Fact::new(name.parse().ok()?, values))
}

fn ground(value: Value) -> Ground {
    match value {
        Value::Integer(integer) => Ground::Integer(integer.into()),
        Value::Symbol(name) => Ground::Named(name.to_string(), vec![]),
        _ => Ground::Named(value.to_string(), vec![]),
    }
}
