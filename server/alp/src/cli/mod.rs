//! The command line: reads the arguments and runs one command.

mod arguments;
mod check;
mod csv;
mod format;
mod init;
mod input;
mod print;
mod process;
mod query;
mod repair;
mod show;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use arguments::{Arguments, Command, Format, RepairFormat};
use print::output::Output;
use process::outcome::{Exit, Failure, Reply};
use process::watchdog::supervise;

pub(crate) fn run() -> ExitCode {
    let Arguments { command, verbose } =
        Arguments::try_parse().unwrap_or_else(|error| refuse(&error).end_process());
    if let Err(message) = crate::log::start(verbose) {
        let mut aside = Output::stderr();
        aside.headed(print::output::style::NOTICE, "warning", &message);
        aside.flush();
    }
    let json = |wanted: bool, reply: Reply| if wanted { reply } else { Reply::Text };
    match command {
        Command::Init(flags) => supervise(Reply::Text, None, move |watch| init::run(&flags, watch)),
        Command::Check(check) if check.format == Format::Csv => {
            supervise(Reply::Text, check.timeout, move |watch| csv::check(&check, watch))
        }
        Command::Query(query) if query.format == Format::Csv => {
            supervise(Reply::Text, query.solving.timeout, move |watch| csv::query(&query, watch))
        }
        Command::Check(check) => {
            let reply = json(check.format == Format::Json, Reply::Diagnostics);
            supervise(reply, check.timeout, move |watch| check::run(&check, watch))
        }
        Command::Repair(repair) => {
            let reply = json(repair.format == RepairFormat::Json, Reply::Groups);
            supervise(reply, repair.solving.timeout, move |watch| repair::run(&repair, watch))
        }
        Command::Query(query) => {
            let reply = json(query.format == Format::Json, Reply::Queries);
            supervise(reply, query.solving.timeout, move |watch| query::run(&query, watch))
        }
        Command::Show(show) => {
            supervise(Reply::Text, show.solving.timeout, move |watch| show::run(&show, watch))
        }
        Command::Fmt(flags) => {
            supervise(Reply::Text, None, move |watch| format::run(&flags, watch))
        }
        Command::Lsp { .. } => crate::lsp::run(),
        Command::Completions { shell } => completions(shell).end_process(),
    }
}

/// Prints the help or the usage error. A caller that asked for JSON gets JSON as well.
fn refuse(error: &clap::Error) -> Exit {
    _ = error.print();
    if !error.use_stderr() {
        return Exit::Answered;
    }
    let words: Vec<_> = std::env::args_os().skip(1).collect();
    let wants_json = words.iter().any(|word| word == "--format=json")
        || words.windows(2).any(|pair| pair[0] == "--format" && pair[1] == "json");
    if !wants_json {
        return Exit::BadInput;
    }
    let reply = match words[0].to_str() {
        Some("check") => Reply::Diagnostics,
        Some("query") => Reply::Queries,
        _ => Reply::Groups,
    };
    let text = error.to_string();
    let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    reply.fail(&Failure::input(cause.split_whitespace().collect::<Vec<_>>().join(" ")))
}

fn completions(shell: clap_complete::Shell) -> Exit {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = vec![];
    clap_complete::generate(shell, &mut Arguments::command(), "alp", &mut script);
    let mut out = Output::stdout();
    out.push(&String::from_utf8_lossy(&script));
    out.finish(Exit::Answered)
}
