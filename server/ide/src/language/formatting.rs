//! Formatting of a file or of a part of it.

use alp_syntax::{Span, TextEdit};
use alp_theory::FileId;

use crate::Project;

/// Editors apply one large edit far sooner than very many small ones.
const MOST_EDITS: usize = 2_000;

/// The formatter's edits that lie within a span.
pub fn format(project: &Project, file: FileId, part: Span) -> Vec<TextEdit> {
    let Some(parse) = project.sources.parse(file) else { return vec![] };
    let mut edits = alp_syntax::format(parse);
    edits.retain(|edit| part.cover(edit.span) == part);
    bounded(parse.text(), edits)
}

/// Edits in order, joined into one if they are too many.
pub(super) fn bounded(text: &str, edits: Vec<TextEdit>) -> Vec<TextEdit> {
    if edits.len() <= MOST_EDITS {
        return edits;
    }
    let span = edits[0].span.cover(edits[edits.len() - 1].span);
    let mut new = TextEdit::apply_all(&edits, &text[..span.end as usize]);
    new.drain(..span.start as usize);
    vec![TextEdit { span, text: new }]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn only_the_chosen_part_changes() {
        let it = Fixture::new("p(a,b).\np(c,d).\np(e,f).");
        let edits = format(&it.project, it.file, Span::new(8, 16));
        assert_eq!(it.edited(vec![(it.file, edits)]), "p(a,b).\np(c, d).\np(e,f).");
    }

    #[test]
    fn many_edits_become_one() {
        let it = Fixture::new(&"p(a,b).\n".repeat(3_000));
        let edits = format(&it.project, it.file, Span::new(0, 24_000));
        assert_eq!(edits.len(), 1);
        assert_eq!(it.edited(vec![(it.file, edits)]), "p(a, b).\n".repeat(3_000));
    }
}
