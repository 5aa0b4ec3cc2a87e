//! All that the server asks of this crate: for a file, for a cursor, and for a result.

use std::collections::BTreeMap;

use alp_solver::Status;
use alp_syntax::{Parse, Span, TextEdit};
use alp_theory::{Diagnostic, FileId, Fix, Location};

use super::typing::{Typist, budget};
use crate::diagnostics::pages;
use crate::repairs::Repairs;
use crate::repairs::lenses::Board;
use crate::{Project, diagnostics, explain, hover, language, touch};

/// Returns the diagnostics, which the code actions at each cursor start from.
pub(super) fn of_file(typist: &Typist<'_>, file: FileId) -> Vec<Diagnostic> {
    let (project, text) = (&typist.outline, typist.full.text(file));
    let whole = Location { file, span: Span::new(0, text.len()) };
    let end = Location { file, span: Span::new(text.len(), text.len()) };
    let found = diagnostics::near(&typist.full, Some(end), diagnostics::VIOLATION_CAP, &budget());
    check_diagnostics(project, &diagnostics::without_violations(project));
    check_diagnostics(project, &found);
    check_fixes(project, &diagnostics::fixes_for_all(project, file));
    marks(typist, whole);
    if project.sources.parse(file).is_none() {
        return found;
    }

    let (repairs, answers) = (typist.repairs.as_ref(), &typist.answers);
    let board = Board { project, repairs, answers, progress: None, is_querying: false, focus: end };
    check_spans(project, file, board.lenses(file).iter().map(|lens| lens.span));
    let tokens = language::semantic_tokens(project, file, whole.span);
    check_spans(project, file, tokens.iter().map(|token| token.span));
    check_spans(project, file, language::links(project, file).iter().map(|link| link.0));
    let symbols = language::document_symbols(project, file);
    check_spans(project, file, symbols.iter().flat_map(|it| [it.span, it.focus]));
    for (file, symbol) in language::workspace_symbols(project, "") {
        check_spans(project, file, [symbol.focus]);
    }
    let lines = project.lines(file).line_count();
    assert!(language::folds(project, file).iter().all(|fold| fold.last_line < lines));
    check_edits(project, file, &language::format(project, file, whole.span));
    found
}

pub(super) fn at_cursor(typist: &Typist<'_>, found: &[Diagnostic], file: FileId, offset: u32) {
    let cursor = Location { file, span: Span { start: offset, end: offset } };
    marks(typist, cursor);
    if let Some(repairs) = typist.repairs.as_ref().filter(|it| !it.conflicts().is_empty()) {
        let here = found.iter().filter(|diagnostic| touch(diagnostic.location, cursor));
        let offered = here.filter_map(|diagnostic| repairs.conflict_at(diagnostic.location));
        let beside = [true, false].map(|forwards| repairs.conflict_beside(Some(cursor), forwards));
        let mut all = offered.chain(beside).chain(repairs.conflict_near(cursor));
        assert!(all.all(|conflict| repairs.conflicts().contains(&conflict)));
    }
    if typist.outline.sources.parse(file).is_some() {
        reading(typist, cursor);
        writing(typist, cursor);
    }
}

/// The explorer, the documents and Apply. Leaves the last option of each conflict on show.
pub(super) fn of_result(repairs: &mut Repairs) {
    let project = &*repairs.drift.base.clone();
    let locate = |place: Location| check_spans(project, place.file, [place.span]);
    for conflict in repairs.filter(None, None) {
        for option in 0..repairs.group(conflict).options.len() {
            repairs.choose(conflict, option).unwrap();
            assert!(repairs.option_title(conflict, option).starts_with("Repair"));
            assert!(repairs.set_values(conflict, &BTreeMap::new()).valid);
        }
        repairs.entry(conflict, locate);
        repairs.detail(conflict, 200, locate);
        if let Some(option) = repairs.shown(conflict) {
            assert_ne!(explain::why(project, repairs.group(conflict), option, &budget()), "");
        }
    }
    if let Ok(plan) = repairs.plan(repairs.conflicts(), &budget()) {
        plan.diff(project);
        for (file, edits) in plan.text_edits().unwrap_or_default() {
            check_edits(project, file, &edits);
        }
    }
    if repairs.answer.status == Status::Unrepairable {
        check_diagnostics(project, &explain::unrepairable(project, &budget()));
    }
    repairs.summary();
    assert!(repairs.report().starts_with(&repairs.title()));
    assert_ne!(explain::models(project, &repairs.answer, Some(3)), "");
    for document in [explain::denials(project), project.program.meta_theory()] {
        assert_eq!(Parse::new(&*document).errors(), [], "{document}");
    }
}

