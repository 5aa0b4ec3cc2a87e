//! The `alp` binary: the command line and the language server.

mod cli;
mod folders;
mod log;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run()
}
