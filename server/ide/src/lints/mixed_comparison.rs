//! A comparison that cannot mean what it seems to: a number with a symbol, or dates as text.

use alp_syntax::ast::Comparison;
use alp_syntax::{Timestamp, TokenKind, read_name, tokens};
use alp_theory::{
    Clause, Diagnostic, FactId, Goal, Location, PredicateId, Severity, Shape, Symbol, Term, Test,
};
use rustc_hash::FxHashMap;

use super::survey::{clauses, premises, replace};
use crate::{Project, wording};

const CODE: &str = "mixed-comparison";

/// Without facts, no column has a kind, and only constants are compared.
pub(super) fn check(project: &Project) -> Vec<Diagnostic> {
    let mut checker = Checker { project, columns: FxHashMap::default(), found: vec![] };
    let queries = project.program.queries.iter().map(|query| &query.clause);
    for clause in clauses(&project.program).chain(queries) {
        checker.clause(clause);
    }
    checker.found.sort_by_key(|diagnostic| diagnostic.location);
    checker.found.dedup_by_key(|diagnostic| diagnostic.location);
    checker.found
}

/// What a term or a column holds, `null` aside.
#[derive(Clone, Copy, Default)]
struct Kinds {
    numbers: bool,
    /// One of its symbols, with the fact that has it unless it is a constant of the clause.
    symbol: Option<(Symbol, Option<FactId>)>,
}

struct Checker<'a> {
    project: &'a Project,
    columns: FxHashMap<(PredicateId, usize), Kinds>,
    found: Vec<Diagnostic>,
}

impl Checker<'_> {
    fn clause(&mut self, clause: &Clause) {
        for literal in &clause.body {
            let at = literal.location;
            match &literal.goal {
                Goal::Atom(atom) => {
                    for (column, term) in atom.arguments.iter().enumerate() {
                        if self.is_numeral(constant_kinds(term)) {
                            let sides = [constant_kinds(term), self.column(atom.predicate, column)];
                            self.equality(at, sides);
                        }
                    }
                }
                Goal::Test(Test::Compare(Comparison::Equal, left, right))
                    if !left.is_ground() && !right.is_ground() => {}
                Goal::Test(Test::Compare(comparison, left, right)) => {
                    let sides = [self.kinds(clause, left), self.kinds(clause, right)];
                    if *comparison == Comparison::Equal {
                        self.equality(at, sides)
                    } else {
                        self.order(at, sides)
                    }
                }
                Goal::Test(Test::InRange(term, ..)) => {
                    let sides = [self.kinds(clause, term), Kinds { numbers: true, symbol: None }];
                    self.order(at, sides);
                }
                Goal::Test(Test::InList(..)) => {}
            }
        }
    }

    /// `Age \= unknown` is a fair guard on numbers, but `Age = "30"` never holds of them.
    fn equality(&mut self, at: Location, [left, right]: [Kinds; 2]) {
        for (numeric, other) in [(left, right), (right, left)] {
            if numeric.numbers
                && numeric.symbol.is_none()
                && !other.numbers
                && self.is_numeral(other)
            {
                self.report(
                    Severity::Warning,
                    at,
                    other,
                    "is a symbol, so it never equals a number",
                );
            }
        }
    }

    fn order(&mut self, at: Location, [left, right]: [Kinds; 2]) {
        for (numeric, other) in [(left, right), (right, left)] {
            if numeric.numbers && other.symbol.is_some() {
                let never = !other.numbers && numeric.symbol.is_none();
                let severity = if never { Severity::Warning } else { Severity::Information };
                return self.report(
                    severity,
                    at,
                    other,
                    "is a symbol, so it has no order with a number",
                );
            }
        }
        self.date_order(at, [left, right]);
    }

    fn date_order(&mut self, at: Location, sides: [Kinds; 2]) {
        let values = &self.project.program.values;
        let misordered = |text: &&str| {
            let year_first =
                text.len() >= 10 && text.bytes().take(4).all(|byte| byte.is_ascii_digit());
            // `1.2.10` is more likely a version, and `01020304` an identifier.
            let is_other = text.len() < 8 || text.bytes().all(|byte| byte.is_ascii_digit());
            !year_first && !is_other && Timestamp::readings(text) != [None, None]
        };
        let mut texts = sides.into_iter().filter_map(|side| Some(values.name(side.symbol?.0)));
        if let Some(date) = texts.find(misordered) {
            let message =
                format!("dates such as \"{date}\" are compared as text, which is not their order");
            let help = "write the year first, as in \"2024-05-01\"";
            self.found.push(Diagnostic::warning("date-order", at, message).with_help(help));
        }
    }

    fn report(&mut self, severity: Severity, at: Location, kinds: Kinds, trouble: &str) {
        let Some((symbol, fact)) = kinds.symbol else { return };
        let (name, text) = (self.project.program.values.name(symbol), self.project.text(at.file));
        let message = format!("\"{}\" {trouble}", wording::shorten(name, 40));
        let mut diagnostic = Diagnostic::new(severity, CODE, at, message);
        if let Some(origin) = fact.and_then(|fact| self.project.origins(fact).into_iter().next()) {
            diagnostic =
                diagnostic.with_related(self.project.place(origin), "the symbol comes from here");
        }
        let mut quoted = tokens(text, at.span).filter(|token| token.kind == TokenKind::Quoted);
        if let Some(token) = quoted.find(|token| read_name(token.text(text)) == name)
            && alp_data::plain_number(name).is_some()
        {
            diagnostic =
                diagnostic.with_fix(format!("Write the number {name}"), replace(token.span, name));
        }
        self.found.push(diagnostic);
    }

    fn is_numeral(&self, kinds: Kinds) -> bool {
        let values = &self.project.program.values;
        kinds
            .symbol
            .is_some_and(|(symbol, _)| alp_syntax::Number::parse(values.name(symbol)).is_some())
    }

    /// Those of a constant, or of the first column that gives a variable its values.
    fn kinds(&mut self, clause: &Clause, term: &Term) -> Kinds {
        let mut places = premises(clause).filter_map(|atom| {
            let column = atom.arguments.iter().position(|argument| argument == term)?;
            let stored = self.project.program.predicate(atom.predicate).rules.is_empty();
            stored.then_some((atom.predicate, column))
        });
        match (term, places.next()) {
            (Term::Variable(_), Some((predicate, column))) => self.column(predicate, column),
            _ => constant_kinds(term),
        }
    }

    fn column(&mut self, predicate: PredicateId, column: usize) -> Kinds {
        let project = self.project;
        *self.columns.entry((predicate, column)).or_insert_with(|| {
            let mut kinds = Kinds::default();
            let rows =
                project.program.predicate(predicate).facts.rows().filter(|_| project.has_facts());
            for (row, values) in (0..).zip(rows) {
                match project.program.values.shape(values[column]) {
                    Shape::Number(_) => kinds.numbers = true,
                    Shape::Symbol(symbol) if symbol != Symbol::NULL => {
                        kinds.symbol.get_or_insert((symbol, Some(FactId { predicate, row })));
                    }
                    _ => {}
                }
            }
            kinds
        })
    }
}

fn constant_kinds(term: &Term) -> Kinds {
    match term {
        Term::Number(_) | Term::Arithmetic(..) => Kinds { numbers: true, symbol: None },
        Term::Symbol(symbol) if *symbol != Symbol::NULL => {
            Kinds { numbers: false, symbol: Some((*symbol, None)) }
        }
        _ => Kinds::default(),
    }
}
