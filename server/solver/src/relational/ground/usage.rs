//! What the constraints can tell about an invented value, and so how the engine may treat it.
//!
//! A column is *invented* when a constraint demands a row and gives that column no value. Its *usage*
//! is one of three.
//!
//! | Usage | When the column is compared | Candidates for one demand |
//! |---|---|---|
//! | exact | only with finitely many *special* values | a row for each special value, and one with a new constant |
//! | *relaxed* | with more, but only in keys and in positive atoms of denials | one row, *hidden* from those keys and atoms |
//! | declined | in any other way | none: SLDNFA takes the part |
//!
//! ```text
//! order(K) -> exists N: name(K, N).       N is invented
//! :- name(_, null).                       exact: `null` is special
//! :- name(A, N), name(B, N), A \= B.      relaxed: N meets other invented values
//! ```
//!
//! # Why no preferred repair is lost
//!
//! *Exact.* No clause can tell two values apart that are not special. So exchanging one for the other
//! in an inserted row turns a repair into a repair of the same rank, and the new constant stands for
//! them all. The option shows it as a variable that differs from the special values.
//!
//! *Relaxed.* Hiding a row from a positive atom only removes instances of denials. So each repair has
//! a counterpart among the solutions, with the one row in place of those that it invents, and that is
//! no worse. No solution means no repair. A preferred solution whose rows break nothing that they
//! are hidden from is a repair that no other beats. Others may be as good, so the list is partial,
//! unless no preferred solution has a relaxed row at all.

use std::rc::Rc;

use alp_theory::{Location, Value};
use rustc_hash::FxHashSet;

use super::classes::Classes;
use super::keys::Key;
use crate::relational::compile::clause::{Clause, ClauseId, Expr, Goal, RelationId};
use crate::relational::compile::schema::{Kind, Schema};
use crate::relational::compile::table::hash;
use crate::relational::evaluate::database::Database;
use crate::relational::interrupt::{Outcome, Reason, decline};

/// How the invented columns of a relation are used.
#[derive(Default)]
pub(crate) struct Usage {
    pub relation: RelationId,
    pub columns: Vec<usize>,
    /// The atom that first demands such a row.
    pub location: Location,
    pub relaxed: bool,
    /// The atoms of denials that a relaxed row is hidden from.
    pub hidden_from: Vec<(ClauseId, usize)>,
    /// The columns in which a relaxed row does better with the value of a template row than
    /// with a new constant, as in a foreign key.
    pub copied: Vec<usize>,
    /// The query would take a new constant for more than it is.
    pub opaque_to_query: bool,
    /// The answers would show a relaxed value, of which there are others.
    pub shown_by_query: bool,
    /// The query has made values special, so there are more options than a repair has.
    pub split_by_query: bool,
    specials: Vec<Special>,
}

/// The clauses that can look at the relations of one part.
pub(crate) struct Scope {
    denials: Vec<ClauseId>,
    rules: Vec<ClauseId>,
    /// The query's own cases, and the rules that only it uses.
    query: Vec<ClauseId>,
    query_rules: Vec<ClauseId>,
    /// The part's relations of which nothing asks a new row.
    unwanted: FxHashSet<RelationId>,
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
    pub(crate) fn new(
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
        Scope {
            denials: denials.iter().map(|&denial| schema.denials[denial].clause).collect(),
            rules: rules(used),
            query,
            query_rules: rules(&query_views),
            unwanted: used.iter().copied().filter(|&id| !wanted.contains(&(id, true))).collect(),
        }
    }
}

impl Usage {
    pub(crate) fn new(
        database: &Database<'_>,
        scope: &Scope,
        classes: &[Classes],
        (relation, location): (RelationId, Location),
        columns: &[usize],
    ) -> Outcome<Usage> {
        let schema = &database.schema;
        if schema.is_retract(relation) {
            return decline(Reason::InventedRetraction, location);
        }
        let uses = ColumnUses { schema, scope, relation, columns };
        let keys: Vec<&Key> =
            classes.iter().map(|c| &c.key).filter(|key| key.relation == relation).collect();
        let Some(mut specials) = uses.specials(&scope.rules, false) else {
            return decline(Reason::Interacting, location);
        };
        let unseen_in_rules = specials.is_empty();
        let finite =
            uses.specials(&scope.denials, true).map(|more| specials.extend(more)).is_some();
        let mut usage = Usage { relation, columns: columns.to_vec(), location, ..Usage::default() };
        if finite && uses.keys_allow(&keys, !specials.is_empty()) {
            usage.specials = specials;
        } else if unseen_in_rules {
            usage.relaxed = true;
            usage.hidden_from = uses.atoms_to_hide_from()?;
            let is_free = |column: &usize| keys.iter().all(|key| !key.columns.contains(column));
            let is_restricted = |&column: &usize| {
                usage.hidden_from.iter().any(|&atom| uses.restricts(atom, column))
            };
            usage.copied = columns.iter().copied().filter(is_free).filter(is_restricted).collect();
        } else {
            return decline(Reason::Interacting, location);
        }
        match uses.specials(&scope.query, true).zip(uses.specials(&scope.query_rules, false)) {
            Some((own, more)) if own.is_empty() && more.is_empty() => {}
            Some((own, more)) if !usage.relaxed && uses.keys_allow(&keys, true) => {
                usage.specials.extend(own.into_iter().chain(more));
                usage.split_by_query = true;
            }
            _ => usage.opaque_to_query = true,
        }
        usage.shown_by_query = usage.relaxed && uses.specials(&scope.query, false).is_none();
        debug_assert!(
            if usage.relaxed { usage.specials.is_empty() } else { usage.hidden_from.is_empty() },
            "a column is exact or relaxed, and never both"
        );
        Ok(usage)
    }

    pub(super) fn special_values(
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
struct ColumnUses<'s> {
    schema: &'s Schema,
    scope: &'s Scope,
    relation: RelationId,
    columns: &'s [usize],
}

impl ColumnUses<'_> {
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

    /// Whether a relation gets no new rows.
    fn is_settled(&self, id: RelationId) -> bool {
        let relation = &self.schema.relations[id];
        relation.kind == Kind::Stored && (!relation.can_gain || self.scope.unwanted.contains(&id))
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

    /// Whether a denial is likely to refuse a value that it has never seen, in this column of its atom.
    fn restricts(&self, (clause, at): (ClauseId, usize), column: usize) -> bool {
        let body = &self.schema.clauses[clause].body;
        body[at].arguments[column].variable().is_some_and(|variable| {
            let mut demands =
                body.iter().filter(|literal| !literal.positive || literal.relation().is_none());
            demands.any(|literal| !literal.all_variables(&|other| other != variable))
        })
    }

    /// The atoms of denials that look at the columns, none of which may be negated.
    fn atoms_to_hide_from(&self) -> Outcome<Vec<(ClauseId, usize)>> {
        let mut atoms = vec![];
        for &id in &self.scope.denials {
            let clause = &self.schema.clauses[id];
            for (at, _, literal) in clause.atoms().filter(|atom| atom.1 == self.relation) {
                match self.specials_of_atom(clause, at, true) {
                    Some(specials) if specials.is_empty() => {}
                    _ if literal.positive => atoms.push((id, at)),
                    _ => return decline(Reason::Interacting, literal.location),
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
pub(super) fn is_indifferent(key: &Key, invented: &[usize], arity: usize) -> bool {
    let covers_the_rest =
        (0..arity).all(|column| invented.contains(&column) || key.columns.contains(&column));
    !invented.iter().any(|&column| key.filters_on(column))
        && (covers_the_rest || !compares(key, invented))
}
