//! Removing and adding facts in tables, where one row may state a fact for each of several loads.
//!
//! A row goes when all its facts go. Otherwise the cells that only the retracted facts use are
//! emptied or take the kept value, or the row goes because other rows state its other facts.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use alp_data::{Cell, RowEdits, Table, Transaction, Writing};
use alp_syntax::Constant;
use alp_theory::{
    Denial, FactId, FileId, Literal, LoadId, Origin, PredicateId, Symbol, Term, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::intent::{Intent, NewFact};
use super::spelling::Speller;
use super::{Change, Effects, file_name};
use crate::project::tables::{Loaded, unequal_copies};
use crate::{Project, wording};

pub(super) struct Rows<'a> {
    pub(super) changes: Vec<(FileId, Change)>,
    /// The inserted facts that no table takes. They are written in ALP text.
    pub(super) unplaced: Vec<&'a NewFact>,
    /// How many rows take a kept value.
    pub(super) corrected: usize,
}

pub(super) fn edit<'a>(
    project: &'a Project,
    intent: &'a Intent,
    effects: &mut Effects,
) -> Result<Rows<'a>, String> {
    let mut editor = Editor::new(project, intent);
    let mut edits = vec![RowEdits::default(); editor.sheets.len()];
    for (sheet, row) in editor.touched.clone() {
        editor.retract(sheet, row, &mut edits[sheet])?;
    }
    let copies = intent.chosen.retract.iter().flat_map(|&fact| unequal_copies(project, fact));
    effects.cautions.extend(copies.map(|(_, phrase)| format!("{phrase}, and goes as a copy")));
    let mut unplaced = vec![];
    for fact in &intent.chosen.insert {
        if editor.written.contains(&(fact.predicate, fact.row.clone())) {
            continue;
        }
        match editor.new_row(fact) {
            Some((sheet, cells)) => edits[sheet].insert.push(cells),
            None => unplaced.push(fact),
        }
    }
    Ok(Rows { changes: editor.changes(edits, effects)?, unplaced, corrected: editor.corrected })
}

type Cells = BTreeMap<usize, Cell>;
/// The facts that stay, by some of their columns; `None` where several share those.
type Survivors<'a> = FxHashMap<Vec<Value>, Option<&'a [Value]>>;

struct Editor<'a> {
    project: &'a Project,
    intent: &'a Intent,
    /// The loads of each table.
    sheets: Vec<Vec<&'a Loaded>>,
    sheet_of: FxHashMap<LoadId, usize>,
    /// The rows that state a retracted fact, each with its sheet.
    touched: BTreeSet<(usize, u32)>,
    /// Those that go because they repeat another, though their fact stays.
    copies: FxHashSet<Origin>,
    speller: Speller<'a>,
    survivors: FxHashMap<(PredicateId, Vec<usize>), Survivors<'a>>,
    /// The facts that corrected rows state.
    written: FxHashSet<(PredicateId, Vec<Value>)>,
    corrected: usize,
}

