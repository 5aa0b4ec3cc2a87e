//! The evaluator of the check, on the built-ins.

use std::path::Path;

use alp_solver::Control;

use super::evaluate::{Evaluator, Overlay};
use crate::{Memory, Project};

#[test]
fn built_ins_are_evaluated_in_each_mode() {
    for (body, holds) in [
        ("t(L), member(X, L), bad(X)", true),
        ("t(L), bad(X), not member(X, L)", false),
        ("t(L), append(_, [X], L), bad(X)", true),
        ("t(L), append([X], _, L), bad(X)", false),
        ("t(L), append(L, L, M), length(M, 4)", true),
        ("t(L), length(L, N), not within(N)", false),
        ("within(N), not bad(N), N > 1", true),
        ("t([A, B]), dif(A, B), max(A, B) > 6, not min(A, B) + 1 > 2", true),
        ("t([A, B]), B is min(A, B)", false),
    ] {
        let text = format!("t([1, 7]). bad(7). within(N) :- between(1, 2, N). :- {body}.");
        let files = Memory::default().with("a.alp", &text);
        let program = &Project::open(Path::new("a.alp"), &files).unwrap().program;
        let (overlay, control) = (Overlay::default(), Control::default());
        let mut evaluator = Evaluator::new(program, program.values.clone(), &overlay, &control);
        assert_eq!(evaluator.holds(&program.denials[0].clause), Ok(holds), "{body}");
    }
}
