//! Numbers in cells: their marks, their looser spellings, and the doubts that they raise.

use alp_syntax::{Constant, Number};

use super::cell::Spelling;
use crate::{Error, Note, Table};

/// A leading zero is part of an identifier, and so is a digit that a number has no room for.
pub fn plain_number(text: &str) -> Option<Number> {
    match text.strip_prefix('-').unwrap_or(text).as_bytes() {
        [b'0', b'0'..=b'9', ..] => None,
        _ => Number::parse(text),
    }
}

/// Whether a number would print without some of this text, as `3.10` and `-0` would.
pub(crate) fn is_padded(text: &str) -> bool {
    text.ends_with('0') && (text.contains(['.', ',']) || text == "-0")
}

/// Refuses a number whose mark may group thousands or begin decimals, and notes one that a person
/// would take for a number although it is read as text.
pub(crate) fn check<'a>(
    table: &'a Table,
    column: usize,
    spelling: &Spelling,
    read: impl Fn(&'a str) -> Constant<'a>,
    notes: &mut Vec<Note>,
) -> Result<(), Error> {
    let marks_in_doubt = spelling.comma && spelling.meaning.decimal_comma.is_none();
    let mut marks = [',', '.'].map(|mark| MarkUse { mark, seen: false, grouping: None });
    let (mut has_numbers, mut unread) = (false, None);
    for row in 0..table.rows() {
        let text = table.cell(row, column);
        if text.as_bytes().first().is_none_or(u8::is_ascii_alphabetic)
            || has_numbers && text.bytes().all(|byte| byte.is_ascii_digit())
        {
            continue;
        } else if let Constant::Symbol(_) = read(text) {
            if unread.is_none() && spelling.meaning.loose_numbers != Some(false) {
                unread = remedy(text, spelling).map(|remedy| (row, remedy));
            }
            continue;
        }
        has_numbers = true;
        for MarkUse { mark, seen, grouping } in marks.iter_mut().filter(|_| marks_in_doubt) {
            *seen |= text.contains(*mark);
            *grouping = grouping.or_else(|| is_grouped(text, *mark).then_some(row));
        }
    }
    if let Some((row, remedy)) = unread {
        let error = table.cell_error(row, column, "is not a plain number, so it is read as text");
        let error = error.or_say(remedy).or_say("numbers = plain");
        notes.push(Note { error, is_warning: has_numbers });
    }
    let (row, mark, decimal) = match marks {
        [MarkUse { grouping: Some(row), .. }, MarkUse { seen: true, .. }] => (row, ',', "comma"),
        [_, MarkUse { grouping: Some(row), .. }] if spelling.has_comma => (row, '.', "point"),
        _ => return Ok(()),
    };
    let cause = "is ambiguous, because the file has both points and commas in numbers";
    Err((table.cell_error(row, column, cause))
        .or_say(format!("thousands = \"{mark}\""))
        .or_say(format!("decimal = {decimal}")))
}

/// The text without a currency sign, and with its digits and its sign in their plain forms.
pub(crate) fn tidied(text: &str) -> String {
    let plain = |c: char| match c {
        '−' | '–' => '-',
        '！'..='～' => char::from_u32(c as u32 - 0xFEE0).unwrap_or(c),
        _ => c,
    };
    let text: String = text.chars().map(plain).filter(|c| !"$€£¥₹".contains(*c)).collect();
    let text = text.trim();
    let bracketed = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let (sign, digits) = match bracketed.or(text.strip_suffix('-')).or(text.strip_prefix('-')) {
        Some(digits) => ("-", digits.trim()),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let zero = if digits.starts_with(['.', ',']) { "0" } else { "" };
    format!("{sign}{zero}{digits}")
}

/// A plain number, perhaps with an exponent.
pub(crate) fn scientific(text: &str) -> Option<Number> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.parse::<i8>().ok()?;
    let zeros = "0".repeat(usize::from(exponent.unsigned_abs()));
    let scale = if exponent < 0 { format!("0.{}1", &zeros[1..]) } else { format!("1{zeros}") };
    let multiply = alp_syntax::ast::Operator::Multiply;
    Number::apply(multiply, plain_number(mantissa)?, Number::parse(&scale)?).ok()
}

/// Whether a text is digits in threes, as in `-1,234,567.8` for the mark `,`.
pub(crate) fn is_grouped(text: &str, mark: char) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) =
        unsigned.split_once(|c| matches!(c, '.' | ',') && c != mark).unwrap_or((unsigned, "0"));
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = whole.split_once(|c| is_mark(c, mark)) else { return false };
    digits(first)
        && first.len() <= 3
        && !first.starts_with('0')
        && digits(fraction)
        && rest.split(|c| is_mark(c, mark)).all(|group| group.len() == 3 && digits(group))
}

/// Programs group digits with several kinds of space.
pub(crate) fn is_mark(c: char, mark: char) -> bool {
    c == mark || (mark == ' ' && c.is_whitespace())
}

pub(crate) fn is_decimal(text: &str, mark: char) -> bool {
    text.contains(mark) && text.len() < 42 && plain_number(&text.replacen(mark, ".", 1)).is_some()
}

/// How the numbers of a column use a comma or a point.
struct MarkUse {
    mark: char,
    seen: bool,
    /// The first row in which it might group digits.
    grouping: Option<u32>,
}

/// The option under which this text would be a number. `+4930123` is more likely a telephone's.
fn remedy(text: &str, spelling: &Spelling) -> Option<String> {
    let wordy = text.bytes().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(&byte));
    let dialled = text.starts_with('+') && text.len() > 7 && !text.contains(['.', ',']);
    let identifier = text.bytes().all(|byte| byte.is_ascii_digit());
    if wordy || dialled || identifier || text.len() > 80 {
        return None;
    }
    let tidy = tidied(text);
    let mark = [',', '.', ' ', '\''].into_iter().find(|&mark| is_grouped(&tidy, mark));
    let exponent = tidy.replacen(',', ".", usize::from(spelling.comma));
    if (tidy != text || tidy.contains(['e', 'E']))
        && spelling.meaning.loose_numbers.is_none()
        && (mark.is_some() || scientific(&exponent).is_some())
    {
        Some("numbers = loose".to_owned())
    } else if let Some(mark) = mark {
        Some(format!("thousands = \"{mark}\""))
    } else {
        is_decimal(&tidy, ',').then(|| "decimal = comma".to_owned())
    }
}
