//! Random cases from a seed.
//!
//! The reference knows no order among fresh values and no integers beyond a case's constants. So
//! a case that compares by order invents no value, or invents one only within a written range.

use fastrand::Rng;

use crate::case::{Case, Fact, Formula, Rule, Statement, Term, Value, Variable};

type Signature = (char, u8);

const STORED: [Signature; 6] = [('p', 1), ('q', 1), ('r', 2), ('s', 2), ('t', 3), ('z', 0)];
const ORDERS: [&str; 6] = ["<", "=<", ">", ">=", "=", "\\="];

struct Generator {
    random: Rng,
    case: Case,
    /// The relations and views that a formula may use.
    vocabulary: Vec<Signature>,
    /// The next unused variable of the statement being made.
    next: Variable,
    /// Whether a variable may be left without a range.
    wild: bool,
}

/// A database with keys, inclusions, views and nested formulas.
pub(crate) fn database(random: &mut Rng) -> Case {
    let ordered = random.u8(..8) == 0;
    let mut generator = Generator::new(random.fork(), ordered);
    generator.database(ordered);
    generator.case
}

/// A theory or a database whose invented values are integers from 0 to 3.
pub(crate) fn integers(random: &mut Rng) -> Case {
    let mut generator = Generator::new(random.fork(), false);
    generator.integers();
    generator.case
}

impl Generator {
    fn new(mut random: Rng, ordered: bool) -> Generator {
        let mut constants: Vec<Value> =
            ('a'..='c').take(random.usize(2..=3)).map(Value::Symbol).collect();
        if ordered {
            constants.splice(2.., [1, 2].map(Value::Integer));
        }
        let case = Case { constants, backwards: random.bool(), ..Case::default() };
        Generator { wild: random.u8(..8) == 0, random, case, vocabulary: vec![], next: 0 }
    }

    fn database(&mut self, ordered: bool) {
        self.vocabulary = self.random.choose_multiple(STORED, 3);
        self.vocabulary.push(STORED[self.random.usize(..4)]);
        self.add_facts(3..=9);
        if !ordered && self.one_in(3) {
            self.add_views();
        }
        for _ in 0..self.random.usize(1..=3) {
            self.next = 0;
            let constraint = if ordered { self.ordered_constraint() } else { self.constraint() };
            self.case.constraints.push(constraint);
        }
        for _ in 0..2 {
            self.next = 0;
            let count = self.random.usize(..=2);
            let (mut parts, scope) = self.guards(count, &[]);
            let depth = self.random.u8(..=1);
            if parts.is_empty() || self.one_in(2) {
                parts.push(self.formula(depth, &scope));
            }
            self.case.queries.push(Formula::And(parts));
        }
    }

    fn add_facts(&mut self, count: std::ops::RangeInclusive<usize>) {
        self.case.trust = (0..3).map(|_| self.random.u8(..3)).collect();
        for _ in 0..self.random.usize(count) {
            let (name, arity) = self.predicate(0);
            let values: Vec<Value> = (0..arity).map(|_| self.constant()).collect();
            for _ in 0..if self.one_in(4) { 2 } else { 1 } {
                self.case.statements.push(Statement {
                    fact: Fact::new(name, values.clone()),
                    source: self.random.usize(..4).checked_sub(1),
                    time: self.random.u8(..4).checked_sub(1),
                });
            }
        }
        for (name, arity) in self.vocabulary.clone() {
            if self.one_in(7) {
                let directive = ["fixed", "no_insert", "no_retract"][self.random.usize(..3)];
                self.case.restrictions.push((directive, name, arity));
            }
        }
    }

    /// Each view uses only those before it and itself, and never itself under `not`.
    fn add_views(&mut self) {
        for name in ['u', 'v'].into_iter().take(self.random.usize(1..=2)) {
            let arity = self.random.u8(1..=2);
            let recursive = self.one_in(2);
            for _ in 0..if recursive { 1 } else { self.random.usize(1..=2) } {
                self.next = 0;
                let (mut parts, scope) = self.guards(usize::from(arity), &[]);
                if self.one_in(2) {
                    parts.push(self.formula(1, &scope));
                }
                self.case.rules.push(Rule { name, arity, body: Formula::And(parts) });
            }
            if recursive {
                self.add_recursion(name, arity);
            }
            self.vocabulary.extend([(name, arity); 2]);
        }
    }

    /// The stored edge comes first, so that the reference follows only edges that exist.
    fn add_recursion(&mut self, name: char, arity: u8) {
        let edge = if self.vocabulary.contains(&('s', 2)) { 's' } else { 'r' };
        let ends = if self.one_in(2) { [0, arity] } else { [arity, 0] };
        let onward = [arity, 1].map(Term::Variable)[..usize::from(arity)].to_vec();
        let parts =
            vec![Formula::Atom(edge, ends.map(Term::Variable).into()), Formula::Atom(name, onward)];
        self.case.rules.push(Rule { name, arity, body: Formula::And(parts) });
        if self.one_in(2) {
            // A path that may be inserted is mostly one of endless length.
            self.case.restrictions.push(("no_insert", edge, 2));
        }
        for _ in 0..2 {
            let fact = Fact::new(edge, [self.constant(), self.constant()]);
            self.case.statements.push(Statement { fact, source: None, time: None });
        }
    }

