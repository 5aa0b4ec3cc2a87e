//! A transaction as a script that applies whole or not at all, in any program that runs it.
//!
//! The sqlite3 shell goes on after an error and would commit the rest. So a check follows each
//! statement, and rolls back unless it changed as many rows as it did here; after a failed statement
//! that number is 0. The checks insert into a table that exists only within the transaction, and
//! every statement reads that table, so after any rollback all the rest fail too.

use std::collections::HashSet;

use super::statements::Statement;
use super::transaction::Uncommitted;
use crate::{Error, Transaction};

const OPENING: &str = "CREATE TEMP TABLE alp_abort \
                       (a CONSTRAINT \"the repair no longer fits; nothing is changed\" CHECK (0));";
const UNDER_WAY: &str = "NOT EXISTS (SELECT a FROM alp_abort)";

/// What stands before and after the statements.
const DEFERRING: [&str; 2] = ["BEGIN;\nPRAGMA defer_foreign_keys = ON;", "COMMIT;"];
const UNENFORCED: [&str; 2] = [
    "-- Enforcing the foreign keys would cascade, fail or be slow. The last lines check them.\n\
     PRAGMA foreign_keys = OFF;\nBEGIN;",
    "COMMIT;\nPRAGMA foreign_keys = ON;",
];
/// In thousands of SQLite's steps. Without an index, it searches a whole table for each deleted parent.
const ENFORCING_EFFORT: u64 = 100_000;

impl Transaction {
    /// SQL for another program to run, with foreign keys on or off. It has been tried on a copy.
    pub fn script(&self) -> Result<String, Error> {
        let rehearsal = self.run(self.copy(None)?)?;
        let [body, trial] =
            [Statement::portable, Statement::trial].map(|it| self.body(&rehearsal, it));
        let may_cascade = rehearsal.may_cascade;
        drop(rehearsal);
        if !may_cascade && self.try_out(&frame(DEFERRING, &trial), ENFORCING_EFFORT).is_ok() {
            return Ok(frame(DEFERRING, &body).join("\n") + "\n");
        }
        self.try_out(&frame(UNENFORCED, &trial), u64::MAX)?;
        Ok(frame(UNENFORCED, &body).join("\n") + "\n")
    }

    fn body(
        &self,
        rehearsal: &Uncommitted,
        spell: fn(&Statement, Option<&str>) -> String,
    ) -> Vec<String> {
        let check = |condition: &str| {
            format!("INSERT OR ROLLBACK INTO alp_abort SELECT 1 WHERE NOT ({condition});")
        };
        // The deletion sets `changes()` to 0, as each check does.
        let mut lines = vec![OPENING.to_owned(), "DELETE FROM alp_abort;".to_owned()];
        let mut seen = HashSet::new();
        for (step, count) in self.steps.iter().zip(&rehearsal.counts) {
            let statement = spell(step, Some(UNDER_WAY));
            if !step.on_view {
                lines.extend([statement, check(&format!("changes() = {count}"))]);
            } else if seen.insert(statement.clone()) {
                let (before, after) = step.before_and_after();
                lines.extend(before.as_deref().map(check));
                lines.extend([statement, check(&after)]);
            }
        }
        lines.extend(rehearsal.keys_hold.iter().map(|condition| check(condition)));
        lines.push("DROP TABLE temp.alp_abort;".to_owned());
        lines
    }

    fn try_out(&self, lines: &[&str], mut effort: u64) -> Result<(), Error> {
        let mut copy = self.copy(None)?;
        copy.execute_batch("PRAGMA foreign_keys = ON")?;
        let is_spent = move || {
            effort = effort.saturating_sub(1);
            effort == 0
        };
        copy.progress_handler(1000, Some(is_spent))?;
        Ok(lines.iter().try_for_each(|line| copy.execute_batch(line))?)
    }
}

fn frame<'a>([before, after]: [&'a str; 2], body: &'a [String]) -> Vec<&'a str> {
    [before].into_iter().chain(body.iter().map(String::as_str)).chain([after]).collect()
}
