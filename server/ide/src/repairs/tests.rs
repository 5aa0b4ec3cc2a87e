//! Conflicts that share a fact, and repairs for other modules' tests.

use std::path::Path;

use alp_solver::Settings;
use alp_syntax::Span;

use super::*;
use crate::{Memory, Sources};

/// `p(a)` must go, which settles its conflicts with the other two. Their own conflict is left.
const SHARED: &str = "p(a). q(a). r(a). :- p(_). :- p(X), q(X). :- p(X), r(X). :- q(X), r(X).";

pub(crate) fn solved(text: &str) -> Repairs {
    solved_within(text, Settings::default())
}

pub(crate) fn solved_within(text: &str, settings: Settings<'_>) -> Repairs {
    let files = Memory::default().with("a.alp", text);
    let project = Project::open(Path::new("a.alp"), &files).unwrap();
    let answer = alp_solver::repair(&project.program, &settings);
    Repairs::new(Arc::new(project), Arc::new(answer), settings.criterion)
}

/// Shows the option that makes these changes, and returns its conflict.
pub(crate) fn choose(repairs: &mut Repairs, changes: &str) -> usize {
    let options =
        |conflict| (0..repairs.group(conflict).options.len()).map(move |at| (conflict, at));
    let mut all = repairs.conflicts().flat_map(options);
    let (conflict, option) =
        all.find(|&(conflict, at)| repairs.option_title(conflict, at).ends_with(changes)).unwrap();
    repairs.choose(conflict, option).unwrap();
    conflict
}

#[test]
fn a_statement_leads_to_the_conflict_that_may_retract_it() {
    let mut repairs = solved(SHARED);
    let (open, forced) =
        (choose(&mut repairs, "retract q(a)"), choose(&mut repairs, "retract p(a)"));
    let at = |start| Location { file: Sources::ROOT, span: Span::new(start, start + 5) };
    let found = [0, 6, 12].map(|start| repairs.conflict_at(at(start)));
    assert_eq!(found, [forced, open, open].map(Some));
}

#[test]
fn a_choice_outlasts_an_edit_to_a_conflict_that_shares_its_facts() {
    for changes in ["retract q(a)", "retract r(a)"] {
        let mut old = solved(SHARED);
        choose(&mut old, changes);
        for text in [format!("s(a). {SHARED}"), format!("r(a). {}", SHARED.replace("r(a). ", ""))] {
            let mut new = solved(&text);
            new.carry_from(&old);
            let shown = new.option_title(new.selected, new.chosen(new.selected));
            assert!(shown.ends_with(changes), "{text}: {shown}");
        }
    }
}
