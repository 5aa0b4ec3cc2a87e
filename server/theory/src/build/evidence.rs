//! Whether a database means a built-in, or a stored relation of that name which is still empty.
//!
//! `employee(E) -> exists T: member(E, T).` asks a repair to insert `member` facts, and must go on
//! doing so. A use is *evident* if a list can reach an argument that the built-in takes as one, or
//! a number is written where it takes one. It is *demanded* if a constraint could be mended by its
//! becoming true. The name is the built-in's if a rule or a constraint has an evident use. If not,
//! it is only if no use is demanded, and
//!
//! - a query has an evident use, or
//! - it takes no lists, and each use gets its inputs from elsewhere, as in `:- p(A), p(B), dif(A, B).`

use alp_syntax::ast::Comparison;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::Logic;
use crate::logic::formula::{Formula, Node};
use crate::{Atom, Builtin, Goal, PredicateId, Program, Shape, Symbol, Term, Test, VariableId};

pub(super) struct Evidence<'a> {
    statements: Vec<&'a Logic>,
    flow: Flow,
    /// By address.
    demanded: FxHashSet<*const Atom>,
}

/// Sets of places that values pass between.
struct Flow {
    numbers: FxHashMap<Place, usize>,
    sets: UnionFind<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    /// Where every list is.
    List,
    /// By the number of its statement.
    Variable(usize, VariableId),
    Column(PredicateId, usize),
    Argument(Symbol, usize),
    /// The sides of one equation, or the lists of one use of a built-in, by its address.
    Shared(*const ()),
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        program: &Program,
        statements: Vec<&'a Logic>,
        candidates: &[(PredicateId, &Builtin)],
    ) -> Evidence<'a> {
        let mut flow = Flow { numbers: FxHashMap::default(), sets: UnionFind::new(0) };
        if candidates.iter().any(|(_, builtin)| !builtin.lists.is_empty()) {
            flow.add_facts(program);
            for (at, statement) in statements.iter().enumerate() {
                flow.add_statement(at, statement, candidates);
            }
        }
        Evidence { demanded: demanded(&statements), statements, flow }
    }

    pub(super) fn means(&self, id: PredicateId, builtin: &Builtin) -> bool {
        let (mut any_evident, mut any_demanded, mut all_fed) =
            (false, false, builtin.lists.is_empty());
        for (at, statement) in self.statements.iter().enumerate() {
            for atom in atoms(statement).into_iter().filter(|atom| atom.predicate == id) {
                let argument = |&column: &usize| &atom.arguments[column];
                let evident = builtin
                    .lists
                    .iter()
                    .map(argument)
                    .any(|it| self.flow.is_list(at, it))
                    || builtin.numbers.iter().map(argument).any(|it| matches!(it, Term::Number(_)));
                if evident && !matches!(statement, Logic::Query(..)) {
                    return true;
                }
                any_demanded |= self.demanded.contains(&std::ptr::from_ref(atom));
                any_evident |= evident;
                all_fed = all_fed && is_fed(atom, builtin, statement);
            }
        }
        !any_demanded && (any_evident || all_fed)
    }
}

impl Flow {
    fn add_facts(&mut self, program: &Program) {
        for id in program.predicate_ids() {
            for (column, &value) in
                program.predicate(id).facts.rows().flat_map(|row| row.iter().enumerate())
            {
                if matches!(
                    program.values.shape(value),
                    Shape::Compound(..) | Shape::Symbol(Symbol::NIL)
                ) {
                    self.link(Place::Column(id, column), 0, &program.values.term(value));
                }
            }
        }
    }

    /// Values do not pass from one use of a built-in to another, as they do through a relation.
    fn add_statement(
        &mut self,
        at: usize,
        statement: &Logic,
        candidates: &[(PredicateId, &Builtin)],
    ) {
        let mut add_atom = |atom: &Atom| {
            let builtin = candidates.iter().find(|it| it.0 == atom.predicate).map(|it| it.1);
            for (column, term) in atom.arguments.iter().enumerate() {
                match builtin {
                    None => self.link(Place::Column(atom.predicate, column), at, term),
                    Some(builtin) if builtin.lists.contains(&column) => {
                        self.link(Place::Shared(std::ptr::from_ref(atom).cast()), at, term)
                    }
                    Some(_) => {}
                }
            }
        };
        if let Logic::Rule(head, _) = statement {
            add_atom(head);
        }
        atoms(statement).into_iter().for_each(add_atom);
        formula_of(statement).walk(&mut |formula| {
            if let Node::Goal(
                _,
                Goal::Test(test @ (Test::Compare(Comparison::Equal, ..) | Test::InList(..))),
            ) = &formula.node
            {
                let place = Place::Shared(std::ptr::from_ref(test).cast());
                test.terms().into_iter().for_each(|term| self.link(place, at, term));
            }
        });
    }

