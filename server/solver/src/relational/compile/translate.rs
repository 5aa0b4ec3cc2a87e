//! From a program to a schema and its tables. The atoms inside a composer become relations.

use std::borrow::Cow;

use alp_syntax::Number;
use alp_syntax::ast::{Aggregate, Comparison};
use alp_theory as theory;
use alp_theory::{
    ConstraintId, Interner, Mode, PredicateId, Program, Query, Shape, Symbol, Term, Test, Value,
    Values,
};
use rustc_hash::FxHashMap;

use super::aggregates::{Aggregation, Summand, make_thresholds};
use super::clause::{Clause, Expr, Goal, Literal, RelationId, variables};
use super::schema::{Denial, Facts, Kind, Relation, Schema};
use super::standard::{Functor, StandardComposer, functor};
use super::table::Table;
use super::unfold::unfold;

pub(crate) struct Translation<'a> {
    pub schema: Schema,
    /// One for each relation.
    pub tables: Vec<Table<'a>>,
    /// Copied only if a clause has a number or a term that no fact has.
    pub values: Cow<'a, Values>,
    program: &'a Program,
    composer: Option<&'a StandardComposer>,
    known: FxHashMap<Name, RelationId>,
    /// Views whose rules are yet to be translated.
    pending: Vec<(RelationId, Name)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Predicate(PredicateId),
    /// A relation inside `fact/1`.
    Repaired(Functor),
    /// A relation inside `db/1`.
    Original(Functor),
}

