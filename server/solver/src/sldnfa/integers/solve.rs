//! Satisfiability of clauses of linear atoms: propagation, labelling where the domains are small,
//! and the Omega test with case distinctions where they are not.

use alp_syntax::Number;
use alp_syntax::ast::Operator;

use super::domain::Domain;
use super::linear::{Atom, Linear, Sign, checked, negation};
use super::omega;
use crate::Stop;
use crate::sldnfa::limits::Budget;

/// An unknown with at most this many values is tried value by value.
const LABELLED: u128 = 1024;

pub(super) struct System {
    domains: Vec<Domain>,
    clauses: Vec<Vec<Atom>>,
    pub(super) functions: Vec<Function>,
    /// For each unknown, its clauses.
    watchers: Vec<Vec<usize>>,
    impossible: bool,
}

/// A product or a quotient of unknowns. It is checked once its operands have values.
pub(super) struct Function {
    pub(super) operator: Operator,
    pub(super) operands: [usize; 2],
    pub(super) result: usize,
}

/// The domains after propagation, and a model.
type Solved = (Vec<Domain>, Vec<i128>);

#[derive(Clone)]
struct Node {
    domains: Vec<Domain>,
    /// The cases taken, other than those that the domains record.
    assumed: Vec<Atom>,
    /// The unknowns whose domains have changed since the last propagation.
    changed: Vec<usize>,
}

impl System {
    pub(super) fn new(unknowns: usize) -> System {
        System {
            domains: vec![Domain::all(); unknowns],
            clauses: vec![],
            functions: vec![],
            watchers: vec![vec![]; unknowns],
            impossible: false,
        }
    }

    pub(super) fn new_unknown(&mut self) -> usize {
        self.domains.push(Domain::all());
        self.watchers.push(vec![]);
        self.domains.len() - 1
    }

    pub(super) fn add(&mut self, mut clause: Vec<Atom>) {
        if clause.iter().any(|(sign, form)| form.terms.is_empty() && sign.accepts(form.constant)) {
            return;
        }
        clause.retain(|(_, form)| !form.terms.is_empty());
        let mut unknowns: Vec<usize> =
            clause.iter().flat_map(|(_, form)| &form.terms).map(|term| term.0).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        match unknowns[..] {
            [] => self.impossible = true,
            [only] => {
                self.domains[only].intersect(&Domain::union(
                    clause
                        .iter()
                        .map(|(sign, form)| Domain::solving(*sign, form.terms[0].1, form.constant)),
                ));
                self.impossible |= self.domains[only].size() == 0;
            }
            _ => {
                unknowns
                    .into_iter()
                    .for_each(|unknown| self.watchers[unknown].push(self.clauses.len()));
                self.clauses.push(clause);
            }
        }
    }

    /// The domain of a system that is nothing more.
    pub(super) fn only_domain(mut self) -> Option<Domain> {
        self.domains.pop().filter(|_| self.domains.is_empty() && !self.impossible)
    }

    /// For each unknown, whether more than inequalities tie it to another. A clause that the
    /// domains make true, such as `X \= Y` over ranges that do not meet, ties nothing.
    pub(super) fn entangled(&self) -> Vec<bool> {
        let start = Node { domains: self.domains.clone(), assumed: vec![], changed: vec![] };
        let always_holds =
            |atom: &Atom| negation(atom).is_ok_and(|failure| start.refutes(&failure));
        let ties = |&clause: &usize| match &self.clauses[clause][..] {
            [(Sign::AtMostZero, _)] => false,
            atoms => !atoms.iter().any(always_holds),
        };
        self.watchers.iter().map(|clauses| clauses.iter().any(ties)).collect()
    }

    /// Propagation and the inequalities alone.
    pub(super) fn may_hold(&self, budget: &Budget<'_>) -> Result<bool, Stop> {
        let Some(root) = self.root(budget)? else { return Ok(false) };
        Ok(self.relaxation(&root, budget)?.is_some())
    }