impl<'a> Editor<'a> {
    fn new(project: &'a Project, intent: &'a Intent) -> Editor<'a> {
        let mut sheets: BTreeMap<_, Vec<&Loaded>> = BTreeMap::new();
        for loaded in project.tables.loaded() {
            sheets.entry((loaded.file, loaded.table().name())).or_default().push(loaded);
        }
        let sheets: Vec<Vec<&Loaded>> = sheets.into_values().collect();
        let sheet_of: FxHashMap<LoadId, usize> = (sheets.iter().enumerate())
            .flat_map(|(sheet, loads)| loads.iter().map(move |loaded| (loaded.id, sheet)))
            .collect();
        let touched = (intent.chosen.retract.iter())
            .flat_map(|&fact| project.program.occurrences(fact))
            .filter_map(|occurrence| match occurrence.origin {
                Origin::Row { load, row } => Some((*sheet_of.get(&load)?, row)),
                Origin::Text(_) => None,
            })
            .collect();
        let copies = intent.chosen.retract.iter();
        let copies = copies.filter(|fact| project.program.original_of(fact.predicate).is_some());
        let copies = copies.flat_map(|&fact| project.origins(fact)).collect();
        let (speller, (survivors, written)) = (Speller::new(project, intent), Default::default());
        Editor {
            project,
            intent,
            sheets,
            sheet_of,
            touched,
            copies,
            speller,
            survivors,
            written,
            corrected: 0,
        }
    }

    fn retract(&mut self, sheet: usize, row: u32, edits: &mut RowEdits) -> Result<(), String> {
        let stated =
            self.sheets[sheet].iter().filter_map(|&load| Some((load, self.fact(load, row)?)));
        let (going, staying): (Vec<_>, Vec<_>) = stated.partition(|(load, fact)| {
            self.intent.chosen.retract.contains(fact)
                || self.copies.contains(&Origin::Row { load: load.id, row })
        });
        let provenance = self.sheets[sheet].iter().flat_map(|load| load.selection.provenance());
        let needed = staying.iter().flat_map(|(load, _)| load.selection.columns().iter().copied());
        let shared: BTreeSet<usize> = needed.chain(provenance).collect();
        if !staying.is_empty()
            && let Some(cells) = self.new_cells(&going, &shared)
        {
            edits.update.insert(row, cells);
            return Ok(());
        }
        let lost = staying.iter().find(|&&(load, fact)| !self.is_stated_elsewhere(load, row, fact));
        match (going.first(), lost) {
            (Some(&(load, gone)), Some(&(_, kept))) => Err(self.refusal(load, row, gone, kept)),
            _ => {
                edits.delete.insert(row);
                Ok(())
            }
        }
    }

    /// Cells with which a row states none of the `going` facts, and no fact that is not to be.
    fn new_cells(
        &mut self,
        going: &[(&Loaded, FactId)],
        shared: &BTreeSet<usize>,
    ) -> Option<Cells> {
        let (mut cells, mut written) = (Cells::new(), vec![]);
        for &(load, fact) in going {
            let columns = self.columns(load);
            let (fixed, own): (Vec<usize>, Vec<usize>) =
                (0..columns.len()).partition(|&at| shared.contains(&columns[at]));
            own.first()?;
            let kept = match load.selection.skips_empty() {
                true => None,
                false if self.intent.chosen.retract.contains(&fact) => {
                    Some(self.survivor(fact, fixed)?)
                }
                false => return None,
            };
            for at in own {
                let cell =
                    kept.map_or(Some(Cell::Null), |kept| self.speller.cell(load, at, kept[at]))?;
                if cells.insert(columns[at], cell.clone()).is_some_and(|other| other != cell) {
                    return None;
                }
            }
            written.extend(kept.map(|kept| (fact.predicate, kept.to_vec())));
        }
        self.corrected += usize::from(!written.is_empty());
        self.written.extend(written);
        Some(cells)
    }

    /// The one fact that stays and agrees with `fact` on `fixed`. Those columns must hold a key:
    /// otherwise the other fact is about something else, and is no correction of this one.
    fn survivor(&mut self, fact: FactId, fixed: Vec<usize>) -> Option<&'a [Value]> {
        let (program, chosen) = (&self.project.program, &self.intent.chosen);
        let predicate = fact.predicate;
        let key = |row: &[Value]| fixed.iter().map(|&at| row[at]).collect::<Vec<Value>>();
        let survivors = self.survivors.entry((predicate, fixed.clone())).or_insert_with(|| {
            let mut survivors = Survivors::default();
            if program.denials.iter().any(|denial| is_keyed_within(denial, predicate, &fixed)) {
                let old = (0..).zip(program.predicate(predicate).facts.rows());
                let old =
                    old.filter(|&(row, _)| !chosen.retract.contains(&FactId { predicate, row }));
                let new = chosen.insert.iter().filter(|new| new.predicate == predicate);
                for row in old.map(|(_, row)| row).chain(new.map(|new| &new.row[..])) {
                    survivors.entry(key(row)).and_modify(|one| *one = None).or_insert(Some(row));
                }
            }
            survivors
        });
        *survivors.get(&key(program.row(fact)))?
    }

    /// By the same source and as lately, so that the fact loses neither a vote nor its time.
    fn is_stated_elsewhere(&self, load: &Loaded, row: u32, fact: FactId) -> bool {
        let stays = |origin| match origin {
            Origin::Text(_) => true,
            Origin::Row { load, row } => !self.touched.contains(&(self.sheet_of[&load], row)),
        };
        let (source, time) = (load.selection.source(row), load.selection.time(row));
        let program = &self.project.program;
        program.occurrences(fact).filter(|other| stays(other.origin)).any(|other| {
            let same_load = matches!(other.origin, Origin::Row { load: its, .. } if its == load.id);
            let name = other.source.map(|id| program.sources[id.index()].name.as_str());
            other.time >= time && if source.is_some() { name == source } else { same_load }
        })
    }

    /// `None` where the row could not hold the values, or would state a fact that is not to be.
    fn new_row(&self, fact: &NewFact) -> Option<(usize, Cells)> {
        let load = self.project.tables.get(fact.anchor.load?)?;
        let sheet = self.sheet_of[&load.id];
        let values: BTreeMap<usize, Value> =
            self.columns(load).into_iter().zip(fact.row.iter().copied()).collect();
        let null = Value::from(Symbol::NULL);
        for other in &self.sheets[sheet] {
            let cell = |column| values.get(column).copied().unwrap_or(null);
            let row: Vec<Value> = self.columns(other).iter().map(cell).collect();
            let silent = other.selection.skips_empty() && row.contains(&null);
            let faithful = match silent {
                true => other.id != load.id,
                false => {
                    self.intent.chosen.leaves(&self.project.program, self.predicate(other)?, &row)
                }
            };
            faithful.then_some(())?;
        }
        let cell = |(at, column)| Some((column, self.speller.cell(load, at, fact.row[at])?));
        let cells = self.columns(load).into_iter().enumerate().map(cell);
        Some((sheet, cells.collect::<Option<Cells>>()?))
    }

    fn changes(
        &self,
        edits: Vec<RowEdits>,
        effects: &mut Effects,
    ) -> Result<Vec<(FileId, Change)>, String> {
        let mut files: BTreeMap<FileId, Vec<(Arc<Table>, RowEdits)>> = BTreeMap::new();
        for (loads, edits) in self.sheets.iter().zip(edits) {
            let (file, table) = (loads[0].file, loads[0].table());
            if edits != RowEdits::default() {
                if loads.iter().any(|load| load.table() != table) {
                    return Err(format!(
                        "{} is loaded with options that give it different rows or cells",
                        file_name(self.project, file)
                    ));
                }
                let effect = effects.on(self.project, file);
                effect.changed += edits.update.len();
                effect.deleted += edits.delete.len();
                effect.added += edits.insert.len();
            }
            files.entry(file).or_default().push((table.clone(), edits));
        }
        files.retain(|_, tables| tables.iter().any(|(_, edits)| *edits != RowEdits::default()));
        let change = |(file, tables): (FileId, Vec<(Arc<Table>, RowEdits)>)| {
            let (path, (table, edits)) = (self.project.sources.identity(file), &tables[0]);
            match table.writing() {
                Writing::TextEdits => Ok((file, Change::Text(table.text_edits(edits)))),
                Writing::Transaction => {
                    Ok((file, Change::Database(Transaction::new(path, tables))))
                }
                _ => Err(format!("{} can be read, but not changed", file_name(self.project, file))),
            }
        };
        files.into_iter().map(change).collect()
    }

    fn refusal(&self, load: &Loaded, row: u32, gone: FactId, kept: FactId) -> String {
        format!(
            "{}: `{}` cannot be retracted, because its row also states `{}`, which stays; \
             load it `with empty = skip`, so that emptying a cell retracts it, or give it a table \
             of its own",
            load.table().place(row).in_file(file_name(self.project, load.file)),
            wording::fact(self.project, gone, &[]),
            wording::fact(self.project, kept, &[]),
        )
    }

    /// The fact that a row states for a load.
    fn fact(&self, load: &Loaded, row: u32) -> Option<FactId> {
        let values = &self.project.program.values;
        let find = |cell| match cell {
            Constant::Symbol(name) => values.find_symbol(&name).map(Value::from),
            Constant::Number(number) => values.find_number(number),
        };
        (row < load.table().rows() && load.selection.states(row)).then_some(())?;
        let cells = load.selection.cells(row).map(find).collect::<Option<Vec<Value>>>()?;
        let entry = &self.project.program.loads[load.id.index()];
        let cells: Vec<Value> = entry.cells.iter().map(|&cell| cells[cell]).collect();
        let predicate = entry.predicate?;
        Some(FactId {
            predicate,
            row: self.project.program.predicate(predicate).facts.find(&cells)?,
        })
    }

    /// The table's column for each argument of the relation.
    fn columns(&self, load: &Loaded) -> Vec<usize> {
        let cells = &self.project.program.loads[load.id.index()].cells;
        cells.iter().map(|&cell| load.selection.columns()[cell]).collect()
    }

    fn predicate(&self, load: &Loaded) -> Option<PredicateId> {
        self.project.program.loads[load.id.index()].predicate
    }
}

/// Whether a denial compares two facts of the predicate that agree on some of these columns.
fn is_keyed_within(denial: &Denial, predicate: PredicateId, columns: &[usize]) -> bool {
    let positive = denial.clause.body.iter().filter(|literal| literal.positive);
    let mut atoms = positive.filter_map(Literal::atom).filter(|atom| atom.predicate == predicate);
    let (Some(one), Some(other), None) = (atoms.next(), atoms.next(), atoms.next()) else {
        return false;
    };
    let agree = |&at: &usize| {
        matches!(one.arguments[at], Term::Variable(_)) && one.arguments[at] == other.arguments[at]
    };
    let key: Vec<usize> = (0..one.arguments.len()).filter(agree).collect();
    !key.is_empty() && key.iter().all(|at| columns.contains(at))
}
