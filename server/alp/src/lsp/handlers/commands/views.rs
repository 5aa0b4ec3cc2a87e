//! The commands that give a client what it needs to draw the repairs.

use alp_ide::lenses::around;
use alp_theory::{ConstraintId, Location};
use serde_json::{Value, json};

use super::arguments::{Arguments, Outcome};
use crate::lsp::handlers::inline::{MARKS, load_label, marks_in};
use crate::lsp::state::view::View;

const PAGE: usize = 100;
const GRAPH: usize = 200;
const MOST: usize = 10_000;

pub(super) fn marks(view: &View, arguments: &Arguments) -> Outcome {
    let marks = marks_in(view, arguments.range);
    let mut lists = json!({"retract": [], "insert": [], "loads": [], "conflicts": []});
    if let Some(repairs) = view.repairs() {
        let snapshot = &view.snapshot;
        let ranges = |marks: &[(Location, usize)]| -> Value {
            let near = around(marks, view.focus, MARKS).iter();
            near.map(
                |(at, conflict)| json!({"conflict": conflict, "range": snapshot.range(at.span)}),
            )
            .collect()
        };
        lists["retract"] = ranges(&marks.retract);
        lists["conflicts"] = ranges(&marks.conflicts);
        let insertions = around(&marks.insert, view.focus, MARKS).iter().map(|&(at, insertion)| {
            let ((verb, text), position) = (repairs.insertion(insertion), snapshot.position(at.span.end));
            json!({"conflict": insertion.conflict, "position": position, "verb": verb, "text": text})
        });
        lists["insert"] = insertions.collect();
        let loads = marks.loads.iter().map(|&(at, facts)| {
            let text = repairs.dated(load_label(facts));
            json!({"position": snapshot.position(at.span.end), "text": text})
        });
        lists["loads"] = loads.collect();
    }
    let lengths = [marks.retract.len(), marks.insert.len(), marks.conflicts.len()];
    lists["truncated"] = json!(lengths.iter().any(|&length| length > MARKS));
    Ok(dated(view, lists))
}

pub(super) fn conflicts(view: &View, arguments: &Arguments) -> Outcome {
    if view.shown.is_none() {
        return Ok(dated(view, json!({"total": 0, "conflicts": []})));
    }
    let repairs = &arguments.solved(view)?.repairs;
    let all = repairs.filter(arguments.constraint.map(ConstraintId), arguments.source.as_deref());
    let page = all.iter().skip(arguments.offset).take(arguments.limit.unwrap_or(PAGE).min(MOST));
    let entries: Vec<_> =
        page.map(|&at| repairs.entry(at, |place| view.locate(&repairs.drift, place))).collect();
    Ok(dated(view, json!({"total": all.len(), "conflicts": entries})))
}

pub(super) fn conflict(view: &View, arguments: &Arguments) -> Outcome {
    let repairs = &arguments.solved(view)?.repairs;
    let conflict = arguments.conflict(view, repairs)?;
    let limit = arguments.limit.unwrap_or(GRAPH).min(MOST);
    Ok(dated(
        view,
        json!(repairs.detail(conflict, limit, |place| view.locate(&repairs.drift, place))),
    ))
}

pub(super) fn summary(view: &View, arguments: &Arguments) -> Outcome {
    Ok(dated(view, json!(arguments.solved(view)?.repairs.summary())))
}

/// Adds which result a view is of, and whether that is stale.
fn dated(view: &View, mut object: Value) -> Value {
    object["result"] = json!(view.shown.as_ref().map(|shown| shown.result));
    object["stale"] = json!(view.repairs().is_some_and(|repairs| repairs.stale));
    object
}
