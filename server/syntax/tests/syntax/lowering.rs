//! What sound statements mean, shown with every bracket.

use alp_syntax::ast::*;
use alp_syntax::{Parse, write_symbol};

fn read(text: &str) -> StatementKind {
    let parse = Parse::new(text);
    assert_eq!(parse.errors(), []);
    parse.statement_at(0).unwrap().kind.clone()
}

fn shown(text: &str) -> String {
    let label = |label: Option<Name>| label.map_or(String::new(), |name| format!(" {}", name.text));
    match read(text) {
        StatementKind::Fact { atom: fact, time } => {
            format!("fact {}", node(&atom(&fact), time.iter().map(term)))
        }
        StatementKind::Rule { head, body } => format!("rule {} {}", atom(&head), formula(&body)),
        StatementKind::Denial { label: name, body } => {
            format!("denial{} {}", label(name), formula(&body))
        }
        StatementKind::Constraint { label: name, formula: it } => {
            format!("constraint{} {}", label(name), formula(&it))
        }
        StatementKind::Query(body) => format!("query {}", formula(&body)),
        StatementKind::Abducible(it) => format!("abducible {}/{}", it.name.text, it.arity),
        StatementKind::Defined(it) => format!("defined {}/{}", it.name.text, it.arity),
        StatementKind::Restrict(how, it) => format!("{how:?} {}/{}", it.name.text, it.arity),
        other => panic!("{other:?}"),
    }
}

fn node(name: &str, parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<String> = parts.into_iter().collect();
    if parts.is_empty() { name.to_owned() } else { format!("{name}({})", parts.join(" ")) }
}

fn formula(it: &Formula) -> String {
    let quantified = |name, variables: &[Name], body| {
        node(name, variables.iter().map(|variable| variable.text.clone()).chain([formula(body)]))
    };
    match &it.kind {
        FormulaKind::Truth(truth) => format!("<{truth}>"),
        FormulaKind::Atom(it) => atom(it),
        FormulaKind::Compare(how, left, right) => {
            node(&format!("{how:?}"), [left, right].map(term))
        }
        FormulaKind::InRange(it, low, high) => node("Range", [it, low, high].map(term)),
        FormulaKind::InList(it, list) => node("In", [it].into_iter().chain(list).map(term)),
        FormulaKind::Call(name, terms) => node(&name.text, terms.iter().map(term)),
        FormulaKind::Not(operand) => node("Not", [formula(operand)]),
        FormulaKind::And(operands) => node("And", operands.iter().map(formula)),
        FormulaKind::Or(operands) => node("Or", operands.iter().map(formula)),
        FormulaKind::Implies(left, right) => node("Implies", [formula(left), formula(right)]),
        FormulaKind::Iff(left, right) => node("Iff", [formula(left), formula(right)]),
        FormulaKind::Forall(variables, body) => quantified("Forall", variables, body),
        FormulaKind::Exists(variables, body) => quantified("Exists", variables, body),
    }
}

fn atom(it: &Atom) -> String {
    match &it.arguments {
        Arguments::Positional(terms) => node(&it.name.text, terms.iter().map(term)),
        Arguments::Named(pairs) => node(
            &it.name.text,
            pairs.iter().map(|(column, value)| format!("{}:{}", column.text, term(value))),
        ),
    }
}

fn term(it: &Term) -> String {
    match &it.kind {
        TermKind::Variable(name) => format!("?{name}"),
        TermKind::Wildcard => "_".into(),
        TermKind::Symbol(name) => name.clone(),
        TermKind::Number(number) => number.to_string(),
        TermKind::Compound(name, terms) | TermKind::Call(name, terms) => {
            node(&name.text, terms.iter().map(term))
        }
        TermKind::Aggregate(function, value, body) => {
            node(function.name(), value.iter().map(|it| term(it)).chain([formula(body)]))
        }
        TermKind::List(terms, tail) => node(
            "List",
            terms.iter().map(term).chain(tail.iter().map(|it| format!("|{}", term(it)))),
        ),
        TermKind::Arithmetic(operator, terms) => {
            node(&format!("{operator:?}"), terms.iter().map(term))
        }
    }
}

fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(text), *expected, "{text}");
    }
}

#[test]
fn statements() {
    check(&[
        ("p (a) @ 17.", "fact p(a)(17)"),
        ("p(X, [1|T]).", "fact p(?X List(1 |?T))"),
        ("ic.", "fact ic"),
        ("h(X) ← b(X).", "rule h(?X) b(?X)"),
        ("ic(X) :- b(X).", "rule ic(?X) b(?X)"),
        (":- p.", "denial p"),
        ("ic :- p.", "denial p"),
        ("no: false <- p.", "denial no p"),
        ("no::- p.", "denial no p"),
        ("must: p.", "constraint must p"),
        ("c: h :- b.", "constraint c Implies(b h)"),
        ("Y = Z <- b.", "constraint Implies(b Equal(?Y ?Z))"),
        ("true :- b.", "constraint Implies(b <true>)"),
        ("(p).", "constraint p"),
        ("(p) <- q.", "constraint Implies(q p)"),
        ("a ; ((p(X))) <- (q), r.", "constraint Implies(And(q r) Or(a p(?X)))"),
        ("false.", "constraint <false>"),
        ("not(p).", "constraint Not(p)"),
        ("?- flight{code: C}.", "query flight(code:?C)"),
    ]);
}

