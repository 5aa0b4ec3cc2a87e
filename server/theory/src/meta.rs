//! The composer of §4.2, written out around a database.

use std::fmt::Write;

use alp_syntax::{Number, write_symbol};

use crate::{
    Atom, Clause, Composer, FactId, Goal, Kind, Mode, Notation, Occurrence, PredicateId, Program,
    Term, VariableId,
};

const COMPOSER: &str = "\
abducible(insert(_)).
abducible(retract(_)).
defined(db(_)).

% The composer: what holds after a repair, and what a repair may change.
fact(X) :- db(X), not retract(X).
fact(X) :- insert(X).
:- insert(X), db(X).
:- retract(X), not db(X).
";

impl Program {
    /// The meta-theory of §4.2, as a file that runs. A theory is its own, in denial form.
    pub fn meta_theory(&self) -> String {
        let mut out = format!("#prefer {}.\n\n", self.criterion.name());
        if self.mode == Mode::Database {
            out.push_str(COMPOSER);
        }
        for id in self.predicate_ids() {
            self.write_declaration(&mut out, id);
        }
        out.push_str("\n% The constraints, in denial form.\n");
        let mut labelled = None;
        for denial in &self.denials {
            if let Some(label) = &self.constraints[denial.constraint.index()].label
                && labelled.replace(denial.constraint) != Some(denial.constraint)
            {
                write_symbol(&mut out, label);
                out.push_str(": ");
            }
            _ = writeln!(out, ":- {}.", self.meta_body(&denial.clause));
        }
        let written = self.predicates.iter().filter(|predicate| predicate.aggregate.is_none());
        for rule in written.flat_map(|predicate| &predicate.rules) {
            let head = self.meta_atom(&rule.head, &rule.clause.names());
            _ = writeln!(out, "{head} :- {}.", self.meta_body(&rule.clause));
        }
        out.push_str("\n% The data.\n");
        self.write_facts(&mut out);
        out
    }

    fn write_declaration(&self, out: &mut String, id: PredicateId) {
        let predicate = self.predicate(id);
        let any = vec![Term::Variable(VariableId(0)); predicate.arity];
        let pattern = self.renamed_atom(&Atom { predicate: id, arguments: any }, &[]);
        match predicate.kind {
            _ if predicate.builtin.is_some() => {}
            Kind::Stored => {
                for (allowed, change) in
                    [(predicate.may_insert, "insert"), (predicate.may_retract, "retract")]
                {
                    if !allowed {
                        _ = writeln!(out, ":- {change}({pattern}).");
                    }
                }
            }
            Kind::Abducible => {
                _ = writeln!(out, "abducible({pattern}).");
                if !predicate.may_insert {
                    out.push_str("#no_insert ");
                    write_symbol(out, self.name(id));
                    _ = writeln!(out, "/{}.", predicate.arity);
                }
            }
            _ if predicate.rules.is_empty() && predicate.facts.is_empty() => {
                _ = writeln!(out, "defined({pattern}).")
            }
            _ => {}
        }
    }

    /// Facts without a source come first, since nothing ends a `#source`.
    fn write_facts(&self, out: &mut String) {
        let mut statements: Vec<(Occurrence, FactId)> = vec![];
        for fact in self.predicate_ids().flat_map(|predicate| self.facts_of(predicate)) {
            statements.extend(self.occurrences(fact).map(|occurrence| (occurrence, fact)));
        }
        statements.sort_by_key(|(occurrence, _)| occurrence.source);
        let mut current = None;
        for (occurrence, fact) in statements {
            if let Some(id) = occurrence.source
                && current.replace(id) != Some(id)
            {
                let source = &self.sources[id.index()];
                out.push_str("\n#source ");
                write_symbol(out, &source.name);
                _ = writeln!(out, " trust {}.", source.trust);
            }
            if self.predicate(fact.predicate).kind == Kind::Stored {
                out.push_str("db(");
                self.write_fact(out, fact);
                out.push(')');
            } else {
                let arguments =
                    self.row(fact).iter().map(|&value| self.values.term(value)).collect();
                out.push_str(
                    &self.renamed_atom(&Atom { predicate: fact.predicate, arguments }, &[]),
                );
            }
            if let Some(time) = occurrence.time {
                let time = time.to_string();
                let quote = if Number::parse(&time).is_some() { "" } else { "\"" };
                _ = write!(out, " @ {quote}{time}{quote}");
            }
            out.push_str(".\n");
        }
    }

    fn meta_body(&self, clause: &Clause) -> String {
        let names = clause.names();
        let literals = clause.body.iter().map(|literal| match &literal.goal {
            Goal::Atom(atom) if literal.positive => self.meta_atom(atom, &names),
            Goal::Atom(atom) => format!("not {}", self.meta_atom(atom, &names)),
            Goal::Test(test) => self.printer(&names, Notation::Ascii).test(literal.positive, test),
        });
        if clause.body.is_empty() {
            "true".to_owned()
        } else {
            literals.collect::<Vec<_>>().join(", ")
        }
    }

    fn meta_atom(&self, atom: &Atom, variables: &[String]) -> String {
        let printer = self.printer(variables, Notation::Ascii);
        if let Some(text) = printer.aggregate(atom, |inner, names| self.meta_atom(inner, names)) {
            return text;
        }
        let text = self.renamed_atom(atom, variables);
        if self.predicate(atom.predicate).kind == Kind::Stored {
            format!("fact({text})")
        } else {
            text
        }
    }

    /// A view that has the name of one of the composer's predicates steps aside.
    fn renamed_atom(&self, atom: &Atom, variables: &[String]) -> String {
        let text = self.printer(variables, Notation::Ascii).atom(atom);
        let (name, predicate) = (self.name(atom.predicate), self.predicate(atom.predicate));
        let mut prefix = String::new();
        if self.mode == Mode::Database
            && predicate.kind != Kind::Stored
            && predicate.arity == 1
            && Composer::NAMES.contains(&name)
        {
            while self.find_predicate(&format!("{prefix}{name}"), 1).is_some() {
                prefix.push_str("view_");
            }
        }
        prefix + &text
    }
}
