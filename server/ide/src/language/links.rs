//! Links on the paths of `#include` and `#load`.

use alp_syntax::Span;
use alp_syntax::ast::{Statement, StatementKind};
use alp_theory::FileId;

use crate::Project;

/// Each path without its quotes, and the file that it names.
pub fn links(project: &Project, file: FileId) -> Vec<(Span, FileId)> {
    let link = |statement: &Statement| {
        let path = match &statement.kind {
            StatementKind::Include(path) => path,
            StatementKind::Load(load) => &load.path,
            _ => return None,
        };
        let inside = Span { start: path.span.start + 1, end: path.span.end - 1 };
        Some((inside, project.sources.target(file, path)?))
    };
    project
        .sources
        .parse(file)
        .iter()
        .flat_map(|parse| parse.statements())
        .filter_map(link)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn paths_lead_to_their_files() {
        let it = Fixture::new(
            "#include 'b.alp'. #include 'gone.alp'. #load p from \"p.csv\".\n%- b.alp\n%- p.csv\na\n1\n",
        );
        let describe = |(span, target): (Span, FileId)| {
            (
                &it.project.text(it.file)[span.range()],
                it.project.sources.path(target).to_str().unwrap(),
            )
        };
        let found: Vec<_> = links(&it.project, it.file).into_iter().map(describe).collect();
        assert_eq!(found, [("b.alp", "b.alp"), ("p.csv", "p.csv")]);
    }
}
