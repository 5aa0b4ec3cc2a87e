//! Random databases with counts, sums, and least and greatest values.
//!
//! `p(G)` are groups and `s(G, N)` their bounds. `r(G, N)` and `t(Id, G, N)` are their elements.
//! The reference knows no integers but the constants, so a new element's number is always confined.

use fastrand::Rng;

use crate::case::{Aggregate, Case, Fact, Formula, Rule, Statement, Term, Value, Variable};
use crate::generate::{arithmetic, implies, not};

const GROUP: Variable = 0;
const BOUND: Variable = 1;
const NUMBER: Variable = 2;
const ID: Variable = 3;
const OTHER: Variable = 4;
const RESULTS: [Variable; 2] = [24, 25];
const NUMBERS: [Value; 4] =
    [Value::Integer(1), Value::Integer(2), Value::Integer(3), Value::Integer(-1)];
const SYMBOLS: [Value; 2] = [Value::Symbol('a'), Value::Symbol('b')];

pub(crate) fn database(random: &mut Rng) -> Case {
    let mut case = Case {
        constants: [&SYMBOLS[..], &NUMBERS].concat(),
        backwards: random.bool(),
        ..Case::default()
    };
    case.trust = (0..3).map(|_| random.u8(..3)).collect();
    let wide = random.bool();
    let mut state = |random: &mut Rng, name, values: &[Value]| {
        let (source, time) = (random.usize(..4).checked_sub(1), random.u8(..4).checked_sub(1));
        case.statements.push(Statement { fact: Fact::new(name, values.to_vec()), source, time });
    };
    let number = |random: &mut Rng| NUMBERS[random.usize(..4).min(random.usize(..5))];
    for group in SYMBOLS.into_iter().take(random.usize(1..=2)) {
        state(random, 'p', &[group]);
        let bound = number(random);
        state(random, 's', &[group, bound]);
    }
    for _ in 0..random.usize(1..=7) {
        let row = [SYMBOLS[random.usize(..2)], SYMBOLS[random.usize(..3) / 2], number(random)];
        if wide { state(random, 't', &row) } else { state(random, 'r', &row[1..]) }
    }
    let marked = number(random);
    state(random, 'q', &[marked]);
    let mut generator = Generator { random: random.fork(), case, wide };
    generator.fill();
    generator.case
}

struct Generator {
    random: Rng,
    case: Case,
    /// Whether the elements are `t`, and not `r`.
    wide: bool,
}

impl Generator {
    fn fill(&mut self) {
        let elements = if self.wide { ('t', 3) } else { ('r', 2) };
        for (name, arity) in [('p', 1), ('s', 2), ('q', 1)] {
            let directives =
                ["no_insert", "no_insert", "fixed", if name == 'p' { "" } else { "no_insert" }];
            let directive = directives[self.random.usize(..4)];
            self.case
                .restrictions
                .extend((!directive.is_empty()).then_some((directive, name, arity)));
        }
        let row = self.element(Term::Wildcard, Term::Wildcard, variable(NUMBER));
        let range = match self.random.u8(..6) {
            0 => Some(Formula::InRange(variable(NUMBER), 1, 3)),
            1 | 2 => Some(Formula::InList(variable(NUMBER), NUMBERS.into())),
            _ => None,
        };
        match range {
            Some(range) => self.case.constraints.push(implies(row, range)),
            None => self.case.restrictions.push(("no_insert", elements.0, elements.1)),
        }
        for _ in 0..self.random.usize(1..=2) {
            let constraint = self.constraint();
            self.case.constraints.push(constraint);
        }
        let other = self.other_constraint();
        self.case.constraints.extend(other);
        let name = ["#count", "#sum"][self.random.usize(..2)];
        let shown = Formula::Compare("=", variable(BOUND), variable(RESULTS[0]));
        let total = Formula::With(RESULTS[0], self.aggregate(name, true), Box::new(shown));
        let test = self.test(true, None);
        let group = || Formula::InList(variable(GROUP), SYMBOLS.into());
        self.case.queries =
            vec![Formula::And(vec![group(), total]), Formula::And(vec![group(), test])];
    }

