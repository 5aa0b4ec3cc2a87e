//! Options as the ground facts that are to go and to come.

use std::collections::BTreeSet;

use alp_solver::sldnfa::Witness;
use alp_solver::{Repair, Status};
use alp_syntax::{Constant, Number, read_name, write_symbol};
use alp_theory::{
    Atom, Composer, FactId, Mode, Notation, PredicateId, Program, Rule, Severity, Shape, Symbol,
    Term, Value, Values,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::anchor::{self, Anchor};
use super::arbitrary::arbitrary;
use super::placeholders;
use super::{Choice, Effects, Picks};
use crate::Project;

/// Values for a repair's variables: those given, if they meet its conditions, and placeholders.
pub fn values(
    project: &Project,
    repair: &Repair,
    given: &[Option<Witness>],
) -> Result<Vec<Witness>, String> {
    placeholders::witnesses(project, &project.program.values, repair, given)
}

/// What a user typed for an invented value: a number, a quoted symbol, or else the text itself.
pub fn parse_value(text: &str) -> Witness {
    let text = text.trim();
    let quoted =
        text.len() > 1 && ['"', '\''].iter().any(|&q| text.starts_with(q) && text.ends_with(q));
    match alp_data::plain_number(text) {
        Some(number) => Constant::Number(number),
        None if quoted => Constant::Symbol(read_name(text).into_owned().into()),
        None => Constant::Symbol(text.to_owned().into()),
    }
}

pub(super) struct Intent {
    /// The program's values, and the invented ones.
    pub(super) values: Values,
    pub(super) chosen: Difference,
    /// A way to mend the groups that were not chosen. With it, no violation may remain.
    pub(super) rest: Difference,
    pub(super) placeholders: Vec<String>,
    arbitrary: Vec<String>,
}

#[derive(Default)]
pub(super) struct Difference {
    pub(super) retract: BTreeSet<FactId>,
    pub(super) insert: Vec<NewFact>,
    inserted: FxHashSet<(PredicateId, Vec<Value>)>,
}

pub(super) struct NewFact {
    pub(super) predicate: PredicateId,
    pub(super) row: Vec<Value>,
    /// Without the period.
    pub(super) text: String,
    pub(super) anchor: Anchor,
}

impl Intent {
    pub(super) fn new(project: &Project, picks: &Picks<'_>) -> Result<Intent, String> {
        if !matches!(picks.answer.status, Status::Consistent | Status::Repairable | Status::Unknown)
        {
            return Err("there is no repair to apply".to_owned());
        }
        // Without all its facts, a project would pass any check.
        let mut unread = project.sources.diagnostics().iter().chain(project.tables.diagnostics());
        if let Some(error) = unread.find(|it| it.severity == Severity::Error) {
            return Err(error.message.clone());
        } else if !project.has_facts() {
            return Err("the facts have not been read".to_owned());
        }
        let groups = &picks.answer.groups;
        let mut grounder = Grounder::new(project);
        let (mut chosen, mut rest) = (Difference::default(), Difference::default());
        let mut open = vec![true; groups.len()];
        // A placeholder must not take a name that the user gives in a later group.
        for given in picks.choices.iter().flat_map(|choice| choice.values.iter().flatten()) {
            grounder.values.constant(given);
        }
        for Choice { group, option, values } in picks.choices {
            let repair = groups.get(*group).and_then(|group| group.options.get(*option));
            let repair = repair.filter(|_| std::mem::take(&mut open[*group]));
            grounder.add(repair.ok_or("there is no such option")?, values, &mut chosen)?;
        }
        let placeholders = std::mem::take(&mut grounder.placeholders);
        grounder.is_written = false;
        for (group, _) in groups.iter().zip(open).filter(|(_, open)| *open) {
            match group.options.first() {
                Some(repair) => grounder.add(repair, &[], &mut rest)?,
                None => rest.retract.extend(&group.facts),
            }
        }
        // Any option but the first is someone's decision.
        let defaults = picks.choices.iter().filter(|it| it.option == 0).map(|it| &groups[it.group]);
        let arbitrary = defaults.flat_map(|it| arbitrary(project, it, &it.options[0])).collect();
        let mut intent = Intent { values: grounder.values, chosen, rest, placeholders, arbitrary };
        super::computed::fill(project, &mut intent)?;
        Ok(intent)
    }

    /// All but what becomes of the files.
    pub(super) fn effects(&self) -> Effects {
        let (placeholders, arbitrary) = (self.placeholders.clone(), self.arbitrary.clone());
        Effects { placeholders, arbitrary, ..Effects::default() }
    }

    /// `None` for a compound term.
    pub(super) fn constant(&self, value: Value) -> Option<Constant<'_>> {
        match self.values.shape(value) {
            Shape::Symbol(symbol) => Some(Constant::Symbol(self.values.name(symbol).into())),
            Shape::Number(number) => Some(Constant::Number(number)),
            Shape::Compound(..) => None,
        }
    }
}

