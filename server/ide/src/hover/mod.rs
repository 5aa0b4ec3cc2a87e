//! Hover on a statement: how a ground atom fares, a constraint's denial form, what a `#load` reads.
//!
//! The other hovers are beside it: `name` finds the word at the cursor, for `predicate`,
//! `builtin` and `variable`, and `load` describes a table. All write through `markup`.

mod builtin;
pub(crate) mod load;
pub(crate) mod markup;
pub(crate) mod name;
mod predicate;
mod variable;

use alp_syntax::Span;
use alp_syntax::ast::{Atom, Formula, FormulaKind, Statement, StatementKind};
use alp_theory::{ConstraintId, FactId, LoadId, Location};

use crate::project::lookup::GroundAtom;
use crate::project::tables;
use crate::repairs::{Changed, Repairs, Standing};
use crate::{Markup, Project, wording};

/// Of one step towards the denial form.
const MOST_LINES: usize = 24;
const MOST_SOURCES: usize = 12;

/// `facts` and `repairs` may be some edits behind `project`.
pub fn statement(
    project: &Project,
    facts: Option<&Project>,
    repairs: Option<&Repairs>,
    cursor: Location,
    markdown: bool,
) -> Option<(Span, String)> {
    let statement = project.sources.parse(cursor.file)?.statement_at(cursor.span.start)?;
    let here = Location { span: statement.span, ..cursor };
    if let Some(load) = project.program.loads.iter().position(|load| load.location == here) {
        let text = tables::hover(project, LoadId(load as u32), markdown);
        return (!text.is_empty()).then_some((statement.span, text));
    }
    let mut markup = Markup::new(markdown);
    if let Some(atom) = atom_at(&statement, cursor.span.start) {
        if let Some(repairs) = repairs {
            standing(&mut markup, repairs, atom);
        }
        if let Some(facts) = facts
            && let Some(GroundAtom::Stated(fact)) = facts.ground_atom(atom)
        {
            sources(&mut markup, facts, fact);
        }
    }
    if let Some(id) = project.constraint_at(here) {
        denial_form(&mut markup, project, id);
    }
    let text = markup.finish();
    (!text.is_empty()).then_some((statement.span, text))
}

/// A fact's own atom, or the one at an offset in a formula.
fn atom_at(statement: &Statement, offset: u32) -> Option<&Atom> {
    if let StatementKind::Fact { atom, .. } = &statement.kind {
        return Some(atom);
    }
    let mut pending: Vec<&Formula> = statement.formula().into_iter().collect();
    while let Some(formula) = pending.pop() {
        match &formula.kind {
            FormulaKind::Atom(atom) if atom.span.touches(offset) => return Some(atom),
            _ => pending.extend(formula.parts()),
        }
    }
    None
}

fn denial_form(markup: &mut Markup, project: &Project, id: ConstraintId) {
    let (program, notation) = (&project.program, project.notation_of(id));
    let denials = program.denial_form(id, notation);
    if denials.is_empty() {
        return;
    }
    markup.paragraph().bold("Denial form").block(&excerpt(&denials));
    let steps = program.denial_steps(id, notation);
    let is_the_form = |lines: &[String]| lines.concat() == denials.concat().trim_end_matches('.');
    // A denial that is written in its form would be shown thrice.
    if steps.first().is_some_and(|(_, lines)| is_the_form(lines)) {
        return;
    }
    for (number, (reason, lines)) in (1..).zip(steps) {
        markup.bold(&format!("{number}.")).text(" ").text(reason).block(&excerpt(&lines));
    }
}

fn excerpt(lines: &[String]) -> String {
    let mut shown: Vec<String> =
        lines.iter().take(MOST_LINES).map(|line| wording::shorten(line, 400)).collect();
    if lines.len() > MOST_LINES {
        shown.push(format!("% and {}", wording::plural(lines.len() - MOST_LINES, "more line")));
    }
    shown.join("\n")
}

/// The value is that of Proposition 4: ⊤ if the repair changes the atom, else t if it is stated, else f.
fn standing(markup: &mut Markup, repairs: &Repairs, atom: &Atom) {
    let Some(atom) = repairs.project().ground_atom(atom) else { return };
    if repairs.stale {
        markup.paragraph().text("The repairs are stale.");
        return;
    }
    let Some(Standing { shown, preferred }) = repairs.standing(&atom) else { return };
    let is_stated = matches!(atom, GroundAtom::Stated(_));
    // In most fonts ⊤ looks like a T, so each value is named too.
    let (value, reason) = match (is_stated, shown) {
        (true, Changed::Never) => ("t", "(true): the shown repair keeps this fact"),
        (true, _) => ("⊤", "(inconsistent): the shown repair retracts this fact"),
        (false, Changed::Never) => {
            ("f", "(false): it is not stated, and the shown repair does not insert it")
        }
        (false, Changed::Sometimes) => (
            "⊤ or f",
            "(inconsistent or false): the shown repair inserts it for some invented values only",
        ),
        (false, Changed::Always) => ("⊤", "(inconsistent): the shown repair inserts this fact"),
    };
    markup.paragraph().text("Value ").bold(value).text(&format!(" {reason}. "));
    let of_all = format!(" of the preferred repairs ({})", repairs.criterion.name());
    let share = match (is_stated, preferred) {
        (_, None) => {
            markup.text(&format!("How it fares in the rest{of_all} is not known."));
            return;
        }
        (_, Some(Changed::Sometimes)) => "some",
        (true, Some(Changed::Never)) | (false, Some(Changed::Always)) => "all",
        (true, Some(Changed::Always)) | (false, Some(Changed::Never)) => "none",
    };
    let verb = if is_stated { "kept" } else { "inserted" };
    markup.text(&format!("It is {verb} in ")).bold(share).text(&of_all).text(".");
}

fn sources(markup: &mut Markup, project: &Project, fact: FactId) {
    let sources = project.program.sources_of(fact);
    for (index, id) in sources.iter().take(MOST_SOURCES).enumerate() {
        let source = &project.program.sources[id.index()];
        if index == 0 {
            markup.paragraph().text("Stated by ")
        } else {
            markup.text(", ")
        };
        markup.code(&source.name).text(&format!(" (trust {})", source.trust));
    }
    if sources.len() > MOST_SOURCES {
        markup.text(&format!(" and {} more", sources.len() - MOST_SOURCES));
    }
}

#[cfg(test)]
mod tests;
