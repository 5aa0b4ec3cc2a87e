//! The Lloyd-Topor transformation (§4.3.2): any formula as conjunctions of literals.
//!
//! A subformula that is no conjunction of literals gets an auxiliary predicate, once for each sign.
//! That keeps the output linear in size, chains of `<->` included.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::build::names::Names;
use crate::logic::formula::{Formula, Node};
use crate::{Atom, Clause, Goal, Literal, Location, Rule, Term, Variable, VariableId};

/// A denial with one disjunction and at most this many other literals is split instead, since two
/// short denials read better than an auxiliary predicate.
pub(crate) const SPLIT_BESIDE: usize = 4;

/// How the user wrote a literal, for the safety warnings and their fixes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wording {
    /// The `not` that makes the literal negative, if one does.
    pub(crate) negation: Option<Location>,
    /// The literal says that the text at its location holds, and not that it fails.
    pub(crate) asserted: bool,
}

/// By a literal's location and sign.
pub(crate) type Wordings = FxHashMap<(Location, bool), Wording>;

/// Transforms the formulas of one statement.
pub(crate) struct Transformation<'a> {
    names: &'a mut Names,
    wordings: &'a mut Wordings,
    variables: &'a [Variable],
    statement: Location,
    named: FxHashMap<(*const Formula, bool), Atom>,
}

/// A formula or its negation.
#[derive(Clone, Copy)]
struct Signed<'f> {
    formula: &'f Formula,
    positive: bool,
    negation: Option<Location>,
}

impl<'a> Transformation<'a> {
    pub(crate) fn new(
        names: &'a mut Names,
        wordings: &'a mut Wordings,
        variables: &'a [Variable],
        statement: Location,
    ) -> Self {
        Transformation { names, wordings, variables, statement, named: FxHashMap::default() }
    }

    /// The denials that together say that the formula, or its negation, never holds.
    pub(crate) fn denials(&mut self, formula: &Formula, positive: bool) -> Vec<Clause> {
        let mut bodies = vec![];
        for parts in alternatives(Signed { formula, positive, negation: None }) {
            let disjunctions: Vec<usize> =
                (0..parts.len()).filter(|&at| parts[at].is_disjunction()).collect();
            match disjunctions[..] {
                [at] if parts.len() <= SPLIT_BESIDE + 1 => bodies.extend(
                    alternatives(parts[at])
                        .iter()
                        .map(|inner| [&parts[..at], inner, &parts[at + 1..]].concat()),
                ),
                _ => bodies.push(parts),
            }
        }
        bodies.iter().map(|parts| self.clause(&[], parts).1).collect()
    }

    pub(crate) fn rules(&mut self, head: &Atom, body: &Formula) {
        let body = Signed { formula: body, positive: true, negation: None };
        match self.names.program.predicate(head.predicate).aggregate {
            Some(_) => self.define_aggregate(head, body),
            None => self.define(head, body),
        }
    }

    /// Its rule has one atom, which keeps every free variable of the formula.
    fn define_aggregate(&mut self, head: &Atom, body: Signed<'_>) {
        let program = &self.names.program;
        let is_plain = |atom: &Atom| {
            let predicate = program.predicate(atom.predicate);
            predicate.builtin.is_none() && predicate.aggregate.is_none()
        };
        let atom = match &body.formula.node {
            Node::Goal(true, Goal::Atom(atom)) if is_plain(atom) => atom.clone(),
            _ => self.name(body, "each"),
        };
        let location = body.formula.location;
        self.wordings.entry((location, true)).or_insert(Wording { negation: None, asserted: true });
        let literal = Literal { positive: true, goal: Goal::Atom(atom), location };
        let (arguments, clause) = self.renumber(&head.arguments, vec![literal]);
        self.names.add_rule(Rule { head: Atom { predicate: head.predicate, arguments }, clause });
    }

    /// One clause for a query, whose first variables are those of the answer.
    pub(crate) fn query(&mut self, answer: &[VariableId], formula: &Formula) -> Clause {
        let whole = Signed { formula, positive: true, negation: None };
        let answer: Vec<Term> = answer.iter().copied().map(Term::Variable).collect();
        match &alternatives(whole)[..] {
            [parts] => self.clause(&answer, parts).1,
            _ => {
                let literal = Literal {
                    positive: true,
                    goal: Goal::Atom(self.name(whole, "either")),
                    location: formula.location,
                };
                self.renumber(&answer, vec![literal]).1
            }
        }
    }

    fn define(&mut self, head: &Atom, body: Signed<'_>) {
        for parts in alternatives(body) {
            let (arguments, clause) = self.clause(&head.arguments, &parts);
            self.names
                .add_rule(Rule { head: Atom { predicate: head.predicate, arguments }, clause });
        }
    }

