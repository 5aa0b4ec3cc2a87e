//! A program in the engine's terms, with the composer of §4.2 added to a database.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use alp_theory::{
    Atom, Clause, ConstraintId, FactId, Goal, Kind, PredicateId, Program, Query, Shape, Term, Test,
    Values, VariableId,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Analysis;
use super::goal::{Denial, Literal, Relation};
use super::index::leaves;
use super::term::{Expr, Head, Variable};

/// An index of a relation takes as long to build as very many scans, and an explanation needs few.
const SCANS_BEFORE_INDEX: u32 = 32;

pub(crate) struct Rules<'a> {
    pub(crate) program: &'a Program,
    pub(crate) analysis: Analysis,
    definitions: RefCell<FxHashMap<Relation, Rc<[Rule]>>>,
    names: RefCell<Vec<String>>,
    /// For each predicate, its rows by the constants in them.
    rows: Vec<OnceCell<FxHashMap<u64, Vec<u32>>>>,
    scans: Cell<u32>,
    decimals: OnceCell<bool>,
    /// The program's values with those of the calls of built-ins, once a call has had any others.
    pub(super) computed: Cell<Option<Values>>,
}

pub(crate) struct Rule {
    pub(crate) head: Vec<Expr>,
    pub(crate) body: Denial,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        Rules {
            program,
            analysis: Analysis::new(program),
            definitions: RefCell::default(),
            names: RefCell::new(vec!["X".to_owned()]),
            rows: program.predicates.iter().map(|_| OnceCell::new()).collect(),
            scans: Cell::new(0),
            decimals: OnceCell::new(),
            computed: Cell::new(None),
        }
    }

    /// The same, for a search that prunes no branch on which a decimal could help.
    pub(crate) fn expecting_decimals(program: &'a Program) -> Self {
        Rules { decimals: OnceCell::from(true), ..Rules::new(program) }
    }

    /// The denials of these constraints, and the composer's `← insert(X) ∧ db(X)`. Its other denial
    /// needs no check: a `retract` goal only ever comes from a `db` fact.
    pub(crate) fn denials(&self, constraints: &[ConstraintId]) -> Vec<Denial> {
        let wanted: FxHashSet<&ConstraintId> = constraints.iter().collect();
        let written =
            self.program.denials.iter().filter(|denial| wanted.contains(&denial.constraint));
        let composer = self
            .program
            .predicate_ids()
            .filter(|&id| self.may_add(id) && !self.program.predicate(id).facts.is_empty());
        let composer = composer.map(|id| {
            Denial::of(
                [Relation::Added(id), Relation::Stated(id)]
                    .map(|relation| Literal::new(relation, self.columns(id))),
            )
        });
        let written = written.map(|denial| {
            let mut body = self.clause(&denial.clause, &[]).body;
            body.literals.iter_mut().for_each(|literal| literal.cause = Some(denial.constraint));
            body
        });
        composer.chain(written).collect()
    }

    /// A query as a rule whose head is its answer.
    pub(crate) fn query(&self, query: &Query) -> Rule {
        self.clause(
            &query.clause,
            &Vec::from_iter(query.answer.iter().copied().map(Term::Variable)),
        )
    }

    fn clause(&self, clause: &Clause, head: &[Term]) -> Rule {
        self.clause_calling(clause, head, |id| self.relation(id))
    }

    /// The literals of a built-in's rules stand wherever its call does.
    fn define_builtin(&self, own: Relation) -> Vec<Rule> {
        let written = self.builtin(own).map_or(&[][..], |builtin| builtin.rules());
        let mut rules: Vec<Rule> = written
            .iter()
            .map(|it| self.clause_calling(&it.clause, &it.head.arguments, |_| own))
            .collect();
        rules.iter_mut().flat_map(|rule| &mut rule.body.literals).for_each(|it| it.location = None);
        rules
    }

    fn clause_calling(
        &self,
        clause: &Clause,
        head: &[Term],
        relation: impl Fn(PredicateId) -> Relation,
    ) -> Rule {
        let first = self.add_names(clause.names());
        let variable = |id: VariableId| Variable { free: false, id: id.0, name: first + id.0 };
        let literals = clause.body.iter().map(|literal| {
            let compiled = match &literal.goal {
                Goal::Atom(Atom { predicate, arguments }) => Literal::new(
                    relation(*predicate),
                    arguments.iter().map(|term| Expr::from_term(term, &variable)),
                ),
                Goal::Test(test) => test_literal(test, &variable),
            };
            Literal { positive: literal.positive, location: Some(literal.location), ..compiled }
        });
        let body =
            Denial { literals: literals.collect(), universals: clause.variables.len() as u32 };
        Rule { head: head.iter().map(|term| Expr::from_term(term, &variable)).collect(), body }
    }

    pub(crate) fn definition(&self, relation: Relation) -> Rc<[Rule]> {
        if let Some(rules) = self.definitions.borrow().get(&relation) {
            return rules.clone();
        }
        let rules: Rc<[Rule]> = match relation {
            Relation::Holds(id) | Relation::Aggregate(id) => self.define(id).into(),
            Relation::Builtin(_) => self.define_builtin(relation).into(),
            Relation::Range(stratum) => self.define_range(stratum).into(),
            _ => [].into(),
        };
        self.definitions.borrow_mut().insert(relation, rules.clone());
        rules
    }

    /// Names a conjunction of tests.
    pub(crate) fn condition(&self, rule: Rule) -> Relation {
        let mut definitions = self.definitions.borrow_mut();
        let relation = Relation::Condition(definitions.len() as u32);
        definitions.insert(relation, [rule].into());
        relation
    }

    /// Gives the number of the first of these names; the others follow it.
    pub(crate) fn add_names(&self, names: impl IntoIterator<Item = String>) -> u32 {
        let mut table = self.names.borrow_mut();
        let first = table.len() as u32;
        table.extend(names);
        first
    }

    pub(crate) fn name(&self, variable: Variable) -> String {
        self.names.borrow()[variable.name as usize].clone()
    }

    pub(crate) fn is_recursive(&self, relation: Relation) -> bool {
        matches!(relation, Relation::Holds(id) if self.program.predicate(id).recursive)
    }

    /// Whether proving an atom of it may bring in new variables and abduce atoms about them.
    pub(crate) fn invents(&self, relation: Relation) -> bool {
        matches!(relation, Relation::Holds(id) if self.analysis.of(id).has_local_variables && !self.analysis.of(id).constant)
    }

    pub(crate) fn is_stratified(&self, relation: Relation) -> bool {
        !matches!(relation, Relation::Holds(id) if self.program.predicate(id).unstratified)
    }

    /// The relation that bounds the arguments of a recursive one, if there is such a bound.
    pub(crate) fn range(&self, relation: Relation) -> Option<Relation> {
        let Relation::Holds(id) = relation else { return None };
        let predicate = self.program.predicate(id);
        (predicate.recursive && self.analysis.of(id).datalog)
            .then_some(Relation::Range(predicate.component))
    }

    pub(crate) fn row(&self, id: PredicateId, arguments: &[Expr]) -> Option<u32> {
        let values: Option<Vec<_>> =
            arguments.iter().map(|argument| argument.find(&self.program.values)).collect();
        self.program.predicate(id).facts.find(&values?)
    }

    /// A superset of the rows that unify with the arguments.
    pub(crate) fn rows(&self, id: PredicateId, arguments: &[Expr]) -> Vec<u32> {
        let count = self.program.predicate(id).facts.len() as u32;
        if arguments.iter().all(Expr::is_ground) {
            return self.row(id, arguments).into_iter().collect();
        }
        let known = leaves(arguments);
        if count < 8 || known.is_empty() {
            return (0..count).collect();
        }
        if self.scans.get() < SCANS_BEFORE_INDEX && arguments.iter().any(Expr::is_ground) {
            self.scans.set(self.scans.get() + 1);
            return self.scan(id, arguments);
        }
        let index = self.rows[id.index()].get_or_init(|| {
            let mut index: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
            for row in 0..count {
                leaves(&self.cells(FactId { predicate: id, row }))
                    .into_iter()
                    .for_each(|leaf| index.entry(leaf).or_default().push(row));
            }
            index
        });
        known
            .iter()
            .map(|leaf| index.get(leaf).map_or(&[][..], Vec::as_slice))
            .min_by_key(|rows| rows.len())
            .unwrap_or_default()
            .to_vec()
    }

    pub(crate) fn cells(&self, fact: FactId) -> Vec<Expr> {
        self.program
            .row(fact)
            .iter()
            .map(|&value| Expr::from_value(&self.program.values, value))
            .collect()
    }

    /// The fact that an abduced atom retracts.
    pub(crate) fn retracted(&self, atom: &Literal) -> Option<FactId> {
        let predicate = match (atom.relation, self.composer()) {
            (Relation::Removed(id), _) => id,
            (Relation::Added(id), Some((db, retract))) if id == retract => db,
            _ => return None,
        };
        Some(FactId { predicate, row: self.row(predicate, &atom.arguments)? })
    }

    /// The atom that retracts a fact.
    pub(crate) fn retraction(&self, fact: FactId) -> Literal {
        let relation = self
            .composer()
            .map_or(Relation::Removed(fact.predicate), |(_, retract)| Relation::Added(retract));
        Literal::new(relation, self.cells(fact))
    }

    pub(crate) fn may_retract_a_fact(&self, atom: &Literal) -> bool {
        self.composer().is_some_and(|(_, retract)| atom.relation == Relation::Added(retract))
            && !atom.is_ground()
    }

    /// Whether a variable could get a number that is no integer.
    pub(crate) fn has_decimals(&self) -> bool {
        *self.decimals.get_or_init(|| {
            let program = self.program;
            let decimal = |term: &Term| {
                term.any(
                    &|part| matches!(part, Term::Number(number) if number.as_integer().is_none()),
                )
            };
            let rules = || program.predicates.iter().flat_map(|predicate| &predicate.rules);
            let clauses = rules()
                .map(|rule| &rule.clause)
                .chain(program.denials.iter().map(|denial| &denial.clause));
            let literals = clauses
                .chain(program.queries.iter().map(|query| &query.clause))
                .flat_map(|clause| &clause.body);
            let mut terms = literals
                .flat_map(|literal| literal.goal.terms())
                .chain(rules().flat_map(|rule| &rule.head.arguments));
            let mut cells =
                program.predicates.iter().flat_map(|predicate| predicate.facts.rows()).flatten();
            let mut builtins = program.predicates.iter().filter_map(|predicate| predicate.builtin);
            builtins.any(|it| it.is_function && it.rules().is_empty())
                || terms.any(decimal)
                || cells.any(|&value| {
                    !matches!(program.values.shape(value), Shape::Symbol(_))
                        && decimal(&program.values.term(value))
                })
        })
    }

    /// An abduced atom of a database as the term that `insert` or `retract` holds.
    pub(crate) fn as_term(&self, id: PredicateId, arguments: &[Expr]) -> Expr {
        let name = self.program.predicate(id).name;
        if arguments.is_empty() {
            Expr::Symbol(name)
        } else {
            Expr::node(Head::Name(name), arguments.iter().cloned())
        }
    }

    /// The rows that agree with the ground arguments.
    fn scan(&self, id: PredicateId, arguments: &[Expr]) -> Vec<u32> {
        let ground = arguments.iter().enumerate().filter(|(_, argument)| argument.is_ground());
        let known: Vec<_> = ground.map(|(at, it)| (at, it.find(&self.program.values))).collect();
        let rows = (0..).zip(self.program.predicate(id).facts.rows());
        let agreeing =
            rows.filter(|(_, row)| known.iter().all(|&(at, value)| Some(row[at]) == value));
        agreeing.map(|(number, _)| number).collect()
    }

    /// A theory's `db/1` and `retract/1`.
    fn composer(&self) -> Option<(PredicateId, PredicateId)> {
        self.program.composer.db.zip(self.program.composer.retract)
    }

    fn may_add(&self, id: PredicateId) -> bool {
        let predicate = self.program.predicate(id);
        matches!(predicate.kind, Kind::Stored | Kind::Abducible) && predicate.may_insert
    }

    fn may_remove(&self, id: PredicateId) -> bool {
        let predicate = self.program.predicate(id);
        predicate.kind == Kind::Stored && predicate.may_retract && !predicate.facts.is_empty()
    }

    /// Skips the rules where they would only pass the atom on.
    fn relation(&self, id: PredicateId) -> Relation {
        let predicate = self.program.predicate(id);
        match (self.may_add(id), self.may_remove(id) || !predicate.rules.is_empty()) {
            _ if predicate.builtin.is_some() => Relation::Builtin(id),
            _ if predicate.aggregate.is_some() => Relation::Aggregate(id),
            (false, false) => Relation::Stated(id),
            (true, false) if predicate.facts.is_empty() && predicate.kind == Kind::Abducible => {
                Relation::Added(id)
            }
            _ => Relation::Holds(id),
        }
    }

    fn columns(&self, id: PredicateId) -> Vec<Expr> {
        (0..self.program.predicate(id).arity as u32)
            .map(|id| Expr::Variable(Variable { free: false, id, name: 0 }))
            .collect()
    }

    fn define(&self, id: PredicateId) -> Vec<Rule> {
        let predicate = self.program.predicate(id);
        let atom = |relation| Literal::new(relation, self.columns(id));
        let rule = |body: Vec<Literal>| Rule { head: self.columns(id), body: Denial::of(body) };
        let mut rules = vec![];
        if !predicate.facts.is_empty() {
            let kept = self.may_remove(id).then(|| atom(Relation::Removed(id)).negated());
            rules.push(rule([atom(Relation::Stated(id))].into_iter().chain(kept).collect()));
        }
        rules.extend(self.may_add(id).then(|| rule(vec![atom(Relation::Added(id))])));
        rules.extend(predicate.rules.iter().map(|written| {
            self.guarded(id, self.clause(&written.clause, &written.head.arguments))
        }));
        rules
    }

    /// Gives a range to each variable that only recursive atoms hold, as `Y` in
    /// `t(X, Z) :- t(X, Y), t(Y, Z)`. Then the calls are finitely many, and loops can be seen.
    fn guarded(&self, id: PredicateId, mut rule: Rule) -> Rule {
        let Some(range) = self.range(Relation::Holds(id)) else { return rule };
        let positive = rule
            .body
            .literals
            .iter()
            .filter(|literal| literal.positive && !literal.relation.is_test());
        let (recursive, others): (Vec<&Literal>, Vec<&Literal>) =
            positive.partition(|literal| self.range(literal.relation) == Some(range));
        let mut known: FxHashSet<Variable> = others
            .into_iter()
            .flat_map(Literal::variables)
            .chain(rule.head.iter().filter_map(Expr::as_variable))
            .collect();
        let loose: Vec<Variable> = recursive
            .into_iter()
            .flat_map(Literal::variables)
            .filter(|&variable| known.insert(variable))
            .collect();
        rule.body.literals.extend(
            loose.into_iter().map(|variable| Literal::new(range, [Expr::Variable(variable)])),
        );
        rule
    }

    fn define_range(&self, stratum: u32) -> Vec<Rule> {
        let program = self.program;
        let mut below: Vec<PredicateId> = program
            .predicate_ids()
            .filter(|&id| program.predicate(id).component == stratum)
            .collect();
        let mut reached: FxHashSet<PredicateId> = below.iter().copied().collect();
        let (mut constants, mut rules) = (vec![], vec![]);
        while let Some(id) = below.pop() {
            let predicate = program.predicate(id);
            constants.extend(
                predicate
                    .facts
                    .rows()
                    .flatten()
                    .map(|&value| Expr::from_value(&program.values, value)),
            );
            for rule in &predicate.rules {
                let ground = rule.head.arguments.iter().filter(|term| term.is_ground());
                constants.extend(ground.map(|term| {
                    Expr::from_term(term, &|id| Variable { free: false, id: id.0, name: 0 })
                }));
                let called = rule
                    .clause
                    .body
                    .iter()
                    .filter(|literal| literal.positive)
                    .filter_map(|literal| literal.atom());
                below.extend(
                    called.map(|atom| atom.predicate).filter(|&callee| reached.insert(callee)),
                );
            }
            for column in self.columns(id).into_iter().filter(|_| self.may_add(id)) {
                rules.push(Rule {
                    head: vec![column],
                    body: Denial::of([Literal::new(Relation::Added(id), self.columns(id))]),
                });
            }
        }
        let mut seen = FxHashSet::default();
        constants.retain(|constant| seen.insert(constant.clone()));
        constants
            .into_iter()
            .map(|constant| Rule { head: vec![constant], body: Denial::default() })
            .chain(rules)
            .collect()
    }
}

pub(crate) fn test_literal(test: &Test, variable: &impl Fn(VariableId) -> Variable) -> Literal {
    let relation = match test {
        Test::Compare(comparison, ..) => Relation::Compare(*comparison),
        Test::InRange(..) => Relation::InRange,
        Test::InList(..) => Relation::InList,
    };
    Literal::new(relation, test.terms().into_iter().map(|term| Expr::from_term(term, variable)))
}
