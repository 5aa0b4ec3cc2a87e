//! Constraints whose invented values may call for more invented values, without end.
//!
//! This is the test for weak acyclicity. Values flow between the argument places of predicates, and
//! a chain is possible where a cycle passes through a step that invents one.

use alp_syntax::ast::Comparison;
use alp_syntax::{Span, line_ending};
use alp_theory::{
    Atom, Clause, Diagnostic, Goal, Kind, Location, Mode, PredicateId, Program, Severity, Term,
    Test, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lints::MOST_FINDINGS;
use crate::lints::survey::{atoms, premises, replace};
use crate::{Project, wording};

pub(in crate::lints) fn check(project: &Project) -> Vec<Diagnostic> {
    let program = &project.program;
    let mut flow = Flow { program, edges: FxHashMap::default(), inventions: vec![] };
    program.denials.iter().for_each(|denial| flow.clause(&denial.clause));
    let denied = denied(program);
    for id in program.predicate_ids() {
        for rule in &program.predicate(id).rules {
            if denied.contains(&id) {
                flow.clause(&rule.clause);
            }
            flow.rule(&rule.head, &rule.clause);
        }
        if flow.is_open(id) {
            for column in 0..program.predicate(id).arity {
                flow.link(Place::Wanted(id, column), Place::Held(id, column));
            }
        }
    }
    let cyclic =
        flow.inventions.iter().take(MOST_FINDINGS).filter(|(from, to, _)| flow.leads(*to, *from));
    let mut found: Vec<Diagnostic> = cyclic.map(|&(_, to, at)| report(project, to, at)).collect();
    found.dedup_by_key(|diagnostic| diagnostic.location);
    found
}

/// The predicates that a repair may have to make false. Only their rules want a negated atom to
/// hold; in a rule that is to succeed, a negated atom is itself denied.
fn denied(program: &Program) -> FxHashSet<PredicateId> {
    let mut pending: Vec<_> = program.denials.iter().map(|denial| (&denial.clause, true)).collect();
    pending.extend(program.queries.iter().map(|query| (&query.clause, false)));
    let mut seen = FxHashSet::default();
    while let Some((clause, is_denied)) = pending.pop() {
        for literal in &clause.body {
            let Some(atom) = literal.atom() else { continue };
            let is_denied = literal.positive == is_denied;
            if seen.insert((atom.predicate, is_denied)) {
                let rules = &program.predicate(atom.predicate).rules;
                pending.extend(rules.iter().map(|rule| (&rule.clause, is_denied)));
            }
        }
    }
    seen.into_iter().filter_map(|(id, is_denied)| is_denied.then_some(id)).collect()
}

/// An argument of a predicate: in an atom that holds, or in one that a repair is to make hold.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Held(PredicateId, usize),
    Wanted(PredicateId, usize),
}

struct Flow<'a> {
    program: &'a Program,
    edges: FxHashMap<Place, Vec<Place>>,
    /// The edges along which a value causes a new one, each with its statement.
    inventions: Vec<(Place, Place, Location)>,
}

