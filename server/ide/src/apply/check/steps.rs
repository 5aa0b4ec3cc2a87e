//! A clause's literals in an order in which each can be evaluated on ground values.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;

use alp_syntax::ast::{Comparison, Operator};
use alp_theory::{Atom, Builtin, Goal, Literal, PredicateId, Program, Term, Test, VariableId};
use rustc_hash::FxHashMap;

use super::index::Index;

/// One rule or denial, for one choice of which head arguments are given.
pub(super) struct Steps {
    pub(super) head: Vec<Term>,
    pub(super) variables: usize,
    pub(super) steps: Vec<Step>,
}

pub(super) struct Step {
    pub(super) action: Action,
    /// The variables that have no value before this step, and one after it.
    pub(super) binds: Vec<usize>,
}

pub(super) enum Action {
    Facts(Lookup, OnceCell<Index>),
    Call(Lookup),
    /// A call to a predicate that calls this one.
    Recurse(Lookup),
    Absent(Lookup),
    Test(bool, Test),
    /// A call of a built-in, with its sign.
    Builtin(bool, &'static Builtin, Lookup),
    /// Matches the first term against the value of each of the others.
    Choose(Term, Vec<Term>),
    Count(Term, Term, Term),
    /// No literal that is left can be evaluated. It is a fault only if it is reached.
    Stuck,
}

pub(super) struct Lookup {
    pub(super) atom: Atom,
    /// Which arguments are ground when it is reached.
    pub(super) given: Vec<bool>,
    pub(super) known: Vec<usize>,
    /// The variables that it binds and that something else uses.
    pub(super) wanted: Vec<usize>,
}

/// How soon a literal is evaluated, the last here first: filters, then what follows from known values.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    StuckView,
    Range,
    WholeView,
    WholeRelation,
    JoinedView,
    JoinedRelation,
    Assignment,
    /// After the tests that may guard it against a division by zero.
    ComputedTest,
    GroundAtom,
    Test,
}

type Rules = Rc<[Rc<Steps>]>;

pub(super) struct Planner<'a> {
    program: &'a Program,
    /// `None` while the rules are being ordered, during which they count as evaluable.
    rules: FxHashMap<(PredicateId, Vec<bool>), Option<Rules>>,
    depth: usize,
}

/// Deeper predicates are ordered when they are called, which keeps this recursion off the stack.
const LOOK_AHEAD: usize = 200;

