//! How a ground atom fares: in the shown repair, and across all the preferred ones.
//!
//! A fact may take part in several conflicts while only one of them changes it, so every conflict
//! is asked.

use std::time::Duration;

use alp_solver::sldnfa::Witness;
use alp_solver::{Control, Kept, Repair, Settings, Status};
use alp_theory::{Mode, Term};

use super::Repairs;
use crate::apply;
use crate::project::lookup::GroundAtom;

/// A hover waits this long for the solver to settle what the listed options leave open.
const BUDGET: Duration = Duration::from_millis(100);

/// To change a stated fact is to retract it, and to change any other is to insert it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Standing {
    /// Of the shown repair's instances, which differ in their invented values.
    pub(crate) shown: Changed,
    /// Of all the preferred repairs, if that can be told.
    pub(crate) preferred: Option<Changed>,
}

/// In which of a set of repairs an atom is changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Changed {
    Never,
    Sometimes,
    Always,
}

impl Repairs {
    /// `None` when no repair is shown, or it cannot be told what that does to the atom.
    pub(crate) fn standing(&self, atom: &GroundAtom) -> Option<Standing> {
        if self.is_left_to_composer(atom) {
            return None;
        }
        let is_repaired = matches!(self.answer.status, Status::Consistent | Status::Repairable);
        let mut is_all_shown = is_repaired;
        for conflict in self.conflicts() {
            let group = self.group(conflict);
            let changes = group.options.iter().map(|option| self.changed_by(option, &[], atom));
            let (least, most) = extremes(changes)?;
            is_all_shown &= !group.options.is_empty();
            if most == Changed::Never {
                continue;
            }
            let preferred = match least {
                _ if !is_repaired => None,
                Changed::Always if group.complete() => Some(Changed::Always),
                Changed::Always => self.ask_solver(atom),
                _ => Some(Changed::Sometimes),
            };
            let shown = self.changed_by(self.shown(conflict)?, self.values(conflict), atom)?;
            return Some(Standing { shown, preferred });
        }
        is_all_shown.then(|| Standing {
            shown: Changed::Never,
            preferred: if self.answer.complete() {
                Some(Changed::Never)
            } else {
                self.ask_solver(atom)
            },
        })
    }

    /// What a composer's own abducibles do to a fact is known only to that composer.
    fn is_left_to_composer(&self, atom: &GroundAtom) -> bool {
        let program = &self.project().program;
        let is_db =
            matches!(atom, GroundAtom::Stated(fact) if program.composer.states(fact.predicate));
        let mut options = self.answer.groups.iter().flat_map(|group| &group.options);
        program.mode == Mode::Theory && (!is_db || options.any(|it| !it.assume.is_empty()))
    }

    /// `given` are the user's values for the option's variables.
    fn changed_by(
        &self,
        option: &Repair,
        given: &[Option<Witness>],
        atom: &GroundAtom,
    ) -> Option<Changed> {
        match atom {
            GroundAtom::Stated(fact) if self.retracts(option, *fact) => Some(Changed::Always),
            GroundAtom::Stated(_) => Some(Changed::Never),
            GroundAtom::Unstated(atom) => {
                let insertions = option.insert.iter();
                let each = insertions.map(|pattern| self.inserted_by(option, given, pattern, atom));
                extremes(each).map(|(_, most)| most)
            }
        }
    }

    fn inserted_by(
        &self,
        option: &Repair,
        given: &[Option<Witness>],
        pattern: &Term,
        atom: &Term,
    ) -> Option<Changed> {
        let mut before = given.to_vec();
        before.resize(option.variables.len(), None);
        let mut values = before.clone();
        Some(if !self.matches(pattern, atom, &mut values)? {
            Changed::Never
        } else if values == before {
            Changed::Always
        } else if apply::values(self.project(), option, &values).is_ok() {
            Changed::Sometimes
        } else {
            Changed::Never
        })
    }

    /// Gives values to the pattern's variables. `None` where it would take more than a constant.
    fn matches(&self, pattern: &Term, term: &Term, values: &mut [Option<Witness>]) -> Option<bool> {
        let (variable, value) = match (pattern, term) {
            (Term::Variable(variable), Term::Number(number)) => {
                (variable, Witness::Number(*number))
            }
            (Term::Variable(variable), Term::Symbol(symbol)) => {
                let name = self.project().program.values.name(*symbol);
                (variable, Witness::Symbol(name.to_owned().into()))
            }
            (Term::Variable(_) | Term::Arithmetic(..), _) => return None,
            (Term::Compound(name, patterns), Term::Compound(other, terms))
                if name == other && patterns.len() == terms.len() =>
            {
                let mut pairs = patterns.iter().zip(terms);
                return pairs.try_fold(true, |so_far, (pattern, term)| {
                    Some(so_far && self.matches(pattern, term, values)?)
                });
            }
            _ => return Some(pattern == term),
        };
        Some(*values[variable.index()].get_or_insert_with(|| value.clone()) == value)
    }

    fn ask_solver(&self, atom: &GroundAtom) -> Option<Changed> {
        let fact = match atom {
            GroundAtom::Stated(fact) if self.sourced.is_empty() => *fact,
            _ => return None,
        };
        let control = Control::default().with_timeout(BUDGET);
        let settings = Settings { criterion: self.criterion, control, ..Settings::default() };
        alp_solver::kept(&self.project().program, fact, &settings).map(|kept| match kept {
            Kept::Always => Changed::Never,
            Kept::Sometimes => Changed::Sometimes,
            Kept::Never => Changed::Always,
        })
    }
}

/// The least and the most, or `None` if one is unknown.
fn extremes(mut changes: impl Iterator<Item = Option<Changed>>) -> Option<(Changed, Changed)> {
    changes.try_fold((Changed::Always, Changed::Never), |(least, most), changed| {
        Some((least.min(changed?), most.max(changed?)))
    })
}
