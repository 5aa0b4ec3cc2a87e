//! One option's changes for people, a line each.

use alp_ide::{Project, wording};
use alp_solver::Repair;
use alp_theory::{ConstraintId, FactId, Notation, Program, Term};

use super::output::{Output, style};

/// How many sources of a retracted fact are named.
const MOST_SOURCES: usize = 4;

/// The first line opens with `lead`, and the others with as many spaces.
pub(crate) fn write(
    out: &mut Output,
    project: &Project,
    option: &Repair,
    constraints: &[ConstraintId],
    lead: &str,
) {
    let program = &project.program;
    let printer = program.printer(&option.variables, Notation::Unicode);
    let indent = " ".repeat(lead.len());
    let mut lead = Some(lead);
    let mut line = |style, verb: &str, text: &str, aside: &str| {
        out.push(lead.take().unwrap_or(&indent));
        out.styled(style, verb);
        out.push(text);
        if !aside.is_empty() {
            out.styled(style::ASIDE, aside);
        }
        out.push("\n");
    };
    for &fact in &option.retract {
        let text = wording::fact(project, fact, constraints);
        line(style::RETRACT, "retract ", &text, &sources(program, fact));
    }
    for (style, verb, atoms) in [
        (style::RETRACT, "retract ", &option.retract_atoms),
        (style::INSERT, "insert  ", &option.insert),
        (style::INSERT, "assume  ", &option.assume),
    ] {
        atoms.iter().for_each(|atom| line(style, verb, &printer.term(atom), ""));
    }
    if option.size() == 0 {
        line(style::INSERT, "assume  ", "nothing", "");
    }
    if !option.conditions.is_empty() {
        let conditions = option.condition_summary(program, Notation::Unicode);
        line(style::CONDITION, "where   ", &conditions, "");
    }
}

/// Says what a constant such as `new1` is, if one of these terms has any.
pub(crate) fn explain_invented<'a>(
    out: &mut Output,
    program: &Program,
    shown: impl IntoIterator<Item = &'a Term>,
) {
    if let Some(constant) = shown.into_iter().flat_map(Term::invented).next() {
        let name = program.values.name(constant);
        let note =
            format!("{name} and its like are invented values that occur nowhere in the data");
        out.styled(style::ASIDE, &format!("\n{note}\n"));
    }
}

/// `  from registry, website`, or nothing.
fn sources(program: &Program, fact: FactId) -> String {
    let sources = program.sources_of(fact);
    let mut text = String::new();
    for source in sources.iter().take(MOST_SOURCES) {
        text.push_str(if text.is_empty() { "  from " } else { ", " });
        alp_syntax::write_symbol(&mut text, &program.sources[source.index()].name);
    }
    if sources.len() > MOST_SOURCES {
        text.push_str(&format!(" and {} more", sources.len() - MOST_SOURCES));
    }
    text
}
