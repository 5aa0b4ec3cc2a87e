//! Regular expressions, in the syntax of the regex crate.

use std::cell::RefCell;
use std::rc::Rc;

use regex::Regex;

use super::call::{Call, CallFault, Computed, Failure, Outcome};
use crate::Symbol;

/// How many compiled patterns a thread keeps.
const KEPT: usize = 64;

struct Compiled {
    text: String,
    is_whole: bool,
    regex: Rc<Regex>,
}

pub(super) fn matches(call: &mut Call<'_>) -> Result<(), Failure> {
    let &[Some(subject), Some(pattern)] = call.given else { return Ok(()) };
    let holds = match call.text(0).zip(call.text(1)) {
        _ if [subject, pattern].contains(&Symbol::NULL.into()) => false,
        Some((text, pattern)) => compiled(&pattern, true)?.is_match(&text),
        None => false,
    };
    if holds { call.emit(&[subject, pattern]) } else { Ok(()) }
}

pub(super) fn replace(call: &Call<'_>) -> Outcome {
    let (Some(text), Some(pattern), Some(with)) = (call.text(0), call.text(1), call.text(2)) else {
        return Ok(None);
    };
    let (regex, mut result, mut copied) = (compiled(&pattern, false)?, String::new(), 0);
    for groups in regex.captures_iter(&text) {
        let found = groups.get_match();
        call.afford(result.len() + with.len().saturating_mul(found.len().max(1)) / 2)?;
        result.push_str(&text[copied..found.start()]);
        groups.expand(&with, &mut result);
        copied = found.end();
    }
    Ok(Some(Computed::Text(result + &text[copied..])))
}

/// What is wrong with a pattern, in one line.
pub(crate) fn fault_in_pattern(pattern: &str) -> Option<String> {
    let error =
        compiled(pattern, true).err().and_then(|_| compile(pattern, true).err())?.to_string();
    Some(error.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned())
}

fn compiled(text: &str, is_whole: bool) -> Result<Rc<Regex>, Failure> {
    thread_local!(static KNOWN: RefCell<Vec<Compiled>> = const { RefCell::new(vec![]) });
    KNOWN.with_borrow_mut(|known| {
        if let Some(found) = known.iter().find(|it| it.is_whole == is_whole && it.text == text) {
            return Ok(found.regex.clone());
        }
        let regex =
            Rc::new(compile(text, is_whole).map_err(|_| Failure::Fault(CallFault::Pattern))?);
        known.truncate(KEPT - 1);
        known.insert(0, Compiled { text: text.to_owned(), is_whole, regex: regex.clone() });
        Ok(regex)
    })
}

/// The pattern must be one by itself, so that `a)|(b` cannot undo the anchors. One that ends in a
/// comment needs a line break after it.
fn compile(text: &str, is_whole: bool) -> Result<Regex, regex::Error> {
    let bare = Regex::new(text)?;
    if !is_whole {
        return Ok(bare);
    }
    Regex::new(&format!(r"\A(?:{text})\z")).or_else(|_| Regex::new(&format!("\\A(?:{text}\n)\\z")))
}
