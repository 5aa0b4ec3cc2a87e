//! Completes built-ins and aggregates.

use alp_syntax::ast::Aggregate;

use super::{Completer, CompletionKind};
use crate::words::builtins::Entry;

/// Without a `#`, so many letters of a name must be typed, lest they crowd the file's own names.
const FEWEST_LETTERS: usize = 2;

impl Completer<'_> {
    /// A formula may start with any of them, and a term only with those that have a value.
    pub(super) fn builtins(&mut self, starts_formula: bool) {
        let (typed, program) = (self.typed, &self.project.program);
        let is_begun = |name: &str| {
            typed.starts_with('#')
                || typed.len() >= FEWEST_LETTERS && name.trim_start_matches('#').starts_with(typed)
        };
        let is_taken = |entry: &Entry| {
            let own = program.find_predicate(entry.name, entry.parameters.len());
            !entry.has_value && own.is_some_and(|id| program.predicate(id).builtin.is_none())
        };
        let has_arguments = self.has_arguments();
        for entry in Entry::all().filter(|it| (starts_formula || it.has_value) && is_begun(it.name))
        {
            let detail = format!("{}: {}", entry.usage, entry.documentation.replace('`', ""));
            if !is_taken(&entry)
                && let Some(item) = self.offer(entry.name, CompletionKind::Predicate, detail)
                && !has_arguments
            {
                item.arguments = match Aggregate::from_name(entry.name) {
                    Some(_) => vec![entry.parameters.join(": ")],
                    None => entry.parameters.iter().map(|&name| name.to_owned()).collect(),
                };
            }
        }
    }
}