impl Flow<'_> {
    /// The values of the premises flow to the atoms whose absence completes the clause.
    fn clause(&mut self, clause: &Clause) {
        for (variable, wanted) in places(atoms(clause, false), Place::Wanted) {
            if self.is_bounded(clause, variable) {
                continue;
            }
            let operands = operands_of(self.program, clause, variable);
            for (source, held) in places(premises(clause), Place::Held) {
                if source == variable {
                    self.link(held, wanted);
                } else if operands.contains(&source) && !self.is_bounded(clause, source) {
                    self.invent(held, wanted, clause.location);
                }
            }
        }
    }

    /// Values flow up from a body that holds, and down from a head that is wanted.
    fn rule(&mut self, head: &Atom, clause: &Clause) {
        let heads = places(std::iter::once(head), Place::Held);
        for (variable, body) in places(premises(clause), Place::Held) {
            if self.is_bounded(clause, variable) {
                continue;
            }
            let is_given = heads.iter().any(|(given, _)| *given == variable);
            for &(given, top) in &heads {
                if given == variable {
                    self.link(body, top);
                    self.link(top.wanted(), body.wanted());
                } else if !is_given {
                    self.invent(top.wanted(), body.wanted(), clause.location);
                }
            }
        }
    }

    /// Whether a repair may add to the predicate.
    fn is_open(&self, id: PredicateId) -> bool {
        let predicate = self.program.predicate(id);
        predicate.may_insert && matches!(predicate.kind, Kind::Stored | Kind::Abducible)
    }

    /// Whether the clause confines a variable to facts that cannot grow, or to a range.
    fn is_bounded(&self, clause: &Clause, variable: VariableId) -> bool {
        let term = Term::Variable(variable);
        clause.body.iter().filter(|literal| literal.positive).any(|literal| match &literal.goal {
            Goal::Atom(atom) => {
                let predicate = self.program.predicate(atom.predicate);
                let closed = predicate.rules.is_empty()
                    && predicate.builtin.is_none()
                    && !self.is_open(atom.predicate);
                closed && atom.arguments.contains(&term)
            }
            Goal::Test(Test::Compare(_, left, right)) => {
                (*left == term && right.is_ground()) || (*right == term && left.is_ground())
            }
            Goal::Test(Test::InRange(subject, ..) | Test::InList(subject, _)) => *subject == term,
        })
    }

    fn link(&mut self, from: Place, to: Place) {
        self.edges.entry(from).or_default().push(to);
    }

    fn invent(&mut self, from: Place, to: Place, at: Location) {
        self.link(from, to);
        self.inventions.push((from, to, at));
    }

    /// Only by way of an inserted fact: a recursive view alone invents nothing.
    fn leads(&self, from: Place, to: Place) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(from, false)]);
        while let Some((place, inserted)) = pending.pop() {
            let inserted = inserted || matches!(place, Place::Held(..));
            if inserted && place == to {
                return true;
            } else if seen.insert((place, inserted)) {
                pending.extend(
                    self.edges.get(&place).into_iter().flatten().map(|&next| (next, inserted)),
                );
            }
        }
        false
    }
}

impl Place {
    fn wanted(self) -> Place {
        let (Place::Held(id, column) | Place::Wanted(id, column)) = self;
        Place::Wanted(id, column)
    }
}

/// The variables that stand as whole arguments.
fn places<'a>(
    atoms: impl Iterator<Item = &'a Atom>,
    place: fn(PredicateId, usize) -> Place,
) -> Vec<(VariableId, Place)> {
    let arguments =
        atoms.flat_map(|atom| atom.arguments.iter().enumerate().map(move |it| (atom, it)));
    let variable = |(atom, (column, term)): (&Atom, (usize, &Term))| match term {
        Term::Variable(variable) => Some((*variable, place(atom.predicate, column))),
        _ => None,
    };
    arguments.filter_map(variable).collect()
}

/// The variables from which arithmetic or a function computes this one.
fn operands_of(program: &Program, clause: &Clause, variable: VariableId) -> Vec<VariableId> {
    let mut operands = vec![];
    for literal in clause.body.iter().filter(|literal| literal.positive) {
        if let Goal::Test(Test::Compare(Comparison::Equal, left, right)) = &literal.goal {
            for (one, other) in [(left, right), (right, left)] {
                if *one == Term::Variable(variable) && matches!(other, Term::Arithmetic(..)) {
                    other.each_variable(&mut |operand| operands.push(operand));
                }
            }
        } else if let Some(atom) = literal.atom()
            && program.predicate(atom.predicate).builtin.is_some_and(|it| it.is_function)
            && let Some((result, inputs)) = atom.arguments.split_last()
            && *result == Term::Variable(variable)
        {
            inputs.iter().for_each(|it| it.each_variable(&mut |operand| operands.push(operand)));
        }
    }
    operands
}

fn report(project: &Project, place: Place, at: Location) -> Diagnostic {
    let program = &project.program;
    let (Place::Held(id, _) | Place::Wanted(id, _)) = place;
    let message = "a value that a repair invents here may call for another, without end";
    let diagnostic = Diagnostic::new(Severity::Information, "chaining-values", at, message)
        .with_help("there may be endlessly many repairs, and then the search stops at its limit");
    if program.mode == Mode::Theory || program.predicate(id).kind != Kind::Stored {
        return diagnostic;
    }
    let indicator = wording::indicator(program.name(id), program.predicate(id).arity);
    let directive = format!("#no_insert {indicator}.");
    let before = Span { end: at.span.start, ..at.span };
    let edit = replace(before, format!("{directive}{}", line_ending(project.text(at.file))));
    diagnostic.with_fix(format!("Add `{directive}`"), edit)
}
