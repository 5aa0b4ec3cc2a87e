//! Diagnostics for people, with the lines that they mark.

use std::collections::HashMap;

use alp_ide::{Project, diagnostics, explain, wording};
use alp_theory::{Diagnostic, Location, Severity};
use annotate_snippets::{Annotation, AnnotationKind, Level, Renderer, Snippet};

use super::output::Output;

const MOST_RELATED: usize = 10;
/// Marks that are further apart, in lines, get an excerpt each.
const NEARBY: u32 = 100;

#[derive(Clone, Copy)]
struct Mark<'a> {
    location: Location,
    kind: AnnotationKind,
    label: Option<&'a str>,
}

pub(crate) fn write_all<'a>(
    out: &mut Output,
    project: &Project,
    diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
) {
    for diagnostic in diagnostics {
        if !out.closed() {
            write(out, project, diagnostic);
        }
    }
}

/// Writes to standard error, beside an answer.
pub(crate) fn warn(project: &Project, diagnostics: &[Diagnostic]) {
    let mut out = Output::stderr();
    write_all(&mut out, project, without_echoes(diagnostics));
    out.flush();
}

/// An editor marks each member of a conflict, but one excerpt shows them all.
pub(crate) fn without_echoes(diagnostics: &[Diagnostic]) -> Vec<&Diagnostic> {
    // For each place, the diagnostics kept so far that mark it.
    let mut marking: HashMap<Location, Vec<&Diagnostic>> = HashMap::new();
    let mut kept = vec![];
    for diagnostic in diagnostics {
        let covers = |earlier: &&Diagnostic| {
            earlier.code == diagnostic.code
                && places(diagnostic).all(|place| places(earlier).any(|other| other == place))
        };
        if !matches!(diagnostic.code, diagnostics::VIOLATION | explain::UNREPAIRABLE) {
            kept.push(diagnostic);
        } else if !marking
            .get(&diagnostic.location)
            .is_some_and(|earlier| earlier.iter().any(covers))
        {
            kept.push(diagnostic);
            for (place, _) in &diagnostic.related {
                marking.entry(*place).or_default().push(diagnostic);
            }
        }
    }
    kept
}

/// `staff.alp:9`
pub(crate) fn place(project: &Project, location: Location) -> String {
    let line = project.lines(location.file).line_of(location.span.start) + 1;
    format!("{}:{line}", project.sources.path(location.file).display())
}

/// A fix's title opens with a capital, and a line of help does not.
fn as_clause(title: &str) -> String {
    let mut letters = title.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

fn places(diagnostic: &Diagnostic) -> impl Iterator<Item = Location> {
    diagnostic.related.iter().map(|(place, _)| *place).chain([diagnostic.location])
}

fn write(out: &mut Output, project: &Project, diagnostic: &Diagnostic) {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        other => Level::NOTE.with_name(wording::severity(other)),
    };
    let unmarked = diagnostic.related.len().saturating_sub(MOST_RELATED);
    let rest = (unmarked > 0).then(|| format!("and {}", wording::plural(unmarked, "more place")));
    let help =
        diagnostic.help.clone().or(diagnostic.fixes.first().map(|fix| as_clause(&fix.title)));
    let excerpts = clusters(project, diagnostic).into_iter().map(|marks| excerpt(project, &marks));
    let report = level
        .primary_title(&diagnostic.message)
        .id(diagnostic.code)
        .elements(excerpts)
        .elements(rest.map(|rest| Level::NOTE.message(rest)))
        .elements(help.map(|help| Level::HELP.message(help)));
    let renderer = if out.colour { Renderer::styled() } else { Renderer::plain() };
    out.line(&renderer.render(&[report]));
    out.line("");
}

/// The marks that share an excerpt, those with the diagnostic's own first.
fn clusters<'a>(project: &Project, diagnostic: &'a Diagnostic) -> Vec<Vec<Mark<'a>>> {
    let line = |location: Location| project.lines(location.file).line_of(location.span.start);
    let label = diagnostic.label.as_deref();
    let mut clusters =
        vec![vec![Mark { location: diagnostic.location, kind: AnnotationKind::Primary, label }]];
    for (location, label) in diagnostic.related.iter().take(MOST_RELATED) {
        let mark = Mark { location: *location, kind: AnnotationKind::Context, label: Some(label) };
        let near = |first: Location| {
            first.file == location.file && line(first).abs_diff(line(*location)) <= NEARBY
        };
        match clusters.iter_mut().find(|cluster| near(cluster[0].location)) {
            Some(cluster) => cluster.push(mark),
            None => clusters.push(vec![mark]),
        }
    }
    clusters
}

/// Only the marked lines are handed over, so the cost does not grow with the file.
fn excerpt<'a>(project: &Project, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
    let Location { file, span } = marks[0].location;
    let whole = marks.iter().fold(span, |whole, mark| whole.cover(mark.location.span));
    let (text, lines) = (project.text(file), project.lines(file));
    let first = lines.line_of(whole.start);
    let start = lines.line_span(text, first).start as usize;
    let end = lines.line_span(text, lines.line_of(whole.end)).end.max(whole.end) as usize;
    let shown = text.get(start..end).unwrap_or_default();
    // The renderer knows no lone CR as a line end.
    let shown = if shown.contains('\n') { shown.to_owned() } else { shown.replace('\r', "\n") };
    let offset = |at: u32| shown.floor_char_boundary(at as usize - start);
    let annotation = |mark: &Mark<'a>| {
        let span = mark.location.span;
        mark.kind.span(offset(span.start)..offset(span.end)).label(mark.label)
    };
    let annotations: Vec<Annotation<'a>> = marks.iter().map(annotation).collect();
    Snippet::source(shown)
        .path(project.sources.path(file).display().to_string())
        .line_start(first as usize + 1)
        .annotations(annotations)
}
