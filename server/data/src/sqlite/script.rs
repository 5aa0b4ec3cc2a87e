//! A transaction as a script that applies whole or not at all, in any program that runs it.
//!
//! The sqlite3 shell goes on after an error and would commit the rest. So a check follows each
//! statement, and rolls back unless it changed as many rows as it did here; after a failed statement
//! that number is 0. The checks insert into a table that exists only within the transaction, and
//! every statement reads that table, so after any rollback all the rest fail too.

use std::collections::HashSet;

use super::transaction::Uncommitted;
use crate::{Error, Transaction};

const OPENING: &str = "CREATE TEMP TABLE alp_abort \
                       (a CONSTRAINT \"the repair no longer fits; nothing is changed\" CHECK (0));";
const UNDER_WAY: &str = "NOT EXISTS (SELECT a FROM alp_abort)";

impl Transaction {
    /// SQL for another program to run, with foreign keys on or off. It has been run on a copy.
    pub fn script(&self) -> Result<String, Error> {
        let rehearsal = self.run(self.copy(None)?)?;
        let (body, may_cascade) = (self.body(&rehearsal), rehearsal.may_cascade);
        drop(rehearsal);
        let deferring = format!("BEGIN;\nPRAGMA defer_foreign_keys = ON;\n{body}COMMIT;\n");
        if !may_cascade && self.try_out(&deferring).is_ok() {
            return Ok(deferring);
        }
        let unenforced = format!(
            "-- SQLite would cascade, or cannot enforce a foreign key. The last lines check them.\n\
             PRAGMA foreign_keys = OFF;\nBEGIN;\n{body}COMMIT;\nPRAGMA foreign_keys = ON;\n"
        );
        self.try_out(&unenforced).map(|()| unenforced)
    }

    fn body(&self, rehearsal: &Uncommitted) -> String {
        let check = |condition: &str| {
            format!("INSERT OR ROLLBACK INTO alp_abort SELECT 1 WHERE NOT ({condition});")
        };
        // The deletion sets `changes()` to 0, as each check does.
        let mut lines = vec![OPENING.to_owned(), "DELETE FROM alp_abort;".to_owned()];
        let mut seen = HashSet::new();
        for (step, count) in self.steps.iter().zip(&rehearsal.counts) {
            let statement = step.portable(Some(UNDER_WAY));
            if !step.on_view {
                lines.extend([statement, check(&format!("changes() = {count}"))]);
            } else if seen.insert(statement.clone()) {
                let (before, after) = step.before_and_after();
                lines.extend(before.as_deref().map(check));
                lines.extend([statement, check(&after)]);
            }
        }
        lines.extend(rehearsal.keys_hold.iter().map(|condition| check(condition)));
        lines.join("\n") + "\nDROP TABLE temp.alp_abort;\n"
    }

    fn try_out(&self, script: &str) -> Result<(), Error> {
        let copy = self.copy(None)?;
        copy.execute_batch("PRAGMA foreign_keys = ON")?;
        Ok(copy.execute_batch(script)?)
    }
}
