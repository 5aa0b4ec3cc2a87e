//! Terms and clauses as ALP text that reads back the same.

use std::fmt::Write;

use alp_syntax::ast::{Comparison, Operator};
use alp_syntax::write_symbol;

use crate::{Atom, FactId, Goal, Literal, Program, Shape, Symbol, Term, Test, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Ascii,
    Unicode,
}

impl Notation {
    pub fn pick(self, ascii: &'static str, unicode: &'static str) -> &'static str {
        match self {
            Notation::Ascii => ascii,
            Notation::Unicode => unicode,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub program: &'a Program,
    /// The names of the variables, by index. One without a name prints as `_`.
    pub variables: &'a [String],
    pub notation: Notation,
}

impl Program {
    pub fn printer<'a>(&'a self, variables: &'a [String], notation: Notation) -> Printer<'a> {
        Printer { program: self, variables, notation }
    }

    /// Appends [`Program::retracted_atom`] without building it.
    pub fn write_fact(&self, out: &mut String, fact: FactId) {
        match self.row(fact) {
            [atom] if self.composer.db == Some(fact.predicate) => self.write_value(out, *atom),
            row => self.write_values(out, self.predicate(fact.predicate).name, row),
        }
    }

    pub fn write_value(&self, out: &mut String, value: Value) {
        match self.values.shape(value) {
            Shape::Compound(name, arguments) if name != Symbol::CONS => {
                self.write_values(out, name, arguments)
            }
            _ => self.printer(&[], Notation::Ascii).write_term(out, &self.values.term(value), 0),
        }
    }

    fn write_values(&self, out: &mut String, name: Symbol, arguments: &[Value]) {
        write_symbol(out, self.values.name(name));
        write_arguments(out, arguments, |out, &value| self.write_value(out, value));
    }
}

impl Printer<'_> {
    pub fn term(&self, term: &Term) -> String {
        let mut out = String::new();
        self.write_term(&mut out, term, 0);
        out
    }

    pub fn atom(&self, atom: &Atom) -> String {
        let inner =
            |atom: &Atom, names: &[String]| self.program.printer(names, self.notation).atom(atom);
        if let Some(text) = self.aggregate(atom, inner) {
            return text;
        }
        let mut out = String::new();
        let mut arguments = &atom.arguments[..];
        match self.program.predicate(atom.predicate).builtin.zip(arguments.split_last()) {
            Some((builtin, (result, [left, right]))) if builtin.is_operator() => {
                let [result, left, right] = [result, left, right].map(|term| self.term(term));
                return format!("{result} = {left} {} {right}", builtin.name);
            }
            Some((builtin, (result, operands))) if builtin.is_function => {
                let equals = if builtin.has_plain_name() { "is" } else { "=" };
                _ = write!(out, "{} {equals} {}", self.term(result), builtin.name);
                arguments = operands;
            }
            Some((builtin, _)) => out.push_str(builtin.name),
            None => write_symbol(&mut out, self.program.name(atom.predicate)),
        }
        write_arguments(&mut out, arguments, |out, term| self.write_term(out, term, 0));
        out
    }

    pub fn test(&self, positive: bool, test: &Test) -> String {
        let text = match test {
            Test::Compare(Comparison::Equal, left, right) if !positive => {
                return format!(
                    "{} {} {}",
                    self.term(left),
                    self.comparison(Comparison::Different),
                    self.term(right)
                );
            }
            Test::Compare(comparison, left, right) => {
                format!("{} {} {}", self.term(left), self.comparison(*comparison), self.term(right))
            }
            Test::InRange(term, low, high) => {
                format!("{} in {}..{}", self.term(term), self.term(low), self.term(high))
            }
            Test::InList(term, list) => {
                let list: Vec<String> = list.iter().map(|term| self.term(term)).collect();
                format!("{} in [{}]", self.term(term), list.join(", "))
            }
        };
        match (positive, self.notation) {
            (true, _) => text,
            (false, Notation::Ascii) => format!("not {text}"),
            (false, Notation::Unicode) => format!("¬({text})"),
        }
    }

