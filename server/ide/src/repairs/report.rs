//! The result in words: the top lens, the lens of a conflict, and the page that lists them all.

use alp_solver::{BigUint, Repair, Status, Stop};
use alp_theory::{FactId, Notation};

use super::{Repairs, remarks};
use crate::wording;

/// How many conflicts the page lists.
const MOST_CONFLICTS: usize = 200;
/// How many changes of each kind a line spells out, and how many characters it has for them.
const MOST_CHANGES: usize = 4;
const LINE_LENGTH: usize = 120;

/// Worked out once, since a count can have many thousands of digits.
#[derive(Debug)]
pub(super) struct Totals {
    title: String,
    count: Option<String>,
}

impl Repairs {
    /// The status as the JSON of `alp repair` names it.
    pub fn status(&self) -> &'static str {
        wording::status(&self.answer.status)
    }

    /// A result that is unproved, cut short or out of date always says so.
    pub fn title(&self) -> String {
        self.dated(self.totals().title.clone())
    }

    /// The exact number of repairs in decimal, when it is known.
    pub fn count(&self) -> Option<&str> {
        self.totals().count.as_deref()
    }

    /// `Repair 1 of 4: retract teaches(c2, n3)`
    pub fn option_title(&self, conflict: usize, option: usize) -> String {
        let group = self.group(conflict);
        self.dated(match group.options.get(option) {
            Some(repair) => {
                let changes = self.describe(conflict, repair);
                format!("Repair {} of {}: {changes}", option + 1, self.option_count(conflict))
            }
            None => "No repair was proved here".to_owned(),
        })
    }

    /// Every listed option of the first conflicts, as plain text.
    pub fn report(&self) -> String {
        let mut text = self.title() + "\n";
        text.extend(self.remarks.iter().flat_map(|remark| [remark, "\n"]));
        for conflict in self.conflicts().take(MOST_CONFLICTS) {
            let (group, title) = (self.group(conflict), self.conflict_title(conflict));
            text += &format!("\nConflict {}: {title}\n", conflict + 1);
            for (index, option) in group.options.iter().enumerate() {
                let mark = if index == self.chosen(conflict) { '>' } else { ' ' };
                let changes = wording::repair(
                    self.project(),
                    option,
                    &group.constraints,
                    Notation::Unicode,
                    20,
                );
                text += &format!("{mark} {}. {changes}\n", index + 1);
            }
            if !group.complete() {
                text += &format!(
                    "  {} listed, of {}\n",
                    group.options.len(),
                    self.option_count(conflict)
                );
            }
        }
        if let Some(rest @ 1..) = self.conflicts().len().checked_sub(MOST_CONFLICTS) {
            text += &format!("\nand {}\n", wording::plural(rest, "more conflict"));
        }
        text
    }

    /// Marks a text as stale if the repairs are.
    pub fn dated(&self, title: String) -> String {
        if self.stale { format!("stale: {title}") } else { title }
    }

    /// An option in one line. Changes too many to spell out are counted.
    pub(super) fn describe(&self, conflict: usize, option: &Repair) -> String {
        let constraints = &self.group(conflict).constraints;
        let spell =
            |most| wording::repair(self.project(), option, constraints, Notation::Unicode, most);
        let fits = |text: &String| option.size() <= 2 || text.chars().count() <= LINE_LENGTH;
        if let Some(spelt) = [MOST_CHANGES, 1].into_iter().map(spell).find(fits) {
            return spelt;
        }
        let retracted = (!option.retract.is_empty())
            .then(|| format!("retract {}", self.count_facts(&option.retract)));
        let others = [
            ("retract", &option.retract_atoms),
            ("insert", &option.insert),
            ("assume", &option.assume),
        ];
        let others = others.into_iter().filter(|(_, atoms)| !atoms.is_empty());
        let others =
            others.map(|(verb, atoms)| format!("{verb} {}", wording::plural(atoms.len(), "fact")));
        retracted.into_iter().chain(others).collect::<Vec<_>>().join(", ")
    }

    /// The facts of a conflict, or else its constraints.
    pub(super) fn conflict_title(&self, conflict: usize) -> String {
        let (project, group) = (self.project(), self.group(conflict));
        let facts = group.facts.iter().take(2);
        let named: Vec<String> = if group.facts.is_empty() {
            group.constraints.iter().map(|&id| wording::constraint(project, id)).collect()
        } else {
            facts.map(|&fact| wording::fact(project, fact, &group.constraints)).collect()
        };
        let named = named.join(", ");
        match group.facts.len().saturating_sub(2) {
            0 if named.is_empty() => "the theory".to_owned(),
            0 => wording::shorten(&named, 2 * LINE_LENGTH),
            _ if named.chars().count() > LINE_LENGTH => self.count_facts(&group.facts),
            rest => format!("{named} and {} more", wording::number(rest)),
        }
    }

    fn totals(&self) -> &Totals {
        self.totals.get_or_init(|| {
            let count = self.answer.count();
            Totals {
                title: self.outcome(count.as_ref()),
                count: count.map(|count| count.to_string()),
            }
        })
    }

    fn outcome(&self, count: Option<&BigUint>) -> String {
        let answer = &self.answer;
        let stopped = answer.stop.as_ref().map(|stop| match stop {
            Stop::Cancelled => "stopped".to_owned(),
            reason => format!("stopped: {reason}"),
        });
        match (&answer.status, stopped) {
            (Status::Consistent, _) => "consistent".to_owned(),
            (Status::Unrepairable, _) => "no repair exists".to_owned(),
            (status @ (Status::Floundered(_) | Status::Invalid(_)), _) => {
                remarks::fault(self.project(), status, &self.culprits).unwrap_or_default()
            }
            (Status::Repairable, None) => self.tally(count),
            (Status::Repairable, Some(stopped)) => format!("{stopped}; {}", self.tally(count)),
            (Status::Unknown, stopped) => {
                let solved = answer.groups.iter().filter(|group| !group.options.is_empty()).count();
                let proved = match solved {
                    0 => "nothing proved".to_owned(),
                    _ => format!("{} solved", wording::plural(solved, "conflict")),
                };
                format!("{}; {proved}", stopped.as_deref().unwrap_or("unfinished"))
            }
        }
    }

    /// `354 facts of hospital`
    fn count_facts(&self, facts: &[FactId]) -> String {
        let count = wording::plural(facts.len(), "fact");
        match facts.first().map(|fact| fact.predicate) {
            Some(first) if facts.iter().all(|fact| fact.predicate == first) => {
                format!("{count} of {}", self.project().program.name(first))
            }
            _ => count,
        }
    }

    fn option_count(&self, conflict: usize) -> String {
        let group = self.group(conflict);
        group.count.as_ref().map_or(format!("at least {}", group.options.len()), wording::count)
    }

    fn tally(&self, count: Option<&BigUint>) -> String {
        let (bound, count) = match count {
            Some(count) => ("", count),
            None => {
                let listed =
                    self.answer.groups.iter().map(|group| BigUint::from(group.options.len()));
                ("at least ", &listed.product())
            }
        };
        let noun = if *count == BigUint::from(1u8) { "repair" } else { "repairs" };
        let conflicts = match self.conflicts().len() {
            0 | 1 => String::new(),
            many => format!(" for {}", wording::plural(many, "conflict")),
        };
        format!("{bound}{} {noun}{conflicts} ({})", wording::count(count), self.criterion.name())
    }
}