    pub(super) fn solve(&self, budget: &Budget<'_>) -> Result<Option<Solved>, Stop> {
        let Some(root) = self.root(budget)? else { return Ok(None) };
        let tangled = self.entangled();
        let mut pending = vec![root.clone()];
        while let Some(mut node) = pending.pop() {
            budget.spend(1 + node.domains.len() / 8 + node.assumed.len())?;
            if !self.propagate(&mut node, budget)? {
                continue;
            }
            let small = node
                .domains
                .iter()
                .enumerate()
                .filter(|&(at, domain)| tangled[at] && (2..=LABELLED).contains(&domain.size()));
            let cases = match small.min_by_key(|(_, domain)| domain.size()) {
                Some((at, domain)) => {
                    let form = Linear::unknown(at).affine(1, -domain.low().unwrap_or(0))?;
                    vec![(Sign::Zero, form.clone()), (Sign::NonZero, form)]
                }
                None => {
                    let Some(model) = self.relaxation(&node, budget)? else { continue };
                    match self.cases_against(&node, &model)? {
                        Some(cases) => cases,
                        None => return Ok(Some((root.domains, model))),
                    }
                }
            };
            for case in cases.into_iter().rev() {
                let mut child = node.clone();
                if child.assume(case)? {
                    pending.push(child);
                }
            }
        }
        Ok(None)
    }

    fn root(&self, budget: &Budget<'_>) -> Result<Option<Node>, Stop> {
        let mut root = Node {
            domains: self.domains.clone(),
            assumed: vec![],
            changed: (0..self.domains.len()).collect(),
        };
        Ok((!self.impossible && self.propagate(&mut root, budget)?).then_some(root))
    }

    /// Bounds can creep for ever, as under `X < Y, Y < X`, so the rounds are counted.
    fn propagate(&self, node: &mut Node, budget: &Budget<'_>) -> Result<bool, Stop> {
        let mut rounds = 32 * self.domains.len();
        while let Some(unknown) = node.changed.pop().filter(|_| rounds > 0) {
            rounds -= 1;
            budget.spend(1 + self.watchers[unknown].len() / 32)?;
            let fixed = node.domains[unknown].fixed().is_some();
            for clause in self.watchers[unknown].iter().map(|&at| &self.clauses[at]) {
                if !fixed && matches!(clause[..], [(Sign::NonZero, _)]) {
                    continue;
                }
                let mut open = clause.iter().filter(|atom| !node.refutes(atom));
                let consistent = match (open.next(), open.next()) {
                    (None, _) => false,
                    (Some(only), None) => node.narrow(only)?,
                    _ => true,
                };
                if !consistent {
                    return Ok(false);
                }
            }
            for function in self
                .functions
                .iter()
                .filter(|function| fixed && function.operands.contains(&unknown))
            {
                if let [Some(left), Some(right)] =
                    function.operands.map(|operand| node.domains[operand].fixed())
                {
                    let Some(value) = function.apply(left, right)? else { return Ok(false) };
                    if !node.narrow(&(
                        Sign::Zero,
                        Linear::unknown(function.result).affine(1, -value)?,
                    ))? {
                        return Ok(false);
                    }
                }
            }
        }
        node.changed.clear();
        Ok(true)
    }

    /// A model of the bounds and of the atoms that must hold, apart from disequalities.
    fn relaxation(&self, node: &Node, budget: &Budget<'_>) -> Result<Option<Vec<i128>>, Stop> {
        let units = self
            .clauses
            .iter()
            .filter_map(|clause| if let [atom] = &clause[..] { Some(atom) } else { None });
        let mut atoms: Vec<Atom> = units
            .chain(&node.assumed)
            .filter(|(sign, _)| *sign != Sign::NonZero)
            .cloned()
            .collect();
        let guess: Vec<i128> = node
            .domains
            .iter()
            .map(|domain| domain.low().unwrap_or(domain.high().map_or(0, |high| high.min(0))))
            .collect();
        if atoms
            .iter()
            .all(|(sign, form)| form.value(&guess).is_ok_and(|value| sign.accepts(value)))
        {
            return Ok(Some(guess));
        }
        for (at, domain) in node.domains.iter().enumerate() {
            for (bound, factor) in [(domain.low(), -1), (domain.high(), 1)] {
                if let Some(bound) = bound {
                    atoms.push((
                        Sign::AtMostZero,
                        Linear::unknown(at).affine(factor, -factor * bound)?,
                    ));
                }
            }
        }
        omega::solve(atoms, node.domains.len(), budget)
    }

