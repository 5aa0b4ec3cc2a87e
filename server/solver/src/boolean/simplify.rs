//! Settles the changes on which all preferred solutions agree, where a local argument shows it.
//!
//! - A literal's *places* are the clauses and classes that it helps to satisfy.
//! - A change is *harmless* if making it breaks nothing: its negation has no open place.
//! - Its *strength* is its cost or its level, whichever the order goes by.
//! - A variable's *fate* is a fixed value, or a variable of the smaller problem.
//!
//! ```text
//! a ∨ b,  a ∨ c,  d        a costs 3, the others 1
//! d is forced; a can be traded for b and c, which cost 2, so it is never made
//! b and c are then forced, and nothing is left to search
//! ```
//!
//! # Why no preferred solution is lost
//!
//! A rule fixes a value only if each solution with the other value is beaten, never if it is merely
//! matched. So the preferred solutions stay exactly the same, and can still be listed and counted.
//!
//! | Rule | Because |
//! |---|---|
//! | `force_last_literal`, `keep_block` | the other value is no solution |
//! | `settle_if_unused` | without a change that helps nowhere, a solution is a smaller one; a helper's value is no part of a solution |
//! | `is_dominated` | harmless changes do all that it does, and are together strictly weaker |
//! | `drop_demands_for_any_member` | a solution that empties the class can put one row back, and so is not minimal |
//! | `renumber` | of rows that stand in just the same blocks, a solution that keeps one can keep the other |

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::problem::{Clauses, Floor, Lit, Member, Place, Problem, Role, Var, blocks, places};
use crate::lists::Lists;
use crate::{Control, Stop};

/// Later passes find little, and the search is exact without them.
const PASSES: usize = 12;
/// A longer clause or class is not searched again each time that one of its variables asks.
const SHORT: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Fixed(bool),
    /// It has the value of this variable of the smaller problem.
    Open(Var),
}

/// The smaller problem and what became of each variable, or `None` if there is no solution.
pub(crate) fn simplify(
    problem: &Problem,
    control: &Control,
) -> Result<Option<(Problem, Vec<Fate>)>, Stop> {
    let Some((mut smaller, mut fates)) = Pass::new(problem).run(control)? else { return Ok(None) };
    let mut before = problem.roles.len();
    for _ in 1..PASSES {
        if smaller.roles.len() == before {
            break;
        }
        before = smaller.roles.len();
        let Some((next, more)) = Pass::new(&smaller).run(control)? else { return Ok(None) };
        for fate in &mut fates {
            if let Fate::Open(var) = *fate {
                *fate = more[var as usize];
            }
        }
        smaller = next;
    }
    Ok(Some((smaller, fates)))
}

struct Pass<'a> {
    problem: &'a Problem,
    places: Lists<Place>,
    values: Vec<Option<bool>>,
    /// By literal, how many of its places are not yet satisfied.
    uses: Vec<u32>,
    /// By clause, its literals that are not false; `None` once it is satisfied.
    clauses: Vec<Option<u32>>,
    classes: Vec<Class>,
    /// By block, its members that may be present.
    block_sizes: Vec<u32>,
    assigned: Vec<Lit>,
    suspects: VecDeque<Var>,
    suspected: Vec<bool>,
    contradiction: bool,
}

#[derive(Clone, Copy)]
struct Class {
    satisfied: bool,
    first_block: u32,
    open_blocks: u32,
    strongest: Option<Strongest>,
}

/// Upper bounds on what it takes to empty a block.
#[derive(Clone, Copy, Default)]
struct Strongest {
    block: u32,
    strength: u64,
    runner_up: u64,
}

