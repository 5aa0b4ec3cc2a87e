//! Requests about the shape of a file: symbols, folds, selections and semantic tokens.

use std::collections::HashSet;

use alp_ide::language::{self, Fold, FoldKind, Symbol, SymbolKind, TokenClass};
use alp_syntax::Span;
use alp_theory::{FileId, Location};
use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, FoldingRange, FoldingRangeKind,
    FoldingRangeParams, SelectionRange, SelectionRangeParams, SemanticToken, SemanticTokenModifier,
    SemanticTokenType, SemanticTokens, SemanticTokensLegend, SemanticTokensParams,
    SemanticTokensRangeParams, SemanticTokensRangeResult, SemanticTokensResult, SymbolInformation,
    WorkspaceSymbolParams,
};

use crate::lsp::state::snapshot::Snapshot;

/// Only the protocol's own types, which every theme colours.
const TOKEN_TYPES: [(TokenClass, SemanticTokenType); 8] = [
    (TokenClass::Stored, SemanticTokenType::STRUCT),
    (TokenClass::Defined, SemanticTokenType::FUNCTION),
    (TokenClass::Abducible, SemanticTokenType::EVENT),
    (TokenClass::Constant, SemanticTokenType::ENUM_MEMBER),
    (TokenClass::Variable, SemanticTokenType::VARIABLE),
    (TokenClass::Column, SemanticTokenType::PROPERTY),
    (TokenClass::Source, SemanticTokenType::NAMESPACE),
    (TokenClass::Label, SemanticTokenType::DECORATOR),
];

pub(crate) fn document_symbol(
    snapshot: &Snapshot,
    _: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    let symbols = language::document_symbols(&snapshot.project, snapshot.file);
    if snapshot.support.hierarchical_symbols {
        return Some(DocumentSymbolResponse::Nested(nested(snapshot, symbols)));
    }
    let all = symbols.iter().flat_map(|outer| {
        [(outer, None)]
            .into_iter()
            .chain(outer.children.iter().map(|inner| (inner, Some(&outer.name))))
    });
    let flat = all.filter_map(|(symbol, container)| {
        let information = information(snapshot, snapshot.file, symbol, symbol.span)?;
        Some(SymbolInformation { container_name: container.cloned(), ..information })
    });
    Some(DocumentSymbolResponse::Flat(flat.collect()))
}

/// A file that several projects include is listed once.
pub(crate) fn symbol(
    snapshots: &[Snapshot],
    params: WorkspaceSymbolParams,
) -> Option<Vec<SymbolInformation>> {
    let mut seen = HashSet::new();
    let all = snapshots.iter().flat_map(|snapshot| {
        let found = language::workspace_symbols(&snapshot.project, &params.query).into_iter();
        found.filter_map(|(file, symbol)| information(snapshot, file, &symbol, symbol.focus))
    });
    Some(all.filter(|it| seen.insert((it.location.uri.clone(), it.name.clone()))).collect())
}

pub(crate) fn folding_range(
    snapshot: &Snapshot,
    _: FoldingRangeParams,
) -> Option<Vec<FoldingRange>> {
    let range = |fold: Fold| FoldingRange {
        start_line: fold.first_line,
        end_line: fold.last_line,
        kind: match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Source => Some(FoldingRangeKind::Region),
        },
        ..Default::default()
    };
    Some(language::folds(&snapshot.project, snapshot.file).into_iter().map(range).collect())
}

pub(crate) fn selection_range(
    snapshot: &Snapshot,
    params: SelectionRangeParams,
) -> Option<Vec<SelectionRange>> {
    let chain = |position| {
        let spans =
            language::selection_ranges(&snapshot.project, snapshot.file, snapshot.offset(position));
        spans.into_iter().rfold(None, |parent: Option<SelectionRange>, span| {
            Some(SelectionRange { range: snapshot.range(span), parent: parent.map(Box::new) })
        })
    };
    params.positions.into_iter().map(chain).collect()
}

pub(crate) fn semantic_tokens_full(
    snapshot: &Snapshot,
    _: SemanticTokensParams,
) -> Option<SemanticTokensResult> {
    Some(semantic_tokens(snapshot, Span::new(0, snapshot.project.text(snapshot.file).len())).into())
}

pub(crate) fn semantic_tokens_range(
    snapshot: &Snapshot,
    params: SemanticTokensRangeParams,
) -> Option<SemanticTokensRangeResult> {
    Some(semantic_tokens(snapshot, snapshot.span(params.range)).into())
}

pub(super) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

/// Columns are counted on from the token before, so that one long line costs linear time.
fn semantic_tokens(snapshot: &Snapshot, part: Span) -> SemanticTokens {
    let (text, lines) =
        (snapshot.project.text(snapshot.file), snapshot.project.lines(snapshot.file));
    let width =
        |start: u32, end: u32| snapshot.support.encoding.width(&text[start as usize..end as usize]);
    let (mut last_line, mut last_start) = (0, 0);
    let encode = |token: language::SemanticToken| {
        let Span { start, end } = token.span;
        let line = lines.line_of(start);
        let from = lines.line_span(text, line).start.max(last_start);
        let delta_line = line - last_line;
        (last_line, last_start) = (line, start);
        SemanticToken {
            delta_line,
            delta_start: width(from, start),
            length: width(start, end),
            token_type: TOKEN_TYPES.iter().take_while(|it| it.0 != token.class).count() as u32,
            token_modifiers_bitset: token.defines.into(),
        }
    };
    let tokens = language::semantic_tokens(&snapshot.project, snapshot.file, part);
    SemanticTokens { result_id: None, data: tokens.into_iter().map(encode).collect() }
}

#[expect(deprecated, reason = "the type cannot be built without its `deprecated` field")]
fn nested(snapshot: &Snapshot, symbols: Vec<Symbol>) -> Vec<DocumentSymbol> {
    let convert = |symbol: Symbol| DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        range: snapshot.range(symbol.span),
        selection_range: snapshot.range(symbol.focus),
        children: Some(nested(snapshot, symbol.children)).filter(|children| !children.is_empty()),
    };
    symbols.into_iter().map(convert).collect()
}

#[expect(deprecated, reason = "the type cannot be built without its `deprecated` field")]
fn information(
    snapshot: &Snapshot,
    file: FileId,
    symbol: &Symbol,
    span: Span,
) -> Option<SymbolInformation> {
    Some(SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol_kind(symbol.kind),
        tags: None,
        deprecated: None,
        location: snapshot.location(Location { file, span })?,
        container_name: None,
    })
}

fn symbol_kind(kind: SymbolKind) -> lsp_types::SymbolKind {
    match kind {
        SymbolKind::Source => lsp_types::SymbolKind::NAMESPACE,
        SymbolKind::Relation => lsp_types::SymbolKind::STRUCT,
        SymbolKind::Defined => lsp_types::SymbolKind::FUNCTION,
        SymbolKind::Abducible => lsp_types::SymbolKind::EVENT,
        SymbolKind::Constraint => lsp_types::SymbolKind::OPERATOR,
        SymbolKind::Query => lsp_types::SymbolKind::BOOLEAN,
    }
}
