//! The tables of predicates and sources, while a program is built.

use alp_syntax::Number;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    Atom, Builtin, Kind, Predicate, PredicateId, Program, Relation, Rule, Source, SourceId, Symbol,
    Term,
};

#[derive(Default)]
pub(crate) struct Names {
    pub(crate) program: Program,
    predicates: FxHashMap<(Symbol, usize), PredicateId>,
    predicate_names: FxHashSet<Symbol>,
    sources: FxHashMap<String, SourceId>,
    /// How many auxiliary predicates have asked for each name.
    stems: FxHashMap<String, usize>,
}

impl Names {
    /// A new predicate is a stored relation until something says otherwise.
    pub(crate) fn predicate(&mut self, name: &str, arity: usize) -> PredicateId {
        let name = self.program.values.symbol(name);
        *self.predicates.entry((name, arity)).or_insert_with(|| {
            self.predicate_names.insert(name);
            self.program.predicates.push(Predicate {
                name,
                arity,
                kind: Kind::Stored,
                facts: Relation::new(arity),
                rules: vec![],
                columns: None,
                may_insert: true,
                may_retract: true,
                restrictions: vec![],
                component: 0,
                recursive: false,
                unstratified: false,
                builtin: None,
                aggregate: None,
            });
            PredicateId(self.program.predicates.len() as u32 - 1)
        })
    }

    /// The predicate of a function or a test, whose name leaves `max/3` to the user.
    pub(crate) fn builtin(&mut self, builtin: &'static Builtin) -> PredicateId {
        let id = self.predicate(&builtin.signature(), builtin.parameters.len());
        self.make_builtin(id, builtin);
        id
    }

    pub(crate) fn make_builtin(&mut self, id: PredicateId, builtin: &'static Builtin) {
        let predicate = self.get_mut(id);
        (predicate.kind, predicate.builtin) = (Kind::Defined, Some(builtin));
    }

    pub(crate) fn get_mut(&mut self, id: PredicateId) -> &mut Predicate {
        &mut self.program.predicates[id.index()]
    }

    pub(crate) fn add_rule(&mut self, rule: Rule) {
        self.get_mut(rule.head.predicate).rules.push(rule);
    }

    /// A predicate named after the first atom of the formula that it stands for. Every name that
    /// the user wrote is known by now, so the new one cannot clash.
    pub(crate) fn auxiliary(
        &mut self,
        prefix: &str,
        subject: Option<&Atom>,
        arity: usize,
    ) -> PredicateId {
        let subject = subject.map(|atom| match &atom.arguments[..] {
            // `fact(teaches(Y, X))` is about `teaches`.
            [Term::Compound(name, _)] => self.program.values.name(*name),
            _ => self.program.name(atom.predicate),
        });
        let readable = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let stem = format!("{prefix}_{}", subject.filter(readable).unwrap_or("case"));
        let count = self.stems.entry(stem.clone()).or_default();
        let name = loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}_{count}") };
            let symbol = self.program.values.find_symbol(&name);
            if symbol.is_none_or(|symbol| !self.predicate_names.contains(&symbol)) {
                break name;
            }
        };
        let id = self.predicate(&name, arity);
        self.get_mut(id).kind = Kind::Auxiliary;
        id
    }

    pub(crate) fn source(&mut self, name: &str) -> SourceId {
        if let Some(&id) = self.sources.get(name) {
            return id;
        }
        let id = SourceId(self.program.sources.len() as u32);
        self.program.sources.push(Source { name: name.to_owned(), trust: Number::integer(0) });
        self.sources.insert(name.to_owned(), id);
        id
    }
}