    fn constraint(&mut self) -> Formula {
        let bounded = Formula::Atom('s', vec![variable(GROUP), variable(BOUND)]);
        match self.random.u8(..8) {
            0 => self.test(false, None),
            1 | 2 => implies(group(), self.test(true, None)),
            3 => not(Formula::And(vec![bounded, self.test(true, Some(BOUND))])),
            4 if self.case.rules.is_empty() => {
                let body = Formula::And(vec![
                    Formula::InList(variable(GROUP), SYMBOLS.into()),
                    self.test(true, None),
                ]);
                self.case.rules.push(Rule { name: 'u', arity: 1, body });
                let view = Formula::Atom('u', vec![variable(GROUP)]);
                if self.random.bool() {
                    implies(group(), view)
                } else {
                    not(Formula::And(vec![group(), view]))
                }
            }
            5 => implies(bounded, Formula::Or(vec![self.test(true, Some(BOUND)), not(group())])),
            _ => implies(bounded, self.test(true, Some(BOUND))),
        }
    }

    /// A key or a reference, which ties the aggregates' repairs to others.
    fn other_constraint(&mut self) -> Option<Formula> {
        let id = if self.random.bool() { variable(ID) } else { Term::Wildcard };
        let row = |this: &Self, number| this.element(id.clone(), variable(GROUP), number);
        Some(match self.random.u8(..5) {
            0 => {
                let rows = [NUMBER, OTHER].map(|it| row(self, variable(it)));
                implies(
                    Formula::And(rows.into()),
                    Formula::Compare("=", variable(NUMBER), variable(OTHER)),
                )
            }
            1 => implies(row(self, Term::Wildcard), group()),
            2 if self.wide => implies(
                self.element(variable(ID), Term::Wildcard, Term::Wildcard),
                Formula::InList(variable(ID), SYMBOLS.into()),
            ),
            _ => return None,
        })
    }

    fn test(&mut self, grouped: bool, bound: Option<Variable>) -> Formula {
        let sign = ["<", "=<", ">", ">=", "=", "\\="][self.random.usize(..6)];
        let constant = Term::Value(Value::Integer(self.random.i8(0..=4)));
        let bound = bound.filter(|_| self.random.u8(..5) > 0).map_or(constant, variable);
        let [first, second] = RESULTS.map(variable);
        let two = Term::Value(Value::Integer(2));
        let name = ["#count", "#sum", "#count", "#sum", "#min", "#max"][self.random.usize(..6)];
        let (left, right, needs_second) = match self.random.u8(..12) {
            0 => (arithmetic("*", first, two), arithmetic("+", bound.clone(), bound), false),
            1 => (arithmetic("mod", first, two), bound, false),
            2 => (Term::Call("abs", vec![arithmetic("-", bound, first)]), two, false),
            3 => (arithmetic("-", first, second), bound, true),
            4 => (first, second, true),
            5..=7 => (bound, first, false),
            _ => (first, bound, false),
        };
        let mut test = Formula::Compare(sign, left, right);
        if needs_second {
            let name = ["#count", "#sum"][self.random.usize(..2)];
            test = Formula::With(RESULTS[1], self.aggregate(name, grouped), Box::new(test));
        }
        Formula::With(RESULTS[0], self.aggregate(name, grouped), Box::new(test))
    }

    fn aggregate(&mut self, name: &'static str, grouped: bool) -> Box<Aggregate> {
        let group = if grouped { variable(GROUP) } else { Term::Value(SYMBOLS[0]) };
        let mut own = if self.wide { vec![NUMBER, ID] } else { vec![NUMBER] };
        let row = self.element(variable(ID), group, variable(NUMBER));
        let marked = Formula::Atom('q', vec![variable(NUMBER)]);
        let body = match self.random.u8(..10) {
            0 => Formula::And(vec![
                row,
                Formula::Compare(">", variable(NUMBER), Term::Value(NUMBERS[0])),
            ]),
            1 => Formula::And(vec![row, not(marked)]),
            2 => Formula::And(vec![row, marked]),
            3 if self.wide => {
                own.pop();
                Formula::Exists(ID, Box::new(row))
            }
            4 if !self.wide => Formula::Or(vec![row, marked]),
            _ => row,
        };
        Box::new(Aggregate { name, own, body })
    }

    fn element(&self, id: Term, group: Term, number: Term) -> Formula {
        if self.wide {
            Formula::Atom('t', vec![id, group, number])
        } else {
            Formula::Atom('r', vec![group, number])
        }
    }
}

fn group() -> Formula {
    Formula::Atom('p', vec![variable(GROUP)])
}

fn variable(variable: Variable) -> Term {
    Term::Variable(variable)
}
