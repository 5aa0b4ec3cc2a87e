//! From the options that a command names to their checked edits, and the preview of those.

use std::ops::Range;

use alp_ide::apply::Plan;
use alp_ide::repairs::Repairs;
use alp_solver::Control;
use alp_syntax::TextEdit;
use alp_theory::FileId;
use serde_json::{Value, json};

use super::arguments::{Arguments, Outcome, STALE};
use crate::lsp::state::view::View;

pub(super) fn preview(view: &View, arguments: &Arguments, control: &Control) -> Outcome {
    let (plan, project) = (plan(view, arguments, control)?, view.version.full());
    let file = |(file, edits): (FileId, Vec<TextEdit>)| {
        let before = project.text(file);
        json!({"uri": view.snapshot.uri(file), "before": before, "after": TextEdit::apply_all(&edits, before)})
    };
    let files: Value = plan.text_edits().into_iter().flatten().map(file).collect();
    Ok(json!({"summary": plan.summary(), "diff": plan.diff(project), "files": files}))
}

/// The checked edits of one conflict's option, or of every conflict's.
pub(super) fn plan(view: &View, arguments: &Arguments, control: &Control) -> Outcome<Plan> {
    let (repairs, conflicts) = chosen(view, arguments)?;
    repairs
        .plan(conflicts, control)
        .map_err(|error| format!("This repair cannot be applied: {error}."))
}

/// The repairs with the option and values that the arguments give, and the conflicts that they name.
pub(super) fn chosen(view: &View, arguments: &Arguments) -> Outcome<(Repairs, Range<usize>)> {
    let mut repairs = current(view, arguments)?;
    let one = arguments.conflict(view, &repairs)?;
    if let Some(option) = arguments.option {
        repairs.choose(one, option)?;
    }
    if arguments.values.is_some()
        && let Some((name, error)) = repairs.set_values(one, &arguments.values()).errors.pop_first()
    {
        return Err(format!("The value of {name} does not fit: {error}."));
    }
    let conflicts = if arguments.all { repairs.conflicts() } else { one..one + 1 };
    Ok((repairs, conflicts))
}

/// The repairs on show, with their places in the present text, unless they are stale.
pub(super) fn current(view: &View, arguments: &Arguments) -> Outcome<Repairs> {
    let mut repairs = arguments.solved(view)?.repairs.clone();
    if repairs.stale {
        return Err(STALE.to_owned());
    }
    repairs.move_to(view.version.full().clone());
    Ok(repairs)
}
