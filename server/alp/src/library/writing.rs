//! Carrying a repair out: as changed files, a diff or SQL.

use std::path::{Path, PathBuf};

use alp_ide::apply::{self, Picks};
use alp_ide::diagnostics;

use super::{choices, on_deep_stack};
use crate::{Choices, Effects, Error, Project, Recovery, Repairs, Status};

/// The changes that one repair makes to a project's files. It has been checked against every
/// constraint, and nothing is written yet.
pub struct Plan<'a> {
    project: &'a alp_ide::Project,
    inner: apply::Plan,
}

impl<'a> Repairs<'a> {
    /// Takes one option of each conflict, and works out the changes to the files.
    ///
    /// ```
    /// use alp::{Choices, Error, Options, Project};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let (theory, table) = (folder.path().join("gates.alp"), folder.path().join("gates.csv"));
    /// std::fs::write(&theory, "#load gate from \"gates.csv\".\n#key gate: flight.")?;
    /// std::fs::write(&table, "flight,gate\nba1,a\nba1,b\n")?;
    ///
    /// let project = Project::open(&theory)?;
    /// let repairs = project.repair(&Options::default())?;
    /// assert!(matches!(repairs.plan(&Choices::default()), Err(Error::Choice(_))));
    /// repairs.plan(&Choices::first())?.write()?;
    /// assert_eq!(std::fs::read_to_string(&table)?.lines().count(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn plan(&self, choices: &Choices) -> Result<Plan<'a>, Error> {
        let project = &self.project.inner;
        let inner = self.chosen(choices, |picks| apply::plan(project, picks, &choices.control))?;
        Ok(Plan { project, inner })
    }

    /// One transaction that makes the repair, and what running it would do.
    pub fn sql(&self, choices: &Choices) -> Result<(String, Effects), Error> {
        let project = &self.project.inner;
        self.chosen(choices, |picks| apply::sql_with_effects(project, picks, &choices.control))
    }

    fn chosen<T>(
        &self,
        choices: &Choices,
        work: impl FnOnce(&Picks<'_>) -> Result<T, String>,
    ) -> Result<T, Error> {
        if !matches!(self.answer.status, Status::Consistent | Status::Repairable) {
            return Err(Error::Usage("no repair was found, so there is none to write".into()));
        }
        let misreadings = self.diagnostics.iter().filter(|it| diagnostics::is_misreading(it));
        let misreadings: Vec<_> = misreadings.cloned().collect();
        if !misreadings.is_empty() && !choices.force {
            return Err(Error::Misread(crate::Diagnostic::all(&self.project.inner, &misreadings)));
        }
        let chosen = choices::choices(&self.answer, &choices.picks, &choices.values)
            .map_err(Error::Choice)?;
        let picks = Picks { answer: &self.answer, choices: &chosen, constraints: None };
        on_deep_stack(|| work(&picks)).map_err(|cause| match choices.control.check() {
            Ok(()) => Error::Refused(cause),
            Err(stop) => Error::Stopped(stop),
        })
    }
}

impl Plan<'_> {
    /// The files that would change.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.inner.files().map(|file| self.project.sources.path(file))
    }

    /// One line, such as `retract 2 facts`.
    pub fn summary(&self) -> &str {
        self.inner.summary()
    }

    /// The rows that change in each file, and the values that are placeholders or arbitrary.
    pub fn effects(&self) -> &Effects {
        self.inner.effects()
    }

    /// A unified diff. A database has no lines, so its changes are shown as SQL.
    pub fn diff(&self) -> String {
        self.inner.diff(self.project)
    }

    /// Changes the files themselves, unless one of the project differs from what was read.
    pub fn write(&self) -> Result<(), Error> {
        self.inner.write(self.project).map_err(Error::Write)
    }

    /// Writes every file of the project, repaired, to a new folder that runs by itself.
    pub fn write_to(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.inner.write_to(self.project, folder.as_ref()).map_err(Error::Write)
    }
}

impl Project {
    /// Finishes or undoes a write to a project's files that was interrupted, and gives those files.
    /// Until then the project has an error.
    pub fn recover(path: impl AsRef<Path>, how: Recovery) -> Result<Vec<PathBuf>, Error> {
        on_deep_stack(|| apply::recover(path.as_ref(), how)).map_err(Error::Write)
    }
}