impl Difference {
    pub(super) fn set_cell(&mut self, inserted: usize, column: usize, value: Value) {
        let NewFact { predicate, row, .. } = &mut self.insert[inserted];
        self.inserted.remove(&(*predicate, row.clone()));
        row[column] = value;
        self.inserted.insert((*predicate, row.clone()));
    }

    /// Whether a fact is stated once this difference is made.
    pub(super) fn leaves(&self, program: &Program, predicate: PredicateId, row: &[Value]) -> bool {
        match program.predicate(predicate).facts.find(row) {
            Some(row) => !self.retract.contains(&FactId { predicate, row }),
            None => self.inserted.contains(&(predicate, row.to_vec())),
        }
    }
}

/// The fact that states an inserted atom. A hand-written composer keeps its facts under `db`; with
/// no such predicate, the abduced atom itself is written down, and then holds.
pub(super) fn stating(program: &Program, atom: &Term) -> Option<(PredicateId, Vec<Term>)> {
    if program.mode == Mode::Database {
        return as_fact(program, atom);
    }
    // `fact(X, composer) :- insert(X).` says which source an inserted fact has.
    let sourced = |rule: &Rule| {
        let [literal] = &rule.clause.body[..] else { return None };
        let (inserted, (first, source)) = (literal.atom()?, rule.head.arguments.split_first()?);
        let db = program.find_predicate(Composer::DB, rule.head.arguments.len())?;
        (Some(inserted.predicate) == program.composer.insert
            && inserted.arguments == [first.clone()]
            && source.iter().all(Term::is_ground))
        .then(|| (db, std::iter::once(atom).chain(source).cloned().collect()))
    };
    let wrapped = |id: Option<PredicateId>| Some((id?, vec![atom.clone()]));
    let mut rules = program.predicates.iter().flat_map(|predicate| &predicate.rules);
    wrapped(program.composer.db)
        .or_else(|| rules.find_map(sourced))
        .or_else(|| wrapped(program.composer.insert))
}

pub(super) fn as_fact(program: &Program, atom: &Term) -> Option<(PredicateId, Vec<Term>)> {
    let (Term::Symbol(name) | Term::Compound(name, _)) = atom else { return None };
    let predicate = program.find_predicate(program.values.name(*name), atom.children().len())?;
    Some((predicate, atom.children().to_vec()))
}

struct Grounder<'a> {
    project: &'a Project,
    values: Values,
    /// The facts are for a file, and not only for the check.
    is_written: bool,
    placeholders: Vec<String>,
    /// How many placeholders each variable name has had.
    invented: FxHashMap<String, usize>,
    /// The placeholders that the solver has named itself.
    constants: FxHashSet<Symbol>,
    /// The facts `db(A, Source)` of a composer with sources, by `A`.
    sourced: FxHashMap<Value, Vec<FactId>>,
}

/// The values of one option's variables, each also as ALP text.
struct Instance {
    terms: Vec<Term>,
    texts: Vec<String>,
}

