//! Finds the conflict that a cursor means.

use alp_theory::Location;

use super::Repairs;

impl Repairs {
    /// The conflict with a statement or a row nearest to a line of the present text. The selected
    /// one wins a tie.
    pub fn conflict_near(&self, line: Location) -> Option<usize> {
        let distance = |conflict: usize| {
            let places = self.places(conflict).filter_map(|place| self.drift.map(place));
            let gap = |place: Location| {
                let before = line.span.start.saturating_sub(place.span.end);
                before.max(place.span.start.saturating_sub(line.span.end))
            };
            places.filter(|place| place.file == line.file).map(gap).min()
        };
        let near = self.conflicts().filter_map(|at| Some((distance(at)?, at != self.selected, at)));
        near.min().map(|(.., conflict)| conflict)
    }

    /// The conflict that has to do with a statement of the present text. Of several, one that may
    /// retract what it states comes first, and then the selected one.
    pub fn conflict_at(&self, statement: Location) -> Option<usize> {
        let project = self.project();
        let is_there = |place| self.drift.map(place) == Some(statement);
        let may_retract = |conflict: usize| {
            let options = self.group(conflict).options.iter();
            let facts = options.flat_map(|option| self.retracted(option));
            let mut stated = facts.flat_map(|fact| project.program.occurrences(fact));
            stated.any(|it| is_there(project.statement(it.origin)))
        };
        let here = self.conflicts().filter(|&conflict| self.places(conflict).any(is_there));
        here.min_by_key(|&conflict| (!may_retract(conflict), conflict != self.selected))
    }

    /// The conflict after or before a line of the present text, round the list. There must be one.
    pub fn conflict_beside(&self, line: Option<Location>, forwards: bool) -> usize {
        let count = self.conflicts.len();
        let step = |from: usize| (from + if forwards { 1 } else { count - 1 }) % count;
        let start_in = |line: Location, conflict: usize| {
            let places = [self.place(conflict), self.anchor(conflict)];
            let mut present = places.into_iter().filter_map(|place| self.drift.map(place));
            present.find(|place| place.file == line.file).map(|place| place.span.start)
        };
        let is_elsewhere = |&line: &Location| {
            !start_in(line, self.selected).is_some_and(|start| line.span.touches(start))
        };
        let Some(line) = line.filter(is_elsewhere) else { return step(self.selected) };
        let starts = self.conflicts().filter_map(|at| Some((start_in(line, at)?, at)));
        let found = if forwards {
            starts.min_by_key(|&(start, at)| (start <= line.span.end, start, at))
        } else {
            starts.max_by_key(|&(start, at)| (start < line.span.start, start, at))
        };
        found.map_or(step(self.selected), |(_, conflict)| conflict)
    }

    /// Every statement and row that has to do with a conflict.
    fn places(&self, conflict: usize) -> impl Iterator<Item = Location> {
        let (project, group) = (self.project(), self.group(conflict));
        let retracted = self.shown(conflict).into_iter().flat_map(|option| self.retracted(option));
        let facts = group.facts.iter().copied().chain(retracted);
        let origins = facts.flat_map(|fact| project.program.occurrences(fact));
        let constraints = group.constraints.iter();
        origins
            .flat_map(|it| [project.place(it.origin), project.statement(it.origin)])
            .chain(constraints.map(|id| project.program.constraints[id.index()].location))
            .chain(self.anchors(conflict))
    }
}
