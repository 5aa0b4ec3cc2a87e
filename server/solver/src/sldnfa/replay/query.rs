//! The answers to a query in the database that one repair leaves.

use alp_theory::{Program, Query};

use crate::sldnfa::infer::search::Search;
use crate::sldnfa::integers::Presumption;
use crate::sldnfa::limits::{Budget, STEPS};
use crate::sldnfa::optimise::tidy::{add, tidy};
use crate::sldnfa::program::goal::{Denial, equalities};
use crate::sldnfa::program::rules::{Rule, Rules};
use crate::sldnfa::program::term::{Expr, Variable};
use crate::sldnfa::solution::convert::{Solution, from_repair, to_solution};
use crate::sldnfa::solution::region::Region;
use crate::{Caveat, Control, Halt, Repair};

/// In which instances of a repair an answer holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    Always,
    Sometimes,
    /// Not always, but it ranges over values of its own, and for some of those it may.
    Unevenly,
}

/// The answers to a query in the database that one repair leaves, which may have variables. In a
/// theory the repair's atoms are all that is abduced. Each answer comes with its conditions, no
/// changes, and where it holds.
pub fn answers_after(
    program: &Program,
    repair: &Repair,
    query: &Query,
    control: &Control,
) -> Result<Vec<(Solution, Holds)>, Halt> {
    answers(repair, query, &Rules::new(program), &Budget::new(control, STEPS), None)
}

/// The same, and whether they rest on a presumed integer.
pub(crate) fn answers_with_caveat(
    program: &Program,
    repair: &Repair,
    query: &Query,
    control: &Control,
) -> Result<(Answers, Option<Caveat>), Halt> {
    let (rules, budget) = (Rules::new(program), Budget::new(control, STEPS));
    let presumption = Presumption::default();
    let found = answers(repair, query, &rules, &budget, Some(&presumption))?;
    let caveat = presumption.caveat(&rules, &budget, |rules, budget, presumption| {
        answers(repair, query, rules, budget, Some(presumption)).is_ok()
    });
    Ok((found, caveat))
}

type Answers = Vec<(Solution, Holds)>;

fn answers(
    repair: &Repair,
    query: &Query,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
    presumption: Option<&Presumption>,
) -> Result<Answers, Halt> {
    let world = from_repair(repair, rules);
    let mut search = world.enter(rules, budget);
    search.presumption = presumption;
    search.ask(query);
    let always = |answer: &Region| holds_always(answer, &world, query, rules, budget);
    let mut seen = rustc_hash::FxHashSet::default();
    // An answer that holds in every instance must not vanish in one that holds in only some. So
    // ground answers all stay, and general ones are merged only with those of their own kind.
    let (mut answers, mut firm, mut loose): (Vec<Region>, _, _) = (vec![], vec![], vec![]);
    let mut is_unranged = false;
    while let Some(answer) = search.next_within_limits()? {
        is_unranged |= !answer.variables.is_empty() && search.leaves_answer_open();
        if answer.variables.is_empty() {
            answers.extend(seen.insert(answer.answer.clone()).then_some(answer));
        } else if answer.is_covered_by(&firm, rules, budget)? {
            continue;
        } else if always(&answer)? {
            add(&mut firm, answer, rules, budget)?;
        } else if !answer.is_covered_by(&loose, rules, budget)? {
            add(&mut loose, answer, rules, budget)?;
        }
    }
    for mut kind in [firm, loose] {
        tidy(&mut kind, rules, budget)?;
        answers.extend(kind);
    }
    let holds = |answer: &Region| match always(answer)? {
        true => Ok::<_, Halt>(Holds::Always),
        false if is_unranged && !answer.variables.is_empty() => Ok(Holds::Unevenly),
        false => Ok(Holds::Sometimes),
    };
    answers.iter().map(|answer| Ok((to_solution(answer, rules), holds(answer)?))).collect()
}

impl Search<'_> {
    /// Whether the answer has a variable that is no invented value of the repair.
    fn leaves_answer_open(&self) -> bool {
        let invented: Vec<Variable> = self.store.abduced().flat_map(|it| it.variables()).collect();
        self.resolved_answer().variables().iter().any(|variable| !invented.contains(variable))
    }
}

/// Looks for an instance of the repair, and one of the answer, in which the query fails.
fn holds_always(
    answer: &Region,
    world: &Region,
    query: &Query,
    rules: &Rules<'_>,
    budget: &Budget<'_>,
) -> Result<bool, Halt> {
    if world.variables.is_empty() {
        return Ok(true);
    }
    let mut search = world.enter(rules, budget);
    let own: Vec<Expr> =
        answer.variables.iter().map(|variable| search.store.new_variable(variable.name)).collect();
    let apart = &mut |variable: Variable| {
        if variable.free { own[variable.id as usize].clone() } else { Expr::Variable(variable) }
    };
    answer.constraints.iter().for_each(|constraint| search.push(constraint.substitute(apart)));
    let values: Vec<Expr> = answer.answer.iter().map(|value| value.substitute(apart)).collect();
    let Rule { head, body } = rules.query(query);
    search.push(Denial::of(equalities(&head, &values).chain(body.literals)));
    Ok(search.next_within_limits()?.is_none())
}
