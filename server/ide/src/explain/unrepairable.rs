//! When no repair exists: a minimal set of constraints, bans on insertion and fixed facts that
//! cannot hold together.
//!
//! Dropping any of these only lets more repairs in. So the three kinds can be minimised one after
//! another, and the whole is then minimal too.

use std::time::Duration;

use alp_solver::{Answer, Control, Settings, Status};
use alp_theory::{
    Atom, Clause, ConstraintId, Criterion, Denial, Diagnostic, FactId, Goal, Kind, Literal,
    Location, Mode, PredicateId, Program,
};

use crate::{Project, Sources, wording};

pub const UNREPAIRABLE: &str = "unrepairable";

/// The answer is known already, so its explanation gets only so long.
const BUDGET: Duration = Duration::from_secs(5);
const MOST_MARKED: usize = 20;

/// At every moment, these together have no repair.
#[derive(Clone)]
struct Core {
    constraints: Vec<ConstraintId>,
    /// The relations that may not be added to.
    closed: Vec<PredicateId>,
    /// The facts that may not be retracted; `None` stands for all that the program fixes.
    fixed: Option<Vec<FactId>>,
}

/// A statement of the core, as the diagnostics show it.
#[derive(Default)]
struct Member {
    location: Location,
    /// What a sentence calls it.
    name: String,
    role: &'static str,
}

struct Search<'a> {
    original: &'a Program,
    /// A copy with the restrictions of the latest core, made when one first differs.
    edited: Option<Program>,
    control: Control,
    /// Whether every solve so far reached a verdict.
    conclusive: bool,
}

/// One diagnostic on each member of the set, with links to the others. The caller knows that the
/// project has no repair.
pub fn unrepairable(project: &Project, control: &Control) -> Vec<Diagnostic> {
    let control = control.with_timeout(BUDGET);
    let mut search = Search { original: &project.program, edited: None, control, conclusive: true };
    let core = search.minimal_core();
    diagnostics(project, &core, search.conclusive)
}

impl Search<'_> {
    fn minimal_core(&mut self) -> Core {
        let program = self.original;
        let is_closed =
            |&id: &PredicateId| !program.predicate(id).may_insert && is_changeable(program, id);
        let mut core = Core {
            constraints: (0..program.constraints.len() as u32).map(ConstraintId).collect(),
            closed: program.predicate_ids().filter(is_closed).collect(),
            fixed: None,
        };
        self.minimise(&mut core, |core| &mut core.constraints);
        self.minimise(&mut core, |core| &mut core.closed);
        if let Some(pinned) = self.pin_facts(&core) {
            core = pinned;
            self.minimise(&mut core, |core| core.fixed.get_or_insert_default());
        }
        core
    }

    /// Drops runs of members, ever shorter, so that a small core of many members takes few solves.
    fn minimise<T>(&mut self, core: &mut Core, members: fn(&mut Core) -> &mut Vec<T>) {
        let mut run = members(core).len();
        while run > 0 {
            let mut start = 0;
            while start < members(core).len() {
                let mut smaller = core.clone();
                let end = members(&mut smaller).len().min(start + run);
                members(&mut smaller).drain(start..end);
                match self.solve(&smaller) {
                    Some(answer) if answer.status == Status::Unrepairable => *core = smaller,
                    _ => start = end,
                }
            }
            run = if run == 1 { 0 } else { run.div_ceil(2) };
        }
    }

    /// Frees every fact, and fixes again those that the repairs of one conflict would retract,
    /// until no repair is left.
    fn pin_facts(&mut self, core: &Core) -> Option<Core> {
        let program = self.original;
        let mut pinned = Core { fixed: Some(vec![]), ..core.clone() };
        if program.predicate_ids().all(|id| !has_fixed_facts(program, id)) {
            return Some(pinned);
        }
        loop {
            let answer = self.solve(&pinned)?;
            if answer.status == Status::Unrepairable {
                return Some(pinned);
            }
            let options = answer.groups.iter().flat_map(|group| &group.options);
            let mut retracted = options.flat_map(|option| &option.retract);
            let fact = retracted.find(|fact| has_fixed_facts(program, fact.predicate));
            self.conclusive &= fact.is_some();
            pinned.fixed.get_or_insert_default().push(*fact?);
        }
    }

    /// `None` when it reached no verdict.
    fn solve(&mut self, core: &Core) -> Option<Answer> {
        let answer = self.control.check().ok().map(|()| {
            let is_theory = self.original.mode == Mode::Theory;
            let control = self.control.clone();
            let (program, constraints) = self.program_of(core);
            let settings = Settings {
                criterion: if is_theory { Criterion::None } else { Criterion::Inclusion },
                limit: Some(1),
                control,
                constraints: Some(&constraints),
                ..Settings::default()
            };
            alp_solver::repair(program, &settings)
        });
        let answer = answer.filter(|answer| {
            matches!(answer.status, Status::Consistent | Status::Repairable | Status::Unrepairable)
        });
        self.conclusive &= answer.is_some();
        answer
    }

    fn program_of(&mut self, core: &Core) -> (&Program, Vec<ConstraintId>) {
        let original = self.original;
        let mut constraints = core.constraints.clone();
        if original.predicates.iter().all(|predicate| predicate.restrictions.is_empty()) {
            return (original, constraints);
        }
        let edited = self.edited.get_or_insert_with(|| original.clone());
        edited.constraints.truncate(original.constraints.len());
        edited.denials.truncate(original.denials.len());
        for id in original.predicate_ids().filter(|&id| is_changeable(original, id)) {
            let predicate = &mut edited.predicates[id.index()];
            predicate.may_insert = !core.closed.contains(&id);
            predicate.may_retract = original.predicate(id).may_retract
                || core.fixed.is_some() && has_fixed_facts(original, id);
        }
        constraints.extend(core.fixed.iter().flatten().map(|&fact| demand(edited, fact)));
        (edited, constraints)
    }
}

