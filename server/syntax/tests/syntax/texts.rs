//! Random texts: sound ones, and sound ones with slips.

use proptest::prelude::*;
use proptest::sample::{Index, select};

const NAMES: &[&str] = &[
    "p",
    "q",
    "a1",
    "zoë",
    "東京",
    "n₁",
    "'it''s'",
    "\"a b\"",
    r#""\u{7}\n""#,
    "'%'",
    "true",
    "false",
    "in",
    "is",
    "mod",
    "abs",
    "'abs'",
    "ic",
    "abducible",
    "defined",
    "from",
    "trust",
    "with",
    "'not'",
];
const LEAVES: &[&str] =
    &["X", "Y₀", "_", "_A", "0", "17", "-3", "1.50", "007", "[]", "not", "forall", "exists"];
const DIRECTIVES: &[&str] = &[
    "#prefer votes .",
    "#source A trust - 3 .",
    "#source trust .",
    "#include 'a.alp' .",
    "#abducible p / 1 .",
    "#defined p ( _ , X ) .",
    "abducible ( p / 2 ) .",
    "#no_insert q .",
    "#relation p ( a , B ) .",
    "#key p : a , b .",
    "#fd p : a , b → c .",
    "#unique p : a , B .",
    "#required p : a .",
    "#count( p ( X ) , q ) =< X / 2 .",
    ":- #matches( #lower( X ) , a ) , ( #max( X + 1 : p ( X ) ; not q ) ) > 1 .",
    "#references p : a , b -> q : c , d .",
    "#type p : a text , time time .",
    "#load p ( a , b ) from \"f\" table T source s time t .",
    "#load from from \"f\" with null = [ a , 'b' ] , header = - 3 .",
];
const SLIPS: &[&str] = &[
    "", "", "(", ")", "[", "]", "{", "}", ",", ".", "..", ":", ":-", "←", "?-", "@", "|", "/", "-",
    "=", "->", "p", "X", "1", "in", "not", "forall", "∃", "#load", "#source", "with", "from",
    "trust",
];
const ROUGH_SLIPS: &[&str] = &[
    "\"", "'", "“", "”", "/*", "*/", "%", "\n", "\n", "\r", "\n  ", "\\", "\0", "\u{feff}",
    " (ic1)\n",
];
const SPACES: &[&str] = &[
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "  ",
    "\n",
    "\n",
    "\r\n",
    "\n\n\n",
    "\n  ",
    "\t",
    "\u{a0}",
    " % note \n",
    "   % note\r",
    " /* a\n*/ ",
];

/// One statement with a space between any two tokens.
pub(crate) fn statement() -> impl Strategy<Value = String> {
    let formula = formula();
    let label = select(&["", "", "c : "][..]);
    let clause = (label, formula.clone(), select(&[":-", "<-", "←"][..]), formula.clone(), 0..4);
    prop_oneof![
        3 => (atom(term(name())), prop::option::weighted(0.3, term(name()))).prop_map(|fact| match fact {
            (atom, Some(time)) => format!("{atom} @ {time} ."),
            (atom, None) => format!("{atom} ."),
        }),
        4 => clause.prop_map(|(label, head, neck, body, shape)| match shape {
            0 => format!("{label}{head} ."),
            1 => format!("{label}{neck} {body} ."),
            2 => format!("{label}{head} {neck} {body} ."),
            _ => format!("?- {body} ."),
        }),
        1 => select(DIRECTIVES).prop_map(String::from),
    ]
}

/// A statement with one token put in or replaced, and still spaced.
pub(crate) fn slipped_statement() -> impl Strategy<Value = String> {
    (statement(), any::<Index>(), select(SLIPS), any::<bool>()).prop_map(
        |(text, at, slip, over)| {
            let mut tokens: Vec<&str> = text.split(' ').collect();
            let at = at.index(tokens.len());
            tokens.splice(at..at + usize::from(over), [slip]);
            tokens.join(" ")
        },
    )
}

