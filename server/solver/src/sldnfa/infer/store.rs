//! The state of a derivation (§4.3.1): Δ, Δ*, E and the goals that wait, with a trail to undo it.

use std::rc::Rc;

use alp_theory::ConstraintId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::{Goal, Trace};
use crate::Fault;
use crate::sldnfa::program::goal::{Denial, Formula, Key, Literal, Relation, Variant};
use crate::sldnfa::program::index::Index;
use crate::sldnfa::program::term::{Bindings, Expr, Variable, clash};

#[derive(Default)]
pub(crate) struct Store {
    pub(crate) bindings: Bindings,
    /// Δ.
    abduced: Vec<Literal>,
    abduced_index: Index,
    /// Every goal that waits for something, and whether it still does.
    slots: Vec<(Goal, bool)>,
    /// Δ*, and the goals that hold for as long as some atom is not abduced.
    waiting: Vec<Waiting>,
    waiting_index: Index,
    /// E beside the bindings: denials that have only tests left.
    constraints: Vec<u32>,
    /// For each free variable, the constraints and the waiting calls and aggregates on it.
    watchers: Vec<Vec<u32>>,
    queues: [Vec<u32>; QUEUES],
    /// In each queue, the entries before this one are done.
    fronts: [usize; QUEUES],
    /// The atoms that this branch has set out to prove, or to rule out by a denial of one literal.
    settled: FxHashMap<Key, bool>,
    unfolded: FxHashSet<Variant>,
    /// Faults in goals. They count only if the branch does not fail for another reason.
    pub(super) faults: Vec<(Fault, Option<ConstraintId>)>,
    /// The steps that added to the store, when a derivation is recorded.
    pub(crate) landmarks: Vec<Rc<Trace>>,
    trail: Vec<Undo>,
}

#[derive(Clone)]
pub(super) struct Waiting {
    pub(crate) atom: Literal,
    pub(super) slot: u32,
    /// The atom's place in a denial of Δ*; `None` for a goal that holds without the atom.
    pub(crate) place: Option<usize>,
}

/// Where a choice waits. An earlier queue is emptied first.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Queue {
    /// Goals that give values to the variables of a proof that is under way.
    Values,
    /// The abducibles and negations of that proof, once their variables are as bound as can be.
    Hypotheses,
    /// Recursive goals over a finite range. The cost of the hypotheses cuts their regress short.
    FiniteRecursion,
    /// Something must change or be proved. The hypotheses may have satisfied it meanwhile.
    Violations,
    /// Recursive goals that may unfold for ever.
    Recursion,
    /// Aggregates, once the other goals have abduced what they need.
    Aggregates,
    /// Calls of built-ins whose inputs nothing else has given values.
    Calls,
    /// Case distinctions on invented values, which are fewer the later they are made.
    Cases,
}

const QUEUES: usize = 8;

enum Undo {
    Bound(u32),
    Retired(u32),
    Watched(u32),
    Settled(Key),
    Unfolded(Variant),
}

#[derive(Clone, Copy)]
pub(crate) struct Mark {
    trail: usize,
    variables: usize,
    abduced: (usize, usize),
    slots: usize,
    waiting: (usize, usize),
    constraints: usize,
    queues: [usize; QUEUES],
    fronts: [usize; QUEUES],
    faults: usize,
    landmarks: usize,
}

impl Store {
    pub(crate) fn new_variable(&mut self, name: u32) -> Expr {
        self.bindings.values.push(None);
        self.watchers.push(vec![]);
        Expr::Variable(Variable { free: true, id: self.watchers.len() as u32 - 1, name })
    }

    /// Binds a variable, and gives back the constraints on it, which must be looked at again.
    pub(super) fn bind(&mut self, variable: Variable, value: Expr) -> Vec<Goal> {
        self.bindings.values[variable.id as usize] = Some(value);
        self.trail.push(Undo::Bound(variable.id));
        self.watchers[variable.id as usize]
            .clone()
            .into_iter()
            .filter_map(|slot| self.take(slot))
            .collect()
    }

