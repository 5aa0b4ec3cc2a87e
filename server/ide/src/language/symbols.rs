//! Document and workspace symbols.

use alp_syntax::ast::{Name, Statement, StatementKind};
use alp_syntax::{Parse, PlainFact, Role, Span};
use alp_theory::{Composer, FileId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::matches_typed;
use crate::words::sentence::Sentence;

use crate::Project;
use crate::wording::{indicator, plural, shorten, spelt};

const MOST_SYMBOLS: usize = 5_000;
const MOST_MATCHES: usize = 500;
/// Past so many facts in a run, `db(…)` is listed as itself and not by the relations inside.
const MOST_UNWRAPPED: usize = 5_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Symbol {
    pub name: String,
    pub detail: String,
    pub kind: SymbolKind,
    pub span: Span,
    /// The part of the span to put the cursor on.
    pub focus: Span,
    /// What a `#source` states.
    pub children: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Source,
    Relation,
    Defined,
    Abducible,
    Constraint,
    Query,
}

/// Within a source, a predicate's facts are one symbol, and so are rules that stand together.
pub fn document_symbols(project: &Project, file: FileId) -> Vec<Symbol> {
    let Some(parse) = project.sources.parse(file) else { return vec![] };
    let mut outline =
        Outline { file, parse, symbols: vec![], section: Section::default(), size: 0 };
    for (facts, statement) in stretches(parse) {
        facts.chunk_by(|a, b| a.signature == b.signature).for_each(|run| outline.facts(run));
        statement.into_iter().for_each(|statement| outline.statement(statement));
    }
    outline.close_section();
    outline.symbols
}

/// The first symbol of each name in each file, where the name fits the query.
pub fn workspace_symbols(project: &Project, query: &str) -> Vec<(FileId, Symbol)> {
    let mut found = Vec::new();
    for file in project.sources.texts() {
        let mut seen = FxHashSet::default();
        for mut symbol in document_symbols(project, file.id) {
            let children = std::mem::take(&mut symbol.children);
            let fitting =
                [symbol].into_iter().chain(children).filter(|it| matches_typed(&it.name, query));
            found.extend(fitting.filter(|it| seen.insert(it.name.clone())).map(|it| (file.id, it)));
        }
    }
    found.truncate(MOST_MATCHES);
    found
}

/// The plain facts before each other statement, and then those after the last.
fn stretches(parse: &Parse) -> impl Iterator<Item = (&[PlainFact], Option<&Statement>)> {
    let mut rest = parse.facts();
    parse.statements().iter().map(Some).chain([None]).map(move |statement| {
        let end = statement.map_or(u32::MAX, |statement| statement.span.start);
        let facts;
        (facts, rest) = rest.split_at(rest.partition_point(|fact| fact.span.start < end));
        (facts, statement)
    })
}

struct Outline<'a> {
    file: FileId,
    parse: &'a Parse,
    symbols: Vec<Symbol>,
    section: Section,
    size: usize,
}

/// The statements from one `#source` to the next.
#[derive(Default)]
struct Section {
    source: Option<Symbol>,
    symbols: Vec<Symbol>,
    /// By predicate: the index of its symbol, and how many facts it has.
    facts: FxHashMap<(String, usize), (usize, usize)>,
}

