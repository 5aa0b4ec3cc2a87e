//! The three-valued model of each preferred repair (§3): a changed atom is ⊤, and any other keeps
//! its value in the database.

use std::collections::{BTreeMap, BTreeSet};

use alp_solver::{Answer, BigUint, Repair, Status};
use alp_theory::{Kind, Notation, PredicateId, Program, Term};

use crate::{Project, wording};

/// A model lists every ground atom up to so many of them, or else the facts up to so many.
const MOST_ATOMS: usize = 12;
const MOST_FACTS: usize = 30;
/// The models multiply the conflicts out, so there may be no end to them.
const MOST_BYTES: usize = 16 << 20;

/// Atoms as text, with their values.
type Valuation = BTreeMap<String, char>;

/// `limit` bounds the number of models.
pub fn models(project: &Project, answer: &Answer, limit: Option<usize>) -> String {
    let program = &project.program;
    if !matches!(answer.status, Status::Consistent | Status::Repairable) {
        return "There is no repair to show a model of.\n".to_owned();
    }
    let (unchanged, rest) = unchanged(program, answer);
    let mut text = String::new();
    let mut listed = 0usize;
    for options in combinations(answer).take(limit.unwrap_or(usize::MAX)) {
        if text.len() > MOST_BYTES {
            break;
        }
        listed += 1;
        text += &format!("M{listed} = {}\n", model(program, unchanged.clone(), &options));
    }
    text += &match answer.count() {
        Some(count) if count == BigUint::from(listed) => String::new(),
        Some(count) => format!("and {} more\n", wording::count(&(count - listed))),
        None => "and perhaps more\n".to_owned(),
    };
    format!("{text}\nAn atom is ⊤ when the repair inserts or retracts it. {rest}\n")
}

/// One option from each group, in every way, the last group changing fastest.
fn combinations(answer: &Answer) -> impl Iterator<Item = Vec<&Repair>> {
    let groups = &answer.groups;
    let next = |chosen: &Vec<usize>| {
        let turning = (0..groups.len()).rfind(|&at| chosen[at] + 1 < groups[at].options.len())?;
        let mut chosen = chosen.clone();
        chosen[turning] += 1;
        chosen[turning + 1..].fill(0);
        Some(chosen)
    };
    std::iter::successors(Some(vec![0; groups.len()]), next).map_while(|chosen| {
        groups.iter().zip(chosen).map(|(group, index)| group.options.get(index)).collect()
    })
}

fn model(program: &Program, mut valuation: Valuation, options: &[&Repair]) -> String {
    let inventive = options.iter().filter(|option| !option.variables.is_empty()).count();
    let mut conditions = vec![];
    for (number, &option) in (1..).zip(options) {
        let mut option = option.clone();
        if inventive > 1 {
            // Variables are local to an option.
            option.variables.iter_mut().for_each(|name| *name = format!("{name}_{number}"));
        }
        let printer = program.printer(&option.variables, Notation::Unicode);
        let retracted = option.retract.iter().map(|&fact| program.retracted_atom(fact));
        let changed = retracted.chain(option.retract_atoms.iter().chain(&option.insert).cloned());
        valuation.extend(changed.map(|atom| (printer.term(&atom), '⊤')));
        if !option.conditions.is_empty() {
            conditions.push(option.condition_summary(program, Notation::Unicode));
        }
    }
    let entries: Vec<String> =
        valuation.iter().map(|(atom, value)| format!("{atom}:{value}")).collect();
    let conditions = if conditions.is_empty() {
        String::new()
    } else {
        format!(" where {}", conditions.join(" and "))
    };
    format!("{{{}}}{conditions}", entries.join(", "))
}

/// The atoms that every model lists, with their values in the database, and a sentence on the rest.
fn unchanged(program: &Program, answer: &Answer) -> (Valuation, &'static str) {
    let is_stored =
        |&id: &PredicateId| program.predicate(id).kind == Kind::Stored && !program.is_generated(id);
    let stored: Vec<PredicateId> = program.predicate_ids().filter(is_stored).collect();
    let facts = stored.iter().flat_map(|&id| program.facts_of(id)).take(MOST_FACTS + 1);
    let facts: Vec<Term> = facts.map(|fact| program.retracted_atom(fact)).collect();
    if facts.len() > MOST_FACTS {
        return (Valuation::new(), "Every other stated fact is t, and the rest are f.");
    }
    let options = answer.groups.iter().flat_map(|group| &group.options);
    let inserted = options.flat_map(|option| &option.insert).filter(|atom| atom.is_ground());
    let absent = herbrand_base(program, &stored).into_iter().flatten().chain(inserted.cloned());
    let printer = program.printer(&[], Notation::Unicode);
    let values = absent.map(|atom| (atom, 'f')).chain(facts.into_iter().map(|atom| (atom, 't')));
    (values.map(|(atom, value)| (printer.term(&atom), value)).collect(), "Those not listed are f.")
}

/// Every stored atom over the values in the facts, unless they are too many to read.
fn herbrand_base(program: &Program, stored: &[PredicateId]) -> Option<Vec<Term>> {
    let relations = stored.iter().map(|&id| program.predicate(id));
    let values: BTreeSet<_> = relations.clone().flat_map(|each| each.facts.cells()).collect();
    let values = Vec::from_iter(values);
    let mut atoms = vec![];
    for relation in relations {
        let rows = values.len().checked_pow(relation.arity as u32)?;
        if rows > MOST_ATOMS - atoms.len() {
            return None;
        }
        for row in 0..rows {
            // The digits of the row's number choose its values.
            let digit = |place| row / values.len().pow(place) % values.len();
            let arguments =
                (0..relation.arity as u32).map(|place| program.values.term(*values[digit(place)]));
            atoms.push(Term::named(relation.name, arguments.collect()));
        }
    }
    Some(atoms)
}
