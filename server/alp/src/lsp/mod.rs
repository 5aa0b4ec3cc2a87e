//! The language server.

mod position;
mod snapshot;
mod support;

use std::process::ExitCode;

/// Serves standard input and output until the client says `exit` or goes away.
pub(crate) fn run() -> ExitCode {
    todo!()
}
