//! What broken text is told, how far it spoils, and what the fixes make of it.

use alp_syntax::{Parse, TextEdit};

/// Each error as its marked text and its message.
fn errors(text: &str) -> Vec<String> {
    let describe = |error: &alp_syntax::SyntaxError| {
        format!("{} | {}", &text[error.span.range()], error.message)
    };
    Parse::new(text).errors().iter().map(describe).collect()
}

fn fixed(text: &str, all_title: Option<&str>) -> String {
    let parse = Parse::new(text);
    let fixes = parse.errors().iter().flat_map(|error| &error.fixes);
    let chosen = fixes.filter(|fix| fix.all_title == all_title);
    let edits: Vec<TextEdit> = chosen.flat_map(|fix| fix.edits.clone()).collect();
    let fixed = TextEdit::apply_all(&edits, text);
    assert_eq!(errors(&fixed), [""; 0], "{fixed}");
    fixed
}

#[test]
fn an_error_says_what_was_expected() {
    for (text, expected) in [
        ("p(a b).", "b | expected `,` or `)`, found `b`"),
        ("p(a, ).", ") | expected a term, found `)`"),
        ("h :- .", ". | expected a formula, found `.`"),
        ("h :- p,", ", | expected a formula after `,`"),
        (":- p(X) q(X).", "q | expected `,` or a period, found `q`"),
        (":- X + 1.", ". | expected a comparison such as `=`, found `.`"),
        ("forall x: p(x).", "x | expected a variable, found `x`"),
        (
            "Teaches(a).",
            "Teaches | expected a predicate, found the variable `Teaches`; start it in lower case, or quote it",
        ),
        (") p.", ") | expected a statement, found `)`"),
        ("p(\u{1}).", "\u{1} | expected a term, found the character U+0001"),
        (
            "p(example.org).",
            ". | expected `,` or `)`, found `.`; a symbol with a period in it needs quotes",
        ),
        ("#load p \"f\".", "\"f\" | expected `from`, found `\"f\"`"),
        ("#include other.alp.", "other | expected a path in quotes, found `other`"),
        ("#key p a.", "a | expected `:`, found `a`"),
        ("#source s trust high.", "high | expected a number after `trust`"),
        (
            "abducible(p(a)).",
            "a | expected `_` or a variable: a declaration covers the whole predicate",
        ),
        ("?- X in [a|T].", "[a|T] | expected a list without `|` after `in`"),
    ] {
        assert_eq!(errors(text), [expected], "{text}");
    }
}

#[test]
fn a_half_typed_statement_spoils_only_itself() {
    for broken in [
        "p(a",
        "p(a,",
        "p(",
        "p([a, b).",
        "p(\"abc).",
        "p('",
        "/* note",
        "p(a, /* note",
        "h(X) :-",
        "h(X) :- p(X),",
        "p(X) ->",
        "forall X:",
        "c:",
        "#load",
        "#load p from",
        "#key p:",
        "#source",
        "#",
        "tea",
        "X",
        ")",
        "p(a) @",
        "h(X) :-\n    p(X Y),\n    q(X).",
        "p{a:",
        "?-",
        "p(a))",
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            let text = format!("a(1).\n{broken}\nr(X) :- a(X).\nb(2).\n").replace('\n', ending);
            let parse = Parse::new(&*text);
            let sound = (parse.facts().len(), parse.statements().len());
            // A label or a quantifier alone makes a sound statement with the next line.
            let errors = usize::from(!["forall X:", "c:", "p(X) ->"].contains(&broken));
            assert_eq!((parse.errors().len(), sound), (errors, (2, 1)), "{text:?}");
        }
    }
    let parse = Parse::new("p(a,\nq(b).\nr(c).");
    assert_eq!((parse.errors().len(), parse.facts().len()), (1, 2));
}

#[test]
fn a_listing_without_periods_is_one_fix_from_running() {
    let mended = "\
abducible(insert(_)).
#source db1.
trust(radar, 10).   % a comment
db(a). db(b).
db(c).

← insert(X) ∧ db(X).
← retract(X) ∧
  ¬db(X).
holds(P,T) ← add(P,E)
    ∧ E<T.
clipped(E)
    ← del(P,C),
    E≤C.
Y = Z ← fact(t(X,Y)) ∧ fact(t(X,Z)).
∀X (p(X) →
q(X)).
¬(p ∧ q).
p.
q.";
    let listing = mended.replace('.', "");
    assert_eq!(errors(&listing).len(), mended.matches('.').count());
    assert_eq!(fixed(&listing, Some("Add all missing periods")), mended);
}

#[test]
fn notes_in_the_margin_become_comments() {
    let listing = "← p(X) ∧ (Y ≠ Z)    (ic1)\n← q(X)    (composer-ic2)";
    let mended = "← p(X) ∧ (Y ≠ Z).    % (ic1)\n← q(X).    % (composer-ic2)";
    assert_eq!(fixed(listing, Some("Add all missing periods")), mended);
}

#[test]
fn curly_quotes_are_straightened() {
    let text = "p(“a b”, ‘it’s’).\n#include “x.alp”.";
    let mended = "p(\"a b\", \"it’s\").\n#include \"x.alp\".";
    assert_eq!(fixed(text, Some("Use straight quotes everywhere")), mended);
}

#[test]
fn common_slips_have_a_fix() {
    for (text, mended) in [
        ("p(f(a.", "p(f(a))."),
        ("p([a\nq.", "p([a]).\nq."),
        ("h :- p(X)\n    q(X).", "h :- p(X),\n    q(X)."),
        (":- p(X), X == 1.", ":- p(X), X = 1."),
        ("p and q.", "p & q."),
        ("p => q.", "p -> q."),
        (":- p(X), X<-1.", ":- p(X), X< -1."),
        (":- ~p.", ":- not p."),
        (":- !p.", ":- not p."),
        (":- dynamic p/1, q/2.\np(a).", "\np(a)."),
        (":- dynamic(p/1).", ""),
        (":- use_module(library(lists), [member/2]).", ""),
        ("abducibles p/1, q/2.", "#abducible p/1.\n#abducible q/2."),
        (":- abducible p/1.", "#abducible p/1."),
        ("#fixed p/1, q/2.", "#fixed p/1.\n#fixed q/2."),
        ("-lit(hall).", "neg_lit(hall). :- lit(X1), neg_lit(X1)."),
        ("a :- not -b, X = -1, p(-X).", "a :- not neg_b, X = -1, p(-X). :- b, neg_b."),
        ("#type t: a varchar.", "#type t: a text."),
        (r#"#include "C:\data\a.alp"."#, r#"#include "C:\\data\\a.alp"."#),
    ] {
        assert_eq!(fixed(text, None), mended);
    }
}

#[test]
fn what_has_no_counterpart_gets_advice_and_no_fix() {
    for (text, advice) in [
        ("first(X) :- item(X), !.", "no cut"),
        ("p(X) :- q(X), !, r(X).", "no cut"),
        (":- use_module(mine, [p/1]).", "#include"),
    ] {
        let parse = Parse::new(text);
        let [error] = parse.errors() else { panic!("{text}") };
        assert!(error.message.contains(advice) && error.fixes.is_empty(), "{error:?}");
    }
}
