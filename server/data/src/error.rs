//! Why a file cannot be read or written.

use std::fmt;

use rusqlite::ErrorCode;

const LOCKED: &str = "another program has locked it for writing; try again in a moment";

/// A cause and its place. The caller knows the file, and names it with [`Error::in_file`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub place: Option<Place>,
    pub message: String,
    /// The `#load` options that would each settle it, such as `dates = day_first`.
    pub remedies: Vec<String>,
}

/// Something that was assumed or passed over in a file that could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub error: Error,
    /// The reading is likely not what the file's author meant.
    pub is_warning: bool,
}

/// Counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(u32),
    /// Of a database table, which has no lines.
    Row(u32),
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { place: None, message: message.into(), remedies: vec![] }
    }

    pub(crate) fn at(self, place: Place) -> Error {
        Error { place: Some(place), ..self }
    }

    pub(crate) fn or_say(mut self, option: impl Into<String>) -> Error {
        self.remedies.push(option.into());
        self
    }

    pub fn changed() -> Error {
        Error::new("it has changed since it was read; compute the repairs again")
    }

    pub fn locked() -> Error {
        Error::new(LOCKED)
    }

    /// Whether the same attempt may succeed in a moment, though the file looks the same.
    pub fn is_passing(&self) -> bool {
        self.message == LOCKED
    }

    /// `staff.csv:3: the cause`.
    pub fn in_file(&self, file: impl fmt::Display) -> String {
        match self.place {
            Some(place) => format!("{}: {}", place.in_file(file), self.message),
            None => format!("{file}: {}", self.message),
        }
    }
}

impl Place {
    pub fn in_file(self, file: impl fmt::Display) -> String {
        match self {
            Place::Line(line) => format!("{file}:{line}"),
            Place::Row(row) => format!("{file}, row {row}"),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new(match error.kind() {
            std::io::ErrorKind::NotFound => "there is no such file".to_owned(),
            std::io::ErrorKind::PermissionDenied => "permission is denied".to_owned(),
            _ => error.to_string(),
        })
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Error {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::FileLockingProtocolFailed) => Error::locked(),
            _ => Error::new(format!("SQLite says: {error}")),
        }
    }
}
