//! Carrying a repair out: `--write`, `--in-place`, `--diff` and `--format sql`; and ending a write
//! that was interrupted.

use std::path::{Path, PathBuf};

use alp::{Choices, Effects, Error, Given, Pick, Plan, Project, Recovery, Repairs};
use clap::{Args, ValueHint};

use crate::cli::arguments::RepairFormat;
use crate::cli::print::output::{Output, style};
use crate::cli::process::outcome::{Exit, Failure};
use crate::cli::process::watchdog::{Phase, Watch};

#[derive(Args)]
#[command(next_help_heading = "Carrying a repair out")]
pub(crate) struct Flags {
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
    /// Write despite the warnings that say that the file is not read as it was meant
    #[arg(long)]
    force: bool,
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
        Some(Project::recover(root, how).map(report).map_err(Failure::from))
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

    /// A diff changes nothing, so no warning stands in its way.
    pub(super) fn choices(&self, watch: &Watch) -> Choices {
        let mut choices = Choices::default();
        (choices.picks, choices.values) = (self.pick.clone(), self.value.clone());
        (choices.force, choices.control) = (self.force || self.diff, watch.control.clone());
        choices
    }

    /// Does what the flags ask. Under `--format json`, standard output is left to the caller.
    pub(super) fn carry_out(
        &self,
        repairs: &Repairs<'_>,
        format: RepairFormat,
        watch: &Watch,
    ) -> Result<Exit, Failure> {
        let choices = self.choices(watch);
        let failure = |error| match error {
            Error::Misread(_) => Failure::Refused(
                format!("{error}; mend that, or add --force"),
                repairs.diagnostics(),
            ),
            error => error.into(),
        };
        let mut out = Output::stdout();
        if format == RepairFormat::Sql {
            let (sql, effects) = repairs.sql(&choices).map_err(failure)?;
            watch.enter(Phase::Printing);
            out.push(&sql);
            return Ok(tell(&effects, out.finish(Exit::Answered)));
        }
        let plan = repairs.plan(&choices).map_err(failure)?;
        if self.diff {
            watch.enter(Phase::Printing);
            write_diff(&mut out, &plan.diff());
            let exit = out.finish(Exit::Answered);
            let mut aside = Output::stderr();
            aside.line(plan.summary());
            return Ok(tell(&beyond_summary(&plan), aside.finish(exit)));
        }
        watch.control.check().map_err(Failure::Stopped)?;
        watch.enter(Phase::Writing);
        let report = self.write_files(&plan)?;
        watch.enter(Phase::Printing);
        let mut out = if format == RepairFormat::Json { Output::stderr() } else { out };
        out.line(&report);
        Ok(tell(&beyond_summary(&plan), out.finish(Exit::Answered)))
    }

    /// Says what it has done.
    fn write_files(&self, plan: &Plan<'_>) -> Result<String, Error> {
        if let Some(folder) = &self.write {
            plan.write_to(folder)?;
            return Ok(format!("wrote {}: {}", folder.display(), plan.summary()));
        }
        plan.write()?;
        Ok(match plan.files().map(|file| file.display().to_string()).collect::<Vec<_>>() {
            names if names.is_empty() => "nothing needs to change".to_owned(),
            names => format!("changed {}: {}", names.join(", "), plan.summary()),
        })
    }
}

/// A plan's summary has named its placeholders.
fn beyond_summary(plan: &Plan<'_>) -> Effects {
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