impl<'a> Translation<'a> {
    /// Takes only what the heeded constraints and the query use.
    pub(crate) fn new(
        program: &'a Program,
        composer: Option<&'a StandardComposer>,
        heeded: Option<&[ConstraintId]>,
        query: Option<&Query>,
    ) -> Translation<'a> {
        let mut this = Translation {
            schema: Schema { composer: program.composer.clone(), ..Schema::default() },
            tables: vec![],
            values: Cow::Borrowed(&program.values),
            program,
            composer,
            known: FxHashMap::default(),
            pending: vec![],
        };
        for (at, denial) in program.denials.iter().enumerate() {
            if heeded.is_none_or(|heeded| heeded.contains(&denial.constraint))
                && composer.is_none_or(|composer| !composer.own_denials.contains(&at))
            {
                this.denial(denial);
            }
        }
        if let Some(query) = query {
            let answer: Vec<Term> = query.answer.iter().map(|&id| Term::Variable(id)).collect();
            let view = this.add(Relation::new(Symbol::NIL, answer.len(), Kind::Tested));
            this.rule(view, &answer, &query.clause);
            this.schema.query = Some(view);
        }
        while let Some((view, name)) = this.pending.pop() {
            for (head, clause) in this.rules_of(name) {
                this.rule(view, head, clause);
            }
        }
        this.schema.analyse();
        unfold(&mut this.schema, &this.values);
        if this.schema.relations.iter().any(|relation| relation.aggregation.is_some()) {
            make_thresholds(&mut this.schema, &this.values);
            this.add_tables();
            this.schema.analyse();
        }
        this.schema.find_projections();
        this
    }

    fn denial(&mut self, denial: &theory::Denial) {
        let mut used = vec![false; denial.clause.variables.len()];
        for literal in &denial.clause.body {
            literal.goal.each_variable(&mut |variable| used[variable.index()] = true);
        }
        let named = denial
            .clause
            .variables
            .iter()
            .zip(0..)
            .filter(|(variable, id)| used[*id as usize] && !variable.name.starts_with('_'));
        let (names, head): (Vec<String>, Vec<Term>) =
            named.map(|(v, id)| (v.name.clone(), Term::Variable(theory::VariableId(id)))).unzip();
        let clause = self.clause(&head, &denial.clause);
        let clause = self.schema.add_clause(clause);
        self.schema.denials.push(Denial { constraint: denial.constraint, clause, names });
    }

    fn rule(&mut self, view: RelationId, head: &[Term], clause: &theory::Clause) {
        let clause = self.clause(head, clause);
        let rule = self.schema.add_clause(clause);
        self.schema.relations[view].rules.push(rule);
    }

    fn clause(&mut self, head: &[Term], clause: &theory::Clause) -> Clause {
        Clause {
            head: head.iter().map(|term| self.expr(term)).collect(),
            body: clause.body.iter().map(|literal| self.literal(literal)).collect(),
            names: clause.names(),
            location: clause.location,
        }
    }

    fn literal(&mut self, literal: &theory::Literal) -> Literal {
        let mut terms = literal.goal.terms();
        let goal = match &literal.goal {
            theory::Goal::Atom(atom)
                if let Some(builtin) = self.program.predicate(atom.predicate).builtin =>
            {
                Goal::Builtin(builtin)
            }
            theory::Goal::Atom(atom) => {
                let inner = atom.arguments.first().and_then(functor);
                let name = match self.composer.zip(inner) {
                    Some((composer, inner)) if atom.predicate == composer.fact => {
                        Name::Repaired(inner)
                    }
                    Some((composer, inner)) if atom.predicate == composer.db => {
                        Name::Original(inner)
                    }
                    _ => Name::Predicate(atom.predicate),
                };
                if name != Name::Predicate(atom.predicate) {
                    terms = atom.arguments[0].children().iter().collect();
                }
                Goal::Atom(self.relation(name))
            }
            theory::Goal::Test(Test::Compare(comparison, ..)) => Goal::Compare(*comparison),
            theory::Goal::Test(Test::InRange(..)) => Goal::InRange,
            theory::Goal::Test(Test::InList(..)) => Goal::InList,
        };
        let arguments = terms.into_iter().map(|term| self.expr(term)).collect();
        Literal { positive: literal.positive, goal, arguments, location: literal.location }
    }

    fn expr(&mut self, term: &Term) -> Expr {
        let mut all =
            |terms: &[Term]| terms.iter().map(|term| self.expr(term)).collect::<Vec<Expr>>();
        match term {
            Term::Variable(variable) => Expr::Variable(variable.index()),
            Term::Symbol(symbol) => Expr::Value((*symbol).into()),
            Term::Number(number) => Expr::Value(self.values.number_value(*number)),
            Term::Arithmetic(operator, operands) => Expr::Arithmetic(*operator, all(operands)),
            Term::Compound(name, arguments) => {
                let arguments = all(arguments);
                match arguments.iter().map(Expr::value).collect::<Option<Vec<Value>>>() {
                    Some(ground) => Expr::Value(self.values.compound_value(*name, &ground)),
                    None => Expr::Compound(*name, arguments),
                }
            }
        }
    }

    /// A name with both rules and stored rows is a view with one more rule, for the rows.
    fn relation(&mut self, name: Name) -> RelationId {
        if let Some(&known) = self.known.get(&name) {
            return known;
        }
        if let Name::Predicate(id) = name
            && let Some((function, rule)) = self.program.aggregate(id)
        {
            let aggregation = self.aggregate(function, rule);
            self.known.insert(name, aggregation);
            return aggregation;
        }
        let (relation, table) = self.stored(name);
        let view = Relation::new(relation.name, relation.arity, Kind::Tested);
        let (arity, needed) = (relation.arity, table.len() > 0 || relation.can_gain);
        let mut id = self.add(relation);
        self.tables[id] = table;
        if !self.rules_of(name).is_empty() {
            let body = vec![Literal::atom(id, variables(arity))];
            id = self.add(view);
            if needed {
                let rule = self.schema.add_clause(Clause {
                    head: variables(arity),
                    body,
                    names: vec![String::new(); arity],
                    location: theory::Location::default(),
                });
                self.schema.relations[id].rules.push(rule);
            }
            self.pending.push((id, name));
        }
        self.known.insert(name, id);
        id
    }

    fn aggregate(&mut self, function: Aggregate, rule: &theory::Rule) -> RelationId {
        let group = rule.head.arguments.len() - 1;
        let all = (0..rule.clause.variables.len() as u32)
            .map(|at| Term::Variable(theory::VariableId(at)));
        let own = all.filter(|variable| !rule.head.arguments.contains(variable));
        let head: Vec<Term> = rule.head.arguments.iter().cloned().chain(own).collect();
        let view = Relation::new(
            self.program.predicate(rule.head.predicate).name,
            head.len(),
            Kind::Tested,
        );
        let elements = self.add(Relation { grouped: Some(group), ..view });
        self.rule(elements, &head, &rule.clause);
        let aggregation = self.schema.add_aggregation(Aggregation {
            summands: vec![Summand {
                function,
                elements,
                group: 0..group,
                factor: Number::integer(1),
            }],
            comparison: Comparison::Equal,
            is_threshold: false,
            location: rule.clause.body[0].location,
        });
        self.add_tables();
        aggregation
    }

    /// For the relations that were added to the schema alone.
    fn add_tables(&mut self) {
        let new = &self.schema.relations[self.tables.len()..];
        self.tables.extend(new.iter().map(|relation| Table::new(relation.arity)));
    }

    fn stored(&self, name: Name) -> (Relation, Table<'a>) {
        match (name, self.composer) {
            (Name::Repaired(functor), Some(composer)) => {
                let (mut relation, table) = self.unwrapped(composer.db, functor);
                relation.can_gain = !composer.no_insert.contains(&functor);
                relation.can_lose = !composer.no_retract.contains(&functor);
                (relation, table)
            }
            (Name::Original(functor), Some(composer)) => self.unwrapped(composer.db, functor),
            (Name::Predicate(id), _) => self.direct(id),
            (_, None) => unreachable!("only a composer wraps relations"),
        }
    }

    fn direct(&self, id: PredicateId) -> (Relation, Table<'a>) {
        let predicate = self.program.predicate(id);
        let mut relation = Relation::new(predicate.name, predicate.arity, Kind::Stored);
        let stored = predicate.kind == theory::Kind::Stored;
        relation.abducible = (predicate.kind == theory::Kind::Abducible).then_some(id);
        relation.can_gain = (stored || relation.abducible.is_some()) && predicate.may_insert;
        relation.can_lose = stored && predicate.may_retract;
        if stored || self.program.mode == Mode::Theory && self.program.name(id) != "dom" {
            relation.facts = Facts::Direct(id);
        }
        (relation, Table::of_facts(predicate.arity, &predicate.facts))
    }

    fn unwrapped(&self, db: PredicateId, (name, arity): Functor) -> (Relation, Table<'a>) {
        let (mut rows, mut cells) = (vec![], vec![]);
        for (row, &atom) in (0..).zip(self.program.predicate(db).facts.cells()) {
            let (found, arguments) = match self.program.values.shape(atom) {
                Shape::Symbol(found) => (found, &[][..]),
                Shape::Compound(found, arguments) => (found, arguments),
                Shape::Number(_) => continue,
            };
            if (found, arguments.len()) == (name, arity) {
                rows.push(row);
                cells.extend_from_slice(arguments);
            }
        }
        let table = Table::with_rows(arity, rows.len() as u32, cells.into());
        (
            Relation {
                facts: Facts::Wrapped(db, rows),
                ..Relation::new(name, arity, Kind::Stored)
            },
            table,
        )
    }

    fn rules_of(&self, name: Name) -> Vec<(&'a [Term], &'a theory::Clause)> {
        let rules = |id| self.program.predicate(id).rules.iter();
        match (name, self.composer) {
            (Name::Predicate(id), _) => {
                rules(id).map(|rule| (&rule.head.arguments[..], &rule.clause)).collect()
            }
            (Name::Repaired(wanted), Some(composer)) => rules(composer.fact)
                .filter(|rule| functor(&rule.head.arguments[0]) == Some(wanted))
                .map(|rule| (rule.head.arguments[0].children(), &rule.clause))
                .collect(),
            _ => vec![],
        }
    }

    fn add(&mut self, relation: Relation) -> RelationId {
        self.tables.push(Table::new(relation.arity));
        self.schema.relations.push(relation);
        self.tables.len() - 1
    }
}
