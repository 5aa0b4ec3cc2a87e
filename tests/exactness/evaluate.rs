//! The truth of a formula in a changed database, over an infinite domain.
//!
//! Values that neither the text nor the changes mention are all alike, so a quantifier needs to
//! try only the mentioned ones, those that outer variables hold, and one more.

use std::cmp::Ordering;

use crate::case::{Aggregate, Case, Fact, Formula, Term, Value, Variable};

pub(crate) type Bindings = Vec<(Variable, Value)>;

pub(crate) struct World<'a> {
    case: &'a Case,
    changes: &'a [Fact],
    /// How many fresh values the changes and the variables in scope have taken.
    fresh: u8,
    /// The view atoms being proved. A proof that needs its own goal has a shorter form.
    proving: Vec<Fact>,
    /// The stored atoms that decided the last result. While they stay as they are, so does it.
    pub(crate) grounds: Vec<Fact>,
}

/// A variable that stands for a `_`.
const WILDCARD: Variable = Variable::MAX;

impl<'a> World<'a> {
    pub(crate) fn new(case: &'a Case, changes: &'a [Fact]) -> World<'a> {
        let fresh = taken(changes.iter().flat_map(|fact| fact.values()));
        World { case, changes, fresh, proving: vec![], grounds: vec![] }
    }

    /// Free variables are universal.
    pub(crate) fn satisfies(&mut self, constraint: &Formula) -> bool {
        !self.some(&constraint.free_variables(), &mut vec![], false, constraint)
    }

    /// The values of a query's free variables for which it holds.
    pub(crate) fn answers(&mut self, query: &Formula) -> Vec<Vec<Value>> {
        // An aggregate may come to an integer that the text does not mention.
        let has_aggregate = query.parts().iter().any(|part| matches!(part, Formula::With(..)));
        let totals = (-9..=20)
            .map(Value::Integer)
            .filter(|it| has_aggregate && !self.case.constants.contains(it));
        self.tuples(&query.free_variables(), &totals.collect::<Vec<_>>(), query, &mut vec![])
    }

    /// The values of some variables for which a formula holds. They may also take the `extra` ones.
    fn tuples(
        &mut self,
        variables: &[Variable],
        extra: &[Value],
        formula: &Formula,
        bindings: &mut Bindings,
    ) -> Vec<Vec<Value>> {
        let mut tuples = vec![vec![]];
        let outer = self.fresh;
        for _ in variables {
            let mut longer = vec![];
            for tuple in &tuples {
                let values = self.domain(taken(tuple.iter().copied()).max(outer));
                longer.extend(
                    values.iter().chain(extra).map(|&value| [&tuple[..], &[value]].concat()),
                );
            }
            tuples = longer;
        }
        tuples.retain(|tuple| {
            self.fresh = taken(tuple.iter().copied()).max(outer);
            bindings.extend(variables.iter().copied().zip(tuple.iter().copied()));
            let holds = self.holds(formula, bindings);
            bindings.truncate(bindings.len() - variables.len());
            holds
        });
        self.fresh = outer;
        tuples
    }

    /// `None` is the `null` of a least or greatest of nothing.
    fn aggregate(
        &mut self,
        Aggregate { name, own, body }: &Aggregate,
        bindings: &mut Bindings,
    ) -> Option<Value> {
        let elements = self.tuples(own, &[], body, bindings);
        let integers = elements
            .iter()
            .filter_map(|it| if let Value::Integer(n) = it[0] { Some(n) } else { None });
        match *name {
            "#count" => Some(elements.len() as i8),
            "#sum" => Some(integers.sum()),
            "#min" => integers.min(),
            _ => integers.max(),
        }
        .map(Value::Integer)
    }

    fn domain(&self, fresh: u8) -> Vec<Value> {
        self.case.constants.iter().copied().chain((0..=fresh).map(Value::Fresh)).collect()
    }

    fn holds(&mut self, formula: &Formula, bindings: &mut Bindings) -> bool {
        match formula {
            Formula::Atom(name, terms) => self.atom(*name, terms, bindings),
            Formula::Dom(term) => {
                let mut stated = self.case.statements.iter().flat_map(|each| each.fact.values());
                value(term, bindings).is_some_and(|value| stated.any(|other| other == value))
            }
            Formula::Compare(sign, left, right) => {
                compare(sign, value(left, bindings), value(right, bindings))
            }
            Formula::InList(term, values) => {
                value(term, bindings).is_some_and(|value| values.contains(&value))
            }
            Formula::InRange(term, low, high) => {
                matches!(value(term, bindings), Some(Value::Integer(n)) if (*low..=*high).contains(&n))
            }
            Formula::Not(part) => !self.holds(part, bindings),
            Formula::And(parts) => !self.any(parts, |world, part| !world.holds(part, bindings)),
            Formula::Or(parts) => self.any(parts, |world, part| world.holds(part, bindings)),
            Formula::Implies(left, right) => self
                .any([(left, false), (right, true)], |world, (part, wanted)| {
                    world.holds(part, bindings) == wanted
                }),
            Formula::Iff(left, right) => self.holds(left, bindings) == self.holds(right, bindings),
            Formula::Forall(variable, part) => !self.some(&[*variable], bindings, false, part),
            Formula::Exists(variable, part) => self.some(&[*variable], bindings, true, part),
            Formula::With(result, aggregate, part) => {
                let before = bindings.len();
                let value = self.aggregate(aggregate, bindings);
                bindings.extend(value.map(|value| (*result, value)));
                let holds = self.holds(part, bindings);
                bindings.truncate(before);
                holds
            }
        }
    }

    /// Whether some values of the variables give the formula the wanted truth.
    fn some(
        &mut self,
        variables: &[Variable],
        bindings: &mut Bindings,
        wanted: bool,
        formula: &Formula,
    ) -> bool {
        let Some((&variable, rest)) = variables.split_first() else {
            return self.holds(formula, bindings) == wanted;
        };
        let outer = self.fresh;
        self.any(self.domain(outer), |world, value| {
            world.fresh = outer + u8::from(value == Value::Fresh(outer));
            bindings.push((variable, value));
            let found = world.some(rest, bindings, wanted, formula);
            bindings.pop();
            world.fresh = outer;
            found
        })
    }

    /// One item that passes decides the result alone, so only its grounds are kept.
    fn any<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut passes: impl FnMut(&mut Self, T) -> bool,
    ) -> bool {
        let start = self.grounds.len();
        items.into_iter().any(|item| {
            let before = self.grounds.len();
            let passed = passes(self, item);
            if passed {
                self.grounds.drain(start..before);
            }
            passed
        })
    }

    fn atom(&mut self, name: char, terms: &[Term], bindings: &mut Bindings) -> bool {
        if let Some(at) = terms.iter().position(|term| *term == Term::Wildcard) {
            let variable = WILDCARD - at as Variable;
            let mut terms = terms.to_vec();
            terms[at] = Term::Variable(variable);
            return self.some(&[variable], bindings, true, &Formula::Atom(name, terms));
        }
        let fact = Fact::new(name, terms.iter().map_while(|term| value(term, bindings)));
        if fact.values().count() < terms.len() {
            false
        } else if self.case.rules.iter().any(|rule| rule.name == name) {
            !self.proving.contains(&fact) && self.derives(fact)
        } else {
            self.grounds.push(fact);
            self.case.statements.iter().any(|each| each.fact == fact)
                != self.changes.contains(&fact)
        }
    }

    fn derives(&mut self, goal: Fact) -> bool {
        self.proving.push(goal);
        let rules = self.case.rules.iter().filter(|rule| rule.name == goal.name);
        let derived = self.any(rules, |world, rule| {
            let mut locals = rule.body.free_variables();
            locals.retain(|&variable| variable >= rule.arity);
            world.some(&locals, &mut (0..).zip(goal.values()).collect(), true, &rule.body)
        });
        self.proving.pop();
        derived
    }
}

