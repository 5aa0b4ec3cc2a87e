//! Code actions: the fixes of diagnostics, each repair option, and the rewrites of a statement.

use std::sync::Arc;
use std::time::Duration;

use alp_ide::{diagnostics, language, pages};
use alp_theory::{Diagnostic, Fix, Location};
use lsp_types::{CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, Url};
use serde_json::json;

use super::names::Name;
use crate::lsp::publish::diagnostics::current;
use crate::lsp::publish::encoder::Encoder;
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Solved;
use crate::lsp::state::view::View;
use crate::lsp::work::jobs;

/// A client asks for actions at every move of the cursor, so a solve for them must be brief.
const OFFER_BUDGET: Duration = Duration::from_millis(750);

pub(crate) async fn actions(
    server: &Arc<Server>,
    params: CodeActionParams,
) -> Result<Option<Vec<CodeActionOrCommand>>, String> {
    let uri = &params.text_document.uri;
    let Some(asked) = server.look(|workspace| workspace.view(uri)) else { return Ok(None) };
    let view = server.settled(uri, |session| session.settles_at().or(session.checks_at())).await;
    let is_same = |view: &View| view.is_text() && view.version.serial == asked.version.serial;
    let Some(view) = view.filter(is_same) else { return Ok(None) };
    let place = Location { file: view.snapshot.file, span: view.snapshot.span(params.range) };
    let mut here =
        server.look(|workspace| workspace.find(uri).map_or(vec![], |(it, _)| current(it)));
    here.retain(|diagnostic| alp_ide::touch(diagnostic.location, place));
    let is_violated = here.iter().any(|diagnostic| diagnostic.code == diagnostics::VIOLATION);
    let solved = match view.shown.clone().filter(|shown| !shown.repairs.stale) {
        None if is_violated => offer(server, uri, &view).await?,
        shown => shown,
    };
    let unconfirmed = server.look(|workspace| workspace.find(uri)?.0.unconfirmed.clone());
    let list = move |_: &_| {
        let mut actions = fixes(&view, &here);
        actions.extend(repairs(&view, solved.as_ref(), &here));
        let rewrites = language::actions(&view.snapshot.project, place.file, place.span);
        actions.extend(
            rewrites.into_iter().map(|fix| edit(&view, CodeActionKind::REFACTOR_REWRITE, fix)),
        );
        actions.extend(unconfirmed.map(|command| run(CodeActionKind::QUICKFIX, command)));
        actions.extend(explanations(&view, &here));
        let is_wanted = |action: &CodeAction| {
            let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
            let only = params.context.only.as_ref();
            only.is_none_or(|only| only.iter().any(|wanted| kind.starts_with(wanted.as_str())))
        };
        actions.into_iter().filter(is_wanted).map(|action| for_client(&view, action)).collect()
    };
    server.pools.requests.run(list).await.map(Some)
}

/// Repairs for quick fixes when none are on show. They are computed once for each version.
async fn offer(server: &Arc<Server>, uri: &Url, view: &View) -> Result<Option<Solved>, String> {
    if let Some(known) = server.look(|workspace| workspace.find(uri)?.0.offered.clone()) {
        return Ok(Some(known));
    }
    let (version, criterion, limit) =
        (view.version.clone(), view.criterion, view.settings.option_limit());
    let solve = move |control: &alp_solver::Control| {
        let control = control.with_timeout(OFFER_BUDGET);
        jobs::repairs_of(
            &version,
            &alp_solver::Settings { criterion, limit, control, ..Default::default() },
        )
    };
    let solved = server.pools.commands.run(solve).await?;
    Ok(server.look(|workspace| {
        let (session, _) = workspace.find(uri)?;
        let is_current =
            session.version.serial == view.version.serial && session.criterion() == criterion;
        is_current.then(|| session.offered.get_or_insert(solved).clone())
    }))
}

fn fixes(view: &View, here: &[Diagnostic]) -> Vec<CodeAction> {
    let mut actions = vec![];
    for diagnostic in here {
        actions.extend(diagnostic.fixes.iter().enumerate().map(|(index, fix)| CodeAction {
            diagnostics: mended(view, diagnostic),
            is_preferred: Some(index == 0),
            ..edit(view, CodeActionKind::QUICKFIX, fix.clone())
        }));
    }
    if here.iter().any(|diagnostic| diagnostic.code == "syntax") {
        let all = diagnostics::fixes_for_all(&view.snapshot.project, view.snapshot.file);
        actions.extend(all.into_iter().map(|fix| edit(view, CodeActionKind::QUICKFIX, fix)));
    }
    actions
}

fn repairs(view: &View, solved: Option<&Solved>, here: &[Diagnostic]) -> Vec<CodeAction> {
    let Some(violation) = here.iter().find(|it| it.code == diagnostics::VIOLATION) else {
        return vec![];
    };
    let mut commands = vec![];
    if let Some(Solved { result, repairs, .. }) = solved
        && let Some(conflict) = repairs.conflict_at(violation.location)
    {
        for option in 0..repairs.group(conflict).options.len() {
            let arguments = json!({"result": result, "conflict": conflict, "option": option});
            commands.push(Name::Apply.command(
                view,
                repairs.option_title(conflict, option),
                arguments,
            ));
        }
    }
    if view.repairs().is_none_or(|repairs| repairs.stale) {
        commands.push(Name::Compute.command(view, "Compute repairs".to_owned(), json!({})));
    }
    let diagnostics = mended(view, violation);
    let action = |command| CodeAction {
        diagnostics: diagnostics.clone(),
        ..run(CodeActionKind::QUICKFIX, command)
    };
    commands.into_iter().map(action).collect()
}

fn explanations(view: &View, here: &[Diagnostic]) -> Vec<CodeAction> {
    let mut codes: Vec<&str> = here.iter().map(|diagnostic| diagnostic.code).collect();
    codes.sort_unstable();
    codes.dedup();
    let explain = |code: &str| {
        let arguments = json!({"kind": "diagnostic", "code": code});
        run(CodeActionKind::EMPTY, Name::Show.command(view, format!("Explain `{code}`"), arguments))
    };
    codes.into_iter().filter(|code| pages::page(code).is_some()).map(explain).collect()
}

fn mended(view: &View, diagnostic: &Diagnostic) -> Option<Vec<lsp_types::Diagnostic>> {
    Some(vec![Encoder::new(&view.snapshot).typed(diagnostic)?])
}

fn edit(view: &View, kind: CodeActionKind, fix: Fix) -> CodeAction {
    let edit = Some(view.snapshot.workspace_edit([(fix.file, fix.edits)]));
    CodeAction { title: fix.title, kind: Some(kind), edit, ..CodeAction::default() }
}

fn run(kind: CodeActionKind, command: Command) -> CodeAction {
    CodeAction {
        title: command.title.clone(),
        kind: Some(kind),
        command: Some(command),
        ..CodeAction::default()
    }
}

/// A client that knows no action literals gets each as a command.
fn for_client(view: &View, action: CodeAction) -> CodeActionOrCommand {
    if view.snapshot.support.action_literals {
        return action.into();
    }
    let arguments = json!({"edit": action.edit, "version": view.version.serial});
    action.command.unwrap_or_else(|| Name::Edit.command(view, action.title, arguments)).into()
}
