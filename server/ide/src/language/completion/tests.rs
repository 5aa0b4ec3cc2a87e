//! What is offered at `$0`.

use super::*;
use crate::fixture::Fixture;
use crate::{Disk, Sources};

fn shown(list: &Completions) -> String {
    let show = |item: &Completion| match &item.arguments[..] {
        [] => item.text.clone(),
        arguments => format!("{}({})", item.text, arguments.join(", ")),
    };
    list.items.iter().map(show).collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let it = Fixture::new(text);
    assert_eq!(shown(&complete(&it.project, Some(&it.facts), it.file, it.offset)), expected);
}

#[test]
fn predicates_come_with_their_arguments() {
    check("teaches(c, n). teacher(T) :- teaches(_, T).\n:- tea$0", "teacher(T) teaches(_, T)");
    check(
        "#relation flight(code, dep_time).\nh(X) :-\n    q(X),\n    fl$0",
        "flight(Code, DepTime)",
    );
    check(":- above(X, X). :- above(_, Y).\n:- abo$0", "above(X, Y)");
    check("teaches(c, n).\n:- tea$0(X, Y", "teaches");
    check("#include 'b'.\nzeb$0\np(a).\n%- b\nzebra(z).", "zebra(_)");
    check("db(teaches(c, n)). other(a).\n:- fact($0", "teaches(_, _)");
    check("p(a).\n#fixed $0", "p/1");
    check("p(a).\nabducible($0", "p/1");
}

#[test]
fn constants_are_those_of_the_column() {
    let facts =
        "#relation t(course, who). t(c1, ada). t(c2, 'Bo B'). t(c3, ada). u(z). :- t(c9, cy).\n";
    check(&format!("{facts}:- u(X), t(_, $0"), "X ada \"Bo B\" cy");
    check(&format!("{facts}t(c$0"), "c1 c2 c3 c9");
    check(&format!("{facts}:- t{{who: a$0"), "ada");
    check(&format!("{facts}t(c4, \"B$0"), "\"Bo B\"");
    check(&format!("{facts}:- t(_, W), W = a$0"), "ada");
    check("db(t(c1, ada)).\n:- fact(t(_, $0", "ada");
}

#[test]
fn variables_are_those_of_the_statement() {
    check("o(Other) :- p(Other).\nh(Who, What) :- q(W$0), r(When).", "Who What When");
}

#[test]
fn columns_that_are_left() {
    check("#relation f(a, b, c).\n:- f{b: 1, $0", "a c");
    check("#relation f(a, b, c).\n#fd f: a -> $0", "b c");
    check("#relation f(a). #relation g(b, c).\n#references f: a -> g: $0", "b c");
    check("#relation f(a).\n#type f: a ti$0", "time timestamp");
    check("#load f from 'f.csv'.\n#key f: $0\n%- f.csv\nCode,Gate\n1,2\n", "code gate");
}

#[test]
fn directives_and_their_words() {
    check("p.\n#no$0", "#no_insert #no_retract");
    check("#prefer n$0.", "newest none");
    check("#source radar.\n#source $0", "radar");
    check("#source radar $0", "trust");
    check("#load f $0", "from");
    check("#load f from 'f' $0", "table source time with");
    check("#load f from 'f' with dates$0", "dates");
    check("#load f from 'f' with dates = $0", "day_first month_first year_first");
}

#[test]
fn built_ins_and_aggregates() {
    check(":- p(X), #low$0", "#lower(X)");
    check(":- p(X), X = #low$0(Y).", "#lower");
    check(":- p(X), X = sub$0", "#substring(X, From, Count)");
    check(":- p(X), not #mat$0", "#matches(X, Regex)");
    check(":- p(X), X = #mat$0", "");
    check("p(T) -> T = #sum$0", "#sum(X: Formula)");
    check("#cou$0", "#count(Formula)");
    check("teaches(c, n).\n:- #count(tea$0", "teaches(_, _)");
    check("?- memb$0", "member(X, List)");
    check("member(a, b).\n?- memb$0", "member(_, _)");
    check("#relation f(a).\n#key f: #low$0", "");
    check(":- p(X), X #$0", "");
}

#[test]
fn generated_predicates_are_not_offered() {
    let text =
        "#relation t(a). #unique t: a. #type t: a date. :- #count(t(_)) > 1, t(X), #length(X) > 3.";
    check(&format!("{text}\n#fixed $0"), "t/1");
}

#[test]
fn nothing_in_a_comment_or_at_a_closing_quote() {
    check("pa(a).\n/$0", "");
    check("pa(a).\n:- pa(\"a\"$0", "");
    check("pa(a). % p$0", "");
    check("pa(a). :- /* p$0 */ pa(_).", "");
}

#[test]
fn a_long_list_is_cut_short_and_narrows() {
    let facts: String = (0..1_000).map(|number| format!("p(c{number}).\n")).collect();
    let it = Fixture::new(&format!("{facts}:- p(c$0"));
    let list = complete(&it.project, Some(&it.facts), it.file, it.offset);
    assert_eq!((list.items.len(), list.cut_short, it.text(list.span)), (MOST_ITEMS, true, "c"));
    check(&format!("{facts}:- p(c999$0"), "c999");
}

#[test]
fn paths_are_read_from_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("sub")).unwrap();
    for name in ["a.alp", "b.csv", "sub/rules.alp"] {
        std::fs::write(folder.path().join(name), "").unwrap();
    }
    for (text, replaced, expected) in [
        ("#include \"", "", "a.alp sub/"),
        ("#include \"sub/r", "r", "rules.alp"),
        ("#load p from ", "", "\"b.csv\""),
    ] {
        let root = folder.path().join("main.alp");
        std::fs::write(&root, text).unwrap();
        let project = Project::open(&root, &Disk).unwrap();
        let list = complete(&project, None, Sources::ROOT, text.len() as u32);
        assert_eq!((&text[list.span.range()], &*shown(&list)), (replaced, expected));
    }
}
