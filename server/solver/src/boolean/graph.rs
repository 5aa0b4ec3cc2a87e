//! A small problem in which rows only clash in pairs, as a graph in bit sets. Its subset-preferred
//! solutions keep the maximal independent sets, level by level, which Bron–Kerbosch lists.

use super::problem::{Problem, Var};

pub(super) type Rows = u128;

pub(super) struct Graph {
    /// By row, the rows that clash with it, and itself.
    rivals: Vec<Rows>,
    /// The rows of each level, the highest first.
    levels: Vec<Rows>,
}

struct Listing<'a> {
    graph: &'a Graph,
    found: Vec<Rows>,
    most: usize,
}

impl Graph {
    /// `None` for a problem of another kind.
    pub(super) fn new(problem: &Problem) -> Option<Graph> {
        let small = problem.roles.len() <= Rows::BITS as usize;
        if !small
            || !problem.is_monotone()
            || problem.clauses.iter().any(|clause| clause.len() != 2)
        {
            return None;
        }
        let mut rivals: Vec<Rows> = problem.vars().map(|var| 1 << var).collect();
        for clause in problem.clauses.iter() {
            rivals[clause[0].var() as usize] |= 1 << clause[1].var();
            rivals[clause[1].var() as usize] |= 1 << clause[0].var();
        }
        for class in problem.classes.iter() {
            for member in class {
                let others = class.iter().filter(|other| other.block != member.block);
                rivals[member.absent.var() as usize] |= set(others.map(|other| other.absent.var()));
            }
        }
        let levels = problem.levels().into_iter().map(|peers| set(peers.into_iter()));
        Some(Graph { rivals, levels: levels.collect() })
    }

    /// The rows that each solution retracts, for at most so many solutions.
    pub(super) fn solutions(&self, most: usize) -> Vec<Rows> {
        let mut listing = Listing { graph: self, found: vec![], most };
        let all = self.levels.iter().fold(0, |all, level| all | level);
        listing.extend(0, all, all, 0);
        listing.found
    }
}

impl Listing<'_> {
    /// `free` rows may yet be kept. `passed` rows could be too, but must lose to a rival of their level.
    fn extend(&mut self, level: usize, retracted: Rows, mut free: Rows, mut passed: Rows) {
        let Some(&peers) = self.graph.levels.get(level) else { return self.found.push(retracted) };
        let rivals = |row: Var| self.graph.rivals[row as usize];
        // Some row must settle each undecided one, so the one with the fewest ways to do that leads.
        let ways = members(free & peers | passed).map(|row| rivals(row) & free & peers);
        let Some(ways) = ways.min_by_key(|ways| ways.count_ones()) else {
            return self.extend(level + 1, retracted, free, 0);
        };
        for row in members(ways) {
            if self.found.len() < self.most {
                self.extend(
                    level,
                    retracted & !(1 << row),
                    free & !rivals(row),
                    passed & !rivals(row),
                );
            }
            free &= !(1 << row);
            passed |= 1 << row;
        }
    }
}

pub(super) fn members(mut rows: Rows) -> impl Iterator<Item = Var> {
    std::iter::from_fn(move || {
        let row = (rows != 0).then(|| rows.trailing_zeros())?;
        rows &= rows - 1;
        Some(row)
    })
}

fn set(rows: impl Iterator<Item = Var>) -> Rows {
    rows.fold(0, |set, row| set | 1 << row)
}
