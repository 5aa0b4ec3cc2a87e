//! A first line that is taken for the header, but looks like the rows below it.

use alp_syntax::Number;

use crate::Table;

const SAMPLE_ROWS: u32 = 100;

/// The first heading that is like the cells of its column. `None` if there is none, or if another
/// column shows that the line is a header: a word above nothing but numbers.
pub(super) fn heading_like_data(table: &Table) -> Option<&str> {
    let headings = || table.columns.iter().map(|column| column.heading.as_str());
    let is_header = |&row: &u32| headings().enumerate().all(|(at, it)| table.cell(row, at) == it);
    let rows: Vec<u32> = (0..table.rows().min(SAMPLE_ROWS)).filter(|row| !is_header(row)).collect();
    // Numbered columns, as in `,0,1,2`.
    let numbers: Vec<i64> = headings().filter_map(|heading| heading.parse().ok()).collect();
    let are_counted =
        numbers.len() > 2 && numbers.windows(2).all(|it| it[0].checked_add(1) == Some(it[1]));
    let mut found = None;
    for (column, heading) in headings().enumerate().filter(|(_, heading)| !is_missing(heading)) {
        let cells = rows.iter().map(|&row| table.cell(row, column));
        let cells: Vec<&str> = cells.filter(|cell| !is_missing(cell)).collect();
        let count = |test: &dyn Fn(&str) -> bool| cells.iter().filter(|cell| test(cell)).count();
        let most =
            |test: &dyn Fn(&str) -> bool| !cells.is_empty() && count(test) * 3 >= cells.len() * 2;
        let is_like = match form(heading) {
            Form::Word
                if most(&|cell| form(cell) != Form::Word)
                    && count(&|cell| cell == heading) == 0 =>
            {
                if count(&|cell| form(cell) == Form::Number) == cells.len() {
                    return None;
                }
                false
            }
            Form::Word => count(&|cell| cell == heading) * 10 >= cells.len().max(1),
            Form::Number if is_year(heading) => most(&is_year),
            Form::Number => {
                !are_counted && (rows.is_empty() || most(&|cell| form(cell) == Form::Number))
            }
            other => most(&|cell| form(cell) == other),
        };
        found = found.or(is_like.then_some(heading));
    }
    found
}

#[derive(PartialEq)]
enum Form {
    /// What a heading usually is.
    Word,
    Number,
    Address,
    Truth,
    /// The marks of a date or a code, with `9` for each run of digits and `a` for each of letters.
    Pattern(String),
}

fn form(text: &str) -> Form {
    let is_numeral = |c: char| c.is_ascii_digit() || "+-.,eE%$€£".contains(c);
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let has_inner_sign =
        text.get(1..).is_some_and(|rest| rest.contains('-') && !rest.contains(['e', 'E']));
    if has_digit && text.chars().all(is_numeral) && !text.starts_with(['e', 'E']) && !has_inner_sign
    {
        Form::Number
    } else if text.contains("://")
        || text.split_once('@').is_some_and(|it| it.1.contains('.') && !text.contains(' '))
    {
        Form::Address
    } else if ["true", "false"].iter().any(|it| it.eq_ignore_ascii_case(text)) {
        Form::Truth
    } else if has_digit {
        let sign = |c: char| match c {
            '0'..='9' => '9',
            _ if c.is_alphabetic() => 'a',
            _ => c,
        };
        let mut signs: Vec<char> = text.chars().map(sign).collect();
        signs.dedup();
        // `address1` and `Item 2` are names, above whatever.
        let is_name = matches!(signs[..], ['a', .., '9'])
            && text.chars().filter(|c| c.is_lowercase()).count() > 2
            && text.chars().filter(char::is_ascii_digit).count() == 1;
        if is_name { Form::Word } else { Form::Pattern(signs.into_iter().collect()) }
    } else {
        Form::Word
    }
}

fn is_year(text: &str) -> bool {
    Number::parse(text)
        .and_then(Number::as_integer)
        .is_some_and(|year| (1700..2200).contains(&year))
}

fn is_missing(text: &str) -> bool {
    ["", "?", "-", ".", "na", "n/a", "nan", "null", "none", "\\n"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(text))
}
