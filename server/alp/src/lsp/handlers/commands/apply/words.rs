//! What the user is asked before an Apply, and told after it.

use alp_ide::apply::Plan;
use alp_ide::{diagnostics, wording};
use alp_theory::FileId;

use super::turn::Turn;
use crate::lsp::handlers::commands::arguments::{Arguments, Outcome};
use crate::lsp::handlers::commands::plan;
use crate::lsp::state::view::View;

pub(super) struct Words {
    /// `d.csv: 2 rows deleted; 1 placeholder to fill in: new_id`
    effects: String,
    /// A sentence, if the text is not read as it was meant.
    doubt: Option<String>,
}

impl Words {
    pub(super) fn of(view: &View, arguments: &Arguments, plan: &Plan) -> Outcome<Words> {
        let mut effects = plan.effects().clone();
        let sources = &view.snapshot.project.sources;
        let home = sources.path(alp_ide::Sources::ROOT).parent();
        for effect in &mut effects.files {
            let near = home.and_then(|home| sources.path(effect.file).strip_prefix(home).ok());
            effect.name = near.unwrap_or(sources.path(effect.file)).display().to_string();
        }
        let (repairs, conflicts) = plan::chosen(view, arguments)?;
        if let ties @ 1.. = repairs.undecided(conflicts) {
            let ties = wording::plural(ties, "conflict");
            effects.cautions.insert(
                0,
                format!("the first of several equally good options was taken in {ties}"),
            );
        }
        let mut misread =
            view.version.warnings().iter().filter(|it| diagnostics::is_misreading(it));
        let doubt = misread.next().map(|first| {
            let more = match misread.count() {
                0 => String::new(),
                more => format!(" (and {})", wording::plural(more, "more warning")),
            };
            format!("This repair may be wrong: {}{more}.", first.message)
        });
        let effects = Some(effects.to_string()).filter(|text| !text.is_empty());
        Ok(Words { effects: effects.unwrap_or_else(|| "nothing".to_owned()), doubt })
    }

    /// An edit can be undone, so only a doubt is worth a question.
    pub(super) fn before_edit(&self) -> Option<String> {
        Some(format!("{} Apply it anyway? It would edit {}.", self.doubt.as_ref()?, self.effects))
    }

    pub(super) fn before_write(&self, turn: &Turn, plan: &Plan) -> String {
        let View { snapshot, version, .. } = &turn.view;
        let doubt = self.doubt.as_ref().map(|doubt| format!("{doubt} ")).unwrap_or_default();
        let question =
            format!("{doubt}Write to disk? The editor cannot undo this. {}.", self.effects);
        let may_be_held =
            |&file: &FileId| !version.is_open(file) && !snapshot.project.text(file).is_empty();
        match turn.names(plan.files().filter(may_be_held)) {
            unseen if unseen.is_empty() || snapshot.support.open => question,
            unseen => format!("{question} If {unseen} has unsaved changes, save them first."),
        }
    }

    pub(super) fn after(&self, verb: &str) -> String {
        format!("{verb} {}.", self.effects)
    }
}