impl Planner<'_> {
    pub(super) fn new(program: &Program) -> Planner<'_> {
        Planner { program, rules: FxHashMap::default(), depth: 0 }
    }

    /// A predicate's rules, and one more that reads its facts.
    pub(super) fn rules(&mut self, id: PredicateId, given: &[bool]) -> Rules {
        let key = (id, given.to_vec());
        if let Some(Some(rules)) = self.rules.get(&key) {
            return rules.clone();
        }
        self.rules.insert(key.clone(), None);
        self.depth += 1;
        let mut rules = vec![];
        if let Some((_, rule)) = self.program.aggregate(id) {
            // The head shows every variable, since each of their bindings is an element.
            let (mut head, variables) = (rule.head.clone(), rule.clause.variables.len());
            head.arguments.extend((0..variables as u32).map(|at| Term::Variable(VariableId(at))));
            let given: Vec<bool> =
                (0..head.arguments.len()).map(|at| at + 1 < given.len()).collect();
            rules.push(Rc::new(self.order(Some((&head, &given)), &rule.clause.body, variables)));
        } else {
            rules.push(Rc::new(facts(id, given)));
            for rule in &self.program.predicate(id).rules {
                let variables = rule.clause.variables.len();
                rules.push(Rc::new(self.order(
                    Some((&rule.head, given)),
                    &rule.clause.body,
                    variables,
                )));
            }
        }
        self.depth -= 1;
        self.rules.insert(key, Some(rules.as_slice().into()));
        rules.into()
    }

    pub(super) fn order(
        &mut self,
        head: Option<(&Atom, &[bool])>,
        body: &[Literal],
        variables: usize,
    ) -> Steps {
        let terms = head.map_or(vec![], |(head, _)| head.arguments.clone());
        let mut state = State { bound: vec![false; variables], uses: vec![0; variables] };
        for (term, &given) in terms.iter().zip(head.map_or(&[][..], |(_, given)| given)) {
            term.each_variable(&mut |variable| {
                state.bound[variable.index()] |= given;
                state.uses[variable.index()] += 1;
            });
        }
        for literal in body {
            variables_of(&literal.goal).into_iter().for_each(|variable| state.uses[variable] += 1);
        }
        let (mut left, mut steps): (Vec<&Literal>, _) = (body.iter().collect(), vec![]);
        while let Some(next) =
            (0..left.len()).filter_map(|at| Some((self.rank(left[at], &state)?, Reverse(at)))).max()
        {
            let literal = left.remove(next.1.0);
            let mut binds = variables_of(&literal.goal);
            binds.retain(|&variable| !state.bound[variable]);
            let action = self.action(literal, &state, head.map(|(head, _)| head.predicate));
            binds.iter().for_each(|&variable| state.bound[variable] = true);
            steps.push(Step { action, binds });
        }
        if !left.is_empty() || !terms.iter().all(|term| state.is_ground(term)) {
            steps.push(Step { action: Action::Stuck, binds: vec![] });
        }
        Steps { head: terms, variables, steps }
    }

    /// Within a rank, the smaller relation comes first. `None` if it cannot be evaluated yet.
    fn rank(&mut self, literal: &Literal, state: &State) -> Option<(Rank, Reverse<usize>)> {
        let terms = literal.goal.terms();
        let ground = terms.iter().all(|term| state.is_ground(term));
        let atom = match &literal.goal {
            Goal::Test(_) if ground => {
                let computes = terms.iter().any(|term| matches!(term, Term::Arithmetic(..)));
                return Some((if computes { Rank::ComputedTest } else { Rank::Test }, Reverse(0)));
            }
            Goal::Test(test) => {
                return match state.generator(test).filter(|_| literal.positive)? {
                    Action::Choose(_, choices) if choices.len() == 1 => {
                        Some((Rank::Assignment, Reverse(0)))
                    }
                    _ => Some((Rank::Range, Reverse(0))),
                };
            }
            Goal::Atom(atom) if ground || literal.positive => atom,
            Goal::Atom(_) => return None,
        };
        let predicate = self.program.predicate(atom.predicate);
        let joined = variables_of(&literal.goal).iter().any(|&variable| state.bound[variable]);
        let rank = match (predicate.rules.is_empty(), joined) {
            _ if let Some(builtin) = predicate.builtin => {
                match (ground, builtin.is_function, joined) {
                    _ if !builtin.is_ready(|at| state.is_ground(&atom.arguments[at])) => {
                        return None;
                    }
                    // After whatever may guard it against a division by zero.
                    _ if builtin.may_fault && builtin.is_function => Rank::Range,
                    (true, ..) => Rank::ComputedTest,
                    (_, true, _) => Rank::Assignment,
                    (_, _, true) => Rank::JoinedView,
                    _ => Rank::Range,
                }
            }
            _ if predicate.aggregate.is_some() => {
                let group = &atom.arguments[..atom.arguments.len() - 1];
                group.iter().all(|term| state.is_ground(term)).then_some(Rank::JoinedView)?
            }
            (false, _) if !self.is_evaluable(atom, state) => Rank::StuckView,
            // A recursive call waits for the tests that may end the recursion.
            (false, _) if ground && predicate.recursive => Rank::JoinedRelation,
            _ if ground => Rank::GroundAtom,
            (true, true) => Rank::JoinedRelation,
            (false, true) => Rank::JoinedView,
            (true, false) => Rank::WholeRelation,
            (false, false) => Rank::WholeView,
        };
        Some((rank, Reverse(predicate.facts.len() + usize::from(!predicate.rules.is_empty()))))
    }

    fn is_evaluable(&mut self, atom: &Atom, state: &State) -> bool {
        let given = state.given(atom);
        let pending = matches!(self.rules.get(&(atom.predicate, given.clone())), Some(None));
        let stuck = |rule: &Rc<Steps>| rule.steps.iter().any(|s| matches!(s.action, Action::Stuck));
        pending || self.depth > LOOK_AHEAD || !self.rules(atom.predicate, &given).iter().any(stuck)
    }

    fn action(&self, literal: &Literal, state: &State, head: Option<PredicateId>) -> Action {
        let atom = match &literal.goal {
            Goal::Atom(atom) => atom,
            Goal::Test(test) if test.terms().iter().all(|term| state.is_ground(term)) => {
                return Action::Test(literal.positive, test.clone());
            }
            Goal::Test(test) => return state.generator(test).unwrap_or(Action::Stuck),
        };
        let (known, mut wanted): (Vec<usize>, Vec<usize>) =
            variables_of(&literal.goal).into_iter().partition(|&variable| state.bound[variable]);
        wanted.retain(|&variable| state.uses[variable] > 1);
        let lookup = Lookup { atom: atom.clone(), given: state.given(atom), known, wanted };
        let callee = self.program.predicate(atom.predicate);
        if let Some(builtin) = callee.builtin {
            Action::Builtin(literal.positive, builtin, lookup)
        } else if !literal.positive {
            Action::Absent(lookup)
        } else if callee.rules.is_empty() {
            Action::Facts(lookup, OnceCell::new())
        } else if head
            .is_some_and(|head| self.program.predicate(head).component == callee.component)
        {
            Action::Recurse(lookup)
        } else {
            Action::Call(lookup)
        }
    }
}

