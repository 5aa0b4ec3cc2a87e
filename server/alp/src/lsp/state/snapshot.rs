//! An immutable view of a project from one of its files, on which a request is answered.

use std::sync::{Arc, OnceLock};

use alp_ide::Project;
use alp_syntax::{LineIndex, Span, TextEdit};
use alp_theory::{FileId, Location};
use lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier as Address, Position, Range,
    TextDocumentEdit, Url, WorkspaceEdit,
};

use super::support::Support;
use crate::lsp::position::{self, Positions};

pub(crate) type FileEdit = (Address, Vec<lsp_types::TextEdit>);

/// By file: its lines, where the client counts them otherwise than the protocol does.
pub(super) type ClientLines = Arc<[OnceLock<Option<LineIndex>>]>;

#[derive(Clone)]
pub(crate) struct Snapshot {
    /// The outline of the text as it stands.
    pub(crate) project: Arc<Project>,
    /// The latest project with facts, which may be a few edits behind.
    pub(crate) facts: Option<Arc<Project>>,
    pub(crate) file: FileId,
    pub(crate) support: Support,
    /// By file: its address as the client spells it, and its version if it is open.
    pub(crate) addresses: Arc<[Option<Address>]>,
    pub(super) client_lines: ClientLines,
}

impl Snapshot {
    pub(crate) fn offset(&self, position: Position) -> u32 {
        self.positions(self.file).offset(position)
    }

    pub(crate) fn span(&self, range: Range) -> Span {
        self.positions(self.file).span(range)
    }

    pub(crate) fn position(&self, offset: u32) -> Position {
        self.positions(self.file).position(offset)
    }

    pub(crate) fn range(&self, span: Span) -> Range {
        self.positions(self.file).range(span)
    }

    /// `None` for a relative path in a document that has no folder.
    pub(crate) fn uri(&self, file: FileId) -> Option<Url> {
        Some(self.addresses[file.0 as usize].as_ref()?.uri.clone())
    }

    pub(crate) fn location(&self, location: Location) -> Option<lsp_types::Location> {
        let range = self.positions(location.file).range(location.span);
        Some(lsp_types::Location::new(self.uri(location.file)?, range))
    }

    pub(crate) fn text_edits(&self, file: FileId, edits: &[TextEdit]) -> Vec<lsp_types::TextEdit> {
        let positions = self.positions(file);
        let convert = |edit: &TextEdit| {
            lsp_types::TextEdit::new(positions.range(edit.span), edit.text.clone())
        };
        edits.iter().map(convert).collect()
    }

    pub(crate) fn workspace_edit(
        &self,
        files: impl IntoIterator<Item = (FileId, Vec<TextEdit>)>,
    ) -> WorkspaceEdit {
        let files = files.into_iter().filter_map(|(file, edits)| self.file_edit(file, &edits));
        workspace_edit(files, self.support)
    }

    pub(crate) fn file_edit(&self, file: FileId, edits: &[TextEdit]) -> Option<FileEdit> {
        Some((self.addresses[file.0 as usize].clone()?, self.text_edits(file, edits)))
    }

    pub(crate) fn positions(&self, file: FileId) -> Positions<'_> {
        let text = self.project.text(file);
        let differ = || self.support.lines_end_at_lf && position::has_lone_cr(text);
        let own = || differ().then(|| position::lines_at_lf(text));
        let own = self.client_lines[file.0 as usize].get_or_init(own);
        let lines = own.as_ref().unwrap_or_else(|| self.project.lines(file));
        Positions { text, lines, encoding: self.support.encoding }
    }
}

/// Names the version of each open file if the client can check it.
pub(crate) fn workspace_edit(
    files: impl Iterator<Item = FileEdit>,
    support: Support,
) -> WorkspaceEdit {
    if !support.versioned_edits {
        return WorkspaceEdit::new(files.map(|(address, edits)| (address.uri, edits)).collect());
    }
    let changes = files.map(|(text_document, edits)| TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    });
    let document_changes = Some(DocumentChanges::Edits(changes.collect()));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}
