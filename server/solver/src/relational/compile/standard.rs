//! Recognises the composer of §4.2 in a theory, which then runs as the database that it encodes.

use alp_theory::{Clause, ConstraintId, Kind, Literal, PredicateId, Program, Rule, Symbol, Term};

/// The name and arity of a relation whose atoms are terms.
pub(super) type Functor = (Symbol, usize);

pub(crate) struct StandardComposer {
    pub(crate) db: PredicateId,
    pub(crate) fact: PredicateId,
    insert: PredicateId,
    retract: PredicateId,
    /// The denials that belong to the composer, by index.
    pub(super) own_denials: Vec<usize>,
    pub(super) no_insert: Vec<Functor>,
    pub(super) no_retract: Vec<Functor>,
}

impl StandardComposer {
    pub(crate) fn recognise(program: &Program) -> Option<StandardComposer> {
        let plain = |id: Option<PredicateId>, kind: Kind| {
            let id = id?;
            let predicate = program.predicate(id);
            let is_bare =
                kind == Kind::Defined || predicate.facts.is_empty() && predicate.may_insert;
            (predicate.kind == kind && predicate.rules.is_empty() && is_bare).then_some(id)
        };
        let db = plain(program.composer.db, Kind::Defined)?;
        let mut composer = StandardComposer {
            db,
            fact: db,
            insert: plain(program.composer.insert, Kind::Abducible)?,
            retract: plain(program.composer.retract, Kind::Abducible)?,
            own_denials: vec![],
            no_insert: vec![],
            no_retract: vec![],
        };
        composer.fact = program.predicate_ids().find(|&id| {
            let predicate = program.predicate(id);
            predicate.kind == Kind::Defined
                && predicate.facts.is_empty()
                && predicate.rules.iter().any(|rule| composer.keeps(rule))
                && predicate.rules.iter().any(|rule| composer.inserts(rule))
        })?;
        for (at, denial) in program.denials.iter().enumerate() {
            if composer.adopt(&denial.clause) {
                composer.own_denials.push(at);
            } else if !composer.names_its_relations(&denial.clause) {
                return None;
            }
        }
        let mut rules = program.predicates.iter().flat_map(|predicate| &predicate.rules);
        let plain = rules.all(|rule| {
            composer.is_own(rule)
                || (composer.names_its_relations(&rule.clause)
                    && (rule.head.predicate != composer.fact
                        || functor(&rule.head.arguments[0]).is_some()))
        });
        plain.then_some(composer)
    }

    pub(super) fn is_own(&self, rule: &Rule) -> bool {
        rule.head.predicate == self.fact && (self.keeps(rule) || self.inserts(rule))
    }

    pub(crate) fn constraints(&self, program: &Program) -> Vec<ConstraintId> {
        self.own_denials.iter().map(|&at| program.denials[at].constraint).collect()
    }

    fn keeps(&self, rule: &Rule) -> bool {
        defines(rule, &[(true, self.db), (false, self.retract)])
    }

    fn inserts(&self, rule: &Rule) -> bool {
        defines(rule, &[(true, self.insert)])
    }

    /// Takes in a denial that no minimal repair could break, or one that restricts a relation.
    fn adopt(&mut self, clause: &Clause) -> bool {
        let Some([subject]) = clause.body.first().and_then(Literal::atom).map(|a| &a.arguments[..])
        else {
            return false;
        };
        let says = |atoms: &[(bool, PredicateId)]| consists_of(clause, subject, atoms);
        if says(&[(true, self.insert), (true, self.db)])
            || says(&[(true, self.retract), (false, self.db)])
        {
            return true;
        }
        let arguments = subject.children();
        let general = (0..arguments.len()).all(|at| {
            matches!(arguments[at], Term::Variable(_)) && !arguments[..at].contains(&arguments[at])
        });
        match functor(subject).filter(|_| general) {
            Some(functor) if says(&[(true, self.insert)]) => self.no_insert.push(functor),
            Some(functor) if says(&[(true, self.retract)]) => self.no_retract.push(functor),
            _ => return false,
        }
        true
    }

    /// Whether the clause sees the data only as `fact(p(...))` and `db(p(...))`.
    fn names_its_relations(&self, clause: &Clause) -> bool {
        clause.body.iter().filter_map(Literal::atom).all(|atom| {
            let wraps = [self.fact, self.db].contains(&atom.predicate);
            ![self.insert, self.retract].contains(&atom.predicate)
                && (!wraps || functor(&atom.arguments[0]).is_some())
        })
    }
}

pub(super) fn functor(term: &Term) -> Option<Functor> {
    match term {
        Term::Symbol(name) => Some((*name, 0)),
        Term::Compound(name, arguments) => Some((*name, arguments.len())),
        _ => None,
    }
}

fn defines(rule: &Rule, atoms: &[(bool, PredicateId)]) -> bool {
    matches!(&rule.head.arguments[..], [subject @ Term::Variable(_)] if consists_of(&rule.clause, subject, atoms))
}

/// Whether the body is these atoms, in any order, each with `subject` as its only argument.
fn consists_of(clause: &Clause, subject: &Term, atoms: &[(bool, PredicateId)]) -> bool {
    let written = |&(positive, predicate): &(bool, PredicateId)| {
        clause.body.iter().any(|literal| {
            let same = |atom: &alp_theory::Atom| {
                atom.predicate == predicate && atom.arguments == std::slice::from_ref(subject)
            };
            literal.positive == positive && literal.atom().is_some_and(same)
        })
    };
    clause.body.len() == atoms.len() && atoms.iter().all(written)
}
