//! What the editor says of a built-in, an aggregate or a directive about columns.
//!
//! The functions and predicates come from [`Builtin::all`].

use alp_syntax::ast::Aggregate;
use alp_theory::Builtin;

pub(crate) struct Entry {
    pub(crate) name: &'static str,
    /// `#lower(X)`. The parameters stand in it in order, after the name.
    pub(crate) usage: String,
    pub(crate) parameters: &'static [&'static str],
    pub(crate) is_variadic: bool,
    /// It stands where a term does.
    pub(crate) has_value: bool,
    pub(crate) kind: &'static str,
    /// With code between backticks.
    pub(crate) documentation: &'static str,
    pub(crate) example: &'static str,
}

impl Entry {
    /// Those that are written as a name with arguments.
    pub(crate) fn all() -> impl Iterator<Item = Entry> {
        let builtins = Builtin::all().iter().filter(|it| !it.is_operator()).map(Entry::builtin);
        builtins.chain(Aggregate::ALL.map(Entry::aggregate))
    }

    pub(crate) fn named(name: &str) -> Option<Entry> {
        Entry::all().find(|entry| entry.name == name)
    }

    pub(crate) fn takes(&self, arguments: usize) -> bool {
        arguments == self.parameters.len() || self.is_variadic && arguments > self.parameters.len()
    }

    pub(crate) fn builtin(builtin: &Builtin) -> Entry {
        Entry {
            name: builtin.name,
            usage: builtin.signature(),
            parameters: &builtin.parameters[..builtin.arity()],
            is_variadic: builtin.is_variadic,
            has_value: builtin.is_function,
            kind: if builtin.is_function { "built-in function" } else { "built-in predicate" },
            documentation: builtin.documentation,
            example: builtin.example,
        }
    }

    fn aggregate(aggregate: Aggregate) -> Entry {
        let (documentation, example) = match aggregate {
            Aggregate::Count => (
                "The number of ways that `Formula` holds. A variable that also occurs outside groups it.",
                "course(C) -> #count(enrolled(_, C)) =< 30",
            ),
            Aggregate::Sum => (
                "The sum of `X` over every way that `Formula` holds, or 0 if there is none.",
                "bill(B, Total) -> Total = #sum(Amount: line(_, B, Amount))",
            ),
            Aggregate::Min => (
                "The least `X` over every way that `Formula` holds, or `null` if there is none.",
                "item(I, Best) -> Best = #min(Price: offer(_, I, Price))",
            ),
            Aggregate::Max => (
                "The greatest `X` over every way that `Formula` holds, or `null` if there is none.",
                "lot(L, Top) -> Top = #max(Price: bid(_, L, Price))",
            ),
        };
        let parameters: &[&str] =
            if aggregate == Aggregate::Count { &["Formula"] } else { &["X", "Formula"] };
        Entry {
            name: aggregate.name(),
            usage: format!("{}({})", aggregate.name(), parameters.join(": ")),
            parameters,
            is_variadic: false,
            has_value: true,
            kind: "aggregate",
            documentation,
            example,
        }
    }

    pub(crate) fn directive(name: &str) -> Option<Entry> {
        let (name, rest, parameters, documentation, example): (_, _, &[&str], _, _) = match name {
            "#type" => (
                "#type",
                "relation: column type, ...",
                &["relation", "column", "type"],
                "Says how the cells of some columns are read. A cell that does not fit is a violation; `null` fits every type.",
                "#type sale: zip text, units integer, price number, sold date, opens time, seen timestamp.",
            ),
            "#unique" => (
                "#unique",
                "relation: column, ...",
                &["relation", "column"],
                "No two rows agree on these columns, unless one of the cells is `null`. A row that is there twice counts twice.",
                "#unique sale: shop, number.",
            ),
            "#required" => (
                "#required",
                "relation: column, ...",
                &["relation", "column"],
                "The cells of these columns are not `null`.",
                "#required sale: price, sold.",
            ),
            "#references" => (
                "#references",
                "relation: column, ... -> target: key, ...",
                &["relation", "column", "target", "key"],
                "A foreign key, which a row with a `null` in it satisfies.",
                "#references sale: shop, till -> till: shop, number.",
            ),
            _ => return None,
        };
        Some(Entry {
            name,
            usage: format!("{name} {rest}"),
            parameters,
            is_variadic: false,
            has_value: false,
            kind: "directive",
            documentation,
            example,
        })
    }
}