#[test]
fn declarations() {
    check(&[
        ("abducible(p).", "abducible p/0"),
        ("abducible(p(_, X)).", "abducible p/2"),
        ("defined(p/3).", "defined p/3"),
        ("#abducible p(X).", "abducible p/1"),
        ("#no_retract p/2.", "NoRetract p/2"),
        ("defined(a, b).", "fact defined(a b)"),
        ("defined(X) :- p(X).", "rule defined(?X) p(?X)"),
    ]);
}

#[test]
fn precedence() {
    check(&[
        ("?- a, b ∧ c ; d.", "query Or(And(a b c) d)"),
        ("?- a -> b -> c <-> d ; e.", "query Iff(Implies(a Implies(b c)) Or(d e))"),
        ("?- not X = 1, b.", "query And(Not(Equal(?X 1)) b)"),
        ("?- not X in [a, b].", "query Not(In(?X a b))"),
        ("?- a, forall X, Y: b, c <-> d.", "query And(a Forall(X Y Iff(And(b c) d)))"),
        ("?- not exists X: a ; b.", "query Not(Exists(X Or(a b)))"),
        ("?- ∀X ∃Y p(Y) ∧ q.", "query And(Forall(X Exists(Y p(?Y))) q)"),
        ("?- ∃X X > 1 → q.", "query Implies(Exists(X Greater(?X 1)) q)"),
        ("?- (f(a)) = (b), (f(a)).", "query And(Equal(f(a) b) f(a))"),
        (
            "?- X is 1 - 2 - 3 * -Y mod 4.",
            "query Equal(?X Subtract(Subtract(1 2) Modulo(Multiply(3 Negate(?Y)) 4)))",
        ),
        ("?- X in -1..N-1.", "query Range(?X -1 Subtract(?N 1))"),
        ("?- abs(X // 2) #=< 1.50.", "query AtMost(Abs(Divide(?X 2)) 1.5)"),
    ]);
}

#[test]
fn names() {
    check(&[
        ("p(zoë, 東京, n₁, 'n₁', X₀, Émile).", "fact p(zoë 東京 n1 n₁ ?X0 ?Émile)"),
        (r#"'p'('it''s', "\"\\\u{41}")."#, r#"fact p(it's "\A)"#),
        ("table(from, in, not, true).", "fact table(from in not true)"),
    ]);
}

#[test]
fn symbols_are_quoted_only_where_they_must_be() {
    let mut text = String::new();
    for symbol in ["zoë", "東京", "true", "not", "Ada", "n₁", "", "02134", "a\"\n\u{1b}"] {
        write_symbol(&mut text, symbol);
        text.push(' ');
    }
    assert_eq!(text, r#"zoë 東京 true "not" "Ada" "n₁" "" "02134" "a\"\n\u{1b}" "#);
}

#[test]
fn a_load_has_its_clauses_in_any_order() {
    let text =
        "#load f(a, _b) from 'f.db' time time table T source s with dates = day_first, header = 3.";
    let StatementKind::Load(load) = read(text) else { panic!() };
    let names = [&load.table, &load.source, &load.time].map(|name| &name.as_ref().unwrap().text);
    assert_eq!(names, ["T", "s", "time"]);
    assert_eq!(load.columns.unwrap()[1].text, "_b");
    assert_eq!(&text[load.path.span.range()], "'f.db'");
    let options: Vec<_> =
        load.options.iter().map(|(name, value)| (&*name.text, term(value))).collect();
    assert_eq!(options, [("dates", "day_first".into()), ("header", "3".into())]);
}

#[test]
fn plain_facts_need_no_tree() {
    let parse =
        Parse::new("\u{feff}db(t(c₁,n1)).% a\r'db'( -1.5 ) @ \"2024-05-01\".\r\n/**/ q. p(1+1).");
    assert_eq!(parse.errors(), []);
    assert_eq!(parse.facts().iter().map(|fact| fact.signature).collect::<Vec<_>>(), [0, 0, 1]);
    assert_eq!(parse.signatures(), [("db".into(), 1), ("q".into(), 0)]);
    assert_eq!(parse.statements().len(), 1);
}

#[test]
fn meaning_ignores_only_layout_and_comments() {
    let parse = Parse::new("p(a). q(X) :- p(X). % r(b).\ns.");
    let same = |text: &str| parse.same_meaning(&Parse::new(text));
    assert!(same("p( a ).\nq(X):-p(X). s. % end"));
    assert!(!same("p(a). q(X) :- p(X). r(b).\ns."));
    assert!(!same("p(a). % q(X) :- p(X). % r(b).\ns."));
    assert!(!same("p(a). q(X) :- p(X). % r(b).\ns"));
    assert!(!same("p(a). q(X) :- p(X). % r(b).\ns. s."));
}

#[test]
fn a_reserved_word_in_a_directive_is_a_name_in_either_notation() {
    for word in ["not", "forall", "exists"] {
        for text in
            ["#abducible _/2.", "#fixed _(X).", "abducible(_/2).", "#key _: a.", "#source _."]
        {
            let text = text.replace('_', word);
            crate::invariants::notation_keeps_the_meaning(&text);
            assert_eq!(alp_syntax::to_unicode(&text, alp_syntax::Span::new(0, text.len())), []);
        }
    }
}
