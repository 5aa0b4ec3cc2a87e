//! What forces each change of a repair: the constraint instances that fail without it.

use std::collections::BTreeMap;

use alp_solver::sldnfa::{Solution, answers_after};
use alp_solver::{Control, Group, Halt, Repair};
use alp_syntax::ast::Comparison;
use alp_theory::{
    Atom, Clause, Denial, Goal, Kind, Literal, Mode, Notation, Program, Query, Rule, Term, Test,
    VariableId,
};

use crate::{Project, wording};

const MOST_CHANGES: usize = 20;
const MOST_INSTANCES: usize = 3;

struct Change {
    title: String,
    atom: Term,
    /// The rest of the repair.
    others: Repair,
}

/// An instance's sentence, by the set of its atoms, which mirror images of a key share.
type Instances = BTreeMap<Vec<String>, String>;

pub(super) fn text(project: &Project, group: &Group, repair: &Repair, control: &Control) -> String {
    let mut text = "What forces each change\n\n".to_owned();
    for index in 0..repair.size().min(MOST_CHANGES) {
        let change = change(project, group, repair, index);
        text += &format!("  {}\n", change.title);
        match forcing(project, repair, &change, control) {
            Ok(instances) => text += &sentences(&instances),
            Err(Halt::Stopped(stop)) => return format!("{text}    the search stopped: {stop}\n"),
            Err(Halt::Floundered(fault) | Halt::Invalid(fault)) => {
                text += &format!("    the reason is not known: {}\n", fault.message);
            }
        }
    }
    match repair.size().saturating_sub(MOST_CHANGES) {
        0 => text,
        rest => format!("{text}  and {}\n", wording::plural(rest, "more change")),
    }
}

fn sentences(instances: &Instances) -> String {
    let shown = instances.values().take(MOST_INSTANCES);
    let text: String = shown.map(|sentence| format!("    or else {sentence}\n")).collect();
    match instances.len() {
        0 => "    no constraint fails for want of this change alone\n".to_owned(),
        1..=MOST_INSTANCES => text,
        all => {
            format!("{text}    and {}\n", wording::plural(all - MOST_INSTANCES, "more instance"))
        }
    }
}

fn change(project: &Project, group: &Group, repair: &Repair, mut index: usize) -> Change {
    let program = &project.program;
    let mut others = repair.clone();
    if index < others.retract.len() {
        let fact = others.retract.remove(index);
        let title = format!("retract {}", wording::fact(project, fact, &group.constraints));
        return Change { title, atom: program.retracted_atom(fact), others };
    }
    index -= others.retract.len();
    let (verb, atom) = match (others.retract_atoms.len(), others.insert.len()) {
        (retracted, _) if index < retracted => ("retract", others.retract_atoms.remove(index)),
        (retracted, inserted) if index < retracted + inserted => {
            ("insert", others.insert.remove(index - retracted))
        }
        (retracted, inserted) => ("assume", others.assume.remove(index - retracted - inserted)),
    };
    let text = program.printer(&repair.variables, Notation::Unicode).term(&atom);
    Change { title: format!("{verb} {text}"), atom, others }
}

/// What fails with the whole repair too belongs to another conflict.
fn forcing(
    project: &Project,
    repair: &Repair,
    change: &Change,
    control: &Control,
) -> Result<Instances, Halt> {
    let program = &project.program;
    let mut forcing = Instances::new();
    for denial in &program.denials {
        for query in queries(program, denial, &change.atom) {
            let failing = |repair: &Repair| -> Result<Instances, Halt> {
                let answers = answers_after(program, repair, &query, control)?;
                Ok(answers
                    .iter()
                    .map(|(answer, _)| instance(project, denial, &query, answer))
                    .collect())
            };
            let mut found = failing(&change.others)?;
            if !found.is_empty() {
                failing(repair)?.keys().for_each(|atoms| _ = found.remove(atoms));
            }
            found.append(&mut forcing);
            forcing = found;
        }
    }
    Ok(forcing)
}

/// The denial's body as queries that find at least the instances which depend on the atom. Where
/// the body names the atom's relation itself, they start from the atom and not from all the data.
fn queries(program: &Program, denial: &Denial, atom: &Term) -> Vec<Query> {
    let body = &denial.clause.body;
    let (Term::Symbol(name) | Term::Compound(name, _), Mode::Database) = (atom, program.mode)
    else {
        return vec![query(denial, vec![])];
    };
    let changed = program.find_predicate(program.values.name(*name), atom.children().len());
    let is_changed = |atom: &Atom| Some(atom.predicate) == changed;
    let uses_it = |rule: &&Rule| rule.clause.body.iter().filter_map(Literal::atom).any(is_changed);
    if changed.is_none() || program.rules_under([&denial.clause]).iter().any(uses_it) {
        return vec![query(denial, vec![])];
    }
    let matching = |literal: &Literal| {
        let written = literal.atom().filter(|written| is_changed(written))?;
        let pairs = written.arguments.iter().zip(atom.children());
        let equal = |(written, value): (&Term, &Term)| Literal {
            positive: true,
            goal: Goal::Test(Test::Compare(Comparison::Equal, written.clone(), value.clone())),
            location: literal.location,
        };
        Some(query(denial, pairs.filter(|(_, value)| value.is_ground()).map(equal).collect()))
    };
    body.iter().filter_map(matching).collect()
}

fn query(denial: &Denial, mut body: Vec<Literal>) -> Query {
    body.extend(denial.clause.body.iter().cloned());
    let mut answer: Vec<VariableId> = vec![];
    body.iter().for_each(|literal| literal.goal.each_variable(&mut |id| answer.push(id)));
    answer.sort_unstable();
    answer.dedup();
    let Clause { variables, location, .. } = &denial.clause;
    let clause = Clause { variables: variables.clone(), body, location: *location };
    Query { text: String::new(), location: *location, answer, clause }
}

/// `busy fails for T = n3: teacher(n3)`
fn instance(
    project: &Project,
    denial: &Denial,
    query: &Query,
    answer: &Solution,
) -> (Vec<String>, String) {
    let program = &project.program;
    let printer = program.printer(&answer.repair.variables, Notation::Unicode);
    let mut values = vec![String::new(); query.clause.variables.len()];
    let mut bindings = vec![];
    for (id, term) in query.answer.iter().zip(&answer.bindings) {
        values[id.index()] = printer.term(term);
        let name = &query.clause.variables[id.index()].name;
        if !name.starts_with('_') {
            bindings.push(format!("{name} = {}", values[id.index()]));
        }
    }
    let bound = program.printer(&values, Notation::Unicode);
    let literals =
        denial.clause.body.iter().filter_map(|each| Some((each, each.atom()?.predicate)));
    let (hidden, shown): (Vec<_>, Vec<_>) =
        literals.partition(|(_, id)| program.predicate(*id).kind == Kind::Auxiliary);
    let texts = |literals: Vec<(&Literal, _)>| -> Vec<String> {
        literals.into_iter().map(|(literal, _)| bound.literal(literal)).collect()
    };
    let (name, shown) = (wording::constraint(project, denial.constraint), texts(shown));
    let mut sentence = format!("`{name}` fails");
    if !bindings.is_empty() {
        sentence += &format!(" for {}", bindings.join(", "));
    }
    if !shown.is_empty() {
        sentence += &format!("\n      on {}", wording::shorten(&shown.join(" ∧ "), 300));
    }
    let mut atoms = [shown, texts(hidden)].concat();
    atoms.sort_unstable();
    atoms.insert(0, format!("{:010}", denial.constraint.0));
    (atoms, sentence)
}