    fn link(&mut self, place: Place, statement: usize, term: &Term) {
        match term {
            Term::Variable(variable) => self.unite(place, Place::Variable(statement, *variable)),
            Term::Symbol(Symbol::NIL) => self.unite(place, Place::List),
            Term::Compound(Symbol::CONS, pair) if let [element, rest] = &pair[..] => {
                self.unite(place, Place::List);
                self.link(Place::Argument(Symbol::CONS, 0), statement, element);
                self.link(Place::List, statement, rest);
            }
            Term::Compound(name, arguments) => {
                for (at, argument) in arguments.iter().enumerate() {
                    self.link(Place::Argument(*name, at), statement, argument);
                }
            }
            Term::Symbol(_) | Term::Number(_) | Term::Arithmetic(..) => {}
        }
    }

    fn unite(&mut self, left: Place, right: Place) {
        let [left, right] =
            [left, right].map(|it| *self.numbers.entry(it).or_insert_with(|| self.sets.new_set()));
        self.sets.union(left, right);
    }

    fn is_list(&self, statement: usize, term: &Term) -> bool {
        let set = |place| self.numbers.get(&place).map(|&number| self.sets.find(number));
        match term {
            Term::Variable(variable) => set(Place::List)
                .is_some_and(|lists| set(Place::Variable(statement, *variable)) == Some(lists)),
            _ => matches!(term, Term::Symbol(Symbol::NIL) | Term::Compound(Symbol::CONS, _)),
        }
    }
}

/// The atoms whose becoming true could mend a constraint, directly or through rules.
fn demanded(statements: &[&Logic]) -> FxHashSet<*const Atom> {
    let mut bodies: FxHashMap<PredicateId, Vec<&Formula>> = FxHashMap::default();
    let mut pending: Vec<(&Formula, bool)> = vec![];
    for statement in statements {
        match statement {
            Logic::Rule(head, body) => bodies.entry(head.predicate).or_default().push(body),
            Logic::Constraint { formula, is_denial, .. } => pending.push((formula, !is_denial)),
            Logic::Query(..) => {}
        }
    }
    let (mut found, mut seen, mut called) =
        (FxHashSet::default(), FxHashSet::default(), FxHashSet::default());
    while let Some((formula, truth)) = pending.pop() {
        if !seen.insert((std::ptr::from_ref(formula), truth)) {
            continue;
        }
        match &formula.node {
            Node::Goal(_, Goal::Atom(atom)) => {
                found.extend(truth.then_some(std::ptr::from_ref(atom)));
                let bodies =
                    bodies.get(&atom.predicate).filter(|_| called.insert((atom.predicate, truth)));
                pending.extend(bodies.into_iter().flatten().map(|&body| (body, truth)));
            }
            Node::Not(inner) => pending.push((inner, !truth)),
            Node::Implies(premise, conclusion) => {
                pending.extend([(&**premise, !truth), (conclusion, truth)])
            }
            Node::Iff(left, right) => {
                pending.extend([(&**left, true), (left, false), (right, true), (right, false)])
            }
            _ => pending.extend(formula.children().into_iter().map(|child| (child, truth))),
        }
    }
    found
}

/// Whether each variable of some mode's inputs also stands elsewhere in the statement.
fn is_fed(atom: &Atom, builtin: &Builtin, statement: &Logic) -> bool {
    let mut elsewhere = FxHashSet::default();
    let mut add = |variable| _ = elsewhere.insert(variable);
    if let Logic::Rule(head, _) = statement {
        head.arguments.iter().for_each(|term| term.each_variable(&mut add));
    }
    formula_of(statement).walk(&mut |formula| match &formula.node {
        Node::Goal(_, Goal::Atom(other)) if other.predicate == atom.predicate => {}
        Node::Goal(_, goal) => goal.each_variable(&mut add),
        _ => {}
    });
    let is_alone = |term: &Term| matches!(term, Term::Variable(it) if !elsewhere.contains(it));
    builtin.is_ready(|at| !atom.arguments[at].any(&is_alone))
}

fn formula_of(statement: &Logic) -> &Formula {
    let (Logic::Rule(_, formula) | Logic::Constraint { formula, .. } | Logic::Query(_, formula)) =
        statement;
    formula
}

/// Those of its formula.
fn atoms(statement: &Logic) -> Vec<&Atom> {
    let mut atoms = vec![];
    formula_of(statement).walk(&mut |formula| {
        if let Node::Goal(_, Goal::Atom(atom)) = &formula.node {
            atoms.push(atom);
        }
    });
    atoms
}
