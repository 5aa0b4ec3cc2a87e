//! Solves the components and writes each group out with its options.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use alp_theory::ConstraintId;
use rustc_hash::FxHashSet;

use super::decode::edits::{Draft, Edits};
use super::decode::grouping::Grouping;

use super::limits;
use super::reduce::Reduced;
use crate::boolean::{Components, Memory, Options, Schedule, Solved, Var, check_changes};
use crate::{Answer, Control, Group, Remarks, Settings, Status, Stop};

/// Writing out this many changes takes long enough to heed a stop.
const LONG_LISTING: usize = 1_000_000;

impl Reduced<'_> {
    /// The most groups that [`Reduced::answer`] can give.
    pub(crate) fn group_count(&self) -> usize {
        self.grouping.len()
    }

    /// The answer for everything but the declined parts that cannot be given partly. `report` sees each
    /// group as it is finished, or `None` in place of one that turns out to change nothing.
    pub(crate) fn answer(
        &self,
        settings: &Settings<'_>,
        memory: &Memory,
        report: &(dyn Fn(Option<&Group>) + Sync),
        remarks: &mut Remarks,
    ) -> Answer {
        let start = Instant::now();
        let constraints_of = |partly: bool| {
            let declined = self.declined.iter().filter(|l| l.formulated && l.partly == partly);
            declined.flat_map(|part| part.constraints.clone()).collect::<Vec<ConstraintId>>()
        };
        let hidden = constraints_of(false);
        let writer = Writer {
            components: &self.components,
            grouping: &self.grouping,
            edits: &self.edits,
            limit: settings.limit,
            control: &settings.control,
            uncounted: constraints_of(true),
            unlisted: &self.unlisted,
            listed: AtomicUsize::new(0),
        };
        let (shown, skipped): (Vec<u32>, Vec<u32>) =
            (0..self.grouping.len() as u32).partition(|&group| !writer.heeds(group, &hidden));
        skipped.iter().for_each(|_| report(None));
        let (open, settled) = shown
            .split_at(shown.partition_point(|&group| (group as usize) < self.components.len()));
        let finish = |group: u32, solved: &Solved| {
            let written = writer.write(group, solved);
            report(written.group.as_ref());
            written
        };
        let forced_only =
            Solved { options: Options::Sets(vec![vec![]]), count: Some(1u32.into()), stop: None };
        let mut written: Vec<Written> =
            settled.iter().map(|&group| finish(group, &forced_only)).collect();
        let schedule = Schedule {
            components: &self.components,
            limit: settings.limit,
            control: &settings.control,
            memory,
        };
        written.extend(schedule.run(open.iter().copied(), |group, solved| finish(group, &solved)));
        let stopped =
            written.iter().filter(|it| it.stop.is_some()).filter_map(|it| it.group.as_ref());
        remarks.blame(stopped.flat_map(|group| group.constraints.iter().copied()));
        tracing::info!(components = open.len(), time = ?start.elapsed(), "solved the components");
        assemble(written)
    }
}

struct Writer<'a> {
    components: &'a Components,
    grouping: &'a Grouping,
    edits: &'a Edits,
    limit: Option<usize>,
    control: &'a Control,
    /// The constraints of parts that have more repairs than their groups show.
    uncounted: Vec<ConstraintId>,
    unlisted: &'a FxHashSet<Var>,
    /// The changes in all options so far.
    listed: AtomicUsize,
}

struct Written {
    group: Option<Group>,
    /// Whether it has a solution, if that is known.
    solvable: Option<bool>,
    stop: Option<Stop>,
}

