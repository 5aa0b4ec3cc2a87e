//! The inference rules for aggregates, which the paper does not have.
//!
//! An aggregate has exactly one result, so `← agg(G, U) ∧ Q` becomes the goal `agg(G, R)` with a
//! free `R`, and `← Q` for that. If no abduction can change the result, it is computed. Otherwise a
//! least or a greatest value is that of some element, and a denial says that none beats it.
//!
//! A count or a sum *collects* its elements. Each that holds as things stand is kept or denied. When
//! none is left, the set is closed by denying every other element, or else one more is proved.
//!
//! ```text
//! p(a).    must: #count(p(_)) >= 2.
//! keep p(a), and close: the count is 1, which fails
//! keep p(a), prove p(X) with X ≠ a, and close: insert p(X)
//! ```
//!
//! Whatever finite set of elements a solution has, one branch keeps or proves just those, so none
//! is lost. A branch that closes has proved its elements and denied all others, so its result is right.

use alp_syntax::ast::{Aggregate, Comparison};
use alp_theory::{PredicateId, Symbol};

use super::evaluate::Evaluator;
use super::search::{Branches, Search};
use super::store::Queue;
use crate::Stop;
use crate::sldnfa::program::aggregates::{arguments_of, equal_to_result, items, list, value_of};
use crate::sldnfa::program::goal::{Denial, EQUAL, Formula, Literal, Relation};
use crate::sldnfa::program::term::Expr;