impl<'a> Pass<'a> {
    fn new(problem: &'a Problem) -> Pass<'a> {
        let places = places(problem);
        let mut block_sizes = vec![];
        let classes = problem.classes.iter().map(|class| {
            let first_block = block_sizes.len() as u32;
            block_sizes.extend(blocks(class).map(|block| block.len() as u32));
            let open_blocks = block_sizes.len() as u32 - first_block;
            Class { satisfied: false, first_block, open_blocks, strongest: None }
        });
        Pass {
            classes: classes.collect(),
            block_sizes,
            problem,
            uses: places.iter().map(|places| places.len() as u32).collect(),
            places,
            values: vec![None; problem.roles.len()],
            clauses: problem.clauses.iter().map(|clause| Some(clause.len() as u32)).collect(),
            assigned: vec![],
            suspects: problem.vars().collect(),
            suspected: vec![true; problem.roles.len()],
            contradiction: false,
        }
    }

    fn run(mut self, control: &Control) -> Result<Option<(Problem, Vec<Fate>)>, Stop> {
        control.check()?;
        (0..self.clauses.len() as u32).for_each(|clause| self.force_last_literal(clause));
        self.problem.vars().for_each(|var| self.settle_if_unused(var));
        self.propagate();
        (0..self.classes.len() as u32).for_each(|class| self.drop_demands_for_any_member(class));
        self.propagate();
        let mut rounds = 0u32;
        while let Some(var) = self.suspects.pop_front().filter(|_| !self.contradiction) {
            if rounds.is_multiple_of(4096) {
                control.check()?;
            }
            rounds += 1;
            self.suspected[var as usize] = false;
            if self.is_open(var) && self.is_dominated(var) {
                self.assign(Lit::negative(var));
                self.propagate();
            }
        }
        control.check()?;
        Ok((!self.contradiction).then(|| self.remainder()))
    }

    fn is_open(&self, var: Var) -> bool {
        self.values[var as usize].is_none()
    }

    fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.var() as usize].map(|value| value == lit.is_positive())
    }

    fn uses(&self, lit: Lit) -> u32 {
        self.uses[lit.code() as usize]
    }

    fn is_satisfied(&self, place: Place) -> bool {
        match place {
            Place::Clause(clause) => self.clauses[clause as usize].is_none(),
            Place::Class(class, _) => self.classes[class as usize].satisfied,
        }
    }

    fn open_places(&self, lit: Lit) -> impl Iterator<Item = Place> {
        self.places.get(lit.code()).iter().copied().filter(|&place| !self.is_satisfied(place))
    }

    fn assign(&mut self, lit: Lit) {
        match self.value(lit) {
            Some(value) => self.contradiction |= !value,
            None => {
                self.values[lit.var() as usize] = Some(lit.is_positive());
                self.assigned.push(lit);
            }
        }
    }

    fn propagate(&mut self) {
        while let Some(lit) = self.assigned.pop() {
            for (lit, holds) in [(lit, true), (!lit, false)] {
                for at in 0..self.places.get(lit.code()).len() {
                    let place = self.places.get(lit.code())[at];
                    match (place, holds) {
                        _ if self.is_satisfied(place) => {}
                        (Place::Clause(clause), true) => self.satisfy_clause(clause),
                        (Place::Clause(clause), false) => self.shorten_clause(clause),
                        (Place::Class(class, block), true) => self.shrink_block(class, block),
                        (Place::Class(class, block), false) => self.keep_block(class, block),
                    }
                }
            }
        }
    }

    fn satisfy_clause(&mut self, clause: u32) {
        self.clauses[clause as usize] = None;
        self.problem.clauses.get(clause).iter().for_each(|&lit| self.release(lit));
    }

    fn shorten_clause(&mut self, clause: u32) {
        self.clauses[clause as usize] = self.clauses[clause as usize].map(|open| open - 1);
        self.force_last_literal(clause);
    }

    fn force_last_literal(&mut self, clause: u32) {
        if self.clauses[clause as usize].is_none_or(|open| open > 1) {
            return;
        }
        let literals = self.problem.clauses.get(clause);
        match literals.iter().find(|&&lit| self.value(lit) != Some(false)) {
            // Fixing it would forget that it has yet to be founded.
            Some(lit) if lit.is_positive() && self.problem.role(lit.var()) == Role::Founded => {}
            Some(&lit) => self.assign(lit),
            None => self.contradiction = true,
        }
    }

    fn shrink_block(&mut self, index: u32, block: u32) {
        let class = &mut self.classes[index as usize];
        let size = &mut self.block_sizes[(class.first_block + block) as usize];
        *size -= 1;
        class.open_blocks -= u32::from(*size == 0);
        if class.open_blocks <= 1 {
            self.satisfy_class(index);
        } else if self.problem.classes.get(index).len() <= SHORT {
            class.strongest = None;
        }
    }

    fn keep_block(&mut self, class: u32, block: u32) {
        for member in self.problem.classes.get(class).iter().filter(|m| m.block != block) {
            self.assign(member.absent);
        }
        self.satisfy_class(class);
    }

    fn satisfy_class(&mut self, class: u32) {
        self.classes[class as usize].satisfied = true;
        self.problem.classes.get(class).iter().for_each(|member| self.release(member.absent));
    }

    fn release(&mut self, lit: Lit) {
        self.uses[lit.code() as usize] -= 1;
        let var = lit.var();
        self.settle_if_unused(var);
        if self.is_open(var) && !std::mem::replace(&mut self.suspected[var as usize], true) {
            self.suspects.push_back(var);
        }
    }

    /// A change that mends nothing is not made, and a demand that asks for nothing is met.
    fn settle_if_unused(&mut self, var: Var) {
        if !self.is_open(var) {
            return;
        }
        if self.uses(Lit::positive(var)) == 0 {
            self.assign(Lit::negative(var));
        } else if self.uses(Lit::negative(var)) == 0 && !self.problem.role(var).is_change() {
            self.assign(Lit::positive(var));
        }
    }

    /// A class with a row that nothing else would retract is never left empty, so a clause that
    /// any of its members satisfies (a foreign key that points to it) asks for nothing.
    fn drop_demands_for_any_member(&mut self, class: u32) {
        let members = self.problem.classes.get(class);
        if self.classes[class as usize].satisfied || members.len() > SHORT {
            return;
        }
        let open = || members.iter().map(|m| m.absent).filter(|lit| self.is_open(lit.var()));
        let Some(free) = open().find(|&lit| lit.is_positive() && self.uses(lit) == 1) else {
            return;
        };
        let implied = self.open_places(!free).filter_map(|place| match place {
            Place::Clause(at) => {
                open().all(|absent| self.problem.clauses.get(at).contains(&!absent)).then_some(at)
            }
            Place::Class(..) => None,
        });
        for clause in implied.collect::<Vec<u32>>() {
            self.satisfy_clause(clause);
        }
        self.propagate();
    }

    /// Whether any solution with this change can trade it for harmless ones that are better.
    fn is_dominated(&mut self, var: Var) -> bool {
        let order = self.problem.order;
        let strength = order.strength(self.problem.role(var));
        let mut trade = 0;
        let code = Lit::positive(var).code();
        for at in 0..self.places.get(code).len() {
            if trade >= strength {
                break;
            }
            let place = self.places.get(code)[at];
            let price = match place {
                _ if self.is_satisfied(place) => 0,
                Place::Clause(clause) => {
                    let others = self.problem.clauses.get(clause).iter().take(SHORT);
                    let others = others.filter(|lit| lit.var() != var && self.is_open(lit.var()));
                    others.map(|&lit| self.price(lit)).min().unwrap_or(u64::MAX)
                }
                Place::Class(class, block) => {
                    let strongest = self.strongest(class);
                    if strongest.block == block { strongest.runner_up } else { strongest.strength }
                }
            };
            trade = order.combine(trade, price);
        }
        trade < strength
    }

    /// What it takes to make an open literal true, if that breaks nothing.
    fn price(&self, lit: Lit) -> u64 {
        let role = self.problem.role(lit.var());
        let harmless = lit.is_positive() && role.is_change() && self.uses(!lit) == 0;
        if harmless { self.problem.order.strength(role) } else { u64::MAX }
    }

    fn strongest(&mut self, class: u32) -> Strongest {
        if let Some(known) = self.classes[class as usize].strongest {
            return known;
        }
        let mut best = Strongest::default();
        for members in blocks(self.problem.classes.get(class)) {
            let open = members.iter().filter(|member| self.is_open(member.absent.var()));
            let strength =
                open.fold(0, |sum, m| self.problem.order.combine(sum, self.price(m.absent)));
            best = if strength > best.strength {
                Strongest { block: members[0].block, strength, runner_up: best.strength }
            } else {
                Strongest { runner_up: best.runner_up.max(strength), ..best }
            };
        }
        self.classes[class as usize].strongest = Some(best);
        best
    }

    fn remainder(&self) -> (Problem, Vec<Fate>) {
        let mut smaller = Problem::new(self.problem.order);
        let (fates, merged) = self.renumber(&mut smaller);
        let rename = |lit: Lit| match fates[lit.var() as usize] {
            Fate::Open(var) if !merged[lit.var() as usize] => Some(lit.on(var)),
            _ => None,
        };
        for (clause, open) in self.problem.clauses.iter().zip(&self.clauses) {
            if open.is_some() {
                smaller.clauses.push(clause.iter().filter_map(|&lit| rename(lit)));
            }
        }
        for (members, class) in self.problem.classes.iter().zip(&self.classes) {
            if !class.satisfied {
                let mut last = None;
                let mut count = 0;
                smaller.classes.push(members.iter().filter_map(|member| {
                    let absent = rename(member.absent)?;
                    count += u32::from(last.replace(member.block) != Some(member.block));
                    Some(Member { absent, block: count - 1 })
                }));
            }
        }
        let floors = self.problem.floors.iter();
        smaller.floors = floors.filter_map(|floor| open_part(floor, &fates, &merged)).collect();
        debug_assert!(
            smaller.clauses.iter().all(|clause| !clause.is_empty()),
            "that is a contradiction"
        );
        debug_assert!(
            self.problem.vars().all(|var| !self.is_open(var) || self.uses(Lit::positive(var)) > 0),
            "a variable that helps nowhere is fixed"
        );
        (smaller, fates)
    }

    /// Rows that stand in the same blocks and nowhere else go or stay together, so they become
    /// one variable. The flags mark all but the first of them.
    fn renumber(&self, smaller: &mut Problem) -> (Vec<Fate>, Vec<bool>) {
        let mut fates = Vec::with_capacity(self.values.len());
        let mut merged = vec![false; self.values.len()];
        let mut firsts: HashTable<(u64, Var)> = HashTable::new();
        for var in self.problem.vars() {
            if let Some(value) = self.values[var as usize] {
                fates.push(Fate::Fixed(value));
                continue;
            }
            let role = self.problem.role(var);
            let twin = self.blocks_hash(var).map(|hash| {
                let places = |var: Var| self.open_places(Lit::positive(var));
                let same =
                    |&(known, other): &(u64, Var)| known == hash && places(other).eq(places(var));
                firsts.entry(hash, same, |entry| entry.0).or_insert((hash, var)).get().1
            });
            match twin.and_then(|twin| fates.get(twin as usize)) {
                Some(&Fate::Open(shared)) => {
                    if let Role::Change { cost, level } = &mut smaller.roles[shared as usize] {
                        *cost += role.cost() as u32;
                        *level = role.level().max(*level);
                    }
                    merged[var as usize] = true;
                    fates.push(Fate::Open(shared));
                }
                _ => fates.push(Fate::Open(smaller.variable(role))),
            }
        }
        (fates, merged)
    }

    /// `None` for a variable that can have no twin.
    fn blocks_hash(&self, var: Var) -> Option<u64> {
        let mut hasher = FxHasher::default();
        for place in self.open_places(Lit::positive(var)) {
            let Place::Class(class, block) = place else { return None };
            let block = self.classes[class as usize].first_block + block;
            (self.block_sizes[block as usize] > 1).then(|| block.hash(&mut hasher))?;
        }
        (self.uses(Lit::negative(var)) == 0).then(|| hasher.finish())
    }
}

/// What is left of a floor in the smaller problem, if it still says more than a clause does.
fn open_part(floor: &Floor, fates: &[Fate], merged: &[bool]) -> Option<Floor> {
    let condition = match floor.condition.map(|var| fates[var as usize]) {
        Some(Fate::Fixed(false)) => return None,
        Some(Fate::Open(var)) => Some(var),
        Some(Fate::Fixed(true)) | None => None,
    };
    let (mut changes, mut least) = (vec![], floor.least);
    for &change in &floor.changes {
        match fates[change as usize] {
            Fate::Fixed(false) => {}
            Fate::Open(var) if !merged[change as usize] => changes.push(var),
            _ => least = least.saturating_sub(1),
        }
    }
    (least > 1 && !changes.is_empty()).then_some(Floor { condition, changes, least })
}