impl Writer<'_> {
    fn heeds(&self, group: u32, constraints: &[ConstraintId]) -> bool {
        self.grouping.origins[group as usize].is_some_and(|origin| constraints.contains(&origin))
    }

    fn write(&self, number: u32, solved: &Solved) -> Written {
        let mut written =
            Written { group: None, solvable: solved.solvable(), stop: solved.stop.clone() };
        let (constraints, facts) = self.grouping.violations(number);
        let mut group = Group { options: vec![], count: solved.count.clone(), constraints, facts };
        let mut merged = self.merged_drafts(number, solved);
        if let Some(drafts) = &merged {
            group.count = Some(drafts.len().into());
        }
        if !self.unlisted.is_empty() && self.heeds(number, &self.uncounted) {
            let all =
                || (0..solved.options.len()).map(|it| self.draft(number, solved, it)).collect();
            let drafts = merged.get_or_insert_with(all);
            drafts.retain(|draft| draft.changes.iter().all(|it| !self.unlisted.contains(it)));
            if drafts.is_empty() && written.solvable == Some(true) {
                written.solvable = None;
                written.stop.get_or_insert(limits::no_repair_to_list());
            }
        }
        let count = merged
            .as_ref()
            .map_or(solved.options.len(), Vec::len)
            .min(self.limit.unwrap_or(usize::MAX));
        group.options.reserve_exact(count);
        for option in 0..count {
            let draft = merged
                .as_ref()
                .map_or_else(|| self.draft(number, solved, option), |all| all[option].clone());
            let listed = self.listed.fetch_add(draft.changes.len(), Ordering::Relaxed);
            if option > 0
                && let Err(stop) = self.may_list_more(listed)
            {
                written.stop = Some(stop);
                break;
            }
            group.options.push(self.edits.repair(&draft));
        }
        if group.options.first().is_some_and(|option| option.size() == 0) {
            return written;
        }
        if group.constraints.is_empty() {
            self.attribute_by_changes(number, &mut group);
        }
        group.count = group.count.filter(|_| !self.heeds(number, &self.uncounted));
        Written { group: Some(group), ..written }
    }

    /// A stop leaves each group its first option at least, if it has one.
    fn may_list_more(&self, listed: usize) -> Result<(), Stop> {
        check_changes(listed)?;
        if listed > LONG_LISTING { self.control.check() } else { Ok(()) }
    }

    fn open_changes(&self, group: u32) -> impl Iterator<Item = Var> {
        let vars = if (group as usize) < self.components.len() {
            self.components.vars(group)
        } else {
            &[]
        };
        vars.iter().flat_map(|&var| self.grouping.changes.get(var)).copied()
    }

    fn draft(&self, group: u32, solved: &Solved, option: usize) -> Draft {
        let mut draft = Draft::default();
        draft.changes.extend(self.grouping.forced.get(group));
        solved.options.each_change(option, |var| {
            draft
                .changes
                .extend(self.grouping.changes.get(self.components.vars(group)[var as usize]))
        });
        draft.changes.sort_unstable();
        draft
    }

    /// All options, if some of them may be instances of others but for a side condition.
    fn merged_drafts(&self, group: u32, solved: &Solved) -> Option<Vec<Draft>> {
        let mut general =
            self.open_changes(group).filter(|&change| self.edits.has_instances(change)).peekable();
        general.peek().filter(|_| solved.is_exhaustive())?;
        let mut drafts =
            (0..solved.options.len()).map(|option| self.draft(group, solved, option)).collect();
        general.for_each(|change| self.edits.merge_instances(&mut drafts, change));
        Some(drafts)
    }

    /// For a group whose violations all count towards other groups, or come only with their changes.
    fn attribute_by_changes(&self, number: u32, group: &mut Group) {
        let changes =
            self.grouping.forced.get(number).iter().copied().chain(self.open_changes(number));
        group.constraints.extend(self.grouping.origins[number as usize]);
        group.facts.extend(changes.filter_map(|change| self.edits.fact(change)));
        group.facts.sort_unstable();
    }
}

fn assemble(written: Vec<Written>) -> Answer {
    if written.iter().any(|written| written.solvable == Some(false)) {
        return Answer::without_groups(Status::Unrepairable);
    }
    let known = written.iter().all(|written| written.solvable.is_some());
    let stop = written.iter().find_map(|written| written.stop.clone());
    let groups: Vec<Group> = written.into_iter().filter_map(|written| written.group).collect();
    let status = match (known, groups.is_empty()) {
        (false, _) => Status::Unknown,
        (true, true) => Status::Consistent,
        (true, false) => Status::Repairable,
    };
    Answer { status, groups, stop }
}