fn taken(values: impl Iterator<Item = Value>) -> u8 {
    values
        .map(|value| if let Value::Fresh(index) = value { index + 1 } else { 0 })
        .max()
        .unwrap_or(0)
}

/// `None` for arithmetic on a symbol.
fn value(term: &Term, bindings: &Bindings) -> Option<Value> {
    match term {
        Term::Variable(variable) => {
            bindings.iter().rev().find(|(bound, _)| bound == variable).map(|&(_, value)| value)
        }
        Term::Value(value) => Some(*value),
        Term::Wildcard => unreachable!("a wildcard stands only as an atom's argument"),
        Term::Call(name, arguments) => {
            let values: Vec<Value> =
                arguments.iter().map(|it| value(it, bindings)).collect::<Option<_>>()?;
            match (*name, &values[..]) {
                ("#lower", [Value::Symbol(it)]) => Some(Value::Symbol(it.to_ascii_lowercase())),
                ("#upper", [Value::Symbol(it)]) => Some(Value::Symbol(it.to_ascii_uppercase())),
                ("abs", [Value::Integer(it)]) => Some(Value::Integer(it.abs())),
                ("#distance", [left, right]) => Some(Value::Integer((left != right).into())),
                // No case lets a fresh value get as far as a function.
                _ => None,
            }
        }
        Term::Arithmetic(sign, left, right) => {
            let (Value::Integer(left), Value::Integer(right)) =
                (value(left, bindings)?, value(right, bindings)?)
            else {
                return None;
            };
            // Divisors are positive, where rounding down and Euclid's rule agree.
            Some(Value::Integer(match *sign {
                "+" => left + right,
                "-" => left - right,
                "*" => left * right,
                "//" => left.div_euclid(right),
                _ => left.rem_euclid(right),
            }))
        }
    }
}

fn compare(sign: &str, left: Option<Value>, right: Option<Value>) -> bool {
    let order = match (left, right) {
        (Some(Value::Symbol(left)), Some(Value::Symbol(right))) => Some(left.cmp(&right)),
        (Some(Value::Integer(left)), Some(Value::Integer(right))) => Some(left.cmp(&right)),
        _ => None,
    };
    match sign {
        "=" => left.is_some() && left == right,
        "\\=" => left.is_none() || left != right,
        "<" => order.is_some_and(Ordering::is_lt),
        "=<" => order.is_some_and(Ordering::is_le),
        ">" => order.is_some_and(Ordering::is_gt),
        _ => order.is_some_and(Ordering::is_ge),
    }
}
