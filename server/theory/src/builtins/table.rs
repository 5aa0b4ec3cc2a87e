//! The table of built-ins. A new one is an entry here, and a row in `docs/language.md`.

use std::cmp::Ordering;

use alp_syntax::Number;
use alp_syntax::ast::{Comparison, Operator};
use rustc_hash::FxHashSet;

use super::call::{Call, TooLarge, integers_between};
use super::{Builtin, Tests, Written};
use crate::{Symbol, Term, Test};

/// What an entry leaves out.
const PLAIN: Builtin = Builtin {
    name: "",
    is_function: false,
    parameters: &[],
    modes: &[],
    documentation: "",
    example: "",
    evaluator: |_| Ok(()),
    definition: "",
    ends_with: &[],
    lists: &[],
    numbers: &[],
    shorthand: |_| None,
};

pub(super) static TABLE: &[Builtin] = &[
    Builtin {
        name: "member",
        parameters: &["X", "List"],
        modes: &[&[1]],
        documentation: "`X` is an element of `List`.",
        example: "member(b, [a, b])",
        evaluator: member,
        definition: "member(X, [X|_]). member(X, [_|Rest]) :- member(X, Rest).",
        ends_with: &[1],
        lists: &[1],
        shorthand: member_as_test,
        ..PLAIN
    },
    Builtin {
        name: "append",
        parameters: &["Front", "Back", "List"],
        modes: &[&[0, 1], &[2]],
        documentation: "`List` has the elements of `Front`, and then those of `Back`.",
        example: "append([a], [b, c], [a, b, c])",
        evaluator: append,
        definition: "append([], L, L). append([X|Front], Back, [X|L]) :- append(Front, Back, L).",
        ends_with: &[0, 2],
        lists: &[0, 1, 2],
        ..PLAIN
    },
    Builtin {
        name: "length",
        parameters: &["List", "N"],
        modes: &[&[0]],
        documentation: "`List` has `N` elements.",
        example: "length([a, b], 2)",
        evaluator: length,
        definition: "length([], 0) :- true. length([X|L], N) :- N > 0, M = N - 1, length(L, M).",
        ends_with: &[0, 1],
        lists: &[0],
        ..PLAIN
    },
    Builtin {
        name: "between",
        parameters: &["Low", "High", "X"],
        modes: &[&[0, 1]],
        documentation: "`X` is an integer from `Low` to `High`, which may be written `inf`.",
        example: "between(1, 3, 2)",
        evaluator: between,
        definition: "between(Low, High, X) :- X in Low..High.",
        numbers: &[0, 1],
        shorthand: between_as_test,
        ..PLAIN
    },
    Builtin {
        name: "dif",
        parameters: &["A", "B"],
        modes: &[&[0, 1]],
        documentation: "`A` and `B` differ, as in `A \\= B`.",
        example: "dif(a, b)",
        evaluator: dif,
        shorthand: |Written { arguments, .. }| {
            Some(vec![(false, compare(Comparison::Equal, &arguments[0], &arguments[1]))])
        },
        ..PLAIN
    },
    Builtin {
        name: "min",
        is_function: true,
        parameters: &["A", "B", "Least"],
        modes: &[&[0, 1]],
        documentation: "The lesser of two numbers, or of two symbols.",
        example: "3 is min(3, 8)",
        evaluator: |call| extreme(call, Ordering::Less),
        definition: "min(A, B, A) :- A =< B. min(A, B, B) :- A > B.",
        ..PLAIN
    },
    Builtin {
        name: "max",
        is_function: true,
        parameters: &["A", "B", "Greatest"],
        modes: &[&[0, 1]],
        documentation: "The greater of two numbers, or of two symbols.",
        example: "8 is max(3, 8)",
        evaluator: |call| extreme(call, Ordering::Greater),
        definition: "max(A, B, A) :- A >= B. max(A, B, B) :- A < B.",
        ..PLAIN
    },
];

fn member(call: &mut Call<'_>) -> Result<(), TooLarge> {
    let &[wanted, Some(list)] = call.given else { return Ok(()) };
    let mut seen = FxHashSet::default();
    let mut elements = call.list(list)?.elements;
    elements.retain(|&element| wanted.is_none_or(|it| it == element) && seen.insert(element));
    elements.into_iter().try_for_each(|element| call.emit(&[element, list]))
}

