//! The options after `with` in a `#load`.

use alp_data::{Encoding, Header, Layout, Mark, Meaning, Ragged};
use alp_syntax::ast::{Name, Term, TermKind};
use alp_theory::{Diagnostic, FileId, Location};

pub struct LoadOption {
    pub name: &'static str,
    /// As ALP text: all of them, or examples where the choice is open.
    pub values: &'static [&'static str],
    pub summary: &'static str,
}

pub const OPTIONS: &[LoadOption] = &[
    LoadOption {
        name: "delimiter",
        values: &["\",\"", "\";\"", "tab", "\"|\""],
        summary: "the character between cells",
    },
    LoadOption {
        name: "quote",
        values: &["\"\\\"\"", "\"'\"", "none"],
        summary: "the character around a cell",
    },
    LoadOption {
        name: "escape",
        values: &["\"\\\\\"", "none"],
        summary: "the character before a quote or a delimiter that is part of a cell",
    },
    LoadOption {
        name: "encoding",
        values: &["\"utf-8\"", "\"windows-1252\"", "\"windows-1251\"", "\"shift_jis\""],
        summary: "the encoding of a file that has no byte-order mark",
    },
    LoadOption {
        name: "header",
        values: &["1", "none"],
        summary: "the line that names the columns",
    },
    LoadOption {
        name: "names",
        values: &["unique", "numbered"],
        summary: "whether a second column named a is an error, or is named a_2",
    },
    LoadOption { name: "first_row", values: &["3"], summary: "the line of the first row of data" },
    LoadOption { name: "footer", values: &["1"], summary: "how many rows at the end are not data" },
    LoadOption {
        name: "ragged",
        values: &["pad", "skip"],
        summary: "what becomes of a row that is not as wide as the header",
    },
    LoadOption {
        name: "spaces",
        values: &["trim", "keep"],
        summary: "what becomes of blanks around an unquoted cell",
    },
    LoadOption { name: "decimal", values: &["point", "comma"], summary: "the decimal mark" },
    LoadOption {
        name: "thousands",
        values: &["\",\"", "\".\"", "\" \"", "\"'\""],
        summary: "the mark between groups of digits",
    },
    LoadOption {
        name: "numbers",
        values: &["plain", "loose"],
        summary: "whether 1e3, +5, (5), 5- and $5 are text or numbers",
    },
    LoadOption {
        name: "dates",
        values: &["day_first", "month_first", "year_first"],
        summary: "how to read 03/04/2024 or 03-04-05, in the time column and under #type",
    },
    LoadOption {
        name: "null",
        values: &["\"N/A\"", "[\"NULL\", \"-\"]"],
        summary: "texts that count as an empty cell",
    },
    LoadOption {
        name: "empty",
        values: &["null", "skip"],
        summary: "whether a row with an empty loaded cell states a fact with null, or no fact",
    },
];

pub(super) fn read(
    file: FileId,
    options: &[(Name, Term)],
) -> Result<(Layout, Meaning), Box<Diagnostic>> {
    let (mut layout, mut meaning) = (Layout::default(), Meaning::default());
    let fault = |span, message| Diagnostic::error(super::CODE, Location { file, span }, message);
    for (index, (name, value)) in options.iter().enumerate() {
        let Some(option) = OPTIONS.iter().find(|option| option.name == name.text) else {
            let names: Vec<&str> = OPTIONS.iter().map(|option| option.name).collect();
            let unknown = fault(name.span, format!("`#load` has no option `{}`", name.text));
            return Err(unknown.with_help(format!("the options are {}", names.join(", "))).into());
        };
        if options[..index].iter().any(|(earlier, _)| earlier.text == name.text) {
            return Err(fault(name.span, format!("`{}` is given twice", name.text)).into());
        }
        if set(option.name, value, &mut layout, &mut meaning).is_none() {
            let message = format!("`{}` cannot have this value", name.text);
            let help = format!("it is {}, such as {}", option.summary, option.values.join(" or "));
            return Err(fault(value.span, message).with_help(help).into());
        }
    }
    Ok((layout, meaning))
}

/// `None` when the option does not take the value.
fn set(option: &str, value: &Term, layout: &mut Layout, meaning: &mut Meaning) -> Option<()> {
    if let ("null", TermKind::List(texts, None)) = (option, &value.kind) {
        meaning.nulls = texts.iter().map(text_of).collect::<Option<_>>()?;
        return Some(());
    }
    let text = text_of(value)?;
    let either = |no: &str, yes: &str| [no, yes].contains(&text.as_str()).then_some(text == yes);
    match (option, text.as_str()) {
        ("delimiter", "tab") => layout.delimiter = Some(b'\t'),
        ("delimiter", "\"" | "\n" | "\r") => return None,
        ("delimiter", _) if text.len() == 1 => layout.delimiter = Some(text.as_bytes()[0]),
        ("quote", _) => layout.quote = Some(mark(&text)?),
        ("escape", _) => layout.escape = Some(mark(&text)?),
        ("names", _) => meaning.numbered_names = either("unique", "numbered")?,
        ("encoding", _) => layout.encoding = Some(Encoding::named(&text)?),
        ("header", "none") => layout.header = Some(Header::Absent),
        ("header", _) => layout.header = Some(Header::Line(text.parse().ok().filter(|&n| n > 0)?)),
        ("first_row", _) => layout.first_row = Some(text.parse().ok()?),
        ("footer", _) => layout.footer = Some(text.parse().ok()?),
        ("numbers", _) => meaning.loose_numbers = Some(either("plain", "loose")?),
        ("ragged", "pad") => layout.ragged = Some(Ragged::Pad),
        ("ragged", "skip") => layout.ragged = Some(Ragged::Skip),
        ("spaces", _) => layout.keep_spaces = either("trim", "keep")?,
        ("decimal", _) => meaning.decimal_comma = Some(either("point", "comma")?),
        ("thousands", "," | "." | " " | "'") => meaning.thousands = text.chars().next(),
        ("dates", "year_first") => meaning.year_first = true,
        ("dates", _) => meaning.day_first = Some(either("month_first", "day_first")?),
        ("null", _) => meaning.nulls = vec![text],
        ("empty", _) => meaning.skip_empty = either("null", "skip")?,
        _ => return None,
    }
    Some(())
}

fn mark(text: &str) -> Option<Mark> {
    match text.as_bytes() {
        b"none" => Some(Mark::Absent),
        &[byte] if byte.is_ascii_punctuation() => Some(Mark::Character(byte)),
        _ => None,
    }
}

fn text_of(term: &Term) -> Option<String> {
    match &term.kind {
        TermKind::Symbol(text) => Some(text.clone()),
        TermKind::Number(number) => Some(number.to_string()),
        _ => None,
    }
}
