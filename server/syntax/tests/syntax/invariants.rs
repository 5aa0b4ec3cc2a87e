//! What must hold of every text. The property tests and the fuzz targets both call these.

use alp_syntax::ast::{Arguments, StatementKind, Term, TermKind};
use alp_syntax::{
    Constant, Difference, FactPart, Parse, Span, TextEdit, TokenKind, format, to_ascii, to_unicode,
    tokens, words,
};

/// Statements are in order with only comments between them, and each broken one has an error.
pub fn statements_cover_the_text(text: &str) {
    let parse = Parse::new(text);
    let mut done = 0;
    for span in parse.spans_from(0).chain([Span::new(text.len(), text.len())]) {
        assert!(done <= span.start, "{span:?} overlaps in {text:?}");
        let mut between = tokens(text, Span { start: done, end: span.start });
        assert!(between.all(|token| token.kind == TokenKind::Comment), "lost text in {text:?}");
        assert!(words(text, span).iter().all(|word| span.cover(word.token.span) == span));
        done = span.end;
    }
    for span in parse.broken().take(100) {
        assert!(parse.errors().iter().any(|error| span.cover(error.span) == span), "{text:?}");
    }
    for fix in parse.errors().iter().flat_map(|error| &error.fixes).take(100) {
        assert_ne!(TextEdit::apply_all(&fix.edits, text), text);
    }
}

/// The grammar reads each plain fact as the scanner does.
pub fn scanner_agrees_with_the_grammar(text: &str) {
    let parse = Parse::new(text);
    for &fact in parse.facts() {
        let statement = parse.statement_at(fact.span.start).expect("the grammar accepts it");
        let StatementKind::Fact { atom, time } = &statement.kind else { panic!("{statement:?}") };
        let Arguments::Positional(arguments) = &atom.arguments else { panic!("{atom:?}") };
        let signature = (atom.name.text.clone(), arguments.len());
        assert_eq!(parse.signatures()[fact.signature as usize], signature);

        let (mut expected, mut scanned) = (Vec::new(), Vec::new());
        arguments.iter().for_each(|argument| postfix(argument, &mut expected));
        expected.extend(time.iter().map(|time| (FactPart::Time(constant(time)), time.span)));
        parse.visit_fact(fact, |part, span| scanned.push((part, span)));
        assert_eq!(scanned, expected);
    }
}

/// tree-sitter cannot read a NUL, even in a comment.
pub fn the_grammar_accepts_what_the_splitter_does(text: &str) {
    let refused = Parse::new(text).errors().iter().any(|error| error.message.ends_with("fit none"));
    assert!(!refused || text.contains('\0'), "{text:?}");
}

pub fn edited_equals_new(before: &str, after: &str) {
    let (old, new) = (Parse::new(before), Parse::new(after));
    // An index that has been made is carried over, and printed.
    for parse in [&old, &new] {
        parse.lines();
    }
    let least = old.difference(&new);
    let loose = Difference { start: least.start / 2, ..least };
    for edited in [old.edited(after), old.edited_within(after.to_owned(), loose)] {
        assert_eq!(format!("{edited:?}"), format!("{new:?}"), "from {before:?}");
    }
}

pub fn formatting_keeps_everything_and_settles(text: &str) {
    let parse = Parse::new(text);
    let formatted = Parse::new(TextEdit::apply_all(&format(&parse), text));
    assert_eq!(spellings(&formatted), spellings(&parse), "{text:?}");
    assert_eq!(meaning(&formatted), meaning(&parse), "{text:?}");
    assert_eq!(format(&formatted), [], "{text:?} became {:?}", formatted.text());
    assert_eq!(parse.same_meaning(&formatted), parse.errors().is_empty(), "{text:?}");
}

pub fn notation_keeps_the_meaning(text: &str) {
    let parse = Parse::new(text);
    for span in parse.spans_from(0).filter(|&span| !parse.is_broken(span)) {
        let source = &text[span.range()];
        for switch in [to_ascii, to_unicode] {
            let switched = TextEdit::apply_all(&switch(source, whole(source)), source);
            assert_eq!(
                meaning(&Parse::new(&*switched)),
                meaning(&Parse::new(source)),
                "{switched}"
            );
            assert_eq!(switch(&switched, whole(&switched)), [], "{switched}");
        }
    }
}

fn whole(text: &str) -> Span {
    Span::new(0, text.len())
}

/// Each sound statement's tree without its spans, and each broken statement's text.
fn meaning(parse: &Parse) -> Vec<String> {
    let describe = |span: Span| match parse.statement_at(span.start) {
        Some(statement) => {
            let tree = format!("{statement:?}");
            let parts =
                tree.split("Span {").map(|part| part.split_once('}').map_or(part, |it| it.1));
            tree.split("Span {").take(1).chain(parts.skip(1)).collect()
        }
        None => parse.text()[span.range()].to_owned(),
    };
    parse.spans_from(0).map(describe).collect()
}

fn spellings(parse: &Parse) -> Vec<&str> {
    let spelling = |token: alp_syntax::Token| {
        token.text(parse.text()).trim_end_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
    };
    tokens(parse.text(), whole(parse.text())).map(spelling).collect()
}

fn postfix<'a>(term: &'a Term, parts: &mut Vec<(FactPart<'a>, Span)>) {
    if let TermKind::Compound(name, arguments) = &term.kind {
        arguments.iter().for_each(|argument| postfix(argument, parts));
        parts.push((FactPart::Compound(name.text.as_str().into(), arguments.len()), name.span));
    } else {
        parts.push((FactPart::Constant(constant(term)), term.span));
    }
}

fn constant(term: &Term) -> Constant<'_> {
    match &term.kind {
        TermKind::Symbol(symbol) => Constant::Symbol(symbol.into()),
        TermKind::Number(number) => Constant::Number(*number),
        other => panic!("the scanner took {other:?} for a constant"),
    }
}
