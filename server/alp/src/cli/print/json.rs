//! The pieces of JSON that the commands share. It is streamed, since an answer can be huge.

use alp::Diagnostic;
use alp_ide::wording;
use alp_solver::{BigUint, Repair, Status, Stop};
use alp_theory::{Notation, Program, Term};

use super::output::Output;

/// Opens an object with its `status`. The functions named for a field add it, comma first.
pub(crate) fn open(out: &mut Output, status: &Status) {
    out.push(r#"{"status": "#);
    string(out, wording::status(status));
}

pub(crate) fn diagnostics(out: &mut Output, records: &[Diagnostic]) {
    out.push(r#", "diagnostics": "#);
    list(out, records, |out, record| {
        out.push("\n ");
        out.push(&serde_json::to_string(record).unwrap_or_default());
    });
}

pub(crate) fn stopped(out: &mut Output, stop: Option<&Stop>) {
    if let Some(stop) = stop {
        text_field(out, "stopped", &stop.to_string());
    }
}

pub(crate) fn complete(out: &mut Output, complete: bool) {
    out.push(if complete { r#", "complete": true"# } else { r#", "complete": false"# });
}

pub(crate) fn text_field(out: &mut Output, name: &str, text: &str) {
    out.push(&format!(r#", "{name}": "#));
    string(out, text);
}

pub(crate) fn count(out: &mut Output, count: Option<&BigUint>) {
    match count {
        Some(count) => string(out, &count.to_string()),
        None => out.push("null"),
    }
}

/// The four lists of an option, without braces.
pub(crate) fn changes(out: &mut Output, program: &Program, repair: &Repair) {
    let printer = program.printer(&repair.variables, Notation::Ascii);
    let term = |out: &mut Output, term: &Term| string(out, &printer.term(term));
    out.push(r#""insert": "#);
    list(out, &repair.insert, term);
    out.push(r#", "retract": "#);
    let mut text = String::with_capacity(64);
    list(out, 0..repair.retract.len() + repair.retract_atoms.len(), |out, index| {
        match repair.retract.get(index) {
            Some(&fact) => {
                text.clear();
                program.write_fact(&mut text, fact);
                string(out, &text);
            }
            None => term(out, &repair.retract_atoms[index - repair.retract.len()]),
        }
    });
    out.push(r#", "assume": "#);
    list(out, &repair.assume, term);
    conditions(out, program, repair);
}

pub(crate) fn conditions(out: &mut Output, program: &Program, repair: &Repair) {
    out.push(r#", "where": "#);
    list(out, repair.condition_texts(program, Notation::Ascii), |out, text| string(out, &text));
}

pub(crate) fn list<T>(
    out: &mut Output,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Output, T),
) {
    out.push("[");
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(", ");
        }
        write(out, item);
    }
    out.push("]");
}

pub(crate) fn string(out: &mut Output, text: &str) {
    if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
        out.push(&serde_json::Value::from(text).to_string());
    } else {
        ["\"", text, "\""].into_iter().for_each(|part| out.push(part));
    }
}
