//! The protocol's methods. Each takes its snapshot before it first waits, and works on another thread.

use std::sync::Arc;

use alp_ide::Sources;
use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::request::{RegisterCapability, WorkspaceConfiguration};
use lsp_types::*;
use serde_json::{Value, json};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};

use super::commands::{self, refusal};
use super::names::Name;
use super::{actions, inline, language};
use crate::lsp::state::documents::file_path;
use crate::lsp::state::relatives::Mention;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::snapshot::Snapshot;
use crate::lsp::state::support::Support;
use crate::lsp::state::view::View;
use crate::lsp::work::progress;

pub(crate) struct Backend(pub(crate) Arc<Server>);

impl Backend {
    pub(crate) async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.0.update(|workspace| {
            let has_job = |session: &&mut Session| {
                session
                    .solve
                    .iter()
                    .chain(&session.query)
                    .any(|it| progress::token(it.serial) == params.token)
            };
            workspace.sessions.iter_mut().filter(has_job).for_each(Session::cancel);
        });
    }

    async fn answer<T: Send + 'static>(
        &self,
        view: Option<View>,
        work: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = view else { return Ok(None) };
        self.0.pools.requests.run(move |_| work(&view.with_current_facts())).await.map_err(internal)
    }

    /// The view from a file that is ALP text.
    fn view(&self, document: &TextDocumentIdentifier) -> Option<View> {
        self.0.look(|workspace| workspace.view(&document.uri)).filter(View::is_text)
    }

    async fn on_text<P: Send + 'static, T: Send + 'static>(
        &self,
        document: TextDocumentIdentifier,
        params: P,
        work: fn(&Snapshot, P) -> Option<T>,
    ) -> Result<Option<T>> {
        self.answer(self.view(&document), move |view| work(&view.snapshot, params)).await
    }

    /// For requests that concern a name in every project that shares it.
    async fn on_name<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        work: impl FnOnce(&[Mention]) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.view(&at.text_document) else { return Ok(None) };
        let around = self.0.look(|workspace| workspace.neighbourhood());
        let work = move |_: &_| work(&around.mentions(Mention::at(&view, at.position)));
        // It reads the disk, so it must not hold up a hover.
        self.0.pools.commands.run(work).await.map_err(internal)
    }

    fn pull_settings(&self) {
        let server = self.0.clone();
        tokio::spawn(async move {
            let items =
                vec![ConfigurationItem { scope_uri: None, section: Some("alp".to_owned()) }];
            let sections =
                server.ask::<WorkspaceConfiguration>(ConfigurationParams { items }).await;
            sections.iter().flatten().for_each(|section| server.configure(section));
        });
    }

    fn watch_files(&self) {
        let watchers =
            json!({"watchers": [{"globPattern": "**/*.{alp,csv,tsv,db,sqlite,sqlite3}"}]});
        let method = DidChangeWatchedFiles::METHOD.to_owned();
        let registrations =
            vec![Registration { id: method.clone(), method, register_options: Some(watchers) }];
        let server = self.0.clone();
        tokio::spawn(async move {
            server.ask::<RegisterCapability>(RegistrationParams { registrations }).await
        });
    }

    fn support(&self) -> Support {
        self.0.look(|workspace| workspace.support)
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let support = Support::of(&params.capabilities, params.client_info.as_ref());
        tracing::info!(client = ?params.client_info, ?support, "initializing");
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let folders: Vec<_> =
            folders.chain(params.root_uri).flat_map(|it| file_path(&it)).collect();
        self.0.record(|workspace| {
            workspace.support = support;
            workspace.documents().folder =
                folders.first().cloned().or(std::env::current_dir().ok()).unwrap_or_default();
            workspace.folders = folders;
        });
        self.0.configure(&params.initialization_options.unwrap_or_default());
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "alp".to_owned(), version });
        Ok(InitializeResult { capabilities: capabilities(support), server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.support().configuration {
            self.pull_settings();
        }
        if self.support().watch_files {
            self.watch_files();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.0.look(|workspace| workspace.sessions.clear());
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.record(|workspace| workspace.documents().open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.record(|workspace| {
            let support = workspace.support;
            workspace.documents().change(params, support);
        });
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.record(|workspace| workspace.documents().close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let paths = params.changes.iter().filter_map(|change| file_path(&change.uri));
        self.0.record(|workspace| paths.for_each(|path| workspace.documents().forget(&path)));
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let paths = |folders: &[WorkspaceFolder]| -> Vec<_> {
            folders.iter().filter_map(|folder| file_path(&folder.uri)).collect()
        };
        let (added, removed) = (paths(&params.event.added), paths(&params.event.removed));
        self.0.record(|workspace| {
            workspace.folders.retain(|folder| !removed.contains(folder));
            workspace.folders.extend(added);
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings.get("alp").is_none() && self.support().configuration {
            self.pull_settings();
        } else {
            self.0.configure(&params.settings);
        }
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.0, params).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } =
            params.text_document_position_params;
        self.answer(self.view(&text_document), move |view| inline::hover(view, position)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let view = self.0.settled(&params.text_document.uri, Session::settles_at).await;
        self.answer(view.filter(View::is_text), |view| Some(inline::lenses(view))).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.0.look_at(&params.text_document.uri, params.range);
        let view = self.0.settled(&params.text_document.uri, Session::settles_at).await;
        self.answer(view, move |view| Some(inline::hints(view, params.range))).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        actions::actions(&self.0, params).await.map_err(internal)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.on_text(
            params.text_document_position.text_document.clone(),
            params,
            language::completion,
        )
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.on_text(
            params.text_document_position_params.text_document.clone(),
            params,
            language::signature_help,
        )
        .await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.on_text(
            params.text_document_position_params.text_document.clone(),
            params,
            language::goto_definition,
        )
        .await
    }

    async fn references(
        &self,
        params: ReferenceParams,
    ) -> Result<Option<Vec<lsp_types::Location>>> {
        let with_definitions = params.context.include_declaration;
        let work = move |mentions: &[Mention]| language::references(mentions, with_definitions);
        self.on_name(params.text_document_position, work).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.on_text(
            params.text_document_position_params.text_document.clone(),
            params,
            language::document_highlight,
        )
        .await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.on_text(params.text_document.clone(), params, language::document_link).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.on_text(params.text_document.clone(), params, language::document_symbol).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.on_text(params.text_document.clone(), params, language::folding_range).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.on_text(params.text_document.clone(), params, language::selection_range).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.on_text(params.text_document.clone(), params, language::semantic_tokens_full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.on_text(params.text_document.clone(), params, language::semantic_tokens_range).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.on_text(params.text_document.clone(), params, language::formatting).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.on_text(params.text_document.clone(), params, language::range_formatting).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let work =
            move |view: &View| Some(language::prepare_rename(&Mention::at(view, params.position)));
        self.answer(self.view(&params.text_document), work).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let work = move |mentions: &[Mention]| Some(language::rename(mentions, &params.new_name));
        self.on_name(params.text_document_position, work).await?.transpose().map_err(refusal)
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        let snapshots: Vec<Snapshot> = self.0.look(|workspace| {
            let root = |session| View::new(session, Sources::ROOT, workspace.support).snapshot;
            workspace.sessions.iter().map(root).collect()
        });
        self.0
            .pools
            .requests
            .run(move |_| language::symbol(&snapshots, params))
            .await
            .map_err(internal)
    }
}

fn capabilities(support: Support) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..TextDocumentSyncOptions::default()
    };
    let commands = Name::ALL.iter().map(|name| name.as_str().to_owned()).collect();
    let workspace_folders = Some(WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    });
    let mut capabilities = ServerCapabilities {
        workspace: Some(WorkspaceServerCapabilities { workspace_folders, file_operations: None }),
        position_encoding: Some(support.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..Default::default() }),
        ..ServerCapabilities::default()
    };
    language::capabilities(&mut capabilities);
    capabilities
}

fn internal(message: String) -> Error {
    Error { message: message.into(), ..Error::internal_error() }
}