impl Search<'_> {
    /// What an aggregate's literal amounts to, if its result is known for good.
    pub(super) fn computed_aggregate(&self, call: &Literal) -> Result<Option<Literal>, Stop> {
        let Relation::Aggregate(id) = call.relation else { return Ok(None) };
        if self.bounds.abduce && !self.rules.analysis.of(id).constant {
            return Ok(None);
        }
        Ok(Evaluator::new(self.rewriter()).result(call)?.map(|it| equal_to_result(call, it)))
    }

    /// An aggregate that is not computed waits for its group, and for the other goals.
    pub(super) fn prove_aggregate(&mut self, call: Literal) -> Result<(), Stop> {
        match self.computed_aggregate(&call)? {
            Some(equation) => self.push(equation),
            None => self.store.enqueue_until_bound(
                Queue::Aggregates,
                self.goal(call.clone()),
                call.variables(),
            ),
        }
        Ok(())
    }

    /// Takes an aggregate out of a denial.
    pub(super) fn free_result(&mut self, denial: &Denial, at: usize) -> Branches {
        let call = &denial.literals[at];
        let result = self.store.new_variable(0);
        let group = call.arguments[..call.arguments.len() - 1].iter().cloned();
        let goal = call.with(call.relation, group.chain([result.clone()]));
        vec![vec![denial.replace(at, [equal_to_result(call, result)]).into(), goal.into()]]
    }

    /// The ways to go on with an aggregate, or with its collection.
    pub(super) fn collect(&mut self, id: PredicateId, goal: &Literal) -> Result<Branches, Stop> {
        let (call, kept, denied) = match (goal.relation, &goal.arguments[..]) {
            (Relation::Collect(_), [call @ .., kept, denied]) => (call, items(kept), items(denied)),
            (_, call) => (call, &[][..], &[][..]),
        };
        let Some((result, group)) = call.split_last() else { return Ok(vec![]) };
        let Some((atom, element)) = self.rules.element(id, group, goal) else { return Ok(vec![]) };
        let function = self.rules.program.predicate(id).aggregate;
        if let (Some(function @ (Aggregate::Min | Aggregate::Max)), Some(value)) =
            (function, value_of(&element))
        {
            return Ok(self.extreme(function == Aggregate::Max, &atom, value, result));
        }
        self.budget.spend(kept.len() + denied.len())?;
        let rules = self.rules;
        let rest = |kept: &[Expr], denied: &[Expr], depth: u32| {
            let arguments = call.iter().cloned().chain([list(kept), list(denied)]);
            Formula::from(Literal { depth, ..goal.with(Relation::Collect(id), arguments) })
        };
        let with = |elements: &[Expr], new: &Expr| [elements, std::slice::from_ref(new)].concat();
        let differences = |new: &Expr| -> Vec<Literal> {
            kept.iter().map(|old| goal.with(EQUAL, [new.clone(), old.clone()]).negated()).collect()
        };
        let keep = |atom: Literal, new: &Expr, depth: u32| -> Vec<Formula> {
            let mut goals = vec![Formula::from(atom)];
            goals.extend(differences(new).into_iter().map(Formula::from));
            if function == Some(Aggregate::Count) {
                let [least, most] = [kept.len() as i128 + 1, u64::MAX.into()].map(Expr::integer);
                goals.push(goal.with(Relation::InRange, [result.clone(), least, most]).into());
            }
            goals.push(rest(&with(kept, new), denied, depth));
            goals
        };

        let sure = Evaluator::new(self.rewriter()).sure_elements(atom.clone(), element.clone())?;
        if let Some(new) = sure.iter().find(|it| !kept.contains(it) && !denied.contains(it)) {
            let atom = atom.with(atom.relation, arguments_of(new));
            let deny =
                vec![Denial::of([atom.clone()]).into(), rest(kept, &with(denied, new), goal.depth)];
            return Ok(vec![keep(atom, new, goal.depth), deny]);
        }

        let no_other = Denial::of([atom.clone()].into_iter().chain(differences(&element)));
        let close = |(value, mut goals): (Expr, Vec<Formula>)| {
            goals.extend([
                goal.with(EQUAL, [result.clone(), value]).into(),
                no_other.clone().into(),
            ]);
            goals
        };
        let mut branches: Branches = rules.fold(id, kept)?.into_iter().map(close).collect();
        if self.is_within_depth(goal) {
            let pair = Denial::of([atom, Literal::tuple([element])]);
            if let [atom, new] = &self.assume(&pair, &mut Denial::default())[..] {
                branches.push(keep(atom.clone(), &new.arguments[0], goal.depth + 1));
            }
        }
        Ok(branches)
    }

    /// The result is a number, a symbol, or `null` if no element is either. Numbers come first.
    fn extreme(
        &mut self,
        is_greatest: bool,
        atom: &Literal,
        value: &Expr,
        result: &Expr,
    ) -> Branches {
        let compare = |comparison, left: &Expr, right: &Expr| {
            atom.with(Relation::Compare(comparison), [left.clone(), right.clone()])
        };
        let first_symbol = Expr::Symbol(self.rules.program.values.text(""));
        let is_of_kind = |is_symbol: bool, value: &Expr| match is_symbol {
            true => compare(Comparison::AtLeast, value, &first_symbol),
            false => Literal::number_test(value.clone()),
        };
        let none = |test: Literal| Formula::from(Denial::of([atom.clone(), test]));
        let none_of_kind = |is_symbol| none(Literal { soft: true, ..is_of_kind(is_symbol, value) });
        let beats = compare(
            if is_greatest { Comparison::Greater } else { Comparison::Less },
            value,
            result,
        );
        let some = Denial::of([atom.clone(), compare(Comparison::Equal, value, result)]);
        let some: Vec<Formula> =
            self.assume(&some, &mut Denial::default()).into_iter().map(Formula::from).collect();
        let of_kind = |is_symbol: bool| {
            let mut goals = vec![is_of_kind(is_symbol, result).into(), none(beats.clone())];
            goals.extend((is_symbol != is_greatest).then(|| none_of_kind(!is_symbol)));
            [goals, some.clone()].concat()
        };
        let is_null = compare(Comparison::Equal, result, &Expr::Symbol(Symbol::NULL));
        vec![
            of_kind(false),
            of_kind(true),
            vec![is_null.into(), none_of_kind(false), none_of_kind(true)],
        ]
    }
}
