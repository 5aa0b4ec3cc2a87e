//! From paths and flags to a project that may be solved.

use std::path::PathBuf;

use alp::{Error, Options};
use alp_ide::{Disk, Project};

use super::arguments::Solving;
use super::process::outcome::Failure;
use super::process::watchdog::{Phase, Watch};
use crate::folders;

/// A project without errors, and how to solve it.
pub(super) struct Job {
    pub(super) opened: &'static alp::Project,
    /// The same in detail, for printing.
    pub(super) project: &'static Project,
    pub(super) options: Options<'static>,
}

impl Job {
    pub(super) fn open(
        flags: &Solving,
        query: Option<&str>,
        watch: &Watch,
    ) -> Result<Job, Failure> {
        let mut opened = match query {
            Some(formula) => alp::Project::open_with_query(&flags.file, formula)?,
            None => alp::Project::open(&flags.file)?,
        };
        flags.prefer.into_iter().for_each(|criterion| opened.prefer(criterion));
        // It is needed until the process ends, and freeing it would only take time.
        let opened: &alp::Project = Box::leak(Box::new(opened));
        opened.validate().map_err(|error| match error {
            Error::Faulty(_) => {
                Failure::Faults(opened.detail(), opened.warnings_in_detail().to_vec())
            }
            error => error.into(),
        })?;
        let mut options = watch.options();
        options.limit = flags.limit.or(options.limit).filter(|&limit| limit > 0);
        options.engine = flags.engine;
        watch.enter(Phase::Solving);
        Ok(Job { opened, project: opened.detail(), options })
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
