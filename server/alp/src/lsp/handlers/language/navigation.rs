//! Requests that lead from one place to others.

use std::collections::HashSet;

use alp_ide::language::{self, Reference};
use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, DocumentLink,
    DocumentLinkParams, GotoDefinitionParams, GotoDefinitionResponse, Location,
};

use crate::lsp::state::relatives::Mention;
use crate::lsp::state::snapshot::Snapshot;

pub(crate) fn goto_definition(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Option<GotoDefinitionResponse> {
    let offset = snapshot.offset(params.text_document_position_params.position);
    locations(snapshot, language::definition(&snapshot.project, snapshot.file, offset))
        .map(Into::into)
}

pub(crate) fn references(mentions: &[Mention], with_definitions: bool) -> Option<Vec<Location>> {
    let mut seen = HashSet::new();
    let mut all = vec![];
    for Mention { snapshot, offset } in mentions {
        let project = &snapshot.project;
        let mut found = language::references(project, snapshot.file, *offset, with_definitions);
        found.retain(|it| seen.insert((project.sources.identity(it.file), it.span.start)));
        all.extend(locations(snapshot, found).into_iter().flatten());
    }
    (!all.is_empty()).then_some(all)
}

pub(crate) fn document_highlight(
    snapshot: &Snapshot,
    params: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    let offset = snapshot.offset(params.text_document_position_params.position);
    let highlight = |Reference { location, writes }| DocumentHighlight {
        range: snapshot.range(location.span),
        kind: Some(if writes { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    };
    Some(
        language::highlights(&snapshot.project, snapshot.file, offset)
            .into_iter()
            .map(highlight)
            .collect(),
    )
}

pub(crate) fn document_link(
    snapshot: &Snapshot,
    _: DocumentLinkParams,
) -> Option<Vec<DocumentLink>> {
    let link = |(span, file)| {
        let (range, target) = (snapshot.range(span), Some(snapshot.uri(file)?));
        Some(DocumentLink { range, target, tooltip: None, data: None })
    };
    Some(language::links(&snapshot.project, snapshot.file).into_iter().filter_map(link).collect())
}

fn locations(snapshot: &Snapshot, found: Vec<alp_theory::Location>) -> Option<Vec<Location>> {
    (!found.is_empty()).then(|| found.into_iter().filter_map(|it| snapshot.location(it)).collect())
}
