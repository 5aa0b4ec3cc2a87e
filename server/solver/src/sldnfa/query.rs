//! Queries as goals, and their answers in the database that one repair leaves.

use alp_theory::{Program, Query, Term};

use super::Solution;
use super::convert::{from_repair, to_solution};
use super::goal::{Denial, Literal, equalities};
use super::limits::{Budget, STEPS};
use super::region::Region;
use super::rules::{Rule, Rules};
use super::search::Search;
use super::term::{Expr, Variable};
use super::tidy::{add, tidy};
use crate::{Control, Halt, Repair};

/// The answers to a query in the database that one repair leaves, which may have variables. In a
/// theory the repair's atoms are all that is abduced. Each answer comes with its conditions, no
/// changes, and whether it holds in every instance of the repair.
pub fn answers_after(
    program: &Program,
    repair: &Repair,
    query: &Query,
    control: &Control,
) -> Result<Vec<(Solution, bool)>, Halt> {
    let (rules, budget) = (Rules::new(program), Budget::new(control, STEPS));
    let world = from_repair(repair, &rules);
    let mut search = world.enter(&rules, &budget);
    search.ask(query);
    let mut seen = rustc_hash::FxHashSet::default();
    // A ground answer stays even if a general one covers it, since it may hold in every instance.
    let (mut answers, mut general): (Vec<Region>, Vec<Region>) = (vec![], vec![]);
    while let Some(answer) = search.next_within_limits()? {
        if answer.variables.is_empty() {
            answers.extend(seen.insert(answer.answer.clone()).then_some(answer));
        } else if !answer.is_covered_by(&general, &rules, &budget)? {
            add(&mut general, answer, &rules, &budget)?;
        }
    }
    tidy(&mut general, &rules, &budget)?;
    answers.extend(general);
    let always = |answer: &Region| -> Result<bool, Halt> {
        if world.variables.is_empty() {
            return Ok(true);
        }
        // Look for an instance of the repair, and one of the answer, in which the query fails.
        let mut search = world.enter(&rules, &budget);
        let own: Vec<Expr> = answer
            .variables
            .iter()
            .map(|variable| search.store.new_variable(variable.name))
            .collect();
        let apart = &mut |variable: Variable| {
            if variable.free { own[variable.id as usize].clone() } else { Expr::Variable(variable) }
        };
        answer.constraints.iter().for_each(|constraint| search.push(constraint.substitute(apart)));
        let values: Vec<Expr> = answer.answer.iter().map(|value| value.substitute(apart)).collect();
        let Rule { head, body } = compile(query, &rules);
        search.push(Denial::of(equalities(&head, &values).chain(body.literals)));
        Ok(search.next_within_limits()?.is_none())
    };
    answers.iter().map(|answer| Ok((to_solution(answer, &rules), always(answer)?))).collect()
}

impl Search<'_> {
    pub(super) fn ask(&mut self, query: &Query) {
        let Rule { head, mut body } = compile(query, self.rules);
        body.literals.push(Literal::tuple(head));
        let mut goals = self.assume(&body, &mut Denial::default());
        self.answer = goals.pop().map_or(vec![], |head| head.arguments.to_vec());
        goals.into_iter().for_each(|goal| self.push(goal));
    }
}

fn compile(query: &Query, rules: &Rules<'_>) -> Rule {
    rules.clause(
        &query.clause,
        &query.answer.iter().copied().map(Term::Variable).collect::<Vec<_>>(),
    )
}
