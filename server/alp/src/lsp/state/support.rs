//! What the client can do, read once from its capabilities.

use lsp_types::{ClientCapabilities, ClientInfo};
use serde_json::Value;

use crate::lsp::position::Encoding;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Support {
    pub(crate) encoding: Encoding,
    /// It ends no line at a lone CR, whatever the protocol says.
    pub(crate) lines_end_at_lf: bool,
    pub(crate) snippets: bool,
    /// In hovers.
    pub(crate) markdown: bool,
    pub(crate) parameter_offsets: bool,
    pub(crate) hierarchical_symbols: bool,
    pub(crate) action_literals: bool,
    pub(crate) related_information: bool,
    pub(crate) apply_edit: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) progress: bool,
    pub(crate) show_document: bool,
    pub(crate) configuration: bool,
    pub(crate) watch_files: bool,
    pub(crate) refresh_lenses: bool,
    pub(crate) refresh_hints: bool,
    pub(crate) refresh_tokens: bool,
    pub(crate) state: bool,
    pub(crate) marks: bool,
    pub(crate) loads: bool,
    pub(crate) documents: bool,
    pub(crate) open: bool,
}

impl Support {
    pub(crate) fn of(capabilities: &ClientCapabilities, client: Option<&ClientInfo>) -> Support {
        let json = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path| json.pointer(path).is_some_and(|value| *value != Value::Bool(false));
        let formats = json.pointer("/textDocument/hover/contentFormat").and_then(Value::as_array);
        let general = capabilities.general.as_ref();
        let encodings = general.and_then(|general| general.position_encodings.as_deref());
        Support {
            encoding: Encoding::negotiate(encodings.unwrap_or_default()),
            lines_end_at_lf: client.is_some_and(|client| client.name == "Neovim"),
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())),
            parameter_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            hierarchical_symbols: has(
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ),
            action_literals: has("/textDocument/codeAction/codeActionLiteralSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            apply_edit: capabilities.workspace.as_ref().and_then(|it| it.apply_edit) != Some(false),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            progress: has("/window/workDoneProgress"),
            show_document: has("/window/showDocument/support"),
            configuration: has("/workspace/configuration"),
            watch_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refresh_lenses: has("/workspace/codeLens/refreshSupport"),
            refresh_hints: has("/workspace/inlayHint/refreshSupport"),
            refresh_tokens: has("/workspace/semanticTokens/refreshSupport"),
            state: has("/experimental/alp/state"),
            marks: has("/experimental/alp/marks"),
            loads: has("/experimental/alp/loads"),
            documents: has("/experimental/alp/documents"),
            open: has("/experimental/alp/open"),
        }
    }
}
