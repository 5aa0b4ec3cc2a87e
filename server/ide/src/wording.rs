//! Repairs, facts, constraints and counts in words, the same on a lens and in a terminal.

use alp_solver::{BigUint, Declined, Repair, Status};
use alp_syntax::write_symbol;
use alp_theory::{ConstraintId, FactId, Notation, Severity, Term};

use crate::Project;

/// A repair in one line: `retract teaches(c2, n3), insert teaches(Y, n3) where Y ≠ c1, c2`.
/// `constraints` are those of its group. Past `most` changes of one kind, the rest are counted.
pub fn repair(
    project: &Project,
    repair: &Repair,
    constraints: &[ConstraintId],
    notation: Notation,
    most: usize,
) -> String {
    let printer = project.program.printer(&repair.variables, notation);
    let term = |term: &Term| printer.term(term);
    let retracted = repair.retract.iter().map(|&id| fact(project, id, constraints));
    let retractions = repair.retract.len() + repair.retract_atoms.len();
    let clauses = [
        clause(
            "retract",
            retracted.chain(repair.retract_atoms.iter().map(term)),
            retractions,
            most,
        ),
        clause("insert", repair.insert.iter().map(term), repair.insert.len(), most),
        clause("assume", repair.assume.iter().map(term), repair.assume.len(), most),
    ];
    let clauses: Vec<String> = clauses.into_iter().flatten().collect();
    let changes = if clauses.is_empty() { "change nothing".to_owned() } else { clauses.join(", ") };
    if repair.conditions.is_empty() {
        changes
    } else {
        format!("{changes} where {}", repair.condition_summary(&project.program, notation))
    }
}

/// A fact for people. A wide row shows only the columns that matter to these constraints.
pub fn fact(project: &Project, fact: FactId, constraints: &[ConstraintId]) -> String {
    crate::tables::fact_text(&project.program, fact, constraints, &[])
}

/// A constraint's label, or else the start of its text.
pub fn constraint(project: &Project, id: ConstraintId) -> String {
    let constraint = &project.program.constraints[id.index()];
    constraint.label.clone().unwrap_or_else(|| {
        let text = project.excerpt(constraint.location);
        let words: Vec<&str> = text.trim_end_matches('.').split_whitespace().take(64).collect();
        shorten(&words.join(" "), 64)
    })
}

/// A symbol as ALP text, quoted only where it must be.
pub(crate) fn spelt(symbol: &str) -> String {
    let mut text = String::new();
    write_symbol(&mut text, symbol);
    text
}

/// `teaches/2`
pub(crate) fn indicator(name: &str, arity: usize) -> String {
    format!("{}/{arity}", spelt(name))
}

/// The name of a status in JSON.
pub fn status(status: &Status) -> &'static str {
    match status {
        Status::Consistent => "consistent",
        Status::Repairable => "repairable",
        Status::Unrepairable => "unrepairable",
        Status::Floundered(_) => "floundered",
        Status::Invalid(_) => "invalid",
        Status::Unknown => "unknown",
    }
}

/// Why a search that stopped was slow.
pub fn declined(part: &Declined) -> String {
    format!("the slower, general search was needed: {}", part.reason)
}

/// The name of a severity, in JSON and in text.
pub fn severity(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "information",
        Severity::Hint => "hint",
    }
}

/// At most so many characters, the last of them `…` if any were cut.
pub fn shorten(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() {
        return text.to_owned();
    }
    text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// `12,345`
pub fn number(number: usize) -> String {
    with_commas(&number.to_string())
}

/// `12,345`, or `about 1.2 × 10^2107` when it is too long to read.
pub fn count(count: &BigUint) -> String {
    let digits = count.to_string();
    if digits.len() <= 15 {
        return with_commas(&digits);
    }
    format!("about {}.{} × 10^{}", &digits[..1], &digits[1..2], digits.len() - 1)
}

/// `1 conflict`, `2,000 conflicts`
pub fn plural(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub(crate) fn times(count: usize) -> String {
    if count == 1 { "once".to_owned() } else { plural(count, "time") }
}

fn clause(
    verb: &str,
    atoms: impl Iterator<Item = String>,
    count: usize,
    most: usize,
) -> Option<String> {
    let listed: Vec<String> = atoms.take(most.max(1)).collect();
    let rest = match count - listed.len() {
        0 => String::new(),
        rest => format!(" and {} more", number(rest)),
    };
    (count > 0).then(|| format!("{verb} {}{rest}", listed.join(", ")))
}

fn with_commas(digits: &str) -> String {
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_long_texts_stay_readable() {
        assert_eq!([999, 1000, 1_234_567].map(number), ["999", "1,000", "1,234,567"]);
        assert_eq!(count(&BigUint::from(2u8).pow(7000)), "about 1.6 × 10^2107");
        assert_eq!([shorten("∀∃¬", 3), shorten("∀∃¬∧", 3)], ["∀∃¬", "∀∃…"]);
    }
}
