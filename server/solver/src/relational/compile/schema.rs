//! The relations and clauses of a program, and how they depend on each other.

use std::rc::Rc;

use alp_theory::{Composer, ConstraintId, FactId, Location, PredicateId, Symbol};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;

use super::aggregates::Aggregation;
use super::clause::{Clause, ClauseId, Expr, Literal, RelationId, are_distinct_variables};

#[derive(Default)]
pub(crate) struct Schema {
    pub relations: Vec<Relation>,
    pub clauses: Vec<Clause>,
    pub denials: Vec<Denial>,
    /// The query is a view whose rules are its cases.
    pub query: Option<RelationId>,
    pub composer: Composer,
}

pub(crate) struct Relation {
    pub name: Symbol,
    pub arity: usize,
    pub kind: Kind,
    pub rules: Vec<ClauseId>,
    pub facts: Facts,
    /// Whether some repair could add a row to it, or take one away.
    pub can_gain: bool,
    pub can_lose: bool,
    /// Its predicate, if its rows are assumed in a theory rather than inserted in a database.
    pub abducible: Option<PredicateId>,
    /// Relations that call each other share a number, and any other callee has a lower one.
    pub stratum: usize,
    pub recursive: bool,
    /// The stored relation and the column, for a view that is just that column.
    pub projection: Option<(RelationId, usize)>,
    pub aggregation: Option<Rc<Aggregation>>,
    /// For the elements of an aggregate, how many of the first columns are the group.
    pub grouped: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored,
    /// A view that is only ever asked about one given row.
    Tested,
    /// A view whose rows are all computed.
    Tabled,
}

/// The facts that a relation's stated rows are.
pub(crate) enum Facts {
    /// They are not worth showing, if there are any.
    Hidden,
    Direct(PredicateId),
    /// The rows of `db/1` that hold them.
    Wrapped(PredicateId, Vec<u32>),
}

pub(crate) struct Denial {
    pub constraint: ConstraintId,
    pub clause: ClauseId,
    /// Of the variables in the clause's head.
    pub names: Vec<String>,
}

/// Constraints that share no changeable relation with any others.
#[derive(Default)]
pub(crate) struct Part {
    pub constraints: Vec<ConstraintId>,
    /// Indexes into [`Schema::denials`].
    pub denials: Vec<usize>,
}

impl Relation {
    pub(crate) fn new(name: Symbol, arity: usize, kind: Kind) -> Relation {
        Relation {
            name,
            arity,
            kind,
            rules: vec![],
            facts: Facts::Hidden,
            can_gain: false,
            can_lose: false,
            abducible: None,
            stratum: 0,
            recursive: false,
            projection: None,
            aggregation: None,
            grouped: None,
        }
    }

    pub(crate) fn can_change(&self) -> bool {
        self.can_gain || self.can_lose
    }

    pub(crate) fn can_become(&self, truth: bool) -> bool {
        if truth { self.can_gain } else { self.can_lose }
    }

    pub(crate) fn fact(&self, row: u32) -> Option<FactId> {
        match &self.facts {
            Facts::Hidden => None,
            Facts::Direct(predicate) => Some(FactId { predicate: *predicate, row }),
            Facts::Wrapped(db, rows) => {
                Some(FactId { predicate: *db, row: *rows.get(row as usize)? })
            }
        }
    }
}

impl Schema {
    pub(crate) fn add_clause(&mut self, clause: Clause) -> ClauseId {
        self.clauses.push(clause);
        self.clauses.len() - 1
    }

    pub(crate) fn rules(&self, relation: RelationId) -> impl Iterator<Item = &Clause> {
        self.relations[relation].rules.iter().map(|&rule| &self.clauses[rule])
    }

    /// Whether to assume a row of it is to retract that row's one value.
    pub(crate) fn is_retract(&self, id: RelationId) -> bool {
        self.composer.retract.is_some() && self.relations[id].abducible == self.composer.retract
    }

    /// How many of a view's first columns have values when it is asked.
    pub(crate) fn given_columns(&self, view: RelationId) -> usize {
        let relation = &self.relations[view];
        let is_asked = relation.kind == Kind::Tested && self.query != Some(view);
        relation.grouped.unwrap_or(if is_asked { relation.arity } else { 0 })
    }

    /// Whether some change could make a false literal true.
    pub(crate) fn can_be_helped(&self, literal: &Literal) -> bool {
        literal.relation().is_some_and(|id| self.relations[id].can_become(literal.positive))
    }

    pub(crate) fn can_change(&self, literal: &Literal) -> bool {
        literal.relation().is_some_and(|id| self.relations[id].can_change())
    }

