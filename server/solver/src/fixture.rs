//! A program from source text, for the tests of both engines.

use alp_syntax::Parse;
use alp_theory::{Builder, File, FileId, Printer, Program, Severity};

use crate::Change;

pub(crate) fn program(text: &str) -> Program {
    let parse = Parse::new(text);
    assert_eq!(parse.errors(), []);
    let files = [File { id: FileId(0), parse: &parse }];
    let mut builder = Builder::new(&files);
    builder.add_facts();
    let program = builder.finish();
    assert!(program.diagnostics.iter().all(|found| found.severity != Severity::Error));
    program
}

/// `-p(a)` or `+p(a)`.
pub(crate) fn signed(change: Change<'_>, printer: Printer<'_>) -> String {
    let sign = if change.verb() == "retract" { '-' } else { '+' };
    format!("{sign}{}", printer.term(&change.atom(printer.program)))
}
