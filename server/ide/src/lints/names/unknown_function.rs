//! A term such as `lower(X)` where a function was meant. It is a structure, and computes nothing.

use std::cell::OnceCell;

use alp_syntax::ast::Comparison;
use alp_syntax::{read_name, tokens};
use alp_theory::{
    Clause, Diagnostic, Goal, Literal, Location, Mode, PredicateId, Program, Symbol, Term, Test,
};
use rustc_hash::FxHashSet;

use super::function_fixes::{advise, namesake};
use crate::lints::survey::{all_clauses, once_each};
use crate::lints::values::columns::Columns;

/// Functions of SQL, Prolog and spreadsheets that are not built in. As the name of a structure,
/// each is as suspect as that of a built-in.
const FAMILIAR: &str = "avg ceil ceiling coalesce datediff exp floor ln log ltrim month now pow \
    power rtrim sign sqrt truncate year";

pub(in crate::lints) fn check(columns: &Columns<'_>) -> Vec<Diagnostic> {
    let checker = Checker { columns, structures: OnceCell::new() };
    let mut found = vec![];
    for clause in all_clauses(&columns.project.program) {
        for literal in &clause.body {
            let call = checker.call(clause, literal);
            found.extend(call.map(|(name, arguments)| {
                checker.report(clause, literal.location, name, arguments)
            }));
        }
    }
    once_each(found)
}

struct Checker<'a> {
    columns: &'a Columns<'a>,
    /// The names of the terms that are passed to or from a predicate, and so are data.
    structures: OnceCell<FxHashSet<Symbol>>,
}

impl Checker<'_> {
    /// The name and arguments of a term in the literal that makes no sense as a structure.
    fn call<'a>(&self, clause: &Clause, literal: &'a Literal) -> Option<(Symbol, &'a [Term])> {
        let terms = literal.goal.terms();
        terms.iter().enumerate().find_map(|(at, term)| {
            let Term::Compound(name, arguments) = term else { return None };
            let is_call = match &literal.goal {
                _ if *name == Symbol::CONS => false,
                Goal::Atom(atom) if self.is_marked_builtin(atom.predicate) => true,
                Goal::Atom(atom) => {
                    self.is_familiar(*name)
                        && self.program().mode == Mode::Database
                        && self.holds_only_constants((atom.predicate, at))
                }
                Goal::Test(Test::Compare(Comparison::Equal, ..)) => {
                    self.is_written_with_is(literal)
                        || self.never_equals(clause, *name, terms[1 - at])
                }
                Goal::Test(Test::InList(_, list)) => {
                    at == 0 && list.iter().all(|it| matches!(it, Term::Number(_) | Term::Symbol(_)))
                }
                Goal::Test(_) => true,
            };
            is_call.then_some((*name, &arguments[..]))
        })
    }

    /// Whether a structure of this name can hardly be meant to equal `other`.
    fn never_equals(&self, clause: &Clause, name: Symbol, other: &Term) -> bool {
        let is_number_in = |literal: &Literal| match &literal.goal {
            Goal::Test(Test::Compare(Comparison::Equal, ..) | Test::InList(..)) | Goal::Atom(_) => {
                false
            }
            Goal::Test(test) => test.terms().into_iter().any(|it| it.any(&|part| part == other)),
        };
        match other {
            Term::Variable(_) if clause.body.iter().any(is_number_in) => true,
            Term::Variable(_) | Term::Compound(..) if self.is_structure(name) => false,
            Term::Variable(_) => match self.columns.source(clause, other) {
                Some(column) => self.holds_only_constants(column),
                None => self.is_familiar(name) && !self.may_be_stated(name),
            },
            Term::Compound(..) => self.is_familiar(name),
            _ => true,
        }
    }

    /// No built-in with a `#` takes a structure.
    fn is_marked_builtin(&self, id: PredicateId) -> bool {
        self.program().predicate(id).builtin.is_some_and(|it| !it.has_plain_name())
    }

    fn holds_only_constants(&self, column: (PredicateId, usize)) -> bool {
        let contents = self.columns.contents(column);
        (contents.numbers || contents.symbol.is_some()) && !contents.compounds
    }

    /// Whether some fact may hold a structure of this name.
    fn may_be_stated(&self, name: Symbol) -> bool {
        let program = self.program();
        let cells = program.predicates.iter().flat_map(|predicate| predicate.facts.cells());
        let mut compounds = cells
            .filter(|&&it| matches!(program.values.shape(it), alp_theory::Shape::Compound(..)));
        let is_named = |term: &Term| matches!(term, Term::Compound(its, _) if *its == name);
        !self.columns.project.has_facts()
            || compounds.any(|&it| program.values.term(it).any(&is_named))
    }

    fn is_structure(&self, name: Symbol) -> bool {
        let program = self.program();
        let structures = self.structures.get_or_init(|| {
            let heads = program.predicates.iter().flat_map(|it| &it.rules).map(|rule| &rule.head);
            let calls = all_clauses(program).flat_map(|it| &it.body).filter_map(Literal::atom);
            let mut pending: Vec<&Term> = heads.chain(calls).flat_map(|it| &it.arguments).collect();
            let mut names = FxHashSet::default();
            while let Some(term) = pending.pop() {
                if let Term::Compound(name, arguments) = term {
                    names.insert(*name);
                    pending.extend(arguments);
                }
            }
            names
        });
        structures.contains(&name)
    }

    fn is_familiar(&self, name: Symbol) -> bool {
        let name = self.program().values.name(name);
        FAMILIAR.split_whitespace().any(|known| known == name) || namesake(name).is_some()
    }

    fn is_written_with_is(&self, literal: &Literal) -> bool {
        let text = self.columns.project.text(literal.location.file);
        let mut inner = tokens(text, literal.location.span).skip(1);
        inner.any(|token| token.text(text) == "is")
    }

    fn program(&self) -> &Program {
        &self.columns.project.program
    }

    fn report(
        &self,
        clause: &Clause,
        literal: Location,
        name: Symbol,
        arguments: &[Term],
    ) -> Diagnostic {
        let arity = arguments.len();
        let (text, name) =
            (self.columns.project.text(literal.file), self.program().values.name(name));
        let mut names = tokens(text, literal.span).filter(|token| token.kind.is_name());
        let written = names.find(|token| read_name(token.text(text)) == name);
        let at = Location { span: written.map_or(literal.span, |token| token.span), ..literal };
        let message =
            format!("there is no function `{name}/{arity}`, so this term is not computed");
        let warning = Diagnostic::warning("unknown-function", at, message).with_help(format!(
            "`{name}(…)` is a structure, which equals no number or symbol, and has no order"
        ));
        let is_list = |term: &Term| {
            matches!(term, Term::Compound(Symbol::CONS, _))
                || self.columns.of_term(clause, term).compounds
        };
        if name == "length" && arguments.iter().any(is_list) {
            return warning.with_help("`length(List, N)` gives the length of a list");
        }
        advise(self.columns.project, literal, name, warning)
    }
}
