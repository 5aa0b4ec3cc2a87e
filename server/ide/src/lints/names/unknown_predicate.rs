//! A predicate that is misspelt, or has the wrong number of arguments.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;

use alp_syntax::ast::StatementKind;
use alp_syntax::{Role, Span, TokenKind, Word, read_name, tokens};
use alp_theory::{
    Atom, Builtin, Composer, Diagnostic, Kind, Location, Mode, Severity, Shape, Term,
};

use super::shadowed_builtin;
use super::spelling::Spelling;
use crate::lints::MOST_FINDINGS;
use crate::lints::prolog::directive;
use crate::lints::survey::{Signature, Survey, Written, premises, replace};
use crate::wording;

/// Each use of an unknown predicate is compared with all the known ones, so only so many are.
const MOST_UNKNOWN: usize = 1_000;

pub(in crate::lints) fn check(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let (known, unfinished) = (known(survey), unfinished(survey));
    let logic = survey.statements.iter().filter(|it| directive::of(survey, it).is_none());
    let uses = logic.flat_map(|written| written.uses().map(move |it| (written, it)));
    let unknown = uses.filter_map(|(written, (word, arity))| {
        let signature = (written.name(word), arity?);
        let is_known = known.all.contains(&signature) || unfinished.contains(&signature.0);
        (!is_known && !is_built_in(survey, &signature)).then_some((written, word, signature))
    });
    let judge = |(written, word, signature): (&Written<'_>, &Word, Signature<'_>)| match known
        .meant(&signature)
    {
        Some(meant) if !is_demand(survey, written, &signature, meant) => {
            Some(mistaken(written, word, &signature, meant))
        }
        _ => shadowed_builtin::judge(survey, written, word, &signature)
            .or_else(|| undefined(survey, written, word, &signature)),
    };
    let found = unknown.take(MOST_UNKNOWN).filter_map(judge).take(MOST_FINDINGS);
    found.chain(stray_facts(survey, &known)).collect()
}

/// The same for a relation inside a composer's `fact(...)`, which only the `db` facts make known.
pub(in crate::lints) fn check_composed(survey: &Survey<'_>) -> Vec<Diagnostic> {
    let program = &survey.project.program;
    let mut relations = BTreeSet::new();
    for id in program.predicate_ids().filter(|&id| program.composer.states(id)) {
        for &first in program.predicate(id).facts.rows().filter_map(<[_]>::first) {
            if let Shape::Compound(name, arguments) = program.values.shape(first) {
                relations.insert((name, arguments.len()));
            }
        }
    }
    let signatures =
        relations.iter().map(|&(name, arity)| (program.values.name(name).into(), arity));
    let known = Known::new(signatures.collect());
    let mut found = vec![];
    for written in survey.statements.iter().filter(|written| written.is_clause()) {
        for word in &written.words {
            let (Role::Functor(arity @ 1..), Some(parent)) = (word.role, word.parent) else {
                continue;
            };
            let signature = (written.name(word), arity);
            if written.name(&written.words[parent.of]) == Composer::FACT
                && !known.all.contains(&signature)
                && let Some(meant) = known.meant(&signature)
                && !is_demand(survey, written, &signature, meant)
            {
                found.push(mistaken(written, word, &signature, meant));
            }
        }
    }
    found
}

struct Known<'a> {
    /// In order, so that a suggestion never depends on hashing.
    all: BTreeSet<Signature<'a>>,
    /// In the same order. Most texts misspell nothing, and never need them.
    spellings: OnceCell<Vec<(Signature<'a>, Spelling)>>,
}

impl<'a> Known<'a> {
    fn new(all: BTreeSet<Signature<'a>>) -> Known<'a> {
        Known { all, spellings: OnceCell::new() }
    }

    /// The same name with another arity, or else a like name with the same arity.
    fn meant(&self, (name, arity): &Signature<'_>) -> Option<&Signature<'a>> {
        let from_name = self.all.range((Cow::from(name.to_string()), 0)..);
        let namesakes = from_name.take_while(|(other, _)| other == name && name != "dom");
        namesakes.min_by_key(|(_, other)| other.abs_diff(*arity)).or_else(|| {
            let spell = |it: &Signature<'a>| (it.clone(), Spelling::new(&it.0));
            let known = self.spellings.get_or_init(|| self.all.iter().map(spell).collect());
            let slip = Spelling::new(name);
            let like =
                known.iter().find(|((_, its), other)| its == arity && slip.is_slip_for(other));
            like.map(|(signature, _)| signature)
        })
    }
}

fn known<'a>(survey: &Survey<'a>) -> Known<'a> {
    let program = &survey.project.program;
    let mut known: BTreeSet<Signature<'a>> = survey.stated.iter().cloned().collect();
    known.insert(("dom".into(), 1));
    for written in &survey.statements {
        match written.kind {
            StatementKind::Abducible(declared) | StatementKind::Defined(declared) => {
                known.insert((Cow::from(&declared.name.text), declared.arity));
            }
            _ => known.extend(written.head()),
        }
    }
    let named = program.predicate_ids().filter(|&id| {
        program.predicate(id).columns.is_some() || program.predicate(id).kind == Kind::Abducible
    });
    known.extend(named.map(|id| (program.name(id).into(), program.predicate(id).arity)));
    Known::new(known)
}

