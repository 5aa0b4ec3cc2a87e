//! A file with all that it includes and loads, and how to work on it.

use std::path::Path;
use std::sync::OnceLock;
use std::time::Instant;

use alp_ide::{Disk, Files, Memory, Sources, diagnostics};
use alp_solver::Settings;
use alp_theory::Mode;

use super::on_deep_stack;
use crate::{Control, Criterion, Diagnostic, Engine, Error, Progress, Severity, Status};

/// An `.alp` file, with all that it includes and loads, as they were when it was opened.
#[derive(Debug)]
pub struct Project {
    pub(super) inner: alp_ide::Project,
    /// Whether the last of its texts is a query from the caller.
    pub(super) has_added_query: bool,
    warnings: OnceLock<Vec<alp_theory::Diagnostic>>,
}

/// How far a search goes. Start from `Options::default()`.
///
/// ```
/// use std::time::Duration;
///
/// let mut options = alp::Options::default();
/// assert_eq!(options.limit, Some(20));
/// options.limit = None;
/// options.control = options.control.with_timeout(Duration::from_secs(10));
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options<'a> {
    /// How many options to list for each conflict, or answers for each query. `None` lists all.
    pub limit: Option<usize>,
    pub engine: Engine,
    /// Stops the search, from another thread or after a time. What was proved by then is kept.
    pub control: Control,
    /// Called as each conflict is solved, from any thread.
    pub progress: Option<&'a (dyn Fn(Progress<'_>) + Sync)>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Options {
            limit: Some(20),
            engine: Engine::default(),
            control: Control::default(),
            progress: None,
        }
    }
}

impl Project {
    /// Fails only when the file itself cannot be read. Any other fault is a [`Diagnostic`].
    ///
    /// ```
    /// let error = alp::Project::open("no/such.alp").unwrap_err();
    /// assert!(matches!(error, alp::Error::Unreadable { .. }));
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Project, Error> {
        Project::read(path.as_ref(), &Disk, None)
    }

    /// As [`Project::open`], with a query that takes the place of the file's own in
    /// [`Project::queries`].
    pub fn open_with_query(path: impl AsRef<Path>, formula: &str) -> Result<Project, Error> {
        Project::read(path.as_ref(), &Disk, Some(formula))
    }

    /// A project of one text, which is called `text.alp` and has no file.
    pub fn from_text(text: &str) -> Project {
        let files = Memory::default().with("text.alp", text);
        Project::read(Path::new("text.alp"), &files, None).expect("the text is there")
    }

    /// Overrides the file's `#prefer`.
    pub fn prefer(&mut self, criterion: Criterion) {
        self.inner.program.criterion = criterion;
    }

    /// The errors, the lints and the facts that break a constraint, in the order of the text. The
    /// options' `control` bounds the search for those facts.
    ///
    /// ```
    /// let project = alp::Project::from_text("teacher(ada).\n:- techer(bob).");
    /// let found = project.check(&alp::Options::default());
    /// assert_eq!((found[0].code, found[0].place.line), ("unknown-predicate", 2));
    /// ```
    pub fn check(&self, options: &Options<'_>) -> Vec<Diagnostic> {
        Diagnostic::all(&self.inner, &self.check_in_detail(options))
    }

    /// As [`Project::check`], in the types of the crates below: with spans, labels and fixes.
    pub fn check_in_detail(&self, options: &Options<'_>) -> Vec<alp_theory::Diagnostic> {
        let started = Instant::now();
        let cap = diagnostics::VIOLATION_CAP;
        let found = on_deep_stack(|| diagnostics::all(&self.inner, cap, &options.control));
        tracing::info!(diagnostics = found.len(), took = ?started.elapsed(), "checked");
        found
    }

    /// The project as the crates below know it.
    pub fn detail(&self) -> &alp_ide::Project {
        &self.inner
    }

    /// The errors and warnings that come with any answer, in the types of the crates below.
    pub fn warnings_in_detail(&self) -> &[alp_theory::Diagnostic] {
        self.warnings.get_or_init(|| {
            let started = Instant::now();
            let found = on_deep_stack(|| diagnostics::with_answer(&self.inner));
            let codes: Vec<&str> = found.iter().take(20).map(|it| it.code).collect();
            tracing::info!(?codes, took = ?started.elapsed(), "looked for faults");
            found
        })
    }

    /// Fails if the project may not be solved: it has an error, or its criterion does not fit it.
    pub fn validate(&self) -> Result<(), Error> {
        let program = &self.inner.program;
        if diagnostics::has_error(self.warnings_in_detail()) {
            Err(Error::Faulty(Diagnostic::all(&self.inner, self.warnings_in_detail())))
        } else if program.criterion == Criterion::None && program.mode == Mode::Database {
            let file = self.inner.sources.path(Sources::ROOT).display();
            Err(Error::Usage(format!(
                "the criterion `none` is for theories, and `{file}` declares no abducible"
            )))
        } else {
            Ok(())
        }
    }

    pub(super) fn settings<'a>(&self, options: &Options<'a>) -> Result<Settings<'a>, Error> {
        self.validate()?;
        let Options { limit, engine, control, progress } = options.clone();
        let criterion = self.inner.program.criterion;
        Ok(Settings { criterion, limit, engine, control, progress, ..Settings::default() })
    }

    /// The warnings and the faults at run time. A warning that came true gives way to its fault.
    pub(super) fn diagnostics_after<'a>(
        &self,
        statuses: impl IntoIterator<Item = &'a Status>,
    ) -> Vec<alp_theory::Diagnostic> {
        let mut found = self.warnings_in_detail().to_vec();
        for status in statuses {
            let (code, fault) = match status {
                Status::Floundered(fault) => ("floundering", fault),
                Status::Invalid(fault) => ("arithmetic", fault),
                _ => continue,
            };
            match found.iter_mut().find(|known| known.location == fault.location) {
                Some(known) if known.code == code => known.severity = Severity::Error,
                _ => {
                    found.push(alp_theory::Diagnostic::error(code, fault.location, &fault.message))
                }
            }
        }
        found
    }

    /// The same texts with one more query. The tables are read again.
    pub(super) fn with_query(&self, formula: &str) -> Project {
        let mut project = Project::build(self.inner.sources.clone(), &Disk, Some(formula));
        project.prefer(self.inner.program.criterion);
        project
    }

    fn read(path: &Path, files: &dyn Files, query: Option<&str>) -> Result<Project, Error> {
        let started = Instant::now();
        let sources = on_deep_stack(|| Sources::read(path, files))
            .map_err(|message| Error::Unreadable { path: path.to_owned(), message })?;
        let bytes: usize = sources.texts().map(|file| file.parse.text().len()).sum();
        tracing::info!(texts = sources.texts().count(), bytes, took = ?started.elapsed(), "parsed");
        Ok(Project::build(sources, files, query))
    }

    fn build(mut sources: Sources, files: &dyn Files, query: Option<&str>) -> Project {
        let started = Instant::now();
        let inner = on_deep_stack(|| {
            query.into_iter().for_each(|formula| _ = sources.add_query(formula));
            alp_ide::Project::new(sources, files)
        });
        let program = &inner.program;
        tracing::info!(
            mode = ?program.mode,
            tables = program.loads.len(),
            facts = program.predicates.iter().map(|it| it.facts.len()).sum::<usize>(),
            rules = program.predicates.iter().map(|it| it.rules.len()).sum::<usize>(),
            constraints = program.constraints.len(),
            took = ?started.elapsed(),
            "loaded the tables and built the program",
        );
        Project { inner, has_added_query: query.is_some(), warnings: OnceLock::new() }
    }
}
