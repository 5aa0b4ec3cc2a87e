//! Statements as they are written. Names are unquoted, with subscript digits made plain.

use crate::{Number, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    /// From the first token to the period.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// An atom alone, ground or not.
    Fact {
        atom: Atom,
        time: Option<Term>,
    },
    Rule {
        head: Atom,
        body: Formula,
    },
    /// `:- F.`, `ic :- F.` or `false :- F.`
    Denial {
        label: Option<Name>,
        body: Formula,
    },
    /// Any other formula. `H :- F.` is held as `F -> H`.
    Constraint {
        label: Option<Name>,
        formula: Formula,
    },
    Query(Formula),
    Abducible(Signature),
    Defined(Signature),
    Prefer(Name),
    Source {
        name: Name,
        trust: Option<Number>,
    },
    Include(Name),
    Restrict(Restriction, Signature),
    Relation {
        name: Name,
        columns: Vec<Name>,
    },
    Key {
        relation: Name,
        columns: Vec<Name>,
    },
    Dependency {
        relation: Name,
        from: Vec<Name>,
        to: Vec<Name>,
    },
    Load(Box<Load>),
    Unique {
        relation: Name,
        columns: Vec<Name>,
    },
    Required {
        relation: Name,
        columns: Vec<Name>,
    },
    References {
        relation: Name,
        from: Vec<Name>,
        target: Name,
        to: Vec<Name>,
    },
    Type {
        relation: Name,
        columns: Vec<(Name, ColumnType)>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ColumnType {
    Text,
    Integer,
    Number,
    Date,
    Time,
    Timestamp,
}

/// A name or a quoted text. The span includes the quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// `p/2`, or `p(_, _)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Restriction {
    Fixed,
    NoInsert,
    NoRetract,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Load {
    pub relation: Name,
    pub columns: Option<Vec<Name>>,
    pub path: Name,
    pub table: Option<Name>,
    pub source: Option<Name>,
    pub time: Option<Name>,
    /// `with dates = day_first, delimiter = ";"`: how to read an ambiguous file.
    pub options: Vec<(Name, Term)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub kind: FormulaKind,
    /// Without the brackets around the whole formula, if it has any.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FormulaKind {
    Truth(bool),
    Atom(Atom),
    Compare(Comparison, Term, Term),
    /// `X in Low..High`
    InRange(Term, Term, Term),
    /// `X in [a, b]`
    InList(Term, Vec<Term>),
    Not(Box<Formula>),
    /// Two or more; a chain is one node.
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Forall(Vec<Name>, Box<Formula>),
    Exists(Vec<Name>, Box<Formula>),
    /// A built-in test such as `#matches(X, "a+")`. The name has its `#`.
    Call(Name, Vec<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Different,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Atom {
    pub name: Name,
    pub arguments: Arguments,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Arguments {
    Positional(Vec<Term>),
    /// `flight{code: C}`
    Named(Vec<(Name, Term)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TermKind {
    Variable(String),
    /// A bare `_`.
    Wildcard,
    Symbol(String),
    /// A minus sign right before a number is part of the number.
    Number(Number),
    Compound(Name, Vec<Term>),
    /// The elements, and the tail after `|`.
    List(Vec<Term>, Option<Box<Term>>),
    /// One operand for `Negate` and `Abs`, two for the others.
    Arithmetic(Operator, Vec<Term>),
    /// A built-in function such as `#lower(X)`, whose name has its `#`, or `X / Y`, whose name is `/`.
    Call(Name, Vec<Term>),
    /// The value is `None` in a count.
    Aggregate(Aggregate, Option<Box<Term>>, Box<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aggregate {
    Count,
    Sum,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Negate,
    Abs,
}

impl Aggregate {
    pub const ALL: [Aggregate; 4] =
        [Aggregate::Count, Aggregate::Sum, Aggregate::Min, Aggregate::Max];

    pub fn name(self) -> &'static str {
        match self {
            Aggregate::Count => "#count",
            Aggregate::Sum => "#sum",
            Aggregate::Min => "#min",
            Aggregate::Max => "#max",
        }
    }

    pub fn from_name(name: &str) -> Option<Aggregate> {
        Aggregate::ALL.into_iter().find(|aggregate| aggregate.name() == name)
    }
}

impl ColumnType {
    pub const ALL: [ColumnType; 6] = {
        use ColumnType::*;
        [Text, Integer, Number, Date, Time, Timestamp]
    };

    pub fn name(self) -> &'static str {
        match self {
            ColumnType::Text => "text",
            ColumnType::Integer => "integer",
            ColumnType::Number => "number",
            ColumnType::Date => "date",
            ColumnType::Time => "time",
            ColumnType::Timestamp => "timestamp",
        }
    }
}

impl Statement {
    /// The body of a rule, a denial or a query, or the formula of a constraint.
    pub fn formula(&self) -> Option<&Formula> {
        match &self.kind {
            StatementKind::Rule { body: formula, .. }
            | StatementKind::Denial { body: formula, .. }
            | StatementKind::Constraint { formula, .. }
            | StatementKind::Query(formula) => Some(formula),
            _ => None,
        }
    }
}

impl Formula {
    /// The formulas right below this one.
    pub fn parts(&self) -> Vec<&Formula> {
        match &self.kind {
            FormulaKind::Not(part)
            | FormulaKind::Forall(_, part)
            | FormulaKind::Exists(_, part) => {
                vec![part]
            }
            FormulaKind::And(parts) | FormulaKind::Or(parts) => parts.iter().collect(),
            FormulaKind::Implies(left, right) | FormulaKind::Iff(left, right) => vec![left, right],
            _ => vec![],
        }
    }

    /// The terms right below this formula.
    pub fn terms(&self) -> Vec<&Term> {
        match &self.kind {
            FormulaKind::Atom(atom) => atom.terms(),
            FormulaKind::Call(_, arguments) => arguments.iter().collect(),
            FormulaKind::Compare(_, left, right) => vec![left, right],
            FormulaKind::InRange(element, low, high) => vec![element, low, high],
            FormulaKind::InList(element, list) => [element].into_iter().chain(list).collect(),
            _ => vec![],
        }
    }
}

impl Atom {
    pub fn terms(&self) -> Vec<&Term> {
        match &self.arguments {
            Arguments::Positional(terms) => terms.iter().collect(),
            Arguments::Named(pairs) => pairs.iter().map(|(_, term)| term).collect(),
        }
    }
}

impl Term {
    /// The terms right below this one. Those of an aggregate are its value and all in its formula.
    pub fn parts(&self) -> Vec<&Term> {
        match &self.kind {
            TermKind::Compound(_, parts)
            | TermKind::Arithmetic(_, parts)
            | TermKind::Call(_, parts) => parts.iter().collect(),
            TermKind::Aggregate(_, value, body) => {
                let (mut terms, mut pending) = (Vec::from_iter(value.as_deref()), vec![&**body]);
                while let Some(formula) = pending.pop() {
                    terms.extend(formula.terms());
                    pending.extend(formula.parts().into_iter().rev());
                }
                terms
            }
            TermKind::List(elements, tail) => elements.iter().chain(tail.as_deref()).collect(),
            _ => vec![],
        }
    }
}
