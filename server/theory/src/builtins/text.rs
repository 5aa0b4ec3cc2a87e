//! The functions on text, which go by characters.

use alp_syntax::Number;

use super::call::{Call, Computed, Outcome};

pub(super) fn map(call: &Call<'_>, change: impl FnOnce(&str) -> String) -> Outcome {
    Ok(call.text(0).map(|text| Computed::Text(change(&text))))
}

pub(super) fn length(call: &Call<'_>) -> Outcome {
    Ok(call.text(0).map(|text| count(text.chars().count())))
}

pub(super) fn concat(call: &Call<'_>) -> Outcome {
    Ok(call.text(0).zip(call.text(1)).map(|(left, right)| Computed::Text([left, right].concat())))
}

/// Places before the first character and after the last count, and hold nothing.
pub(super) fn substring(call: &Call<'_>) -> Outcome {
    let (Some(from), Some(count)) = (call.integer(1), call.integer(2)) else { return Ok(None) };
    let before = |place: i128| usize::try_from(place.max(1) - 1).unwrap_or(usize::MAX);
    let (start, end) = (before(from), before(from.saturating_add(count)));
    map(call, |text| text.chars().take(end).skip(start).collect())
}

pub(super) fn distance(call: &Call<'_>) -> Outcome {
    let (Some(left), Some(right)) = (call.text(0), call.text(1)) else { return Ok(None) };
    call.afford(left.len().saturating_mul(right.len()))?;
    Ok(Some(count(strsim::levenshtein(&left, &right))))
}

fn count(count: usize) -> Computed {
    Computed::Number(Number::integer(count as i128))
}