impl Grounder<'_> {
    fn new(project: &Project) -> Grounder<'_> {
        let (program, sourced) = (&project.program, project.sourced_facts());
        let (values, (placeholders, invented, constants)) =
            (program.values.clone(), Default::default());
        Grounder { project, values, is_written: true, placeholders, invented, constants, sourced }
    }

    fn add(
        &mut self,
        repair: &Repair,
        given: &[Option<Witness>],
        difference: &mut Difference,
    ) -> Result<(), String> {
        let program = &self.project.program;
        let instance = self.instance(repair, given)?;
        let typed = |atom: &Term| match self.is_written {
            true => placeholders::without_made_up_text(self.project, atom),
            false => Ok(atom.clone()),
        };
        let inserted = repair.insert.iter().map(typed).collect::<Result<Vec<Term>, String>>()?;
        for constant in inserted.iter().flat_map(Term::invented) {
            if self.constants.insert(constant) {
                self.placeholders.push(program.values.name(constant).to_owned());
            }
        }
        difference.retract.extend(&repair.retract);
        let mut facts: Vec<_> = inserted.iter().map(|atom| stating(program, atom)).collect();
        facts.extend(repair.assume.iter().map(|atom| as_fact(program, atom)));
        for atom in &repair.retract_atoms {
            let value = self.value(atom, &instance)?;
            match self.sourced.get(&value) {
                Some(stated) => difference.retract.extend(stated),
                None => facts.push(program.composer.retract.map(|id| (id, vec![atom.clone()]))),
            }
        }
        for fact in facts {
            let (predicate, arguments) = fact.ok_or("the repair adds to no known predicate")?;
            let row = arguments.iter().map(|term| self.value(term, &instance));
            let row = row.collect::<Result<Vec<Value>, String>>()?;
            if !difference.leaves(program, predicate, &row) {
                difference.inserted.insert((predicate, row.clone()));
                let anchor = anchor::find(self.project, repair, predicate, &arguments);
                let atom = Atom { predicate, arguments };
                let text = program.printer(&instance.texts, Notation::Ascii).atom(&atom);
                difference.insert.push(NewFact { predicate, row, text, anchor });
            }
        }
        Ok(())
    }

    fn instance(&mut self, repair: &Repair, given: &[Option<Witness>]) -> Result<Instance, String> {
        let mut instance = Instance { terms: vec![], texts: vec![] };
        let witnesses = if repair.variables.is_empty() {
            vec![]
        } else {
            let numbered = self.numbered(repair, given);
            let find =
                if self.is_written { placeholders::witnesses } else { placeholders::untyped };
            // An error must name the variables as the user sees them.
            find(self.project, &self.values, &numbered, given).map_err(|error| {
                find(self.project, &self.values, repair, given).err().unwrap_or(error)
            })?
        };
        for (index, witness) in witnesses.iter().enumerate() {
            let mut text = String::new();
            match witness {
                Constant::Number(number) => text = number.to_string(),
                Constant::Symbol(symbol) => write_symbol(&mut text, symbol),
            }
            if given.get(index).is_none_or(Option::is_none) {
                self.placeholders.push(match text.as_str() {
                    "null" => format!("null for {}", repair.variables[index]),
                    _ => text.clone(),
                });
            }
            let value = self.values.constant(witness);
            instance.terms.push(self.values.term(value));
            instance.texts.push(text);
        }
        Ok(instance)
    }

    /// A placeholder is named after its variable. Numbering those spares each one a search through
    /// all the placeholders before it.
    fn numbered(&mut self, repair: &Repair, given: &[Option<Witness>]) -> Repair {
        let mut repair = repair.clone();
        for (index, name) in repair.variables.iter_mut().enumerate() {
            if given.get(index).is_none_or(Option::is_none) {
                let count = self.invented.entry(name.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    *name = format!("{name}_{count}");
                }
            }
        }
        repair
    }

    fn value(&mut self, term: &Term, instance: &Instance) -> Result<Value, String> {
        let ground = term.substitute(&mut |variable| {
            instance.terms.get(variable.index()).cloned().unwrap_or(Term::Variable(variable))
        });
        (computed(&ground).and_then(|term| self.values.intern(&term)))
            .ok_or_else(|| "a term of the repair has no value".to_owned())
    }
}

/// A ground term with its arithmetic done.
fn computed(term: &Term) -> Option<Term> {
    let children = term.children().iter().map(computed).collect::<Option<Vec<Term>>>()?;
    match (term, children.first(), children.last()) {
        (Term::Compound(name, _), ..) => Some(Term::Compound(*name, children)),
        (Term::Arithmetic(operator, _), Some(Term::Number(left)), Some(Term::Number(right))) => {
            Number::apply(*operator, *left, *right).ok().map(Term::Number)
        }
        _ => Some(term.clone()),
    }
}
