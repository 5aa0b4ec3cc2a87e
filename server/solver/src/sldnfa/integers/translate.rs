//! The store's constraints as a system over integers.

use alp_syntax::ast::{Comparison, Operator};
use rustc_hash::FxHashMap;

use super::linear::{Atom, Linear, Sign, checked, negation};
use super::solve::{Function, System};
use super::sorts::{Sort, Sorts};
use crate::Stop;
use crate::sldnfa::program::goal::{Denial, Literal, Relation};
use crate::sldnfa::program::rules::Rules;
use crate::sldnfa::program::term::{Expr, Variable};

/// Between two symbols lie endlessly many others; this many stand in for them.
const SYMBOL_GAP: i128 = 1 << 32;
/// A fraction is so much finer than any number in the constraints.
const FINER: i128 = 10_000;

pub(super) struct Translation<'a> {
    pub(super) system: System,
    /// The first unknowns of the system. The others stand for parts of expressions.
    pub(super) variables: Vec<Variable>,
    unknowns: FxHashMap<Variable, usize>,
    /// These have no unknown: their values stand in for them.
    pub(super) decimals: FxHashMap<Variable, Expr>,
    sorts: &'a Sorts,
    rules: &'a Rules<'a>,
    /// The symbols in the constraints, in order, after the empty one.
    symbols: Vec<&'a str>,
    fractional: &'a [Variable],
    /// How many of their fractions make 1.
    scale: i128,
}

/// A linear form over a positive denominator.
type Fraction = (Linear, i128);

