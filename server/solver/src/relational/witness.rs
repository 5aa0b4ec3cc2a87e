//! Invented values: when one new constant may stand for all of them.
//!
//! If a column is only ever compared with finitely many *special* values, all other values behave
//! alike. The candidates are then the special values and one new constant, which an option shows
//! as a variable that differs from them. That is exact.
//!
//! If it is compared with more, but only where a denial holds its atom, the row is hidden there.
//! That relaxes the problem: every repair has an image that is no worse. A preferred solution in
//! which the new constants break nothing that was hidden is then a preferred repair, among others.

use std::rc::Rc;

use alp_theory::Value;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Clause, ClauseId, Expr, Goal, Literal, RelationId, Row};
use super::database::{Database, Outcome, refuse};
use super::keys::{Classes, Key};
use super::plan::Plan;
use super::schema::{Kind, Schema};
use super::search::Var;
use super::table::hash;

const INTERACTING: &str = "invented values interact with other values";

/// The new constants of all parts.
#[derive(Default)]
pub(super) struct Inventions {
    pub values: FxHashMap<Value, Invention>,
    issued: u32,
}

pub(super) struct Invention {
    /// The user's name for its variable.
    pub name: String,
    /// The values that it does not stand for. `None` if it stands only for itself.
    pub excluded: Option<Rc<[Value]>>,
}

/// The clauses that can look at the relations of one part.
pub(super) struct Scope {
    denials: Vec<ClauseId>,
    rules: Vec<ClauseId>,
    /// The query's own cases, and the rules that only it uses.
    query: Vec<ClauseId>,
    query_rules: Vec<ClauseId>,
    /// The relations that may get new rows.
    growing: FxHashSet<RelationId>,
}

pub(super) struct Witnesses {
    scope: Scope,
    shapes: FxHashMap<(RelationId, Vec<usize>), Rc<Shape>>,
    proposed: FxHashSet<(RelationId, Vec<usize>, Row)>,
    /// The new constants of relaxed rows, and the atoms of denials that those rows are hidden from.
    relaxed_values: FxHashSet<Value>,
    blind_atoms: FxHashSet<(ClauseId, usize)>,
    /// The insertions of relaxed rows.
    pub relaxed: Vec<Var>,
    /// A relaxed row would break something that it is hidden from.
    pub tainted: bool,
    /// The insertions whose new constants the query would take for more than they are.
    pub opaque_to_query: Vec<Var>,
    /// The query has made values special, so there are more options than the repair has.
    pub split_by_query: bool,
}

/// How the invented columns of a relation are used.
#[derive(Default)]
struct Shape {
    specials: Vec<Special>,
    relaxed: bool,
    opaque_to_query: bool,
}

/// Values that an invented column is compared with, in rows that have the constants of `when`.
struct Special {
    column: usize,
    when: Vec<(usize, Value)>,
    source: Source,
}

enum Source {
    Value(Value),
    /// A column of a relation that gets no new rows, where each pair of its column and ours agrees.
    Column {
        relation: RelationId,
        column: usize,
        joined: Vec<(usize, usize)>,
    },
}

impl Scope {
    pub(super) fn new(
        schema: &Schema,
        denials: &[usize],
        used: &[RelationId],
        wanted: &FxHashSet<(RelationId, bool)>,
    ) -> Scope {
        let rules = |views: &[RelationId]| {
            views.iter().flat_map(|&view| schema.relations[view].rules.clone()).collect()
        };
        let query: Vec<ClauseId> = rules(schema.query.as_slice());
        let mut query_views = schema.reachable(query.iter().copied());
        query_views.retain(|view| !used.contains(view));
        let grows = |&id: &RelationId| {
            schema.relations[id].can_gain && (wanted.contains(&(id, true)) || !used.contains(&id))
        };
        Scope {
            denials: denials.iter().map(|&denial| schema.denials[denial].clause).collect(),
            rules: rules(used),
            query,
            query_rules: rules(&query_views),
            growing: (0..schema.relations.len()).filter(grows).collect(),
        }
    }
}

