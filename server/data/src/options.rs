//! What a user can say about a file that does not speak for itself.

use crate::Encoding;

/// How a CSV file divides into cells. What is not stated is found from the file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layout {
    pub encoding: Option<Encoding>,
    /// An ASCII character.
    pub delimiter: Option<u8>,
    /// What stands around a cell. Unless it is said, that is `"`.
    pub quote: Option<Mark>,
    /// What stands before a quote or a delimiter in a cell. Unless it is said, a quote is doubled.
    pub escape: Option<Mark>,
    pub header: Option<Header>,
    /// The line of the first row, where something else follows the header.
    pub first_row: Option<u32>,
    /// How many rows at the end are not data.
    pub footer: Option<u32>,
    pub ragged: Option<Ragged>,
    /// Blanks around an unquoted cell are part of it.
    pub keep_spaces: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// An ASCII character.
    Character(u8),
    Absent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Header {
    Line(u32),
    Absent,
}

/// What becomes of a row that is not as wide as the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ragged {
    /// Missing cells are empty. A row that is too wide is still an error.
    Pad,
    Skip,
}

/// What the text of a cell stands for.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Meaning {
    pub decimal_comma: Option<bool>,
    pub thousands: Option<char>,
    /// Whether `1e3`, `(5)`, `$5` and their kin are numbers. Unless it is said, they are text with a note.
    pub loose_numbers: Option<bool>,
    pub day_first: Option<bool>,
    /// A year of two digits comes first, as in `24-05-13`.
    pub year_first: bool,
    /// Texts that count as an empty cell.
    pub nulls: Vec<String>,
    /// A row with an empty cell among the chosen columns states nothing.
    pub skip_empty: bool,
    /// Of several columns named `a`, the second is `a_2`.
    pub numbered_names: bool,
}