    /// Cases that cover every solution and exclude this model. `None` if the model is a solution.
    fn cases_against(&self, node: &Node, model: &[i128]) -> Result<Option<Vec<Atom>>, Stop> {
        let outside = |at: usize, low: i128, high: i128| -> Result<Vec<Atom>, Stop> {
            Ok(vec![
                (Sign::AtMostZero, Linear::unknown(at).affine(-1, high + 1)?),
                (Sign::AtMostZero, Linear::unknown(at).affine(1, 1 - low)?),
            ])
        };
        for (at, domain) in node.domains.iter().enumerate() {
            if let Some((low, high)) =
                domain.gaps().find(|&(low, high)| (low..=high).contains(&model[at]))
            {
                return outside(at, low, high).map(Some);
            }
        }
        for clause in &self.clauses {
            if !clause
                .iter()
                .any(|(sign, form)| form.value(model).is_ok_and(|value| sign.accepts(value)))
            {
                let mut cases = vec![];
                for (sign, form) in clause {
                    match sign {
                        Sign::NonZero => cases.extend([
                            negation(&(Sign::AtMostZero, form.clone()))?,
                            (Sign::AtMostZero, form.affine(1, 1)?),
                        ]),
                        _ => cases.push((*sign, form.clone())),
                    }
                }
                return Ok(Some(cases));
            }
        }
        for function in &self.functions {
            let [left, right] = function.operands;
            if function.apply(model[left], model[right])? != Some(model[function.result]) {
                let at = [left, right]
                    .into_iter()
                    .find(|&operand| node.domains[operand].fixed().is_none())
                    .unwrap_or(function.result);
                let same = (Sign::Zero, Linear::unknown(at).affine(1, -model[at])?);
                return Ok(Some(
                    (at != function.result)
                        .then_some(same)
                        .into_iter()
                        .chain(outside(at, model[at], model[at])?)
                        .collect(),
                ));
            }
        }
        Ok(None)
    }
}

impl Function {
    /// `None` for a division by zero.
    fn apply(&self, left: i128, right: i128) -> Result<Option<i128>, Stop> {
        if right == 0 && self.operator != Operator::Multiply {
            return Ok(None);
        }
        checked(
            Number::apply(self.operator, Number::integer(left), Number::integer(right))
                .ok()
                .and_then(Number::as_integer),
        )
        .map(Some)
    }
}

impl Node {
    fn assume(&mut self, atom: Atom) -> Result<bool, Stop> {
        let consistent = !self.refutes(&atom) && self.narrow(&atom)?;
        self.assumed.extend((atom.1.terms.len() > 1).then_some(atom));
        Ok(consistent)
    }

    /// The least value of `factor × form` without one of its terms. `None` if there is no bound.
    fn least(&self, form: &Linear, factor: i128, without: Option<usize>) -> Option<i128> {
        form.terms.iter().filter(|term| Some(term.0) != without).try_fold(
            factor * form.constant,
            |sum, &(unknown, coefficient)| {
                let (domain, coefficient) = (&self.domains[unknown], factor * coefficient);
                checked(
                    coefficient
                        .checked_mul(if coefficient > 0 { domain.low() } else { domain.high() }?)?
                        .checked_add(sum),
                )
                .ok()
            },
        )
    }

    fn refutes(&self, (sign, form): &Atom) -> bool {
        let (least, most) =
            (self.least(form, 1, None), self.least(form, -1, None).map(|least| -least));
        match sign {
            Sign::AtMostZero => least.is_some_and(|least| least > 0),
            Sign::Zero => least.is_some_and(|least| least > 0) || most.is_some_and(|most| most < 0),
            Sign::NonZero => least == Some(0) && most == Some(0),
        }
    }

    /// Removes the values that an atom rules out. False if that leaves none.
    fn narrow(&mut self, (sign, form): &Atom) -> Result<bool, Stop> {
        for &(unknown, coefficient) in &form.terms {
            let (least, most) = (
                self.least(form, 1, Some(unknown)),
                self.least(form, -1, Some(unknown)).map(|least| -least),
            );
            let allowed = match (sign, least, most) {
                (_, Some(least), Some(most)) if least == most => {
                    [Some(Domain::solving(*sign, coefficient, least)), None]
                }
                (Sign::NonZero, ..) => continue,
                _ => [
                    least.map(|least| Domain::solving(Sign::AtMostZero, coefficient, least)),
                    most.filter(|_| *sign == Sign::Zero)
                        .map(|most| Domain::solving(Sign::AtMostZero, -coefficient, -most)),
                ],
            };
            for domain in allowed.iter().flatten() {
                if self.domains[unknown].intersect(domain) {
                    if self.domains[unknown].size() == 0 {
                        return Ok(false);
                    }
                    if !self.changed.contains(&unknown) {
                        self.changed.push(unknown);
                    }
                }
            }
        }
        Ok(true)
    }
}