impl Outline<'_> {
    fn facts(&mut self, run: &[PlainFact]) {
        let signature = &self.parse.signatures()[run[0].signature as usize];
        if !Composer::NAMES.contains(&&*signature.0) || run.len() > MOST_UNWRAPPED {
            return self.count(signature, run[0].span, run[run.len() - 1].span, run.len());
        }
        for fact in run {
            let sentence = Sentence::new(self.file, self.parse.text(), fact.span);
            let held = sentence.words.get(2).and_then(|word| match word.role {
                Role::Functor(arity) => Some((sentence.name(2).into_owned(), arity)),
                _ => None,
            });
            self.count(held.as_ref().unwrap_or(signature), fact.span, fact.span, 1);
        }
    }

    fn count(&mut self, predicate: &(String, usize), first: Span, last: Span, more: usize) {
        let newest = self.section.symbols.len().wrapping_sub(1);
        if let Some((index, count)) = self.section.facts.get_mut(predicate) {
            *count += more;
            if *index == newest {
                self.section.symbols[newest].span.end = last.end;
            }
        } else if self.size < MOST_SYMBOLS {
            self.section.facts.insert(predicate.clone(), (self.section.symbols.len(), more));
            let name = indicator(&predicate.0, predicate.1);
            self.push(symbol(name, "", SymbolKind::Relation, first.cover(last), first));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        use StatementKind::*;
        let span = statement.span;
        let predicate = |name: &Name, arity: usize, detail, kind| {
            symbol(indicator(&name.text, arity), detail, kind, span, name.span)
        };
        let words =
            || self.parse.text()[span.range()].split_whitespace().take(60).collect::<Vec<_>>();
        let unnamed = |kind| symbol(shorten(&words().join(" "), 60), "", kind, span, span);
        let new = match &statement.kind {
            Fact { atom, .. } => {
                return self.count(&(atom.name.text.clone(), atom.terms().len()), span, span, 1);
            }
            Source { name, trust } if self.size < MOST_SYMBOLS => {
                self.close_section();
                let detail = trust.map_or(String::new(), |trust| format!("trust {trust}"));
                self.section.source =
                    Some(symbol(spelt(&name.text), &detail, SymbolKind::Source, span, name.span));
                self.size += 1;
                return;
            }
            Rule { head, .. } => {
                predicate(&head.name, head.terms().len(), "rules", SymbolKind::Defined)
            }
            Abducible(it) => predicate(&it.name, it.arity, "abducible", SymbolKind::Abducible),
            Defined(it) => predicate(&it.name, it.arity, "defined", SymbolKind::Defined),
            Relation { name, columns } => {
                predicate(name, columns.len(), "columns", SymbolKind::Relation)
            }
            Load(load) => symbol(
                spelt(&load.relation.text),
                &load.path.text,
                SymbolKind::Relation,
                span,
                load.relation.span,
            ),
            Denial { label: Some(label), .. } | Constraint { label: Some(label), .. } => {
                symbol(spelt(&label.text), "constraint", SymbolKind::Constraint, span, label.span)
            }
            Denial { .. }
            | Constraint { .. }
            | Key { .. }
            | Dependency { .. }
            | Unique { .. }
            | Required { .. }
            | References { .. } => unnamed(SymbolKind::Constraint),
            Query(_) => unnamed(SymbolKind::Query),
            Source { .. } | Prefer(_) | Include(_) | Restrict(..) | Type { .. } => return,
        };
        match self.section.symbols.last_mut() {
            Some(last)
                if (&last.name, &*last.detail, &*new.detail) == (&new.name, "rules", "rules") =>
            {
                last.span.end = span.end;
            }
            _ => self.push(new),
        }
    }

    fn push(&mut self, symbol: Symbol) {
        if self.size < MOST_SYMBOLS {
            self.size += 1;
            self.section.symbols.push(symbol);
        }
    }

    /// A source holds what follows it up to its last fact or load; constraints after that are not its own.
    fn close_section(&mut self) {
        let Section { source, mut symbols, facts } = std::mem::take(&mut self.section);
        for (index, count) in facts.into_values() {
            symbols[index].detail = plural(count, "fact");
        }
        if let Some(mut source) = source {
            let held = symbols
                .iter()
                .rposition(|it| it.kind == SymbolKind::Relation)
                .map_or(0, |last| last + 1);
            source.children = symbols.drain(..held).collect();
            source.span.end = source.children.last().map_or(source.span.end, |last| last.span.end);
            self.symbols.push(source);
        }
        self.symbols.append(&mut symbols);
    }
}

fn symbol(name: String, detail: &str, kind: SymbolKind, span: Span, focus: Span) -> Symbol {
    Symbol { name, detail: detail.into(), kind, span, focus, children: vec![] }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn shown(symbols: &[Symbol]) -> String {
        let show = |it: &Symbol| match &it.children[..] {
            [] => format!("{} ({})", it.name, it.detail),
            children => format!("{} ({}) [{}]", it.name, it.detail, shown(children)),
        };
        symbols.iter().map(show).collect::<Vec<_>>().join(", ")
    }

    #[test]
    fn facts_and_rules_are_grouped() {
        let it = Fixture::new(
            "abducible(a/1). #source s trust 2. p(1). q(1). p([]). db(t(1, 2)).
             h(X) :- p(X). h(X) :- q(X). c: :- h(1). p(X) ->\n q(X). oops(\n?- h(X).",
        );
        let expected = "a/1 (abducible), s (trust 2) [p/1 (2 facts), q/1 (1 fact), t/2 (1 fact)], \
            h/1 (rules), c (constraint), p(X) -> q(X). (), ?- h(X). ()";
        assert_eq!(shown(&document_symbols(&it.project, it.file)), expected);
    }

    #[test]
    fn a_query_finds_names_in_every_file() {
        let it = Fixture::new(
            "#include 'b'. teacher(a). other.\n%- b\n#source s. teaches(a, b). #source t. teaches(c, d).",
        );
        let found = workspace_symbols(&it.project, "TCH");
        let found: Vec<_> = found.iter().map(|(file, symbol)| (file.0, &*symbol.name)).collect();
        assert_eq!(found, [(0, "teacher/1"), (1, "teaches/2")]);
    }

    #[test]
    fn the_outline_is_bounded() {
        let it =
            Fixture::new(&(0..6_000).map(|number| format!("p{number}.\n")).collect::<String>());
        assert_eq!(document_symbols(&it.project, it.file).len(), MOST_SYMBOLS);
    }
}
