//! Putting a plan on the disk: in place, or as a new folder.

use std::path::{Path, PathBuf};

use alp_data::{
    Batch, Error, NewFolder, Patience, Recovery, RowEdits, Source, Text, Transaction, Unfinished,
};
use alp_syntax::{TextEdit, write_quoted};
use alp_theory::FileId;

use super::{Change, Plan, file_name};
use crate::project::files::{normalize, relative};
use crate::project::sources::linked;
use crate::{Disk, Project, Sources};

impl Plan {
    /// Changes the files themselves, unless any file of the project differs from what was read.
    /// The error says whether anything was written.
    pub fn write(&self, project: &Project) -> Result<(), String> {
        self.write_with(project, &[])
    }

    /// The same, where an editor holds some files: those that stay as they are may differ on disk.
    pub fn write_with(&self, project: &Project, held: &[FileId]) -> Result<(), String> {
        let mut batch = Batch::default();
        for file in project.sources.ids() {
            let path = project.sources.identity(file);
            let prepared = match self.change(file) {
                Some(Change::Database(transaction)) => batch.execute(path, transaction),
                Some(Change::Text(edits)) => reread(project, file)
                    .and_then(|text| batch.edit(path, &text.ok_or_else(Error::changed)?, edits)),
                None if held.contains(&file) => Ok(()),
                None => reread(project, file).map(drop),
            };
            let name = file_name(project, file);
            prepared.map_err(|error| error.in_file(name) + "; nothing was written")?;
        }
        batch.commit()
    }

    /// Writes every file of the project, repaired, to a new folder that runs by itself.
    pub fn write_to(&self, project: &Project, target: &Path) -> Result<(), String> {
        let in_target = |error: Error| error.in_file(target.display());
        let folder = NewFolder::new(target).map_err(in_target)?;
        let names = names(&project.sources);
        for (file, name) in project.sources.ids().zip(&names) {
            let in_source = |error: Error| error.in_file(file_name(project, file));
            let written = match (reread(project, file).map_err(in_source)?, self.change(file)) {
                (Some(before), change) => {
                    let mut edits = relinked(&project.sources, file, &names);
                    if let Some(Change::Text(repairs)) = change {
                        edits.extend_from_slice(repairs);
                    }
                    folder.write_edited(name, project.sources.identity(file), &before, &edits)
                }
                (None, Some(Change::Database(transaction))) => {
                    folder.write_database(name, transaction)
                }
                (None, _) => folder.write_database(name, &unchanged(project, file)),
            };
            written.map_err(|error| error.in_file(target.join(name).display()))?;
        }
        folder.commit().map_err(in_target)
    }
}

/// Ends every interrupted write that a file of this project has a part in, and gives their files.
pub fn recover(root: &Path, how: Recovery) -> Result<Vec<PathBuf>, String> {
    let recover = |path: &Path| Unfinished::of(path).map_or(Ok(vec![]), |it| it.recover(how));
    // The root comes first, since it may be too torn to read.
    let mut files = recover(root)?;
    for path in Sources::read(root, &Disk)?.dependencies() {
        files.extend(recover(path)?);
    }
    Ok(files)
}

/// The text on the disk, which must be the project's. `None` for a table that is no text; its
/// cells are compared.
fn reread(project: &Project, file: FileId) -> Result<Option<Text>, Error> {
    let path = project.sources.identity(file);
    let mut loads: Vec<_> = project.tables.loaded().filter(|load| load.file == file).collect();
    loads.sort_by_key(|load| load.table().name());
    loads.dedup_by_key(|load| load.table().name());
    let tables = |source: &mut Source<'_>| {
        let mut text = None;
        for load in &loads {
            let now = source.table(load.table().name(), &load.reading.layout)?;
            text = now.text().cloned();
            if text.is_none() && now != **load.table() {
                return Err(Error::changed());
            }
        }
        Ok(text)
    };
    let text = match project.sources.parse(file) {
        Some(_) => Some(alp_data::read_text(path)?),
        None => Source::read(path, Patience::Wait, tables)??,
    };
    match text {
        Some(now) if now.text != project.text(file) => Err(Error::changed()),
        text => Ok(text),
    }
}

fn unchanged(project: &Project, file: FileId) -> Transaction {
    let loads = project.tables.loaded().filter(|load| load.file == file);
    let tables = loads.map(|load| (load.table().clone(), RowEdits::default())).collect();
    Transaction::new(project.sources.identity(file), tables)
}

/// Each file's path in the new folder. One from outside the root's folder moves in beside the root.
fn names(sources: &Sources) -> Vec<PathBuf> {
    let full = |file| {
        let path = sources.path(file);
        normalize(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
    };
    let root = full(Sources::ROOT);
    let home = root.parent().unwrap_or(&root);
    let inside = |file| full(file).strip_prefix(home).ok().map(Path::to_owned);
    let mut names: Vec<Option<PathBuf>> = sources.ids().map(inside).collect();
    for (index, file) in sources.ids().enumerate() {
        if names[index].is_none() {
            let own = sources.path(file).file_name().unwrap_or_default().to_string_lossy();
            let numbered = (2..).map(|number| PathBuf::from(format!("{number}-{own}")));
            let mut candidates = std::iter::once(PathBuf::from(&*own)).chain(numbered);
            names[index] =
                candidates.find(|name| !names.iter().flatten().any(|n| n.starts_with(name)));
        }
    }
    names.into_iter().flatten().collect()
}

/// Edits to the paths that would not lead to the copies.
fn relinked(sources: &Sources, file: FileId, names: &[PathBuf]) -> Vec<TextEdit> {
    let statements = sources.parse(file).map_or(&[][..], |parse| parse.statements());
    let paths = statements.iter().filter_map(|statement| linked(&statement.kind));
    let edit = |(written, _): (&alp_syntax::ast::Name, bool)| {
        let path =
            relative(&names[file.0 as usize], &names[sources.target(file, written)?.0 as usize]);
        let mut text = String::new();
        write_quoted(&mut text, &path);
        (written.text.trim_start_matches("./") != path)
            .then_some(TextEdit { span: written.span, text })
    };
    paths.filter_map(edit).collect()
}