    fn clause(&mut self, head: &[Term], parts: &[Signed<'_>]) -> (Vec<Term>, Clause) {
        let body = parts.iter().map(|&part| self.literal(part)).collect();
        self.renumber(head, body)
    }

    fn literal(&mut self, part: Signed<'_>) -> Literal {
        let core = part.without_negations();
        let (positive, goal) = match &core.formula.node {
            Node::Goal(sign, goal) => (*sign == core.positive, goal.clone()),
            Node::Exists(..) if !core.positive => {
                (false, Goal::Atom(self.name(core.opposite(), "some")))
            }
            Node::Forall(..) if core.positive => {
                (false, Goal::Atom(self.name(core.opposite(), "exception")))
            }
            _ => (true, Goal::Atom(self.name(core, "either"))),
        };
        // A literal that is positive again under its `not` is marked at the atom.
        let written = if positive { core } else { part };
        let location = written.formula.location;
        let negation = core.negation.filter(|_| !core.positive);
        self.wordings
            .insert((location, positive), Wording { negation, asserted: written.positive });
        Literal { positive, goal, location }
    }

    fn name(&mut self, signed: Signed<'_>, prefix: &str) -> Atom {
        let key = (std::ptr::from_ref(signed.formula), signed.positive);
        if let Some(atom) = self.named.get(&key) {
            return atom.clone();
        }
        let mut subject = None;
        signed.formula.walk(&mut |formula| {
            if let Node::Goal(_, Goal::Atom(atom)) = &formula.node {
                subject.get_or_insert(atom);
            }
        });
        let arguments: Vec<Term> =
            signed.formula.free_variables().into_iter().map(Term::Variable).collect();
        let head =
            Atom { predicate: self.names.auxiliary(prefix, subject, arguments.len()), arguments };
        self.define(&head, signed);
        self.named.insert(key, head.clone());
        head
    }

    /// Gives a clause a table of its own variables, in which no two share a name.
    fn renumber(&self, head: &[Term], mut body: Vec<Literal>) -> (Vec<Term>, Clause) {
        let mut numbers = FxHashMap::default();
        let mut variables = vec![];
        let mut renumber = |term: &Term| {
            term.substitute(&mut |old| {
                Term::Variable(*numbers.entry(old).or_insert_with(|| {
                    variables.push(self.variables[old.index()].clone());
                    VariableId(variables.len() as u32 - 1)
                }))
            })
        };
        let head: Vec<Term> = head.iter().map(&mut renumber).collect();
        for literal in &mut body {
            match &mut literal.goal {
                Goal::Atom(atom) => {
                    atom.arguments = atom.arguments.iter().map(&mut renumber).collect()
                }
                Goal::Test(test) => *test = test.map(&mut renumber),
            }
        }
        // A wildcard that an aggregate counts stands in a head and in its body, and needs a name.
        for term in &head {
            if let Term::Variable(variable) = *term
                && variables[variable.index()].name == "_"
                && body.iter().any(|literal| {
                    literal.goal.terms().iter().any(|it| it.any(&|part| part == term))
                })
            {
                variables[variable.index()].name = "Any".to_owned();
            }
        }
        rename_apart(&mut variables);
        (head, Clause { variables, body, location: self.statement })
    }
}

fn rename_apart(variables: &mut [Variable]) {
    let mut taken: FxHashSet<String> =
        variables.iter().map(|variable| variable.name.clone()).collect();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for variable in variables.iter_mut().filter(|variable| variable.name != "_") {
        let count = uses.entry(variable.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            while !taken.insert(format!("{}{count}", variable.name)) {
                *count += 1;
            }
            variable.name = format!("{}{count}", variable.name);
        }
    }
}

/// The formula as a disjunction of conjunctions, as far as that takes no distribution.
fn alternatives(signed: Signed<'_>) -> Vec<Vec<Signed<'_>>> {
    let core = signed.without_negations();
    let conjunctions = match &core.formula.node {
        Node::Iff(left, right) => [true, false]
            .map(|sign| vec![core.child(left, sign), core.child(right, sign == core.positive)])
            .to_vec(),
        _ if core.is_disjunction() || core.is_existential() => {
            return core.children().into_iter().flat_map(alternatives).collect();
        }
        _ => vec![vec![signed]],
    };
    let flat = conjunctions
        .into_iter()
        .map(|parts| parts.into_iter().flat_map(conjuncts).collect::<Vec<_>>());
    flat.filter(|parts| !parts.iter().any(|part| part.is_false())).collect()
}

fn conjuncts(signed: Signed<'_>) -> Vec<Signed<'_>> {
    let core = signed.without_negations();
    match core.formula.node {
        Node::Truth(value) if value == core.positive => vec![],
        Node::Iff(..) => vec![signed],
        _ if core.opposite().is_disjunction() || core.is_existential() => {
            core.children().into_iter().flat_map(conjuncts).collect()
        }
        _ => vec![signed],
    }
}

impl<'f> Signed<'f> {
    fn child(self, formula: &'f Formula, positive: bool) -> Signed<'f> {
        Signed { formula, positive, negation: self.negation.filter(|_| positive == self.positive) }
    }

    fn opposite(self) -> Signed<'f> {
        self.child(self.formula, !self.positive)
    }

    fn without_negations(mut self) -> Signed<'f> {
        while let Node::Not(inner) = &self.formula.node {
            let negation = self.positive.then_some(self.formula.location);
            self = Signed { formula: inner, positive: !self.positive, negation };
        }
        self
    }

    fn children(self) -> Vec<Signed<'f>> {
        match &self.formula.node {
            Node::Implies(left, right) => {
                vec![self.child(left, !self.positive), self.child(right, self.positive)]
            }
            _ => self
                .formula
                .children()
                .into_iter()
                .map(|child| self.child(child, self.positive))
                .collect(),
        }
    }

    fn is_disjunction(self) -> bool {
        let core = self.without_negations();
        match core.formula.node {
            Node::Or(_) | Node::Implies(..) => core.positive,
            Node::And(_) => !core.positive,
            Node::Iff(..) => true,
            _ => false,
        }
    }

    fn is_existential(self) -> bool {
        matches!(
            (&self.formula.node, self.positive),
            (Node::Exists(..), true) | (Node::Forall(..), false)
        )
    }

    fn is_false(self) -> bool {
        let core = self.without_negations();
        matches!(core.formula.node, Node::Truth(value) if value != core.positive)
    }
}
