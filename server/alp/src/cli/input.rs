//! From paths and flags to a project that may be solved.

use std::path::PathBuf;

use alp_ide::{Disk, Project, Sources, diagnostics, tables};
use alp_solver::{Settings, Status};
use alp_theory::{Criterion, Diagnostic, Mode, Severity};

use super::arguments::Solving;
use super::outcome::Failure;
use super::watchdog::{Phase, Watch};
use crate::folders;

/// A project without errors, and how to solve it.
pub(super) struct Job {
    pub(super) project: &'static Project,
    pub(super) settings: Settings<'static>,
    warnings: Vec<Diagnostic>,
}

impl Job {
    pub(super) fn open(
        flags: &Solving,
        query: Option<&str>,
        watch: &Watch,
    ) -> Result<Job, Failure> {
        let mut sources = Sources::read(&flags.file, &Disk).map_err(Failure::Input)?;
        if let Some(query) = query {
            sources.add_query(query);
        }
        let mut project = Project::new(sources, &Disk);
        let criterion = flags.prefer.unwrap_or(project.program.criterion);
        project.program.criterion = criterion;
        // It is needed until the process ends, and freeing it would only take time.
        let project: &Project = Box::leak(Box::new(project));
        let mut faults = diagnostics::faults(project);
        // A note on how a table was read bears on the answer too.
        faults.retain(|fault| fault.severity <= Severity::Warning || fault.code == tables::CODE);
        if diagnostics::has_error(&faults) {
            return Err(Failure::Faults(project, faults));
        }
        if criterion == Criterion::None && project.program.mode == Mode::Database {
            return Err(Failure::input(format!(
                "the criterion `none` is for theories, and `{}` declares no abducible",
                flags.file.display()
            )));
        }
        let settings = Settings {
            criterion,
            limit: Some(flags.limit).filter(|&limit| limit > 0),
            engine: flags.engine,
            control: watch.control.clone(),
            ..Settings::default()
        };
        watch.enter(Phase::Solving);
        Ok(Job { project, settings, warnings: faults })
    }

    /// The warnings and the faults at run time. A warning that came true gives way to its fault.
    pub(super) fn diagnostics<'a>(
        &self,
        statuses: impl IntoIterator<Item = &'a Status>,
    ) -> Vec<Diagnostic> {
        let mut found = self.warnings.clone();
        for status in statuses {
            let (code, fault) = match status {
                Status::Floundered(fault) => ("floundering", fault),
                Status::Invalid(fault) => ("arithmetic", fault),
                _ => continue,
            };
            match found.iter_mut().find(|known| known.location == fault.location) {
                Some(known) if known.code == code => known.severity = Severity::Error,
                _ => found.push(Diagnostic::error(code, fault.location, &fault.message)),
            }
        }
        found
    }
}

/// The named files, and the `.alp` files in the named folders, in order and once each.
pub(super) fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let mut files = vec![];
    for path in paths {
        let before = files.len();
        if path.is_dir() {
            for file in folders::alp_files(path, usize::MAX) {
                let file = file.map_err(Failure::input)?;
                files.push(file.strip_prefix(".").unwrap_or(&file).to_owned());
            }
        } else {
            files.push(path.clone())
        }
        if files.len() == before {
            return Err(Failure::input(format!("there is no .alp file in `{}`", path.display())));
        }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(alp_ide::Files::identity(&Disk, file)));
    Ok(files)
}
