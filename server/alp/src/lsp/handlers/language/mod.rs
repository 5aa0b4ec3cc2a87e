//! The text features of `alp_ide::language` in the protocol's types, one function for each request.

mod editing;
mod navigation;
mod rename;
mod structure;

pub(super) use editing::{completion, formatting, range_formatting, signature_help};
use lsp_types::{
    CompletionOptions, DocumentLinkOptions, OneOf, RenameOptions, SemanticTokensFullOptions,
    SemanticTokensOptions, ServerCapabilities, SignatureHelpOptions,
};
pub(super) use navigation::{document_highlight, document_link, goto_definition, references};
pub(super) use rename::{prepare_rename, rename};
pub(super) use structure::{
    document_symbol, folding_range, selection_range, semantic_tokens_full, semantic_tokens_range,
    symbol,
};

pub(super) fn capabilities(capabilities: &mut ServerCapabilities) {
    let characters = |all: &str| Some(all.chars().map(String::from).collect());
    capabilities.completion_provider =
        Some(CompletionOptions { trigger_characters: characters("#{\"/"), ..Default::default() });
    capabilities.signature_help_provider =
        Some(SignatureHelpOptions { trigger_characters: characters("(,"), ..Default::default() });
    capabilities.definition_provider = Some(OneOf::Left(true));
    capabilities.references_provider = Some(OneOf::Left(true));
    capabilities.document_highlight_provider = Some(OneOf::Left(true));
    capabilities.document_symbol_provider = Some(OneOf::Left(true));
    capabilities.workspace_symbol_provider = Some(OneOf::Left(true));
    capabilities.document_formatting_provider = Some(OneOf::Left(true));
    capabilities.document_range_formatting_provider = Some(OneOf::Left(true));
    capabilities.folding_range_provider = Some(true.into());
    capabilities.selection_range_provider = Some(true.into());
    capabilities.rename_provider = Some(OneOf::Right(RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    }));
    capabilities.document_link_provider = Some(DocumentLinkOptions {
        resolve_provider: None,
        work_done_progress_options: Default::default(),
    });
    let tokens = SemanticTokensOptions {
        legend: structure::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    capabilities.semantic_tokens_provider = Some(tokens.into());
}
