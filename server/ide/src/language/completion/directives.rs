//! Completes directives and what stands within them.

use std::path::Path;

use alp_syntax::ast::ColumnType;
use alp_syntax::{DIRECTIVES, Role, Span, Word};
use alp_theory::Criterion;

use super::{Completer, CompletionKind};
use crate::project::tables::OPTIONS;
use crate::wording::spelt;
use crate::words::cursor::follows_operand;

const MOST_FOLDER_ENTRIES: usize = 2_000;
const DATA_EXTENSIONS: [&str; 7] = ["csv", "tsv", "tab", "txt", "db", "sqlite", "sqlite3"];

impl Completer<'_> {
    pub(super) fn directives(&mut self) {
        for directive in DIRECTIVES {
            self.offer(directive, CompletionKind::Keyword, purpose(directive));
        }
    }

    pub(super) fn within_directive(&mut self, word: Word) {
        let sentence = self.sentence;
        let has_path = sentence.words.iter().any(|word| word.role == Role::Path);
        match (word.role, sentence.spelling(0)) {
            (Role::Criterion, _) => self.keywords(&Criterion::ALL.map(Criterion::name)),
            (Role::Source, _) => self.sources(),
            (Role::Path, directive) => self.paths(directive == "#include"),
            (Role::Column, _) => self.columns(word.parent),
            (Role::Predicate(None), directive) => {
                self.relations(!matches!(directive, "#load" | "#relation"));
            }
            (Role::Predicate(_), _) if sentence.words.len() == 2 => self.indicators(),
            (Role::Option, _) => {
                for option in OPTIONS {
                    self.offer(option.name, CompletionKind::Keyword, option.summary);
                }
            }
            (Role::Keyword, "#source") if sentence.words.len() == 3 => self.keywords(&["trust"]),
            (Role::Keyword, "#type") => self.keywords(&ColumnType::ALL.map(ColumnType::name)),
            (Role::Keyword, "#load") if !has_path => self.keywords(&["from"]),
            (Role::Keyword, "#load") => match word.parent {
                None => self.keywords(&["table", "source", "time", "with"]),
                Some(_) if follows_operand(&sentence.words) => {}
                Some(parent) => {
                    let option = OPTIONS.iter().find(|it| it.name == sentence.name(parent.of));
                    self.keywords(option.map_or(&[], |option| option.values));
                }
            },
            _ => {}
        }
    }

    fn relations(&mut self, needs_columns: bool) {
        for known in self.known().iter().filter(|known| known.has_columns || !needs_columns) {
            self.offer(spelt(&known.name), CompletionKind::Predicate, known.indicator());
        }
    }

    /// Those of other directives, and those that loaded rows name.
    fn sources(&mut self) {
        for sentence in self.other_statements() {
            if sentence.words.get(1).is_some_and(|word| word.role == Role::Source) {
                self.offer(spelt(&sentence.name(1)), CompletionKind::Source, "");
            }
        }
        for source in self.facts.into_iter().flat_map(|facts| &facts.program.sources) {
            if source.name != self.typed {
                self.offer(spelt(&source.name), CompletionKind::Source, "");
            }
        }
    }

    /// Within the quotes, an item replaces the last part of the path. Before them, it brings them.
    fn paths(&mut self, wants_alp: bool) {
        let own = self.project.sources.path(self.sentence.file);
        let quoted = self.typed.starts_with(['"', '\'']);
        let name_start = if quoted { self.typed.rfind('/').unwrap_or(0) + 1 } else { 0 };
        let folder = self.typed.get(1..name_start).unwrap_or("");
        let folder = own.parent().unwrap_or(Path::new("")).join(folder);
        if quoted {
            let end = self.list.span.start + self.typed.len() as u32;
            self.typed = &self.typed[name_start..];
            self.list.span = Span { start: end - self.typed.len() as u32, end };
        }
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.take(MOST_FOLDER_ENTRIES).map(|it| it.path()).collect();
        paths.sort();
        for path in paths.iter().filter(|path| *path != own) {
            let Some(name) = path.file_name().and_then(|name| name.to_str()) else { continue };
            let extension = name.rsplit('.').next().unwrap_or("").to_lowercase();
            let fits =
                if wants_alp { extension == "alp" } else { DATA_EXTENSIONS.contains(&&*extension) };
            let name = name.replace('\\', "\\\\").replace('"', "\\\"");
            if name.starts_with('.') {
                continue;
            } else if path.is_dir() && quoted {
                self.offer(name + "/", CompletionKind::Folder, "");
            } else if fits {
                self.offer(
                    if quoted { name } else { format!("\"{name}\"") },
                    CompletionKind::File,
                    "",
                );
            }
        }
    }
}

fn purpose(directive: &str) -> &'static str {
    match directive {
        "#abducible" => "atoms of a predicate may be assumed",
        "#defined" => "a predicate is defined, perhaps with no rules",
        "#fd" => "some columns determine others",
        "#fixed" => "repairs may not change a relation",
        "#include" => "read another ALP file",
        "#key" => "some columns determine the row",
        "#load" => "read facts from CSV or SQLite",
        "#no_insert" => "repairs may not add to a relation",
        "#no_retract" => "repairs may not remove from a relation",
        "#prefer" => "choose which repairs are best",
        "#relation" => "name the columns of a relation",
        "#references" => "a foreign key, which a row with a `null` in it satisfies",
        "#required" => "some cells may not be `null`",
        "#type" => "say how the cells of some columns are read",
        "#unique" => "no two rows agree on some columns, unless a cell is `null`",
        "#source" => "name the source of the facts that follow",
        _ => "",
    }
}
