//! A small database as the reference sees it, and its ALP text.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Value {
    Symbol(char),
    Integer(i8),
    /// One of the endless supply of symbols that the text does not mention.
    Fresh(u8),
    /// A new symbol that the solver named. It is fresh too, but the same in every group.
    Invented(u8),
}

/// A ground atom. The arguments beyond its arity are `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Fact {
    pub(crate) name: char,
    pub(crate) arguments: [Option<Value>; 3],
}

pub(crate) type Variable = u8;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Variable(Variable),
    Value(Value),
    Wildcard,
    Arithmetic(&'static str, Box<Term>, Box<Term>),
    Call(&'static str, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Atom(char, Vec<Term>),
    Dom(Term),
    Compare(&'static str, Term, Term),
    InList(Term, Vec<Value>),
    InRange(Term, i8, i8),
    Not(Box<Formula>),
    /// With no parts, `true`.
    And(Vec<Formula>),
    /// With no parts, `false`.
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Forall(Variable, Box<Formula>),
    Exists(Variable, Box<Formula>),
    /// The formula with the aggregate in place of the variable.
    With(Variable, Box<Aggregate>, Box<Formula>),
}

/// Its value is that of the first of its own variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Aggregate {
    pub(crate) name: &'static str,
    pub(crate) own: Vec<Variable>,
    pub(crate) body: Formula,
}

/// The head's arguments are the variables from 0 up to its arity.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: char,
    pub(crate) arity: u8,
    pub(crate) body: Formula,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statement {
    pub(crate) fact: Fact,
    /// An index into `Case::trust`.
    pub(crate) source: Option<usize>,
    pub(crate) time: Option<u8>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    /// Every value that the text may mention.
    pub(crate) constants: Vec<Value>,
    /// If there are any, the case is a theory, and it has no facts.
    pub(crate) abducibles: Vec<(char, u8)>,
    pub(crate) trust: Vec<u8>,
    pub(crate) statements: Vec<Statement>,
    /// A directive's name, and its relation's name and arity.
    pub(crate) restrictions: Vec<(&'static str, char, u8)>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) constraints: Vec<Formula>,
    pub(crate) queries: Vec<Formula>,
    /// Prints conjunctions backwards, since the order of literals must not matter.
    pub(crate) backwards: bool,
}

impl Fact {
    pub(crate) fn new(name: char, values: impl IntoIterator<Item = Value>) -> Fact {
        let mut values = values.into_iter();
        Fact { name, arguments: std::array::from_fn(|_| values.next()) }
    }

    pub(crate) fn values(self) -> impl Iterator<Item = Value> {
        self.arguments.into_iter().flatten()
    }
}

impl Term {
    fn variables(&self) -> Vec<Variable> {
        match self {
            Term::Variable(variable) => vec![*variable],
            Term::Arithmetic(_, left, right) => [left.variables(), right.variables()].concat(),
            Term::Call(_, arguments) => arguments.iter().flat_map(Term::variables).collect(),
            Term::Value(_) | Term::Wildcard => vec![],
        }
    }
}

impl Formula {
    pub(crate) fn parts(&self) -> Vec<&Formula> {
        match self {
            Formula::Not(part) | Formula::Forall(_, part) | Formula::Exists(_, part) => vec![part],
            Formula::And(parts) | Formula::Or(parts) => parts.iter().collect(),
            Formula::Implies(left, right) | Formula::Iff(left, right) => vec![left, right],
            _ => vec![],
        }
    }

    /// In ascending order.
    pub(crate) fn free_variables(&self) -> Vec<Variable> {
        let mut free: Vec<Variable> = match self {
            Formula::Atom(_, terms) => terms.iter().flat_map(Term::variables).collect(),
            Formula::Compare(_, left, right) => [left.variables(), right.variables()].concat(),
            Formula::Dom(term) | Formula::InList(term, _) | Formula::InRange(term, ..) => {
                term.variables()
            }
            Formula::With(result, aggregate, part) => {
                let mut free = [aggregate.body.free_variables(), part.free_variables()].concat();
                free.retain(|variable| variable != result && !aggregate.own.contains(variable));
                free
            }
            _ => self.parts().into_iter().flat_map(Formula::free_variables).collect(),
        };
        if let Formula::Forall(bound, _) | Formula::Exists(bound, _) = self {
            free.retain(|variable| variable != bound);
        }
        free.sort_unstable();
        free.dedup();
        free
    }

    fn text(&self, backwards: bool) -> String {
        let inner = |part: &Formula| match part {
            Formula::Atom(..) | Formula::Dom(_) | Formula::Compare(..) | Formula::Not(_) => {
                part.text(backwards)
            }
            _ => format!("({})", part.text(backwards)),
        };
        match self {
            Formula::Atom(name, terms) => atom(*name, terms),
            Formula::Dom(term) => format!("dom({term})"),
            Formula::Compare(sign, left, right) => format!("{left} {sign} {right}"),
            Formula::InList(term, values) => format!("{term} in [{}]", join(values, ", ")),
            Formula::InRange(term, low, high) => format!("{term} in {low}..{high}"),
            Formula::Not(part) => format!("not {}", inner(part)),
            Formula::And(parts) if parts.is_empty() => "true".to_owned(),
            Formula::Or(parts) if parts.is_empty() => "false".to_owned(),
            Formula::And(parts) if backwards => join(parts.iter().rev().map(inner), ", "),
            Formula::And(parts) => join(parts.iter().map(inner), ", "),
            Formula::Or(parts) => join(parts.iter().map(inner), " ; "),
            Formula::Implies(left, right) => format!("{} -> {}", inner(left), inner(right)),
            Formula::Iff(left, right) => format!("{} <-> {}", inner(left), inner(right)),
            Formula::With(result, aggregate, part) => {
                let Aggregate { name, own, body } = &**aggregate;
                let value = if *name == "#count" {
                    String::new()
                } else {
                    format!("{}: ", Term::Variable(own[0]))
                };
                let text = format!("{name}({value}{})", body.text(backwards));
                part.text(backwards).replace(&Term::Variable(*result).to_string(), &text)
            }
            Formula::Forall(variable, part) => {
                format!("forall {}: {}", Term::Variable(*variable), part.text(backwards))
            }
            Formula::Exists(variable, part) => {
                format!("exists {}: {}", Term::Variable(*variable), part.text(backwards))
            }
        }
    }
}

impl Display for Value {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Value::Symbol(name) if name.is_uppercase() => write!(out, "'{name}'"),
            Value::Symbol(name) => write!(out, "{name}"),
            Value::Integer(integer) => write!(out, "{integer}"),
            Value::Fresh(index) => write!(out, "fresh{index}"),
            Value::Invented(index) => write!(out, "new{index}"),
        }
    }
}

