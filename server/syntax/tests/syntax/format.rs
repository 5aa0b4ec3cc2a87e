//! The formatter and the switch of notation.

use alp_syntax::{Parse, Span, TextEdit, format, to_ascii, to_unicode};

fn formatted(text: &str) -> String {
    TextEdit::apply_all(&format(&Parse::new(text)), text)
}

#[test]
fn spacing() {
    for (text, expected) in [
        ("p (a ,f( b ),[1|T] )@17 .", "p(a, f(b), [1 | T]) @ 17."),
        (
            "c :forall X,Y :p(X)&not(q(Y))->X=-Y*(2-1).",
            "c: forall X, Y: p(X) & not (q(Y)) -> X = -Y * (2 - 1).",
        ),
        ("←∀ X(¬ p(X)∨X≠1)∧X in 1 .. 8.", "← ∀X (¬p(X) ∨ X ≠ 1) ∧ X in 1..8."),
        ("ic:-\\+p,f {a:X},X in[a],Y is abs (X).", "ic :- \\+ p, f{a: X}, X in [a], Y is abs(X)."),
        ("abducible (p / 1).#source s trust -1.", "abducible(p/1). #source s trust -1."),
        ("#references f:a,b->g:c,d.", "#references f: a, b -> g: c, d."),
        ("#type f:time   time,B text.", "#type f: time time, B text."),
        (
            "T=#sum( A/2:p( A ),not q ),#matches( #lower(X),a ).",
            "T = #sum(A / 2: p(A), not q), #matches(#lower(X), a).",
        ),
        ("#count( p(_) ;-X<1 )-1>f(X)/ -2.", "#count(p(_) ; -X < 1) - 1 > f(X) / -2."),
        ("#fd f:a,b->c.", "#fd f: a, b -> c."),
        (
            "#load f (a,b)from'f'with null=[a,b],header=3.",
            "#load f(a, b) from 'f' with null = [a, b], header = 3.",
        ),
    ] {
        assert_eq!(formatted(text), format!("{expected}\n"));
    }
}

#[test]
fn lines_are_kept_and_indented() {
    let text = "\n\n  % one  \n  h(X) :-\np(X), % two\n  (q(X)\n;r(X)).  \n\n\n\np(a).\n\n";
    let expected = "% one\nh(X) :-\n    p(X), % two\n    (q(X)\n        ; r(X)).\n\np(a).\n";
    assert_eq!(formatted(text), expected);
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    assert_eq!(formatted(&windows(text)), windows(expected));
}

#[test]
fn aligned_comments_keep_their_column() {
    assert_eq!(
        formatted("p(a,b,c).    % x\nq.           % y\n"),
        "p(a, b, c).  % x\nq.           % y\n"
    );
}

#[test]
fn broken_statements_are_left_alone() {
    assert_eq!(formatted("W in 1..8 .8"), "W in 1..8 .8");
    assert_eq!(
        formatted("p(a,b).\n  q(a ,,b ).\nr(a,b).\ns(a,"),
        "p(a, b).\n  q(a ,,b ).\nr(a, b).\ns(a,"
    );
}

#[test]
fn notation() {
    let ascii = "c: forall X, Y: p(X, not), not q([a, b]) ; X \\= \"≠\" -> exists Z (Z =< 1) :- r.";
    let unicode = "c: ∀X, Y: p(X, not) ∧ ¬q([a, b]) ∨ X ≠ \"≠\" → ∃Z (Z ≤ 1) ← r.";
    let switched = |switch: fn(&str, Span) -> Vec<TextEdit>, text: &str| {
        TextEdit::apply_all(&switch(text, Span::new(0, text.len())), text)
    };
    assert_eq!(switched(to_unicode, ascii), unicode);
    assert_eq!(switched(to_ascii, unicode), ascii);
    assert_eq!(switched(to_ascii, "←∀X∃Y¬p(n₁,'n₁')."), ":- forall X exists Y not p(n1,'n₁').");
}
