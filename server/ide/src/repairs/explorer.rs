//! The views of the repair explorer: the list of conflicts, one conflict's graph, and the summary.
//!
//! `L` is the caller's form of a location.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use alp_solver::{Control, Repair, Violation};
use alp_theory::{ConstraintId, FactId, Location, Notation, Source, SourceId, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::{Repairs, values};
use crate::diagnostics::VIOLATIONS_SOUGHT;
use crate::{apply, wording};

const GRAPH_BUDGET: Duration = Duration::from_secs(5);

#[derive(Debug, Serialize)]
pub struct Entry<L> {
    conflict: usize,
    title: String,
    constraints: Vec<String>,
    sources: Vec<String>,
    location: L,
    facts: usize,
    options: usize,
    count: Option<String>,
    chosen: usize,
    repair: Option<String>,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Detail<L> {
    conflict: usize,
    title: String,
    chosen: usize,
    count: Option<String>,
    facts: Vec<Node<L>>,
    omitted_facts: usize,
    violations: Vec<Edge<L>>,
    omitted_violations: usize,
    options: Vec<Column>,
    values: BTreeMap<String, String>,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    retracted: usize,
    inserted: usize,
    sources: Vec<SourceSummary>,
    constraints: Vec<ConstraintSummary>,
}

#[derive(Debug, Serialize)]
struct Node<L> {
    text: String,
    sources: Vec<String>,
    location: L,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct Edge<L> {
    constraint: u32,
    name: String,
    location: L,
    facts: Vec<usize>,
    texts: Vec<String>,
    omitted_facts: usize,
}

#[derive(Debug, Serialize)]
struct Column {
    title: String,
    retract: Vec<usize>,
    retractions: usize,
    insert: Vec<String>,
    assume: Vec<String>,
    r#where: Vec<String>,
    variables: Vec<String>,
}

#[derive(Debug, Default, Serialize)]
struct SourceSummary {
    name: String,
    trust: String,
    facts: usize,
    retracted: usize,
    conflicts: usize,
}

#[derive(Debug, Serialize)]
struct ConstraintSummary {
    id: u32,
    name: String,
    conflicts: usize,
}

impl Repairs {
    /// The conflicts that break this constraint and have a fact from this source.
    pub fn filter(&self, constraint: Option<ConstraintId>, source: Option<&str>) -> Vec<usize> {
        let sources = &self.project().program.sources;
        let passes = |&conflict: &usize| {
            let group = self.group(conflict);
            let has =
                |name| self.sources(&group.facts).iter().any(|id| sources[id.index()].name == name);
            constraint.is_none_or(|id| group.constraints.contains(&id)) && source.is_none_or(has)
        };
        self.conflicts().filter(passes).collect()
    }

    pub fn entry<L>(&self, conflict: usize, locate: impl Fn(Location) -> L) -> Entry<L> {
        let group = self.group(conflict);
        let name = |&id: &ConstraintId| wording::constraint(self.project(), id);
        Entry {
            conflict,
            title: self.conflict_title(conflict),
            constraints: group.constraints.iter().map(name).collect(),
            sources: self.source_names(&group.facts),
            location: locate(self.place(conflict)),
            facts: group.facts.len(),
            options: group.options.len(),
            count: group.count.as_ref().map(ToString::to_string),
            chosen: self.chosen(conflict),
            repair: self.shown(conflict).map(|option| self.describe(conflict, option)),
        }
    }

    /// At most `limit` facts and as many violations. Facts come in the order of the violations, so
    /// that what is drawn hangs together.
    pub fn detail<L>(
        &self,
        conflict: usize,
        limit: usize,
        locate: impl Fn(Location) -> L,
    ) -> Detail<L> {
        let (project, group) = (self.project(), self.group(conflict));
        let violations = self.violations_in(conflict);
        let violating = violations.iter().flat_map(|violation| &violation.facts);
        let retracted = group.options.iter().flat_map(|option| self.retracted(option));
        let mut seen = FxHashSet::default();
        let all = violating
            .chain(&group.facts)
            .copied()
            .chain(retracted)
            .filter(|&fact| seen.insert(fact));
        let mut facts: Vec<FactId> = all.collect();
        facts.truncate(limit);
        let indices: FxHashMap<FactId, usize> = facts.iter().copied().zip(0..).collect();
        let node = |&fact: &FactId| Node {
            text: wording::fact(project, fact, &group.constraints),
            sources: self.source_names(&[fact]),
            location: locate(
                project.first_origin(fact).map_or(self.anchor(conflict), |it| project.place(it)),
            ),
        };
        let edges = violations.iter().filter_map(|it| self.edge(it, &indices, &locate));
        let edges: Vec<Edge<L>> = edges.take(limit).collect();
        let variables = self.shown(conflict).into_iter().flat_map(|option| &option.variables);
        let given = variables.zip(self.values(conflict));
        Detail {
            conflict,
            title: self.conflict_title(conflict),
            chosen: self.chosen(conflict),
            count: group.count.as_ref().map(ToString::to_string),
            facts: facts.iter().map(node).collect(),
            omitted_facts: seen.len() - facts.len(),
            omitted_violations: violations.len() - edges.len(),
            violations: edges,
            options: group.options.iter().map(|it| self.column(conflict, it, &indices)).collect(),
            values: given
                .filter_map(|(name, it)| Some((name.clone(), values::spell(it.as_ref()?))))
                .collect(),
        }
    }

    pub fn summary(&self) -> Summary {
        let project = self.project();
        let program = &project.program;
        let source = |source: &Source| SourceSummary {
            name: source.name.clone(),
            trust: source.trust.to_string(),
            ..SourceSummary::default()
        };
        let constraint = |id| ConstraintSummary {
            id,
            name: wording::constraint(project, ConstraintId(id)),
            conflicts: 0,
        };
        let mut summary = Summary {
            retracted: 0,
            inserted: 0,
            sources: program.sources.iter().map(source).collect(),
            constraints: (0..program.constraints.len() as u32).map(constraint).collect(),
        };
        if !program.sources.is_empty() {
            // A repeated row counts, since a repair can retract it.
            let is_stated = |id| !program.is_generated(id) || program.original_of(id).is_some();
            let sources = apply::all_facts(program)
                .filter(|fact| is_stated(fact.predicate))
                .flat_map(|fact| program.sources_of(fact));
            sources.for_each(|id| summary.sources[id.index()].facts += 1);
        }
        for conflict in self.conflicts() {
            let group = self.group(conflict);
            group.constraints.iter().for_each(|id| summary.constraints[id.index()].conflicts += 1);
            self.sources(&group.facts)
                .iter()
                .for_each(|id| summary.sources[id.index()].conflicts += 1);
            let Some(option) = self.shown(conflict) else { continue };
            summary.retracted += self.retracted(option).count();
            summary.inserted += option.insert.len();
            let sources = self.retracted(option).flat_map(|fact| program.sources_of(fact));
            sources.for_each(|id| summary.sources[id.index()].retracted += 1);
        }
        summary
    }

    fn violations_in(&self, conflict: usize) -> Vec<&Violation> {
        let all = self.violations.get_or_init(|| {
            let control = Control::default().with_timeout(GRAPH_BUDGET);
            alp_solver::violations(&self.project().program, VIOLATIONS_SOUGHT, &control)
        });
        let group = self.group(conflict);
        let facts: FxHashSet<&FactId> = group.facts.iter().collect();
        let is_here = |violation: &&Violation| {
            group.constraints.contains(&violation.constraint)
                && violation.facts.iter().all(|fact| facts.contains(fact))
        };
        all.listed.iter().filter(is_here).collect()
    }

    /// `None` when all of its facts are left out.
    fn edge<L>(
        &self,
        violation: &Violation,
        indices: &FxHashMap<FactId, usize>,
        locate: impl Fn(Location) -> L,
    ) -> Option<Edge<L>> {
        let (project, id) = (self.project(), violation.constraint);
        let drawn =
            |fact: &FactId| Some((*indices.get(fact)?, wording::fact(project, *fact, &[id])));
        let (facts, texts): (Vec<usize>, _) = violation.facts.iter().filter_map(drawn).unzip();
        (!facts.is_empty() || violation.facts.is_empty()).then(|| Edge {
            constraint: id.0,
            name: wording::constraint(project, id),
            location: locate(project.program.constraints[id.index()].location),
            omitted_facts: violation.facts.len() - facts.len(),
            facts,
            texts,
        })
    }

    fn column(
        &self,
        conflict: usize,
        option: &Repair,
        indices: &FxHashMap<FactId, usize>,
    ) -> Column {
        let program = &self.project().program;
        let printer = program.printer(&option.variables, Notation::Unicode);
        let texts = |terms: &[Term]| terms.iter().map(|term| printer.term(term)).collect();
        Column {
            title: self.describe(conflict, option),
            retract: self
                .retracted(option)
                .filter_map(|fact| indices.get(&fact).copied())
                .collect(),
            retractions: self.retracted(option).count(),
            insert: texts(&option.insert),
            assume: texts(&option.assume),
            r#where: option.condition_texts(program, Notation::Unicode),
            variables: option.variables.clone(),
        }
    }

    fn sources(&self, facts: &[FactId]) -> BTreeSet<SourceId> {
        let statements = facts.iter().flat_map(|&fact| self.project().program.occurrences(fact));
        statements.filter_map(|occurrence| occurrence.source).collect()
    }

    fn source_names(&self, facts: &[FactId]) -> Vec<String> {
        let sources = &self.project().program.sources;
        self.sources(facts).iter().map(|id| sources[id.index()].name.clone()).collect()
    }
}
