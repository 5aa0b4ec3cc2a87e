//! Finds the ALP files in a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

/// The `.alp` files among the first `most` entries, in the order of their names.
/// Links to folders are passed over, since they may form a cycle.
pub(crate) fn alp_files(
    folder: &Path,
    most: usize,
) -> impl Iterator<Item = Result<PathBuf, String>> {
    let walk = WalkDir::new(folder).sort_by_file_name().into_iter();
    let entries = walk.filter_entry(|entry| entry.depth() == 0 || !is_ignored(entry)).take(most);
    entries.filter_map(move |entry| match entry {
        Ok(entry) => is_alp(&entry).then(|| Ok(entry.into_path())),
        Err(error) => {
            let path = error.path().unwrap_or(folder).display();
            Some(Err(format!("cannot read `{path}`: {}", error.io_error()?)))
        }
    })
}

/// What is hidden, and what a package manager or a build has made.
fn is_ignored(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    let is_made = || name == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
    name.as_encoded_bytes().starts_with(b".") || entry.file_type().is_dir() && is_made()
}

fn is_alp(entry: &DirEntry) -> bool {
    !entry.file_type().is_dir() && entry.path().extension().is_some_and(|it| it == "alp")
}