    fn constraint(&mut self) -> Formula {
        let kind = self.random.u8(..12);
        if kind < 2
            && let Some(key) = self.key()
        {
            return key;
        }
        let count = self.random.usize(usize::from(kind != 7)..=2);
        let (mut body, scope) = self.guards(count, &[]);
        let head = match kind {
            ..=2 => {
                body.push(self.formula(0, &scope));
                return not(Formula::And(body));
            }
            3 => self.atom(&scope),
            4 | 8 | 9 => self.quantified(true, 0, &scope),
            5 => Formula::Or(vec![self.atom(&scope), self.formula(1, &scope)]),
            6 => iff(self.formula(0, &scope), self.formula(1, &scope)),
            _ => self.formula(2, &scope),
        };
        if body.is_empty() { head } else { implies(Formula::And(body), head) }
    }

    /// A key or a functional dependency.
    fn key(&mut self) -> Option<Formula> {
        let (name, arity) = self.predicate(1);
        let mut columns: Vec<u8> = (0..arity).collect();
        self.random.shuffle(&mut columns);
        let (&dependent, others) = columns.split_first()?;
        let shared = &others[..self.random.usize(others.len().min(1)..=others.len())];
        let row = |own: Variable| {
            let term = |column| match column {
                _ if column == dependent => Term::Variable(own),
                _ if shared.contains(&column) => Term::Variable(2 + column),
                _ => Term::Wildcard,
            };
            Formula::Atom(name, (0..arity).map(term).collect())
        };
        let same = Formula::Compare("=", Term::Variable(0), Term::Variable(1));
        Some(implies(Formula::And(vec![row(0), row(1)]), same))
    }

    fn ordered_constraint(&mut self) -> Formula {
        self.wild = false;
        let (mut body, scope) = self.guards(2, &[]);
        let sign = ORDERS[self.random.usize(..4)];
        let order = Formula::Compare(sign, Term::Variable(0), self.term(&scope[1..]));
        body.push(if self.one_in(3) { not(order) } else { order });
        let (name, arity) = self.predicate(0);
        let head = Formula::Atom(name, (0..arity).map(|_| self.term(&scope)).collect());
        if self.one_in(2) { implies(Formula::And(body), head) } else { not(Formula::And(body)) }
    }

