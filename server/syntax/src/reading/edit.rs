//! Reads a new version of a text, and copies from the old version what cannot have changed.
//!
//! The reader carries no state from one statement to the next. So it may start after any sound
//! statement, and may stop where it ends one in step with the old version.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use crate::limits::{ERRORS, FILE_BYTES};
use crate::parse::Broken;
use crate::reading::reader::Reader;
use crate::reading::shift::Shift;
use crate::token::{Lexer, TokenKind};
use crate::{Difference, Parse, PlainFact, Span};

pub(crate) fn reread(old: &Parse, text: String, bounds: Difference) -> Parse {
    if old.errors.len() > ERRORS || old.text.len().max(text.len()) > FILE_BYTES {
        return Parse::new(text);
    }
    let difference = bounds.narrowed(&old.text, &text);
    let growth = difference.new_end as i32 - difference.old_end as i32;

    let mut reader = Reader::new(&text);
    reader.parse.facts.reserve(old.facts.len() + 1);
    let restart = restart(old, difference.start);
    copy(old, 0..restart, 0, &mut reader);
    reader.offset = restart as usize;
    while reader.step() {
        let old_offset = (reader.offset as u32).wrapping_add_signed(-growth);
        if reader.offset > difference.new_end as usize && sound_end(old, old_offset) == old_offset {
            copy(old, old_offset..u32::MAX, growth, &mut reader);
            reader.offset = text.len();
        }
    }
    let read = reader.finish();
    let lines = old.lines.get().map(|lines| lines.edited(&text, difference));
    let lines = lines.map(OnceLock::from).unwrap_or_default();
    Parse { text, lines, lineage: old.lineage.child(difference), ..read }
}

/// Compares two sound texts from the last statement that they share to where they agree again.
pub(crate) fn same_tokens(left: &Parse, right: &Parse) -> bool {
    let difference = left.difference(right);
    let mut lexers = [Lexer::new(&left.text), Lexer::new(&right.text)];
    let mut offsets = [restart(left, difference.start) as usize; 2];
    loop {
        let [one, other] = [0, 1].map(|side| lexers[side].significant(offsets[side]));
        if one.text(&left.text) != other.text(&right.text) {
            return false;
        }
        offsets = [one.span.end as usize, other.span.end as usize];
        let is_in_step =
            one.span.end >= difference.old_end && difference.moved(one.span.end) == other.span.end;
        if one.kind == TokenKind::End || is_in_step {
            return true;
        }
    }
}

/// An offset before which nothing that was read depends on the text from `changed` on.
fn restart(old: &Parse, changed: u32) -> u32 {
    // A sound statement depends on one byte past its period, and a broken one maybe on more.
    let affected = old.broken.iter().find(|broken| broken.span.end + broken.lookahead >= changed);
    let limit = affected.map_or(u32::MAX, |broken| broken.span.start);
    sound_end(old, limit.min(changed.saturating_sub(1)))
}

/// The last end of a sound statement that is at most `limit`, or the start of the text.
fn sound_end(parse: &Parse, limit: u32) -> u32 {
    fn last_end<T>(items: &[T], limit: u32, span: impl Fn(&T) -> Span) -> u32 {
        let count = items.partition_point(|item| span(item).end <= limit);
        items[..count].last().map_or(0, |item| span(item).end)
    }
    last_end(&parse.facts, limit, |fact| fact.span).max(last_end(
        &parse.statements,
        limit,
        |statement| statement.span,
    ))
}

fn copy<'a>(old: &'a Parse, part: Range<u32>, by: i32, reader: &mut Reader<'a>) {
    fn within<'a, T>(items: &'a [T], part: &Range<u32>, span: impl Fn(&T) -> Span) -> &'a [T] {
        let index = |offset| items.partition_point(|item| span(item).start < offset);
        &items[index(part.start)..index(part.end)]
    }
    // Signatures are numbered as they first appear, which the edit may have changed.
    let mut numbers = vec![None; old.signatures.len()];
    let mut facts = std::mem::take(&mut reader.parse.facts);
    facts.extend(within(&old.facts, &part, |fact| fact.span).iter().map(|fact| {
        let signature = *numbers[fact.signature as usize].get_or_insert_with(|| {
            let (name, arity) = &old.signatures[fact.signature as usize];
            reader.signature(Cow::Borrowed(name), *arity)
        });
        PlainFact { span: fact.span.shifted(by), signature }
    }));
    reader.parse.facts = facts;

    let statements = within(&old.statements, &part, |statement| statement.span);
    reader.parse.statements.extend(statements.iter().map(|statement| statement.shifted(by)));
    let broken = within(&old.broken, &part, |broken| broken.span).iter();
    reader.parse.broken.extend(broken.map(|old| Broken { span: old.span.shifted(by), ..*old }));
    for error in within(&old.errors, &part, |error| error.span) {
        reader.report(error.shifted(by));
    }
}