impl Witnesses {
    pub(super) fn new(scope: Scope) -> Witnesses {
        Witnesses {
            scope,
            shapes: FxHashMap::default(),
            proposed: FxHashSet::default(),
            relaxed_values: FxHashSet::default(),
            blind_atoms: FxHashSet::default(),
            relaxed: vec![],
            tainted: false,
            opaque_to_query: vec![],
            split_by_query: false,
        }
    }

    /// Proposes the insertions for a demanded atom, to some of whose columns the plan gives no value.
    pub(super) fn propose(
        &mut self,
        database: &mut Database<'_>,
        inventions: &mut Inventions,
        classes: &[Classes],
        (plan, atom): (&Plan, &Literal),
        given: Row,
    ) -> Outcome<()> {
        let Some(relation) = atom.relation() else { return Ok(()) };
        let columns: Vec<usize> =
            (0..given.len()).filter(|&at| !plan.has_value(&atom.arguments[at])).collect();
        let variables: Option<Vec<usize>> =
            columns.iter().map(|&at| atom.arguments[at].variable()).collect();
        let Some(variables) = variables else {
            return refuse("an invented value stands inside a term");
        };
        let shape = self.shape(database, classes, relation, &columns)?;
        if !self.proposed.insert((relation, columns.clone(), given.clone())) {
            return Ok(());
        }
        let specials: Vec<Rc<[Value]>> =
            columns.iter().map(|&column| shape.special_values(column, &given, database)).collect();
        let combinations = specials
            .iter()
            .fold(1usize, |product, values| product.saturating_mul(values.len() + 1));
        database.spend(combinations.min(usize::MAX / 4))?;
        for combination in 0..combinations {
            let (mut row, mut rest, mut invented) = (given.clone(), combination, false);
            for ((&column, specials), &variable) in columns.iter().zip(&specials).zip(&variables) {
                row[column] =
                    specials.get(rest % (specials.len() + 1)).copied().unwrap_or_else(|| {
                        let value = database.values.invented(&mut inventions.issued).into();
                        let excluded = (!shape.relaxed).then(|| specials.clone());
                        inventions.values.insert(
                            value,
                            Invention { name: plan.clause.names[variable].clone(), excluded },
                        );
                        self.relaxed_values.extend(shape.relaxed.then_some(value));
                        invented = true;
                        value
                    });
                rest /= specials.len() + 1;
            }
            let change = database.propose(relation, &row)?.filter(|_| invented);
            self.relaxed.extend(change.filter(|_| shape.relaxed));
            self.opaque_to_query.extend(change.filter(|_| shape.opaque_to_query));
        }
        Ok(())
    }

    /// Whether an instance of a denial is to be left out, because it looks at a relaxed value.
    pub(super) fn hides_from_denial(
        &mut self,
        id: ClauseId,
        clause: &Clause,
        instance: &[Value],
        database: &mut Database<'_>,
    ) -> bool {
        let hidden = !self.blind_atoms.is_empty()
            && clause.atoms().filter(|atom| self.blind_atoms.contains(&(id, atom.0))).any(
                |(_, _, atom)| {
                    database
                        .instantiate(&atom.arguments, instance)
                        .iter()
                        .any(|value| self.relaxed_values.contains(value))
                },
            );
        self.tainted |= hidden;
        hidden
    }

    /// Whether a new row is to be left out of a key's classes, because the key looks at a relaxed value.
    pub(super) fn hides_from_key(&mut self, key: &Key, row: &[Value]) -> bool {
        let columns: Vec<usize> =
            (0..row.len()).filter(|&at| self.relaxed_values.contains(&row[at])).collect();
        let hidden = !is_indifferent(key, &columns, row.len());
        // A new constant in the key puts the row in a class of its own.
        self.tainted |= hidden && !columns.iter().any(|column| key.columns.contains(column));
        hidden
    }

