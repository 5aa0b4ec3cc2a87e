//! The preferred repairs of a project.

use std::time::Instant;

use alp_ide::{explain, wording};
use alp_solver::{Answer, Group, Repair};
use alp_theory::{Notation, Program, Term};

use super::diagnostic::notes;
use super::on_deep_stack;
use crate::{BigUint, Diagnostic, Error, Options, Project, Status, Stop};

/// A preferred repair is one option from each conflict, in any combination.
#[derive(Debug)]
pub struct Repairs<'a> {
    pub(super) project: &'a Project,
    pub(super) answer: Answer,
    pub(super) diagnostics: Vec<alp_theory::Diagnostic>,
}

/// Violations that must be mended together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Conflict {
    /// The label of each constraint that is broken here, or else the start of its text.
    pub constraints: Vec<String>,
    /// Each is proved preferred.
    pub options: Vec<Changes>,
    /// How many options there are, listed or not, if that is known.
    pub count: Option<BigUint>,
}

/// Atoms and conditions as ALP text. A variable stands for any value that meets the conditions.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Changes {
    pub insert: Vec<String>,
    pub retract: Vec<String>,
    /// In a theory, the abduced atoms.
    pub assume: Vec<String>,
    pub conditions: Vec<String>,
}

impl Project {
    /// The preferred repairs under the file's `#prefer`, or under [`Project::prefer`].
    ///
    /// ```
    /// use alp::{Error, Options, Project, Status};
    ///
    /// let project = Project::from_text("staff(ada). staff(X) -> badge(X).");
    /// let repairs = project.repair(&Options::default())?;
    /// assert_eq!((repairs.status(), repairs.count()), (&Status::Repairable, Some(2u8.into())));
    ///
    /// let broken = Project::from_text("staff(ada");
    /// assert!(matches!(broken.repair(&Options::default()), Err(Error::Faulty(_))));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn repair(&self, options: &Options<'_>) -> Result<Repairs<'_>, Error> {
        let (settings, started) = (self.settings(options)?, Instant::now());
        on_deep_stack(|| {
            let (answer, remarks) = alp_solver::repair_with_remarks(&self.inner.program, &settings);
            let (status, conflicts) = (wording::status(&answer.status), answer.groups.len());
            tracing::info!(status, conflicts, took = ?started.elapsed(), "solved");
            let mut diagnostics = self.diagnostics_after([&answer.status]);
            diagnostics.extend(notes(&remarks, answer.stop.is_some()));
            if answer.status == Status::Unrepairable {
                diagnostics.extend(explain::unrepairable(&self.inner, &settings.control));
            }
            Ok(Repairs { project: self, answer, diagnostics })
        })
    }
}

impl Repairs<'_> {
    pub fn status(&self) -> &Status {
        &self.answer.status
    }

    /// How many preferred repairs there are, if that is known.
    pub fn count(&self) -> Option<BigUint> {
        self.answer.count()
    }

    /// Whether every option of every conflict is listed.
    pub fn is_complete(&self) -> bool {
        self.answer.complete()
    }

    /// Why the search ended early, if it did.
    pub fn stop(&self) -> Option<&Stop> {
        self.answer.stop.as_ref()
    }

    pub fn conflicts(&self) -> Vec<Conflict> {
        let project = &self.project.inner;
        let conflict = |group: &Group| Conflict {
            constraints: group
                .constraints
                .iter()
                .map(|&id| wording::constraint(project, id))
                .collect(),
            options: group.options.iter().map(|it| Changes::of(&project.program, it)).collect(),
            count: group.count.clone(),
        };
        on_deep_stack(|| self.answer.groups.iter().map(conflict).collect())
    }

    /// The warnings that bear on this answer, and the reason if there is no repair.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        Diagnostic::all(&self.project.inner, &self.diagnostics)
    }

    /// The answer and its diagnostics, in the types of the crates below.
    pub fn detail(&self) -> (&Answer, &[alp_theory::Diagnostic]) {
        (&self.answer, &self.diagnostics)
    }
}

impl Changes {
    pub(super) fn of(program: &Program, repair: &Repair) -> Changes {
        let printer = program.printer(&repair.variables, Notation::Ascii);
        let texts =
            |terms: &[Term]| terms.iter().map(|term| printer.term(term)).collect::<Vec<_>>();
        let stated: Vec<Term> =
            repair.retract.iter().map(|&id| program.retracted_atom(id)).collect();
        Changes {
            insert: texts(&repair.insert),
            retract: [texts(&stated), texts(&repair.retract_atoms)].concat(),
            assume: texts(&repair.assume),
            conditions: repair.condition_texts(program, Notation::Ascii),
        }
    }
}
