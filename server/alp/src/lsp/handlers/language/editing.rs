//! Requests that help to write: completion, signature help and formatting.

use alp_ide::language::{self, Completion, CompletionKind, Signature};
use alp_syntax::Span;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionResponse,
    DocumentFormattingParams, DocumentRangeFormattingParams, InsertTextFormat,
    ParameterInformation, ParameterLabel, Range, SignatureHelp, SignatureHelpParams,
    SignatureInformation, TextEdit,
};

use crate::lsp::state::snapshot::Snapshot;

pub(crate) fn completion(
    snapshot: &Snapshot,
    params: CompletionParams,
) -> Option<CompletionResponse> {
    let offset = snapshot.offset(params.text_document_position.position);
    let list =
        language::complete(&snapshot.project, snapshot.facts.as_deref(), snapshot.file, offset);
    let range = snapshot.range(list.span);
    let item = |(rank, item)| CompletionItem {
        sort_text: Some(format!("{rank:03}")),
        ..completion_item(item, range, snapshot.support.snippets)
    };
    let items = list.items.into_iter().enumerate().map(item).collect();
    Some(CompletionList { is_incomplete: list.cut_short, items }.into())
}

pub(crate) fn signature_help(
    snapshot: &Snapshot,
    params: SignatureHelpParams,
) -> Option<SignatureHelp> {
    let offset = snapshot.offset(params.text_document_position_params.position);
    let help = language::signature_help(
        &snapshot.project,
        snapshot.facts.as_deref(),
        snapshot.file,
        offset,
    )?;
    Some(SignatureHelp {
        signatures: help.signatures.into_iter().map(|it| signature(it, snapshot)).collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    })
}

pub(crate) fn formatting(
    snapshot: &Snapshot,
    _: DocumentFormattingParams,
) -> Option<Vec<TextEdit>> {
    Some(format(snapshot, Span::new(0, snapshot.project.text(snapshot.file).len())))
}

pub(crate) fn range_formatting(
    snapshot: &Snapshot,
    params: DocumentRangeFormattingParams,
) -> Option<Vec<TextEdit>> {
    Some(format(snapshot, snapshot.span(params.range)))
}

fn format(snapshot: &Snapshot, part: Span) -> Vec<TextEdit> {
    snapshot.text_edits(snapshot.file, &language::format(&snapshot.project, snapshot.file, part))
}

fn completion_item(item: Completion, range: Range, snippets: bool) -> CompletionItem {
    let is_snippet = snippets && !item.arguments.is_empty();
    let new_text = if is_snippet { snippet(&item) } else { item.text.clone() };
    CompletionItem {
        kind: Some(match item.kind {
            CompletionKind::Predicate => CompletionItemKind::FUNCTION,
            CompletionKind::Constant => CompletionItemKind::CONSTANT,
            CompletionKind::Variable => CompletionItemKind::VARIABLE,
            CompletionKind::Column => CompletionItemKind::FIELD,
            CompletionKind::Source => CompletionItemKind::MODULE,
            CompletionKind::Keyword => CompletionItemKind::KEYWORD,
            CompletionKind::File => CompletionItemKind::FILE,
            CompletionKind::Folder => CompletionItemKind::FOLDER,
        }),
        detail: Some(item.detail).filter(|detail| !detail.is_empty()),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit { range, new_text }.into()),
        label: item.text,
        ..Default::default()
    }
}

fn snippet(item: &Completion) -> String {
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let placeholder = |(stop, name): (u32, &String)| format!("${{{stop}:{}}}", escape(name));
    let arguments: Vec<String> = (1..).zip(&item.arguments).map(placeholder).collect();
    format!("{}({})", escape(&item.text), arguments.join(", "))
}

/// A parameter goes by its offsets where it can, since its text may occur twice in the label.
fn signature(
    Signature { label, parameters }: Signature,
    snapshot: &Snapshot,
) -> SignatureInformation {
    let parameter = |bytes: std::ops::Range<usize>| ParameterInformation {
        label: if snapshot.support.parameter_offsets {
            let offset = |end| snapshot.support.encoding.width(&label[..end]);
            ParameterLabel::LabelOffsets([bytes.start, bytes.end].map(offset))
        } else {
            ParameterLabel::Simple(label[bytes].to_owned())
        },
        documentation: None,
    };
    let parameters = Some(parameters.into_iter().map(parameter).collect());
    SignatureInformation { label, documentation: None, parameters, active_parameter: None }
}
