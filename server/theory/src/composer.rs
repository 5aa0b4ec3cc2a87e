//! The predicates by which a theory holds a database, as the composer of §4.2 does.

use crate::{Mode, PredicateId, Program};

/// Those that the theory has. A database has none, whatever its relations are called.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Composer {
    /// `db/1`. Each of its facts states its argument.
    pub db: Option<PredicateId>,
    /// Each `db` with further arguments, such as the source in §4.6.2.
    pub sourced: Vec<PredicateId>,
    /// `insert/1` and `retract/1`. To assume one is to change the database by its argument.
    pub insert: Option<PredicateId>,
    pub retract: Option<PredicateId>,
}

impl Composer {
    pub const DB: &str = "db";
    pub const FACT: &str = "fact";
    pub const INSERT: &str = "insert";
    pub const RETRACT: &str = "retract";
    /// The predicates whose first argument is an atom of the database.
    pub const NAMES: [&str; 4] = [Self::DB, Self::FACT, Self::INSERT, Self::RETRACT];

    pub(crate) fn of(program: &Program) -> Composer {
        if program.mode == Mode::Database {
            return Composer::default();
        }
        let is_sourced =
            |&id: &PredicateId| program.name(id) == Self::DB && program.predicate(id).arity > 1;
        Composer {
            db: program.find_predicate(Self::DB, 1),
            sourced: program.predicate_ids().filter(is_sourced).collect(),
            insert: program.find_predicate(Self::INSERT, 1),
            retract: program.find_predicate(Self::RETRACT, 1),
        }
    }

    /// Whether each fact of the predicate states its first argument.
    pub fn states(&self, id: PredicateId) -> bool {
        self.db == Some(id) || self.sourced.contains(&id)
    }
}
