//! The names of the server's commands, for those who offer one and for the one who runs it.

use lsp_types::Command;
use serde_json::{Value, json};

use crate::lsp::state::view::View;

macro_rules! names {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Name { $($variant,)* }

        impl Name {
            pub(super) const ALL: &[Name] = &[$(Name::$variant,)*];

            pub(super) fn as_str(self) -> &'static str {
                match self { $(Name::$variant => $name,)* }
            }
        }
    };
}

names! {
    Compute = "alp.compute",
    Cancel = "alp.cancel",
    Clear = "alp.clear",
    SetCriterion = "alp.setCriterion",
    RunQuery = "alp.runQuery",
    Select = "alp.select",
    Reveal = "alp.reveal",
    NextConflict = "alp.nextConflict",
    PreviousConflict = "alp.previousConflict",
    Choose = "alp.choose",
    NextOption = "alp.nextOption",
    PreviousOption = "alp.previousOption",
    SetValues = "alp.setValues",
    Apply = "alp.apply",
    ApplyAll = "alp.applyAll",
    Edit = "alp.edit",
    Preview = "alp.preview",
    State = "alp.state",
    Marks = "alp.marks",
    Conflicts = "alp.conflicts",
    Conflict = "alp.conflict",
    Summary = "alp.summary",
    Document = "alp.document",
    Show = "alp.show",
    Init = "alp.init",
}

impl Name {
    /// A command on the file of a view.
    pub(super) fn command(self, view: &View, title: String, mut arguments: Value) -> Command {
        arguments["uri"] = json!(view.uri());
        Command::new(title, self.as_str().to_owned(), Some(vec![arguments]))
    }
}