    pub(crate) fn resolve(&self, literal: &Literal) -> Literal {
        Literal { arguments: self.bindings.unifier().resolve_all(&literal.arguments), ..*literal }
    }

    pub(crate) fn abduce(&mut self, atom: Literal) {
        self.abduced_index.add(&atom, self.abduced.len() as u32);
        self.abduced.push(atom);
    }

    pub(crate) fn abduced(&self) -> impl ExactSizeIterator<Item = Literal> {
        self.abduced.iter().map(|atom| self.resolve(atom))
    }

    pub(super) fn has_abduced(&self, relation: Relation) -> bool {
        self.abduced_index.has_any(relation)
    }

    /// The abduced atoms that may unify with a resolved one.
    pub(super) fn abduced_like(&self, atom: &Literal) -> Vec<Literal> {
        let candidates =
            self.abduced_index.candidates(atom).into_iter().map(|at| &self.abduced[at as usize]);
        let near = candidates.filter(|other| !clash(&other.arguments, &atom.arguments));
        near.map(|other| self.resolve(other))
            .filter(|other| !clash(&other.arguments, &atom.arguments))
            .collect()
    }

    pub(super) fn wait(
        &mut self,
        goal: Goal,
        atoms: impl IntoIterator<Item = (Literal, Option<usize>)>,
    ) {
        let slot = self.add(goal);
        for (atom, place) in atoms {
            self.waiting_index.add(&atom, self.waiting.len() as u32);
            self.waiting.push(Waiting { atom, slot, place });
        }
    }

    /// What waits for an atom like this one, and how many entries were looked at.
    pub(super) fn waiting_for(&self, atom: &Literal) -> (Vec<Waiting>, usize) {
        let candidates = self.waiting_index.candidates(atom);
        let entries = candidates.iter().map(|&at| &self.waiting[at as usize]);
        (
            entries
                .filter(|entry| {
                    self.slots[entry.slot as usize].1
                        && !clash(&entry.atom.arguments, &atom.arguments)
                })
                .cloned()
                .collect(),
            candidates.len(),
        )
    }

    pub(super) fn constrain(&mut self, denial: Denial, trace: Option<Rc<Trace>>) {
        let variables = denial.variables();
        let slot = self.add(Goal { formula: denial.into(), trace });
        self.constraints.push(slot);
        self.watch(slot, variables);
    }

    /// Queues a goal, which a binding of one of its variables takes out again.
    pub(super) fn enqueue_until_bound(
        &mut self,
        queue: Queue,
        goal: Goal,
        variables: Vec<Variable>,
    ) {
        self.enqueue(queue, goal);
        self.watch(self.slots.len() as u32 - 1, variables);
    }

    fn watch(&mut self, slot: u32, variables: Vec<Variable>) {
        for variable in variables.into_iter().filter(|variable| variable.free) {
            self.watchers[variable.id as usize].push(slot);
            self.trail.push(Undo::Watched(variable.id));
        }
    }

