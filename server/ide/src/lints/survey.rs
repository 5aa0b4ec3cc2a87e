//! What the lints share: each statement's words, and which predicates have facts or are used.

use std::borrow::Cow;

use alp_syntax::ast::{Arguments, Statement, StatementKind};
use alp_syntax::{Role, Span, TextEdit, TokenKind, Word, line_ending, prolog, read_name, words};
use alp_theory::{Atom, Clause, Diagnostic, FileId, Literal, Location, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Project;

pub(super) type Signature<'a> = (Cow<'a, str>, usize);
pub(super) type VariableCounts<'a> = FxHashMap<Cow<'a, str>, usize>;

pub(super) struct Survey<'a> {
    pub(super) project: &'a Project,
    /// Every statement but the facts without a variable.
    pub(super) statements: Vec<Written<'a>>,
    /// The predicates for which a fact is written or a table is loaded.
    pub(super) stated: FxHashSet<Signature<'a>>,
    /// The predicates that a body, a constraint, a query or a restriction names.
    pub(super) used: FxHashSet<Signature<'a>>,
    /// The same, but for the restrictions.
    pub(super) called: FxHashSet<Signature<'a>>,
}

pub(super) struct Written<'a> {
    pub(super) location: Location,
    pub(super) kind: &'a StatementKind,
    pub(super) words: Vec<Word>,
    pub(super) text: &'a str,
}

impl<'a> Survey<'a> {
    pub(super) fn of(project: &'a Project) -> Survey<'a> {
        let program = &project.program;
        let (stated, used, called) = Default::default();
        let mut survey = Survey { project, statements: vec![], stated, used, called };
        for file in project.sources.texts() {
            let signatures = file.parse.signatures().iter();
            survey.stated.extend(signatures.map(|(name, arity)| (name.into(), *arity)));
            for statement in file.parse.statements() {
                survey.add(file.id, file.parse.text(), statement);
            }
        }
        let loaded = program.loads.iter().filter_map(|load| load.predicate);
        survey
            .stated
            .extend(loaded.map(|id| (program.name(id).into(), program.predicate(id).arity)));
        survey
    }

    /// Whether the statement has a fault that a second message would only repeat.
    pub(super) fn is_faulty(&self, statement: Location) -> bool {
        has_finding(&self.project.program.diagnostics, statement)
    }

    fn add(&mut self, file: FileId, text: &'a str, statement: &'a Statement) {
        if let StatementKind::Fact { atom, .. } = &statement.kind {
            let arity = match &atom.arguments {
                Arguments::Positional(terms) => Some(terms.len()),
                Arguments::Named(_) => self.named_arity(&atom.name.text),
            };
            self.stated.extend(arity.map(|arity| (Cow::from(&atom.name.text), arity)));
            if !text[statement.span.range()].contains(|c: char| c.is_uppercase()) {
                return;
            }
        }
        let location = Location { file, span: statement.span };
        if prolog::abducibles(statement).is_some() {
            return;
        }
        let written =
            Written { location, kind: &statement.kind, words: words(text, statement.span), text };
        for (word, arity) in written.uses() {
            let name = written.name(word);
            let arity = arity.or_else(|| self.named_arity(&name));
            let signature = arity.map(|arity| (name, arity));
            if !matches!(statement.kind, StatementKind::Restrict(..)) {
                self.called.extend(signature.clone());
            }
            self.used.extend(signature);
        }
        self.statements.push(written);
    }

    fn named_arity(&self, name: &str) -> Option<usize> {
        self.project.relation_with_columns(name).map(|predicate| predicate.arity)
    }
}

impl<'a> Written<'a> {
    pub(super) fn spelling(&self, word: &Word) -> &'a str {
        word.token.text(self.text)
    }

