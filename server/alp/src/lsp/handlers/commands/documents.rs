//! Texts that the server writes for reading: derivations, the meta-theory, pages of the manual.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use alp_ide::{Sources, diagnostics, explain, pages, wording};
use alp_solver::Control;
use lsp_types::notification::Notification;
use lsp_types::{MessageType, Url};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::arguments::{Arguments, Kind, Outcome};
use super::plan;
use crate::lsp::state::documents::lock;
use crate::lsp::state::server::Server;
use crate::lsp::state::view::View;
use crate::lsp::work::progress::Reporter;

/// How many characters of a document a message may hold.
const MESSAGE: usize = 8000;

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Document {
    name: String,
    language: String,
    text: String,
}

impl Notification for Document {
    type Params = Document;
    const METHOD: &'static str = "alp/document";
}

pub(super) async fn document(server: &Arc<Server>, arguments: Arguments) -> Outcome<Document> {
    if arguments.kind != Some(Kind::Diagnostic) {
        return arguments.compute(server, of_project).await;
    }
    let code = arguments.code.unwrap_or_default();
    let text = pages::page(&code).ok_or_else(|| format!("There is no diagnostic `{code}`."))?;
    Ok(Document {
        name: format!("{code}.md"),
        language: "markdown".to_owned(),
        text: text.to_owned(),
    })
}

pub(super) async fn show(server: &Arc<Server>, arguments: Arguments) -> Outcome {
    let reporter = Reporter::of_command(server, "Writing the document");
    let document = document(server, arguments).await?;
    drop(reporter);
    let support = server.look(|workspace| workspace.support);
    if support.documents {
        server.client.send_notification::<Document>(document).await;
    } else if !(support.show_document && show_as_file(server, &document).await) {
        server.tell(MessageType::INFO, wording::shorten(&document.text, MESSAGE));
    }
    Ok(Value::Null)
}

fn of_project(view: &View, arguments: &Arguments, control: &Control) -> Outcome<Document> {
    let sound =
        |project: &alp_ide::Project| match diagnostics::has_error(&diagnostics::faults(project)) {
            true => Err("The text has errors. Mend them first."),
            false => Ok(()),
        };
    let (ending, language, text) = match arguments.kind {
        None | Some(Kind::Diagnostic) => return Err("Name the `kind` of document.".to_owned()),
        Some(Kind::Derivation) => {
            let repairs = plan::current(view, arguments)?;
            let conflict = arguments.conflict(view, &repairs)?;
            let option =
                repairs.shown(conflict).ok_or("No repair was proved for this conflict.")?;
            (
                "why.txt",
                "text",
                explain::why(repairs.project(), repairs.group(conflict), option, control),
            )
        }
        Some(Kind::Meta) => {
            sound(view.version.full())?;
            ("meta.alp", "alp", view.version.full().program.meta_theory())
        }
        Some(Kind::Denials) => {
            sound(&view.version.outline)?;
            ("denials.alp", "alp", explain::denials(&view.version.outline))
        }
        Some(Kind::Models) => {
            let repairs = plan::current(view, arguments)?;
            let limit = view.settings.option_limit();
            ("models.txt", "text", explain::models(repairs.project(), &repairs.answer, limit))
        }
        Some(Kind::Repairs) => ("repairs.txt", "text", arguments.solved(view)?.repairs.report()),
        Some(Kind::Diff) => {
            ("diff", "diff", plan::plan(view, arguments, control)?.diff(view.version.full()))
        }
        Some(Kind::Answers) => ("answers.txt", "text", answers(view)?),
    };
    let root = view.snapshot.project.sources.path(Sources::ROOT);
    let stem = root.file_stem().unwrap_or_default().to_string_lossy().replace(':', "-");
    Ok(Document { name: format!("{stem}.{ending}"), language: language.to_owned(), text })
}

fn answers(view: &View) -> Outcome<String> {
    let queries = view.snapshot.project.program.queries.iter();
    let answered = queries.filter_map(|query| {
        let answers = view.answers.get(&query.text)?.as_ref()?;
        let remarks: String = answers.remarks().iter().flat_map(|remark| [remark, "\n"]).collect();
        Some(format!("?- {}.\n{}\n{remarks}", query.text, answers.text("\n  ")))
    });
    let answered: Vec<String> = answered.collect();
    if answered.is_empty() { Err("Run a query first.".to_owned()) } else { Ok(answered.join("\n")) }
}

async fn show_as_file(server: &Server, document: &Document) -> bool {
    let Some(uri) = save(server, document).ok().and_then(|path| Url::from_file_path(path).ok())
    else {
        return false;
    };
    server.show(uri, None).await
}

/// Each document gets a folder of its own, since an editor may not reload a file that it has open.
fn save(server: &Server, document: &Document) -> std::io::Result<PathBuf> {
    let mut scratch = lock(&server.scratch);
    let scratch = match &mut *scratch {
        Some(scratch) => scratch,
        none => none.insert(tempfile::Builder::new().prefix("alp-").tempdir()?),
    };
    let path = tempfile::Builder::new().prefix("").tempdir_in(scratch)?.keep().join(&document.name);
    fs::write(&path, &document.text)?;
    let mut permissions = fs::metadata(&path)?.permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions)?;
    Ok(path)
}
