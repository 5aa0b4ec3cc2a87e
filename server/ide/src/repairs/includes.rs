//! The `#include` statements that lead to each file. A conflict shows at those too, since the user
//! may never open the file that has it.

use alp_syntax::ast::StatementKind;
use alp_theory::{FileId, Location};

use crate::Sources;

/// By file: of each other file that includes it, directly or not, the first statement that does.
pub(super) fn entrances(sources: &Sources) -> Vec<Vec<Location>> {
    let includes: Vec<_> = sources.ids().map(|file| includes(sources, file)).collect();
    let mut entrances = vec![vec![]; includes.len()];
    for (own, statements) in includes.iter().enumerate() {
        let mut seen = vec![false; includes.len()];
        seen[own] = true;
        for &(statement, target) in statements {
            let mut pending = vec![target];
            while let Some(FileId(file)) = pending.pop() {
                if !std::mem::replace(&mut seen[file as usize], true) {
                    entrances[file as usize].push(statement);
                    pending.extend(includes[file as usize].iter().map(|&(_, target)| target));
                }
            }
        }
    }
    entrances
}

fn includes(sources: &Sources, file: FileId) -> Vec<(Location, FileId)> {
    let statements = sources.parse(file).map_or(&[][..], |parse| parse.statements());
    let includes = statements.iter().filter_map(|statement| {
        let StatementKind::Include(path) = &statement.kind else { return None };
        Some((Location { file, span: statement.span }, sources.target(file, path)?))
    });
    includes.collect()
}
