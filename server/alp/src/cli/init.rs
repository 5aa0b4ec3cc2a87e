//! `alp init`: a first theory for some tables.

use std::path::{Path, PathBuf};

use alp_ide::init;
use clap::{Args, ValueHint};

use super::print::output::{Output, style};
use super::process::outcome::{Exit, Failure};
use super::process::watchdog::{Phase, Watch};

#[derive(Args)]
pub(super) struct Flags {
    /// CSV files, SQLite databases, or folders of them
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Write the theory to this new file, and do not print it
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
}

pub(super) fn run(flags: &Flags, watch: &Watch) -> Result<Exit, Failure> {
    let folder = flags.output.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
    let draft = init::draft(&flags.paths, folder).map_err(Failure::input)?;
    let (mut out, mut aside) = (Output::stdout(), Output::stderr());
    match &flags.output {
        Some(file) => {
            watch.enter(Phase::Writing);
            draft.write(file).map_err(Failure::input)?;
            out.line(&format!("wrote {}", file.display()));
        }
        None => {
            watch.enter(Phase::Printing);
            out.push(&draft.text);
        }
    }
    draft.skipped.iter().for_each(|reason| aside.headed(style::NOTICE, "not loaded", reason));
    aside.flush();
    Ok(out.finish(if draft.skipped.is_empty() { Exit::Answered } else { Exit::Negative }))
}