impl<'a> Translation<'a> {
    pub(super) fn new(
        constraints: &[&'a Denial],
        sorts: &'a Sorts,
        rules: &'a Rules<'a>,
    ) -> Result<Self, Stop> {
        Translation::with_fractions(constraints, sorts, &[], rules)
    }

    /// The same, but these variables may be decimals: their unknowns count in small fractions.
    pub(super) fn with_fractions(
        constraints: &[&'a Denial],
        sorts: &'a Sorts,
        fractional: &'a [Variable],
        rules: &'a Rules<'a>,
    ) -> Result<Self, Stop> {
        let mut decimals = super::sorts::decimals(constraints);
        decimals.retain(|variable, _| sorts.get(variable) == Some(&Sort::Decimal));
        let mut variables: Vec<Variable> =
            sorts.keys().copied().filter(|variable| !decimals.contains_key(variable)).collect();
        variables.sort_by_key(|variable| variable.id);
        let arguments = constraints
            .iter()
            .flat_map(|constraint| &constraint.literals)
            .flat_map(|test| test.arguments.iter());
        let finest = arguments.clone().filter(|_| !fractional.is_empty()).map(finest_unit).max();
        let scale = checked(finest.unwrap_or(1).checked_mul(FINER))?;
        let mut symbols: Vec<&str> = arguments
            .filter_map(|argument| argument.ordered_name(&rules.program.values))
            .chain([""])
            .collect();
        symbols.sort_unstable();
        symbols.dedup();
        let unknowns = variables.iter().copied().zip(0..).collect();
        let mut translation = Translation {
            system: System::new(variables.len()),
            variables,
            unknowns,
            decimals,
            sorts,
            rules,
            symbols,
            fractional,
            scale,
        };
        for at in 0..translation.variables.len() {
            if sorts[&translation.variables[at]] == Sort::Symbol {
                translation
                    .system
                    .add(vec![(Sign::AtMostZero, Linear::unknown(at).affine(-1, 0)?)]);
            }
        }
        for constraint in constraints {
            translation.add(constraint)?;
        }
        Ok(translation)
    }

    /// Demands that one of these variables is no integer. Gives the fractional part of each.
    pub(super) fn demand_a_fraction(
        &mut self,
        variables: &[Variable],
    ) -> Result<Vec<Linear>, Stop> {
        let mut parts = vec![];
        for &variable in variables {
            let value = self.fraction(&Expr::Variable(variable))?;
            parts.push(self.fractional_part(&value)?);
        }
        self.system.add(parts.iter().map(|part| (Sign::NonZero, part.clone())).collect());
        Ok(parts)
    }

    fn fractional_part(&mut self, (form, unit): &Fraction) -> Result<Linear, Stop> {
        self.divide(Operator::Modulo, form, &Linear::constant(*unit))
    }

    /// The term that a value of the model stands for.
    pub(super) fn value(&self, variable: Variable, value: i128) -> Option<Expr> {
        if self.sorts[&variable] != Sort::Symbol {
            return Some(Expr::integer(value));
        }
        let (rank, beyond) =
            (usize::try_from(value / SYMBOL_GAP).ok()?, u8::try_from(value % SYMBOL_GAP).ok()?);
        let names = ["a", "0", " ", "\u{1}"].map(|filler| {
            Some(format!("{}{}", self.symbols.get(rank)?, filler.repeat(beyond.into())))
        });
        let name = names
            .into_iter()
            .flatten()
            .find(|name| self.symbols.get(rank + 1).is_none_or(|next| name.as_str() < *next))?;
        Some(
            self.rules
                .program
                .values
                .find_symbol(&name)
                .map_or_else(|| Expr::Foreign(name.into()), Expr::Symbol),
        )
    }

    fn add(&mut self, constraint: &Denial) -> Result<(), Stop> {
        if let Some(test) = constraint.demanded() {
            match (self.is_well_sorted(test), test.relation) {
                (false, _) => self.system.add(vec![]),
                (true, Relation::InList) => {
                    let choices = self.atoms(test)?;
                    self.system.add(choices);
                }
                (true, _) => {
                    self.atoms(test)?.into_iter().for_each(|atom| self.system.add(vec![atom]))
                }
            }
        } else if constraint.literals.iter().all(|test| self.is_well_sorted(test)) {
            let mut clause = vec![];
            for test in &constraint.literals {
                for atom in self.atoms(test)? {
                    clause.push(negation(&atom)?);
                }
            }
            self.system.add(clause);
        }
        Ok(())
    }

    /// Whether the test compares values of one kind. Any other test fails.
    fn is_well_sorted(&self, test: &Literal) -> bool {
        let is_symbol = |expr: &Expr| match expr {
            Expr::Variable(variable) => self.sorts.get(variable).map(|&sort| sort == Sort::Symbol),
            Expr::Number(_) => Some(false),
            _ if expr.as_operation().is_some() => (!expr.has_variable(&mut |variable| {
                matches!(self.sorts.get(&variable), None | Some(Sort::Symbol))
            }))
            .then_some(false),
            _ => expr.ordered_name(&self.rules.program.values).map(|_| true),
        };
        let first = is_symbol(&test.arguments[0])
            .filter(|&symbol| !symbol || test.relation != Relation::InRange);
        first.is_some() && test.arguments.iter().all(|argument| is_symbol(argument) == first)
    }

    /// A conjunction; for a list, a disjunction.
    fn atoms(&mut self, test: &Literal) -> Result<Vec<Atom>, Stop> {
        let parts = test
            .arguments
            .iter()
            .map(|argument| self.fraction(argument))
            .collect::<Result<Vec<Fraction>, Stop>>()?;
        let difference =
            |a: usize, b: usize| parts[a].0.combine(parts[b].1, &parts[b].0, -parts[a].1);
        Ok(match test.relation {
            Relation::Compare(Comparison::AtMost) => vec![(Sign::AtMostZero, difference(0, 1)?)],
            Relation::Compare(Comparison::AtLeast) => vec![(Sign::AtMostZero, difference(1, 0)?)],
            Relation::Compare(Comparison::Less) => {
                vec![(Sign::AtMostZero, difference(0, 1)?.affine(1, 1)?)]
            }
            Relation::Compare(Comparison::Greater) => {
                vec![(Sign::AtMostZero, difference(1, 0)?.affine(1, 1)?)]
            }
            Relation::InRange => {
                let mut atoms = vec![
                    (Sign::AtMostZero, difference(1, 0)?),
                    (Sign::AtMostZero, difference(0, 2)?),
                ];
                if parts[0].1 > 1 {
                    atoms.push((Sign::Zero, self.fractional_part(&parts[0])?));
                }
                atoms
            }
            Relation::Compare(Comparison::Equal) | Relation::InList => (1..parts.len())
                .map(|other| Ok((Sign::Zero, difference(0, other)?)))
                .collect::<Result<_, Stop>>()?,
            other => unreachable!("{other:?} is no test that E can hold"),
        })
    }

    fn fraction(&mut self, expr: &Expr) -> Result<Fraction, Stop> {
        let Some((operator, operands)) = expr.as_operation() else {
            return Ok(match expr {
                Expr::Variable(variable) if let Some(value) = self.decimals.get(variable) => {
                    self.fraction(&value.clone())?
                }
                Expr::Variable(variable) => {
                    let unit = if self.fractional.contains(variable) { self.scale } else { 1 };
                    (Linear::unknown(self.unknowns[variable]), unit)
                }
                Expr::Number(number) => (
                    Linear::constant(checked(Some(number.as_fraction().0))?),
                    number.as_fraction().1,
                ),
                _ => {
                    let name = expr.ordered_name(&self.rules.program.values).unwrap_or_default();
                    (
                        Linear::constant(
                            self.symbols.partition_point(|other| *other < name) as i128
                                * SYMBOL_GAP,
                        ),
                        1,
                    )
                }
            });
        };
        let (left, left_unit) = self.fraction(&operands[0])?;
        let (right, right_unit) =
            operands.get(1).map_or(Ok((Linear::default(), 1)), |right| self.fraction(right))?;
        let unit = checked(left_unit.checked_mul(right_unit))?;
        Ok(match operator {
            Operator::Add => (left.combine(right_unit, &right, left_unit)?, unit),
            Operator::Subtract => (left.combine(right_unit, &right, -left_unit)?, unit),
            Operator::Negate => (left.affine(-1, 0)?, unit),
            Operator::Abs => (self.magnitude(&left)?, unit),
            Operator::Multiply if left.terms.is_empty() => (right.affine(left.constant, 0)?, unit),
            Operator::Multiply if right.terms.is_empty() => (left.affine(right.constant, 0)?, unit),
            Operator::Multiply => (self.function(operator, &left, &right)?, unit),
            Operator::Divide | Operator::Modulo => {
                let result = self.divide(
                    operator,
                    &left.affine(right_unit, 0)?,
                    &right.affine(left_unit, 0)?,
                )?;
                (result, if operator == Operator::Divide { 1 } else { unit })
            }
        })
    }

    fn magnitude(&mut self, form: &Linear) -> Result<Linear, Stop> {
        let result = Linear::unknown(self.system.new_unknown());
        let differences = [form.combine(1, &result, -1)?, form.combine(-1, &result, -1)?];
        self.system.add(vec![(Sign::AtMostZero, result.affine(-1, 0)?)]);
        differences
            .iter()
            .for_each(|difference| self.system.add(vec![(Sign::AtMostZero, difference.clone())]));
        self.system.add(differences.map(|difference| (Sign::Zero, difference)).into());
        Ok(result)
    }

    /// Division by a constant is linear: the remainder lies between zero and the divisor.
    fn divide(
        &mut self,
        operator: Operator,
        dividend: &Linear,
        divisor: &Linear,
    ) -> Result<Linear, Stop> {
        let by = divisor.constant;
        if !divisor.terms.is_empty() || by == 0 {
            return self.function(operator, dividend, divisor);
        }
        if by == 1 {
            return Ok(if operator == Operator::Divide {
                dividend.clone()
            } else {
                Linear::default()
            });
        }
        let quotient = Linear::unknown(self.system.new_unknown());
        let remainder = dividend.combine(1, &quotient, -by)?;
        self.system.add(vec![(Sign::AtMostZero, remainder.affine(-by.signum(), 0)?)]);
        self.system.add(vec![(Sign::AtMostZero, remainder.affine(by.signum(), 1 - by.abs())?)]);
        Ok(if operator == Operator::Divide { quotient } else { remainder })
    }

    fn function(
        &mut self,
        operator: Operator,
        left: &Linear,
        right: &Linear,
    ) -> Result<Linear, Stop> {
        let [first, second, result] = [(); 3].map(|()| self.system.new_unknown());
        for (unknown, form) in [(first, left), (second, right)] {
            self.system.add(vec![(Sign::Zero, form.combine(1, &Linear::unknown(unknown), -1)?)]);
        }
        self.system.functions.push(Function { operator, operands: [first, second], result });
        Ok(Linear::unknown(result))
    }
}

/// The greatest denominator of a number in the term.
fn finest_unit(expr: &Expr) -> i128 {
    match (expr, expr.as_operation()) {
        (Expr::Number(number), _) => number.as_fraction().1,
        (_, Some((_, operands))) => operands.iter().map(finest_unit).max().unwrap_or(1),
        _ => 1,
    }
}