    /// All are resolved, since a binding retires the constraints on its variable.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = &Denial> {
        self.live_denials(&self.constraints)
    }

    pub(super) fn constraints_on(&self, variable: Variable) -> impl Iterator<Item = &Denial> {
        self.live_denials(&self.watchers[variable.id as usize])
    }

    pub(super) fn enqueue(&mut self, queue: Queue, goal: Goal) {
        let slot = self.add(goal);
        self.queues[queue as usize].push(slot);
    }

    /// The oldest choices of the first queue that has any.
    pub(super) fn oldest_choices(&mut self, count: usize) -> Vec<u32> {
        for (queue, front) in self.queues.iter().zip(&mut self.fronts) {
            let live = |slot: &u32| self.slots[*slot as usize].1;
            *front += queue[*front..].iter().take_while(|slot| !live(slot)).count();
            if *front < queue.len() {
                return queue[*front..].iter().copied().filter(live).take(count).collect();
            }
        }
        vec![]
    }

    /// Empties the queues.
    pub(crate) fn take_choices(&mut self) -> Vec<Formula> {
        self.queues
            .concat()
            .into_iter()
            .filter_map(|slot| self.take(slot))
            .map(|goal| goal.formula)
            .collect()
    }

    /// Whether every free variable has a ground value, and no goal has had a fault.
    pub(crate) fn is_ground(&self) -> bool {
        self.faults.is_empty() && self.bindings.values.iter().all(Option::is_some)
    }

    /// The atoms that the goals added since a mark still wait for.
    pub(crate) fn awaited_since(&self, mark: Mark) -> impl Iterator<Item = Literal> {
        self.waiting[mark.waiting.0..]
            .iter()
            .filter(|entry| self.slots[entry.slot as usize].1)
            .map(|entry| self.resolve(&entry.atom))
    }

    pub(crate) fn violations(&self) -> impl Iterator<Item = &Denial> {
        let queue = Queue::Violations as usize;
        self.live_denials(&self.queues[queue][self.fronts[queue]..])
    }

    pub(super) fn goal(&self, slot: u32) -> &Goal {
        &self.slots[slot as usize].0
    }

    /// Ends a goal's wait, unless it has ended already.
    pub(super) fn take(&mut self, slot: u32) -> Option<Goal> {
        let (goal, live) = &mut self.slots[slot as usize];
        std::mem::take(live).then(|| {
            self.trail.push(Undo::Retired(slot));
            goal.clone()
        })
    }

    pub(super) fn goal_count(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn truth(&self, atom: &Literal) -> Option<bool> {
        self.settled.get(&atom.key()).copied()
    }

    pub(crate) fn settle(&mut self, atom: &Literal, truth: bool) {
        if self.truth(atom).is_none() {
            self.settled.insert(atom.key(), truth);
            self.trail.push(Undo::Settled(atom.key()));
        }
    }

    /// False if a variant of this denial has been unfolded on this branch.
    pub(super) fn note_unfolded(&mut self, denial: &Denial) -> bool {
        let variant = denial.variant();
        let new = self.unfolded.insert(variant.clone());
        self.trail.extend(new.then_some(Undo::Unfolded(variant)));
        new
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            variables: self.watchers.len(),
            abduced: (self.abduced.len(), self.abduced_index.mark()),
            slots: self.slots.len(),
            waiting: (self.waiting.len(), self.waiting_index.mark()),
            constraints: self.constraints.len(),
            queues: self.queues.each_ref().map(Vec::len),
            fronts: self.fronts,
            faults: self.faults.len(),
            landmarks: self.landmarks.len(),
        }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        for entry in self.trail.drain(mark.trail..).rev() {
            match entry {
                Undo::Bound(variable) => self.bindings.values[variable as usize] = None,
                Undo::Retired(slot) => self.slots[slot as usize].1 = true,
                Undo::Watched(variable) => _ = self.watchers[variable as usize].pop(),
                Undo::Settled(key) => _ = self.settled.remove(&key),
                Undo::Unfolded(variant) => _ = self.unfolded.remove(&variant),
            }
        }
        self.bindings.values.truncate(mark.variables);
        self.watchers.truncate(mark.variables);
        self.abduced.truncate(mark.abduced.0);
        self.abduced_index.undo(mark.abduced.1);
        self.slots.truncate(mark.slots);
        self.waiting.truncate(mark.waiting.0);
        self.waiting_index.undo(mark.waiting.1);
        self.constraints.truncate(mark.constraints);
        self.queues.iter_mut().zip(mark.queues).for_each(|(queue, length)| queue.truncate(length));
        self.fronts = mark.fronts;
        self.faults.truncate(mark.faults);
        self.landmarks.truncate(mark.landmarks);
    }

    /// The number of denials in Δ*.
    pub(crate) fn suspended(&self) -> usize {
        self.waiting.iter().filter(|entry| entry.place.is_some()).count()
    }

    fn add(&mut self, goal: Goal) -> u32 {
        self.slots.push((goal, true));
        self.slots.len() as u32 - 1
    }

    fn live_denials<'a>(&'a self, slots: &'a [u32]) -> impl Iterator<Item = &'a Denial> {
        slots.iter().filter_map(|&slot| match &self.slots[slot as usize] {
            (Goal { formula: Formula::Denial(denial), .. }, true) => Some(denial),
            _ => None,
        })
    }
}