    fn shape(
        &mut self,
        database: &Database<'_>,
        classes: &[Classes],
        relation: RelationId,
        columns: &[usize],
    ) -> Outcome<Rc<Shape>> {
        if let Some(shape) = self.shapes.get(&(relation, columns.to_vec())) {
            return Ok(shape.clone());
        }
        let schema = &database.schema;
        let target = &schema.relations[relation];
        if target.abducible && database.values.name(target.name) == "retract" {
            return refuse("a retraction is to be invented");
        }
        let study = Study { schema, scope: &self.scope, relation, columns };
        let keys: Vec<&Key> =
            classes.iter().map(|c| &c.key).filter(|key| key.relation == relation).collect();
        let in_rules = study.specials(&self.scope.rules, false);
        let in_denials = study.specials(&self.scope.denials, true);
        let unseen_in_rules = in_rules.as_ref().is_some_and(Vec::is_empty);
        let exact = in_rules.zip(in_denials).map(|(mut all, more)| {
            all.extend(more);
            all
        });
        let mut shape = Shape::default();
        match exact.filter(|specials| study.keys_allow(&keys, !specials.is_empty())) {
            Some(specials) => shape.specials = specials,
            None if unseen_in_rules => {
                self.blind_atoms.extend(study.atoms_to_blind()?);
                shape.relaxed = true;
            }
            None => return refuse(INTERACTING),
        }
        match study
            .specials(&self.scope.query, true)
            .zip(study.specials(&self.scope.query_rules, false))
        {
            Some((own, more)) if own.is_empty() && more.is_empty() => {}
            Some((own, more)) if !shape.relaxed && study.keys_allow(&keys, true) => {
                shape.specials.extend(own.into_iter().chain(more));
                self.split_by_query = true;
            }
            _ => shape.opaque_to_query = true,
        }
        Ok(self.shapes.entry((relation, columns.to_vec())).or_insert(Rc::new(shape)).clone())
    }
}

impl Shape {
    fn special_values(
        &self,
        column: usize,
        given: &[Value],
        database: &mut Database<'_>,
    ) -> Rc<[Value]> {
        let mut values = vec![];
        let applies = |s: &&Special| {
            s.column == column && s.when.iter().all(|&(at, value)| given[at] == value)
        };
        for special in self.specials.iter().filter(applies) {
            match &special.source {
                Source::Value(value) => values.push(*value),
                Source::Column { relation, column, joined } => {
                    let table = &mut database.tables[*relation];
                    let index = table.index_on(joined.iter().map(|pair| pair.0), &database.values);
                    let rows = table
                        .chain(index, hash(joined.iter().map(|pair| given[pair.1])))
                        .map(|row| table.row(row));
                    let rows = rows.filter(|row| {
                        joined.iter().all(|&(theirs, ours)| row[theirs] == given[ours])
                    });
                    values.extend(rows.map(|row| row[*column]));
                }
            }
        }
        values.sort_unstable();
        values.dedup();
        values.into()
    }
}

/// The uses of the invented columns of one relation.
struct Study<'s> {
    schema: &'s Schema,
    scope: &'s Scope,
    relation: RelationId,
    columns: &'s [usize],
}

