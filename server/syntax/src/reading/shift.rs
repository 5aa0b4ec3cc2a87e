//! Moves what was read from a text to where it stands after an edit above it.

use crate::ast::{
    Arguments, Atom, Formula, FormulaKind, Load, Name, Statement, StatementKind, Term, TermKind,
};
use crate::{Span, SyntaxError};

pub(crate) trait Shift {
    fn shift(&mut self, by: i32);

    fn shifted(&self, by: i32) -> Self
    where
        Self: Clone,
    {
        let mut moved = self.clone();
        moved.shift(by);
        moved
    }
}

macro_rules! shift {
    ($by:ident: $($part:expr),*) => {{ $($part.shift($by);)* }};
}

impl Shift for Span {
    #[inline]
    fn shift(&mut self, by: i32) {
        self.start = self.start.wrapping_add_signed(by);
        self.end = self.end.wrapping_add_signed(by);
    }
}

impl<T: Shift> Shift for Vec<T> {
    fn shift(&mut self, by: i32) {
        self.iter_mut().for_each(|item| item.shift(by));
    }
}

impl<T: Shift> Shift for Option<T> {
    fn shift(&mut self, by: i32) {
        self.iter_mut().for_each(|item| item.shift(by));
    }
}

impl<T: Shift> Shift for Box<T> {
    fn shift(&mut self, by: i32) {
        T::shift(self, by);
    }
}

impl Shift for Name {
    fn shift(&mut self, by: i32) {
        self.span.shift(by);
    }
}

impl Shift for (Name, Term) {
    fn shift(&mut self, by: i32) {
        shift!(by: self.0, self.1);
    }
}

impl Shift for SyntaxError {
    fn shift(&mut self, by: i32) {
        self.span.shift(by);
        self.fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| edit.span.shift(by));
    }
}

impl Shift for Statement {
    fn shift(&mut self, by: i32) {
        use StatementKind::*;
        self.span.shift(by);
        match &mut self.kind {
            Fact { atom, time } => shift!(by: atom, time),
            Rule { head, body } => shift!(by: head, body),
            Denial { label, body: formula } | Constraint { label, formula } => {
                shift!(by: label, formula)
            }
            Query(formula) => formula.shift(by),
            Abducible(signature) | Defined(signature) | Restrict(_, signature) => {
                signature.name.shift(by)
            }
            Prefer(name) | Include(name) | Source { name, .. } => name.shift(by),
            Relation { name, columns }
            | Key { relation: name, columns }
            | Unique { relation: name, columns }
            | Required { relation: name, columns } => {
                shift!(by: name, columns)
            }
            Dependency { relation, from, to } => shift!(by: relation, from, to),
            References { relation, from, target, to } => shift!(by: relation, from, target, to),
            Type { relation, columns } => {
                relation.shift(by);
                columns.iter_mut().for_each(|(column, _)| column.shift(by));
            }
            Load(load) => load.shift(by),
        }
    }
}

impl Shift for Load {
    fn shift(&mut self, by: i32) {
        let Load { relation, columns, path, table, source, time, options } = self;
        shift!(by: relation, columns, path, table, source, time, options);
    }
}

impl Shift for Formula {
    fn shift(&mut self, by: i32) {
        use FormulaKind::*;
        self.span.shift(by);
        match &mut self.kind {
            Truth(_) => {}
            Atom(atom) => atom.shift(by),
            Call(name, arguments) => shift!(by: name, arguments),
            Compare(_, left, right) => shift!(by: left, right),
            InRange(element, low, high) => shift!(by: element, low, high),
            InList(element, list) => shift!(by: element, list),
            Not(operand) => operand.shift(by),
            And(operands) | Or(operands) => operands.shift(by),
            Implies(left, right) | Iff(left, right) => shift!(by: left, right),
            Forall(variables, body) | Exists(variables, body) => shift!(by: variables, body),
        }
    }
}

impl Shift for Atom {
    fn shift(&mut self, by: i32) {
        shift!(by: self.name, self.span);
        match &mut self.arguments {
            Arguments::Positional(terms) => terms.shift(by),
            Arguments::Named(pairs) => pairs.shift(by),
        }
    }
}

impl Shift for Term {
    fn shift(&mut self, by: i32) {
        use TermKind::*;
        self.span.shift(by);
        match &mut self.kind {
            Variable(_) | Wildcard | Symbol(_) | Number(_) => {}
            Compound(name, arguments) | Call(name, arguments) => shift!(by: name, arguments),
            Aggregate(_, value, body) => shift!(by: value, body),
            List(elements, tail) => shift!(by: elements, tail),
            Arithmetic(_, operands) => operands.shift(by),
        }
    }
}
