//! Which columns hold the same kind of value, as the clauses show by joining or equating them.
//!
//! `order(_, C) -> customer(C, _)` puts the second column of `order` and the first of `customer` in
//! one family. A value moves only within its family, so that is where an inserted one comes from.

use alp_syntax::ast::Comparison;
use petgraph::unionfind::UnionFind;

use crate::{Atom, Clause, Goal, PredicateId, Program, Term, Test};

/// A predicate and one of its arguments.
pub type Position = (PredicateId, usize);

#[derive(Debug)]
pub struct Kinship {
    /// By predicate, the node of its first argument.
    first: Vec<usize>,
    /// By node, an index into `families`.
    family: Vec<usize>,
    families: Vec<Family>,
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Family {
    pub positions: Vec<Position>,
    /// The constants that a clause puts in one of them, or equates with one.
    pub constants: Vec<Term>,
    /// Its values are ordered, computed with or built into terms.
    pub is_operand: bool,
    /// Two rows meet on one of its values.
    pub is_joined: bool,
}

enum Use {
    Position(Position),
    Constant(Term),
    Operand,
    Joined,
}

/// The nodes are the positions, and then the variables of each clause.
struct Survey {
    first: Vec<usize>,
    nodes: usize,
    links: Vec<(usize, usize)>,
    uses: Vec<(usize, Use)>,
}

impl Kinship {
    pub fn of(program: &Program) -> Kinship {
        let mut survey = Survey { first: vec![], nodes: 0, links: vec![], uses: vec![] };
        for id in program.predicate_ids() {
            survey.first.push(survey.nodes);
            for argument in 0..program.predicate(id).arity {
                survey.uses.push((survey.nodes, Use::Position((id, argument))));
                survey.nodes += 1;
            }
        }
        let rules = program.predicates.iter().flat_map(|predicate| &predicate.rules);
        rules.for_each(|rule| survey.clause(program, &rule.clause, Some(&rule.head)));
        program.denials.iter().for_each(|denial| survey.clause(program, &denial.clause, None));
        program.queries.iter().for_each(|query| survey.clause(program, &query.clause, None));

        let mut sets = UnionFind::new(survey.nodes);
        survey.links.iter().for_each(|&(one, other)| _ = sets.union(one, other));
        let family = sets.into_labeling();
        let mut families: Vec<Family> = family.iter().map(|_| Family::default()).collect();
        for (node, found) in survey.uses {
            let family = &mut families[family[node]];
            match found {
                Use::Position(position) => family.positions.push(position),
                Use::Constant(constant) => family.constants.push(constant),
                Use::Operand => family.is_operand = true,
                Use::Joined => family.is_joined = true,
            }
        }
        Kinship { first: survey.first, family, families }
    }

    pub fn family(&self, (predicate, argument): Position) -> &Family {
        &self.families[self.family[self.first[predicate.index()] + argument]]
    }
}

impl Survey {
    fn clause(&mut self, program: &Program, clause: &Clause, head: Option<&Atom>) {
        let base = self.nodes;
        self.nodes += clause.variables.len();
        head.into_iter().for_each(|head| self.atom(program, base, head));
        let mut in_atom = vec![false; clause.variables.len()];
        for literal in &clause.body {
            match &literal.goal {
                Goal::Atom(atom) if program.is_generated(atom.predicate) => {}
                Goal::Atom(atom)
                    if let Some(builtin) = program.predicate(atom.predicate).builtin =>
                {
                    // Those with a `#` are about text and dates, but for the arguments that they name.
                    let computes =
                        |at| !builtin.name.starts_with('#') || builtin.numbers.contains(&at);
                    let operands =
                        atom.arguments.iter().enumerate().filter(|(at, _)| computes(*at));
                    operands.for_each(|(_, term)| self.operand(base, term))
                }
                Goal::Atom(atom) => {
                    self.atom(program, base, atom);
                    literal.goal.each_variable(&mut |variable| {
                        if std::mem::replace(&mut in_atom[variable.index()], true) {
                            self.uses.push((base + variable.index(), Use::Joined));
                        }
                    });
                }
                Goal::Test(Test::Compare(Comparison::Equal, Term::Variable(variable), other))
                | Goal::Test(Test::Compare(Comparison::Equal, other, Term::Variable(variable))) => {
                    self.equate(base, base + variable.index(), other)
                }
                Goal::Test(Test::InList(Term::Variable(variable), list)) => {
                    list.iter().for_each(|item| self.equate(base, base + variable.index(), item))
                }
                Goal::Test(test) => {
                    test.terms().into_iter().for_each(|term| self.operand(base, term))
                }
            }
        }
    }

    /// The last argument of an aggregate is what it takes in its rule, and what it gives elsewhere.
    fn atom(&mut self, program: &Program, base: usize, atom: &Atom) {
        let is_aggregate = program.aggregate(atom.predicate).is_some();
        for (argument, term) in atom.arguments.iter().enumerate() {
            match is_aggregate && argument + 1 == atom.arguments.len() {
                true => self.operand(base, term),
                false => self.equate(base, self.first[atom.predicate.index()] + argument, term),
            }
        }
    }

    fn equate(&mut self, base: usize, node: usize, term: &Term) {
        match term {
            Term::Variable(variable) => self.links.push((node, base + variable.index())),
            Term::Symbol(_) | Term::Number(_) => {
                self.uses.push((node, Use::Constant(term.clone())))
            }
            _ => {
                self.uses.push((node, Use::Operand));
                self.operand(base, term);
            }
        }
    }

    fn operand(&mut self, base: usize, term: &Term) {
        term.each_variable(&mut |variable| self.uses.push((base + variable.index(), Use::Operand)));
    }
}
