//! The table of built-ins. A new one is an entry here, and a row in `docs/language.md`.

use std::cmp::Ordering;

use super::call::Computed;
use super::{Builtin, pattern, prolog, text, time};

/// The decimals of a quotient.
const QUOTIENT_DECIMALS: u32 = 16;

/// What an entry leaves out.
const PLAIN: Builtin = Builtin {
    name: "",
    is_function: false,
    parameters: &[],
    is_variadic: false,
    modes: &[],
    documentation: "",
    example: "",
    evaluator: |_| Ok(()),
    may_fault: false,
    pattern: None,
    definition: "",
    ends_with: &[],
    lists: &[],
    numbers: &[],
    shorthand: |_| None,
};

/// Functions of one, two and three arguments.
const UNARY: Builtin = Builtin { is_function: true, modes: &[&[0]], ..PLAIN };
const BINARY: Builtin = Builtin { modes: &[&[0, 1]], ..UNARY };
const TERNARY: Builtin = Builtin { modes: &[&[0, 1, 2]], ..UNARY };

pub(super) static TABLE: &[Builtin] = &[
    Builtin {
        name: "member",
        parameters: &["X", "List"],
        modes: &[&[1]],
        documentation: "`X` is an element of `List`.",
        example: "member(b, [a, b])",
        evaluator: prolog::member,
        definition: "member(X, [X|_]). member(X, [_|Rest]) :- member(X, Rest).",
        ends_with: &[1],
        lists: &[1],
        shorthand: prolog::member_as_test,
        ..PLAIN
    },
    Builtin {
        name: "append",
        parameters: &["Front", "Back", "List"],
        modes: &[&[0, 1], &[2]],
        documentation: "`List` has the elements of `Front`, and then those of `Back`.",
        example: "append([a], [b, c], [a, b, c])",
        evaluator: prolog::append,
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
        evaluator: prolog::length,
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
        evaluator: prolog::between,
        definition: "between(Low, High, X) :- X in Low..High.",
        numbers: &[0, 1],
        shorthand: prolog::between_as_test,
        ..PLAIN
    },
    Builtin {
        name: "dif",
        parameters: &["A", "B"],
        modes: &[&[0, 1]],
        documentation: "`A` and `B` differ, as in `A \\= B`.",
        example: "dif(a, b)",
        evaluator: prolog::dif,
        shorthand: prolog::dif_as_test,
        ..PLAIN
    },
    Builtin {
        name: "min",
        parameters: &["A", "B", "Least"],
        documentation: "The lesser of two numbers, or of two symbols.",
        example: "3 is min(3, 8)",
        evaluator: |call| prolog::extreme(call, Ordering::Less),
        definition: "min(A, B, A) :- A =< B. min(A, B, B) :- A > B.",
        ..BINARY
    },
    Builtin {
        name: "max",
        parameters: &["A", "B", "Greatest"],
        documentation: "The greater of two numbers, or of two symbols.",
        example: "8 is max(3, 8)",
        evaluator: |call| prolog::extreme(call, Ordering::Greater),
        definition: "max(A, B, A) :- A >= B. max(A, B, B) :- A < B.",
        ..BINARY
    },
    Builtin {
        name: "#lower",
        parameters: &["X", "Text"],
        documentation: "`X` in lower case.",
        example: "#lower('Zoë') = zoë",
        evaluator: |call| call.compute(|call| text::map(call, str::to_lowercase)),
        ..UNARY
    },
    Builtin {
        name: "#upper",
        parameters: &["X", "Text"],
        documentation: "`X` in upper case.",
        example: "#upper(zoë) = 'ZOË'",
        evaluator: |call| call.compute(|call| text::map(call, str::to_uppercase)),
        ..UNARY
    },
    Builtin {
        name: "#trim",
        parameters: &["X", "Text"],
        documentation: "`X` without the white space at its ends.",
        example: "#trim(' a b ') = 'a b'",
        evaluator: |call| call.compute(|call| text::map(call, |it| it.trim().to_owned())),
        ..UNARY
    },
    Builtin {
        name: "#length",
        parameters: &["X", "N"],
        documentation: "The number of characters in `X`.",
        example: "#length(zoë) = 3",
        evaluator: |call| call.compute(text::length),
        ..UNARY
    },
    Builtin {
        name: "#concat",
        parameters: &["X", "Y", "Text"],
        documentation: "The text of `X`, then that of `Y`, and so on.",
        example: "#concat(room, '-', 12) = 'room-12'",
        evaluator: |call| call.compute(text::concat),
        is_variadic: true,
        ..BINARY
    },
    Builtin {
        name: "#substring",
        parameters: &["X", "From", "Count", "Text"],
        documentation: "`Count` characters of `X`, starting at `From`. The first is at 1.",
        example: "#substring(logic, 2, 3) = ogi",
        evaluator: |call| call.compute(text::substring),
        ..TERNARY
    },
    Builtin {
        name: "#replace",
        parameters: &["X", "Regex", "With", "Text"],
        documentation: "`X` with each match of `Regex` replaced. In `With`, `${1}` is a group and `$$` a dollar.",
        example: "#replace('a-1 b', '[^a-z]', '') = ab",
        evaluator: |call| call.compute(pattern::replace),
        may_fault: true,
        pattern: Some(1),
        ..TERNARY
    },
    Builtin {
        name: "#matches",
        parameters: &["X", "Regex"],
        documentation: "The whole of `X` matches `Regex`. `null` matches nothing.",
        example: "#matches(ab12, '[a-z]+[0-9]{2}')",
        evaluator: pattern::matches,
        modes: &[&[0, 1]],
        may_fault: true,
        pattern: Some(1),
        ..PLAIN
    },
    Builtin {
        name: "#distance",
        parameters: &["X", "Y", "N"],
        documentation: "The fewest characters to insert, delete or replace to turn `X` into `Y`.",
        example: "#distance(kitten, sitting) = 3",
        evaluator: |call| call.compute(text::distance),
        ..BINARY
    },
    Builtin {
        name: "/",
        parameters: &["X", "Y", "Quotient"],
        documentation: "The quotient, to 16 decimals. A half is rounded away from zero.",
        example: "7 / 2 = 3.5",
        evaluator: |call| {
            call.compute(|call| {
                let (Some(left), Some(right)) = (call.number(0), call.number(1)) else {
                    return Ok(None);
                };
                Ok(Some(Computed::Number(left.divide(right, QUOTIENT_DECIMALS)?)))
            })
        },
        may_fault: true,
        ..BINARY
    },
    Builtin {
        name: "#round",
        parameters: &["X", "Digits", "Rounded"],
        documentation: "`X` to `Digits` decimals. A half is rounded away from zero.",
        example: "#round(-2.345, 2) = -2.35",
        numbers: &[0, 1, 2],
        evaluator: |call| {
            call.compute(|call| {
                let (Some(number), Some(digits)) = (call.number(0), call.integer(1)) else {
                    return Ok(None);
                };
                Ok(Some(Computed::Number(number.round(digits)?)))
            })
        },
        may_fault: true,
        ..BINARY
    },
    Builtin {
        name: "#days",
        parameters: &["From", "To", "N"],
        documentation: "The calendar days from one ISO date or timestamp to another.",
        example: "#days('2024-02-28', '2024-03-01') = 2",
        evaluator: |call| call.compute(time::days),
        ..BINARY
    },
    Builtin {
        name: "#seconds",
        parameters: &["From", "To", "N"],
        documentation: "The seconds from one ISO time to another, or between two dates or timestamps.",
        example: "#seconds('23:59', '24:00:30') = 90",
        evaluator: |call| call.compute(time::seconds),
        ..BINARY
    },
    Builtin {
        name: "#add_days",
        parameters: &["Date", "N", "Later"],
        documentation: "The ISO date or timestamp `N` days after `Date`.",
        example: "#add_days('2024-02-28', 2) = '2024-03-01'",
        evaluator: |call| call.compute(time::add_days),
        ..BINARY
    },
];