    pub(super) fn name(&self, word: &Word) -> Cow<'a, str> {
        read_name(self.spelling(word))
    }

    pub(super) fn at(&self, span: Span) -> Location {
        Location { span, ..self.location }
    }

    /// The predicate that a rule defines, unless its columns go by name.
    pub(super) fn head(&self) -> Option<Signature<'a>> {
        let word = self.words.iter().find(|word| matches!(word.role, Role::Predicate(_)))?;
        match (self.kind, word.role) {
            (StatementKind::Rule { .. }, Role::Predicate(Some(arity))) => {
                Some((self.name(word), arity))
            }
            _ => None,
        }
    }

    /// The predicates that it relies on, each with its arity unless its columns go by name.
    pub(super) fn uses(&self) -> impl Iterator<Item = (&Word, Option<usize>)> {
        let defined = match self.kind {
            StatementKind::Rule { .. } => 1,
            StatementKind::Denial { .. }
            | StatementKind::Constraint { .. }
            | StatementKind::Query(_)
            | StatementKind::Restrict(..)
            | StatementKind::Key { .. }
            | StatementKind::Unique { .. }
            | StatementKind::Required { .. }
            | StatementKind::References { .. }
            | StatementKind::Dependency { .. } => 0,
            _ => usize::MAX,
        };
        let predicates = self.words.iter().filter_map(|word| match word.role {
            Role::Predicate(arity) => Some((word, arity)),
            _ => None,
        });
        predicates.skip(defined)
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = &Word> {
        let words = self.words.iter();
        words.filter(|word| word.token.kind == TokenKind::Variable && word.role != Role::Column)
    }

    pub(super) fn variable_counts(&self) -> VariableCounts<'a> {
        let mut counts = VariableCounts::default();
        self.variables().for_each(|word| *counts.entry(self.name(word)).or_default() += 1);
        counts
    }

    pub(super) fn is_clause(&self) -> bool {
        use StatementKind::{Constraint, Denial, Rule};
        matches!(self.kind, Rule { .. } | Denial { .. } | Constraint { .. })
    }
}

/// The clause of every denial and rule.
pub(super) fn clauses(program: &Program) -> impl Iterator<Item = &Clause> {
    let rules = program.predicates.iter().flat_map(|predicate| &predicate.rules);
    program.denials.iter().map(|denial| &denial.clause).chain(rules.map(|rule| &rule.clause))
}

/// The atoms of a body that have this sign.
pub(super) fn atoms(clause: &Clause, positive: bool) -> impl Iterator<Item = &Atom> {
    clause.body.iter().filter(move |literal| literal.positive == positive).filter_map(Literal::atom)
}

/// The atoms that must hold for a body to.
pub(super) fn premises(clause: &Clause) -> impl Iterator<Item = &Atom> {
    atoms(clause, true)
}

/// Whether one of the diagnostics lies within the statement.
pub(super) fn has_finding(diagnostics: &[Diagnostic], statement: Location) -> bool {
    let inside =
        |at: Location| at.file == statement.file && statement.span.cover(at.span) == statement.span;
    diagnostics.iter().any(|diagnostic| inside(diagnostic.location))
}

pub(super) fn replace(span: Span, text: impl Into<String>) -> Vec<TextEdit> {
    vec![TextEdit { span, text: text.into() }]
}

/// Puts a statement on a new line below another, whose comment stays with it.
pub(super) fn below(project: &Project, statement: Location, new: &str) -> TextEdit {
    let text = project.text(statement.file);
    let end = statement.span.end as usize;
    let rest = text[end..].split(['\r', '\n']).next().unwrap_or("");
    let is_free = rest.trim().is_empty() || rest.trim_start().starts_with('%');
    let at = if is_free { end + rest.len() } else { end };
    TextEdit { span: Span::new(at, at), text: format!("{}{new}", line_ending(text)) }
}

/// The clauses of the denials, the rules and the queries.
pub(super) fn all_clauses(program: &Program) -> impl Iterator<Item = &Clause> {
    clauses(program).chain(program.queries.iter().map(|query| &query.clause))
}

/// One finding for each place, since a written literal may stand in several clauses.
pub(super) fn once_each(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    found.sort_by_key(|diagnostic| diagnostic.location);
    found.dedup_by_key(|diagnostic| diagnostic.location);
    found
}