/// By variable.
struct State {
    bound: Vec<bool>,
    /// In how many literals and places of the head it stands.
    uses: Vec<usize>,
}

impl State {
    fn is_ground(&self, term: &Term) -> bool {
        !term.any(&|part| matches!(part, Term::Variable(variable) if !self.bound[variable.index()]))
    }

    fn given(&self, atom: &Atom) -> Vec<bool> {
        atom.arguments.iter().map(|term| self.is_ground(term)).collect()
    }

    /// The way in which a test that has open variables can give them values.
    fn generator(&self, test: &Test) -> Option<Action> {
        match test {
            Test::Compare(Comparison::Equal, left, right) => {
                self.solved(left, right).or_else(|| self.solved(right, left))
            }
            Test::InList(term, list) if list.iter().all(|item| self.is_ground(item)) => {
                Some(Action::Choose(term.clone(), list.clone()))
            }
            Test::InRange(term, low, high) if self.is_ground(low) && self.is_ground(high) => {
                Some(Action::Count(term.clone(), low.clone(), high.clone()))
            }
            _ => None,
        }
        .filter(|action| {
            !matches!(
                action,
                Action::Choose(Term::Arithmetic(..), _) | Action::Count(Term::Arithmetic(..), ..)
            )
        })
    }

    /// `open = known`, with a sum or difference turned round.
    fn solved(&self, open: &Term, known: &Term) -> Option<Action> {
        self.is_ground(known).then_some(())?;
        let Term::Arithmetic(operator, operands) = open else {
            return Some(Action::Choose(open.clone(), vec![known.clone()]));
        };
        let term =
            |operator, a: &Term, b: &Term| Term::Arithmetic(operator, vec![a.clone(), b.clone()]);
        match (operator, &operands[..]) {
            (Operator::Add, [a, b]) if self.is_ground(b) => {
                self.solved(a, &term(Operator::Subtract, known, b))
            }
            (Operator::Add, [a, b]) => self.solved(b, &term(Operator::Subtract, known, a)),
            (Operator::Subtract, [a, b]) if self.is_ground(b) => {
                self.solved(a, &term(Operator::Add, known, b))
            }
            (Operator::Subtract, [a, b]) => self.solved(b, &term(Operator::Subtract, a, known)),
            _ => None,
        }
    }
}

/// `p(X, Y)` holds where it is a fact.
fn facts(predicate: PredicateId, given: &[bool]) -> Steps {
    let head: Vec<Term> =
        (0..given.len() as u32).map(|at| Term::Variable(VariableId(at))).collect();
    let (known, wanted): (Vec<usize>, Vec<usize>) = (0..given.len()).partition(|&at| given[at]);
    let (atom, binds) = (Atom { predicate, arguments: head.clone() }, wanted.clone());
    let action =
        Action::Facts(Lookup { atom, given: given.to_vec(), known, wanted }, OnceCell::new());
    Steps { head, variables: given.len(), steps: vec![Step { action, binds }] }
}

/// Each once.
fn variables_of(goal: &Goal) -> Vec<usize> {
    let mut variables = vec![];
    goal.each_variable(&mut |variable| variables.push(variable.index()));
    variables.sort_unstable();
    variables.dedup();
    variables
}
