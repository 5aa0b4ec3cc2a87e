//! The spelling of names and quoted symbols.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

/// Appends a symbol as ALP text that reads back as the same symbol, quoted only where it must be.
pub fn write_symbol(out: &mut String, symbol: &str) {
    let plain = symbol.starts_with(starts_symbol)
        && name_end(symbol, 0) == symbol.len()
        && !is_reserved(symbol)
        && (symbol.is_ascii() || !symbol.contains(is_subscript));
    if plain { out.push_str(symbol) } else { write_quoted(out, symbol) }
}

/// Appends a symbol in quotes, as the path of an `#include` or a `#load` must be.
pub fn write_quoted(out: &mut String, symbol: &str) {
    out.push('"');
    for character in symbol.chars() {
        match character {
            '"' => out.push_str("\\\""),
            '\\' => out.push_str("\\\\"),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ if is_invisible(character) => {
                let _ = write!(out, "\\u{{{:x}}}", u32::from(character));
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}

/// The name that a token spells: without its quotes and escapes, or with plain digits for
/// subscripts. A quoted text that cannot be read is returned as it stands.
#[inline]
pub fn read_name(token: &str) -> Cow<'_, str> {
    if token.starts_with(['"', '\'']) {
        unquote(token).unwrap_or(Cow::Borrowed(token))
    } else if token.is_ascii() || !token.contains(is_subscript) {
        Cow::Borrowed(token)
    } else {
        let plain =
            |c| if is_subscript(c) { (b'0' + (c as u32 - '₀' as u32) as u8).into() } else { c };
        Cow::Owned(token.chars().map(plain).collect())
    }
}

/// Reads a quoted token. The error is the place of a bad escape within it.
pub(crate) fn unquote(token: &str) -> Result<Cow<'_, str>, Range<usize>> {
    let quote = if token.starts_with('"') { '"' } else { '\'' };
    let mut rest = token[1..].strip_suffix(quote).ok_or(0..1)?;
    if !rest.bytes().any(|byte| byte == b'\\' || byte == quote as u8) {
        return Ok(Cow::Borrowed(rest));
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find(['\\', quote]) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let Some((character, length)) = read_escape(rest) else {
            let start = token.len() - 1 - rest.len();
            return Err(start..start + rest.chars().take(2).map(char::len_utf8).sum::<usize>());
        };
        text.push(character);
        rest = &rest[length..];
    }
    Ok(Cow::Owned(text + rest))
}

/// The words that begin a formula, and so can name neither a predicate nor the left of `=`.
pub(crate) fn is_reserved(word: &str) -> bool {
    matches!(word, "not" | "forall" | "exists")
}

#[inline]
pub(crate) fn starts_symbol(character: char) -> bool {
    static LOWER: LazyLock<ClassUnicode> = LazyLock::new(|| class(r"[\p{Ll}\p{Lo}\p{Lm}]"));
    if character.is_ascii() { character.is_ascii_lowercase() } else { holds(&LOWER, character) }
}

pub(crate) fn starts_variable(character: char) -> bool {
    static UPPER: LazyLock<ClassUnicode> = LazyLock::new(|| class(r"[\p{Lu}\p{Lt}]"));
    if character.is_ascii() {
        character.is_ascii_uppercase() || character == '_'
    } else {
        holds(&UPPER, character)
    }
}

/// Where the run of name characters from `start` ends.
#[inline]
pub(crate) fn name_end(text: &str, start: usize) -> usize {
    const CONTINUES: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    let mut end = start;
    while let Some(&byte) = text.as_bytes().get(end) {
        if !CONTINUES[usize::from(byte)] {
            return if byte.is_ascii() { end } else { unicode_name_end(text, end) };
        }
        end += 1;
    }
    end
}

fn unicode_name_end(text: &str, start: usize) -> usize {
    static INNER: LazyLock<ClassUnicode> = LazyLock::new(|| class(r"[\p{L}\p{M}\p{Nd}_₀-₉]"));
    text[start..].find(|character| !holds(&INNER, character)).map_or(text.len(), |at| start + at)
}

/// The character that an escape or a doubled quote stands for, and the length of its spelling.
fn read_escape(text: &str) -> Option<(char, usize)> {
    let character = match text.as_bytes() {
        [b'\\', b'n', ..] => '\n',
        [b'\\', b'r', ..] => '\r',
        [b'\\', b't', ..] => '\t',
        [b'\\', b'\\', ..] => '\\',
        [b'\\' | b'"', b'"', ..] => '"',
        [b'\\' | b'\'', b'\'', ..] => '\'',
        [b'\\', b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take_while(|byte| byte.is_ascii_hexdigit()).count();
            let code = u32::from_str_radix(&text[3..3 + digits], 16).ok()?;
            return (rest.get(digits) == Some(&b'}'))
                .then_some((char::from_u32(code)?, digits + 4));
        }
        _ => return None,
    };
    Some((character, 2))
}

fn is_subscript(character: char) -> bool {
    ('₀'..='₉').contains(&character)
}

/// Characters that would break a line, steer a terminal or reorder the text around them.
pub(crate) fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// tree-sitter takes its classes from the same tables, so the two agree on every character.
fn class(pattern: &str) -> ClassUnicode {
    match regex_syntax::parse(pattern).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("{pattern} is a class of characters"),
    }
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let ranges = class.ranges();
    let index = ranges.partition_point(|range| range.end() < character);
    ranges.get(index).is_some_and(|range| range.start() <= character)
}
