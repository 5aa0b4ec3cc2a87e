//! How a fact fares: in the shown repair, and across all the preferred ones.

use std::time::Duration;

use alp_solver::{Control, Kept, Repair, Settings, Status};
use alp_theory::{FactId, Mode};

use super::Repairs;

/// A hover waits this long for the solver to settle what the listed options leave open.
const BUDGET: Duration = Duration::from_millis(100);

impl Repairs {
    /// Its value in the three-valued model of §3. `None` when no repair is shown.
    pub(crate) fn value_of(&self, fact: FactId) -> Option<&'static str> {
        // What a composer's own abducibles do to a fact is known only to that composer.
        let program = &self.project().program;
        let mut options = self.answer.groups.iter().flat_map(|group| &group.options);
        if program.mode == Mode::Theory
            && (program.name(fact.predicate) != "db" || options.any(|it| !it.assume.is_empty()))
        {
            return None;
        }
        let shown = self.conflict_of(fact).map(|conflict| self.shown(conflict));
        match (shown, &self.answer.status) {
            (Some(Some(option)), _) if self.retracts(option, fact) => Some("⊤"),
            (Some(Some(_)), _) | (None, Status::Consistent | Status::Repairable) => Some("t"),
            _ => None,
        }
    }

    /// Whether `all`, `some` or `none` of the preferred repairs keep it, if that can be told.
    pub(crate) fn kept_in(&self, fact: FactId) -> Option<&'static str> {
        if !matches!(self.answer.status, Status::Consistent | Status::Repairable) {
            return None;
        }
        let group = self.conflict_of(fact).map(|conflict| self.group(conflict));
        let options: &[Repair] = group.map_or(&[], |group| &group.options);
        let retracting = options.iter().filter(|option| self.retracts(option, fact)).count();
        let is_complete = group.map_or_else(|| self.answer.complete(), |group| group.complete());
        match retracting {
            0 if is_complete => Some("all"),
            _ if 0 < retracting && retracting < options.len() => Some("some"),
            _ if is_complete => Some("none"),
            _ => self.ask_solver(fact),
        }
    }

    fn ask_solver(&self, fact: FactId) -> Option<&'static str> {
        if !self.sourced.is_empty() {
            return None;
        }
        let program = &self.project().program;
        let control = Control::default().with_timeout(BUDGET);
        let settings = Settings { criterion: self.criterion, control, ..Settings::default() };
        alp_solver::kept(program, fact, &settings).map(|kept| match kept {
            Kept::Always => "all",
            Kept::Sometimes => "some",
            Kept::Never => "none",
        })
    }
}
