//! Where a project's files come from: the disk, memory, or an editor's unsaved buffers.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use alp_syntax::{Parse, limits};
use rustc_hash::FxHashMap;

/// An error is the cause alone, such as "it is a directory"; the caller names the file.
pub trait Files: Sync {
    fn bytes(&self, path: &Path) -> Result<Arc<Vec<u8>>, String>;

    /// The same for every path that leads to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    fn parse(&self, path: &Path) -> Result<Arc<Parse>, String> {
        let bytes = self.bytes(path)?;
        let text = std::str::from_utf8(&bytes).map_err(|_| "it is not text")?;
        Ok(Arc::new(Parse::new(text)))
    }
}

/// Reads regular files within the size limit.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

/// Texts by path.
#[derive(Clone, Debug, Default)]
pub struct Memory(FxHashMap<PathBuf, Arc<Vec<u8>>>);

impl Files for Disk {
    fn bytes(&self, path: &Path) -> Result<Arc<Vec<u8>>, String> {
        // Opening a pipe would block, so the kind is checked first.
        let metadata = fs::metadata(path).map_err(cause)?;
        if metadata.is_dir() {
            Err("it is a directory".to_owned())
        } else if !metadata.is_file() {
            Err("it is a device or a pipe, not a regular file".to_owned())
        } else if metadata.len() > limits::FILE_BYTES as u64 {
            Err(format!(
                "it is larger than the file size limit of {} MiB",
                limits::FILE_BYTES >> 20
            ))
        } else {
            fs::read(path).map(Arc::new).map_err(cause)
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        fs::canonicalize(path).unwrap_or_else(|_| normalize(path))
    }
}

impl Memory {
    pub fn with(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Memory {
        self.0.insert(normalize(path.as_ref()), Arc::new(contents.into()));
        self
    }
}

impl Files for Memory {
    fn bytes(&self, path: &Path) -> Result<Arc<Vec<u8>>, String> {
        self.0.get(&normalize(path)).cloned().ok_or_else(|| cause(io::ErrorKind::NotFound.into()))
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

fn cause(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
        _ => error.to_string(),
    }
}