fn is_built_in(survey: &Survey<'_>, (name, arity): &Signature<'_>) -> bool {
    let program = &survey.project.program;
    // A faulty statement leaves no predicate behind.
    Builtin::predicate(name, *arity).is_some()
        && program
            .find_predicate(name, *arity)
            .is_none_or(|id| program.predicate(id).builtin.is_some())
}

/// The names that a broken statement or a failed load may be about to define.
fn unfinished<'a>(survey: &Survey<'a>) -> BTreeSet<Cow<'a, str>> {
    let project = survey.project;
    let failed = project.program.loads.iter().filter(|load| load.predicate.is_none());
    let broken = project.sources.texts().flat_map(|file| {
        file.parse.broken().take(MOST_FINDINGS).map(move |span| Location { file: file.id, span })
    });
    let first_name = |Location { file, span }| {
        let name = tokens(project.text(file), span).find(|token| token.kind.is_name())?;
        Some(read_name(name.text(project.text(file))))
    };
    failed.map(|load| load.location).chain(broken).filter_map(first_name).collect()
}

/// `employee(X) -> employed(X)` demands facts of a new relation, and names its like on purpose.
fn is_demand(
    survey: &Survey<'_>,
    written: &Written<'_>,
    unknown: &Signature<'_>,
    meant: &Signature<'_>,
) -> bool {
    let program = &survey.project.program;
    let is_unknown = |atom: &Atom| match atom.arguments.first() {
        Some(Term::Compound(inner, _)) if program.values.name(*inner) == unknown.0 => true,
        _ => program.name(atom.predicate) == unknown.0,
    };
    let denials = program.denials.iter().map(|denial| &denial.clause);
    let own = denials.filter(|clause| clause.location == written.location);
    let names_meant = |word: &Word| word.token.kind.is_name() && written.name(word) == meant.0;
    meant.0 != unknown.0
        && !matches!(written.kind, StatementKind::Rule { .. })
        && written.words.iter().any(names_meant)
        && !own.flat_map(premises).any(is_unknown)
}

fn mistaken(
    written: &Written<'_>,
    word: &Word,
    unknown: &Signature<'_>,
    meant: &Signature<'_>,
) -> Diagnostic {
    let diagnostic =
        suggestion(written.at(word.token.span), "has no facts or rules", unknown, meant);
    let index = written.words.iter().position(|other| other == word).unwrap_or(0);
    if matches!(written.kind, StatementKind::Restrict(..)) && unknown.1 != meant.1 {
        let last = &written.words[written.words.len() - 2];
        let indicator = wording::indicator(&meant.0, meant.1);
        let edit = replace(word.token.span.cover(last.token.span), &*indicator);
        return diagnostic.with_fix(format!("Change to `{indicator}`"), edit);
    }
    let mut depth = 0;
    let closing = written.words[index + 1..].iter().find(|word| {
        depth += i32::from(word.token.kind.opens()) - i32::from(word.token.kind.closes());
        depth == 0
    });
    match closing.filter(|closing| closing.token.kind == TokenKind::CloseParen) {
        Some(closing) if unknown.1 > 0 && unknown.1 < meant.1 => {
            let at = Span { end: closing.token.span.start, ..closing.token.span };
            diagnostic.with_fix(
                "Fill in the missing arguments with `_`",
                replace(at, ", _".repeat(meant.1 - unknown.1)),
            )
        }
        _ => diagnostic,
    }
}

fn suggestion(
    at: Location,
    trouble: &str,
    (name, arity): &Signature<'_>,
    meant: &Signature<'_>,
) -> Diagnostic {
    if *name == meant.0 {
        let message = format!(
            "`{name}` has {} elsewhere, but {arity} here; did you mean `{name}/{}`?",
            wording::plural(meant.1, "argument"),
            meant.1
        );
        return Diagnostic::warning("wrong-arity", at, message);
    }
    let spelling = wording::spelt(&meant.0);
    let message = format!("`{name}` {trouble}; did you mean `{spelling}`?");
    Diagnostic::warning("unknown-predicate", at, message)
        .with_fix(format!("Change to `{spelling}`"), replace(at.span, spelling))
}

