//! Where a project's files come from: the disk, memory, or an editor's unsaved buffers.

use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use alp_syntax::Parse;
use rustc_hash::FxHashMap;

use crate::project::tables::TableCache;

pub trait Files: Sync {
    /// An error is the cause alone, such as "it is a directory"; the caller names the file.
    fn parse(&self, path: &Path) -> Result<Arc<Parse>, String>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    /// Without a cache, each project reads its data files from the disk, once.
    fn tables(&self) -> Option<&TableCache> {
        None
    }
}

/// Reads regular files within the size limit.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

/// Texts by path.
#[derive(Debug, Default)]
pub struct Memory {
    texts: FxHashMap<PathBuf, Arc<str>>,
    tables: TableCache,
}

impl Files for Disk {
    fn parse(&self, path: &Path) -> Result<Arc<Parse>, String> {
        let text = alp_data::read_text(path).map_err(|error| match error.place {
            Some(alp_data::Place::Line(line)) => format!("line {line}: {}", error.message),
            _ => error.message,
        })?;
        Ok(Arc::new(Parse::new(text.text)))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| normalize(path))
    }
}

impl Memory {
    pub fn with(mut self, path: impl AsRef<Path>, text: impl AsRef<str>) -> Memory {
        let (path, text) = (normalize(path.as_ref()), Arc::<str>::from(text.as_ref()));
        self.tables.set_buffer(&path, Some(text.clone()));
        self.texts.insert(path, text);
        self
    }
}

impl Files for Memory {
    fn parse(&self, path: &Path) -> Result<Arc<Parse>, String> {
        let text = self.texts.get(&normalize(path)).ok_or("there is no such file")?;
        Ok(Arc::new(Parse::new(&**text)))
    }

    fn tables(&self) -> Option<&TableCache> {
        Some(&self.tables)
    }
}

/// Removes `.` and `name/..` without asking the disk.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

/// How the file `from` names the file `to`.
pub(crate) fn relative(from: &Path, to: &Path) -> String {
    let folder = from.parent().unwrap_or(Path::new(""));
    let common = folder.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(common).map(|_| Component::ParentDir);
    let steps = up.chain(to.components().skip(common));
    steps.map(|step| step.as_os_str().to_string_lossy()).collect::<Vec<_>>().join("/")
}
