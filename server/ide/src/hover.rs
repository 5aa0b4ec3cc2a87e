//! Hover on a whole statement: a constraint's denial form, how a fact fares, what a `#load` reads.

use alp_syntax::Span;
use alp_syntax::ast::StatementKind;
use alp_theory::{ConstraintId, FactId, LoadId, Location};

use crate::repairs::Repairs;
use crate::{Markup, Project, tables, wording};

/// How many lines of one step are shown.
const LINES: usize = 24;
const SOURCES: usize = 12;

/// `facts` and `repairs` may be some edits behind `project`.
pub fn statement(
    project: &Project,
    facts: Option<&Project>,
    repairs: Option<&Repairs>,
    cursor: Location,
    markdown: bool,
) -> Option<(Span, String)> {
    let statement = project.sources.parse(cursor.file)?.statement_at(cursor.span.start)?;
    let is_here =
        |place: Location| place.file == cursor.file && place.span.start == statement.span.start;
    let program = &project.program;
    let mut markup = Markup::new(markdown);
    let text = match &statement.kind {
        StatementKind::Fact { atom, .. } => {
            if let Some((repairs, fact)) =
                repairs.and_then(|it| Some((it, it.project().written_fact(atom)?)))
            {
                standing(&mut markup, repairs, fact);
            }
            if let Some((facts, fact)) = facts.and_then(|it| Some((it, it.written_fact(atom)?))) {
                sources(&mut markup, facts, fact);
            }
            markup.finish()
        }
        StatementKind::Load(_) => {
            let id = program.loads.iter().position(|load| is_here(load.location))?;
            tables::hover(project, LoadId(id as u32), markdown)
        }
        _ => {
            let id =
                program.constraints.iter().position(|constraint| is_here(constraint.location))?;
            denial_form(&mut markup, project, ConstraintId(id as u32));
            markup.finish()
        }
    };
    (!text.is_empty()).then_some((statement.span, text))
}

fn denial_form(markup: &mut Markup, project: &Project, id: ConstraintId) {
    let (program, notation) = (&project.program, project.notation_of(id));
    let denials = program.denial_form(id, notation);
    if denials.is_empty() {
        return;
    }
    markup.bold("Denial form").block(&excerpt(&denials));
    for (number, (reason, lines)) in (1..).zip(program.denial_steps(id, notation)) {
        markup.bold(&format!("{number}.")).text(" ").text(reason).block(&excerpt(&lines));
    }
}

fn excerpt(lines: &[String]) -> String {
    let mut shown: Vec<String> =
        lines.iter().take(LINES).map(|line| wording::shorten(line, 400)).collect();
    if lines.len() > LINES {
        shown.push(format!("% and {}", wording::plural(lines.len() - LINES, "more line")));
    }
    shown.join("\n")
}

fn standing(markup: &mut Markup, repairs: &Repairs, fact: FactId) {
    if repairs.stale {
        markup.paragraph().text("The repairs are stale.");
        return;
    }
    let Some(value) = repairs.value_of(fact) else { return };
    let meaning = if value == "t" { "keeps" } else { "retracts" };
    markup
        .paragraph()
        .text("Value ")
        .bold(value)
        .text(&format!(": the shown repair {meaning} this fact. "));
    let repairs_named = format!(" of the preferred repairs ({})", repairs.criterion.name());
    match repairs.kept_in(fact) {
        Some(some) => markup.text("It is kept in ").bold(some).text(&repairs_named).text("."),
        None => markup.text(&format!("How it fares in the rest{repairs_named} is not known.")),
    };
}

fn sources(markup: &mut Markup, project: &Project, fact: FactId) {
    let sources = project.program.sources_of(fact);
    for (index, id) in sources.iter().take(SOURCES).enumerate() {
        let source = &project.program.sources[id.index()];
        if index == 0 {
            markup.paragraph().text("Stated by ")
        } else {
            markup.text(", ")
        };
        markup.code(&source.name).text(&format!(" (trust {})", source.trust));
    }
    if sources.len() > SOURCES {
        markup.text(&format!(" and {} more", sources.len() - SOURCES));
    }
}
