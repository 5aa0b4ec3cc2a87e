//! What stands in the text: lenses, inlay hints and hovers.

use alp_ide::lenses::{Action, Lens, around};
use alp_ide::repairs::Marks;
use alp_ide::{hover, language, wording};
use alp_syntax::Span;
use alp_theory::Location;
use lsp_types::{
    CodeLens, Hover, HoverContents, InlayHint, InlayHintLabel, MarkupContent, MarkupKind, Position,
    Range,
};
use serde_json::json;

use super::names::Name;
use crate::lsp::state::view::View;

/// How many marks of each kind one request gets.
pub(crate) const MARKS: usize = 1000;

pub(crate) fn lenses(view: &View) -> Vec<CodeLens> {
    let lenses = view.board().lenses(view.snapshot.file);
    lenses.into_iter().map(|lens| code_lens(view, lens)).collect()
}

pub(crate) fn hints(view: &View, range: Range) -> Vec<InlayHint> {
    let Some(repairs) = view.repairs() else { return vec![] };
    let marks = marks_in(view, Some(range));
    let mut labels: Vec<(Location, String)> = vec![];
    if !view.snapshot.support.loads {
        labels.extend(marks.loads.iter().map(|&(at, facts)| (at, load_label(facts))));
    }
    if !view.snapshot.support.marks {
        labels.extend(
            around(&marks.retract, view.focus, MARKS)
                .iter()
                .map(|&(at, _)| (at, "retract".to_owned())),
        );
        labels.extend(around(&marks.insert, view.focus, MARKS).iter().map(|&(at, insertion)| {
            let (verb, text) = repairs.insertion(insertion);
            (at, format!("{verb} {text}"))
        }));
    }
    labels.sort_by_key(|(at, _)| at.span.end);
    let snapshot = &view.snapshot;
    let hint = |(at, label): (Location, String)| InlayHint {
        position: snapshot.position(at.span.end),
        label: InlayHintLabel::String(repairs.dated(label)),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    labels.into_iter().map(hint).collect()
}

pub(crate) fn load_label(facts: usize) -> String {
    format!("retract {}", wording::plural(facts, "fact"))
}

pub(crate) fn marks_in(view: &View, range: Option<Range>) -> Marks {
    let Some(repairs) = view.repairs() else { return Marks::default() };
    let whole = Span { start: 0, end: u32::MAX };
    let span = range.map_or(whole, |range| view.snapshot.span(range));
    repairs.marks(Location { file: view.snapshot.file, span }, !view.is_text())
}

/// What there is to say of the name under the cursor, and then of its statement.
pub(crate) fn hover(view: &View, position: Position) -> Option<Hover> {
    let snapshot = &view.snapshot;
    let (project, facts) = (&*snapshot.project, snapshot.facts.as_deref());
    let (offset, markdown) = (snapshot.offset(position), snapshot.support.markdown);
    let cursor = Location { file: snapshot.file, span: Span { start: offset, end: offset } };
    let name = language::hover(project, facts, snapshot.file, offset, markdown);
    let statement = hover::statement(project, facts, view.repairs(), cursor, markdown);
    let (spans, texts): (Vec<Span>, Vec<String>) = name.into_iter().chain(statement).unzip();
    let (kind, rule) = if markdown {
        (MarkupKind::Markdown, "\n\n---\n\n")
    } else {
        (MarkupKind::PlainText, "\n\n")
    };
    Some(Hover {
        range: Some(snapshot.range(*spans.first()?)),
        contents: HoverContents::Markup(MarkupContent { kind, value: texts.join(rule) }),
    })
}

fn code_lens(view: &View, lens: Lens) -> CodeLens {
    let result = view.shown.as_ref().map(|shown| shown.result);
    let range = view.snapshot.range(lens.span);
    let on = |conflict: usize| json!({"result": result, "conflict": conflict});
    let show =
        |kind: &str, conflict: usize| json!({"kind": kind, "result": result, "conflict": conflict});
    let (name, arguments) = match lens.action {
        Action::Compute => (Name::Compute, json!({})),
        Action::Cancel => (Name::Cancel, json!({})),
        Action::NextCriterion => (Name::SetCriterion, json!({})),
        Action::ShowRepairs => (Name::Show, json!({"kind": "repairs"})),
        Action::ApplyAll => (Name::ApplyAll, json!({"result": result})),
        Action::Select(conflict) => (Name::Select, on(conflict)),
        Action::Reveal(conflict) => (Name::Reveal, on(conflict)),
        Action::NextOption(conflict) => (Name::NextOption, on(conflict)),
        Action::Apply(conflict) => (Name::Apply, on(conflict)),
        Action::ShowDiff(conflict) => (Name::Show, show("diff", conflict)),
        Action::Why(conflict) => (Name::Show, show("derivation", conflict)),
        Action::RunQuery => (Name::RunQuery, json!({"position": range.start})),
        Action::ShowAnswers => (Name::Show, json!({"kind": "answers"})),
    };
    CodeLens { range, command: Some(name.command(view, lens.title, arguments)), data: None }
}