    fn formula(&mut self, depth: u8, scope: &[Variable]) -> Formula {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.random.u8(..12) {
                0 => Formula::Compare("=", self.term(scope), self.term(scope)),
                1 | 2 => Formula::Compare("\\=", self.term(scope), self.term(scope)),
                3 => Formula::InList(self.term(scope), vec![self.constant(), self.constant()]),
                4..=6 => not(self.atom(scope)),
                _ => self.atom(scope),
            };
        };
        let kind = self.random.u8(..9);
        let mut part = || {
            let depth = self.random.u8(..=depth);
            self.formula(depth, scope)
        };
        match kind {
            0 => not(part()),
            1 => Formula::And(vec![part(), part()]),
            2 => Formula::Or(vec![part(), part()]),
            3 => implies(part(), part()),
            4 => iff(part(), part()),
            _ => self.quantified(kind < 7, depth, scope),
        }
    }

    fn quantified(&mut self, exists: bool, depth: u8, scope: &[Variable]) -> Formula {
        let (mut guards, scope) = self.guards(1, scope);
        let variable = scope[scope.len() - 1];
        let part = self.formula(depth, &scope);
        if exists {
            guards.extend((guards.is_empty() || depth > 0 || self.one_in(2)).then_some(part));
            Formula::Exists(variable, Box::new(Formula::And(guards)))
        } else {
            Formula::Forall(variable, Box::new(implies(Formula::And(guards), part)))
        }
    }

    /// Atoms that give a range to so many new variables, and the scope with those in it.
    fn guards(&mut self, count: usize, outer: &[Variable]) -> (Vec<Formula>, Vec<Variable>) {
        let mut open: Vec<Variable> = (0..count).map(|_| self.variable()).collect();
        let scope = [outer, &open].concat();
        let mut guards = vec![];
        while let Some(variable) = open.pop() {
            if self.wild && self.one_in(3) {
                continue;
            }
            let (name, arity) = self.predicate(1);
            if arity == 0 || self.one_in(15) {
                guards.push(Formula::Dom(Term::Variable(variable)));
                continue;
            }
            let mut others = scope.clone();
            others.retain(|&other| other != variable);
            let mut terms: Vec<Term> = (1..arity).map(|_| self.argument(&others)).collect();
            terms.insert(self.random.usize(..=terms.len()), Term::Variable(variable));
            open.retain(|&other| !terms.contains(&Term::Variable(other)));
            guards.push(Formula::Atom(name, terms));
        }
        (guards, scope)
    }

    fn integers(&mut self) {
        self.case.constants = (0..=3).map(Value::Integer).collect();
        self.vocabulary = STORED[..3].to_vec();
        if self.one_in(3) {
            self.add_facts(1..=3);
        } else {
            self.case.abducibles = self.vocabulary.clone();
            let wish = self.ranged(&[]);
            self.case.queries.push(wish);
        }
        for index in 0..self.random.usize(2..=4) {
            self.next = 0;
            let constraint = if index == 0 { self.ranged(&[]) } else { self.integer_constraint() };
            self.case.constraints.push(constraint);
        }
    }

    fn integer_constraint(&mut self) -> Formula {
        let (first, second) = (self.variable(), self.variable());
        let unary = |name, variable| Formula::Atom(name, vec![Term::Variable(variable)]);
        let next = arithmetic("+", Term::Variable(first), integer(1));
        match self.random.u8(..8) {
            0 => self.ranged(&[]),
            1 => implies(Formula::InRange(Term::Variable(first), 0, 1), self.ranged(&[first])),
            2 => implies(unary('p', first), self.ranged(&[first])),
            3 => {
                let room = Formula::Compare("<", Term::Variable(first), integer(3));
                implies(Formula::And(vec![unary('p', first), room]), Formula::Atom('q', vec![next]))
            }
            4 => {
                let pair = Formula::Atom('r', [first, second].map(Term::Variable).into());
                implies(pair, self.comparison(&[first, second]))
            }
            _ => {
                let names = [0, 1].map(|_| if self.one_in(2) { 'p' } else { 'q' });
                let test = self.comparison(&[first, second]);
                not(Formula::And(vec![unary(names[0], first), unary(names[1], second), test]))
            }
        }
    }

    /// `exists V: V in 0..3, p(V)`, perhaps with a comparison.
    fn ranged(&mut self, outer: &[Variable]) -> Formula {
        let variable = self.variable();
        let own = Term::Variable(variable);
        let range = Formula::InRange(own.clone(), self.random.i8(0..=1), self.random.i8(2..=3));
        let atom = match self.predicate(1) {
            (name, 1) => Formula::Atom(name, vec![own]),
            (name, _) => Formula::Atom(name, vec![self.term(outer), own]),
        };
        let mut parts = vec![range, atom];
        if !outer.is_empty() || self.one_in(3) {
            parts.push(self.comparison(&[&[variable], outer].concat()));
        }
        Formula::Exists(variable, Box::new(Formula::And(parts)))
    }

    fn comparison(&mut self, scope: &[Variable]) -> Formula {
        let first = Term::Variable(scope[0]);
        let left = match self.random.u8(..12) {
            0 => arithmetic(["*", "//", "mod"][self.random.usize(..3)], first, integer(2)),
            1 | 2 => arithmetic("+", first, self.term(&scope[1..])),
            3 | 4 => arithmetic("-", first, self.term(&scope[1..])),
            5 => return not(Formula::InRange(first, 1, 2)),
            _ => first,
        };
        let test = Formula::Compare(ORDERS[self.random.usize(..6)], left, self.term(&scope[1..]));
        if self.one_in(4) { not(test) } else { test }
    }

    fn atom(&mut self, scope: &[Variable]) -> Formula {
        let (name, arity) = self.predicate(0);
        Formula::Atom(name, (0..arity).map(|_| self.argument(scope)).collect())
    }

    fn argument(&mut self, scope: &[Variable]) -> Term {
        if self.one_in(6) { Term::Wildcard } else { self.term(scope) }
    }

    fn term(&mut self, scope: &[Variable]) -> Term {
        match self.random.choice(scope) {
            Some(&variable) if !self.one_in(5) => Term::Variable(variable),
            _ => Term::Value(self.constant()),
        }
    }

    fn predicate(&mut self, least_arity: u8) -> Signature {
        let fitting: Vec<_> = self.vocabulary.iter().filter(|each| each.1 >= least_arity).collect();
        *fitting[self.random.usize(..fitting.len())]
    }

    fn constant(&mut self) -> Value {
        self.case.constants[self.random.usize(..self.case.constants.len())]
    }

    fn variable(&mut self) -> Variable {
        self.next += 1;
        self.next - 1
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.random.u8(..odds) == 0
    }
}

pub(crate) fn not(part: Formula) -> Formula {
    Formula::Not(Box::new(part))
}

pub(crate) fn implies(left: Formula, right: Formula) -> Formula {
    Formula::Implies(Box::new(left), Box::new(right))
}

fn iff(left: Formula, right: Formula) -> Formula {
    Formula::Iff(Box::new(left), Box::new(right))
}

pub(crate) fn arithmetic(sign: &'static str, left: Term, right: Term) -> Term {
    Term::Arithmetic(sign, Box::new(left), Box::new(right))
}

fn integer(value: i8) -> Term {
    Term::Value(Value::Integer(value))
}
