//! Values for those that a repair invents, each of the type of its column.
//!
//! A placeholder such as `new_price` is text. In a column of numbers or dates it is `null` where that
//! is allowed, and otherwise the user must give the value.

use alp_data::Selection;
use alp_solver::Repair;
use alp_solver::sldnfa::{self, Witness};
use alp_syntax::Constant;
use alp_syntax::ast::ColumnType;
use alp_theory::{Mode, Position, Symbol, Term, Values};

use super::intent::as_fact;
use crate::Project;
use crate::project::tables::positions;

const NULL: Witness = Constant::Symbol(std::borrow::Cow::Borrowed("null"));

/// A column with a `#type`, or one that its database declares to hold numbers or dates.
struct Typed<'a> {
    project: &'a Project,
    position: Position,
    column_type: ColumnType,
    may_be_null: bool,
    /// The selection of its table, and its index there.
    loaded: Option<(&'a Selection, usize)>,
}

/// Those that are given, if they meet the conditions, and placeholders that `known` lacks.
pub(super) fn witnesses(
    project: &Project,
    known: &Values,
    repair: &Repair,
    given: &[Option<Witness>],
) -> Result<Vec<Witness>, String> {
    let solve = |given: &[Option<Witness>]| untyped(project, known, repair, given);
    let mut given = given.to_vec();
    given.resize(repair.variables.len(), None);
    let mut open: Vec<(usize, Typed<'_>)> = vec![];
    for (term, typed) in repair.insert.iter().flat_map(|atom| typed_arguments(project, atom)) {
        let Term::Variable(variable) = term else { continue };
        match given.get_mut(variable.index()) {
            Some(Some(value)) => *value = typed.understand(value)?,
            Some(None) if typed.column_type != ColumnType::Text => {
                open.push((variable.index(), typed))
            }
            _ => {}
        }
    }
    let is_required = |at: &usize| open.iter().any(|(its, typed)| its == at && !typed.may_be_null);
    let optional: Vec<usize> =
        open.iter().map(|(at, _)| *at).filter(|at| !is_required(at)).collect();
    // All at once, as nearly always works, and otherwise one by one.
    for some in std::iter::once(&optional[..]).chain(optional.chunks(1)) {
        if some.iter().any(|&at| given[at].is_none()) {
            let mut trial = given.clone();
            some.iter().for_each(|&at| trial[at] = Some(NULL));
            given = if solve(&trial).is_ok() { trial } else { given };
        }
    }
    let values = solve(&given)?;
    match open.iter().find(|(at, typed)| !typed.admits(&values[*at])) {
        Some((at, typed)) => {
            let name = &repair.variables[*at];
            Err(format!(
                "{}; give a value for {name}, as with `--value {name}=...`",
                typed.demand()
            ))
        }
        None => Ok(values),
    }
}

/// The same without regard to types, for a repair that is written nowhere.
pub(super) fn untyped(
    project: &Project,
    known: &Values,
    repair: &Repair,
    given: &[Option<Witness>],
) -> Result<Vec<Witness>, String> {
    sldnfa::witnesses(&project.program, repair, given, &|name| known.find_symbol(name).is_some())
}

/// The atom with `null` for each constant that the solver has made up for a column that takes no text.
pub(super) fn without_made_up_text(project: &Project, atom: &Term) -> Result<Term, String> {
    let Term::Compound(name, arguments) = atom else { return Ok(atom.clone()) };
    let mut arguments = arguments.clone();
    for (term, typed) in typed_arguments(project, atom) {
        if !term.invented().is_empty() && typed.column_type != ColumnType::Text {
            if !typed.may_be_null {
                return Err(format!(
                    "{}, and the repair has none for it; add that row yourself",
                    typed.demand()
                ));
            }
            arguments[typed.position.1] = Term::Symbol(Symbol::NULL);
        }
    }
    Ok(Term::Compound(*name, arguments))
}

/// Those of an inserted atom's arguments that are invented, and stand in a typed column.
fn typed_arguments<'a>(project: &'a Project, atom: &'a Term) -> Vec<(&'a Term, Typed<'a>)> {
    let is_invented =
        |term: &Term| matches!(term, Term::Variable(_)) || !term.invented().is_empty();
    let has_any = project.program.mode == Mode::Database && atom.children().iter().any(is_invented);
    let Some((predicate, _)) = has_any.then(|| as_fact(&project.program, atom)).flatten() else {
        return vec![];
    };
    let invented = atom.children().iter().enumerate().filter(|(_, term)| is_invented(term));
    invented.filter_map(|(at, term)| Some((term, Typed::of(project, (predicate, at))?))).collect()
}

impl<'a> Typed<'a> {
    fn of(project: &'a Project, position: Position) -> Option<Typed<'a>> {
        let program = &project.program;
        let loaded = project.tables.loaded().find_map(|load| {
            Some((&*load.selection, positions(program, load.id).find(|it| it.0 == position)?.1))
        });
        let declared = loaded.and_then(|(it, index)| it.table().declared(it.columns()[index]));
        if declared.is_some_and(|column| column.generated) {
            return None;
        }
        let column_type =
            program.type_of(position.0, position.1).or_else(|| declared?.column_type())?;
        let may_be_null = !program.is_in_key(position.0, position.1)
            && declared.is_none_or(|column| !column.not_null && !column.in_primary_key);
        Some(Typed { project, position, column_type, may_be_null, loaded })
    }

    /// Under `#type`, a given value is read as a cell of the column would be.
    fn understand(&self, given: &Witness) -> Result<Witness, String> {
        if self.project.program.type_of(self.position.0, self.position.1).is_none()
            || self.column_type.fits(given)
        {
            return Ok(given.clone());
        }
        let text = match given {
            Constant::Number(number) => number.to_string(),
            Constant::Symbol(text) => text.to_string(),
        };
        let value = match self.loaded.map(|(selection, index)| selection.understand(index, &text)) {
            Some(Constant::Number(number)) => Constant::Number(number),
            Some(Constant::Symbol(symbol)) => Constant::Symbol(symbol.into_owned().into()),
            None => Constant::Symbol(text.clone().into()),
        };
        match self.column_type.fits(&value) {
            true => Ok(value),
            false => Err(format!("{}, and `{text}` is none", self.demand())),
        }
    }

    /// A condition may have bound the placeholder to a value of the data, in whatever spelling.
    fn admits(&self, value: &Witness) -> bool {
        match value {
            _ if *value == NULL => self.may_be_null,
            Constant::Symbol(text) => self.project.program.values.find_symbol(text).is_some(),
            Constant::Number(_) => true,
        }
    }

    fn demand(&self) -> String {
        let (program, (predicate, column)) = (&self.project.program, self.position);
        let name = program.predicate(predicate).columns.as_ref().map_or("", |names| &names[column]);
        format!(
            "column `{name}` of `{}` needs {}",
            program.name(predicate),
            self.column_type.noun()
        )
    }
}
