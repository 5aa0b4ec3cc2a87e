//! Carrying a repair out: `--write`, `--in-place`, `--diff` and `--format sql`; and ending a write
//! that was interrupted.

mod pick;

use std::path::{Path, PathBuf};

use alp_ide::apply::{self, Effects, Picks, Recovery};
use alp_solver::Answer;
use clap::{Args, ValueHint};

use self::pick::{Given, Pick};
use super::arguments::RepairFormat;
use super::input::Job;
use super::outcome::{Exit, Failure};
use super::output::{Output, style};
use super::watchdog::{Phase, Watch};

#[derive(Args)]
#[command(next_help_heading = "Carrying a repair out")]
pub(super) struct Flags {
    /// Write the repaired files, and copies of the others, to a new folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, group = "target")]
    write: Option<PathBuf>,
    /// Change the files themselves
    #[arg(long, group = "target")]
    in_place: bool,
    /// Show the changes to the files, and make none
    #[arg(long, group = "target")]
    diff: bool,
    /// Which option to take: 2=3 is option 3 of conflict 2, and `first` settles all the others
    #[arg(long, value_name = "first|CONFLICT=OPTION", value_delimiter = ',')]
    pick: Vec<Pick>,
    /// A value for an invented one, in place of a placeholder: Y=logic, or 2:Y=logic for conflict 2
    #[arg(long, value_name = "[CONFLICT:]NAME=VALUE")]
    value: Vec<Given>,
    /// Complete a write that was interrupted, and do nothing else
    #[arg(long, group = "target", conflicts_with_all = ["pick", "value", "format"])]
    finish: bool,
    /// Undo a write that was interrupted, and do nothing else
    #[arg(long, group = "target", conflicts_with_all = ["pick", "value", "format"])]
    roll_back: bool,
}

impl Flags {
    /// Does what `--finish` or `--roll-back` asks. `None` without either.
    pub(super) fn recover(&self, root: &Path, watch: &Watch) -> Option<Result<Exit, Failure>> {
        let (how, done) = match (self.finish, self.roll_back) {
            (true, _) => (Recovery::Finish, "finished"),
            (_, true) => (Recovery::RollBack, "rolled back"),
            _ => return None,
        };
        watch.enter(Phase::Writing);
        let report = |files: Vec<PathBuf>| {
            let names: Vec<String> = files.iter().map(|file| file.display().to_string()).collect();
            let mut out = Output::stdout();
            out.line(&match names.join(", ") {
                names if names.is_empty() => "no write was interrupted".to_owned(),
                names => format!("{done} the write to {names}"),
            });
            out.finish(Exit::Answered)
        };
        Some(apply::recover(root, how).map(report).map_err(Failure::Input))
    }

    /// Whether a repair is to be carried out. Refuses flags that would have no effect.
    pub(super) fn wanted(&self, format: RepairFormat) -> Result<bool, Failure> {
        let to_files = self.write.is_some() || self.in_place || self.diff;
        let wanted = to_files || format == RepairFormat::Sql;
        let chooses = !self.pick.is_empty() || !self.value.is_empty();
        let fault = match format {
            RepairFormat::Sql if to_files => {
                "`--format sql` only prints; leave out --write, --in-place and --diff"
            }
            RepairFormat::Json if self.diff => "a diff is not JSON; leave out `--format json`",
            _ if !wanted && chooses => {
                "--pick and --value need one of --write, --in-place, --diff and `--format sql`"
            }
            _ => return Ok(wanted),
        };
        Err(Failure::input(fault))
    }

    pub(super) fn only_shows(&self) -> bool {
        self.diff
    }

    /// How many options must be listed for the picks to be among them, and for a lone option to be
    /// known as the only one.
    pub(super) fn least_limit(&self) -> usize {
        self.pick.iter().map(Pick::option).fold(2, usize::max)
    }

    /// Does what the flags ask. Under `--format json`, standard output is left to the caller.
    pub(super) fn carry_out(
        &self,
        job: &Job,
        answer: &Answer,
        format: RepairFormat,
        watch: &Watch,
    ) -> Result<Exit, Failure> {
        let choices = pick::choices(answer, &self.pick, &self.value).map_err(Failure::Input)?;
        let picks = Picks { answer, choices: &choices, constraints: None };
        let refusal = |cause: String| match watch.control.check() {
            Ok(()) => Failure::Input(cause),
            Err(stop) => Failure::Stopped(stop),
        };
        let mut out = Output::stdout();
        if format == RepairFormat::Sql {
            let (sql, effects) =
                apply::sql_with_effects(job.project, &picks, &watch.control).map_err(refusal)?;
            watch.enter(Phase::Printing);
            out.push(&sql);
            return Ok(tell(&effects, out.finish(Exit::Answered)));
        }
        let plan = apply::plan(job.project, &picks, &watch.control).map_err(refusal)?;
        if self.diff {
            watch.enter(Phase::Printing);
            write_diff(&mut out, &plan.diff(job.project));
            let exit = out.finish(Exit::Answered);
            let mut aside = Output::stderr();
            aside.line(plan.summary());
            return Ok(tell(&beyond_summary(&plan), aside.finish(exit)));
        }
        watch.control.check().map_err(Failure::Stopped)?;
        watch.enter(Phase::Writing);
        let report = self.write_files(job, &plan).map_err(Failure::Input)?;
        watch.enter(Phase::Printing);
        let mut out = if format == RepairFormat::Json { Output::stderr() } else { out };
        out.line(&report);
        Ok(tell(&beyond_summary(&plan), out.finish(Exit::Answered)))
    }

    /// Says what it has done.
    fn write_files(&self, job: &Job, plan: &apply::Plan) -> Result<String, String> {
        if let Some(folder) = &self.write {
            plan.write_to(job.project, folder)?;
            return Ok(format!("wrote {}: {}", folder.display(), plan.summary()));
        }
        plan.write(job.project)?;
        let name = |file| job.project.sources.path(file).display().to_string();
        Ok(match plan.files().map(name).collect::<Vec<String>>() {
            names if names.is_empty() => "nothing needs to change".to_owned(),
            names => format!("changed {}: {}", names.join(", "), plan.summary()),
        })
    }
}

/// A plan's summary has named its placeholders.
fn beyond_summary(plan: &apply::Plan) -> Effects {
    let mut effects = plan.effects().clone();
    effects.placeholders.clear();
    effects
}

/// On standard error, which leaves a pipe its SQL or its diff.
fn tell(effects: &Effects, exit: Exit) -> Exit {
    let mut aside = Output::stderr();
    if *effects != Effects::default() {
        aside.line(&effects.to_string());
    }
    aside.finish(exit)
}

fn write_diff(out: &mut Output, diff: &str) {
    for line in diff.split_inclusive('\n') {
        // A cell must not be able to send commands to the terminal.
        let control = |c: char| out.terminal && c.is_control() && !c.is_ascii_whitespace();
        let line = line.replace(control, "\u{fffd}");
        match line.as_bytes() {
            [b'-', b'-', b'-', ..] | [b'+', b'+', b'+', ..] => out.styled(style::HEADING, &line),
            [b'-', ..] => out.styled(style::RETRACT, &line),
            [b'+', ..] => out.styled(style::INSERT, &line),
            [b'@', ..] => out.styled(style::CONDITION, &line),
            _ => out.push(&line),
        }
    }
}
