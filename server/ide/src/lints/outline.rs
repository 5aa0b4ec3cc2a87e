//! What the lints share: each statement's words, and which predicates have facts or are used.

use std::borrow::Cow;

use alp_syntax::ast::{Arguments, Statement, StatementKind};
use alp_syntax::{Role, Span, TextEdit, TokenKind, Word, read_name, words};
use alp_theory::{Clause, Diagnostic, FileId, Location, Program};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Project;

pub(super) type Signature<'a> = (Cow<'a, str>, usize);
pub(super) type VariableCounts<'a> = FxHashMap<Cow<'a, str>, usize>;

pub(super) struct Outline<'a> {
    pub(super) project: &'a Project,
    /// Every statement but the facts without a variable.
    pub(super) statements: Vec<Written<'a>>,
    /// The predicates for which a fact is written or a table is loaded.
    pub(super) stated: FxHashSet<Signature<'a>>,
    /// The predicates that a body, a constraint, a query or a restriction names.
    pub(super) used: FxHashSet<Signature<'a>>,
}

pub(super) struct Written<'a> {
    pub(super) location: Location,
    pub(super) kind: &'a StatementKind,
    pub(super) words: Vec<Word>,
    text: &'a str,
}

impl<'a> Outline<'a> {
    pub(super) fn of(project: &'a Project) -> Outline<'a> {
        let (program, (stated, used)) = (&project.program, Default::default());
        let mut outline = Outline { project, statements: vec![], stated, used };
        for file in project.sources.texts() {
            let signatures = file.parse.signatures().iter();
            outline.stated.extend(signatures.map(|(name, arity)| (name.into(), *arity)));
            for statement in file.parse.statements() {
                outline.add(file.id, file.parse.text(), statement);
            }
        }
        let loaded = program.loads.iter().filter_map(|load| load.predicate);
        outline
            .stated
            .extend(loaded.map(|id| (program.name(id).into(), program.predicate(id).arity)));
        outline
    }

    /// Whether the statement has a fault that a second message would only repeat.
    pub(super) fn is_faulty(&self, statement: Location) -> bool {
        overlaps(&self.project.program.diagnostics, statement)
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
        let written =
            Written { location, kind: &statement.kind, words: words(text, statement.span), text };
        for (word, arity) in written.uses() {
            let name = written.name(word);
            let arity = arity.or_else(|| self.named_arity(&name));
            self.used.extend(arity.map(|arity| (name, arity)));
        }
        self.statements.push(written);
    }

    fn named_arity(&self, name: &str) -> Option<usize> {
        let program = &self.project.program;
        let named = |&id: &_| program.predicate(id).columns.is_some() && program.name(id) == name;
        program.predicate_ids().find(named).map(|id| program.predicate(id).arity)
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

    /// The predicates that it relies on, each with its arity unless its columns go by name.
    pub(super) fn uses(&self) -> impl Iterator<Item = (&Word, Option<usize>)> {
        let defined = match self.kind {
            StatementKind::Rule { .. } => 1,
            StatementKind::Denial { .. }
            | StatementKind::Constraint { .. }
            | StatementKind::Query(_)
            | StatementKind::Restrict(..)
            | StatementKind::Key { .. }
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

pub(super) fn overlaps(diagnostics: &[Diagnostic], statement: Location) -> bool {
    let inside =
        |at: Location| at.file == statement.file && statement.span.cover(at.span) == statement.span;
    diagnostics.iter().any(|diagnostic| inside(diagnostic.location))
}

pub(super) fn replace(span: Span, text: impl Into<String>) -> Vec<TextEdit> {
    vec![TextEdit { span, text: text.into() }]
}

/// Whether one name looks like a slip for the other. Short names and numbered ones differ on purpose.
pub(super) fn is_slip(one: &str, other: &str) -> bool {
    let (lengths, initials) =
        ([one, other].map(|s| s.chars().count()), [one, other].map(|s| s.chars().next()));
    let (shorter, longer) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
    if one == other || longer < 4 || longer - shorter > 2 {
        return false;
    }
    let fold = |name: &str| name.replace('_', "").to_lowercase();
    let unnumbered = |name: &str| name.replace(|c: char| c.is_numeric(), "");
    let suffix = |name: &'_ str| name.rsplit_once('_').is_some_and(|(_, last)| last.len() == 1);
    if fold(one) == fold(other) {
        return true;
    } else if unnumbered(one) == unnumbered(other) || suffix(one) || suffix(other) {
        return false;
    }
    match strsim::osa_distance(one, other) {
        1 => initials[0] == initials[1] || shorter >= 6 || longer > shorter,
        2 => initials[0] == initials[1] && shorter >= 9,
        _ => false,
    }
}
