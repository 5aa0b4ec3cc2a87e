//! One option of a group: its changes, and the side conditions on its invented values.

use std::borrow::Cow;

use alp_theory::{FactId, Notation, Program, Term, Test};
use rustc_hash::{FxHashMap, FxHashSet};

/// Atoms are held as terms. Every instance that meets the conditions is a preferred repair.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Repair {
    /// In a theory, the `db/1` facts of the abduced `retract/1` atoms.
    pub retract: Vec<FactId>,
    /// In a theory, the arguments of `retract/1` that no `db/1` fact states.
    pub retract_atoms: Vec<Term>,
    pub insert: Vec<Term>,
    pub assume: Vec<Term>,
    pub conditions: Vec<Condition>,
    /// The names of the invented values, by index.
    pub variables: Vec<String>,
}

/// A disjunction of tests, each with its sign. A variable whose index is beyond the repair's own
/// is universal within the condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Condition(pub Vec<(bool, Test)>);

/// One change of a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change<'a> {
    Retract(FactId),
    /// In a theory, the retraction of an atom that no `db/1` fact states.
    RetractAtom(&'a Term),
    Insert(&'a Term),
    Assume(&'a Term),
}

impl<'a> Change<'a> {
    /// `retract`, `insert` or `assume`.
    pub fn verb(self) -> &'static str {
        match self {
            Change::Retract(_) | Change::RetractAtom(_) => "retract",
            Change::Insert(_) => "insert",
            Change::Assume(_) => "assume",
        }
    }

    pub fn atom(self, program: &Program) -> Cow<'a, Term> {
        match self {
            Change::Retract(fact) => Cow::Owned(program.retracted_atom(fact)),
            Change::RetractAtom(atom) | Change::Insert(atom) | Change::Assume(atom) => {
                Cow::Borrowed(atom)
            }
        }
    }
}

impl Repair {
    /// The retractions, then the insertions, then the assumptions.
    pub fn changes(&self) -> impl DoubleEndedIterator<Item = Change<'_>> + Clone {
        (self.retract.iter().copied().map(Change::Retract))
            .chain(self.retract_atoms.iter().map(Change::RetractAtom))
            .chain(self.insert.iter().map(Change::Insert))
            .chain(self.assume.iter().map(Change::Assume))
    }

    /// The number of changes.
    pub fn size(&self) -> usize {
        self.retract.len() + self.retract_atoms.len() + self.insert.len() + self.assume.len()
    }

    /// Each condition as ALP text.
    pub fn condition_texts(&self, program: &Program, notation: Notation) -> Vec<String> {
        self.conditions
            .iter()
            .map(|condition| condition.text(program, &self.variables, notation))
            .collect()
    }

    /// The conditions in one line for people: `Y ≠ c1, c2`.
    pub fn condition_summary(&self, program: &Program, notation: Notation) -> String {
        let different = notation.pick(" \\= ", " ≠ ");
        let mut summary = String::new();
        let mut subject = None;
        for (condition, text) in self.conditions.iter().zip(self.condition_texts(program, notation))
        {
            let excluded = match &condition.0[..] {
                [(false, Test::Compare(_, Term::Variable(variable), other))]
                    if other.is_ground() =>
                {
                    text.split_once(different).map(|(_, value)| (*variable, value))
                }
                _ => None,
            };
            match excluded {
                Some((variable, value)) if subject == Some(variable) => {
                    summary.extend([", ", value])
                }
                _ if summary.is_empty() => summary.push_str(&text),
                _ => summary.extend([" and ", &text]),
            }
            subject = excluded.map(|(variable, _)| variable);
        }
        summary
    }
}

impl Condition {
    pub(crate) fn text(
        &self,
        program: &Program,
        variables: &[String],
        notation: Notation,
    ) -> String {
        let mut universals = vec![];
        for term in self.0.iter().flat_map(|(_, test)| test.terms()) {
            term.each_variable(&mut |variable| {
                universals.extend(variable.index().checked_sub(variables.len()))
            });
        }
        // A universal that occurs once is a `_`; the others need a quantifier.
        let mut names = variables.to_vec();
        let mut quantified = vec![];
        for index in 0..universals.iter().max().map_or(0, |last| last + 1) {
            let shared = universals.iter().filter(|&&other| other == index).count() > 1;
            let name = if shared { format!("_U{}", index + 1) } else { "_".to_owned() };
            quantified.extend(shared.then(|| name.clone()));
            names.push(name);
        }
        let printer = program.printer(&names, notation);
        let tests: Vec<String> =
            self.0.iter().map(|(positive, test)| printer.test(*positive, test)).collect();
        let text = tests.join(notation.pick(" ; ", " ∨ "));
        match (quantified.is_empty(), tests.len()) {
            (true, 1) => text,
            (true, _) => format!("({text})"),
            (false, _) => {
                format!("({}{}: {text})", notation.pick("forall ", "∀"), quantified.join(", "))
            }
        }
    }
}

/// Makes the names distinct.
pub(crate) fn number_namesakes(names: &mut [String]) {
    if names.len() < 2 {
        return;
    }
    let mut taken: FxHashSet<String> = names.iter().cloned().collect();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for name in names {
        let number = uses.entry(name.clone()).or_default();
        *number += 1;
        if *number > 1 {
            while !taken.insert(format!("{name}{number}")) {
                *number += 1;
            }
            *name = format!("{name}{number}");
        }
    }
}