fn is_changeable(program: &Program, id: PredicateId) -> bool {
    matches!(program.predicate(id).kind, Kind::Stored | Kind::Abducible)
}

fn has_fixed_facts(program: &Program, id: PredicateId) -> bool {
    let predicate = program.predicate(id);
    predicate.kind == Kind::Stored && !predicate.may_retract && !predicate.facts.is_empty()
}

/// Adds the constraint `:- not fact.`
fn demand(program: &mut Program, fact: FactId) -> ConstraintId {
    let constraint = ConstraintId(program.constraints.len() as u32);
    let location = program.constraints[0].location;
    let arguments = program.retracted_atom(fact).children().to_vec();
    let goal = Goal::Atom(Atom { predicate: fact.predicate, arguments });
    let body = vec![Literal { positive: false, goal, location }];
    program.constraints.push(program.constraints[0].clone());
    program
        .denials
        .push(Denial { constraint, clause: Clause { variables: vec![], body, location } });
    constraint
}

fn diagnostics(project: &Project, core: &Core, minimal: bool) -> Vec<Diagnostic> {
    let mut members = members(project, core);
    let message = match &members[..] {
        [] => "no repair exists".to_owned(),
        [only] => format!("no repair exists: {} cannot hold", only.name),
        [others @ .., Member { name: last, .. }] if others.len() < 4 => {
            let others: Vec<&str> = others.iter().map(|other| other.name.as_str()).collect();
            format!("no repair exists: {} and {last} cannot hold together", others.join(", "))
        }
        all => format!("no repair exists: {} statements cannot hold together", all.len()),
    };
    let help = match minimal {
        true => "each of these is needed for the contradiction: drop or weaken one",
        false => "the search stopped early, so some of these may play no part",
    };
    if members.is_empty() {
        let location = Location { file: Sources::ROOT, ..Location::default() };
        members.push(Member { location, ..Member::default() });
    }
    members.truncate(MOST_MARKED);
    let mark = |(index, Member { location, role, .. }): (usize, &Member)| {
        let others = members.iter().enumerate().filter(|(other, _)| *other != index);
        let diagnostic = Diagnostic::error(UNREPAIRABLE, *location, &message).with_label(*role);
        others.fold(diagnostic.with_help(help), |so_far, (_, other)| {
            so_far.with_related(other.location, other.role)
        })
    };
    members.iter().enumerate().map(mark).collect()
}

fn members(project: &Project, core: &Core) -> Vec<Member> {
    let program = &project.program;
    let constraints = core.constraints.iter().map(|&id| {
        let name = format!("`{}`", wording::constraint(project, id));
        Member { location: program.constraints[id.index()].location, name, role: "this must hold" }
    });
    let directive = |id: PredicateId, other_kind: &str, what: &str, role| {
        let mut directives = program.predicate(id).restrictions.iter();
        let location = directives.find(|&&at| !project.excerpt(at).starts_with(other_kind))?;
        Some(Member { location: *location, name: format!("{what} `{}`", program.name(id)), role })
    };
    let closed = core.closed.iter().filter_map(|&id| {
        directive(id, "#no_retract", "the ban on inserting into", "nothing may be inserted here")
    });
    let facts = core.fixed.iter().flatten().filter_map(|&fact| {
        let name = format!("the fixed fact `{}`", wording::fact(project, fact, &core.constraints));
        let location = project.place(*project.origins(fact).first()?);
        Some(Member { location, name, role: "this may not be retracted" })
    });
    let relations =
        program.predicate_ids().filter(|&id| core.fixed.is_none() && has_fixed_facts(program, id));
    let relations = relations.filter_map(|id| {
        directive(id, "#no_insert", "the fixed facts of", "nothing may be retracted here")
    });
    constraints.chain(facts).chain(relations).chain(closed).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Memory;

    #[test]
    fn a_stopped_search_does_not_claim_a_minimal_set() {
        let files = Memory::default().with("a.alp", "must: a. b -> c. :- a.");
        let project = Project::open("a.alp".as_ref(), &files).unwrap();
        let control = Control::default();
        assert_eq!(unrepairable(&project, &control).len(), 2);
        control.cancel();
        let found = unrepairable(&project, &control);
        assert_eq!(found.len(), 3);
        assert!(found[0].help.as_ref().unwrap().contains("stopped early"));
    }
}