/// Statements in any layout, some of them broken.
pub(crate) fn file() -> impl Strategy<Value = String> {
    let statement = prop_oneof![4 => statement(), 1 => slipped_statement()];
    let spaces = prop::collection::vec(prop::option::weighted(0.5, select(SPACES)), 64);
    (prop::collection::vec(statement, 0..6), spaces).prop_map(|(statements, spaces)| {
        let mut text = String::new();
        let mut spaces = spaces.iter().cycle();
        for statement in statements {
            for token in statement.split(' ') {
                let tight = text.ends_with(['(', ',']) || token.starts_with(['(', ')', ',', '.']);
                text += spaces.next().unwrap().unwrap_or(if tight { "" } else { " " });
                text += token;
            }
            text += "\n";
        }
        text
    })
}

/// A file, and the same after each of a few edits.
pub(crate) fn versions() -> impl Strategy<Value = Vec<String>> {
    let insertion = prop_oneof![select(SLIPS), select(ROUGH_SLIPS)];
    let edits = prop::collection::vec((any::<Index>(), 0..4usize, insertion), 1..6);
    (file(), edits).prop_map(|(file, edits)| {
        let mut versions = vec![file];
        for (at, length, insertion) in edits {
            let mut characters: Vec<char> = versions.last().unwrap().chars().collect();
            let at = at.index(characters.len() + 1);
            characters.splice(at..(at + length).min(characters.len()), insertion.chars());
            versions.push(characters.into_iter().collect());
        }
        versions
    })
}

fn name() -> BoxedStrategy<String> {
    select(NAMES).prop_map(String::from).boxed()
}

fn atom(argument: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let apply = |(name, arguments): (String, Vec<String>)| match arguments.len() {
        0 => name,
        _ => format!("{name} ( {} )", arguments.join(" , ")),
    };
    (name(), prop::collection::vec(argument, 0..3)).prop_map(apply).boxed()
}

fn term(symbol: BoxedStrategy<String>) -> BoxedStrategy<String> {
    let leaf = prop_oneof![symbol, select(LEAVES).prop_map(String::from)];
    let operator = select(&["+", "-", "*", "//", "mod"][..]);
    leaf.prop_recursive(2, 6, 2, move |inner| {
        prop_oneof![
            4 => atom(inner.clone()),
            2 => joined(inner.clone(), operator.clone(), inner.clone()),
            1 => inner.clone().prop_map(|term| format!("( {term} )")),
            1 => inner.clone().prop_map(|term| format!("- {term}")),
            1 => joined(inner.clone(), select(&[",", "|"][..]), inner).prop_map(|it| format!("[ {it} ]")),
        ]
    })
    .boxed()
}

fn formula() -> BoxedStrategy<String> {
    const COMPARISONS: &[&str] = &["=", "is", "#=", "\\=", "=/=", "≠", "<", "=<", "<=", "≥", "#>="];
    const CONNECTIVES: &[&str] = &[",", "&", "∧", ";", "∨", "->", "→", "<->", "↔"];
    const PREFIXES: &[&str] = &["not", "\\+", "¬", "forall X , Y :", "∃ X", "exists Y", "∀ X :"];
    let term = term(name());
    let literal = prop_oneof![
        4 => atom(term.clone()),
        2 => joined(term.clone(), select(COMPARISONS), term.clone()),
        1 => joined(term.clone(), Just(".."), term.clone()).prop_map(|it| format!("X in {it}")),
        1 => term.clone().prop_map(|term| format!("X in [ {term} ]")),
        1 => term.prop_map(|term| format!("p {{ a : {term} , B : 1 }}")),
    ];
    literal
        .prop_recursive(3, 6, 2, |inner| {
            prop_oneof![
                2 => joined(inner.clone(), select(CONNECTIVES), inner.clone()),
                2 => (select(PREFIXES), inner.clone()).prop_map(|(a, b)| format!("{a} {b}")),
                1 => inner.prop_map(|formula| format!("( {formula} )")),
            ]
        })
        .boxed()
}

fn joined(
    left: BoxedStrategy<String>,
    operator: impl Strategy<Value = &'static str>,
    right: BoxedStrategy<String>,
) -> impl Strategy<Value = String> {
    (left, operator, right).prop_map(|(left, operator, right)| format!("{left} {operator} {right}"))
}
