//! Where the places of an earlier version of a project stand after the edits since.

use std::sync::Arc;

use alp_syntax::{Difference, Span};
use alp_theory::{Diagnostic, FileId, Location};

use crate::Project;

/// Past this many edits to a file, the earliest are taken as one.
const EDITS: usize = 64;

/// Leads from the places of `base` to those of the present text.
#[derive(Clone, Debug)]
pub struct Relocation {
    pub base: Arc<Project>,
    /// By file of `base`: its present number and the edits to it, or `None` if it is lost.
    files: Vec<Option<(FileId, Vec<Difference>)>>,
}

/// The step from one version of a project to the next.
#[derive(Debug)]
pub struct Change {
    files: Vec<Option<(FileId, Option<Difference>)>>,
}

impl Relocation {
    pub fn new(base: Arc<Project>) -> Relocation {
        Relocation { files: base.sources.ids().map(|id| Some((id, vec![]))).collect(), base }
    }

    pub fn follow(&mut self, change: &Change) {
        for file in &mut self.files {
            *file = file.take().and_then(|(id, mut edits)| {
                let (id, edit) = change.files[id.0 as usize]?;
                edits.extend(edit);
                if edits.len() > EDITS {
                    let first = edits.remove(0);
                    edits[0] = first.then(edits[0]);
                }
                Some((id, edits))
            });
        }
    }

    /// `None` when the text there has been edited.
    pub fn map(&self, location: Location) -> Option<Location> {
        let (file, edits) = self.files[location.file.0 as usize].as_ref()?;
        let span = edits.iter().try_fold(location.span, |span, edit| edit.map(span))?;
        Some(Location { file: *file, span })
    }

    /// A diagnostic holds on only while nothing that it points to is edited. Its fixes do not.
    pub fn map_diagnostic(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let mut moved = Diagnostic { fixes: vec![], ..diagnostic.clone() };
        moved.location = self.map(moved.location)?;
        for (location, _) in &mut moved.related {
            *location = self.map(*location)?;
        }
        Some(moved)
    }
}

impl Change {
    /// The places in data files are lost unless `same_data`.
    pub fn between(old: &Project, new: &Project, same_data: bool) -> Change {
        let step = |id: FileId| {
            let now = new.sources.find(old.sources.identity(id))?;
            match (old.sources.parse(id), new.sources.parse(now)) {
                (Some(old), Some(new)) if Arc::ptr_eq(old, new) => Some((now, None)),
                (Some(old), Some(new)) => {
                    Some((now, Some(old.difference(new)).filter(|it| !it.is_empty())))
                }
                (None, None) if same_data => Some((now, None)),
                _ => None,
            }
        };
        Change { files: old.sources.ids().map(step).collect() }
    }

    /// The new text in the first file that was edited.
    pub fn place(&self) -> Option<Location> {
        self.files.iter().flatten().find_map(|&(file, edit)| {
            edit.map(|edit| Location { file, span: Span { start: edit.start, end: edit.new_end } })
        })
    }
}

/// Whether two places overlap or meet.
pub fn touch(one: Location, other: Location) -> bool {
    one.file == other.file && one.span.start <= other.span.end && other.span.start <= one.span.end
}