impl Display for Fact {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&atom(self.name, self.values()))
    }
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(variable) => write!(out, "{}", char::from(b'A' + variable)),
            Term::Value(value) => write!(out, "{value}"),
            Term::Wildcard => out.write_str("_"),
            Term::Call(name, arguments) => write!(out, "{name}({})", join(arguments, ", ")),
            Term::Arithmetic(sign, left, right) => write!(out, "({left} {sign} {right})"),
        }
    }
}

impl Display for Case {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (name, arity) in &self.abducibles {
            writeln!(out, "#abducible {name}/{arity}.")?;
        }
        for (directive, name, arity) in &self.restrictions {
            writeln!(out, "#{directive} {name}/{arity}.")?;
        }
        for Rule { name, arity, body } in &self.rules {
            let head = atom(*name, (0..*arity).map(Term::Variable));
            writeln!(out, "{head} :- {}.", body.text(self.backwards))?;
        }
        for (index, constraint) in self.constraints.iter().enumerate() {
            match constraint {
                Formula::Not(body) => writeln!(out, ":- {}.", body.text(self.backwards))?,
                _ => writeln!(out, "ic{index}: {}.", constraint.text(self.backwards))?,
            }
        }
        let mut statements = self.statements.clone();
        statements.sort_by_key(|statement| statement.source);
        let mut current = None;
        for Statement { fact, source, time } in statements {
            if let Some(index) = source.filter(|_| source != current) {
                writeln!(out, "#source source{index} trust {}.", self.trust[index])?;
            }
            current = source;
            writeln!(out, "{fact}{}.", time.map_or(String::new(), |time| format!(" @ {time}")))?;
        }
        self.queries
            .iter()
            .try_for_each(|query| writeln!(out, "?- {}.", query.text(self.backwards)))
    }
}

pub(crate) fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn atom(name: char, arguments: impl IntoIterator<Item = impl Display>) -> String {
    match join(arguments, ", ") {
        arguments if arguments.is_empty() => name.to_string(),
        arguments => format!("{name}({arguments})"),
    }
}
