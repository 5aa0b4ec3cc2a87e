//! Solves independent conflicts apart, so that their options are not multiplied out.
//!
//! Each choice that the deterministic steps leave starts as a *cluster* of its own, and is solved alone
//! for all its minimal solutions. Two clusters *interact* if a solution of one abduces an atom that a
//! solution of the other abduces too, or needs to be absent. Those are merged and solved again.
//!
//! ```text
//! x: a ; b.    y: c ; d.    z: e ; f.    :- a, c.
//! {a} needs c to be absent, so x and y merge, and have {a, d}, {b, c} and {b, d}
//! z interacts with neither, and is a group of its own
//! ```
//!
//! # Why no preferred solution is lost
//!
//! Every solution of the whole contains a minimal solution of each cluster. Once no clusters interact,
//! each union of one from each is a solution, so those unions are exactly the minimal solutions. They
//! share no atoms, so a union is preferred just when each of its members is best in its cluster.

use alp_theory::Criterion;

use super::optimiser::{Optimiser, Root};
use super::ranking::Ranking;
use crate::sldnfa::program::goal::{Formula, Literal};
use crate::sldnfa::program::index::Index;
use crate::sldnfa::program::term::clash;
use crate::sldnfa::solution::region::Region;
use crate::{Halt, Stop};

/// A set of choices that needs more steps than this is not worth listing in full.
const STEPS_PER_CLUSTER: u64 = 100_000;

/// Choices that are solved together.
struct Cluster {
    choices: Vec<Formula>,
    solved: Option<Solved>,
}

struct Solved {
    minimal: Vec<Region>,
    /// The abducibles that the solutions deny, or need to be absent.
    absent: Vec<Literal>,
}

/// All the preferred options of each group. `None` if the choices do not fall apart within about
/// half of the steps; the root is then as it was.
pub(crate) fn split(
    root: &mut Root<'_>,
    ranking: Ranking<'_>,
) -> Result<Option<Vec<Vec<Region>>>, Halt> {
    let whole = root.mark;
    if !root.search.store.is_ground() {
        return Ok(None);
    }
    let forced: Vec<Literal> = root.search.store.abduced().collect();
    let choices = root.search.store.take_choices();
    (root.mark, root.search.hidden_atoms) = (root.search.store.mark(), forced.len());
    let clusters = solve_clusters(
        root,
        choices.into_iter().map(|choice| Cluster { choices: vec![choice], solved: None }).collect(),
    );
    (root.mark, root.search.hidden_atoms) = (whole, 0);
    let Some(clusters) = clusters? else { return Ok(None) };
    let forced = vec![Region { atoms: forced, ..Region::default() }];
    let groups = [forced].into_iter().chain(clusters).map(|minimal| ranking.best(minimal));
    Ok(groups.collect::<Result<_, Stop>>().ok())
}

fn solve_clusters(
    root: &mut Root<'_>,
    mut clusters: Vec<Cluster>,
) -> Result<Option<Vec<Vec<Region>>>, Halt> {
    let (rules, budget) = (root.search.rules, root.search.budget);
    let inclusion = Ranking::new(rules, Criterion::Inclusion);
    while clusters.len() > 1 {
        for cluster in clusters.iter_mut().filter(|cluster| cluster.solved.is_none()) {
            let mut optimiser = Optimiser::new(root, inclusion, None);
            optimiser.pause_at = Some((budget.spent() + STEPS_PER_CLUSTER).min(budget.limit() / 2));
            match optimiser.search(&cluster.choices) {
                // Another cluster's atoms might supply the value.
                Ok(true) if optimiser.root.search.lacked_a_value => return Ok(None),
                Ok(true) if optimiser.preferred.is_empty() => return Ok(Some(vec![vec![]])),
                Ok(true) => {
                    cluster.solved = Some(Solved {
                        absent: std::mem::take(&mut optimiser.absent),
                        minimal: optimiser.preferred,
                    })
                }
                Err(stop @ Halt::Stopped(Stop::Cancelled | Stop::Timeout)) => return Err(stop),
                // A fault may lie on a branch that the criterion never reaches.
                Ok(false) | Err(_) => return Ok(None),
            }
        }
        let before = clusters.len();
        clusters = merge_interacting(clusters, root)?;
        if clusters.len() == before {
            let groups = clusters.into_iter().filter_map(|cluster| cluster.solved);
            return Ok(Some(groups.map(|solved| root.tidied(solved.minimal)).collect()));
        }
    }
    Ok(None)
}

fn merge_interacting(clusters: Vec<Cluster>, root: &Root<'_>) -> Result<Vec<Cluster>, Stop> {
    let solved = || {
        clusters.iter().enumerate().filter_map(|(at, cluster)| Some((at, cluster.solved.as_ref()?)))
    };
    let abduced: Vec<(usize, &Literal)> = solved()
        .flat_map(|(at, solved)| {
            solved.minimal.iter().flat_map(|region| &region.atoms).map(move |atom| (at, atom))
        })
        .collect();
    let absent = solved().flat_map(|(at, solved)| solved.absent.iter().map(move |atom| (at, atom)));
    let mut index = Index::default();
    abduced.iter().zip(0..).for_each(|((_, atom), entry)| index.add(atom, entry));
    let mut sets = petgraph::unionfind::UnionFind::<usize>::new(clusters.len());
    for (at, atom) in abduced.iter().copied().chain(absent) {
        let candidates = index.candidates(atom);
        root.search.budget.spend(1 + candidates.len() / 64)?;
        for (other, other_atom) in candidates.into_iter().map(|entry| abduced[entry as usize]) {
            if !clash(&atom.arguments, &other_atom.arguments) {
                sets.union(at, other);
            }
        }
    }
    let mut places = vec![None; clusters.len()];
    let mut merged: Vec<Cluster> = vec![];
    for (cluster, set) in clusters.into_iter().zip(sets.into_labeling()) {
        match places[set].and_then(|place| merged.get_mut(place)) {
            Some(Cluster { choices, solved }) => {
                choices.extend(cluster.choices);
                *solved = None;
            }
            None => {
                places[set] = Some(merged.len());
                merged.push(cluster);
            }
        }
    }
    Ok(merged)
}
