//! Divides the answer into groups. Each has at most one component, which gives it its options,
//! and the forced changes that mend the same violations.

use alp_theory::{ConstraintId, FactId};
use petgraph::unionfind::UnionFind;

use super::edits::Edits;
use crate::boolean::{Components, Fate, Lit, Member, Var};
use crate::lists::Lists;
use crate::relational::encode::formulate::{Formulation, Site};

/// The first groups have the numbers of their components.
pub(crate) struct Grouping {
    pub forced: Lists<Var>,
    /// By variable of the simplified problem, the changes that it stands for.
    pub changes: Lists<Var>,
    /// A constraint that each group heeds.
    pub origins: Vec<Option<ConstraintId>>,
    violations: Lists<u32>,
    violation_constraints: Vec<ConstraintId>,
    violation_facts: Lists<FactId>,
}

/// Sets of components and forced variables. Components are the first nodes.
struct Ties<'a> {
    sets: UnionFind<u32>,
    /// By root, the component in its set.
    component: Vec<Option<u32>>,
    fates: &'a [Fate],
    components: &'a Components,
}

impl Grouping {
    pub(crate) fn new(
        formulation: Formulation,
        fates: &[Fate],
        components: &Components,
        edits: &Edits,
    ) -> Grouping {
        let problem = &formulation.problem;
        let (first_var, nodes) = (components.len() as u32, components.len() + fates.len());
        let component = (0..nodes as u32).map(|node| (node < first_var).then_some(node)).collect();
        let mut ties = Ties { sets: UnionFind::new(nodes), component, fates, components };
        let clauses: Vec<Option<u32>> =
            problem.clauses.iter().map(|clause| ties.tie_clause(clause)).collect();
        let classes: Vec<Option<u32>> =
            problem.classes.iter().map(|class| ties.tie_class(class)).collect();

        let changes = || (0..edits.len() as Var).zip(fates);
        let mut groups = first_var;
        let mut forced = vec![];
        for (var, _) in changes().filter(|(_, fate)| **fate == Fate::Fixed(true)) {
            let root = ties.sets.find_mut(first_var + var) as usize;
            forced.push((
                *ties.component[root].get_or_insert_with(|| {
                    groups += 1;
                    groups - 1
                }),
                var,
            ));
        }
        let mut group_of = |node: Option<u32>| ties.component[ties.sets.find_mut(node?) as usize];
        let mut origins = vec![None; groups as usize];
        let sites = clauses
            .iter()
            .zip(&formulation.clause_origins)
            .chain(classes.iter().zip(&formulation.class_origins));
        for (&node, &origin) in sites {
            if let Some(group) = group_of(node) {
                origins[group as usize].get_or_insert(origin);
            }
        }
        let violations =
            formulation.violations.iter().zip(0..).filter_map(|(&(_, site), violation)| {
                let node = match site {
                    Site::Clause(at) => clauses[at as usize],
                    Site::Class(at) => classes[at as usize],
                };
                Some((group_of(node)?, violation))
            });
        let violations: Vec<(u32, u32)> = violations.collect();
        let open = changes().filter_map(|(var, fate)| {
            if let Fate::Open(open) = *fate { Some((open, var)) } else { None }
        });
        Grouping {
            forced: Lists::grouped(groups as usize, forced.into_iter()),
            changes: Lists::grouped(components.variables(), open),
            origins,
            violations: Lists::grouped(groups as usize, violations.into_iter()),
            violation_constraints: formulation
                .violations
                .iter()
                .map(|violation| violation.0)
                .collect(),
            violation_facts: formulation.violation_facts,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.origins.len()
    }

    /// The constraints that the data breaks in a group, and the facts that break them.
    pub(crate) fn violations(&self, group: u32) -> (Vec<ConstraintId>, Vec<FactId>) {
        let violations = self.violations.get(group).iter();
        let mut constraints: Vec<ConstraintId> =
            violations.clone().map(|&at| self.violation_constraints[at as usize]).collect();
        let mut facts = vec![];
        violations.for_each(|&at| facts.extend_from_slice(self.violation_facts.get(at)));
        constraints.sort_unstable();
        constraints.dedup();
        facts.sort_unstable();
        facts.dedup();
        (constraints, facts)
    }
}

impl Ties<'_> {
    fn tie_clause(&mut self, clause: &[Lit]) -> Option<u32> {
        let satisfied = clause
            .iter()
            .any(|lit| self.fates[lit.var() as usize] == Fate::Fixed(lit.is_positive()));
        let open = clause.iter().find_map(|&lit| self.component_of(lit)).filter(|_| !satisfied);
        self.tie(open, clause.iter().copied())
    }

    fn tie_class(&mut self, class: &[Member]) -> Option<u32> {
        let mut open = class
            .iter()
            .filter_map(|member| Some((member.block, self.component_of(member.absent)?)));
        let contested = open.next().filter(|first| open.any(|other| other.0 != first.0));
        self.tie(contested.map(|first| first.1), class.iter().map(|member| member.absent))
    }

    fn component_of(&self, lit: Lit) -> Option<u32> {
        if let Fate::Open(var) = self.fates[lit.var() as usize] {
            Some(self.components.home(var).0)
        } else {
            None
        }
    }

    /// Ties the forced changes of a clause or class to each other and to what is still open in
    /// it, unless that would join two components. Returns a node of its group.
    fn tie(&mut self, mut anchor: Option<u32>, literals: impl Iterator<Item = Lit>) -> Option<u32> {
        for lit in literals.filter(|lit| self.fates[lit.var() as usize] == Fate::Fixed(true)) {
            let node = self.components.len() as u32 + lit.var();
            let roots = [*anchor.get_or_insert(node), node].map(|node| self.sets.find_mut(node));
            if let [None, component] | [component, None] =
                roots.map(|root| self.component[root as usize])
            {
                self.sets.union(roots[0], roots[1]);
                self.component[self.sets.find_mut(node) as usize] = component;
            }
        }
        anchor
    }
}
