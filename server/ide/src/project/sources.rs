//! The files of a project: a root, what it includes, and what those load.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use alp_syntax::Parse;
use alp_syntax::ast::{Name, StatementKind};
use alp_theory::{Diagnostic, File, FileId, Location};

use crate::Files;
use crate::project::files::normalize;

/// How long a chain of `#include` may be.
const INCLUDE_DEPTH: usize = 64;

#[derive(Clone, Debug)]
pub struct Sources {
    entries: Vec<Entry>,
    /// The file that each `#include` and `#load` names, by the place of its quoted path.
    links: Vec<(Location, FileId)>,
    unread: Vec<PathBuf>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
struct Entry {
    path: PathBuf,
    identity: PathBuf,
    /// `None` for a data file.
    parse: Option<Arc<Parse>>,
}

impl Sources {
    pub const ROOT: FileId = FileId(0);

    /// Fails only when the root cannot be read, with a sentence that names it.
    pub fn read(root: &Path, files: &dyn Files) -> Result<Sources, String> {
        let parse = files.parse(root).map_err(|cause| cannot_read(root.display(), &cause))?;
        let mut sources =
            Sources { entries: vec![], links: vec![], unread: vec![], diagnostics: vec![] };
        let id = sources.push(root.to_owned(), files.identity(root), Some(parse.clone()));
        sources.follow(id, &parse, files, 0);
        Ok(sources)
    }

    /// Adds a formula, with or without `?-` and the period, as the last query, in a file `<query>`.
    pub fn add_query(&mut self, formula: &str) -> FileId {
        let formula = formula.trim();
        let opening = if formula.starts_with("?-") { "" } else { "?- " };
        let period = match formula {
            _ if formula.ends_with('.') => "",
            _ if formula.contains('%') => "\n.",
            _ => ".",
        };
        let parse = Arc::new(Parse::new(format!("{opening}{formula}{period}")));
        self.push("<query>".into(), "<query>".into(), Some(parse))
    }

    /// Puts another text in a file's place. It must have the same directives, in the same order.
    pub(crate) fn replace(&mut self, file: FileId, parse: Arc<Parse>) {
        let paths = |parse: &Parse| -> Vec<Location> {
            let names = parse.statements().iter().filter_map(|statement| linked(&statement.kind));
            names.map(|(name, _)| Location { file, span: name.span }).collect()
        };
        let after = paths(&parse);
        let before = self.entries[file.0 as usize].parse.replace(parse);
        let before = before.as_deref().map(paths).unwrap_or_default();
        for (place, _) in &mut self.links {
            let moved = before.iter().zip(&after).find(|(before, _)| *before == place);
            *place = moved.map_or(*place, |(_, after)| *after);
        }
    }

    /// Every file, the data files too.
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.entries.len() as u32).map(FileId)
    }

    /// The ALP files, the root first.
    pub fn texts(&self) -> impl Iterator<Item = File<'_>> {
        self.ids().filter_map(|id| Some(File { id, parse: self.parse(id)? }))
    }

    /// The path as the root's path and the directives spell it.
    pub fn path(&self, file: FileId) -> &Path {
        &self.entries[file.0 as usize].path
    }

    /// See [`Files::identity`].
    pub fn identity(&self, file: FileId) -> &Path {
        &self.entries[file.0 as usize].identity
    }

    pub fn find(&self, identity: &Path) -> Option<FileId> {
        self.ids().find(|&id| self.identity(id) == identity)
    }

    /// Whether the file with this identity is the root or is included.
    pub fn has_text(&self, identity: &Path) -> bool {
        self.entries.iter().any(|entry| entry.identity == identity && entry.parse.is_some())
    }

    /// `None` for a data file.
    pub fn parse(&self, file: FileId) -> Option<&Arc<Parse>> {
        self.entries[file.0 as usize].parse.as_ref()
    }

    /// The file that a directive in `file` names with this path. Every `#load` has one, readable or not.
    pub fn target(&self, file: FileId, path: &Name) -> Option<FileId> {
        let place = Location { file, span: path.span };
        self.links.iter().find(|(at, _)| *at == place).map(|&(_, target)| target)
    }

    /// The first directive that names a file, or else the start of the root.
    pub(crate) fn mention(&self, file: FileId) -> Location {
        let link = self.links.iter().find(|(_, target)| *target == file);
        link.map_or(Location { file: Sources::ROOT, ..Location::default() }, |(place, _)| *place)
    }

    /// Every path whose change, or coming into being, would change the project.
    pub fn dependencies(&self) -> impl Iterator<Item = &Path> {
        self.entries.iter().map(|entry| &entry.path).chain(&self.unread).map(PathBuf::as_path)
    }

    pub(crate) fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn push(&mut self, path: PathBuf, identity: PathBuf, parse: Option<Arc<Parse>>) -> FileId {
        self.entries.push(Entry { path, identity, parse });
        FileId(self.entries.len() as u32 - 1)
    }

    fn follow(&mut self, file: FileId, parse: &Parse, files: &dyn Files, depth: usize) {
        for statement in parse.statements() {
            let Some((name, is_text)) = linked(&statement.kind) else { continue };
            let place = Location { file, span: name.span };
            let path = self.resolve(file, &name.text, files);
            let identity = files.identity(&path);
            let known = self
                .ids()
                .find(|&id| self.identity(id) == identity && self.parse(id).is_some() == is_text);
            let target = match known {
                Some(id) => Ok(id),
                None if is_text => self.include(path, identity, files, depth + 1),
                None => Ok(self.push(path, identity, None)),
            };
            match target {
                Ok(id) => self.links.push((place, id)),
                Err(cause) => {
                    let message = cannot_read(&name.text, &cause);
                    self.diagnostics.push(Diagnostic::error("include", place, message));
                }
            }
        }
    }

    /// The shortest spelling that leads to the same file: after a link, `..` is not the folder above.
    fn resolve(&self, from: FileId, relative: &str, files: &dyn Files) -> PathBuf {
        let written = self.path(from).parent().unwrap_or(Path::new("")).join(relative);
        let short = normalize(&written);
        if files.identity(&short) == files.identity(&written) { short } else { written }
    }

    fn include(
        &mut self,
        path: PathBuf,
        identity: PathBuf,
        files: &dyn Files,
        depth: usize,
    ) -> Result<FileId, String> {
        if depth > INCLUDE_DEPTH {
            return Err(format!("it is past the include depth limit of {INCLUDE_DEPTH}"));
        }
        let parse = files.parse(&path).inspect_err(|_| self.unread.push(path.clone()))?;
        let id = self.push(path, identity, Some(parse.clone()));
        self.follow(id, &parse, files, depth);
        Ok(id)
    }
}

/// The path in a directive, and whether it names ALP text.
pub(crate) fn linked(statement: &StatementKind) -> Option<(&Name, bool)> {
    match statement {
        StatementKind::Include(name) => Some((name, true)),
        StatementKind::Load(load) => Some((&load.path, false)),
        _ => None,
    }
}

fn cannot_read(name: impl std::fmt::Display, cause: &str) -> String {
    format!("cannot read `{name}`: {cause}")
}