    pub fn literal(&self, literal: &Literal) -> String {
        match &literal.goal {
            Goal::Atom(atom) if literal.positive => self.atom(atom),
            Goal::Atom(atom) => format!("{}{}", self.notation.pick("not ", "¬"), self.atom(atom)),
            Goal::Test(test) => self.test(literal.positive, test),
        }
    }

    pub fn body(&self, literals: &[Literal]) -> String {
        if literals.is_empty() {
            return "true".to_owned();
        }
        let literals: Vec<String> = literals.iter().map(|literal| self.literal(literal)).collect();
        literals.join(self.notation.pick(", ", " ∧ "))
    }

    fn comparison(&self, comparison: Comparison) -> &'static str {
        match comparison {
            Comparison::Equal => "=",
            Comparison::Different => self.notation.pick("\\=", "≠"),
            Comparison::Less => "<",
            Comparison::AtMost => self.notation.pick("=<", "≤"),
            Comparison::Greater => ">",
            Comparison::AtLeast => self.notation.pick(">=", "≥"),
        }
    }

    /// Arithmetic that binds less tightly than `context` gets brackets.
    fn write_term(&self, out: &mut String, term: &Term, context: u8) {
        match term {
            Term::Variable(variable) => {
                out.push_str(self.variables.get(variable.index()).map_or("_", String::as_str))
            }
            Term::Symbol(Symbol::NIL) => out.push_str("[]"),
            Term::Symbol(symbol) => write_symbol(out, self.program.values.name(*symbol)),
            Term::Number(number) => _ = write!(out, "{number}"),
            Term::Compound(Symbol::CONS, pair) if pair.len() == 2 => self.write_list(out, term),
            Term::Compound(name, arguments) => {
                write_symbol(out, self.program.values.name(*name));
                write_arguments(out, arguments, |out, term| self.write_term(out, term, 0));
            }
            Term::Arithmetic(operator, operands) => {
                self.write_arithmetic(out, *operator, operands, context)
            }
        }
    }

    fn write_list(&self, out: &mut String, mut rest: &Term) {
        let mut separator = "[";
        while let Term::Compound(Symbol::CONS, pair) = rest
            && let [head, tail] = &pair[..]
        {
            out.push_str(std::mem::replace(&mut separator, ", "));
            self.write_term(out, head, 0);
            rest = tail;
        }
        if *rest != Term::Symbol(Symbol::NIL) {
            out.push('|');
            self.write_term(out, rest, 0);
        }
        out.push(']');
    }

    fn write_arithmetic(
        &self,
        out: &mut String,
        operator: Operator,
        operands: &[Term],
        context: u8,
    ) {
        let (sign, strength) = match operator {
            Operator::Add => (" + ", 1),
            Operator::Subtract => (" - ", 1),
            Operator::Multiply => (" * ", 2),
            Operator::Divide => (" // ", 2),
            Operator::Modulo => (" mod ", 2),
            Operator::Negate => ("-", 3),
            Operator::Abs => ("abs", 3),
        };
        match operands {
            [left, right] => {
                out.push_str(if strength < context { "(" } else { "" });
                self.write_term(out, left, strength);
                out.push_str(sign);
                self.write_term(out, right, strength + 1);
                out.push_str(if strength < context { ")" } else { "" });
            }
            [variable @ Term::Variable(_)] if operator == Operator::Negate => {
                out.push_str(sign);
                self.write_term(out, variable, 0);
            }
            _ => {
                out.push_str(sign);
                write_arguments(out, operands, |out, term| self.write_term(out, term, 0));
            }
        }
    }
}

fn write_arguments<T>(out: &mut String, arguments: &[T], write: impl Fn(&mut String, &T)) {
    for (index, argument) in arguments.iter().enumerate() {
        out.push_str(if index == 0 { "(" } else { ", " });
        write(out, argument);
    }
    if !arguments.is_empty() {
        out.push(')');
    }
}
