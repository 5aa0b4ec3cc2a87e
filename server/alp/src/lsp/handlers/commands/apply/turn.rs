//! An Apply in progress. A second must not start before the first has changed the files.

use std::path::Path;
use std::sync::Arc;

use alp_theory::FileId;

use crate::lsp::handlers::commands::arguments::{Arguments, Outcome, STALE};
use crate::lsp::state::server::Server;
use crate::lsp::state::session::Session;
use crate::lsp::state::view::View;

pub(super) struct Turn {
    pub(super) server: Arc<Server>,
    pub(super) arguments: Arguments,
    /// What the plan is made for.
    pub(super) view: View,
}

impl Turn {
    pub(super) fn take(server: &Arc<Server>, arguments: Arguments) -> Outcome<Turn> {
        server.poll_disk();
        let view = arguments.change(server, |session, view| {
            if !session.unsaved.is_empty() {
                return Err(unsaved_message(session));
            }
            if std::mem::replace(&mut session.is_applying, true) {
                return Err("Another repair is being applied.".to_owned());
            }
            session.unconfirmed = None;
            let mut view = view.clone();
            let offered = session.offered.clone().filter(|it| Some(it.result) == arguments.result);
            view.shown = offered.or(view.shown);
            Ok(view)
        })?;
        Ok(Turn { server: server.clone(), arguments, view })
    }

    /// The project as it is now, if its files hold what they held when the turn was taken.
    pub(super) fn present(&self) -> Outcome<View> {
        self.server.poll_disk();
        let now = self.arguments.change(&self.server, |_, view| Ok(view.clone()))?;
        let is_same = now.version.has_same_contents(&self.view.version);
        if is_same { Ok(now) } else { Err(STALE.to_owned()) }
    }

    pub(super) fn path(&self, file: FileId) -> &Path {
        self.view.version.outline.sources.path(file)
    }

    /// `a.csv and b.csv`
    pub(super) fn names(&self, files: impl Iterator<Item = FileId>) -> String {
        names(files.map(|file| self.path(file)))
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let root = self.view.version.root();
        self.server.look(|workspace| {
            let ours =
                workspace.sessions.iter_mut().filter(|session| session.version.root() == root);
            ours.for_each(|session| session.is_applying = false);
        });
    }
}

pub(crate) fn unsaved_message(session: &Session) -> String {
    let files = names(session.unsaved.iter().map(AsRef::as_ref));
    format!("Save {files} to go on: alp cannot see the repair that was applied there.")
}

fn names<'a>(paths: impl Iterator<Item = &'a Path>) -> String {
    let names = paths.filter_map(|path| Some(path.file_name()?.to_string_lossy()));
    names.collect::<Vec<_>>().join(" and ")
}