    /// Finds the strata, and which way each view can change.
    pub(super) fn analyse(&mut self) {
        let mut calls = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = self.relations.iter().map(|_| calls.add_node(())).collect();
        for caller in 0..nodes.len() {
            for (_, callee, _) in self.rules(caller).flat_map(Clause::atoms) {
                calls.add_edge(nodes[caller], nodes[callee], ());
            }
        }
        for (stratum, members) in petgraph::algo::kosaraju_scc(&calls).into_iter().enumerate() {
            let recursive = members.len() > 1 || calls.contains_edge(members[0], members[0]);
            let (mut gain, mut lose) = (false, false);
            for member in &members {
                for (_, callee, literal) in self.rules(member.index()).flat_map(Clause::atoms) {
                    gain |= self.relations[callee].can_become(literal.positive);
                    lose |= self.relations[callee].can_become(!literal.positive);
                }
            }
            for member in members {
                let relation = &mut self.relations[member.index()];
                (relation.stratum, relation.recursive) = (stratum, recursive);
                relation.can_gain |= gain;
                relation.can_lose |= lose;
                if recursive {
                    relation.kind = Kind::Tabled;
                }
            }
        }
    }

    /// Marks the views that foreign keys ask about.
    pub(super) fn find_projections(&mut self) {
        for view in 0..self.relations.len() {
            self.relations[view].projection = self.projection(view);
        }
    }

    fn projection(&self, view: RelationId) -> Option<(RelationId, usize)> {
        let &[rule] = &self.relations[view].rules[..] else { return None };
        let ([shown], [atom]) = (&self.clauses[rule].head[..], &self.clauses[rule].body[..]) else {
            return None;
        };
        let relation = atom
            .relation()
            .filter(|&id| atom.positive && self.relations[id].kind == Kind::Stored)?;
        let column = atom.arguments.iter().position(|expr| expr == shown)?;
        are_distinct_variables(&atom.arguments).then_some((relation, column))
    }

    /// The relations that these clauses use, through views too, callees first.
    pub(crate) fn reachable(&self, clauses: impl IntoIterator<Item = ClauseId>) -> Vec<RelationId> {
        let mut pending: Vec<ClauseId> = clauses.into_iter().collect();
        let mut found = rustc_hash::FxHashSet::default();
        while let Some(clause) = pending.pop() {
            for (_, relation, _) in self.clauses[clause].atoms() {
                if found.insert(relation) {
                    pending.extend(&self.relations[relation].rules);
                }
            }
        }
        let mut found: Vec<RelationId> = found.into_iter().collect();
        found.sort_unstable_by_key(|&relation| (self.relations[relation].stratum, relation));
        found
    }

    /// The call by which a view recurs through negation, or through terms that may grow without end.
    pub(crate) fn wild_recursion(&self, id: RelationId) -> Option<Location> {
        let relation = &self.relations[id];
        let builds = |expr: &Expr| matches!(expr, Expr::Compound(..));
        self.rules(id).filter(|_| relation.recursive).find_map(|rule| {
            let mut own =
                rule.atoms().filter(|atom| self.relations[atom.1].stratum == relation.stratum);
            let wild =
                own.find(|(_, _, literal)| !literal.positive || rule.head.iter().any(builds));
            wild.map(|(_, _, literal)| literal.location)
        })
    }

    /// The constraints of a part whose denials call a rule that passes the test.
    pub(crate) fn callers(&self, part: &Part, test: impl Fn(&Clause) -> bool) -> Vec<ConstraintId> {
        let calls = |denial: &&Denial| {
            self.reachable([denial.clause]).into_iter().flat_map(|view| self.rules(view)).any(&test)
        };
        let denials = part.denials.iter().map(|&at| &self.denials[at]);
        denials.filter(calls).map(|denial| denial.constraint).collect()
    }

    pub(crate) fn parts(&self) -> Vec<Part> {
        let constraints = self.denials.iter().map(|denial| denial.constraint.index() + 1).max();
        let node = |constraint: ConstraintId| self.relations.len() + constraint.index();
        let mut sets = UnionFind::new(self.relations.len() + constraints.unwrap_or(0));
        let views = self.reachable(self.denials.iter().map(|denial| denial.clause));
        let rules = views.iter().flat_map(|&id| self.rules(id).map(move |rule| (id, rule)));
        let denials = self.denials.iter().map(|d| (node(d.constraint), &self.clauses[d.clause]));
        for (user, clause) in rules.chain(denials) {
            for (_, relation, _) in clause.atoms().filter(|atom| self.can_change(atom.2)) {
                sets.union(user, relation);
            }
        }
        let mut numbers = rustc_hash::FxHashMap::default();
        let mut parts: Vec<Part> = vec![];
        for (at, denial) in self.denials.iter().enumerate() {
            let number =
                *numbers.entry(sets.find_mut(node(denial.constraint))).or_insert(parts.len());
            parts.resize_with(parts.len().max(number + 1), Part::default);
            parts[number].denials.push(at);
            parts[number].constraints.push(denial.constraint);
        }
        for part in &mut parts {
            part.constraints.sort_unstable();
            part.constraints.dedup();
        }
        parts
    }
}
