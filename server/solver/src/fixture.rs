//! A program from source text, for the tests of both engines.

use alp_syntax::Parse;
use alp_theory::{Builder, File, FileId, Program, Severity};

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
