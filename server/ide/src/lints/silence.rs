//! The comments `% alp: allow(code, code)` and `% alp: allow-file(code)`.

use alp_syntax::{Parse, Span};
use alp_theory::Diagnostic;
use memchr::memmem;

use crate::Project;

const MARK: &str = "alp:";
/// How far a comment's line is followed, in a file that is one long line.
const REACH: usize = 10_000;

pub(super) fn apply(project: &Project, found: &mut Vec<Diagnostic>) {
    for file in project.sources.texts() {
        if found.iter().all(|finding| finding.location.file != file.id) {
            continue;
        }
        let marks = memmem::find_iter(file.parse.text().as_bytes(), MARK);
        for (codes, scope) in marks.filter_map(|at| allowance(file.parse, at)) {
            found.retain(|finding| {
                let at = finding.location;
                let inside =
                    at.file == file.id && scope.range().contains(&(at.span.start as usize));
                !(inside && codes.split(',').any(|code| code.trim() == finding.code))
            });
        }
    }
}

/// The codes, and the text in which they are allowed: the statement below a comment that stands
/// alone, or the statements on the line of one that does not.
fn allowance(parse: &Parse, at: usize) -> Option<(&str, Span)> {
    let text: &str = parse.text();
    let near = text.floor_char_boundary(at.saturating_sub(REACH));
    let line_start = text[near..at].rfind(['\r', '\n']).map_or(near, |end| near + end + 1);
    let before = text[line_start..at].trim_end();
    let before = before.strip_suffix('%').or_else(|| before.strip_suffix("/*"))?;
    let rest = &text[at + MARK.len()..text.floor_char_boundary(at + REACH)];
    let (verb, codes) = rest.split(['\r', '\n']).next()?.split_once(')')?.0.split_once('(')?;
    let alone = before.trim_matches(|c: char| c.is_whitespace() || c == '%').is_empty();
    let mut statements =
        parse.spans_from(line_start as u32).filter(|span| span.end as usize > line_start);
    let scope = match verb.trim() {
        "allow-file" => Span::new(0, text.len()),
        "allow" if alone => statements.next()?,
        "allow" => statements.take_while(|span| (span.start as usize) < at).reduce(Span::cover)?,
        _ => return None,
    };
    Some((codes, scope))
}
