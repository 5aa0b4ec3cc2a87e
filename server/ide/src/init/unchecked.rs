//! The note on a loaded database whose declared constraints the theory leaves out. Without them,
//! "consistent" says nothing of a broken foreign key.

use alp_syntax::{Span, TextEdit, line_ending};
use alp_theory::{Diagnostic, FileId, Literal, Location, Mode, Severity};

use super::declared::Declaring;
use super::rule::{Demand, Rule};
use crate::project::tables::Loaded;
use crate::{Project, wording};

pub(crate) const CODE: &str = "unchecked-schema";
/// How many of the rules the note spells out.
const NAMED: usize = 3;

/// One note for each database, on its first `#load` that lacks a rule.
pub(crate) fn check(project: &Project) -> Vec<Diagnostic> {
    if project.program.mode != Mode::Database {
        return vec![];
    }
    project.sources.ids().filter_map(|file| note(project, file)).collect()
}

fn note(project: &Project, file: FileId) -> Option<Diagnostic> {
    let program = &project.program;
    let declaring = |load| {
        let load: &Loaded = load;
        let entry = &program.loads[load.id.index()];
        let columns = program.predicate(entry.predicate?).columns.as_ref()?;
        let name =
            |index| Some(columns.get(entry.cells.iter().position(|&it| it == index)?)?.as_str());
        let table = Declaring {
            schema: load.table().schema()?,
            selection: &load.selection,
            relation: program.name(entry.predicate?),
            names: (0..load.selection.names().len()).map(name).collect::<Option<_>>()?,
        };
        Some((entry.location, table))
    };
    let (places, tables): (Vec<Location>, Vec<Declaring<'_>>) =
        project.tables.loaded().filter(|load| load.file == file).filter_map(declaring).unzip();
    tables.first()?;
    let statements = project.sources.texts().flat_map(|file| file.parse.statements());
    let mut stated: Vec<Rule> = statements.filter_map(|it| Rule::stated_by(&it.kind)).collect();
    let mut missing: Vec<(Location, Rule)> = vec![];
    for (&place, table) in places.iter().zip(&tables) {
        for rule in table.rules(&tables) {
            if let Some(rest) = unstated(project, rule, &stated) {
                stated.push(rest.clone());
                missing.push((place, rest));
            }
        }
    }
    let &(first, _) = missing.first()?;
    // SQLite holds the rows to the others itself, but to a foreign key only when it is asked to.
    let mut rules: Vec<&Rule> = missing.iter().map(|(_, rule)| rule).collect();
    rules.sort_by_key(|rule| !matches!(rule.demand, Demand::Reference(_)));
    let named: Vec<String> = rules.iter().take(NAMED).map(|rule| format!("`{rule}`")).collect();
    let more = if missing.len() > NAMED { " and more" } else { "" };
    let message = format!(
        "this database declares {} that alp does not check: {}{more}",
        wording::plural(missing.len(), "constraint"),
        wording::shorten(&named.join(", "), 300),
    );
    let note = Diagnostic::new(Severity::Information, CODE, first, message);
    let help = "only the constraints in the text count; add them, or start from `alp init`";
    Some(
        note.with_help(help)
            .with_fix("Add the declared constraints", additions(project, first, &missing)),
    )
}

/// The part of a rule that the text does not have.
fn unstated(project: &Project, mut rule: Rule, stated: &[Rule]) -> Option<Rule> {
    let is_stated = |rule: &Rule| stated.iter().any(|it| it.implies(rule));
    if rule.demand == Demand::Required {
        let mut alone = rule.clone();
        rule.from.names.retain(|name| {
            alone.from.names = vec![name.clone()];
            !is_stated(&alone)
        });
    }
    (!rule.from.names.is_empty() && !is_stated(&rule) && !is_spelt_out(project, &rule))
        .then_some(rule)
}

/// Whether a formula demands a row of the parent for a row of the child.
fn is_spelt_out(project: &Project, rule: &Rule) -> bool {
    let (program, Demand::Reference(parent)) = (&project.program, &rule.demand) else {
        return false;
    };
    let is_of = |literal: &Literal, relation: &str| {
        literal.atom().is_some_and(|it| program.name(it.predicate) == relation)
    };
    program.denials.iter().map(|denial| &denial.clause).any(|clause| {
        let called = program.rules_under([clause]).into_iter().flat_map(|rule| &rule.clause.body);
        !project.excerpt(clause.location).starts_with('#')
            && clause.body.iter().any(|it| it.positive && is_of(it, &rule.from.relation))
            && clause
                .body
                .iter()
                .filter(|it| !it.positive)
                .chain(called)
                .any(|it| is_of(it, &parent.relation))
    })
}

/// Each rule goes below its `#load`, or below the first if its own is in another file.
fn additions(project: &Project, first: Location, missing: &[(Location, Rule)]) -> Vec<TextEdit> {
    let text = project.text(first.file);
    let mut edits: Vec<TextEdit> = vec![];
    for (load, rule) in missing {
        let end = if load.file == first.file { load } else { &first }.span.end as usize;
        let line = text[end..].split(['\r', '\n']).next().unwrap_or_default();
        let end = if line.trim_start().starts_with('%') { end + line.len() } else { end };
        let (span, added) = (Span::new(end, end), format!("{}{rule}", line_ending(text)));
        match edits.iter_mut().find(|edit| edit.span == span) {
            Some(edit) => edit.text += &added,
            None => edits.push(TextEdit { span, text: added }),
        }
    }
    edits
}