/// Inlay hints are made of the same marks.
fn marks(typist: &Typist<'_>, within: Location) {
    let Some(repairs) = &typist.repairs else { return };
    let marks = repairs.marks(within, typist.outline.sources.parse(within.file).is_none());
    let places = [&marks.retract, &marks.conflicts, &marks.loads].into_iter().flatten();
    check_places(&typist.outline, places.map(|mark| mark.0));
    for &(place, insertion) in &marks.insert {
        check_places(&typist.outline, [place]);
        assert_ne!(repairs.insertion(insertion).1, "");
    }
}

fn reading(typist: &Typist<'_>, cursor: Location) {
    let (project, facts) = (&typist.outline, Some(&*typist.full));
    let (file, offset) = (cursor.file, cursor.span.start);
    let name = language::hover(project, facts, file, offset, true);
    let statement = hover::statement(project, facts, typist.repairs.as_ref(), cursor, true);
    check_spans(project, file, name.into_iter().chain(statement).map(|hover| hover.0));
    check_places(project, language::definition(project, file, offset));
    check_places(project, language::references(project, file, offset, true));
    check_places(project, language::first_uses(project, file, offset));
    check_places(project, language::highlights(project, file, offset).iter().map(|it| it.location));
    check_spans(project, file, language::selection_ranges(project, file, offset));
}

fn writing(typist: &Typist<'_>, cursor: Location) {
    let (project, facts) = (&typist.outline, Some(&*typist.full));
    let (file, offset) = (cursor.file, cursor.span.start);
    check_spans(project, file, [language::complete(project, facts, file, offset).span]);
    if let Some(help) = language::signature_help(project, facts, file, offset) {
        assert!(help.active_signature < help.signatures.len());
    }
    if let Ok(span) = language::prepare_rename(project, facts, file, offset) {
        check_spans(project, file, [span]);
        let is_variable = project.text(file)[span.range()].starts_with(char::is_uppercase);
        let name = if is_variable { "New" } else { "new" };
        for (file, edits) in
            language::rename(project, facts, file, offset, name).unwrap_or_default()
        {
            check_edits(project, file, &edits);
        }
    }
    check_fixes(project, &language::actions(project, file, cursor.span));
}

fn check_diagnostics(project: &Project, found: &[Diagnostic]) {
    for diagnostic in found {
        let related = diagnostic.related.iter().map(|(place, _)| *place);
        check_places(project, related.chain([diagnostic.location]));
        check_fixes(project, &diagnostic.fixes);
        assert!(pages::page(diagnostic.code).is_some(), "{}", diagnostic.code);
    }
}

fn check_fixes(project: &Project, fixes: &[Fix]) {
    fixes.iter().for_each(|fix| check_edits(project, fix.file, &fix.edits));
}

/// Edits that overlap, or that lie outside the text, cannot be applied.
fn check_edits(project: &Project, file: FileId, edits: &[TextEdit]) {
    TextEdit::apply_all(edits, project.text(file));
}

fn check_places(project: &Project, places: impl IntoIterator<Item = Location>) {
    places.into_iter().for_each(|place| check_spans(project, place.file, [place.span]));
}

fn check_spans(project: &Project, file: FileId, spans: impl IntoIterator<Item = Span>) {
    let text = project.text(file);
    for span in spans {
        assert!(text.get(span.range()).is_some(), "{span:?} in {text:?}");
    }
}
