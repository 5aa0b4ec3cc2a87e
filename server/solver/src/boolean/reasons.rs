//! Clauses that every subset-preferred solution meets: each change is there for a reason.
//!
//! They spare a query from refuting one wasteful solution after another. In a monotone problem
//! without long clauses, nothing but the preferred solutions meets them.

use std::cmp::Reverse;

use super::problem::{Clauses, Lit, Member, Problem, Role, blocks, places};

/// A longer clause counts as a reason for each of its changes, to keep the size linear.
const LONGEST: usize = 32;

pub(crate) fn require_reasons(problem: &Problem, clauses: &mut impl Clauses) {
    let places = places(problem);
    // A change is no reason to make another of a higher level, if it could be made instead.
    let weight = |lit: Lit| match problem.role(lit.var()) {
        Role::Change { level, .. } if lit.is_positive() && places.get((!lit).code()).is_empty() => {
            level
        }
        _ => u32::MAX,
    };
    let mut reasons: Vec<Vec<Lit>> = problem.vars().map(|var| vec![Lit::negative(var)]).collect();
    for clause in problem.clauses.iter() {
        for &change in clause.iter().filter(|&&lit| is_change(problem, lit)) {
            let others =
                || clause.iter().copied().filter(|&lit| lit != change && clause.len() <= LONGEST);
            if others().all(|other| weight(other) >= problem.role(change.var()).level()) {
                let reason = Lit::positive(clauses.variable(Role::Helper));
                // A founded helper may be true only thanks to this change.
                for other in others().filter(|other| problem.role(other.var()) != Role::Founded) {
                    clauses.clause(&[!reason, !other]);
                }
                reasons[change.var() as usize].push(reason);
            }
        }
    }
    for class in problem.classes.iter() {
        let rivals = some_present(class, weight, clauses);
        for block in blocks(class) {
            let empty = Lit::positive(clauses.variable(Role::Helper));
            block.iter().for_each(|member| clauses.clause(&[!empty, member.absent]));
            for row in
                block.iter().map(|member| member.absent).filter(|&lit| is_change(problem, lit))
            {
                let strong =
                    rivals.partition_point(|rival| rival.0 >= problem.role(row.var()).level());
                let reason = Lit::positive(clauses.variable(Role::Helper));
                clauses.clause(&[!reason, empty]);
                clauses.clause(&[!reason, rivals[strong - 1].1]);
                reasons[row.var() as usize].push(reason);
            }
        }
    }
    for (role, reasons) in problem.roles.iter().zip(reasons) {
        if role.is_change() {
            clauses.clause(&reasons);
        }
    }
}

fn is_change(problem: &Problem, lit: Lit) -> bool {
    lit.is_positive() && problem.role(lit.var()).is_change()
}

/// For each weight, the highest first, a literal that implies a present member of at least that weight.
fn some_present(
    class: &[Member],
    weight: impl Fn(Lit) -> u32,
    clauses: &mut impl Clauses,
) -> Vec<(u32, Lit)> {
    let mut members: Vec<Lit> = class.iter().map(|member| member.absent).collect();
    members.sort_by_key(|&absent| Reverse(weight(absent)));
    let mut rungs: Vec<(u32, Lit)> = vec![];
    for peers in members.chunk_by(|&left, &right| weight(left) == weight(right)) {
        let rung = Lit::positive(clauses.variable(Role::Helper));
        let present = peers.iter().map(|&absent| !absent).chain(rungs.last().map(|above| above.1));
        clauses.clause(&present.chain([!rung]).collect::<Vec<Lit>>());
        rungs.push((weight(peers[0]), rung));
    }
    rungs
}