/// In a database, a relation may well be empty until a repair inserts into it.
fn undefined(
    survey: &Survey<'_>,
    written: &Written<'_>,
    word: &Word,
    signature @ (name, arity): &Signature<'_>,
) -> Option<Diagnostic> {
    let indicator = wording::indicator(name, *arity);
    let (severity, message) = if !survey.called.contains(signature) {
        (Severity::Warning, format!("nothing else mentions `{indicator}`, so this has no effect"))
    } else if is_built_in_elsewhere(written, word, &indicator) {
        (Severity::Warning, format!("`{indicator}` is not built in, and has no facts or rules"))
    } else if survey.project.program.mode == Mode::Theory {
        let trouble = "has no facts or rules and is not abducible, so it never holds";
        (Severity::Information, format!("`{indicator}` {trouble}"))
    } else {
        return None;
    };
    let help = match survey.project.program.mode {
        Mode::Theory => format!("if that is meant, declare it with `defined({indicator}).`"),
        Mode::Database => {
            "if it is a relation that is still empty, name its columns with `#relation`".to_owned()
        }
    };
    let at = written.at(word.token.span);
    let found = Diagnostic::new(severity, "unknown-predicate", at, message);
    let marked = Builtin::predicate(&format!("#{name}"), *arity);
    Some(match marked.filter(|_| is_built_in_elsewhere(written, word, &indicator)) {
        Some(builtin) => found
            .with_help(format!("there is `{}`: {}", builtin.signature(), builtin.documentation))
            .with_fix(format!("Write `{}`", builtin.name), replace(at.span, builtin.name)),
        None => found.with_help(help),
    })
}

/// Whether it is a test or a command of Prolog or SQL. A repair would insert facts of it.
fn is_built_in_elsewhere(written: &Written<'_>, word: &Word, indicator: &str) -> bool {
    const OTHERS: &str = "aggregate_all/3 all_different/1 all_distinct/1 assert/1 assertz/1 atom/1 \
        atom_length/2 atomic/1 bagof/3 findall/3 format/2 integer/1 is_list/1 is_null/1 is_number/1 \
        isnull/1 nl/0 nonvar/1 number/1 once/1 setof/3 sub_atom/5 var/1 write/1 writeln/1";
    const ON_PATTERNS: &str = "contains/2 ends_with/2 ilike/2 like/2 match/2 matches/2 re_match/2 regex/2 regexp/2 starts_with/2";
    let is_among = |list: &str| list.split_whitespace().any(|known| known == indicator);
    let is_pattern = |argument: &Word| {
        argument.token.kind == TokenKind::Quoted
            && argument.parent.is_some_and(|parent| written.words[parent.of] == *word)
    };
    is_among(OTHERS) || (is_among(ON_PATTERNS) && written.words.iter().any(is_pattern))
}

/// Facts that nothing uses, though a like predicate has facts and is used.
fn stray_facts(survey: &Survey<'_>, known: &Known<'_>) -> Vec<Diagnostic> {
    let program = &survey.project.program;
    let in_use = known.all.iter().filter(|&it| survey.used.contains(it));
    let in_use = Known::new(in_use.cloned().collect());
    let mut found = vec![];
    for file in survey.project.sources.texts() {
        let unused = (0..)
            .zip(file.parse.signatures())
            .filter(|(_, (name, arity))| !survey.used.contains(&(name.into(), *arity)));
        for (index, (name, arity)) in unused.take(MOST_FINDINGS) {
            let signature = (Cow::from(name), *arity);
            let Some(meant) = in_use.meant(&signature) else { continue };
            let predicate = program.find_predicate(name, *arity).map(|id| program.predicate(id));
            if predicate.is_some_and(|p| p.kind == Kind::Abducible || !p.rules.is_empty()) {
                continue;
            }
            let facts = file.parse.facts().iter().filter(|fact| fact.signature == index);
            let facts: Vec<Span> = facts.map(|fact| fact.span).take(3).collect();
            // Many facts of one kind are a relation of their own, not a slip.
            for &fact in facts.iter().filter(|_| facts.len() < 3) {
                let span = tokens(file.parse.text(), fact).next().map_or(fact, |name| name.span);
                let mut stray = suggestion(
                    Location { file: file.id, span },
                    "is used nowhere",
                    &signature,
                    meant,
                );
                if meant.0 != signature.0 {
                    stray.severity = Severity::Information;
                }
                found.push(stray);
            }
        }
    }
    found
}
