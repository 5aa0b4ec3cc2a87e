//! A database or a theory, with every name resolved.

use alp_syntax::{Number, Timestamp};

use crate::logic::formula::Formula;
use crate::{
    Builtin, Clause, Composer, Criterion, Declared, Denial, Diagnostic, FactId, Location,
    Occurrence, Relation, Rule, Symbol, Term, Value, Values, VariableId,
};

macro_rules! index_types {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types!(PredicateId, ConstraintId, SourceId, LoadId);

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub mode: Mode,
    pub criterion: Criterion,
    pub composer: Composer,
    pub values: Values,
    pub predicates: Vec<Predicate>,
    pub constraints: Vec<Constraint>,
    /// In the order of their constraints.
    pub denials: Vec<Denial>,
    pub queries: Vec<Query>,
    pub sources: Vec<Source>,
    pub loads: Vec<Load>,
    pub declared: Declared,
    /// Faults of meaning, floundering among them. A program with an error must not be solved.
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// No abducible is declared, and the composer is implicit.
    #[default]
    Database,
    Theory,
}

#[derive(Clone, Debug)]
pub struct Predicate {
    pub name: Symbol,
    pub arity: usize,
    pub kind: Kind,
    /// Its ground facts. Those of a defined predicate always hold.
    pub facts: Relation,
    pub rules: Vec<Rule>,
    /// From `#relation` or `#load`.
    pub columns: Option<Vec<String>>,
    /// Whether a repair may add to a stored or abducible predicate.
    pub may_insert: bool,
    /// Whether a repair may remove from a stored predicate.
    pub may_retract: bool,
    /// The `#fixed`, `#no_insert` and `#no_retract` directives that name it.
    pub restrictions: Vec<Location>,
    /// Predicates that call each other share a number, and a callee's is never the higher.
    pub component: u32,
    pub recursive: bool,
    /// Its component has recursion through negation.
    pub unstratified: bool,
    /// If so, it is defined, and has no facts or rules.
    pub builtin: Option<&'static Builtin>,
    /// If so, it is auxiliary, and its rule is to be read as [`Program::aggregate`] says.
    pub aggregate: Option<alp_syntax::ast::Aggregate>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A relation of a database.
    Stored,
    /// A view, a built-in, `dom/1`, or any predicate of a theory that is not abducible.
    Defined,
    /// Facts that are written for it hold without being assumed.
    Abducible,
    /// Made by the Lloyd-Topor transformation. Messages do not mention it.
    Auxiliary,
}

/// A constraint, denial, or a directive that is short for one, as the user wrote it.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub label: Option<String>,
    pub location: Location,
    /// What must not hold, for showing the steps to its denial form.
    pub(crate) denied: Formula,
    pub(crate) is_denial: bool,
    pub(crate) variables: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Query {
    /// The formula as written.
    pub text: String,
    pub location: Location,
    /// The variables of `clause` that an answer binds.
    pub answer: Vec<VariableId>,
    pub clause: Clause,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub trust: Number,
}

#[derive(Clone, Debug)]
pub struct Load {
    /// The `#load` statement.
    pub location: Location,
    /// `None` when its file could not be read.
    pub predicate: Option<PredicateId>,
    /// For each argument of the predicate, which of the load's columns holds it.
    pub cells: Vec<usize>,
}

impl Program {
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.index()]
    }

    pub fn predicate_ids(&self) -> impl Iterator<Item = PredicateId> + use<> {
        (0..self.predicates.len() as u32).map(PredicateId)
    }

    /// The first warning that a search may flounder. Without one, none does.
    pub fn floundering_warning(&self) -> Option<&Diagnostic> {
        self.diagnostics.iter().find(|it| matches!(it.code, "floundering" | "unsafe-constraint"))
    }

    pub fn denials_of(&self, constraint: ConstraintId) -> &[Denial] {
        let first = self.denials.partition_point(|denial| denial.constraint < constraint);
        let end = self.denials.partition_point(|denial| denial.constraint <= constraint);
        &self.denials[first..end]
    }

    pub fn find_predicate(&self, name: &str, arity: usize) -> Option<PredicateId> {
        let name = self.values.find_symbol(name)?;
        self.predicate_ids()
            .find(|&id| (self.predicate(id).name, self.predicate(id).arity) == (name, arity))
    }

    pub fn name(&self, id: PredicateId) -> &str {
        self.values.name(self.predicate(id).name)
    }

    pub fn facts_of(
        &self,
        predicate: PredicateId,
    ) -> impl DoubleEndedIterator<Item = FactId> + Clone + use<> {
        (0..self.predicate(predicate).facts.len() as u32).map(move |row| FactId { predicate, row })
    }

    pub fn row(&self, fact: FactId) -> &[Value] {
        self.predicate(fact.predicate).facts.row(fact.row)
    }

    /// The atom that retracting this fact removes: in a theory, `db(A)` stands for `A`.
    pub fn retracted_atom(&self, fact: FactId) -> Term {
        let mut arguments: Vec<Term> =
            self.row(fact).iter().map(|&value| self.values.term(value)).collect();
        if self.composer.db == Some(fact.predicate) {
            return arguments.remove(0);
        }
        Term::named(self.predicate(fact.predicate).name, arguments)
    }

    pub fn occurrences(&self, fact: FactId) -> impl Iterator<Item = Occurrence> {
        self.predicate(fact.predicate).facts.occurrences(fact.row)
    }

    /// The distinct sources that state a fact, in the order of their declaration.
    pub fn sources_of(&self, fact: FactId) -> Vec<SourceId> {
        let mut sources: Vec<SourceId> =
            self.occurrences(fact).filter_map(|occurrence| occurrence.source).collect();
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// The highest trust among a fact's statements. One without a source has trust 0.
    pub fn trust_of(&self, fact: FactId) -> Number {
        let zero = Number::integer(0);
        let trust = |occurrence: Occurrence| {
            occurrence.source.map_or(zero, |id| self.sources[id.index()].trust)
        };
        self.occurrences(fact).map(trust).max().unwrap_or(zero)
    }

    pub fn time_of(&self, fact: FactId) -> Option<Timestamp> {
        self.occurrences(fact).filter_map(|occurrence| occurrence.time).max()
    }
}
