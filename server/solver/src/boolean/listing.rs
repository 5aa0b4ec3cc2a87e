//! Lists and counts the preferred solutions of one connected problem, by the quickest exact means.

use super::count::count_cheapest;
use super::graph::{Graph, Rows, members};
use super::greedy::Greedy;
use super::limits;
use super::options::{Options, Solved};
use super::preferred::Preferred;
use super::problem::{Order, Problem, Var};
use super::sat::Pause;
use crate::Control;

/// Past the listing limit, options are still found in order to count them, up to this many.
const COUNTED_OPTIONS: usize = 1000;
/// With more variables than this, a few options come sooner without the SAT solver.
const GREEDY_SIZE: usize = Rows::BITS as usize;

#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// How many options to list.
    pub limit: Option<usize>,
    /// How many decisions the SAT solver may make for those.
    pub decisions: u64,
    /// How much more work counting the others may take.
    pub counting: usize,
}

impl Solved {
    /// A class by itself keeps one of its best blocks.
    pub(super) fn by_closed_form(problem: &Problem) -> Option<Solved> {
        let members = problem.classes.items();
        let alone = problem.clauses.is_empty() && problem.classes.len() == 1;
        if !alone || members.last()?.block as usize + 1 != members.len() || !problem.is_monotone() {
            return None;
        }
        let strength = |var: Var| problem.order.strength(problem.role(var));
        let best = problem.vars().map(strength).max()?;
        let spared: Vec<Var> = problem.vars().filter(|&var| strength(var) == best).collect();
        let count = Some(spared.len().into());
        Some(Solved {
            options: Options::AllBut { spared, vars: problem.vars().end },
            count,
            stop: None,
        })
    }

    /// The error holds what was found before the budget ran out.
    pub(super) fn by_search(
        problem: &Problem,
        effort: Effort,
        control: &Control,
    ) -> Result<Solved, Solved> {
        let mut sets = vec![];
        let end = list_in_graph(problem, effort.limit, &mut sets)
            .unwrap_or_else(|| list(problem, effort, control, &mut sets));
        sets.sort_unstable_by(|left, right| right.cmp(left));
        sets.sort_by_cached_key(|set| problem.cost(set));
        let count = match end {
            Ok(true) => Some(sets.len().into()),
            Ok(false) if problem.order == Order::Cost => {
                count_cheapest(problem, effort.counting, control)
            }
            _ => None,
        };
        let solved = |stop| Solved { options: Options::Sets(sets), count, stop };
        match end {
            Ok(_) => Ok(solved(control.check().err().filter(|_| end == Ok(false)))),
            Err(Pause::Stopped(stop)) => Ok(solved(Some(stop))),
            Err(Pause::Budget) => Err(solved(None)),
        }
    }
}

/// As [`list`], or `None` if the problem is no small graph or has too many solutions to compare.
fn list_in_graph(
    problem: &Problem,
    limit: Option<usize>,
    sets: &mut Vec<Vec<Var>>,
) -> Option<Result<bool, Pause>> {
    let wanted = limit.unwrap_or(usize::MAX).min(limits::OPTIONS);
    let most = wanted.max(COUNTED_OPTIONS);
    let mut solutions = Graph::new(problem)?.solutions(most + 1);
    let all = solutions.len() <= most;
    let cost = |&rows: &Rows| members(rows).map(|var| problem.role(var).cost()).sum::<u64>();
    if problem.order == Order::Cost {
        let least = solutions.iter().filter(|_| all).map(cost).min()?;
        solutions.retain(|rows| cost(rows) == least);
    } else if !all {
        solutions.sort_by_cached_key(cost);
        solutions.truncate(wanted);
    }
    sets.extend(solutions.into_iter().map(|rows| members(rows).collect()));
    Some(if all || limit == Some(wanted) {
        Ok(all)
    } else {
        Err(Pause::Stopped(limits::too_many_options()))
    })
}

/// Says whether it found every option.
fn list(
    problem: &Problem,
    effort: Effort,
    control: &Control,
    sets: &mut Vec<Vec<Var>>,
) -> Result<bool, Pause> {
    if let Some(limit) = effort.limit.filter(|&limit| limit <= COUNTED_OPTIONS)
        && problem.roles.len() > GREEDY_SIZE
        && let Some(greedy) = Greedy::new(problem)
    {
        *sets = greedy.options(limit + 1, control).map_err(Pause::Stopped)?;
        if sets.len() > limit {
            return Ok(false);
        }
    }
    let mut preferred = Preferred::new(problem, control, effort.decisions)?;
    sets.clear();
    let mut changes = 0;
    while effort.limit.is_none_or(|limit| sets.len() < limit) {
        let Some(set) = preferred.next(&[])? else { return Ok(true) };
        changes += set.len();
        limits::check_changes(changes).map_err(Pause::Stopped)?;
        if sets.len() == limits::OPTIONS {
            return Err(Pause::Stopped(limits::too_many_options()));
        }
        sets.push(set);
    }
    preferred.allow((effort.counting + 4 * problem.roles.len()) as u64);
    loop {
        match preferred.next(&[]) {
            Ok(None) => return Ok(true),
            Ok(Some(set)) if sets.len() < COUNTED_OPTIONS => sets.push(set),
            Ok(Some(_)) | Err(Pause::Budget) => return Ok(false),
            Err(stopped) => return Err(stopped),
        }
    }
}