fn append(call: &mut Call<'_>) -> Result<(), TooLarge> {
    match *call.given {
        [Some(front), Some(back), None] => {
            let parts = call.list(front)?;
            if parts.is_proper() {
                let whole = call.prepend(&parts.elements, back)?;
                call.emit(&[front, back, whole])?;
            }
        }
        [front, back, Some(whole)] => {
            let length =
                front.map(|front| call.list(front)).transpose()?.map(|it| it.elements.len());
            let parts = call.list(whole)?;
            for (at, &rest) in parts.rests.iter().enumerate() {
                if length.is_none_or(|length| length == at) && back.is_none_or(|back| back == rest)
                {
                    let front = call.prepend(&parts.elements[..at], Symbol::NIL.into())?;
                    call.emit(&[front, rest, whole])?;
                }
            }
        }
        _ => {}
    }
    Ok(())
}

fn length(call: &mut Call<'_>) -> Result<(), TooLarge> {
    let Some(list) = call.given[0] else { return Ok(()) };
    let parts = call.list(list)?;
    let length = call.interner.number_value(Number::integer(parts.elements.len() as i128));
    if parts.is_proper() { call.emit(&[list, length]) } else { Ok(()) }
}

fn between(call: &mut Call<'_>) -> Result<(), TooLarge> {
    let (&[Some(from), Some(to), wanted], Some(low), Some(high)) =
        (call.given, call.number(0), call.number(1))
    else {
        return Ok(());
    };
    let (low, high) = integers_between(low, high);
    if let Some(wanted) = wanted {
        let within = call
            .number(2)
            .and_then(Number::as_integer)
            .is_some_and(|it| (low..=high).contains(&it));
        return if within { call.emit(&[from, to, wanted]) } else { Ok(()) };
    }
    call.spend(usize::try_from(high.saturating_sub(low).max(0)).unwrap_or(usize::MAX))?;
    (low..=high).try_for_each(|integer| {
        let value = call.interner.number_value(Number::integer(integer));
        call.emit(&[from, to, value])
    })
}

fn dif(call: &mut Call<'_>) -> Result<(), TooLarge> {
    match *call.given {
        [Some(left), Some(right)] if left != right => call.emit(&[left, right]),
        _ => Ok(()),
    }
}

fn extreme(call: &mut Call<'_>, wins: Ordering) -> Result<(), TooLarge> {
    let &[Some(left), Some(right), _] = call.given else { return Ok(()) };
    let values = call.values();
    match values.order(values.shape(left), values.shape(right)) {
        Some(order) => call.emit(&[left, right, if order == wins { left } else { right }]),
        None => Ok(()),
    }
}

fn member_as_test(Written { arguments, in_constraint, .. }: Written<'_>) -> Option<Tests> {
    let (mut elements, mut rest) = (vec![], &arguments[1]);
    while let Term::Compound(Symbol::CONS, pair) = rest
        && let [element, tail] = &pair[..]
    {
        elements.push(element.clone());
        rest = tail;
    }
    let is_written_out = *rest == Term::Symbol(Symbol::NIL) && !elements.is_empty();
    (in_constraint && is_written_out)
        .then(|| vec![(true, Test::InList(arguments[0].clone(), elements))])
}

fn between_as_test(Written { arguments, values, in_constraint }: Written<'_>) -> Option<Tests> {
    let [low, high, subject] = arguments else { return None };
    let is_endless =
        matches!(high, Term::Symbol(name) if matches!(values.name(*name), "inf" | "infinite"));
    if is_endless && matches!(subject, Term::Variable(_) | Term::Number(_)) {
        let [zero, one] = [0, 1].map(|it| Term::Number(Number::integer(it)));
        let fraction = Term::Arithmetic(Operator::Modulo, vec![subject.clone(), one]);
        let is_integer = compare(Comparison::Equal, &fraction, &zero);
        return Some(vec![(true, compare(Comparison::AtLeast, subject, low)), (true, is_integer)]);
    }
    in_constraint.then(|| vec![(true, Test::InRange(subject.clone(), low.clone(), high.clone()))])
}

fn compare(comparison: Comparison, left: &Term, right: &Term) -> Test {
    Test::Compare(comparison, left.clone(), right.clone())
}