impl Study<'_> {
    /// `None` if the clauses compare the columns with more than special values. The head of a
    /// denial or a query only shows a value, where that of a rule passes it on.
    fn specials(&self, clauses: &[ClauseId], may_show: bool) -> Option<Vec<Special>> {
        let mut specials = vec![];
        for clause in clauses.iter().map(|&clause| &self.schema.clauses[clause]) {
            for (at, ..) in clause.atoms().filter(|atom| atom.1 == self.relation) {
                specials.extend(self.specials_of_atom(clause, at, may_show)?);
            }
        }
        Some(specials)
    }

    fn specials_of_atom(&self, clause: &Clause, at: usize, may_show: bool) -> Option<Vec<Special>> {
        let atom = &clause.body[at].arguments;
        let given = || atom.iter().enumerate().filter(|(column, _)| !self.columns.contains(column));
        let when: Vec<(usize, Value)> =
            given().filter_map(|(column, expr)| Some((column, expr.value()?))).collect();
        let mut specials = vec![];
        for &column in self.columns {
            let mut add = |source| specials.push(Special { column, when: when.clone(), source });
            if let Some(value) = atom[column].value() {
                add(Source::Value(value));
                continue;
            }
            let variable = atom[column].variable()?;
            let uses = |exprs: &[Expr]| exprs.iter().filter(|expr| expr.mentions(variable)).count();
            if uses(atom) > 1 || (!may_show && uses(&clause.head) > 0) {
                return None;
            }
            let others = clause
                .body
                .iter()
                .enumerate()
                .filter(|&(other, l)| other != at && uses(&l.arguments) > 0);
            for (_, literal) in others {
                let place = literal.arguments.iter().position(|expr| *expr == atom[column])?;
                match literal.goal {
                    Goal::Atom(relation) if self.is_settled(relation) => {
                        let pairs = literal.arguments.iter().enumerate();
                        let joined = pairs.filter_map(|(theirs, expr)| {
                            Some((theirs, given().find(|ours| ours.1 == expr)?.0))
                        });
                        add(Source::Column { relation, column: place, joined: joined.collect() });
                    }
                    _ if literal.is_equation() => {
                        add(Source::Value(literal.arguments[1 - place].value()?))
                    }
                    Goal::InList if place == 0 => {
                        for member in &literal.arguments[1..] {
                            add(Source::Value(member.value()?));
                        }
                    }
                    _ => return None,
                }
            }
        }
        Some(specials)
    }

    fn is_settled(&self, relation: RelationId) -> bool {
        self.schema.relations[relation].kind == Kind::Stored
            && !self.scope.growing.contains(&relation)
    }

    /// Without special values, a preferred repair inserts a row only where no other has the same
    /// given columns. With them it may, so the keys must forbid any two such rows or none.
    fn keys_allow(&self, keys: &[&Key], specials: bool) -> bool {
        let arity = self.schema.relations[self.relation].arity;
        let is_whole = |key: &Key| {
            self.columns
                .iter()
                .all(|&column| key.dependents.iter().any(|dependent| dependent.column == column))
        };
        keys.iter().all(|key| is_indifferent(key, self.columns, arity))
            && (!specials
                || keys.iter().any(|key| is_whole(key) && key.filter.is_none())
                || !keys.iter().any(|key| compares(key, self.columns)))
    }

    /// The atoms of denials that look at the columns, none of which may be negated.
    fn atoms_to_blind(&self) -> Outcome<Vec<(ClauseId, usize)>> {
        let mut atoms = vec![];
        for &id in &self.scope.denials {
            let clause = &self.schema.clauses[id];
            for (at, _, literal) in clause.atoms().filter(|atom| atom.1 == self.relation) {
                match self.specials_of_atom(clause, at, true) {
                    Some(specials) if specials.is_empty() => {}
                    _ if literal.positive => atoms.push((id, at)),
                    _ => return refuse(INTERACTING),
                }
            }
        }
        Ok(atoms)
    }
}

fn compares(key: &Key, columns: &[usize]) -> bool {
    columns.iter().any(|column| {
        key.columns.contains(column) || key.dependents.iter().any(|d| d.column == *column)
    })
}

/// Whether a key looks at the invented columns only between rows that agree on all the others.
fn is_indifferent(key: &Key, invented: &[usize], arity: usize) -> bool {
    let covers_the_rest =
        (0..arity).all(|column| invented.contains(&column) || key.columns.contains(&column));
    !invented.iter().any(|&column| key.filters_on(column))
        && (covers_the_rest || !compares(key, invented))
}
