//! Solves many components on all cores, the easy ones first and each shape only once.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use alp_syntax::limits::STACK_BYTES;
use rustc_hash::FxHashMap;

use super::listing::Effort;
use super::options::Solved;
use super::problem::Problem;
use super::split::Components;
use crate::Control;

/// The decisions that a component gets at first. Each later round multiplies them, so a hard
/// component waits for the others and loses only a fraction of its own time.
const FIRST_BUDGET: u64 = 200_000;
const GROWTH: u64 = 8;
/// The work that counting unlisted options may take, shared among the large components.
const COUNTING: usize = 8_000_000;
const COUNTING_EACH: (usize, usize) = (10_000, 500_000);
/// Each thread reserves a stack, and all must fit in a small address space.
const MOST_THREADS: usize = 8;

/// The components that this solve and the one before it have solved.
#[derive(Debug, Default)]
pub(crate) struct Memory(Mutex<Generations>);

#[derive(Debug, Default)]
struct Generations {
    current: FxHashMap<Task, Arc<Solved>>,
    previous: FxHashMap<Task, Arc<Solved>>,
    /// How many the last finished solve used.
    usual_size: usize,
}

/// A problem and its listing limit.
type Task = (Problem, Option<usize>);

pub(crate) struct Schedule<'a> {
    pub components: &'a Components,
    pub limit: Option<usize>,
    pub control: &'a Control,
    pub memory: &'a Memory,
}

/// A component, with what an earlier round found for it.
type Waiting = (u32, Option<Solved>);

impl Schedule<'_> {
    /// Solves the components, and returns what `finish` makes of each, in their order.
    pub(crate) fn run<T: Send>(
        &self,
        wanted: impl Iterator<Item = u32>,
        finish: impl Fn(u32, Arc<Solved>) -> T + Sync,
    ) -> Vec<T> {
        let mut queue: Vec<Waiting> = wanted.map(|component| (component, None)).collect();
        queue.sort_by_key(|&(component, _)| self.components.vars(component).len().ilog2() / 4);
        let mut results = vec![];
        let mut budget = FIRST_BUDGET;
        while !queue.is_empty() {
            let vars: usize =
                queue.iter().map(|waiting| self.components.vars(waiting.0).len()).sum();
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let trivial = budget == FIRST_BUDGET && vars < 500;
            let threads = if trivial { 1 } else { cores.min(MOST_THREADS).min(queue.len()) };
            let allowed = if queue.len() <= threads { u64::MAX } else { budget };
            let next = AtomicUsize::new(0);
            let rounds = in_parallel(threads, || {
                let (mut done, mut deferred) = (vec![], vec![]);
                while let Some((component, found)) = queue.get(next.fetch_add(1, Ordering::Relaxed))
                {
                    match self.solve(*component, found.as_ref(), allowed) {
                        Ok(solved) => done.push((*component, finish(*component, solved))),
                        Err(found) => deferred.push((*component, Some(found))),
                    }
                }
                (done, deferred)
            });
            queue.clear();
            for (done, deferred) in rounds {
                results.extend(done);
                queue.extend(deferred);
            }
            budget = budget.saturating_mul(GROWTH);
        }
        results.sort_by_key(|&(component, _)| component);
        results.into_iter().map(|(_, result)| result).collect()
    }

    fn solve(
        &self,
        component: u32,
        found: Option<&Solved>,
        budget: u64,
    ) -> Result<Arc<Solved>, Solved> {
        let keep_the_most = |solved: Solved| match found {
            Some(found) if found.options.len() > solved.options.len() => {
                Arc::new(Solved { stop: solved.stop, ..found.clone() })
            }
            _ => Arc::new(solved),
        };
        if let Err(stop) = self.control.check() {
            return Ok(keep_the_most(Solved::stopped(stop)));
        }
        let task = (self.components.problem(component), self.limit);
        if let Some(solved) = Solved::by_closed_form(&task.0) {
            return Ok(Arc::new(solved));
        }
        if let Some(solved) = self.memory.recall(&task) {
            return Ok(solved);
        }
        let counting =
            (COUNTING / self.components.large().max(1)).clamp(COUNTING_EACH.0, COUNTING_EACH.1);
        let effort = Effort { limit: self.limit, decisions: budget, counting };
        let solved = Solved::by_search(&task.0, effort, self.control)?;
        if solved.stop.is_some() {
            return Ok(keep_the_most(solved));
        }
        let solved = Arc::new(solved);
        self.memory.lock().current.insert(task, solved.clone());
        Ok(solved)
    }
}

impl Memory {
    /// Forgets what the solve did not use. One that was cut short may not have come to all that
    /// the next will need, so it forgets only to keep the size flat.
    pub(crate) fn end_solve(&self, finished: bool) {
        let mut generations = self.lock();
        let mut kept = std::mem::take(&mut generations.current);
        if finished {
            generations.usual_size = kept.len();
        }
        let room = if finished { 0 } else { generations.usual_size };
        kept.extend(generations.previous.drain().take(room));
        generations.previous = kept;
    }

    fn recall(&self, task: &Task) -> Option<Arc<Solved>> {
        let mut generations = self.lock();
        if let Some((task, solved)) = generations.previous.remove_entry(task) {
            generations.current.insert(task, solved);
        }
        generations.current.get(task).cloned()
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `work` on this thread and on as many more as the system grants.
fn in_parallel<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let spawn =
            |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work).ok();
        let others: Vec<_> = (1..threads).filter_map(spawn).collect();
        let own = work();
        let joined = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        std::iter::once(own).chain(joined).collect()
    })
}
