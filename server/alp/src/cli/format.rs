//! `alp fmt`: formats files in place, each in its own encoding.

use std::path::Path;

use alp_syntax::{Parse, TextEdit};

use super::arguments::Fmt;
use super::input;
use super::print::output::{Output, style};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

pub(super) fn run(flags: &Fmt, watch: &Watch) -> Result<Exit, Failure> {
    let files = input::files(&flags.paths)?;
    watch.enter(Phase::Writing);
    let (mut out, mut errors) = (Output::stdout(), Output::stderr());
    let mut exit = Exit::Answered;
    for file in files {
        if watch.control.check().is_err() {
            exit = exit.max(Exit::Stopped);
            break;
        }
        exit = exit.max(format(&file, flags.check, &mut out).unwrap_or_else(|message| {
            errors.headed(style::BAD, "error", &message);
            Exit::BadInput
        }));
        out.flush();
        errors.flush();
    }
    Ok(out.finish(exit))
}

/// A broken statement is left as it is and reported, and the rest of its file is formatted.
fn format(file: &Path, only_check: bool, out: &mut Output) -> Result<Exit, String> {
    let name = file.display();
    let before = alp_data::read_text(file).map_err(|error| error.in_file(&name))?;
    let mut parse = Parse::new(before.text.as_str());
    let edits = alp_syntax::format(&parse);
    let exit = if edits.is_empty() {
        Exit::Answered
    } else if only_check {
        out.line(&format!("would format {name}"));
        Exit::Negative
    } else {
        parse = parse.edited(TextEdit::apply_all(&edits, parse.text()));
        alp_data::replace_text(file, &before, parse.text())?;
        out.line(&format!("formatted {name}"));
        Exit::Answered
    };
    let Some(error) = parse.errors().first() else { return Ok(exit) };
    let (line, column) = parse.lines().line_column(parse.text(), error.span.start);
    Err(format!(
        "{name}:{line}:{column}: {}; broken statements are left as they are",
        error.message
    ))
}
